"""The best of the largest matchings of a changing graph, by slots and in working numbers."""

import math
from fractions import Fraction
from functools import partial
from typing import Any

from matchgraph.dispatch import optimise
from matchgraph.engine.sizes import find_target
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.big_m import least_big_m
from matchgraph.kernels.survey import HAS_FRACTION
from matchgraph.model import accuracy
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
from matchgraph.reoptimisation.proofs import restricted
from matchgraph.reoptimisation.repair import COLS, ROWS, Repairer, State, state_of
from matchgraph.rounding.working import WorkingProblem, fits_doubles

# The smaller big M leaves room for its rests, or the vertices, to grow by this factor.
_HEADROOM = 2


class IncrementalSolver:
    """Each change takes a few searches: one for each vertex it frees, and up to three to grow."""

    def __init__(self, instance: Instance, repairer: Repairer, state: State) -> None:
        """The repairer's costs are those of `instance`."""
        self.repairer, self.state = repairer, state
        self.sign, self.denominator = instance.sign, instance.denominator
        self.may_round = instance.may_round
        self.big_m = instance.big_m
        self.rest: Any = 0  # the largest there has been beside the big M
        if self.big_m is not None:
            self.rest = Fraction(self.big_m.narrow) / least_big_m(
                _HEADROOM, sum(instance.edges.shape)
            )
        self.extent = instance.extent  # of every cost there has been
        self.scale = state.solution().scale  # the largest there has been
        # Room under a ceiling lets most repairs end after one search.
        for side in (ROWS, COLS):
            if not (repairer.is_exact or len(state.free(side))):
                state.ceilings[side] += (
                    math.ceil(self.scale) if self.extent.integral else self.scale
                )

    def working_cost(self, weight: Fraction | float | None, may_round: bool) -> Any:
        """Return a weight as a cost, first changing the arithmetic if it could not hold it."""
        if weight is None:
            return math.inf
        if self.big_m is not None:
            closed, rest = self.big_m.closed(Fraction(weight) * self.denominator)
            weight, self.rest = closed / self.denominator, max(self.rest, rest)
        if self.repairer.is_exact:
            return exact_number(weight, self.sign * self.denominator)
        self.may_round = may_round
        cost: Any = self.sign * weight * self.denominator
        if may_round and abs(cost) > accuracy.LARGEST_FLOAT:
            self.scale, cost = math.inf, 0  # any cost will do, since `is_precise` will now fail
        if not may_round:
            largest = Fraction(max(self.extent.largest, self.scale, 1))
            if max(largest, abs(cost)) * cost.denominator > accuracy.EXACT_SCALE // 4:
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
        is_new = self.repairer.edges[ROWS].get(row, col) == math.inf
        self.repairer.put(row, col, cost)
        if not (rows.in_play[row] and cols.in_play[col]):
            if rows.mate[row] == col:
                rows.cost[row] = cols.cost[col] = cost
        elif rows.mate[row] == col or cost < rows.potential[row] + cols.potential[col]:
            former_col = self.state.unmatch(ROWS, row)
            self.repairer.settle(self.state, ROWS, row)
            self.repairer.settle(self.state, COLS, former_col)
            self._regrow()
        elif is_new:
            self._regrow()

    def enter(self, side: int, vertex: int) -> None:
        """Put a free vertex into play."""
        self.state.sides[side].in_play[vertex] = True
        self.repairer.settle(self.state, side, vertex)
        self._regrow()

    def withdraw(self, side: int, vertex: int) -> None:
        """Take a vertex out of play, and find its mate another."""
        self.state.sides[side].in_play[vertex] = False
        self.repairer.settle(self.state, 1 - side, self.state.unmatch(side, vertex))
        self._regrow()

    def force(self, row: int, col: int) -> None:
        self.withdraw(ROWS, row)
        self.withdraw(COLS, col)
        rows, cols = self.state.sides
        rows.mate[row], cols.mate[col] = col, row
        rows.cost[row] = cols.cost[col] = self.repairer.edges[ROWS].get(row, col)

    def release(self, row: int) -> None:
        self.enter(COLS, self.state.unmatch(ROWS, row))
        self.enter(ROWS, row)

    def remove(self, side: int, vertex: int) -> list[int]:
        """Withdraw a vertex for good, and return the neighbours that it had."""
        if self.is_forced(side, vertex):
            self.enter(1 - side, self.state.unmatch(side, vertex))
        else:
            self.withdraw(side, vertex)
        neighbours = self.repairer.edges[side].neighbours(vertex)
        for other in neighbours:
            self.repairer.put(*((vertex, other) if side == ROWS else (other, vertex)), math.inf)
        return neighbours

    def more_slots(self, side: int) -> list[int]:
        """Make room for more vertices on a side, and return their slots, the lowest last."""
        shape = [len(each.mate) for each in self.state.sides]
        count = shape[side]
        shape[side] += count // 8 + 4
        self.state = self.repairer.enlarge(self.state, (shape[ROWS], shape[COLS]))
        return list(range(count, shape[side]))[::-1]

    def holds_plain_doubles(self) -> bool:
        is_held = self.big_m is None or self.big_m.wide <= LARGEST_EXACT_DOUBLE
        return not self.repairer.is_exact and self.denominator == 1 and is_held

    def is_forced(self, side: int, vertex: int) -> bool:
        mates, _, _, in_play = self.state.sides[side]
        return bool(mates[vertex] != NONE and not in_play[vertex])

    def is_precise(self, vertex_count: int) -> bool:
        """Return whether the state is accurate, after all that it has met."""
        if self.big_m is not None and least_big_m(self.rest, vertex_count) > self.big_m.narrow:
            return False
        if self.repairer.is_exact:
            return True
        self.scale = max(self.scale, self.state.solution().scale)
        rows = self.state.sides[ROWS]
        matched = (rows.mate != NONE).nonzero()[0]
        search = partial(self.repairer.has_no_near_rival, self.state, scale=self.scale)
        own = rows.cost[matched]
        return self.scale < math.inf and accuracy.may_stand(self, self.scale, own, matched, search)

    def true_weights(self, costs: Array) -> Array:
        """Return the weights that these working costs stand for."""
        return (
            self.sign * (costs if self.big_m is None else self.big_m.reopened(costs)) + 0
        )  # no -0.0

    def _regrow(self) -> None:
        state = self.state
        while self.repairer.grow(state):
            pass
        if not (self.repairer.is_exact or len(state.free(ROWS)) or len(state.free(COLS))):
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
        for edges, side in zip(self.repairer.edges, self.state.sides, strict=True):
            for values in (edges.slices.costs, side.cost, side.potential):
                values *= factor
        self.state.ceilings[:] = [ceiling * factor for ceiling in self.state.ceilings]
        self.extent = self.extent._replace(largest=self.extent.largest * factor)
        self.big_m, self.rest = self.big_m and self.big_m.times(factor), self.rest * factor
        self.scale *= factor
        self.denominator *= factor

    def _leave_doubles(self) -> None:
        """Go on in Python numbers. Only a state that has never been rounded may do so."""
        self.repairer.make_exact()
        rows, cols = (
            side._replace(cost=exact_array(side.cost, 1), potential=exact_array(side.potential, 1))
            for side in self.state.sides
        )
        self.state = State((rows, cols), [exact_number(level, 1) for level in self.state.ceilings])
        self.may_round, self.scale = False, 0.0


def start_solver(data: GraphData, goal: Goal, forced_cols: Array) -> IncrementalSolver:
    """Solve from nothing: in doubles, unless the numbers are exact and outgrow those."""
    instance = prepare(data, goal)
    working = WorkingProblem.of(instance, _suits_doubles, _HEADROOM)
    solver = _start_in(working.instance, forced_cols)
    if working.instance.may_round or solver.is_precise(sum(data.edges.shape)):
        return solver
    return _start_in(in_python_numbers(instance), forced_cols)


def _suits_doubles(instance: Instance) -> bool:
    is_held = instance.may_round or instance.extent.largest <= accuracy.EXACT_SCALE
    return is_held and fits_doubles(instance)


def _start_in(instance: Instance, forced_cols: Array) -> IncrementalSolver:
    costs = net_costs(instance, None)
    allowed = restricted(costs, forced_cols)
    problem = instance._replace(edges=allowed, sign=1, extent=measure(allowed.weights))
    solution = optimise(problem, find_target(problem, "maximum", recurrent=False))
    state = state_of(costs, solution)
    rows, cols = state.sides
    rows.in_play[forced_cols != NONE] = cols.in_play[forced_cols[forced_cols != NONE]] = False
    solver = IncrementalSolver(instance, Repairer(costs), state)
    solver.scale = max(solver.scale, solution.scale)
    return solver
