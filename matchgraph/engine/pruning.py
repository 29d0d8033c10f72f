"""Dropping the cells of a task that cannot matter.

An edge that costs as much as its two ends' prices is never worth taking. And where the rows are to
be covered and most cells have the worst value, such a cell says no more than that its row stays out
at that price. So only the other cells are solved, with that price, and the rows that are left out
take any free columns. No row's potential is then above the worst value, nor any column's above
zero, so the proof carries over.
"""

import numpy as np

from matchgraph.engine.task import Task
from matchgraph.model.edges import DenseEdges, SparseEdges
from matchgraph.model.instance import Solution

_FEW = 1 / 16  # of a matrix's cells; with more, its shortlists are faster than gathering them


def pruned(task: Task) -> Task:
    """Return the task without edges that are missing or do not pay; a matrix only if few remain."""
    edges, sign = task.edges, task.sign
    if not edges.weights.size:
        return task
    if task.covers_rows or task.covers_cols:
        if isinstance(edges, DenseEdges) and np.isfinite(edges.sample()).mean() <= _FEW:
            return task._replace(edges=edges.compressed())
        return task
    prices = task.row_prices + task.col_prices.max()
    if isinstance(edges, SparseEdges):
        costs = sign * edges.weights.astype(float, copy=False)
        return task._replace(edges=edges.where(costs < edges.by_row(prices)))
    if (sign * edges.sample().astype(float) < prices.mean()).mean() > _FEW:
        return task
    return task._replace(edges=edges.cheaper_than(prices, sign))


def without_common_worst(task: Task) -> Task | None:
    """Return the sparse task of any size, or None if the matrix is not of this kind."""
    edges, sign = task.edges, task.sign
    if not isinstance(edges, DenseEdges) or task.extent.has_holes:
        return None
    if not (task.covers_rows and (task.covers_cols or not task.col_prices.any())):
        return None
    sample = edges.sample()
    worst = sample.max() if sign > 0 else sample.min()
    if (sample != worst).mean() > 2 * _FEW:
        return None
    others = edges.passing(lambda _, block: block != worst)
    if (others.weights > worst if sign > 0 else others.weights < worst).any():
        return None
    prices = np.full(edges.shape[0], sign * float(worst)), np.zeros(edges.shape[1])
    return Task(others, sign, task.extent, *prices)


def filled(solution: Solution) -> Solution:
    """Pair the vertices that the sparse problem left out."""
    col_of_row = solution.col_of_row.copy()
    free_rows, free_cols = map(np.flatnonzero, np.split(solution.is_unmatched(), [len(col_of_row)]))
    col_of_row[free_rows[: len(free_cols)]] = free_cols[: len(free_rows)]
    return solution._replace(col_of_row=col_of_row)
