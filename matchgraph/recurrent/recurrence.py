"""Matsiy's recurrence: from the cheapest matching of k edges to the cheapest of k + 1.

Let Mk be the cheapest of all matchings with k edges, over every choice of rows and columns. There
are two candidates for the next one:

    MIN1    Mk plus the cheapest edge between a free row and a free column;
    MIN2    Mk augmented along the shortest augmenting path of three or more edges.

The cheaper is M(k+1), and if neither exists then Mk is a largest matching. A lone edge is an
augmenting path too, so `grow_to` takes both candidates in one search: the shortest augmenting path
from all free rows at once. `min1` and `min2` find them apart, to explain a step.
"""

import math
from typing import Any

import numpy as np

from matchgraph.kernels import forest, progress, runner
from matchgraph.kernels.arrays import NONE, Array, Assignment, empty_assignment
from matchgraph.model.edges import Edges
from matchgraph.model.instance import (
    Instance,
    NoPathError,
    Solution,
    magnitude,
    net_costs,
    with_prices,
)
from matchgraph.model.numbers import is_finite


class Recurrence:
    """The current Mk on edges whose weights are costs: doubles, or sparse Python numbers."""

    def __init__(self, costs: Edges, assignment: Assignment, clock: Any) -> None:
        """Go on from an optimal `assignment`, in which free rows have the potential `clock`."""
        self.costs = costs
        self._by_row, self._by_col = costs.flat(), costs.transposed().flat()
        self.restart(assignment, clock)

    @classmethod
    def from_empty(cls, costs: Edges) -> "Recurrence":
        """Start at M0, with a clock that is before every edge."""
        weights = costs.weights
        clock = (np.minimum if weights.dtype == object else np.fmin).reduce(
            weights, None, initial=0
        )
        return cls(costs, empty_assignment(*costs.shape, weights.dtype), clock)

    def restart(self, assignment: Assignment, clock: Any) -> None:
        """Go on from another optimal assignment."""
        self.assignment = assignment
        self.size = int((assignment.col_of_row != NONE).sum())
        self._forest = forest.plant(assignment, clock)
        self._first_clock = clock

    def grow_to(self, size: int, deadline: Any = math.inf) -> bool:
        """Take steps until there are `size` edges; return False if the steps run out first.

        Each step costs at least as much as the last. One that costs `deadline` is not taken.
        """
        while self.size < size:
            if not self._advance(size, deadline, runner.WORK_PER_CALL):
                return False
        return True

    def grow_for(self, size: int, passes: float) -> bool:
        """Work for about so many passes over the graph; return whether there is more to do."""
        work = int(passes * (self.costs.weights.size + forest.BLOCK * self.costs.shape[0]))
        while self.size < size and work > 0:
            if not self._advance(size, math.inf, min(work, runner.WORK_PER_CALL)):
                return False
            work -= runner.WORK_PER_CALL
        return self.size < size

    @property
    def price(self) -> Any:
        """The potential of the free rows. No later step costs less."""
        return self._forest.clock[0]

    def grow_while_cheaper(self) -> None:
        """Take every step that lowers the cost. The result is the cheapest matching of any size."""
        zero = self.assignment.col_potential.dtype.type(0)
        self.grow_to(min(self.costs.shape) + 1, deadline=zero)  # so that only the deadline stops it
        self._forest.clock[0] = zero  # potentials at this time prove that no step would pay

    def min1(self) -> Array | None:
        """Return the costs of the edges of the candidate MIN1, or None if there is none."""
        direct = self.costs.weights[self._joins_free_vertices() & is_finite(self.costs.weights)]
        return np.append(self.matched_costs(), direct.min(keepdims=True)) if direct.size else None

    def min2(self) -> "Recurrence | None":
        """Return a run that has taken the candidate MIN2, or None if there is none."""
        longer_paths_only = self.costs.without(self._joins_free_vertices())
        trial = Recurrence(longer_paths_only, *self.state())
        return trial if trial.grow_to(self.size + 1) else None

    def last_path(self) -> list[tuple[int, int]]:
        """Return the edges that the last step added, from its free row to its free column."""
        path = self._forest.path
        cols = path[: (path == NONE).argmax()][::-1]
        return list(zip(self.assignment.row_of_col[cols].tolist(), cols.tolist(), strict=True))

    def step_costs(self) -> Array:
        """Return what each step from the empty matching added to the cost."""
        return self._forest.path_cost[: self.size]

    def matched_costs(self) -> Array:
        """Return the costs of the edges of Mk, in row order."""
        return self.assignment.cost_of_row[self.assignment.col_of_row != NONE]

    def state(self) -> tuple[Assignment, Any]:
        """Return a copy of all that another `Recurrence` needs to go on from here."""
        potentials = forest.current_col_potentials(self.assignment, self._forest)
        assignment = Assignment(*map(np.copy, self.assignment))
        return assignment._replace(col_potential=potentials), self._forest.clock[0]

    def solution(self) -> Solution:
        """Return Mk with the potentials that prove it the cheapest of its size."""
        (col_of_row, _, cost_of_row, col_potential), clock = self.state()
        row_potential = np.full(len(col_of_row), clock, col_potential.dtype)
        rows = (col_of_row != NONE).nonzero()[0]
        row_potential[rows] = cost_of_row[rows] - col_potential[col_of_row[rows]]
        if col_potential.dtype == object:
            return Solution(col_of_row, row_potential, col_potential, 0.0)
        scale = max(magnitude(row_potential, col_potential), abs(clock), abs(self._first_clock))
        return Solution(col_of_row, row_potential, col_potential, float(scale))

    def _advance(self, size: int, deadline: Any, work: int) -> bool:
        advance = runner.choose_for(forest.advance, self.costs.weights)
        state = self._by_row, self._by_col, self.assignment, self._forest
        self.size, exhausted = advance(*state, self.size, size, deadline, work)
        progress.report("matching", self.size, size)
        return not exhausted

    def _joins_free_vertices(self) -> Array:
        free_row, free_col = self.assignment.col_of_row == NONE, self.assignment.row_of_col == NONE
        return self.costs.by_row(free_row) & self.costs.by_col(free_col)


def solve_by_recurrence(instance: Instance, size: int | None) -> Solution:
    """Solve by the recurrent method, in doubles or in Python numbers as the instance is."""
    run = Recurrence.from_empty(net_costs(instance, size))
    if size is None:
        run.grow_while_cheaper()
    elif not run.grow_to(size):
        raise NoPathError
    return with_prices(instance, size, run.solution())
