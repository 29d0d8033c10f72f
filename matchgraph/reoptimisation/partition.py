"""Murty's partition, shared by ranking and by branch and bound.

The matchings other than a subproblem's optimum fall into one class for each of its pairs: those
that keep the pairs before it and drop that one. A class inherits its parent's potentials, so it
has a cheap lower bound, and one repair solves it.
"""

import math
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from matchgraph.dispatch import optimise, solve_instance
from matchgraph.engine.sizes import Target, find_target
from matchgraph.kernels import reroute
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.survey import HAS_NAN
from matchgraph.model.accuracy import is_accurate, may_stand, near_tie, stayed_exact
from matchgraph.model.edges import Edges
from matchgraph.model.instance import Instance, Solution, net_costs, with_prices
from matchgraph.model.numbers import exact_array, exact_sum, is_finite
from matchgraph.reoptimisation.dummy_columns import with_dummy_columns, without_dummy_columns
from matchgraph.reoptimisation.proofs import restricted
from matchgraph.reoptimisation.repair import COLS, ROWS, Repairer, State, state_of
from matchgraph.rounding.matchings import solve_matching_accurately
from matchgraph.rounding.working import WorkingProblem, fits_doubles, own_weights


class Subproblem(NamedTuple):
    """The matchings that keep the pairs which are out of play, and use no `banned` edge."""

    cost: Any  # of the cheapest; a float only if that is accurate
    state: State  # holds the cheapest, in working numbers
    banned: tuple[tuple[int, int], ...]
    solution: Solution  # holds it too, with potentials that prove it
    scale: float  # of the rounding in `state`


class Branches(NamedTuple):
    """The unsolved classes of `parent`. Class k keeps the pairs of `rows[:k]`, not the next."""

    parent: Subproblem
    rows: Array
    classes: Array  # each k whose class may not be empty, in order of rises
    rises: list[Any]  # no matching in that class costs less than this above the parent's

    def bound(self, turn: int) -> Any:
        """Return a lower bound on the class that is at this place in `classes`."""
        cost, rise = self.parent.cost, max(self.rises[turn], 0)
        if isinstance(rise, float) and not isinstance(cost, float):
            rise = int(rise) if rise.is_integer() else Fraction(rise)
        return cost + rise


class Partition:
    """Splits and solves subproblems. All their matchings have as many pairs as the root's."""

    def __init__(self, instance: Instance, size: str | int) -> None:
        """For size "any", each row gets a column of its own, past the real ones, for staying out.

        Raises `NoPathError` if there is no matching of that size.
        """
        self._size_is_free = size == "any"
        as_problem = with_dummy_columns if self._size_is_free else lambda same: same
        self.working = WorkingProblem.of(instance, lambda shrunk: fits_doubles(as_problem(shrunk)))
        self.instance = self.working.instance
        self.problem = as_problem(self.instance)
        target = find_target(self.problem, "full" if self._size_is_free else size, False)
        solution = optimise(self.problem, target)
        self._size = int((solution.col_of_row != NONE).sum())
        self._is_partial = isinstance(size, int) and size < min(instance.edges.shape)
        self.costs = net_costs(self.problem, self._size)
        self.repairer = Repairer(self.costs)
        self.root = self._holding(solution, ())

    def total(self, col_of_row: Array, costs: Array, scale: float) -> Any:
        """Return the sum of a matching's working `costs`, exactly unless a float is accurate."""
        if self.repairer.is_exact:
            return sum(costs.tolist())
        if stayed_exact(self.problem, scale):
            return sum(costs.astype(np.int64).tolist())
        are_the_weights = self.problem.prices is None  # but for their sign
        if is_accurate(
            self.instance, scale, costs if are_the_weights else self._own(col_of_row)[1]
        ):
            return math.fsum(costs.tolist())
        total = self.problem.sign * exact_sum(self.problem.edges.weights_of(col_of_row))
        is_matched = col_of_row != NONE
        for prices, matched in zip(
            self.problem.side_prices(self._size), (is_matched, col_of_row[is_matched]), strict=True
        ):
            total -= 0 if prices is None else exact_sum(prices[matched])
        return total

    def split(self, parent: Subproblem, rows: Array) -> Branches:
        """Partition on the pairs of `rows`, the costliest to drop first.

        The large classes are then the ones least likely to need solving.
        """
        state = parent.state
        with self.repairer.hiding(parent.banned):
            rises = self._quick_rises(state, rows)
            order = rises.argsort(kind="stable")[::-1]
            rows, rises = rows[order], rises[order]
            self.repairer.probe(state, rows, rises)
        classes = rises.argsort(kind="stable")[: is_finite(rises).sum()]
        rises = rises[classes]
        if len(rises) and not self.repairer.is_exact:
            count = sum(self.costs.shape)
            if not stayed_exact(self.problem, parent.scale + rises[-1]):
                rises = rises * (1 - near_tie(1.0, count)) - near_tie(parent.scale, count)
        return Branches(parent, rows, classes, rises.tolist())

    def solve(self, branches: Branches, turn: int) -> Subproblem | None:
        """Return the optimum of the class at this place in `classes`, or None if it is empty."""
        parent, index = branches.parent, branches.classes[turn]
        repairer, row = self.repairer, int(branches.rows[index])
        state = _keeping(parent.state, branches.rows[:index])
        col = state.unmatch(ROWS, row)
        in_play = state.sides[ROWS].in_play
        banned = (*(edge for edge in parent.banned if in_play[edge[0]]), (row, col))
        with self.repairer.hiding(banned):
            if not (repairer.settle(state, ROWS, row) and repairer.settle(state, COLS, col)):
                return None
            size = (state.sides[ROWS].mate != NONE).sum()
            if size < self._size and not repairer.grow(state):
                return None
        if size > self._size:  # both ends found free partners, and no search takes a pair away
            return self._solved_afresh(state, banned)
        solution = with_prices(self.problem, self._size, state.solution())
        scale = max(solution.scale, parent.scale)
        cost = self.total(solution.col_of_row, state.matched_costs(), scale)
        found = Subproblem(cost, state, banned, Solution(*solution[:3], scale), scale)
        is_plain = repairer.is_exact or type(cost) is float or stayed_exact(self.problem, scale)
        if is_plain or self._may_stand(found):
            return found
        return self._solved_afresh(state, banned) if self._is_partial else self._refined(found)

    def solution_of(self, found: Subproblem) -> Solution:
        """Return a subproblem's optimum as a solution of `instance`."""
        solution = found.solution
        return without_dummy_columns(self.problem, solution) if self._size_is_free else solution

    def _own(self, col_of_row: Array) -> tuple[Array, Array]:
        """Return the rows that have a real column, and the matching's own weights."""
        col_of_row = np.where(col_of_row < self.instance.edges.shape[1], col_of_row, NONE)
        own = own_weights(self.instance, col_of_row, None if self._size_is_free else self._size)
        return (col_of_row != NONE).nonzero()[0], own

    def _may_stand(self, found: Subproblem) -> bool:
        rows, own = self._own(found.solution.col_of_row)
        search = partial(self.repairer.has_no_near_rival, found.state, scale=found.scale)
        with self.repairer.hiding(found.banned):
            return may_stand(self.instance, found.scale, own, rows, search)

    def _refined(self, rough: Subproblem) -> Subproblem:
        rows = rough.state.sides[ROWS]
        forced_col = np.where(rows.in_play, NONE, rows.mate)
        problem = self._on(restricted(self.problem.edges, forced_col, rough.banned))
        solve = partial(solve_instance, target=Target(self._size))
        exact = solve_matching_accurately(problem, self._size, solve, rough.solution)
        return self._holding(exact, rough.banned, rough.state)

    def _solved_afresh(self, kept: State, banned: tuple[tuple[int, int], ...]) -> Subproblem:
        """Solve exactly without the pairs that are out of play, and put those back."""
        rows, given = kept.sides[ROWS], self.problem
        forced = (~rows.in_play).nonzero()[0]
        forced_col, mates = np.where(rows.in_play, NONE, rows.mate), rows.mate[forced]
        edges = restricted(given.edges, forced_col, banned)
        edges = restricted(edges, np.full_like(forced_col, NONE), idle_rows=forced)
        rest = self._on(edges)._replace(may_round=False)
        found = optimise(rest, find_target(rest, self._size - len(forced), False))
        tops, bottoms = (exact_array(each, 1) for each in found[1:3])
        weights = given.edges.weights_of(forced_col)
        tops[forced] = exact_array(weights, given.sign * found.factor) - bottoms[mates]
        found.col_of_row[forced] = mates
        return self._holding(
            Solution(found.col_of_row, tops, bottoms, 0.0, found.factor), banned, kept
        )

    def _on(self, edges: Edges) -> Instance:
        """Return the problem on some of its edges. Its extent still covers the prices."""
        extent = self.problem.extent
        extent = extent._replace(flags=extent.flags | HAS_NAN)
        return self.problem._replace(edges=edges, extent=extent)

    def _holding(
        self, solution: Solution, banned: tuple[tuple[int, int], ...], like: State | None = None
    ) -> Subproblem:
        """Return the subproblem that `solution` solves, with the vertices of `like` in play."""
        state = state_of(self.costs, solution, self.problem.side_prices(self._size))
        scale = max(solution.scale, with_prices(self.problem, self._size, state.solution()).scale)
        for side, (_, _, potentials, in_play) in enumerate(state.sides):
            if like is not None:
                in_play[:] = like.sides[side].in_play
            if self.costs.shape[side] == self._size:
                state.ceilings[side] = math.inf
            elif self._is_partial:  # a pair that is forced may be above its side's free vertices
                state.ceilings[side] = potentials[in_play].max()
        cost = self.total(solution.col_of_row, state.matched_costs(), scale)
        return Subproblem(cost, state, banned, solution, scale)

    def _quick_rises(self, state: State, rows: Array) -> Array:
        """To drop a pair, each of its ends must take another edge or rise to its ceiling."""
        add_slacks = self.repairer.runnable(reroute.add_slacks)
        rises = np.zeros(len(rows), state.sides[ROWS].potential.dtype)
        for side, vertices in enumerate((rows, state.sides[ROWS].mate[rows])):
            sides = state.sides[side], state.sides[1 - side]
            add_slacks(
                self.repairer.edges[side].slices, *sides, vertices, rises, state.ceilings[side]
            )
        return rises


def _keeping(state: State, rows: Array) -> State:
    state = state.copy()
    state.sides[ROWS].in_play[rows] = False
    state.sides[COLS].in_play[state.sides[ROWS].mate[rows]] = False
    return state
