"""`what_if`: why a pair was not chosen."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from matchgraph.capacities.allocating import allocate
from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.capacities.layout import Demands, Layout
from matchgraph.capacities.problem import Allocation
from matchgraph.capacities.result import BMatching
from matchgraph.flows.forcing import Forced, force
from matchgraph.flows.network import Flow
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model import errors
from matchgraph.model.certificate import Answer, Proof
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.errors import listing, written
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, prepare
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import Unit, as_kind, exact_array, is_finite
from matchgraph.model.pairs import objective_kind
from matchgraph.points.storage import with_matrix
from matchgraph.reoptimisation.proofs import (
    DeferredMatching,
    restricted,
    with_edges,
    with_raised_prices,
)
from matchgraph.rules.reading import SIDES, Places

Pair = tuple[Any, Any]


@dataclass(frozen=True, repr=False)
class Change:
    """What it takes to make one pair. Printed, it tells who would move.

    Attributes
    ----------
    extra_cost : number
        How much worse the objective gets. Under a `criterion` other than the sum, or with
        ``balance="first"``, something else gets worse first, and this may be negative.
    removed, added : list of pairs
        The pairs that go and that come, in the order in which each move leads to the next.
    matching : Matching or BMatching
        The best that holds the pair.
    """

    extra_cost: Any
    removed: list[Pair]
    added: list[Pair]
    matching: Any

    def __str__(self) -> str:
        if not self.added:
            return "nothing changes, since the pair is chosen already"
        more = f"{written(abs(self.extra_cost))} {'worse' if self.extra_cost > 0 else 'better'}"
        return f"{self.moves()}; the total is {more if self.extra_cost else 'the same'}"

    def __repr__(self) -> str:
        return f"<Change: {self}>"

    def moves(self) -> str:
        """Return the chain of moves, in words."""
        lost: dict[Any, list[Any]] = {}
        for top, bottom in self.removed:
            lost.setdefault(top, []).append(bottom)
        moves = [
            f"{top} moves from {lost[top].pop(0)} to {bottom}"
            if lost.get(top)
            else f"{top} gets {bottom}"
            for top, bottom in self.added
        ]
        moves += [f"{top} loses {bottom}" for top, bottoms in lost.items() for bottom in bottoms]
        return ", ".join(moves)


def what_if(matching: Matching | BMatching, top: Hashable, bottom: Hashable) -> Change:
    """Return the least that must change for an optimum to hold one more given pair.

    The new matching keeps the size, the limits and the rules of the old. It takes one search for a
    path. Under a `criterion`, ``balance="first"`` or a rule that the path breaks, the problem is
    solved again, and keeps as many of the old pairs as it can.

    Raises
    ------
    InfeasibleError
        If no such matching holds the pair, with the reason.

    Examples
    --------
    >>> costs = {"Ann": {"art": 1, "law": 2}, "Bo": {"art": 1, "law": 5}}
    >>> print(mg.what_if(mg.solve(costs), "Bo", "law"))
    Bo moves from art to law, Ann moves from law to art; the total is 3 worse
    """
    if not isinstance(matching, Matching | BMatching):
        kind = type(matching).__name__
        raise TypeError(f"what_if takes the result of solve or b_matching, not a {kind}")
    places = Places(matching._data)
    row, col = (
        int(places.of([label], side, "what_if")[0]) for side, label in enumerate((top, bottom))
    )
    if ((matching.rows == row) & (matching.cols == col)).any():
        changed: Any = matching
    elif isinstance(matching, Matching):
        changed = _changed_matching(matching, row, col)
    else:
        changed = _changed_allocation(matching, row, col)
    extra = matching._goal.sign * (changed._exact_objective() - matching._exact_objective())
    before, after = matching.pairs, changed.pairs
    removed, added = _chained(_without(before, after), _without(after, before), (top, bottom))
    return Change(
        as_kind(extra, objective_kind(matching._goal, changed._answer.unit)),
        removed,
        added,
        changed,
    )


def _changed_allocation(matching: BMatching, row: int, col: int) -> BMatching:
    problem, proof = matching._problem, matching._answer.completed(len(matching._data.top))
    costs = _costs_with(problem.data, problem.goal, row, col)
    if proof.multipliers is not None and problem.balance != "first":
        size = len(matching) if problem.goal.size == "maximum" else problem.goal.size
        layout = Layout(costs, Demands(proof.bounds, size, problem.rules.quotas))
        best = _as_flow(
            layout, matching, proof.nodes, proof.scale, proof.denominator // costs.denominator
        )
        if (forced := _force(layout, best, row, col, problem.held)) is not None:
            positions = layout.positions(forced.positions)
            rows, cols = layout.edges.ends_of(positions)
            if not any(problem.rules.broken(rows, cols)):
                answer = proof._replace(
                    rows=rows,
                    cols=cols,
                    weights=layout.edges.weights.take(positions),
                    amounts=np.ones_like(positions),
                    multipliers=layout.multipliers(forced.potentials),
                    denominator=costs.denominator * forced.factor,
                    scale=forced.scale,
                    nodes=forced.potentials,
                )
                return BMatching(problem._replace(held=(*problem.held, (row, col))), answer)
    return _solved_again(problem, matching, row, col)


def _solved_again(
    problem: Allocation, matching: Matching | BMatching, row: int, col: int
) -> BMatching:
    goal, pair = problem.goal, edge_name(problem.data.top, problem.data.bottom, row, col)
    is_free = goal.size == "any" and problem.criterion == "sum" and problem.balance != "first"
    if not is_free and goal.size != "full":
        problem = problem._replace(goal=goal._replace(size=len(matching)))
    try:
        return allocate(problem.holding(row, col), familiar=(matching.rows, matching.cols))
    except errors.InfeasibleError as error:
        rules = [
            each for each in error.rules if any(each is own.rule for own in problem.rules.each())
        ]
        reasons = [f"the rule {each}" for each in rules]
        needs = error.vertices, error.neighbors
        sides = zip(SIDES, needs if error.side == "top" else needs[::-1], strict=True)
        reasons += [f"the needs of {side} vertices {listing(each)}" for side, each in sides if each]
        reasons += [f"a size of {len(matching)}"] * isinstance(problem.goal.size, int)
        reason = " and ".join(reasons) or "the capacities"
        message = f"no matching holds {pair}: it conflicts with {reason}"
        error.args, error.rules = (message,), rules
        raise error from None


def _changed_matching(matching: Matching, row: int, col: int) -> Matching:
    data, goal, answer = matching._proof()
    costs, answer = _costs_with(data, goal, row, col), answer.completed()
    shape, size = costs.edges.shape, "any" if goal.size == "any" else len(matching)
    most = np.ones(sum(shape), np.int64)
    layout = Layout(costs, Demands(DegreeBounds(0 * most, most), size))
    factor = answer.denominator // costs.denominator
    best = _as_flow(
        layout, matching, _node_potentials(costs, answer, size, factor), answer.scale, factor
    )
    if (forced := _force(layout, best, row, col, ())) is None:
        asked = goal._replace(size="full" if size == min(shape) else size)
        _solved_again(Allocation(data, asked, DegreeBounds(0 * most, most)), matching, row, col)
        raise AssertionError("a search and a solve disagree")
    rows, cols = layout.edges.ends_of(forced.positions)
    col_of_row = np.full(shape[0], NONE, np.int32)
    col_of_row[rows] = cols
    potentials = forced.potentials[: sum(shape)]
    changed = Answer(
        col_of_row,
        layout.edges.weights.take(forced.positions),
        Unit(answer.unit.kind, costs.denominator),
        -potentials[: shape[0]],
        potentials[shape[0] :],
        costs.denominator * forced.factor,
        forced.scale,
    )
    prove = partial(_proof_with, data, goal._replace(size=size), changed, row)
    return DeferredMatching(matching._data, matching._goal, changed, prove)


def _node_potentials(costs: Instance, answer: Answer, size: str | int, factor: int) -> Array:
    """A hub is at the level of its side's highest vertex, where the free ones are."""
    rows, cols = answer.top_potentials, answer.bottom_potentials
    levels: list[Any] = [0]
    if size != "any":
        prices = np.zeros(len(rows) + len(cols), np.int64) if costs.prices is None else costs.prices
        heights = np.append(rows, cols) - (
            exact_array(prices, factor) if rows.dtype == object else prices
        )
        levels = [-heights[: len(rows)].max(), heights[len(rows) :].max()]
    return np.concatenate([-rows, cols, np.array(levels, rows.dtype)])


def _proof_with(data: GraphData, goal: Goal, answer: Answer, row: int) -> Proof:
    """Return the problem in which a row has only its pair, and is priced so as to want it."""
    col, (row_count, _) = answer.col_of_row[row], data.edges.shape
    forced_col = np.where(np.arange(row_count) == row, col, NONE)
    weight = answer.weights[np.count_nonzero(answer.col_of_row[:row] != NONE) :][:1]
    rows, cols = (
        exact_array(each, 1) for each in (answer.top_potentials, answer.bottom_potentials)
    )
    rows[row] = (
        goal.sign * exact_array(weight, answer.denominator // answer.unit.denominator)[0]
        - cols[col]
    )
    answer = answer._replace(top_potentials=rows, bottom_potentials=cols)
    data = with_edges(with_matrix(data), restricted(with_matrix(data).edges, forced_col))
    return data, with_raised_prices(data, goal, answer, np.array([row, row_count + col])), answer


def _costs_with(data: GraphData, goal: Goal, row: int, col: int) -> Instance:
    """Return the problem on stored edges, or raise unless the pair is among them."""
    costs = prepare(data, goal)
    position = costs.edges.positions_between(np.array([row]), np.array([col]))
    if not is_finite(costs.edges.weights.take(position)).any():
        within = "" if goal.limit is None else " within the limit"
        message = (
            f"no matching holds {edge_name(data.top, data.bottom, row, col)}: it is no edge{within}"
        )
        raise errors.InfeasibleError(message, 0, [data.top[row]], [], "top")
    return costs._replace(edges=costs.edges.stored())


def _as_flow(
    layout: Layout, matching: Matching | BMatching, nodes: Array, scale: float, factor: int
) -> Flow:
    positions = layout.located(matching.rows, matching.cols)
    return Flow(positions, np.ones_like(positions), positions[:0], nodes, scale, factor=factor)


def _force(layout: Layout, best: Flow, row: int, col: int, held: Any) -> Forced | None:
    edge, kept = (
        layout.located(*np.array(pairs, np.int64).reshape(-1, 2).T)
        for pairs in ([(row, col)], held)
    )
    return force(layout.network, best, int(edge[0]), kept)


def _without(pairs: list[Pair], others: list[Pair]) -> list[Pair]:
    unwanted = set(others)
    return [pair for pair in pairs if pair not in unwanted]


def _chained(removed: list[Pair], added: list[Pair], first: Pair) -> tuple[list[Pair], list[Pair]]:
    """Order the moves so that each top vertex comes after the one that takes its place."""
    losers: dict[Any, list[Any]] = {}
    for top, bottom in removed:
        losers.setdefault(bottom, []).append(top)
    gains: dict[Any, list[Any]] = {}
    for top, bottom in sorted(added, key=lambda pair: pair != first):
        gains.setdefault(top, []).append(bottom)
    # A chain that ends at an empty place goes on with one who leaves a place that nobody takes.
    taken = {bottom for _, bottom in added}
    heads = [top for top, bottom in removed if bottom not in taken]
    waiting = [*list(gains)[:1], *heads, *gains, *(top for top, _ in removed)][::-1]
    turns: dict[Any, int] = {}
    while waiting:
        if (top := waiting.pop()) not in turns:
            turns[top] = len(turns)
            pushed_out = [each for bottom in gains.get(top, []) for each in losers.get(bottom, [])]
            waiting += pushed_out[::-1]
    in_turn = [(top, bottom) for top in turns for bottom in gains.get(top, [])]
    return sorted(removed, key=lambda pair: turns[pair[0]]), in_turn
