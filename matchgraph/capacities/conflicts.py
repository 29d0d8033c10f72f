"""A few rules and vertices that cannot all have their way."""

import math
import time
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.capacities.integer_model import Model
from matchgraph.capacities.layout import Demands, Layout
from matchgraph.capacities.problem import Allocation
from matchgraph.flows.precision import free_of_charge
from matchgraph.flows.rounds import solve_in_doubles
from matchgraph.kernels.arrays import Array
from matchgraph.model import errors
from matchgraph.model.errors import listing
from matchgraph.model.instance import Instance
from matchgraph.model.pairs import labels_at
from matchgraph.rules.reading import SIDES, Rules
from matchgraph.rules.stating import UNLIMITED

Item = TypeVar("Item")

# The effort on each search for a smaller conflict, in edges solved for by a flow. A try costs
# something on any graph, and an integer program far more for each edge.
_PATIENCE, _LEAST_FOR_A_TRY, _FOR_A_PROGRAM = 20_000_000, 10_000, 150
_MOST_RULES_SHOWN = 6


def explain(
    problem: Allocation, costs: Instance, demands: Demands
) -> "errors.InfeasibleError | None":
    """Return the error for a problem that has no solution; None if the rules are not to blame."""
    trial = _Trial(problem, costs, demands)
    if trial.fails([]):
        return None
    rules = trial.smallest(problem.rules.each(), trial.fails)
    vertices = np.array(trial.vertices_in_conflict(rules), np.int64)
    data, row_count = problem.data, len(problem.data.top)
    tops, bottoms = vertices[vertices < row_count], vertices[vertices >= row_count] - row_count
    named = labels_at(data.top, np.sort(tops)), labels_at(data.bottom, np.sort(bottoms))

    stated = [each.rule for each in rules]
    shown = ", ".join(map(repr, stated[:_MOST_RULES_SHOWN]))
    shown += f" and {len(stated) - _MOST_RULES_SHOWN} more" * (len(stated) > _MOST_RULES_SHOWN)
    whom = [
        f"{side} vertices {listing(each)}" for side, each in zip(SIDES, named, strict=True) if each
    ]
    whom += [f"a size of {demands.size}"] * isinstance(demands.size, int)
    cure = f"Relax {'it' if len(rules) == 1 else 'one of these rules'}"
    unfilled = demands.bounds._replace(least=problem.stated.least)
    is_due_to_size = demands.size == "full" and not trial.fails(
        problem.rules.each(), bounds=unfilled
    )
    if is_due_to_size:
        cure += ', or pass size="maximum" to fill as many places as can be'
    conflict = f"{shown} cannot {'hold' if len(rules) == 1 else 'all hold'}"
    message = f"the rules cannot be met: {conflict}"
    message += f" for {' and '.join(whom)}" * bool(whom)
    side = int(not named[0] and bool(named[1]))
    error = errors.InfeasibleError(
        f"{message}. {cure}", trial.most(), named[side], named[1 - side], SIDES[side]
    )
    error.rules, error._shortfall = stated, errors.Shortfall(is_due_to_size, rules_text=conflict)
    return error


class _Trial:
    """Tries a problem with only some of its rules, and of its vertices' needs."""

    def __init__(self, problem: Allocation, costs: Instance, demands: Demands) -> None:
        self._costs = free_of_charge(costs._replace(prices=None))
        self._edges, self._rules = self._costs.edges.compressed(), problem.rules
        self._demands = demands._replace(
            size=demands.size if isinstance(demands.size, int) else "any"
        )
        self._deadline, self._effort = time.monotonic() + problem.seconds, 0

    def fails(self, read: list[Any], bounds: DegreeBounds | None = None) -> bool:
        """Return whether there is surely no solution under these rules."""
        rules = Rules.of(read)
        demands = self._demands._replace(bounds=bounds or self._demands.bounds, quotas=rules.quotas)
        self._effort += len(self._edges.cols) + _LEAST_FOR_A_TRY
        layout = Layout(self._costs, demands)
        if (flow := solve_in_doubles(layout.network)).unsent:
            return True
        if not any(rules.broken(*self._edges.ends_of(layout.positions(flow.positions)))):
            return False
        self._effort += _FOR_A_PROGRAM * len(self._edges.cols) + 10 * _LEAST_FOR_A_TRY
        model = Model(self._edges, demands, rules)
        nothing = model.objective(self._edges.weights)
        return model.minimise(nothing, None, self._deadline, nothing).bound == math.inf

    def most(self) -> int:
        """Return the most pairs within the capacities of the vertices and of quotas that nest."""
        bounds = self._demands.bounds._replace(least=0 * self._demands.bounds.least)
        quotas = tuple(each._replace(least=0 * each.least) for each in self._rules.quotas)
        return len(
            solve_in_doubles(
                Layout(self._costs, Demands(bounds, "maximum", quotas)).network
            ).positions
        )

    def vertices_in_conflict(self, read: list[Any]) -> list[int]:
        """Return vertices whose minimums, and whose own parts of the rules, are enough to fail."""
        bounds, row_count = self._demands.bounds, self._edges.shape[0]

        def fails(vertices: list[int]) -> bool:
            is_kept = np.zeros(len(bounds.least), bool)
            is_kept[vertices] = True
            rules = _only_for(Rules.of(read), np.split(is_kept, [row_count]))
            return self.fails(rules, bounds._replace(least=bounds.least * is_kept))

        everyone = list(range(len(bounds.least)))
        suspects = min(filter(fails, self._suspects(Rules.of(read))), key=len, default=everyone)
        return [] if fails([]) else self.smallest(suspects, fails)

    def smallest(self, items: list[Item], fails: Callable[[list[Item]], bool]) -> list[Item]:
        """Return items that fail together, none of them needless unless patience ran out.

        All of them must fail, and none must not. This is Junker's QuickXplain.
        """
        self._effort = 0

        def narrowed(kept: list[Item], open_items: list[Item], has_grown: bool) -> list[Item]:
            if self._effort > _PATIENCE:
                return open_items
            if has_grown and fails(kept):
                return []
            if len(open_items) == 1:
                return open_items
            first, second = open_items[: len(open_items) // 2], open_items[len(open_items) // 2 :]
            second = narrowed(kept + first, second, True)
            return narrowed(kept + second, first, bool(second)) + second

        return narrowed([], items, False)

    def _suspects(self, rules: Rules) -> list[list[int]]:
        """Return the vertices behind a cut, from each side, if not even a flow is possible."""
        layout, found = Layout(self._costs, self._demands._replace(quotas=rules.quotas)), []
        for from_cols in (False, True):
            if (cut := solve_in_doubles(layout.network, from_cols).cut) is not None:
                found.append(np.flatnonzero(layout.sides_of(cut) != from_cols).tolist())
        return found


def _only_for(rules: Rules, are_kept: list[Array]) -> list[Any]:
    """Return the rules, of which those for each vertex hold only for the ones that are kept."""
    quotas = []
    for quota in rules.quotas:
        is_kept = True if quota.each is None else are_kept[quota.each][quota.ends[quota.each]]
        quotas.append(
            quota._replace(
                least=quota.least * is_kept, most=np.where(is_kept, quota.most, UNLIMITED)
            )
        )
    quorums = [each._replace(least=each.least * are_kept[1]) for each in rules.quorums]
    return [*quotas, *rules.parties, *quorums]
