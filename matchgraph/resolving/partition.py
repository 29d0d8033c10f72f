"""Murty's partition, shared by ranking and by branch and bound.

The matchings other than a subproblem's optimum fall into one class for each of its pairs: those
that keep the pairs before it and drop that one. A class inherits its parent's potentials, so it
has a cheap lower bound, and one repair solves it.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels import reroute
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import Edges
from matchgraph.model.instance import Instance, in_python_numbers, net_costs
from matchgraph.model.numbers import is_finite
from matchgraph.resolving.resolver import COLS, ROWS, Resolver, State, first_state
from matchgraph.rounding import precision


class Subproblem(NamedTuple):
    """The matchings that keep the pairs which are out of play, and use no `banned` edge."""

    cost: Any  # of the cheapest, which `state` holds
    state: State
    banned: tuple[tuple[int, int], ...]


class Branches(NamedTuple):
    """The unsolved classes of `parent`. Class k keeps the pairs of `rows[:k]`, not the next."""

    parent: Subproblem
    rows: Array
    classes: Array  # each k whose class may not be empty, in order of bounds
    bounds: Array  # no matching in that class is cheaper


class Partition:
    """Splits and solves subproblems. All their matchings have as many pairs as the root's."""

    def __init__(self, instance: Instance, size: str) -> None:
        """For size "any", each row gets a column of its own, past the real ones, for staying out.

        Raises `NoPathError` if there is no matching of that size.
        """
        self.working, self.factor = instance, 1
        state = None
        if _doubles_suffice(instance):
            costs = _costs(instance, size)
            state = first_state(
                costs, "maximum" if size == "maximum" else "full", instance.may_round
            )
        if state is None:
            self.working, self.factor = in_python_numbers(instance)
            costs = _costs(self.working, size)
            state = first_state(costs, "maximum" if size == "maximum" else "full", False)
            assert state is not None
        self.resolver = Resolver(costs)
        self.rounds = not (self.resolver.is_exact or instance.extent.integral)
        self._size = len(state.matched_costs())
        for side in (ROWS, COLS):
            if costs.shape[side] == self._size:
                state.ceilings[side] = math.inf
        self.root_scale = state.solution().scale
        self.root = Subproblem(self.total(state.matched_costs()), state, ())

    def total(self, costs: Array) -> Any:
        return sum(costs.tolist()) if self.resolver.is_exact else math.fsum(costs.tolist())

    def split(self, parent: Subproblem, rows: Array) -> Branches:
        """Partition on the pairs of `rows`, the costliest to drop first.

        The large classes are then the ones least likely to need solving.
        """
        state = parent.state
        with self._hiding(parent.banned):
            rises = self._quick_rises(state, rows)
            order = rises.argsort(kind="stable")[::-1]
            rows, rises = rows[order], rises[order]
            self.resolver.probe(state, rows, rises)
        classes = rises.argsort(kind="stable")[: is_finite(rises).sum()]
        rises = rises[classes]
        if self.rounds:
            rises = np.maximum(rises - 8 * math.ulp(self.root_scale), 0)
        return Branches(parent, rows, classes, parent.cost + rises)

    def solve(self, branches: Branches, index: int) -> Subproblem | None:
        """Return the optimum of one class, or None if the class is empty."""
        resolver, row = self.resolver, int(branches.rows[index])
        state = _keeping(branches.parent.state, branches.rows[:index])
        col = state.unmatch(ROWS, row)
        in_play = state.sides[ROWS].in_play
        banned = (*(edge for edge in branches.parent.banned if in_play[edge[0]]), (row, col))
        with self._hiding(banned):
            if not (resolver.settle(state, ROWS, row) and resolver.settle(state, COLS, col)):
                return None
            if (state.sides[ROWS].mate != NONE).sum() < self._size and not resolver.grow(state):
                return None
        return Subproblem(self.total(state.matched_costs()), state, banned)

    def _quick_rises(self, state: State, rows: Array) -> Array:
        """To drop a pair, each of its ends must take another edge or rise to its ceiling."""
        add_slacks = self.resolver.runnable(reroute.add_slacks)
        rises = np.zeros(len(rows), state.sides[ROWS].potential.dtype)
        for side, vertices in enumerate((rows, state.sides[ROWS].mate[rows])):
            sides = state.sides[side], state.sides[1 - side]
            add_slacks(
                self.resolver.edges[side].slices, *sides, vertices, rises, state.ceilings[side]
            )
        return rises

    @contextmanager
    def _hiding(self, edges: tuple[tuple[int, int], ...]) -> Iterator[None]:
        costs = [self.resolver.edges[ROWS].get(*edge) for edge in edges]
        try:
            for edge in edges:
                self.resolver.put(*edge, math.inf)
            yield
        finally:
            for edge, cost in zip(edges, costs, strict=True):
                self.resolver.put(*edge, cost)


def _keeping(state: State, rows: Array) -> State:
    state = state.copy()
    state.sides[ROWS].in_play[rows] = False
    state.sides[COLS].in_play[state.sides[ROWS].mate[rows]] = False
    return state


def _costs(instance: Instance, size: str) -> Edges:
    row_count, col_count = instance.edges.shape
    costs = net_costs(instance, min(row_count, col_count) if size == "full" else None)
    if size != "any":
        return costs
    return costs.compressed().with_edge_per_row(
        col_count + np.arange(row_count), col_count + row_count
    )


def _doubles_suffice(instance: Instance) -> bool:
    """Decide ahead, since any edge may come to be matched in some subproblem."""
    if not precision.fits_doubles(instance, for_any_path=True):
        return False
    if not instance.may_round:
        return True
    weights = instance.edges.weights[is_finite(instance.edges.weights)]
    values = weights if instance.prices is None else np.concatenate([weights, instance.prices])
    return precision.is_fair(0.0, instance.extent.finest, values)
