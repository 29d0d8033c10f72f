"""Dropping the cells of a task that cannot matter.

An edge that costs as much as its two ends' prices is never worth taking. And where the rows are to
be covered and most cells have the worst value, such a cell says no more than that its row stays out
at that price. So only the other cells are solved, with that price, and the rows that are left out
take any free columns. No row's potential is then above the worst value, nor any column's above
zero, so the proof carries over.
"""

from typing import Any

import numpy as np

from matchgraph import tuning
from matchgraph.engine.attempt import Attempt
from matchgraph.engine.task import Task, TaskSolver
from matchgraph.kernels.arrays import Array
from matchgraph.model.instance import Solution
from matchgraph.model.matrix_edges import DenseEdges

_ROWS_SAMPLED = 16


def may_be_pruned(attempt: Attempt) -> bool:
    """A list of edges loses some only to prices. A matrix also loses its missing cells."""
    task = attempt.task
    has_prices = not (task.covers_rows or task.covers_cols)
    return task.edges.weights.size > 0 and (has_prices or task.edges.is_matrix)


def keeps_few_cells(attempt: Attempt) -> bool:
    task = attempt.task
    if attempt.is_small():
        return False
    if not isinstance(task.edges, DenseEdges):
        return True
    costs = task.sign * task.edges.sample().astype(float)
    return (costs < _row_ceilings(task).mean()).mean() <= tuning.MOST_SHARE_GATHERED


def solve_pruned(attempt: Attempt, solve: TaskSolver) -> Solution:
    """Solve on a list of the edges that exist and can pay."""
    task, edges = attempt.task, attempt.task.edges
    if task.covers_rows or task.covers_cols:
        rest = edges.compressed()
    elif isinstance(edges, DenseEdges):
        rest = edges.cheaper_than(_row_ceilings(task), task.sign)
    else:
        costs = task.sign * edges.weights.astype(float, copy=False)
        rest = edges.where(costs < edges.by_row(_row_ceilings(task)))
    return solve(task._replace(edges=rest))


def may_lose_worst(attempt: Attempt) -> bool:
    """Return whether the task is to cover the rows of a complete matrix, with no prices."""
    task = attempt.task
    is_complete = attempt.has_whole_rows() and not task.extent.has_holes
    return is_complete and task.covers_rows and (task.covers_cols or not task.col_prices.any())


def is_mostly_worst(attempt: Attempt) -> bool:
    if attempt.is_small():
        return False
    matrix, sample, worst = _sampled(attempt.task)
    if (sample != worst).mean() > 2 * tuning.MOST_SHARE_GATHERED:
        return False
    rows = matrix.weights[:: attempt.row_count // _ROWS_SAMPLED + 1]  # these may hold rare cells
    return worst == (rows.max() if attempt.task.sign > 0 else rows.min())


def solve_without_worst(attempt: Attempt, solve: TaskSolver) -> Solution | None:
    """Give up if some cell is worse than the worst of a sample."""
    task, sign = attempt.task, attempt.task.sign
    matrix, _, worst = _sampled(task)
    others = matrix.passing(lambda _, block: block != worst)
    if (others.weights > worst if sign > 0 else others.weights < worst).any():
        return None
    prices = np.full(attempt.row_count, sign * float(worst)), np.zeros(attempt.col_count)
    found = solve(Task(others, sign, task.extent, *prices))
    free_rows, free_cols = map(np.flatnonzero, np.split(found.is_unmatched(), [attempt.row_count]))
    found.col_of_row[free_rows] = free_cols[: len(free_rows)]
    return found


def _row_ceilings(task: Task) -> Array:
    """Return for each row a cost from which on no edge pays."""
    return task.row_prices + task.col_prices.max()


def _sampled(task: Task) -> tuple[DenseEdges, Array, Any]:
    """Return the matrix, some of its cells, and the worst of those."""
    assert isinstance(task.edges, DenseEdges)
    sample = task.edges.sample()
    return task.edges, sample, sample.max() if task.sign > 0 else sample.min()
