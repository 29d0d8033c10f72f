"""`check`: a verdict on anybody's matching."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from operator import attrgetter
from typing import Any, Literal

import numpy as np

from matchgraph.analysis.exchanges import Exchange, Pair, Vertex, find_exchanges
from matchgraph.capacities.allocating import allocate
from matchgraph.capacities.b_matching import read_allocation
from matchgraph.capacities.degree_bounds import DegreeBounds, within_degrees
from matchgraph.capacities.problem import Allocation
from matchgraph.dispatch import solve_goal
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.pairs import NotAMatchingError, read_pairs
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import Array
from matchgraph.model.accuracy import favoured, forgiven_gain
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.errors import brief, listing
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, prepare
from matchgraph.model.numbers import as_kind, is_finite, measure

Solver = Callable[[GraphData, Goal], Any]


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. It is true if the matching is optimal.

    Attributes
    ----------
    valid, optimal : bool
        Whether the pairs are a matching of an allowed size, and whether no other is better.
    reason : str
        The verdict in a sentence.
    cost : number or None
        The total weight of a valid matching.
    potentials : pair of dicts or None
        The proof, if it is optimal, as in `Matching.potentials`.
    path : list
        If it is valid but not optimal, the vertices of an alternating path that improves it, or
        of a cycle, which ends where it starts.
    second_path : list
        With a fixed size, it may take one path that adds a pair and a second that removes one.
    add, remove : list of pairs
        The edges along those paths that come in and that go out.
    gain : number or None
        By how much that improves the objective. It is positive, except where the path makes the
        matching larger for ``size="maximum"``.
    """

    valid: bool
    optimal: bool
    reason: str
    cost: Any = None
    potentials: Any = None
    path: list[Any] = field(default_factory=list)
    second_path: list[Any] = field(default_factory=list)
    add: list[tuple[Any, Any]] = field(default_factory=list)
    remove: list[tuple[Any, Any]] = field(default_factory=list)
    gain: Any = None

    def __bool__(self) -> bool:
        return self.optimal

    def __repr__(self) -> str:
        return f"<Verdict: {self.reason}>"


def check(
    problem: Any,
    pairs: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
    capacity: Any = 1,
    minimum: Any = 0,
) -> Verdict:
    """Judge a matching from any source: invalid, optimal, or improvable, and why.

    It costs two or three solves. With floats, a gain no larger than rounding is no improvement,
    unless `exact` is set.

    Parameters
    ----------
    problem, top_nodes, weight, maximize, size, unmatched_cost, limit, exact
        As in `solve`.
    pairs : iterable of pairs, dict, or tuple of two arrays
        ``(top, bottom)`` labels, in either order if the sides share no label; a dict of
        partners, one-way or two-way; or ``(rows, cols)`` as scipy returns them.
    capacity, minimum
        As in `b_matching`. With other values than these, a vertex may be in several pairs, and
        the ``potentials`` are those of a `BMatching`.

    Examples
    --------
    >>> mg.check([[1, 2], [2, 9]], [(0, 0), (1, 1)])
    <Verdict: not optimal: replacing [(0, 0), (1, 1)] by [(1, 0), (0, 1)] gains 6>
    """
    data = read_problem(problem, top_nodes, weight)
    goal = read_goal(data, maximize, size, unmatched_cost, limit, exact)
    if (type(capacity), type(minimum)) == (int, int) and (capacity, minimum) == (1, 0):
        return judge(data, goal, pairs)
    goal, stated = read_allocation(data, goal, capacity, minimum, unmatched_cost)
    return judge(
        data, goal, pairs, lambda graph, aim: allocate(Allocation(graph, aim, stated)), stated
    )


def judge(
    data: GraphData,
    goal: Goal,
    pairs: Any,
    solve: Solver = solve_goal,
    bounds: DegreeBounds | None = None,
) -> Verdict:
    """Judge pairs in a problem that has been read, against the optimum that `solve` finds."""
    instance, full_size = prepare(data, goal), data.full_size
    if bounds is not None:
        bounds = within_degrees(bounds, instance)
        full_size = int(min(map(sum, np.split(bounds.most, [len(data.top)]))))
    try:
        ends = read_pairs(data, pairs, *bounds or ())
        given = _costs_of(data, goal, instance, *ends)
        wanted_size = full_size if goal.size == "full" else goal.size
        if isinstance(wanted_size, int) and len(given) != wanted_size:
            raise NotAMatchingError(
                f"its size is {len(given)}, and size={goal.size!r} asks for {wanted_size}"
            )
    except NotAMatchingError as error:
        return Verdict(False, False, f"invalid: {error}")
    best = solve(data, goal)
    best.verify()
    cost = as_kind(goal.sign * sum(given.values(), Fraction()), type(best.cost))
    exchange = None
    for rival in _rivals(data, goal, instance, best, ends, solve):
        wanted = _costs_of(data, goal, instance, *rival._ends())
        gaining = _gaining(
            list(find_exchanges(given, wanted, _prices(data, goal), data.is_general)), goal
        )
        beyond_rounding = (each for each in gaining if _is_real(each, goal, instance))
        exchange = max(beyond_rounding, key=attrgetter("gain"), default=None)
        if exchange is not None or not gaining:
            break
    if exchange is None:
        return Verdict(True, True, f"optimal, at cost {brief(cost)}", cost, best.potentials)
    return _improvable(data, goal, exchange, cost, as_kind(exchange.gain, type(best.objective)))


def _costs_of(
    data: GraphData, goal: Goal, instance: Instance, rows: Array, cols: Array
) -> dict[Pair, Fraction]:
    positions = instance.edges.positions_between(rows, cols)
    positions = positions[is_finite(instance.edges.weights.take(positions))]
    found = *instance.edges.ends_of(positions), instance.edges.weights.take(positions)
    costs = {
        (row, col): goal.sign * Fraction(weight) / instance.denominator
        for row, col, weight in zip(*(part.tolist() for part in found), strict=True)
    }
    for row, col in zip(rows.tolist(), cols.tolist(), strict=True):
        if (row, col) not in costs:
            within = "" if goal.limit is None else " within the limit"
            raise NotAMatchingError(
                f"{edge_name(data.top, data.bottom, row, col)} is no edge{within}"
            )
    return costs


def _prices(data: GraphData, goal: Goal) -> dict[Vertex, Fraction]:
    if goal.prices is None:
        return {}
    vertices = [(side, at) for side, count in enumerate(data.edges.shape) for at in range(count)]
    prices = (
        Fraction(price) / goal.prices.unit.denominator for price in goal.prices.stored.tolist()
    )
    return dict(zip(vertices, prices, strict=True))


def _rivals(
    data: GraphData, goal: Goal, instance: Instance, best: Any, ends: Array, solve: Solver
) -> Iterator[Any]:
    """Yield the exact optimum, and then the one if rounding had all gone against the given pairs.

    The first may differ from them on a long cycle, whose rounding hides a short cycle's gain.
    """
    goal = goal._replace(exact=True)
    yield solve(data, goal) if best._answer.scale else best
    weights = instance.edges.weights.astype(float)
    for rows, cols in (ends, ends[::-1])[: 1 + data.is_general]:
        given = instance.edges.positions_between(rows, cols)
        weights.flat[given] = favoured(weights.take(given), goal.sign)
    edges = instance.edges.with_weights(weights)
    yield solve(data._replace(edges=edges, extent=measure(weights)), goal._replace(limit=None))


def _gaining(exchanges: list[Exchange], goal: Goal) -> list[Exchange]:
    """Return the exchanges that lead to a better matching of an allowed size."""
    if goal.size != "any":
        growing = [exchange for exchange in exchanges if exchange.growth > 0]
        shrinking = [exchange for exchange in exchanges if exchange.growth < 0]
        if len(growing) > len(shrinking):
            return growing
        exchanges = [exchange for exchange in exchanges if exchange.growth == 0]
        if growing:
            more, fewer = (max(each, key=attrgetter("gain")) for each in (growing, shrinking))
            exchanges.append(more.together_with(fewer))
    return [exchange for exchange in exchanges if exchange.gain > 0]


def _is_real(exchange: Exchange, goal: Goal, instance: Instance) -> bool:
    """Return whether an exchange improves the matching by more than rounding can explain."""
    is_larger = goal.size != "any" and exchange.growth > 0
    return is_larger or not instance.may_round or exchange.gain > forgiven_gain(exchange.terms())


def _improvable(data: GraphData, goal: Goal, exchange: Exchange, cost: Any, gain: Any) -> Verdict:
    sides = data.top, data.bottom
    path, *others = ([sides[side][at] for side, at in walk] for walk in exchange.walks)
    add, remove = (
        [(data.top[row], data.bottom[col]) for row, col in pairs]
        for pairs in (exchange.add, exchange.remove)
    )
    action = f"replacing {listing(remove)} by {listing(add)}"
    if not (add and remove):
        action = f"adding {listing(add)}" if add else f"removing {listing(remove)}"
    enlarges = goal.size == "maximum" and exchange.growth > 0
    effect = "makes it larger" if enlarges else f"gains {brief(gain)}"
    second_path = others[0] if others else []
    reason = f"not optimal: {action} {effect}"
    return Verdict(True, False, reason, cost, None, path, second_path, add, remove, gain)
