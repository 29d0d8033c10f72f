"""The `lapjv` of the lap package."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.compat.for_scipy import read_matrix
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.weights import exact_value
from matchgraph.model.numbers import as_kind
from matchgraph.solvers.solve import solve_goal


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
    data = read_matrix(cost)
    limit, _ = exact_value(cost_limit, lambda: "cost_limit")
    if not isinstance(limit, Fraction) and limit != math.inf:
        raise ValueError(f"cost_limit is {limit}; give a finite number, or inf for no limit")
    row_count, col_count = data.edges.shape
    if row_count != col_count and row_count * col_count and not extend_cost and limit == math.inf:
        raise ValueError(
            f"Square cost array expected, not {row_count} x {col_count}; pass extend_cost=True"
        )
    price = None if limit == math.inf else limit / 2
    matching = solve_goal(data, read_goal(data, unmatched_cost=price))
    col_of_row, row_of_col = np.full(row_count, -1, np.int32), np.full(col_count, -1, np.int32)
    col_of_row[matching.rows], row_of_col[matching.cols] = matching.cols, matching.rows
    if not return_cost:
        return col_of_row, row_of_col
    total = matching.cost
    return (
        total if type(total) is float else as_kind(Fraction(total), float),
        col_of_row,
        row_of_col,
    )
