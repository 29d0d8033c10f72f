"""The `lapjv` of the lap package."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.compat.for_scipy import read_matrix
from matchgraph.dispatch import solve_goal
from matchgraph.engine.max_cardinality import match_most
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.tensors import plain_scalar
from matchgraph.inputs.weights import exact_value
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.matching import Matching
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.numbers import as_kind
from matchgraph.solvers import small_batches


def lapjv(
    cost: Any, extend_cost: bool = False, cost_limit: float = math.inf, return_cost: bool = True
) -> tuple[Any, ...]:
    """Return the total cost, each row's column and each column's row, with -1 for none.

    Parameters
    ----------
    cost : 2-D array-like
    extend_cost : bool
        Allow a matrix that is not square.
    cost_limit : float
        If finite, any row or column may stay unmatched at a charge of half this much. The
        charges are not part of the total that is returned.
    return_cost : bool
        If false, return only the two arrays.

    Examples
    --------
    >>> mg.compat.lapjv([[1, 4], [4, 6]], cost_limit=5)
    (1.0, array([ 0, -1], dtype=int32), array([ 0, -1], dtype=int32))
    """
    if type(cost_limit) is not float and isinstance(
        cost_limit := plain_scalar(cost_limit), np.generic
    ):
        cost_limit = cost_limit.item()
    matching = _solve_small(cost, cost_limit)
    if matching is None:
        matching = _solve(cost, extend_cost, cost_limit)
    col_of_row, row_of_col = matching._mates
    if cost_limit == math.inf and not extend_cost:
        _require_square(len(col_of_row), len(row_of_col))
    mates = col_of_row.astype(np.int32), row_of_col.astype(np.int32)
    ties = 0 if cost_limit == math.inf else _pair_ties(matching, cost_limit, *mates)
    if not return_cost:
        return mates
    total = matching.cost
    total = total if type(total) is float else as_kind(Fraction(total), float)
    return total + ties * float(cost_limit) if ties else total, *mates


def _pair_ties(matching: Matching, limit: Any, col_of_row: Array, row_of_col: Array) -> int:
    """Also make the pairs that cost just the limit, as lap does; return their number."""
    rows, cols = (col_of_row == NONE).nonzero()[0], (row_of_col == NONE).nonzero()[0]
    if not (len(rows) and len(cols)):
        return 0
    data = matching._data
    stored = data.edges.weights.take(rows, 0).take(cols, 1)
    is_plain = data.unit.denominator == 1 and stored.dtype != object
    is_tie = stored == (np.float64(limit) if is_plain else Fraction(limit) * data.unit.denominator)
    if not is_tie.any():
        return 0
    partners = match_most(DenseEdges(np.where(is_tie, 0.0, math.nan)))
    rows, cols = rows[partners != NONE], cols[partners[partners != NONE]]
    col_of_row[rows], row_of_col[cols] = cols, rows
    return len(rows)


def _solve_small(cost: Any, cost_limit: Any) -> Matching | None:
    if not isinstance(cost_limit, float) and not (
        type(cost_limit) is int and abs(cost_limit) < 2**53
    ):
        return None
    price = None if cost_limit == math.inf else cost_limit / 2
    request = small_batches.read_request(cost, False, None, price, None)
    return request and small_batches.solve_one(cost, request)


def _solve(cost: Any, extend_cost: bool, cost_limit: Any) -> Matching:
    data = read_matrix(cost)
    limit, _ = exact_value(cost_limit, lambda: "cost_limit")
    if not isinstance(limit, Fraction) and limit != math.inf:
        raise ValueError(f"cost_limit is {limit}; give a finite number, or inf for no limit")
    if limit == math.inf:
        if not extend_cost:
            _require_square(*data.edges.shape)
        return solve_goal(data, read_goal(data))
    whole = int(limit) if limit == int(limit) else cost_limit  # the rows bear all of it
    return solve_goal(data, read_goal(data, unmatched_cost=(whole, 0)))


def _require_square(row_count: int, col_count: int) -> None:
    if row_count != col_count and row_count * col_count:
        raise ValueError(
            f"Square cost array expected, not {row_count} x {col_count}; pass extend_cost=True"
        )
