"""A problem as the solvers see it: costs to minimise, with no labels and one unit."""

import functools
import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array, inverted
from matchgraph.model.accuracy import EXACT_SCALE
from matchgraph.model.big_m import BigM
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges, Limit
from matchgraph.model.goal import Goal, may_round
from matchgraph.model.numbers import (
    Extent,
    as_kind,
    is_finite,
    measure,
    multiplied,
    narrowed,
    python_numbers,
)


class NoPathError(Exception):
    """The matching cannot reach the size asked for. `solve` explains why to the user."""


class Instance(NamedTuple):
    edges: Edges  # none parallel, and none beyond the limit
    sign: int  # an edge costs sign * weight
    prices: Array | None  # for leaving out each row, then each column
    denominator: int  # of weights and prices
    extent: Extent  # of weights and prices
    may_round: bool
    big_m: BigM | None = None  # if one has been shrunk in the weights and prices

    def stores(self) -> list[Array]:
        """Return the weights, and the prices if there are any."""
        return [self.edges.weights] if self.prices is None else [self.edges.weights, self.prices]

    @property
    def stays_exact(self) -> bool:
        """Whether doubles add the numbers on any path without rounding."""
        return (
            self.extent.integral and self.extent.largest * 4 * sum(self.edges.shape) <= EXACT_SCALE
        )

    def true_values(self, sums: Array) -> Array:
        """Return what weights of this instance, or their sums along paths, stand for."""
        return sums if self.big_m is None else self.big_m.reopened(sums)

    def with_stores(self, weights: Array, prices: Array | None = None) -> "Instance":
        edges = self.edges.with_weights(weights.reshape(self.edges.weights.shape))
        return self._replace(edges=edges, prices=prices)

    def side_prices(self, size: int | None) -> tuple[Array | None, Array | None]:
        """Return the prices of rows and of columns; None for a side that `size` edges cover."""
        row_count, col_count = self.edges.shape
        if self.prices is None:
            return None, None
        return (
            None if size == row_count else self.prices[:row_count],
            None if size == col_count else self.prices[row_count:],
        )


class Solution(NamedTuple):
    """An optimal matching and its potentials, as `model.certificate` defines them."""

    col_of_row: Array
    row_potential: Array
    col_potential: Array
    scale: float  # no number that mattered in finding it was larger; 0 if all were exact
    factor: int = 1  # the potentials have been multiplied by this, to make them whole

    def transposed(self) -> "Solution":
        row_of_col = inverted(self.col_of_row, len(self.col_potential))
        return Solution(row_of_col, self.col_potential, self.row_potential, self.scale, self.factor)

    def rounded_at(self, scale: float) -> "Solution":
        """Say that the potentials were once as large as this, as where they began at a price."""
        return self._replace(scale=max(self.scale, float(scale)))

    def is_unmatched(self) -> Array:
        return unmatched(self.col_of_row, len(self.col_potential))


def unmatched(col_of_row: Array, col_count: int) -> Array:
    """Return, for each row and then each column, whether it is in no pair."""
    is_free_col = np.ones(col_count + 1, bool)  # NONE indexes the extra one
    is_free_col[col_of_row] = False
    return np.concatenate([col_of_row == NONE, is_free_col[:-1]])


def prepare(data: GraphData, goal: Goal) -> Instance:
    """Drop the edges that cannot count, and bring weights and prices to one denominator."""
    edges, extent = data.edges, data.extent
    if goal.limit is not None:
        edges = edges.within(limit_of(data, goal))
        extent = edges.extent(extent)
    if data.has_parallel_edges:
        edges = edges.compressed().merged(np.maximum if goal.maximize else np.minimum)
    instance = Instance(
        edges, goal.sign, None, data.unit.denominator, extent, may_round(data, goal.exact)
    )
    if goal.prices is None:
        return instance
    prices, price_unit, price_extent = goal.prices
    if price_unit.denominator == instance.denominator:
        return instance._replace(prices=prices, extent=extent.including(price_extent))
    (weights, prices), denominator = _over_one_denominator(
        (edges.weights, instance.denominator), (prices, price_unit.denominator)
    )
    weights, prices = narrowed(weights), narrowed(prices)
    extent = measure(weights).including(measure(prices))
    return Instance(edges.with_weights(weights), goal.sign, prices, denominator, extent, False)


def in_python_numbers(instance: Instance) -> Instance:
    """Return `instance` as a list of Python's exact numbers, over a denominator that suits them."""
    exact = instance._replace(edges=instance.edges.compressed())
    (weights, *prices), factor = _over_one_denominator(*((store, 1) for store in exact.stores()))
    return exact.with_stores(weights, *prices)._replace(
        denominator=instance.denominator * factor,
        extent=functools.reduce(Extent.including, map(measure, [weights, *prices])),
        may_round=False,
        big_m=instance.big_m and instance.big_m.times(factor),
    )


def scale_of(*arrays: Array) -> float:
    """Return the scale, as in `Solution`, of a solve that met these numbers."""
    return 0.0 if arrays[-1].dtype == object else float(magnitude(*arrays))


def magnitude(*arrays: Array) -> Any:
    """Return the largest absolute value in these arrays of finite numbers."""
    return max(np.abs(array).max(initial=0) for array in arrays)


def _over_one_denominator(*stores: tuple[Array, int]) -> tuple[list[Array], int]:
    """Turn (array, denominator) pairs into object arrays and their common denominator."""
    exact = [(*python_numbers(array), denominator) for array, denominator in stores]
    common = math.lcm(*(factor * denominator for _, factor, denominator in exact))
    return [multiplied(array, common // (factor * own)) for array, factor, own in exact], common


def limit_of(data: GraphData, goal: Goal) -> Limit:
    """Return the goal's limit, which is not None, in the terms of the stored weights."""
    return Limit(goal.sign, limit_bound(goal), _limit_test(data, goal))


def _limit_test(data: GraphData, goal: Goal) -> Callable[[Array], Array]:
    """Return a function that tells, exactly, where stored weights are edges within the limit."""
    limit, sign, dtype = goal.limit, goal.sign, data.edges.weights.dtype
    assert limit is not None
    if isinstance(limit, float):
        return lambda weights: is_finite(weights) & (sign * limit > 0)
    limit *= data.unit.denominator
    is_within = operator.le if sign > 0 else operator.ge
    if dtype.kind == "O":
        return lambda weights: is_within(np.where(ok := is_finite(weights), weights, 0), limit) & ok
    worst: Any = sign * math.floor(sign * limit)
    if dtype.kind == "f":
        with np.errstate(over="ignore"):
            worst = dtype.type(as_kind(limit, float))
            if sign * float(worst) > sign * limit:
                worst = np.nextafter(worst, -sign * math.inf)
    return lambda weights: is_within(weights, worst)


def limit_bound(goal: Goal) -> float:
    """Return the greatest double that a cost within the limit can be."""
    if goal.limit is None or isinstance(goal.limit, float):
        return math.inf if goal.limit is None else goal.sign * goal.limit
    worst = as_kind(goal.sign * goal.limit, float)
    return math.nextafter(worst, -math.inf) if worst > goal.sign * goal.limit else worst


def net_costs(instance: Instance, size: int | None) -> Edges:
    """Return what each edge adds to the objective: its cost, less the prices that it saves."""
    edges = instance.edges.stored()
    dtype: Any = object if edges.weights.dtype == object else float
    costs = edges.weights.astype(dtype, copy=False)
    if instance.sign < 0:
        costs = -costs
    for spread, prices in zip(
        (edges.by_row, edges.by_col), instance.side_prices(size), strict=True
    ):
        if prices is not None:
            costs = costs - spread(prices)
    return edges.with_weights(costs)


def with_prices(instance: Instance, size: int | None, solution: Solution) -> Solution:
    """Turn potentials for the net costs into potentials for the costs."""
    if instance.prices is None:
        return solution
    row_prices, col_prices = instance.side_prices(size)
    rows = solution.row_potential + (0 if row_prices is None else row_prices)
    cols = solution.col_potential + (0 if col_prices is None else col_prices)
    return Solution(solution.col_of_row, rows, cols, max(solution.scale, scale_of(rows, cols)))
