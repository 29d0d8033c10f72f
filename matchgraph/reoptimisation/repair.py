"""An optimal matching that can be disturbed and repaired."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels import reroute, runner
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.reroute import Side
from matchgraph.model.accuracy import near_tie
from matchgraph.model.edges import Edges
from matchgraph.model.instance import Solution, magnitude
from matchgraph.model.numbers import exact_array
from matchgraph.reoptimisation.adjacency import Adjacency, Hidden, padded

ROWS, COLS = 0, 1


class State(NamedTuple):
    """A matching that is the cheapest of its size, between disturbances.

    Reduced costs are not negative, matched edges are tight, no potential is above its side's
    ceiling, and free vertices are at it. An infinite ceiling means that all must be matched.
    """

    sides: tuple[Side, Side]
    ceilings: list[Any]

    def copy(self) -> "State":
        rows, cols = (Side(*map(np.ndarray.copy, side)) for side in self.sides)
        return State((rows, cols), self.ceilings.copy())

    def free(self, side: int) -> Array:
        """Return the vertices of a side that are in play and unmatched."""
        return ((self.sides[side].mate == NONE) & self.sides[side].in_play).nonzero()[0]

    def matched_costs(self) -> Array:
        rows = self.sides[ROWS]
        return rows.cost[rows.mate != NONE]

    def unmatch(self, side: int, vertex: int) -> int:
        """Free a vertex, and return its former mate or NONE."""
        mate = int(self.sides[side].mate[vertex])
        if mate != NONE:
            self.sides[side].mate[vertex] = self.sides[1 - side].mate[mate] = NONE
        return mate

    def solution(self) -> Solution:
        rows, cols = self.sides
        exact = rows.potential.dtype == object
        scale = 0.0 if exact else float(magnitude(rows.potential, cols.potential))
        return Solution(rows.mate, rows.potential, cols.potential, scale)


class Repairer:
    """The edges, as seen from each side, and the searches that repair a `State` on them."""

    def __init__(self, costs: Edges) -> None:
        """`costs` are doubles, or Python numbers in sparse form."""
        self.edges = Adjacency(costs), Adjacency(costs.transposed())
        self._trail = reroute.new_trail(max(costs.shape), costs.weights.dtype)

    @property
    def is_exact(self) -> bool:
        return self.edges[ROWS].slices.costs.dtype == object

    def runnable(self, kernel: runner.Kernel) -> runner.Kernel:
        """Return the form of a kernel that suits these numbers and this size."""
        return runner.choose_for(kernel, self.edges[ROWS].slices.costs)

    def put(self, row: int, col: int, cost: Any) -> None:
        """Set an edge's cost, to infinity to remove it. Repairing is left to the caller."""
        self.edges[ROWS].put(row, col, cost)
        self.edges[COLS].put(col, row, cost)

    def hiding(self, edges: Sequence[tuple[int, int]]) -> Hidden:
        """Return a context in which these edges, which are there, are missing."""
        rows, cols = self.edges
        return Hidden([*map(rows.place, edges), *(cols.place((col, row)) for row, col in edges)])

    def settle(self, state: State, side: int, vertex: int) -> bool:
        """Bring a vertex that is free, at any potential, into line; False if it cannot be."""
        if vertex == NONE or state.sides[side].mate[vertex] != NONE:
            return True
        return self._search(state, side, np.array([vertex]), state.ceilings[side]) < math.inf

    def grow(self, state: State) -> bool:
        """Take one step of the recurrent method; return False if the matching is a largest one."""
        free_rows = state.free(ROWS)
        if not (len(free_rows) and len(state.free(COLS))):
            return False
        reached = self._search(state, ROWS, free_rows, math.inf)
        if reached < math.inf:
            state.ceilings[ROWS] = reached
        return reached < math.inf

    def probe(self, state: State, rows: Array, rises: Array) -> None:
        """Sharpen bounds on the cost of unmatching each of `rows`, as `reroute.probe` says."""
        arguments = self.edges[ROWS].slices, *state.sides, self._trail, rows, rises
        self.runnable(reroute.probe)(*arguments, state.ceilings[ROWS])

    def has_no_near_rival(self, state: State, rows: Array, scale: float) -> bool:
        """Return whether rounding at `scale` cannot have decided the pair of any of `rows`."""
        arguments = self.edges[ROWS].slices, *state.sides, self._trail, rows, state.ceilings[ROWS]
        margin = near_tie(scale, sum(len(side.mate) for side in state.sides))
        return self.runnable(reroute.stand_alone)(*arguments, margin)

    def enlarge(self, state: State, shape: tuple[int, int]) -> State:
        """Make room for more vertices, which are out of play."""
        self.edges[ROWS].enlarge(*shape)
        self.edges[COLS].enlarge(*shape[::-1])
        self._trail = reroute.new_trail(max(shape), self._trail.distance.dtype)
        rows, cols = (
            Side(*map(padded, side, [count] * 4, (NONE, 0, 0, False)))
            for side, count in zip(state.sides, shape, strict=True)
        )
        return State((rows, cols), state.ceilings)

    def make_exact(self) -> None:
        """Hold the same costs as Python numbers from now on."""
        for edges in self.edges:
            edges.make_sparse()
            edges.slices = edges.slices._replace(costs=exact_array(edges.slices.costs, 1))
        self._trail = reroute.new_trail(len(self._trail.distance), object)

    def _search(self, state: State, side: int, sources: Array, ceiling: Any) -> Any:
        sides = state.sides[side], state.sides[1 - side]
        search = self.runnable(reroute.reroute)
        return search(self.edges[side].slices, *sides, self._trail, sources, ceiling)


def state_of(
    costs: Edges, solution: Solution, prices: Iterable[Array | None] = (None, None)
) -> State:
    """Return an optimum as a state on `costs`, which are net of these prices of each side."""
    dtype = costs.weights.dtype
    row_cost = np.zeros(costs.shape[0], dtype)
    row_cost[solution.col_of_row != NONE] = costs.weights_of(solution.col_of_row)
    row_of_col = solution.transposed().col_of_row
    sides = []
    for mate, cost, potential, price in zip(
        (solution.col_of_row, row_of_col),
        (row_cost, np.append(row_cost, dtype.type(0))[row_of_col]),
        (solution.row_potential, solution.col_potential),
        prices,
        strict=True,
    ):
        if costs.weights.dtype == object:
            potential = exact_array(potential, Fraction(1, solution.factor))
        else:
            potential = (potential / solution.factor).astype(float)
        potential = potential if price is None else potential - price
        sides.append(Side(mate.astype(np.int64), cost, potential, np.ones(len(mate), bool)))
    ceilings = [side.potential.max() if len(side.mate) else dtype.type(0) for side in sides]
    return State((sides[ROWS], sides[COLS]), ceilings)
