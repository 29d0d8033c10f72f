"""A problem as the solvers see it: costs to minimise, with no labels and one unit."""

import functools
import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels import survey
from matchgraph.kernels.arrays import NONE, Array, inverted
from matchgraph.model.accuracy import may_have_rounded
from matchgraph.model.big_m import BigM
from matchgraph.model.certificate import Answer
from matchgraph.model.data import GraphData
from matchgraph.model.edges import DenseEdges, Edges
from matchgraph.model.goal import Goal, may_round, weight_kind
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import (
    Extent,
    Unit,
    as_kind,
    is_finite,
    measure,
    multiplied,
    narrowed,
    python_numbers,
)
from matchgraph.model.points import PointEdges

_MOST_CELLS_COPIED, _MOST_SHARE_GATHERED = 2**14, 1 / 6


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

    def true_values(self, sums: Array) -> Array:
        """Return what weights of this instance, or their sums along paths, stand for."""
        return sums if self.big_m is None else self.big_m.reopened(sums)

    def with_stores(self, weights: Array, prices: Array | None = None) -> "Instance":
        edges = self.edges._replace(weights=weights.reshape(self.edges.weights.shape))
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


class Flow(NamedTuple):
    """Chosen edges and their potentials, for a matching or for one with capacities."""

    edges: Array  # positions among the weights, in increasing order
    potentials: Array  # of the rows, then the columns
    scale: float  # as in `Solution`
    factor: int = 1

    def loads(self, edges: Edges) -> Array:
        """Return the number of partners of each row and then each column."""
        rows, cols = edges.ends_of(self.edges)
        return np.bincount(
            np.concatenate([rows, cols + edges.shape[0]]), minlength=sum(edges.shape)
        )


def unmatched(col_of_row: Array, col_count: int) -> Array:
    """Return, for each row and then each column, whether it is in no pair."""
    is_free_col = np.ones(col_count + 1, bool)  # NONE indexes the extra one
    is_free_col[col_of_row] = False
    return np.concatenate([col_of_row == NONE, is_free_col[:-1]])


def prepare(data: GraphData, goal: Goal) -> Instance:
    """Drop the edges that cannot count, and bring weights and prices to one denominator."""
    edges, extent = data.edges, data.extent
    if goal.limit is not None and isinstance(edges, PointEdges):
        edges = edges.within(goal.sign, limit_bound(goal))
        extent = extent._replace(flags=extent.flags | survey.HAS_NAN)
    elif goal.limit is not None:
        edges = _within_limit(data, goal)
        extent = measure(edges.weights)._replace(finest=extent.finest)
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
    return Instance(edges._replace(weights=weights), goal.sign, prices, denominator, extent, False)


def in_python_numbers(instance: Instance) -> tuple[Instance, int]:
    """Return `instance` as sparse object arrays, and the factor by which it was multiplied."""
    exact = instance._replace(edges=instance.edges.compressed())
    (weights, *prices), factor = _over_one_denominator(*((store, 1) for store in exact.stores()))
    extent = functools.reduce(Extent.including, map(measure, [weights, *prices]))
    return exact.with_stores(weights, *prices)._replace(extent=extent, may_round=False), factor


def present(
    data: GraphData,
    goal: Goal,
    instance: Instance,
    solution: Solution,
    weights: Array,
    weight_factor: int = 1,
    cover: tuple[Array, Array] | None = None,
) -> Matching:
    """Give a solution the user's labels. `weights` are its edges' true ones, times the factor."""
    kind = weight_kind(data, goal)
    answer = Answer(
        solution.col_of_row,
        weights,
        Unit(kind, instance.denominator * weight_factor),
        solution.row_potential,
        solution.col_potential,
        instance.denominator * solution.factor,
        solution.scale if may_have_rounded(instance, solution.scale) else 0.0,
        cover,
        instance.big_m and instance.big_m.times(solution.factor),
    )
    return Matching(data, goal, answer)


def magnitude(*arrays: Array) -> Any:
    """Return the largest absolute value in these arrays of finite numbers."""
    return max(np.abs(array).max(initial=0) for array in arrays)


def _over_one_denominator(*stores: tuple[Array, int]) -> tuple[list[Array], int]:
    """Turn (array, denominator) pairs into object arrays and their common denominator."""
    exact = [(*python_numbers(array), denominator) for array, denominator in stores]
    common = math.lcm(*(factor * denominator for _, factor, denominator in exact))
    return [multiplied(array, common // (factor * own)) for array, factor, own in exact], common


def _within_limit(data: GraphData, goal: Goal) -> Edges:
    edges, test = data.edges, limit_test(data, goal)
    if isinstance(edges, DenseEdges) and not is_limited_in_a_copy(data, goal):
        return edges.passing(lambda _, block: test(block))
    return edges.without(~test(edges.weights))


def is_limited_in_a_copy(data: GraphData, goal: Goal) -> bool:
    """Return whether a matrix is small or keeps many cells; otherwise the limit makes it sparse."""
    edges = data.edges
    return isinstance(edges, DenseEdges) and (
        edges.weights.size <= _MOST_CELLS_COPIED
        or limit_test(data, goal)(edges.sample()).mean() > _MOST_SHARE_GATHERED
    )


def limit_test(data: GraphData, goal: Goal) -> Callable[[Array], Array]:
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
    edges = instance.edges
    dtype: Any = object if edges.weights.dtype == object else float
    costs = edges.weights.astype(dtype, copy=False)
    if instance.sign < 0:
        costs = -costs
    for spread, prices in zip(
        (edges.by_row, edges.by_col), instance.side_prices(size), strict=True
    ):
        if prices is not None:
            costs = costs - spread(prices)
    return edges._replace(weights=costs)


def with_prices(instance: Instance, size: int | None, solution: Solution) -> Solution:
    """Turn potentials for the net costs into potentials for the costs."""
    if instance.prices is None:
        return solution
    row_prices, col_prices = instance.side_prices(size)
    rows = solution.row_potential + (0 if row_prices is None else row_prices)
    cols = solution.col_potential + (0 if col_prices is None else col_prices)
    scale = 0.0 if rows.dtype == object else max(solution.scale, float(magnitude(rows, cols)))
    return Solution(solution.col_of_row, rows, cols, scale)
