"""The recurrence on points: it runs on a few edges, and the tree adds any that its proof misses."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from matchgraph.engine.sizes import Target
from matchgraph.engine.task import Task
from matchgraph.kernels.arrays import NONE, Array, Assignment, inverted, union
from matchgraph.model.accuracy import PRICING_SLACK
from matchgraph.model.instance import Instance, Solution, magnitude, net_costs, with_prices
from matchgraph.points.edges import as_points
from matchgraph.points.search import PointSearch
from matchgraph.points.tree import search_of
from matchgraph.recurrent.recurrence import Recurrence, solve_by_recurrence

_MOST_HALVINGS = 12
_NEAR_ENOUGH = 1 / 256  # of the size: the steps that are left to the recurrence


class _Optimum(NamedTuple):
    """The best matching of any size, if each pair earns a bonus. So it is the best of its own."""

    bonus: float
    solution: Solution

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.solution.col_of_row != NONE))


InstanceSolver = Callable[[Instance, Target], Solution]


def solve(instance: Instance, target: Target, solve_instance: InstanceSolver) -> Solution:
    """Grow from nothing if the target says so, and otherwise from an optimum of a size nearby."""
    if target.recurrent or target.size is None:
        guide = solve_instance(instance, target._replace(recurrent=False))
        return _grow(instance, target.size, guide)
    return _solve_for_size(instance, target.size, solve_instance)


def _solve_for_size(instance: Instance, size: int, solve_instance: InstanceSolver) -> Solution:
    """Find bonuses that give a few pairs less and more than `size`, and grow from the smaller."""
    edges, (row_count, _) = instance.edges, instance.edges.shape
    plain = Task.of(edges, instance.sign, instance.extent, None, instance.side_prices(None))

    def optimum(bonus: float) -> _Optimum:
        extent = plain.extent._replace(largest=max(plain.extent.largest, bonus))
        prices = np.append(plain.row_prices + bonus, plain.col_prices)
        priced = instance._replace(prices=prices, extent=extent)
        return _Optimum(bonus, solve_instance(priced, Target(None)))

    values = edges.least_values(instance.sign, plain.col_prices) - plain.row_prices
    values = np.sort(values[np.isfinite(values)]) if np.isfinite(values).any() else np.zeros(1)
    potentials = plain.row_prices + values[0], plain.col_prices
    nothing = Solution(
        np.full(row_count, NONE, np.int32), *potentials, float(magnitude(*potentials))
    )
    low = high = _Optimum(values[0], nothing)
    step = (
        values[min(size, len(values) - 1)] - values[0] or instance.extent.largest / row_count or 1
    )
    while high.size < size:
        low, high, step = high, optimum(values[0] + step), 4 * step
    for _ in range(_MOST_HALVINGS):
        if high.size == size or size - low.size <= size * _NEAR_ENOUGH:
            break
        middle = optimum(0.5 * (low.bonus + high.bonus))
        low, high = (middle, high) if middle.size < size else (low, middle)
    if high.size == size:
        return high.solution
    return _grow(instance, size, high.solution, low)


def _grow(
    instance: Instance, size: int | None, guide: Solution, start: _Optimum | None = None
) -> Solution:
    """Run the recurrence from `start` or from nothing. `guide` has enough pairs, and is near."""
    edges = as_points(instance.edges)
    by_row = search_of(edges.weights, instance.sign)
    by_col = search_of(edges.transposed().weights, instance.sign)

    def best_edges(found: Solution, slack: float) -> Array:
        rows, cols = _best_pairs(by_row, found, slack)
        more_cols, more_rows = _best_pairs(by_col, found.transposed(), slack)
        return np.append(rows, more_rows) * edges.shape[1] + np.append(cols, more_cols)

    known = [guide] if start is None else [guide, start.solution]
    held = [edges.positions_of(each.col_of_row) for each in known]
    positions = union(*held, best_edges(known[-1], -math.inf))
    while True:
        part = instance._replace(edges=edges.at(positions))
        found = _grown(part, size, start) if start and size else solve_by_recurrence(part, size)
        more = union(positions, best_edges(found, found.scale * PRICING_SLACK))
        if len(more) == len(positions):
            return found
        positions = more


def _best_pairs(search: PointSearch, found: Solution, slack: float) -> list[Array]:
    """Return the rows and columns of a few edges that undercut the potentials by over `slack`."""
    search.follow(found.transposed().col_of_row, found.col_potential)
    parts = (part[:2] for part in search.best_values(found.row_potential - slack))
    return list(map(np.concatenate, zip(*parts, strict=True)))


def _grown(part: Instance, size: int, start: _Optimum) -> Solution:
    costs, (col_of_row, _, potentials, *_) = net_costs(part, size), start.solution
    cost_of_row, prices = np.zeros(len(col_of_row)), part.side_prices(size)[1]
    cost_of_row[col_of_row != NONE] = costs.weights_of(col_of_row)
    potentials = potentials - (0.0 if prices is None else prices)
    pairs = col_of_row.astype(np.int32), inverted(col_of_row, len(potentials))
    run = Recurrence(costs, Assignment(*pairs, cost_of_row, potentials), float(start.bonus))
    run.grow_to(size)
    return with_prices(part, size, run.solution())
