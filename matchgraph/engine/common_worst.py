"""A large matrix in which most cells have one value, the worst.

Such a cell says no more than that its row stays out at that price. So only the other cells are
solved, as a sparse problem of any size, and the rows that it leaves out take any free columns. No
row's potential is then above the price, nor any column's above zero, so the proof carries over.
"""

import numpy as np

from matchgraph.engine import full
from matchgraph.model.instance import Instance, Solution

_SAMPLE = np.arange(256) * 2_654_435_761  # a prime, so it follows no pattern of the cells
_FEW_OTHERS = 1 / 16  # of the cells


def without_common_worst(instance: Instance) -> Instance | None:
    """Return the sparse problem, or None if the matrix is not of this kind."""
    edges, sign, extent = instance.edges, instance.sign, instance.extent
    cells = edges.weights
    is_large_matrix = cells.ndim == 2 and cells.size > full.MOST_CELLS_UNLISTED
    if not is_large_matrix or cells.dtype == object or instance.prices is not None:
        return None
    if extent.has_holes or extent.finest >= extent.largest or extent.largest == 2**63:
        return None  # not complete; or all alike; or an int64 that cannot be negated
    sample = cells.take(_SAMPLE % cells.size)
    worst = sample.max() if sign > 0 else sample.min()
    share = np.count_nonzero(sample != worst) / len(sample)
    if share > 1 / 2:
        return None
    is_other = cells != worst
    if share > _FEW_OTHERS and is_other.any(axis=0).all() and is_other.any(axis=1).all():
        return None  # the worst value is hardly needed, so the matrix's own shortlists are faster
    others = edges.where(is_other)
    if (others.weights > worst if sign > 0 else others.weights < worst).any():
        return None
    prices = np.repeat(np.array([sign * worst, 0], cells.dtype), edges.shape)
    return instance._replace(edges=others, prices=prices)


def filled(solution: Solution) -> Solution:
    """Pair the vertices that the sparse problem left out."""
    col_of_row = solution.col_of_row.copy()
    free_rows, free_cols = map(np.flatnonzero, np.split(solution.is_unmatched(), [len(col_of_row)]))
    col_of_row[free_rows[: len(free_cols)]] = free_cols[: len(free_rows)]
    return solution._replace(col_of_row=col_of_row)
