"""The cheapest matching that covers the smaller side: potentials first, paths last."""

import numpy as np

from matchgraph.engine.listed import ListedSolver
from matchgraph.engine.squaring import solve_mirrored, solve_padded
from matchgraph.engine.warm_start import solve_from_warm_start
from matchgraph.kernels import matrix_paths, progress, runner
from matchgraph.kernels.arrays import NONE
from matchgraph.model.edges import DenseEdges, Edges, SparseEdges
from matchgraph.model.instance import NoPathError, Solution, magnitude
from matchgraph.model.numbers import Extent

# Up to this many cells, shortlists and an auction do not reliably pay for themselves.
MOST_CELLS_UNLISTED = 512 * 512

# Plain paths may visit this many listed edges for each row before a warm start takes over.
_SQUARE_PATIENCE = 25
_OBLONG_PATIENCE = 150

# A matrix with more columns than this for each row is not worth making square.
_MOST_PADDING = 2


def match_smaller_side(
    edges: Edges, sign: int, extent: Extent, private_cols: bool = False
) -> Solution:
    """Minimise `sign * weight`. On the larger side, no potential is positive and free ones are 0.

    If `extent` says that the weights are integers, the potentials are whole numbers too.
    `private_cols` says that the last columns are one for each row, joined to it at no cost.
    """
    row_count, col_count = edges.shape
    if row_count > col_count:
        return match_smaller_side(edges.transposed(), sign, extent).transposed()
    if isinstance(edges, DenseEdges) and edges.weights.size <= MOST_CELLS_UNLISTED:
        return _match_unlisted(edges, sign)
    solver = ListedSolver(edges, sign)
    solver.match_tight_edges()
    patience = _SQUARE_PATIENCE if row_count == col_count else _OBLONG_PATIENCE
    if solver.augment(budget=patience * row_count + 2000):
        return solver.solution()
    if isinstance(edges, DenseEdges) and _is_degenerate(edges, extent.integral):
        return _match_unlisted(edges, sign)
    if row_count == col_count:
        return solve_from_warm_start(solver, extent)
    del solver
    if isinstance(edges, SparseEdges):
        return solve_mirrored(edges, sign, extent, private_cols)
    if col_count <= _MOST_PADDING * row_count:
        return solve_padded(edges, sign, extent)
    return _match_unlisted(edges, sign)


def _is_degenerate(edges: DenseEdges, integral: bool) -> bool:
    """Return whether swapping two partners often changes the cost by no more than rounding.

    Distances along a line are like that. An auction then only blurs ties that paths would use.
    """
    rng = np.random.default_rng(0)
    rows, cols = (rng.integers(count, size=(2, 128)) for count in edges.shape)
    (a, b), (c, d) = edges.weights[rows[:, None], cols].astype(float)
    with np.errstate(invalid="ignore"):
        noise = 1.5 if integral else 4 * np.finfo(edges.weights.dtype).eps * (abs(a) + abs(d))
        swap_is_free = abs(a + d - b - c) < noise
        return bool((swap_is_free & (abs(a - b) > noise) & (abs(a - c) > noise)).mean() > 0.2)


def _match_unlisted(edges: DenseEdges, sign: int) -> Solution:
    row_count, col_count = edges.shape
    col_of_row, col_potential = np.full(row_count, NONE, np.int64), np.zeros(col_count)
    weights = edges.flat().weights.reshape(edges.shape)
    match_rows = runner.choose(matrix_paths.match_rows, weights.size)
    state = weights, float(sign), col_of_row, col_potential, *matrix_paths.workspace(col_count)
    done = 0
    while done < row_count:
        batch = max(1, 10 * runner.WORK_PER_CALL // weights.size)  # vectorised, hence the 10
        done = match_rows(*state, done, min(done + batch, row_count))
        if done == matrix_paths.STUCK:
            raise NoPathError
        progress.report("matching", done, row_count)
    row_potential = sign * edges.weights_of(col_of_row).astype(float) - col_potential[col_of_row]
    scale = float(magnitude(row_potential, col_potential))
    return Solution(col_of_row, row_potential, col_potential, scale)
