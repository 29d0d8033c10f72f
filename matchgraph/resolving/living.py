"""The best of the largest matchings of a changing graph, by slots and in working numbers."""

import math
from fractions import Fraction
from typing import Any

from matchgraph.engine.sizes import find_target
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.gaps import narrowest_gap
from matchgraph.kernels.survey import HAS_FRACTION
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, in_python_numbers, net_costs, prepare
from matchgraph.model.numbers import (
    LARGEST_EXACT_DOUBLE,
    Extent,
    exact_array,
    exact_number,
    measure,
)
from matchgraph.resolving.proofs import restricted
from matchgraph.resolving.resolver import COLS, ROWS, Resolver, State, state_of
from matchgraph.rounding import rule
from matchgraph.rounding.belief import fits_doubles
from matchgraph.rounding.gaps import close_gap
from matchgraph.solvers.solve import optimise

# A closed gap leaves room for its rests, or the vertices, to grow by this factor.
_HEADROOM = 2


class LivingMatching:
    """Each change takes a few searches: one for each vertex it frees, and up to three to grow."""

    def __init__(self, instance: Instance, resolver: Resolver, state: State, factor: int) -> None:
        """The resolver's costs are those of `instance`, which has been multiplied by `factor`."""
        self.resolver, self.state = resolver, state
        self.sign, self.denominator = instance.sign, instance.denominator * factor
        self.may_round = instance.may_round
        self.gap = instance.gap
        self.rest: Any = 0  # the largest there has been beside the gap
        if self.gap is not None:
            self.rest = Fraction(self.gap.narrow) / narrowest_gap(
                _HEADROOM, sum(instance.edges.shape)
            )
        self.extent = instance.extent  # of every cost there has been
        self.scale = state.solution().scale  # the largest there has been
        # Room under a ceiling lets most repairs end after one search.
        for side in (ROWS, COLS):
            if not (resolver.is_exact or len(state.free(side))):
                state.ceilings[side] += (
                    math.ceil(self.scale) if self.extent.integral else self.scale
                )

    def working_cost(self, weight: Fraction | float | None, may_round: bool) -> Any:
        """Return a weight as a cost, first changing the arithmetic if it could not hold it."""
        if weight is None:
            return math.inf
        if self.gap is not None:
            closed, rest = self.gap.closed(Fraction(weight) * self.denominator)
            weight, self.rest = closed / self.denominator, max(self.rest, rest)
        if self.resolver.is_exact:
            return exact_number(weight, self.sign * self.denominator)
        self.may_round = may_round
        cost: Any = self.sign * weight * self.denominator
        if may_round and abs(cost) > rule.LARGEST_FLOAT:
            self.scale, cost = math.inf, 0  # any cost will do, since `is_precise` will now fail
        if not may_round:
            largest = Fraction(max(self.extent.largest, self.scale, 1))
            if max(largest, abs(cost)) * cost.denominator > rule.EXACT_SCALE // 4:
                self._leave_doubles()
                return exact_number(cost, 1)
            if cost.denominator > 1:
                self._multiply(cost.denominator)
            cost = cost.numerator
        cost = float(cost)
        flags = HAS_FRACTION * (not cost.is_integer())
        self.extent = self.extent.including(Extent(abs(cost), abs(cost) or math.inf, flags))
        return cost

    def set_cost(self, row: int, col: int, cost: Any) -> None:
        rows, cols = self.state.sides
        is_new = self.resolver.edges[ROWS].get(row, col) == math.inf
        self.resolver.put(row, col, cost)
        if not (rows.in_play[row] and cols.in_play[col]):
            if rows.mate[row] == col:
                rows.cost[row] = cols.cost[col] = cost
        elif rows.mate[row] == col or cost < rows.potential[row] + cols.potential[col]:
            former_col = self.state.unmatch(ROWS, row)
            self.resolver.settle(self.state, ROWS, row)
            self.resolver.settle(self.state, COLS, former_col)
            self._regrow()
        elif is_new:
            self._regrow()

    def enter(self, side: int, vertex: int) -> None:
        """Put a free vertex into play."""
        self.state.sides[side].in_play[vertex] = True
        self.resolver.settle(self.state, side, vertex)
        self._regrow()

    def withdraw(self, side: int, vertex: int) -> None:
        """Take a vertex out of play, and find its mate another."""
        self.state.sides[side].in_play[vertex] = False
        self.resolver.settle(self.state, 1 - side, self.state.unmatch(side, vertex))
        self._regrow()

    def force(self, row: int, col: int) -> None:
        self.withdraw(ROWS, row)
        self.withdraw(COLS, col)
        rows, cols = self.state.sides
        rows.mate[row], cols.mate[col] = col, row
        rows.cost[row] = cols.cost[col] = self.resolver.edges[ROWS].get(row, col)

    def release(self, row: int) -> None:
        self.enter(COLS, self.state.unmatch(ROWS, row))
        self.enter(ROWS, row)

    def remove(self, side: int, vertex: int) -> list[int]:
        """Withdraw a vertex for good, and return the neighbours that it had."""
        if self.is_forced(side, vertex):
            self.enter(1 - side, self.state.unmatch(side, vertex))
        else:
            self.withdraw(side, vertex)
        neighbours = self.resolver.edges[side].neighbours(vertex)
        for other in neighbours:
            self.resolver.put(*((vertex, other) if side == ROWS else (other, vertex)), math.inf)
        return neighbours

    def more_slots(self, side: int) -> list[int]:
        """Make room for more vertices on a side, and return their slots, the lowest last."""
        shape = [len(each.mate) for each in self.state.sides]
        count = shape[side]
        shape[side] += count // 8 + 4
        self.state = self.resolver.enlarge(self.state, (shape[ROWS], shape[COLS]))
        return list(range(count, shape[side]))[::-1]

    def holds_plain_doubles(self) -> bool:
        is_held = self.gap is None or self.gap.wide <= LARGEST_EXACT_DOUBLE
        return not self.resolver.is_exact and self.denominator == 1 and is_held

    def is_forced(self, side: int, vertex: int) -> bool:
        mates, _, _, in_play = self.state.sides[side]
        return bool(mates[vertex] != NONE and not in_play[vertex])

    def is_precise(self, vertex_count: int) -> bool:
        """Return whether the rule for rounding believes the state, after all that it has met."""
        if self.gap is not None and narrowest_gap(self.rest, vertex_count) > self.gap.narrow:
            return False
        if self.resolver.is_exact:
            return True
        self.scale = max(self.scale, self.state.solution().scale)
        rows = self.state.sides[ROWS]
        matched = (rows.mate != NONE).nonzero()[0]
        own = rows.cost[matched]
        if self.scale == math.inf or rule.is_believed(self, self.scale, own):
            return self.scale < math.inf
        tiny = rule.tiny_pairs(self, self.scale, own, len(own))
        return tiny is not None and self.resolver.has_no_near_rival(
            self.state, matched[tiny], self.scale
        )

    def true_weights(self, costs: Array) -> Array:
        """Return the weights that these working costs stand for."""
        return self.sign * (costs if self.gap is None else self.gap.reopened(costs)) + 0  # no -0.0

    def _regrow(self) -> None:
        state = self.state
        while self.resolver.grow(state):
            pass
        if not (self.resolver.is_exact or len(state.free(ROWS)) or len(state.free(COLS))):
            self._make_room()

    def _make_room(self) -> None:
        """Undo the way that repairs of a perfect matching push rows up and columns down."""
        rows, cols = self.state.sides
        row_room, col_room = (
            ceiling - side.potential.max(where=side.in_play, initial=-math.inf)
            for ceiling, side in zip(self.state.ceilings, self.state.sides, strict=True)
        )
        if 4 * row_room < col_room:
            shift = (col_room - row_room) / 2
            shift = math.floor(shift) if self.extent.integral else shift
            rows.potential[rows.in_play] -= shift
            cols.potential[cols.in_play] += shift

    def _multiply(self, factor: int) -> None:
        for edges, side in zip(self.resolver.edges, self.state.sides, strict=True):
            for values in (edges.slices.costs, side.cost, side.potential):
                values *= factor
        self.state.ceilings[:] = [ceiling * factor for ceiling in self.state.ceilings]
        self.extent = self.extent._replace(largest=self.extent.largest * factor)
        self.gap, self.rest = self.gap and self.gap.times(factor), self.rest * factor
        self.scale *= factor
        self.denominator *= factor

    def _leave_doubles(self) -> None:
        """Go on in Python numbers. Only a state that has never been rounded may do so."""
        self.resolver.make_exact()
        rows, cols = (
            side._replace(cost=exact_array(side.cost, 1), potential=exact_array(side.potential, 1))
            for side in self.state.sides
        )
        self.state = State((rows, cols), [exact_number(level, 1) for level in self.state.ceilings])
        self.may_round, self.scale = False, 0.0


def start_living(data: GraphData, goal: Goal, forced_cols: Array) -> LivingMatching:
    """Solve from nothing: in doubles, unless the numbers are exact and outgrow those."""
    instance = prepare(data, goal)
    if fits_doubles(closed := close_gap(instance, _HEADROOM)):
        living = _start_in(closed, 1, forced_cols)
        if instance.may_round or (
            closed.extent.largest <= rule.EXACT_SCALE and living.is_precise(sum(data.edges.shape))
        ):
            return living
    return _start_in(*in_python_numbers(instance), forced_cols)


def _start_in(instance: Instance, factor: int, forced_cols: Array) -> LivingMatching:
    costs = net_costs(instance, None)
    allowed = restricted(costs, forced_cols)
    problem = instance._replace(edges=allowed, sign=1, extent=measure(allowed.weights))
    solution = optimise(problem, find_target(problem, "maximum", recurrent=False))
    state = state_of(costs, solution)
    rows, cols = state.sides
    rows.in_play[forced_cols != NONE] = cols.in_play[forced_cols[forced_cols != NONE]] = False
    living = LivingMatching(instance, Resolver(costs), state, factor)
    living.scale = max(living.scale, solution.scale)
    return living
