"""The size of a largest matching, and the vertices that keep it from being larger."""

from functools import singledispatch
from typing import NamedTuple

import numpy as np

from matchgraph.kernels import progress, push_relabel, runner
from matchgraph.kernels.arrays import NONE, Array, FlatEdges, inverted
from matchgraph.kernels.push_relabel import UNREACHED
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.errors import listing
from matchgraph.model.instance import NoPathError


class Largest(NamedTuple):
    """A largest matching, with its Dulmage-Mendelsohn decomposition and König's cover."""

    col_of_row: Array
    size: int
    crowded_rows: Array  # by row: does some largest matching leave it out?
    scarce_cols: Array  # by column: is it a neighbour of a crowded row?

    @property
    def cover(self) -> tuple[Array, Array]:
        return ~self.crowded_rows, self.scarce_cols


@singledispatch
def find_largest(edges: Edges) -> Largest:
    """Find a largest matching, whatever its cost. Edges that are not stored have their own way."""
    col_of_row = match_most(edges)
    size = int(np.count_nonzero(col_of_row != NONE))
    if size == len(col_of_row):
        return Largest(col_of_row, size, np.zeros(size, bool), np.zeros(edges.shape[1], bool))
    crowded = _depths(_pattern(edges), col_of_row, edges.shape[1]) < UNREACHED
    scarce = np.zeros(edges.shape[1], bool)
    scarce[col_of_row[crowded & (col_of_row != NONE)]] = True
    return Largest(col_of_row, size, crowded, scarce)


def match_most(edges: Edges) -> Array:
    """Return each row's column in a largest matching, or NONE."""
    if not edges.is_stored:
        return find_largest(edges).col_of_row
    row_count, col_count = edges.shape
    col_of_row, row_of_col = np.full(row_count, NONE, np.int32), np.full(col_count, NONE, np.int32)
    heights, free_rows = np.zeros(col_count, np.int32), np.arange(row_count, dtype=np.int32)
    is_matrix = edges.is_matrix and edges.weights.dtype != object
    flat, turned = edges.flat() if is_matrix else _pattern(edges), None
    push = runner.choose(push_relabel.push, edges.weights.size)
    budget = len(flat.cols) + 32 * row_count * is_matrix + row_count
    while True:
        while len(free_rows) and budget > 0 and (row_of_col == NONE).any():
            state = col_of_row, row_of_col, heights, free_rows
            count, work = push(flat, *state, min(budget, runner.WORK_PER_CALL))
            free_rows, budget = free_rows[:count], budget - work
            progress.report("sizing", row_count - count, row_count)
        if not len(free_rows) or (row_of_col != NONE).all():
            return col_of_row
        if turned is None:
            sparse = edges.compressed()
            flat, turned = _pattern(sparse), _pattern(sparse.transposed())
        # Pushes leave the heights ever further below the truth, so they are often made exact.
        heights, budget = _depths(turned, row_of_col, row_count), len(flat.cols) // 2 + row_count


def match_every_row(edges: Edges) -> Array:
    """Return a column for each row, whatever the cost, or raise `NoPathError`."""
    if ((col_of_row := match_most(edges)) == NONE).any():
        raise NoPathError
    return col_of_row


def reachable_from_free_rows(edges: SparseEdges, col_of_row: Array) -> tuple[Array, Array]:
    """Return which rows and which columns lie on an alternating path from a free row."""
    reached_rows = _depths(_pattern(edges), col_of_row.astype(np.int32), edges.shape[1]) < UNREACHED
    reached_cols = np.zeros(edges.shape[1], bool)
    reached_cols[edges.cols[edges.by_row(reached_rows)]] = True
    return reached_rows, reached_cols


def _depths(flat: FlatEdges, col_of_row: Array, col_count: int) -> Array:
    depths, queue = np.empty((2, len(col_of_row)), np.int32)
    find_depths = runner.choose(push_relabel.find_depths, len(flat.cols))
    find_depths(flat, col_of_row, inverted(col_of_row, col_count), depths, queue)
    return depths


def _pattern(edges: Edges) -> FlatEdges:
    """Return the edges that are not missing, without their weights."""
    return edges.compressed().with_weights(np.empty(0)).flat()


def explain_shortfall(data: GraphData, edges: Edges, size: str | int) -> "errors.InfeasibleError":
    """Return the error for a graph that has no matching of this size, a number or "full"."""
    wanted = size if isinstance(size, int) else data.full_size
    candidates = [("top", data.top, data.bottom), ("bottom", data.bottom, data.top)]
    # The smaller side is the one to be covered, unless even covering it is not enough.
    for side, labels, others in sorted(candidates, key=lambda candidate: len(candidate[1])):
        largest = find_largest(edges if side == "top" else edges.transposed())
        vertices = [labels[index] for index in largest.crowded_rows.nonzero()[0].tolist()]
        neighbors = [others[index] for index in largest.scarce_cols.nonzero()[0].tolist()]
        if vertices:
            reason = f"{side} vertices {listing(vertices)} have " + (
                f"only the neighbors {listing(neighbors)}" if neighbors else "no edges"
            )
            break
    else:
        reason = f"each side has only {largest.size} vertices"
    message = (
        f"there is no matching of size {wanted}: {reason}. The largest has size {largest.size}; "
        'pass size="maximum" for the best of that size'
    )
    error = errors.InfeasibleError(message, largest.size, vertices, neighbors, side)
    text = f"there is no choice of {wanted} pairs; at most {largest.size} can be made"
    error._shortfall = errors.Shortfall(True, len(vertices) or None, len(neighbors), text)
    return error
