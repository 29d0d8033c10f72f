"""Accurate matchings, from a solver that works in doubles and in Python's numbers."""

from collections.abc import Callable

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model import accuracy
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Instance, Solution
from matchgraph.model.numbers import Extent
from matchgraph.rounding.reduced import ReducedCosts
from matchgraph.rounding.refinement import Solver, solve_accurately
from matchgraph.rounding.working import own_weights

Solve = Callable[[Instance], Solution]


def solve_matching_accurately(
    instance: Instance, size: int | None, solve: Solve, rough: Solution | None = None
) -> Solution:
    """Run the driver for a matching of `size` edges, or with None of any size."""
    return solve_accurately(instance, _MatchingSolver(size, solve), rough)


class _MatchingSolver(Solver[Solution]):
    def __init__(self, size: int | None, solve: Solve) -> None:
        self._size, self._solve = size, solve

    def in_doubles(self, doubles: Instance) -> Solution:
        return self._solve(doubles)

    def in_python_numbers(self, exact: Instance, instance: Instance) -> Solution:
        return self._solve(exact)._replace(factor=exact.denominator // instance.denominator)

    def own_weights(self, instance: Instance, found: Solution) -> Array:
        return own_weights(instance, found.col_of_row, self._size)

    def reduced_costs(self, instance: Instance) -> "MatchingCosts":
        return MatchingCosts(instance, self._size, self._solve)


class MatchingCosts(ReducedCosts[Solution]):
    """Each side has a hub, or both have one if the size is free.

    A vertex's arc joins it to its hub, and stands for leaving it out. In the proof of a matching
    the pairs are tight, and the free vertices of a side are all at one level.
    """

    def __init__(self, instance: Instance, size: int | None, solve: Solve) -> None:
        count, shape = sum(instance.edges.shape), instance.edges.shape
        self._solve, self._hubs = solve, (count, count + (size is not None))
        self._may_be_free = np.array([size != each for each in shape]).repeat(shape)
        super().__init__(instance, self._hubs[1] + 1)

    def start(self, doubles: Instance, shift: int, rough: Solution, place: int) -> None:
        units = np.rint(np.ldexp(np.append(rough.row_potential, rough.col_potential), -place))
        self._gather(doubles, shift, units, place, doubles.edges.positions_of(rough.col_of_row))
        self._choose(rough)
        self._raise_nodes(self._heights_of(units))

    def answer(self) -> Solution:
        heights, factor = self._exact_heights()
        rows, cols = np.split(heights[: self._hubs[0]], self.shape[:1])
        rows *= -1
        return Solution(self._col_of_row, rows, cols, 0.0, factor)

    def _solve_round(self, cap: float, violation: int) -> Array | None:
        costs, prices = np.split(self.reduced.leading, [len(self.positions)])
        row_start = self.rows.searchsorted(np.arange(self.shape[0] + 1))
        edges = SparseEdges(self.shape, row_start, self.cols.astype(np.uint32), costs)
        found = self._solve(Instance(edges, 1, prices, 1, Extent(cap, 1, 0), False))
        if found.scale > accuracy.EXACT_SCALE:
            return None
        self._choose(found)
        return self._heights_of(np.append(found.row_potential, found.col_potential))

    def _ends(self) -> tuple[Array, Array]:
        (row_count, col_count), (row_hub, col_hub) = self.shape, self._hubs
        vertices = np.arange(row_count + col_count)
        tails = [self.rows, vertices[:row_count], np.full(col_count, col_hub)]
        heads = [self.cols + row_count, np.full(row_count, row_hub), vertices[row_count:]]
        return np.concatenate(tails, dtype=np.int32), np.concatenate(heads, dtype=np.int32)

    def _choose(self, found: Solution) -> None:
        self._col_of_row = found.col_of_row
        self.can_grow = np.append(np.ones(len(self.rows), bool), self._may_be_free)
        self.can_shrink = np.append(found.col_of_row[self.rows] == self.cols, found.is_unmatched())

    def _heights_of(self, potentials: Array) -> Array:
        """Return the heights of all nodes. A hub is at the level of its side."""
        row_count, levels = self.shape[0], [0.0]
        if self._hubs[0] != self._hubs[1]:
            excess = potentials - self.reduced.leading[len(self.positions) :]
            sides = (np.split(each, [row_count]) for each in (excess, self._may_be_free))
            levels = [
                side.max() if len(side) and may_be_free[0] else 0.0
                for side, may_be_free in zip(*sides, strict=True)
            ]
            levels[0] *= -1
        return np.concatenate([-potentials[:row_count], potentials[row_count:], levels])
