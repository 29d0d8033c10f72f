"""Oblong problems made square, since an auction cannot price a column that stays free."""

import numpy as np

from matchgraph.engine.listed import ListedSolver
from matchgraph.engine.warm_start import solve_from_warm_start
from matchgraph.model.edges import DenseEdges, SparseEdges
from matchgraph.model.instance import Solution
from matchgraph.model.numbers import Extent


def solve_padded(edges: DenseEdges, sign: int, extent: Extent) -> Solution:
    """Add rows of zeros, which take the columns that are to stay free."""
    row_count, col_count = edges.shape
    square = np.zeros((col_count, col_count), edges.weights.dtype)
    square[:row_count] = edges.weights
    solver = ListedSolver(DenseEdges(square), sign, filler_count=col_count - row_count)
    col_of_row, rows, cols, scale, _ = solve_from_warm_start(solver, extent)
    level = cols.max()
    cols -= level
    cols[col_of_row[row_count:]] = 0
    return Solution(col_of_row[:row_count], rows[:row_count] + level, cols, 2 * scale)


def solve_mirrored(edges: SparseEdges, sign: int, extent: Extent, private_cols: bool) -> Solution:
    """Solve the graph beside its mirror image, with each column linked to its own at no cost.

    A column stays free by taking its link. Each half of an optimum is then an optimum of the
    graph, and the mean of a vertex's two potentials proves it. With `private_cols`, a row's private
    column serves as its image, and the edge to it as its link.
    """
    row_count, col_count = edges.shape
    col_count -= row_count * private_cols
    _, row_start, cols, weights = edges.transposed()
    row_start, kept = row_start[: col_count + 1], slice(row_start[col_count])
    cols = cols[kept] + np.uint32(col_count)
    image = SparseEdges((col_count, col_count + row_count), row_start, cols, weights[kept])
    image = image.with_edge_per_row(np.arange(col_count), col_count + row_count)
    both = SparseEdges(
        (row_count + col_count,) * 2,
        np.concatenate([edges.row_start[:-1], image.row_start + len(edges.cols)]),
        np.concatenate([edges.cols, image.cols]),
        np.concatenate([edges.weights, image.weights], dtype=float),
    )
    col_of_row, rows, cols, scale, _ = solve_from_warm_start(ListedSolver(both, sign), extent)
    row_potential = (rows[:row_count] + cols[col_count:]) / 2
    col_potential = (cols[:col_count] + rows[row_count:]) / 2
    if extent.integral:  # halves rounded in opposite directions keep every sum that is whole
        row_potential, col_potential = np.floor(row_potential), np.ceil(col_potential)
    col_potential = np.append(col_potential, np.zeros(row_count * private_cols))
    return Solution(col_of_row[:row_count], row_potential, col_potential, scale)
