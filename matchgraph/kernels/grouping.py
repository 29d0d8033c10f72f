"""Putting edges in order, in linear time."""

from matchgraph.kernels.arrays import Array

_STRIP = 64  # rows whose lines stay in the cache from one column to the next


def transpose(matrix: Array, turned: Array, first: int, last: int) -> None:
    """Copy the columns from `first` up to `last` to those rows of `turned`."""
    for top in range(0, len(matrix), _STRIP):
        strip = matrix[top : top + _STRIP]
        for col in range(first, last):
            line = turned[col, top:]
            for row in range(len(strip)):
                line[row] = strip[row, col]


def order_by_key(keys: Array, next_slot: Array, order: Array, first: int, last: int) -> None:
    """Place items `first` up to `last` in a stable counting sort. Key k goes to `next_slot[k]`."""
    for item in range(first, last):
        key = keys[item]
        order[next_slot[key]] = item
        next_slot[key] += 1


def turn_rows(
    row_start: Array,
    cols: Array,
    weights: Array,
    turned: tuple[Array, Array, Array],
    first: int,
    last: int,
) -> None:
    """Copy some rows to the transpose, given as each column's next slot, its rows and weights."""
    next_slot, rows, turned_weights = turned
    for row in range(first, last):
        for edge in range(row_start[row], row_start[row + 1]):
            slot = next_slot[cols[edge]]
            rows[slot], turned_weights[slot], next_slot[cols[edge]] = row, weights[edge], slot + 1


def is_symmetric(row_start: Array, cols: Array, weights: Array, next_slot: Array) -> bool:
    """Return whether rows in sorted order hold a symmetric matrix with nothing on its diagonal.

    `next_slot` starts as `row_start`. It follows each row's edges below the diagonal, whose mirror
    images come up in the same order.
    """
    for row in range(len(row_start) - 1):
        for edge in range(next_slot[row], row_start[row + 1]):
            col = cols[edge]
            slot = next_slot[col]
            if col <= row or slot == row_start[col + 1]:
                return False
            if cols[slot] != row or weights[slot] != weights[edge]:
                return False
            next_slot[col] = slot + 1
    return True


def last_growth(row_start: Array, cols: Array, seen: Array, queue: Array, vertex: int) -> float:
    """Search breadth first until `queue` is half full; return the last level over all before it."""
    queue[0], seen[vertex] = vertex, True
    first, count = 0, 1
    while first < count < len(queue) // 2:
        last = count
        for tail in queue[first:last]:
            for head in cols[row_start[tail] : row_start[tail + 1]]:
                if not seen[head] and count < len(queue):
                    queue[count], seen[head] = head, True
                    count += 1
        first = last
    return (count - first) / max(first, 1)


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
