"""Putting sparse edges in order, in linear time."""

from matchgraph.kernels.arrays import Array


def order_by_key(keys: Array, next_slot: Array, order: Array, first: int, last: int) -> None:
    """Place items `first` up to `last` in a stable counting sort. Key k goes to `next_slot[k]`."""
    for item in range(first, last):
        key = keys[item]
        order[next_slot[key]] = item
        next_slot[key] += 1


def find_repeats(row_start: Array, cols: Array, latest: Array, original: Array) -> int:
    """Count the edges that repeat a pair of vertices. `latest` is -1 for every column.

    Unless `original` is empty, it receives for each edge the first edge with the same ends.
    """
    repeats = 0
    for row in range(len(row_start) - 1):
        for edge in range(row_start[row], row_start[row + 1]):
            col = cols[edge]
            if latest[col] >= row_start[row]:
                repeats += 1
            else:
                latest[col] = edge
            if len(original):
                original[edge] = latest[col]
    return repeats
