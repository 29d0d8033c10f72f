"""A largest matching, whatever its cost, by pushing and relabelling.

A column's *height* is at most the number of pairs on its shortest alternating path to a free
column. A free row takes its lowest column and evicts the holder, so free rows run downhill. Every
edge of a sparse graph exists here, and its weights are not read.
"""

from matchgraph.kernels.arrays import INFINITY, NONE, Array, FlatEdges, col_of_edge, prefetch

UNREACHED = 2**30  # in place of a height or depth

_LOOKAHEAD = 4  # rows


def push(
    edges: FlatEdges,
    col_of_row: Array,
    row_of_col: Array,
    heights: Array,
    free_rows: Array,
    budget: int,
) -> tuple[int, int]:
    """Push in rounds; return how many of `free_rows` are left at its front, and the work done.

    A row that can reach no free column is dropped. From the empty matching there is one round,
    which evicts nobody, since later rows may take all the free columns.
    """
    count, work = len(free_rows), 0
    is_greedy = count == len(col_of_row)
    while count > 0 and work < budget:
        waiting = 0
        for turn in range(count):
            _prefetch_rows(edges, free_rows[turn:count])
            row = evicted = free_rows[turn]
            if work < budget:
                col, second, seen = _two_lowest(edges, heights, row)
                work, evicted = work + seen + 1, NONE
                if col != NONE and is_greedy and row_of_col[col] != NONE:
                    evicted = row
                elif col != NONE:
                    evicted, heights[col] = row_of_col[col], min(second + 1, UNREACHED)
                    row_of_col[col], col_of_row[row] = row, col
            if evicted != NONE:
                free_rows[waiting], col_of_row[evicted] = evicted, NONE
                waiting += 1
        count, budget = waiting, 0 if is_greedy else budget
    return count, work


def _two_lowest(edges: FlatEdges, heights: Array, row: int) -> tuple[int, int, int]:
    """Return the lowest column or NONE, a bound on the others' heights, and the edges seen."""
    first, last = edges.row_start[row], edges.row_start[row + 1]
    # Rows of a matrix start at their own places, or each would pass all the columns taken before.
    edge = first + (row % (last - first) if edges.dense and last > first else 0)
    lowest, least, second = NONE, UNREACHED, UNREACHED
    for seen in range(last - first):
        col = col_of_edge(edges, row, edge)
        exists = not edges.dense or -INFINITY < edges.weights[edge] < INFINITY
        height = heights[col] if exists else UNREACHED
        if height == 0:
            return col, UNREACHED if last - first == 1 else 0, seen
        second = min(second, max(least, height))
        lowest, least = col if height < least else lowest, min(least, height)
        edge = edge + 1 if edge + 1 < last else first
    return lowest, second, last - first


def find_depths(
    edges: FlatEdges, col_of_row: Array, row_of_col: Array, depths: Array, queue: Array
) -> None:
    """Count for each row the pairs on its shortest alternating path from a free row.

    The graph is sparse. On its transpose, these are the columns' exact heights.
    """
    count = 0
    for row in range(len(col_of_row)):
        depths[row] = 0 if col_of_row[row] == NONE else UNREACHED
        queue[count] = row
        count += col_of_row[row] == NONE
    scanned = 0
    while scanned < count < len(depths):
        _prefetch_rows(edges, queue[scanned:count])
        row = queue[scanned]
        scanned += 1
        for col in edges.cols[edges.row_start[row] : edges.row_start[row + 1]]:
            mate = row_of_col[col]
            if mate != NONE and depths[mate] == UNREACHED:
                depths[mate], queue[count] = depths[row] + 1, mate
                count += 1


def _prefetch_rows(edges: FlatEdges, coming: Array) -> None:
    if len(coming) > 2 * _LOOKAHEAD and not edges.dense:
        prefetch(edges.row_start, coming[2 * _LOOKAHEAD])
        prefetch(edges.cols, edges.row_start[coming[_LOOKAHEAD]])
