"""`DynamicMatching`: labels, checks and snapshots around an `IncrementalSolver`."""

import math
from collections.abc import Hashable, Iterable, Mapping
from copy import deepcopy
from fractions import Fraction
from functools import partial
from typing import Any, Self

import numpy as np

from matchgraph.dispatch import solve_goal
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.labels import compact
from matchgraph.inputs.networks import DEFAULT_WEIGHT, Weight
from matchgraph.inputs.per_vertex import single_values
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.weights import exact_value
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.accuracy import may_have_rounded
from matchgraph.model.certificate import Answer
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import InvalidWeightError, brief
from matchgraph.model.goal import Goal, refuse_ambiguity
from matchgraph.model.instance import limit_of, prepare
from matchgraph.model.matching import Matching
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import LARGEST_EXACT_DOUBLE, Unit, as_kind, common_kind
from matchgraph.reoptimisation.doubling import Twin, doubled, halved
from matchgraph.reoptimisation.incremental import start_solver
from matchgraph.reoptimisation.ledger import Ledger, positions_of
from matchgraph.reoptimisation.proofs import DeferredMatching, prove_largest, restricted, with_edges
from matchgraph.reoptimisation.repair import COLS, ROWS

_SIDE_NAMES = ("top", "bottom")


class DynamicMatching:
    """The best of the largest matchings of a graph, kept up to date as the graph changes.

    A change costs a few shortest-path searches rather than a solve. Any state is allowed: the
    sides may differ in size, and a full matching need not exist. A change that raises has no
    effect. Methods that take an edge ``(u, v)`` accept it in either order where that is clear.

    Parameters
    ----------
    problem, top_nodes, weight, maximize
        As in `solve`. The problem is copied.
    unmatched_cost : number or pair, optional
        As in `solve`. The matching is then the best of any size, and a change takes about twice
        the time.
    limit : number, optional
        As in `solve`. Giving an edge a worse weight removes it.

    Examples
    --------
    >>> dynamic = mg.DynamicMatching([[1, 2], [2, 9]])
    >>> dynamic.set_weight(1, 1, 0)
    >>> dynamic.matching
    <Matching: 2 pairs, cost 1, [(0, 0), (1, 1)]>
    """

    def __init__(
        self,
        problem: Any,
        top_nodes: Iterable[Hashable] | None = None,
        *,
        weight: Weight = "weight",
        maximize: bool = False,
        unmatched_cost: Any = None,
        limit: Any = None,
    ) -> None:
        data = read_problem(problem, top_nodes, weight)
        goal = read_goal(data, maximize, None, unmatched_cost, limit)
        instance = prepare(data, goal)
        require_room(*data.edges.shape, 4 * 8 * data.edges.weights.size)
        self._goal, self._limit = Goal(goal.maximize, "maximum"), limit
        self._weight_kind = data.unit.kind
        self._prices: list[dict[Hashable, Any]] = []  # by side and label, if there are twins
        self._usual_prices: list[Any] = []  # by side: the price of all its vertices, or None
        if goal.prices is None:
            edges = instance.edges.with_weights(instance.edges.weights.copy())
            data = with_edges(data._replace(has_parallel_edges=False), edges)
        else:
            refuse_ambiguity(data, goal)
            values = iter(goal.prices.unit.numbers(goal.prices.stored))
            self._prices = [dict(zip(side, values, strict=False)) for side in data[:2]]
            self._usual_prices = single_values(unmatched_cost)
            data = doubled(data, instance)
        self._kind, self._rounds = data.unit.kind, instance.may_round
        self._afresh: Matching | None = None  # the answer, while the state is not accurate
        self._inaccurate_changes = 0  # in a row, after which the state was not accurate
        self._start(data, np.full(len(data.top), NONE))

    @property
    def matching(self) -> Matching:
        """The present optimum. It stays valid, and can be verified, after further changes.

        With forced pairs it is the best of the matchings that contain them.
        """
        found = self._largest()
        if not self._prices:
            return found
        return halved(found, self._prices, self._weight_kind, self._forced_cols())

    def set_weight(self, u: Hashable, v: Hashable, weight: Any) -> None:
        """Change an edge's weight, or add the edge. A weight that means missing removes it."""
        edges = self._edge(u, v)
        (value,), numbers = self._read_weights({(u, v): weight})
        if value is None and self._is_forced_pair(*edges[0]):
            raise ValueError(f"the pair {brief((u, v))} is forced; release it before removing it")
        self._weight_kind, self._kind, self._rounds = numbers
        for row, col in edges:
            self._ledger.record(row, {col: value})
            self._solver.set_cost(row, col, self._solver.working_cost(value, self._rounds))
        self._keep_precise()

    def remove_edge(self, u: Hashable, v: Hashable) -> None:
        """Remove an edge that is there, or that may be beyond the limit."""
        if self._limit is None:
            self._existing_edge(u, v)
        self.set_weight(u, v, None)

    def add_top(
        self,
        vertex: Hashable,
        edges: Mapping[Any, Any] | None = None,
        *,
        unmatched_cost: Any = None,
    ) -> None:
        """Add a top vertex, with `edges` mapping bottom vertices to weights.

        If there are prices, `unmatched_cost` is its own. The default is its side's single price.
        """
        self._add(ROWS, vertex, edges, unmatched_cost)

    def add_bottom(
        self,
        vertex: Hashable,
        edges: Mapping[Any, Any] | None = None,
        *,
        unmatched_cost: Any = None,
    ) -> None:
        """Add a bottom vertex, with `edges` mapping top vertices to weights, and with its price."""
        self._add(COLS, vertex, edges, unmatched_cost)

    def remove_top(self, vertex: Hashable) -> None:
        """Remove a top vertex and its edges. If it is in a forced pair, that is released."""
        self._remove(ROWS, vertex)

    def remove_bottom(self, vertex: Hashable) -> None:
        """Remove a bottom vertex and its edges. If it is in a forced pair, that is released."""
        self._remove(COLS, vertex)

    def force(self, u: Hashable, v: Hashable) -> None:
        """Keep an edge in the matching until it is released, even if the matching shrinks."""
        (row, col), *_ = edges = self._existing_edge(u, v)
        if self._is_forced_pair(row, col):
            return
        if self._solver.is_forced(ROWS, row) or self._solver.is_forced(COLS, col):
            raise ValueError(
                f"an end of {brief((u, v))} is in another forced pair; release that first"
            )
        for edge in edges:
            self._solver.force(*edge)
        self._keep_precise()

    def release(self, u: Hashable, v: Hashable) -> None:
        """Stop forcing a pair."""
        edges = self._edge(u, v)
        if not self._is_forced_pair(*edges[0]):
            raise ValueError(f"the pair {brief((u, v))} is not forced, so it cannot be released")
        for row, _ in edges:
            self._solver.release(row)
        self._keep_precise()

    def copy(self) -> Self:
        """Return an independent copy, without solving again."""
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        other._solver, other._ledger = deepcopy(self._solver), self._ledger.snapshot()
        other._slot_of = [slots.copy() for slots in self._slot_of]
        other._spare_slots = [slots.copy() for slots in self._spare_slots]
        other._prices = [prices.copy() for prices in self._prices]
        return other

    __copy__ = copy

    def __repr__(self) -> str:
        tops, bottoms = map(len, self._prices or self._slot_of)
        return f"<DynamicMatching: {tops} top and {bottoms} bottom vertices, {self.matching!r}>"

    def _repr_html_(self) -> str:
        return self.matching._repr_html_()

    def _largest(self) -> Matching:
        if not self._is_precise:
            if self._afresh is None:
                self._afresh = self._solve_afresh()
            return self._afresh
        labels, slots = self._vertices()
        solver, (rows, cols) = self._solver, self._solver.state.sides
        col_of_row = positions_of(slots[COLS])[rows.mate[slots[ROWS]]]
        answer = Answer(
            col_of_row,
            solver.true_weights(rows.cost[slots[ROWS]][col_of_row != NONE]),
            Unit(self._kind, solver.denominator),
            rows.potential[slots[ROWS]],
            cols.potential[slots[COLS]],
            solver.denominator,
            solver.scale if may_have_rounded(solver, solver.scale) else 0.0,
            big_m=solver.big_m,
        )
        graph = partial(self._ledger.snapshot().graph, labels, slots, self._kind, self._rounds)
        prove = partial(prove_largest, graph, self._goal, answer, self._forced_cols())
        return DeferredMatching(
            self._data._replace(top=labels[0], bottom=labels[1]), self._goal, answer, prove
        )

    def _start(self, data: GraphData, forced_cols: Array) -> None:
        self._solver = start_solver(data, self._goal, forced_cols)
        self._data, self._ledger = (
            data,
            Ledger(data.edges, data.unit, (frozenset(), frozenset()), {}),
        )
        labels = data.top, data.bottom
        self._slot_of = [{label: slot for slot, label in enumerate(side)} for side in labels]
        self._spare_slots: list[list[int]] = [[], []]
        self._listed: tuple[tuple[Labels, Labels], tuple[Array, Array]] | None
        self._listed = labels, (np.arange(len(data.top)), np.arange(len(data.bottom)))
        self._judge()

    def _judge(self) -> None:
        self._is_precise = self._solver.is_precise(sum(map(len, self._slot_of)))
        self._afresh = None
        self._inaccurate_changes *= not self._is_precise

    def _keep_precise(self) -> None:
        """Start again if doubles have lost digits, which no search could bring back.

        Floats that a new start does not help either are solved when `matching` is read, and get
        another start ever more rarely.
        """
        self._judge()
        if not self._is_precise:
            self._inaccurate_changes += 1
            if self._inaccurate_changes.bit_count() == 1:
                self._start(self._graph(), self._forced_cols())

    def _solve_afresh(self) -> Matching:
        data = self._graph()
        return solve_goal(with_edges(data, restricted(data.edges, self._forced_cols())), self._goal)

    def _graph(self) -> GraphData:
        graph = self._ledger.graph(*self._vertices(), self._kind, self._rounds)
        return graph._replace(headings=self._data.headings)

    def _vertices(self) -> tuple[tuple[Labels, Labels], tuple[Array, Array]]:
        if self._listed is None:
            top, bottom = (compact(tuple(slots)) for slots in self._slot_of)
            rows, cols = (np.fromiter(slots.values(), np.int64) for slots in self._slot_of)
            self._listed = (top, bottom), (rows, cols)
        return self._listed

    def _forced_cols(self) -> Array:
        _, (row_slots, col_slots) = self._vertices()
        rows = self._solver.state.sides[ROWS]
        return positions_of(col_slots)[np.where(rows.in_play, NONE, rows.mate)[row_slots]]

    def _add(
        self, side: int, vertex: Hashable, edges: Mapping[Any, Any] | None, price: Any
    ) -> None:
        if vertex in self._slot_of[side]:
            raise ValueError(f"there is a {_SIDE_NAMES[side]} vertex {brief(vertex)} already")
        if edges is not None and not hasattr(edges, "items"):
            raise TypeError(f"edges is {brief(edges)}; pass a dict from neighbours to weights")
        given = {} if edges is None else dict(edges.items())
        others = [self._slot(1 - side, other) for other in given]
        values, numbers = self._read_weights({(vertex, other): w for other, w in given.items()})
        price, with_twin = self._read_price(side, vertex, price, rounds=numbers[-1])
        self._weight_kind, self._kind, self._rounds = numbers
        slot = self._enter(side, vertex, others, values)
        if self._prices:
            self._prices[side][vertex] = price
            if not self._rounds and with_twin.denominator > 1:
                self._kind = common_kind([self._kind, Fraction])
            twins = [self._slot_of[side][Twin(other)] for other in given]
            self._enter(1 - side, Twin(vertex), [*twins, slot], [*values, with_twin])
        self._keep_precise()

    def _enter(self, side: int, vertex: Hashable, others: list[int], values: list[Any]) -> int:
        """Add a vertex with edges to these slots of the other side, and return its own slot."""
        if not self._spare_slots[side]:
            self._spare_slots[side] = self._solver.more_slots(side)
        slot = self._slot_of[side][vertex] = self._spare_slots[side].pop()
        self._listed = None
        if side == ROWS:
            self._ledger.record(slot, dict(zip(others, values, strict=True)))
        for other, value in zip(others, values, strict=True):
            row, col = (slot, other) if side == ROWS else (other, slot)
            if side == COLS:
                self._ledger.record(row, {col: value})
            cost = self._solver.working_cost(value, self._rounds)
            self._solver.repairer.put(row, col, cost)
        self._solver.enter(side, slot)
        return slot

    def _remove(self, side: int, vertex: Hashable) -> None:
        self._leave(side, vertex)
        if self._prices:
            self._leave(1 - side, Twin(vertex))
            del self._prices[side][vertex]
        self._keep_precise()

    def _leave(self, side: int, vertex: Hashable) -> None:
        slot = self._slot(side, vertex)
        self._ledger = self._ledger.without_vertex(side, slot, self._solver.remove(side, slot))
        del self._slot_of[side][vertex]
        self._spare_slots[side].append(slot)
        self._listed = None

    def _slot(self, side: int, vertex: Hashable) -> int:
        if vertex not in self._slot_of[side]:
            name = _SIDE_NAMES[side]
            raise ValueError(f"there is no {name} vertex {brief(vertex)}; add it with add_{name}")
        return self._slot_of[side][vertex]

    def _edge(self, u: Hashable, v: Hashable) -> list[tuple[int, int]]:
        """Return the slots of an edge's ends, and then those of its twin if it has one."""
        top, bottom = self._slot_of
        if u not in top and v not in bottom and v in top and u in bottom:
            u, v = v, u
        edge = self._slot(ROWS, u), self._slot(COLS, v)
        return [edge, (top[Twin(v)], bottom[Twin(u)])] if self._prices else [edge]

    def _existing_edge(self, u: Hashable, v: Hashable) -> list[tuple[int, int]]:
        edges = self._edge(u, v)
        if self._solver.repairer.edges[ROWS].get(*edges[0]) == math.inf:
            within = "" if self._limit is None else " within the limit"
            raise ValueError(f"there is no edge {brief((u, v))}{within}; add it with set_weight")
        return edges

    def _is_forced_pair(self, row: int, col: int) -> bool:
        return self._solver.is_forced(ROWS, row) and self._solver.state.sides[ROWS].mate[row] == col

    def _read_weights(self, given: dict[Any, Any]) -> tuple[list[Any], tuple[type, type, bool]]:
        """Check new weights. Return their values, and the two new kinds and `_rounds`."""
        read: list[tuple[Any, type]] = [
            _read_weight(edge, weight, self._goal.sign) for edge, weight in given.items()
        ]
        kind = common_kind([self._kind, *(kind for _, kind in read)])
        weight_kind = common_kind([self._weight_kind, *(kind for _, kind in read)])
        values = [
            value if value is not None and self._is_within_limit(weight) else None
            for (value, _), weight in zip(read, given.values(), strict=True)
        ]
        # Integers that doubles hold turn into floats beside one. Other exact numbers stay exact.
        rounds = self._rounds or (
            (self._kind, kind) == (int, float)
            and self._solver.holds_plain_doubles()
            and all(
                kind is float or abs(value or 0) <= LARGEST_EXACT_DOUBLE for value, kind in read
            )
        )
        if rounds:
            values = [None if value is None else as_kind(value, float) for value in values]
            if math.inf in values or -math.inf in values:
                raise ValueError("a weight is too large to stand beside floats; rescale it")
        return values, (weight_kind, kind, rounds)

    def _is_within_limit(self, weight: Any) -> bool:
        if self._limit is None:
            return True
        cell = read_problem([[weight]], None, DEFAULT_WEIGHT)
        goal = read_goal(cell, self._goal.maximize, limit=self._limit)
        return bool(limit_of(cell, goal).admits(cell.edges.weights).all())

    def _read_price(self, side: int, vertex: Hashable, given: Any, rounds: bool) -> tuple[Any, Any]:
        """Return a new vertex's price, and the weight of the edge to its twin."""
        if not self._prices:
            if given is not None:
                raise ValueError("there are no prices; pass unmatched_cost to DynamicMatching too")
            return None, None
        given = self._usual_prices[side] if given is None else given
        name = f"the unmatched_cost of {_SIDE_NAMES[side]} vertex {brief(vertex)}"
        if given is None:
            raise ValueError(f"{name} is not known; pass it to add_{_SIDE_NAMES[side]}")
        value, kind = exact_value(given, lambda: name)
        if not isinstance(value, Fraction):
            raise ValueError(f"{name} is not finite; give a finite price")
        weight = 2 * self._goal.sign * value
        return as_kind(value, kind), as_kind(weight, float) if rounds else weight


def _read_weight(edge: Any, weight: Any, sign: int) -> tuple[Fraction | None, type]:
    if weight is None:
        return None, int
    value, kind = exact_value(weight, lambda: f"the weight of {brief(edge)}")
    if isinstance(value, Fraction):
        return value, kind
    if value != sign * math.inf:
        raise InvalidWeightError(
            f"the weight of {brief(edge)} is {value}; give a number, or None to remove the edge"
        )
    return None, int
