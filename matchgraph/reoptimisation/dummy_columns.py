"""A problem of any size as one that covers its rows: each may take a column of its own instead."""

import numpy as np

from matchgraph.kernels.arrays import NONE
from matchgraph.model.instance import Instance, Solution
from matchgraph.model.numbers import exact_array, joined


def with_dummy_columns(instance: Instance) -> Instance:
    """Give each row an edge to a column of its own, which costs the row's price."""
    edges, (row_count, col_count) = instance.edges.compressed(), instance.edges.shape
    prices = instance.prices
    if prices is None:
        prices = np.zeros(row_count + col_count, edges.weights.dtype)
    row_prices, col_prices = np.split(prices, [row_count])
    if instance.sign < 0:  # the least int64 has no negative of its own type
        row_prices = -row_prices.astype(object) if (row_prices == -(2**63)).any() else -row_prices
    weights, dummy_weights = np.split(joined(edges.weights, row_prices), [len(edges.cols)])
    edges = edges.with_weights(weights).with_edge_per_row(
        col_count + np.arange(row_count), col_count + row_count, dummy_weights
    )
    nothing = np.zeros_like(row_prices, col_prices.dtype)
    return instance._replace(edges=edges, prices=np.concatenate([nothing, col_prices, nothing]))


def without_dummy_columns(problem: Instance, solution: Solution) -> Solution:
    """Undo `with_dummy_columns` for a solution. A row with a dummy column is left out."""
    mates, rows, cols, _, factor = solution
    col_count, level = len(cols) - len(rows), 0
    if col_count and problem.prices is not None:  # free columns are at one level above their prices
        free = int(solution.transposed().col_of_row.argmin())
        price = problem.prices[[len(rows) + free]]
        level = cols[free] - (exact_array(price, factor) if cols.dtype == object else price)[0]
    return solution._replace(
        col_of_row=np.where(mates < col_count, mates, NONE),
        row_potential=rows + cols[col_count:],
        col_potential=cols[:col_count] - level,
    )
