"""Every choice of size and prices, reduced to covering the rows or to the recurrence."""

from typing import NamedTuple

import numpy as np

from matchgraph.engine.full import match_smaller_side
from matchgraph.engine.largest import Largest, find_largest
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import DenseEdges, Edges, SparseEdges
from matchgraph.model.instance import Instance, Solution, magnitude, net_costs, with_prices
from matchgraph.model.numbers import Extent
from matchgraph.recurrent.recurrence import solve_by_recurrence


class Target(NamedTuple):
    size: int | None  # None for any size
    largest: Largest | None = None  # given if `size` is the largest possible, and covers no side
    recurrent: bool = False  # use the recurrence from the empty matching, whatever the size


def solve_in_doubles(instance: Instance, target: Target) -> Solution:
    """Solve with the compiled kernels, rounding as doubles do."""
    size, extent = target.size, instance.extent
    if target.recurrent or (size not in (None, min(instance.edges.shape)) and not target.largest):
        return solve_by_recurrence(instance, size)
    edges, sign = instance.edges, instance.sign
    if size is None or any(prices is not None for prices in instance.side_prices(size)):
        edges, sign = net_costs(instance, size), 1
    if size is None:
        solution = _best_of_any_size(edges, extent)
    elif target.largest is not None:
        solution = _best_of_the_largest(edges, sign, extent, target.largest)
    else:
        solution = match_smaller_side(edges, sign, extent)
    return with_prices(instance, size, solution)


def _best_of_any_size(costs: Edges, extent: Extent) -> Solution:
    """Give each row a way to stay unmatched at no cost, and cover the rows."""
    row_count, col_count = costs.shape
    if isinstance(costs, SparseEdges) and (found := _largest_if_it_pays(costs, extent)):
        return found
    gains: Edges
    if isinstance(costs, DenseEdges):
        # A cell that does not pay, or is missing, stands for leaving its row and column out.
        gains = DenseEdges(np.fmin(costs.weights, 0.0))
        col_of_row, rows, cols, scale, _ = match_smaller_side(gains, 1, extent)
        if row_count == col_count and row_count:
            rows, cols = rows + cols.max(), cols - cols.max()
        matched = (col_of_row != NONE).nonzero()[0]
        col_of_row[matched[gains.weights_of(col_of_row) == 0]] = NONE
    else:
        private_cols = col_count + np.arange(row_count)
        gains = costs.without(~(costs.weights < 0))
        gains = gains.with_edge_per_row(private_cols, col_count + row_count)
        col_of_row, rows, cols, scale, _ = match_smaller_side(gains, 1, extent, private_cols=True)
        col_of_row[col_of_row >= col_count] = NONE
        cols = cols[:col_count]
    solution = Solution(col_of_row, rows, cols, max(scale, float(magnitude(rows, cols))))
    is_unmatched = solution.is_unmatched()
    rows[is_unmatched[:row_count]] = cols[is_unmatched[row_count:]] = 0
    return solution


def _largest_if_it_pays(costs: SparseEdges, extent: Extent) -> Solution | None:
    """Where the prices dwarf the weights every augmenting path pays, so the size is the largest."""
    best, worst = (ufunc.reduce(costs.weights, initial=np.nan) for ufunc in (np.fmin, np.fmax))
    if not worst + (worst - best) * min(costs.shape) < 0:
        return None
    largest = find_largest(costs)
    found = _best_of_the_largest(costs._replace(weights=costs.weights - best), 1, extent, largest)
    # Bring the free columns to zero, and lift the crowded part until the free rows are there too.
    crowded, scarce = largest.crowded_rows, largest.scarce_cols
    level = found.col_potential[~scarce].max() if not scarce.all() else 0.0
    rows, cols = found.row_potential + (best + level), found.col_potential - level
    lift = -rows[crowded].max() if crowded.any() else 0.0
    rows[crowded] += lift
    cols[scarce] -= lift
    if lift < 0 or max(rows.max(), cols.max()) > 0:  # an auction may leave them too far apart
        return None
    return Solution(found.col_of_row, rows, cols, max(found.scale, float(magnitude(rows, cols))))


def _best_of_the_largest(edges: Edges, sign: int, extent: Extent, largest: Largest) -> Solution:
    """Solve two parts apart.

    Every largest matching gives each scarce column a crowded row, and each other row one of the
    other columns. Any two such matchings together make a largest one.
    """
    crowded, scarce = largest.crowded_rows, largest.scarce_cols
    row_count, col_count = edges.shape
    col_of_row = np.full(row_count, NONE, np.int32)
    rows, cols, scale = np.zeros(row_count), np.zeros(col_count), 0.0
    for keep_row, keep_col in ((crowded, scarce), (~crowded, ~scarce)):
        part = match_smaller_side(edges.between(keep_row, keep_col), sign, extent)
        col_of_row[keep_row] = np.append(keep_col.nonzero()[0], NONE)[part.col_of_row]
        rows[keep_row], cols[keep_col] = part.row_potential, part.col_potential
        scale = max(scale, part.scale)

    # Lift the crowded part until its free rows have the highest potential of all rows, the other
    # part's free columns the highest of all columns, and the edges between the parts fit.
    lift = max(
        rows[~crowded].max(initial=0),
        cols[scarce].max(initial=0) - cols[~scarce].max(initial=-np.inf) if (~scarce).any() else 0,
        _worst_violation(edges.between(~crowded, scarce), sign, rows[~crowded], cols[scarce]),
    )
    rows[crowded] += lift
    cols[scarce] -= lift
    return Solution(col_of_row, rows, cols, max(scale, float(magnitude(rows, cols))))


def _worst_violation(edges: Edges, sign: int, rows: Array, cols: Array) -> float:
    excess = edges.by_row(rows) + edges.by_col(cols) - sign * edges.weights.astype(float)
    return np.fmax.reduce(excess, None, initial=0.0)
