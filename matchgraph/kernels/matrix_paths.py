"""Shortest augmenting paths on whole matrix rows, with no lists and no heap.

On a small matrix this finishes before `paths` would have set itself up. It keeps the same
invariant as `paths`.
"""

from typing import Any

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array, lower

STUCK = -1  # in place of a count of rows: one of them has no augmenting path

_INFINITY_BITS = 0x7FF0000000000000
_MAGNITUDE_BITS = 0x7FFFFFFFFFFFFFFF
_LARGEST_FLOAT = np.finfo(float).max
_MATCHED = 1 << 32  # added to a matched column's rank, so that ties go to free columns


def workspace(col_count: int) -> tuple[Array, Array]:
    """Return the float and the integer working space of `match_rows`."""
    return np.empty((3, col_count)), np.empty((4, col_count), np.int64)


def match_rows(
    weights: Array,
    sign: float,
    col_of_row: Array,
    potentials: Array,
    floats: Array,
    integers: Array,
    first: int,
    last: int,
) -> int:
    """Match the rows from `first` up to `last`; return `last`, or STUCK.

    A call with `first == 0` starts afresh, and later ones go on from the same working space.
    """
    row_of_col, via_row, rank = integers[0], integers[1], integers[2]
    if first == 0:
        for col in range(len(potentials)):
            row_of_col[col], rank[col], potentials[col] = NONE, col, 0.0
        if len(weights) == len(potentials):  # no column stays free, so any start will do
            _reduce_columns(weights, sign, potentials)
    for root in range(first, last):
        col = _find_path(weights, sign, potentials, floats, integers, root)
        if col == NONE:
            return STUCK
        rank[col] += _MATCHED
        col_of_row[root] = NONE
        while col != NONE:
            row = via_row[col]
            row_of_col[col] = row
            col, col_of_row[row] = col_of_row[row], col
    return last


def _reduce_columns(weights: Array, sign: float, potentials: Array) -> None:
    """Start each column's potential at its least cost, which shortens the searches.

    It lengthens them if a column has only the worst cost, as where one value fills most cells.
    """
    for col in range(len(potentials)):
        potentials[col] = _LARGEST_FLOAT
    for row in range(len(weights)):
        costs = weights[row]
        for col in range(len(potentials)):
            potentials[col] = lower(potentials[col], sign * float(costs[col]))
    worst = highest = -INFINITY
    for col in range(len(potentials)):
        worst, highest = max(worst, sign * float(weights[0, col])), max(highest, potentials[col])
    if highest == worst:
        for col in range(len(potentials)):
            potentials[col] = 0.0


def _find_path(
    weights: Array, sign: float, potentials: Array, floats: Array, integers: Array, root: int
) -> int:
    """Return the nearest free column or NONE, and make the path to it tight."""
    distance, open_potentials, settled_at = floats[0], floats[1], floats[2]
    row_of_col, via_row, rank, settled = integers[0], integers[1], integers[2], integers[3]
    distance_bits = distance.view(np.int64)
    costs, least = weights[root], _INFINITY_BITS
    for col in range(len(distance)):
        distance[col], open_potentials[col] = INFINITY, potentials[col]
        value = min(INFINITY, sign * float(costs[col]) - potentials[col])
        least = min(least, _ordered(np.float64(value).view(np.int64)))

    row, offset, count = root, -np.int64(_ordered(least)).view(np.float64), 0
    while True:
        nearest = _relax(weights[row], sign, offset, open_potentials, distance_bits, via_row, row)
        if nearest == _INFINITY_BITS:
            return NONE
        col = _first_at(distance_bits, rank, nearest)
        if row_of_col[col] == NONE:
            break
        row = row_of_col[col]
        offset = distance[col] - (sign * float(weights[row, col]) - potentials[col])
        settled[count], settled_at[count] = col, distance[col]
        count += 1
        distance[col], open_potentials[col] = INFINITY, -INFINITY  # never reached again

    for index in range(count):
        potentials[settled[index]] -= max(distance[col] - settled_at[index], 0.0)
    return col


def _ordered(bits: Any) -> Any:
    """Turn a float's bits into an integer in the same order as the floats, or back again."""
    return bits ^ ((bits >> 63) & _MAGNITUDE_BITS)


def _relax(
    weights: Array,
    sign: float,
    offset: float,
    potentials: Array,
    distance: Array,
    via_row: Array,
    row: int,
) -> int:
    """Shorten the distances through `row`, and return the least of them.

    Floats without a sign are ordered as their bits are, with NaN last. Working on the bits lets
    the loop vectorise, minimum and all. The masks alter no value that is used: they keep LLVM
    from emitting masked stores, which are slow on AMD processors.
    """
    least = _INFINITY_BITS
    for col in range(len(distance)):
        length = sign * float(weights[col]) - potentials[col] + offset
        # Rounding can make it negative, and reflecting that would double the error each time.
        length = abs(0.0 if length < 0 else length)
        candidate, known = np.float64(length).view(np.int64), distance[col] & _MAGNITUDE_BITS
        known_row = via_row[col] & _MAGNITUDE_BITS
        via_row[col] = row if candidate < known else known_row
        distance[col] = shortest = min(candidate, known)
        least = min(least, shortest)
    return least


def _first_at(distance: Array, rank: Array, least: int) -> int:
    """Return the column of lowest rank among those at the distance `least`."""
    best = 2 * _MATCHED
    for col in range(len(distance)):
        best = min(best, rank[col] + (0 if distance[col] == least else 2 * _MATCHED))
    return best & (_MATCHED - 1)
