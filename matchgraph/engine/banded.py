"""Graphs of small bandwidth, such as paths, on which an auction spreads prices too slowly."""

import numpy as np

from matchgraph import tuning
from matchgraph._forks import forks_wait
from matchgraph.engine.attempt import Attempt
from matchgraph.engine.max_cardinality import match_every_row
from matchgraph.kernels import progress, runner, sweep
from matchgraph.kernels.arrays import NONE, Array, inverted
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Solution

_PROBES = 8


def suits_a_sweep(attempt: Attempt) -> bool:
    return attempt.task.covers_rows and not attempt.task.edges.is_matrix


def is_banded(attempt: Attempt) -> bool:
    """Return whether the graph is long, and searches along the pairs so far stay narrow."""
    row_count, col_count = attempt.row_count, attempt.col_count
    if row_count < tuning.LEAST_BAND_ROWS or col_count - row_count > tuning.MOST_SPARE_COLS:
        return False
    return _is_narrow(attempt, attempt.shortlists.assignment.row_of_col)


def _is_narrow(attempt: Attempt, row_of_col: Array) -> bool:
    count, solver = attempt.row_count, attempt.shortlists
    widest_level = runner.choose(sweep.widest_level, solver.edge_count)
    queue = np.empty(tuning.PROBED_ROWS, np.int32)
    return all(
        widest_level(solver.flat, row_of_col, np.zeros(count, bool), queue, row)
        <= tuning.WIDEST_BAND
        for row in range(count // (2 * _PROBES), count, count // _PROBES + 1)
    )


def solve_by_sweep(attempt: Attempt) -> Solution | None:
    """Return the optimum, or None if the graph proves not to be banded after all."""
    task, row_count, solver = attempt.task, attempt.row_count, attempt.shortlists
    col_of_row = match_every_row(task.edges)
    if not _is_narrow(attempt, inverted(col_of_row, attempt.col_count)):
        return None  # the searches had seemed narrow only because there were few pairs
    order = _from_end_to_end(task.edges.compressed(), col_of_row)
    pairs = np.stack([order, col_of_row[order]], axis=1, dtype=np.int64)
    rows, cols = sweep.new_side(solver.flat), sweep.new_side(solver.reverse.flat)
    take_in, budget = (
        runner.choose(sweep.take_in, solver.edge_count),
        tuning.SWEEP_PATIENCE * row_count,
    )
    while len(pairs):
        done, work = take_in(rows, cols, pairs, runner.WORK_PER_CALL // 16)
        pairs, budget = pairs[done:], budget - work
        progress.report("matching", row_count - len(pairs), row_count)
        if budget < 0:
            return None
    if task.covers_cols:
        return task.solution(rows.mate, rows.cost, cols.potential)
    # The spare columns join below their prices, so searches from them will finish the work.
    spare, turned = (cols.mate == NONE).nonzero()[0], solver.reverse.flat
    for col in spare.tolist():
        span = slice(*turned.row_start[col : col + 2])
        values = turned.sign * turned.weights[span] - rows.potential[turned.cols[span]]
        cols.potential[col] = np.fmin.reduce(values, initial=np.inf)
    is_bounded = np.isfinite(cols.potential)
    level = (cols.potential - task.col_prices)[is_bounded].max()
    potentials = np.where(is_bounded, cols.potential - level, task.col_prices)
    solver.start_from(rows.mate, cols.mate, rows.cost, potentials)
    return solver.finish()


def _from_end_to_end(edges: SparseEdges, col_of_row: Array) -> Array:
    """Return the rows in an order in which their pairs' neighbours lie close together."""
    with forks_wait:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

    rows = np.arange(len(col_of_row), dtype=np.int32)
    heads, tails = inverted(col_of_row, edges.shape[1])[edges.cols], edges.by_row(rows)
    heads = np.where(heads == NONE, tails, heads)
    if np.abs(heads - tails).max() <= tuning.WIDEST_BAND:
        return rows
    arcs = csr_array(
        (np.ones(len(heads), bool), heads, edges.row_start.astype(np.int32)), (len(rows),) * 2
    )
    return reverse_cuthill_mckee(arcs)
