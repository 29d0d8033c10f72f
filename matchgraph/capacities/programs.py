"""An allocation whose rules no network holds: one integer program for each of its aims in turn."""

import math
import time
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.capacities.certificate import Certificate
from matchgraph.capacities.criteria import levels_of
from matchgraph.capacities.integer_model import Model
from matchgraph.capacities.layout import Demands
from matchgraph.capacities.problem import Allocation
from matchgraph.capacities.result import BMatching
from matchgraph.capacities.selection import Wishes
from matchgraph.kernels import progress
from matchgraph.kernels.arrays import Array
from matchgraph.model.instance import Instance, in_python_numbers, net_costs
from matchgraph.model.numbers import as_kind, exact_array, measure
from matchgraph.model.pairs import objective_kind
from matchgraph.rounding.digits import bit_length
from matchgraph.rounding.working import fits_doubles

_TYPICAL_COST = 2**14  # to which others are scaled, since HiGHS's tolerances are absolute
_LARGEST_COST = 2**40  # with larger ones, it may miss a difference of 1


def solve_as_program(
    problem: Allocation, costs: Instance, demands: Demands, wishes: Wishes, relaxed: BMatching
) -> BMatching | None:
    """Return the best allocation that is found in time, or None if there is none.

    `relaxed` is the optimum under only the quotas that nest.
    """
    search = _Search(problem, costs._replace(edges=costs.edges.compressed()), demands, wishes)
    is_final = search.run()
    if search.values is None:
        if is_final:
            return None
        raise TimeoutError(
            f"no allocation that keeps the rules was found in {problem.seconds:g} s; "
            "pass a larger time_limit"
        )
    edges, positions = search.model.edges, search.chosen()
    pairs = *edges.ends_of(positions), edges.weights[positions], relaxed._answer.unit
    answer = Certificate(*pairs, np.ones_like(positions), demands.bounds, None)
    found = BMatching(problem, answer)
    found.verify()  # HiGHS lets a constraint be off by a little
    if is_final and search.is_resolved:
        return found
    return BMatching(problem, answer, search.bound_on(found, relaxed))


class _Search:
    def __init__(
        self, problem: Allocation, costs: Instance, demands: Demands, wishes: Wishes
    ) -> None:
        self._problem, self._costs, self._wishes = problem, costs, wishes
        self._deadline = time.monotonic() + problem.seconds
        edges = costs.edges.compressed()
        self.model = Model(edges, demands, problem.rules, bool(problem.balance), wishes.shuffle)
        weights, self._unit, self.is_resolved = _in_doubles(costs, problem.goal.size == "any")
        self._weights = self.model.objective(weights)
        self.values: Array | None = None
        self._gap = math.inf  # by which the best total weight may be below that of `values`

    def chosen(self) -> Array:
        assert self.values is not None
        return self.model.positions(self.values)

    def run(self) -> bool:
        """Pursue each aim among the optima for those before. Return False if time ran out."""
        for turn, (costs, is_kept) in enumerate(self._aims(), start=1):
            progress.report("integer programs", turn, None)
            self.values, bound, is_final = self.model.minimise(
                costs, self.values, self._deadline, self._weights
            )
            if self.values is None or not is_final:
                if self.values is not None and costs is self._weights:
                    self._gap = float(costs @ self.values) - bound
                return is_final
            self._gap = 0.0 if costs is self._weights and is_kept else self._gap
            if is_kept:
                slack = 0.25 if (costs % 1 == 0).all() else 1e-6
                self.model.cap(costs, float(costs @ self.values) + slack)
        return True

    def bound_on(self, found: BMatching, relaxed: BMatching) -> Any:
        """Return an objective that the optimum cannot beat; an infinite one if none is known."""
        goal, bounds = self._problem.goal, []
        if self._gap < math.inf and self.is_resolved:
            gap = Fraction(self._gap + 1e-6) * self._unit / self._costs.denominator
            bounds.append(goal.sign * found._exact_objective() - gap)
        if self._is_by_cost() and (goal.size != "maximum" or len(found) == len(relaxed)):
            bounds.append(goal.sign * relaxed._exact_objective())
        if not bounds:
            return -goal.sign * math.inf
        kind = objective_kind(goal, found._answer.unit)
        if kind is float:
            return as_kind(goal.sign * max(bounds), float)
        grain = Fraction(1, self._costs.denominator) if self._costs.extent.integral else None
        best = max(bounds) if grain is None else math.ceil(max(bounds) / grain) * grain
        return as_kind(goal.sign * best, kind)

    def _is_by_cost(self) -> bool:
        return self._problem.criterion == "sum" and self._problem.balance != "first"

    def _aims(self) -> Iterator[tuple[Array, bool]]:
        """Yield each objective, and whether it is an aim. One may depend on the last solution."""
        problem, model, wishes = self._problem, self.model, self._wishes
        ones = np.ones(len(model.edges.cols))
        if problem.goal.size == "maximum":
            yield model.objective(-ones), True
        if problem.criterion != "sum" or (
            problem.balance == "first" and problem.goal.size == "any"
        ):
            # This settles a free size, and shows which weights are too bad to matter.
            yield self._weights.copy(), False
            model.fix_size(len(self.chosen()))
        if problem.balance == "first":
            yield model.unevenness(), True
        yield from [(self._weights, True)] if problem.criterion == "sum" else self._counts()
        if wishes.familiar is not None:
            ones[model.edges.positions_between(*wishes.familiar)] = -1
            yield model.objective(ones), True
        elif problem.balance is True:
            yield model.unevenness(), True

    def _counts(self) -> Iterator[tuple[Array, bool]]:
        """Yield the count of each weight that a criterion goes through, unless that is settled."""
        model, levels = self.model, levels_of(self.model.edges.weights, self._costs.sign)
        if self._problem.criterion == "best-first":
            for level in range(levels.max(initial=0)):
                if not (levels[self.chosen()] > level).any():
                    model.forbid(levels > level)  # lest a later aim bring such pairs back
                    return
                yield -model.objective(levels == level), True
            return
        level = levels.max(initial=0) + 1
        while level > 0:
            chosen = levels[self.chosen()]
            worst = chosen.max(initial=0, where=chosen < level)
            model.forbid((levels > worst) & (levels < level))
            if (level := worst) > 0:
                yield model.objective(levels == level), True


def _in_doubles(costs: Instance, is_free: bool) -> tuple[Array, Fraction, bool]:
    """Return each edge's cost less the prices that it saves, as HiGHS should have it.

    Also return what 1 stands for in those, and whether they are fine enough to tell the best.
    """
    is_plain = fits_doubles(costs) and (costs.may_round or costs.extent.largest < _LARGEST_COST)
    net = net_costs(costs if is_plain else in_python_numbers(costs), None).weights
    factor = 1 if is_plain else in_python_numbers(costs).denominator // costs.denominator
    if not len(net):
        return np.empty(0), Fraction(1), True
    net = net if is_free else net - net.min()
    sizes = np.sort(np.abs(net[net != 0]))
    if not len(sizes) or (measure(net).integral and sizes[-1] <= _LARGEST_COST):
        return net.astype(float), Fraction(1, factor), True
    typical, largest = Fraction(sizes[len(sizes) // 4]), Fraction(sizes[-1])
    unit = Fraction(2) ** bit_length(max(typical / _TYPICAL_COST, largest / _LARGEST_COST))
    is_resolved = costs.may_round and typical / unit >= 1
    return exact_array(net, 1 / unit).astype(float), unit / factor, is_resolved
