"""The size of a largest matching, and the vertices that keep it from being larger."""

from typing import NamedTuple

import numpy as np

from matchgraph.kernels import hopcroft_karp, progress, runner
from matchgraph.kernels.arrays import NONE, Array, FlatEdges
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.errors import InfeasibleError, listing


class Largest(NamedTuple):
    """A largest matching. The rows that are not crowded and the scarce columns cover all edges."""

    col_of_row: Array
    size: int
    crowded_rows: Array  # by row: does some largest matching leave it out?
    scarce_cols: Array  # by column: is it a neighbour of a crowded row?


def find_largest(edges: Edges) -> Largest:
    """Find a largest matching, whatever its cost."""
    flat, layers = _pattern(edges), hopcroft_karp.new_layers(*edges.shape)
    run_phase = runner.choose(hopcroft_karp.run_phase, edges.weights.size)
    size = 0
    while found := run_phase(flat, layers):
        size += found
        progress.report("sizing", size, min(edges.shape))
    crowded = layers.depth != NONE
    scarce = np.zeros(edges.shape[1], bool)
    scarce[layers.col_of_row[crowded & (layers.col_of_row != NONE)]] = True
    return Largest(layers.col_of_row, size, crowded, scarce)


def reachable_from_free_rows(edges: SparseEdges, col_of_row: Array) -> tuple[Array, Array]:
    """Return which rows and which columns lie on an alternating path from a free row."""
    layers = hopcroft_karp.new_layers(*edges.shape)
    rows = (col_of_row != NONE).nonzero()[0]
    layers.col_of_row[:], layers.row_of_col[col_of_row[rows]] = col_of_row, rows
    runner.choose(hopcroft_karp.build_layers, edges.weights.size)(_pattern(edges), layers)
    reached_rows, reached_cols = layers.depth != NONE, np.zeros(edges.shape[1], bool)
    reached_cols[edges.cols[edges.by_row(reached_rows)]] = True
    return reached_rows, reached_cols


def _pattern(edges: Edges) -> FlatEdges:
    """Return the edges without Python numbers, which a compiled kernel cannot read."""
    if edges.weights.dtype == object:
        edges = edges.compressed()
        edges = edges._replace(weights=np.zeros(len(edges.cols)))
    return edges.flat()


def explain_shortfall(data: GraphData, edges: Edges, wanted: int) -> InfeasibleError:
    """Return the error for a graph that has no matching of `wanted` edges."""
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
    return InfeasibleError(message, largest.size, vertices, neighbors, side)
