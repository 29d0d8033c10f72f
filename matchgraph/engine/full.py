"""The choice of a route for a task: each is tried for about as long as the next would take."""

import numpy as np

from matchgraph.engine.banded import is_banded, solve_by_sweep
from matchgraph.engine.points import solve_on_points
from matchgraph.engine.pruning import filled, pruned, without_common_worst
from matchgraph.engine.shortlist_paths import ShortlistPaths
from matchgraph.engine.task import Task
from matchgraph.engine.warm_start import solve_from_warm_start
from matchgraph.engine.whole_row_paths import WholeRowPaths
from matchgraph.model.instance import Solution
from matchgraph.model.points import PointEdges

# Up to this many cells, shortlists and an auction do not reliably pay for themselves.
MOST_SMALL_CELLS = 512 * 512

# Up to this many times as many, a matrix stays in the cache, and whole rows are often faster still.
_CACHED = 5

# Budgets for each row. Whole rows may be scanned for as many cells as making a list would take,
# and then for as many as an auction would; twice that with a reverse one.
_CELLS_FOR_A_LIST, _CELLS_FOR_AN_AUCTION = 2000, 60_000

# Plain paths may visit this many listed edges for each row before a warm start takes over.
_SQUARE_PATIENCE = 25
_OBLONG_PATIENCE = 50  # a matrix gets three times that, since a reverse auction must transpose it


def solve_task(task: Task, turned: Task | None = None) -> Solution:
    """Return the optimum, or raise `NoPathError`. `turned` is the transposed task, if at hand."""
    (row_count, col_count), cells = task.edges.shape, task.edges.weights
    if isinstance(task.edges, PointEdges):
        if row_count > col_count:
            return solve_task(task.transposed()).transposed()
        return solve_on_points(task, solve_task)
    is_small = cells.ndim == 2 and cells.size <= MOST_SMALL_CELLS
    if row_count > col_count and (task.covers_cols or is_small):
        return solve_task(task.transposed(), task).transposed()
    if not WholeRowPaths.suits(task):
        rest = pruned(task)
        return _solve_listed(rest, turned if rest is task else None)
    if is_small:
        return WholeRowPaths(task, True).solve()
    is_cached = cells.size <= _CACHED * MOST_SMALL_CELLS
    unlisted = WholeRowPaths(task, is_cached)
    if found := unlisted.finish(row_count * (0.3 + _CELLS_FOR_A_LIST / col_count)):
        return found
    if sparse := without_common_worst(task):
        return filled(_solve_listed(sparse))
    if (rest := pruned(task)) is not task:
        return _solve_listed(rest)
    auction_cells = _CELLS_FOR_AN_AUCTION * (1 if task.covers_cols else 2)
    if is_cached and (found := unlisted.finish(row_count * auction_cells / col_count)):
        return found
    return _solve_listed(task, turned, unlisted if is_cached else None)


def _solve_listed(
    task: Task, turned: Task | None = None, unlisted: WholeRowPaths | None = None
) -> Solution:
    """`unlisted` is a solver that has given up on this task, and could go on."""
    row_count, col_count = task.edges.shape
    if row_count > 2 * col_count:
        return _solve_listed(task.transposed(), task).transposed()
    solver = ShortlistPaths(task, turned)
    solver.fill_lists()
    solver.match_tight_edges()
    patience = (
        _SQUARE_PATIENCE if task.covers_cols else _OBLONG_PATIENCE * (1 + 2 * solver.flat.dense)
    )
    if found := solver.finish(patience * row_count + 2000):
        return found
    if is_banded(solver) and (found := solve_by_sweep(solver)):
        return found
    if WholeRowPaths.suits(task) and _lists_are_ties(solver):
        return WholeRowPaths(task, True).spare_the_cheap_cols().solve()
    if WholeRowPaths.suits(task) and _is_degenerate(task):
        return (unlisted or WholeRowPaths(task, True)).solve()
    return solve_from_warm_start(solver)


def _lists_are_ties(solver: ShortlistPaths) -> bool:
    """Return whether most lists hold one cost, as where each column has many copies."""
    costs, start, stop = solver.lists.costs, solver.lists.start, solver.lists.stop
    rows = (stop - start > 1).nonzero()[0]
    return 2 * int(np.count_nonzero(costs[start[rows]] == costs[stop[rows] - 1])) > len(start)


def _is_degenerate(task: Task) -> bool:
    """Return whether swapping two partners often changes the cost by no more than rounding.

    Distances along a line are like that. An auction then only blurs ties that paths would use.
    """
    rng, weights = np.random.default_rng(0), task.edges.weights
    rows, cols = (rng.integers(count, size=(2, 128)) for count in weights.shape)
    (a, b), (c, d) = weights[rows[:, None], cols].astype(float)
    with np.errstate(invalid="ignore"):
        is_whole = task.extent.integral or weights.dtype.kind == "i"
        noise = 1.5 if is_whole else 4 * np.finfo(weights.dtype).eps * (abs(a) + abs(d))
        swap_is_free = abs(a + d - b - c) < noise
        return bool((swap_is_free & (abs(a - b) > noise) & (abs(a - c) > noise)).mean() > 0.2)
