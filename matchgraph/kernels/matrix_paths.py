"""Shortest augmenting paths on whole matrix rows, with no lists and no heap.

On a small or easy matrix this finishes before `paths` would have set itself up. It keeps the same
invariant as `paths`, and a row's least cost is never above its least value. Floats are compared by
their bits, since minima of integers vectorise.
"""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array, lower

STUCK = -1  # in place of a count of scans: a row can neither be matched nor stay out

_MAGNITUDE_BITS = 0x7FFFFFFFFFFFFFFF
_LARGEST_FLOAT = np.finfo(float).max
_LINE = 8  # numbers in a line of the cache
_BLOCK = 256
_PARTS = 9


class Space(NamedTuple):
    """Working arrays, each as long as a row."""

    potentials: Array  # minus infinity while a column is settled, so it is not reached again
    row_of_col: Array
    ranks: Array  # ties go to the lowest; a matched column's has `matched` added
    col_of_rank: Array
    distance: Array
    # By step of a search: the row scanned and its offset; then the distance and the potential of
    # the nearest column.
    scanned: Array
    offsets: Array
    settled_at: Array
    saved: Array
    matched: int  # a power of two above every column
    block: int  # a row takes the lowest rank among this many columns, if one of them will do


def space_size(col_count: int) -> int:
    """Return how many floats `carve` needs."""
    return _PARTS * (col_count + 3 * _LINE)


def carve(floats: Array, col_count: int) -> Space:
    """Cut the working arrays out of one. Each starts on a line, which is a fifth faster."""
    first, step = -(np.int64(floats.ctypes.data) // 8) % _LINE, (col_count // _LINE + 2) * _LINE
    parts = floats[first : first + _PARTS * step].reshape(_PARTS, step)
    matched = 1
    while matched < col_count:
        matched *= 2
    return Space(
        parts[0, :col_count],
        parts[1, :col_count].view(np.int64),
        parts[2, :col_count].view(np.int64),
        parts[8, :col_count].view(np.int64),
        parts[3, :col_count],
        parts[4].view(np.int64),
        parts[5],
        parts[6],
        parts[7],
        matched,
        _BLOCK,
    )


def start(weights: Array, sign: float, space: Space, covers_cols: bool) -> None:
    """Begin with no pairs and potentials of zero; or if no column will stay free, higher ones."""
    potentials = space.potentials
    for col in range(len(potentials)):
        space.row_of_col[col], space.ranks[col], space.col_of_rank[col] = NONE, col, col
        potentials[col] = _LARGEST_FLOAT if covers_cols else 0.0
    for row in range(len(weights) if covers_cols else 0):
        costs, floor = weights[row], _least_cost(weights[row], sign)
        for col in range(len(potentials)):
            potentials[col] = lower(potentials[col], sign * float(costs[col]) - floor)


def match_rows(
    weights: Array,
    sign: float,
    prices: Array,
    col_of_row: Array,
    space: Space,
    first: int,
    last: int,
    budget: int,
) -> tuple[int, int]:
    """Match rows from `first` up to `last`, or leave them out at their `prices`.

    Return the first row not done, and the number of rows that searches scanned, which ends the
    call once it is over `budget`. Where that is STUCK, the columns that the row can reach are left
    with the potential minus infinity, so later rows can go on without them.
    """
    scans = 0
    for root in range(first, last):
        if scans > budget:
            return root, scans
        col_of_row[root] = NONE
        floor = _least_cost(weights[root], sign)
        if not floor < prices[root]:
            if prices[root] == INFINITY:
                return root, STUCK
            continue
        col = _free_col_at(weights[root], sign * floor, space, root)
        if col != NONE:
            space.row_of_col[col], col_of_row[root] = root, col
            space.ranks[col] |= space.matched
            continue
        count = _augment(weights, sign, prices, col_of_row, space, root, floor)
        if count == STUCK:
            return root, STUCK
        scans += count
    return last, scans


def _least_cost(weights: Array, sign: float) -> float:
    """The least and the greatest of some floats are among three extremes of their bits."""
    low: Any = _MAGNITUDE_BITS
    high: Any = -_MAGNITUDE_BITS
    unsigned = np.uint64(0)
    for col in range(len(weights)):
        weight = np.float64(weights[col])
        low, high = min(low, weight.view(np.int64)), max(high, weight.view(np.int64))
        unsigned = max(unsigned, weight.view(np.uint64))
    if sign > 0:
        bits = low if low >= 0 else np.uint64(unsigned).view(np.int64)
    else:
        bits = high if high >= 0 else low
    least = sign * np.int64(bits).view(np.float64)
    return least if least == least else _least_beside_nan(weights, sign)


def _least_beside_nan(weights: Array, sign: float) -> float:
    least: Any = _ordered(np.float64(INFINITY).view(np.int64))
    for col in range(len(weights)):
        cost = min(INFINITY, sign * float(weights[col]))
        least = min(least, _ordered(np.float64(cost).view(np.int64)))
    return np.int64(_ordered(least)).view(np.float64)


def _ordered(bits: Any) -> Any:
    """Turn a float's bits into an integer in the same order as the floats, or back again."""
    return bits ^ ((bits >> 63) & _MAGNITUDE_BITS)


def _free_col_at(weights: Array, weight: float, space: Space, row: int) -> int:
    """Return a free column that has the row's best weight, and so the potential zero; or NONE.

    Each row starts at its own place, since where many cells tie the earlier ones are taken.
    """
    first = row // space.block * space.block
    for _ in range(0, len(weights), space.block):
        first = first if first < len(weights) else 0
        block, ranks = weights[first : first + space.block], space.ranks[first:]
        rank = space.matched
        for index in range(len(block)):
            rank = min(rank, ranks[index] | (0 if block[index] == weight else space.matched))
        if rank < space.matched:
            return space.col_of_rank[rank]
        first += space.block
    return NONE


def _augment(
    weights: Array,
    sign: float,
    prices: Array,
    col_of_row: Array,
    space: Space,
    root: int,
    floor: float,
) -> int:
    """Take the shortest path to a free column, or to a row that had better stay out.

    Return the number of rows scanned, or STUCK.
    """
    potentials, distance = space.potentials, space.distance
    for col in range(len(distance)):
        distance[col] = INFINITY
    row, offset, step = root, -floor, 0
    leaving_step, length = NONE, INFINITY
    while True:
        space.scanned[step], space.offsets[step] = row, offset
        if prices[row] + offset < length:
            leaving_step, length = step, prices[row] + offset
        col = _relax(weights[row], sign, offset, space)
        space.settled_at[step], space.saved[step] = distance[col], potentials[col]
        if not distance[col] < length:
            break
        if space.row_of_col[col] == NONE:
            leaving_step, length = NONE, distance[col]
            break
        row = space.row_of_col[col]
        offset = distance[col] - (sign * float(weights[row, col]) - potentials[col])
        distance[col], potentials[col] = INFINITY, -INFINITY
        step += 1

    for index in range(step):
        fall = max(length - space.settled_at[index], 0.0)
        potentials[col_of_row[space.scanned[index + 1]]] = space.saved[index] - fall
    if length == INFINITY:
        return STUCK
    if leaving_step == NONE:
        _flip_path(weights, sign, col_of_row, space, col, step)
    elif leaving_step > 0:
        row = space.scanned[leaving_step]
        col, col_of_row[row] = col_of_row[row], NONE
        _flip_path(weights, sign, col_of_row, space, col, leaving_step - 1)
    return step + 1


def _flip_path(
    weights: Array, sign: float, col_of_row: Array, space: Space, col: int, step: int
) -> None:
    """Go back from the column that was nearest at `step`.

    The scans do not note who set a distance. It is found by working the same sum out again.
    """
    space.ranks[col] |= space.matched
    while step >= 0:
        distance, potential = space.settled_at[step], space.saved[step]
        while step > 0 and distance != _length(
            weights[space.scanned[step], col], sign, potential, space.offsets[step]
        ):
            step -= 1
        row = space.scanned[step]
        space.row_of_col[col] = row
        col, col_of_row[row] = col_of_row[row], col
        step -= 1


def _length(weight: Any, sign: float, potential: float, offset: float) -> float:
    return sign * float(weight) - potential + offset


def _relax(weights: Array, sign: float, offset: float, space: Space) -> int:
    """Shorten the distances through a row, and return the nearest column: if possible a free one.

    The least of the distances with a rank in place of their last bits is nearly always that one.
    Only rounding makes a distance negative, so it does not matter that those are out of order.
    """
    distance, potentials, ranks = space.distance, space.potentials, space.ranks
    bits, low = distance.view(np.int64), 2 * space.matched - 1
    least: Any = _MAGNITUDE_BITS
    key: Any = _MAGNITUDE_BITS
    for col in range(len(distance)):
        shortest = lower(distance[col], _length(weights[col], sign, potentials[col], offset))
        distance[col] = shortest
        own = np.float64(shortest).view(np.int64)
        least, key = min(least, own), min(key, (own & ~low) | ranks[col])
    if bits[space.col_of_rank[key & (space.matched - 1)]] != least:
        key = low
        for col in range(len(bits)):
            key = min(key, ranks[col] + (0 if bits[col] == least else low))
    return space.col_of_rank[key & (space.matched - 1)]
