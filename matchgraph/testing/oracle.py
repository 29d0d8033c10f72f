"""Answers by enumeration, in exact arithmetic and with no code from the solvers."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from matchgraph.general.graph import read_general
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal

Pairs = list[tuple[Any, Any]]

_MOST_MATCHINGS = 300_000  # a complete 7 + 7 graph has 130,922


class Optimum(NamedTuple):
    """The best objective, and every matching that reaches it, as lists of pairs in top order."""

    objective: Fraction
    matchings: list[Pairs]


def all_matchings(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    general: bool = False,
) -> list[tuple[Pairs, Fraction]]:
    """Return every matching of every size, the empty one included, with its exact total weight.

    `maximize` only decides which infinity is a missing edge, and which parallel edge counts.
    Raises `ValueError` beyond 300,000 matchings, which is about 7 + 7 vertices. With `general`, the
    problem is one for `matchgraph.general`.
    """
    data = read_either(problem, top_nodes, weight, general)
    found = _enumerate(data, read_goal(data, maximize))
    return [(_labelled(data, pairs), total) for pairs, total in found]


def brute_force(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    general: bool = False,
) -> Optimum | None:
    """Try every matching, and return the best; or None if none has the size asked for.

    The arguments are those of `matchgraph.solve`, or with `general` of `matchgraph.general.solve`.
    Floats count as the rationals they are.

    Examples
    --------
    >>> mg.testing.brute_force([[1, 2], [2, 3]])
    Optimum(objective=Fraction(4, 1), matchings=[[(0, 0), (1, 1)], [(0, 1), (1, 0)]])
    """
    data = read_either(problem, top_nodes, weight, general)
    goal = read_goal(data, maximize, size, unmatched_cost, limit, exact=True)
    found = _enumerate(data, goal)
    if goal.size != "any":
        named = {"full": data.full_size, "maximum": max(len(pairs) for pairs, _ in found)}
        wanted = named[goal.size] if isinstance(goal.size, str) else goal.size
        found = [(pairs, total) for pairs, total in found if len(pairs) == wanted]
    if not found:
        return None
    if goal.prices is not None:
        prices = [Fraction(x) / goal.prices.unit.denominator for x in goal.prices.stored.tolist()]
        offset = 0 if data.is_general else len(data.top)
        everyone = sum(prices[: offset + len(data.bottom)])
        found = [
            (
                pairs,
                total
                + goal.sign * (everyone - sum(prices[i] + prices[offset + j] for i, j in pairs)),
            )
            for pairs, total in found
        ]
    best = goal.sign * min(goal.sign * total for _, total in found)
    return Optimum(
        best, [_labelled(data, pairs) for pairs, total in sorted(found) if total == best]
    )


def read_either(problem: Any, top_nodes: Any, weight: Weight, general: bool) -> GraphData:
    if general and top_nodes is not None:
        raise ValueError("a general graph has no sides; leave top_nodes out")
    return read_general(problem, weight) if general else read_problem(problem, top_nodes, weight)


def exact_weights(data: GraphData, goal: Goal) -> list[dict[int, Fraction]]:
    """Return, for each row, the best weight within the limit to each column that it reaches."""
    edges = data.edges.compressed()
    rows: list[dict[int, Fraction]] = [{} for _ in data.top]
    for row, col, stored in zip(
        edges.rows().tolist(), edges.cols.tolist(), edges.weights.tolist(), strict=True
    ):
        weight = Fraction(stored) / data.unit.denominator
        if goal.limit is None or goal.sign * weight <= goal.sign * goal.limit:
            rows[row][col] = (max if goal.maximize else min)(weight, rows[row].get(col, weight))
    return rows


def _enumerate(data: GraphData, goal: Goal) -> list[tuple[tuple[tuple[int, int], ...], Fraction]]:
    found: list[tuple[tuple[tuple[int, int], ...], Fraction]] = [((), Fraction())]
    for row, weights in enumerate(exact_weights(data, goal)):
        for pairs, total in found.copy():
            taken = {col for _, col in pairs}
            if data.is_general:  # each edge counts from its first vertex
                taken = set(weights) if row in taken else taken.union(range(row))
            found += [
                ((*pairs, (row, col)), total + weight)
                for col, weight in weights.items()
                if col not in taken
            ]
            if len(found) > _MOST_MATCHINGS:
                raise ValueError(
                    f"the problem has over {_MOST_MATCHINGS:,} matchings, too many to list; "
                    "judge an answer with matchgraph.check instead"
                )
    return found


def _labelled(data: GraphData, pairs: Iterable[tuple[int, int]]) -> Pairs:
    return [(data.top[row], data.bottom[col]) for row, col in pairs]
