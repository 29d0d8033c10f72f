"""Shortest augmenting paths on whole matrix rows, with no lists and no heap.

On a small matrix this finishes before `paths` would have set itself up. It keeps the same
invariant as `paths`.
"""

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array

STUCK = -1  # in place of a count of rows: one of them has no augmenting path

_INFINITY_BITS = 0x7FF0000000000000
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


def _find_path(
    weights: Array, sign: float, potentials: Array, floats: Array, integers: Array, root: int
) -> int:
    """Return the nearest free column or NONE, and make the path to it tight."""
    distance, open_potentials, settled_at = floats[0], floats[1], floats[2]
    row_of_col, via_row, rank, settled = integers[0], integers[1], integers[2], integers[3]
    least = INFINITY
    costs = weights[root]
    for col in range(len(distance)):
        distance[col], open_potentials[col] = INFINITY, potentials[col]
        value = sign * float(costs[col]) - potentials[col]
        least = value if value < least else least

    row, offset, count = root, -least, 0
    while True:
        _relax(weights[row], sign, offset, open_potentials, distance, via_row, row)
        col = _nearest(distance.view(np.int64), rank)
        if col == NONE or row_of_col[col] == NONE:
            break
        row = row_of_col[col]
        offset = distance[col] - (sign * float(weights[row, col]) - potentials[col])
        settled[count], settled_at[count] = col, distance[col]
        count += 1
        distance[col], open_potentials[col] = INFINITY, -INFINITY  # never reached again

    for index in range(count):
        potentials[settled[index]] -= max(distance[col] - settled_at[index], 0.0)
    return col


def _relax(
    weights: Array,
    sign: float,
    offset: float,
    potentials: Array,
    distance: Array,
    via_row: Array,
    row: int,
) -> None:
    for col in range(len(distance)):
        candidate = abs(sign * float(weights[col]) - potentials[col] + offset)  # < 0 by rounding
        shorter = candidate < distance[col]
        via_row[col] = row if shorter else via_row[col]
        distance[col] = candidate if shorter else distance[col]


def _nearest(distance_bits: Array, rank: Array) -> int:
    """Return the nearest column, or NONE.

    Floats without a sign are ordered as their bits are, and a minimum of integers vectorises.
    """
    least = _INFINITY_BITS
    for col in range(len(distance_bits)):
        least = min(least, distance_bits[col])
    if least == _INFINITY_BITS:
        return NONE
    best = 2 * _MATCHED
    for col in range(len(distance_bits)):
        best = min(best, rank[col] + (0 if distance_bits[col] == least else 2 * _MATCHED))
    return best & (_MATCHED - 1)
