"""A solve on shortlists: its arrays, and the loops that drive its kernels."""

import math
from typing import Any

import numpy as np

from matchgraph._forks import cached_property
from matchgraph.engine.task import Task
from matchgraph.kernels import paths, progress, runner, shortlist, threads
from matchgraph.kernels.arrays import NONE, Array, empty_assignment
from matchgraph.model.instance import NoPathError, Solution, magnitude


class ShortlistPaths:
    """Works from the rows of a task. Its `reverse` works from the columns."""

    flat: Any  # the edges, as the kernels read them
    longest_search = 2**62

    def __init__(self, task: Task, turned: Task | None = None) -> None:
        """`turned` is the transposed task, if that is at hand."""
        self.task, self._turned = task, turned
        self.row_count, self.col_count = task.edges.shape
        self.edge_count = task.edges.weights.size
        self.assignment = empty_assignment(*task.edges.shape)
        if not task.covers_cols:
            self.assignment.col_potential[:] = task.col_prices
        self._lay_out()

    def _lay_out(self) -> None:
        edges = self.task.edges
        if not edges.is_matrix:
            edges = edges.with_weights(edges.weights.astype(float, copy=False))
        self.flat = edges.flat(float(self.task.sign))
        self.lists = shortlist.new_shortlists(self.flat, self.task.row_prices)

    @cached_property
    def reverse(self) -> "ShortlistPaths":
        return type(self)(self._turned or self.task.transposed())

    def prepare_to_read(self) -> None:
        """Called before each kernel that may refresh a list. Stored edges need nothing."""

    def portion(self) -> int:
        """Return the most work that a kernel may do between two calls of `prepare_to_read`."""
        return runner.WORK_PER_CALL

    def fill_lists(self) -> None:
        """Read every long row now, on all cores. Otherwise each is read when first needed."""
        refresh_rows = runner.choose(shortlist.refresh_rows, self.edge_count)
        state = self.flat, self.lists, self.assignment.col_potential
        is_copy = len(self.lists.costs) == self.edge_count
        threads.map_slices(
            lambda first, last: refresh_rows(*state, shortlist.scratch(), first, last),
            self.row_count,
            0 if is_copy else self.edge_count,
        )

    def match_tight_edges(self, held_col: Array | None = None) -> None:
        """Start the matching afresh from tight edges, preferring each row's `held_col`."""
        self.assignment.col_of_row.fill(NONE)
        self.assignment.row_of_col.fill(NONE)
        if held_col is None:
            held_col = self.assignment.col_of_row.copy()
        runner.choose(paths.match_tight_edges, self.edge_count)(
            self.lists, self.assignment, held_col
        )

    def finish(self, budget: float = math.inf) -> Solution | None:
        """Reach the optimum by shortest paths; give up with None if `budget` will not do.

        Searches from the free rows come first. Then come those from any free column whose potential
        is below its price, which leave no row to search from again.
        """
        first_scale = magnitude(self.assignment.col_potential)
        if not self._augment((self.assignment.col_of_row == NONE).nonzero()[0], budget):
            return None
        found = self._solution().rounded_at(first_scale)
        if not len(cheap_cols := self.cheap_free_cols()):
            return found
        self.reverse.take_over(self)
        if self.reverse._augment(cheap_cols, budget):
            return self.reverse._solution().transposed().rounded_at(found.scale)
        self.take_over(self.reverse)
        return None

    def cheap_free_cols(self) -> Array:
        """Return the free columns whose potentials are below their prices."""
        _, row_of_col, _, potentials = self.assignment
        return ((row_of_col == NONE) & (potentials < self.task.col_prices)).nonzero()[0]

    def take_over(self, other: "ShortlistPaths") -> None:
        """Go on from the pairs and potentials of the solver that works the other way."""
        col_of_row, row_of_col, costs, potentials = other.assignment
        potentials = other.task.row_potentials(col_of_row, costs, potentials)
        self.start_from(row_of_col, col_of_row, costs[row_of_col], potentials)

    def start_from(self, col_of_row: Array, row_of_col: Array, costs: Array, new: Array) -> None:
        """Go on from these pairs, their costs by row, and `new` potentials for the columns."""
        mine, new = self.assignment, np.minimum(new, self.task.col_prices)
        self.lists.bound[:] -= (new - mine.col_potential).max(initial=0)  # values fall by no more
        for array, values in zip(mine, (col_of_row, row_of_col, costs, new), strict=True):
            array[:] = values

    def _augment(self, free_rows: Array, budget: float) -> bool:
        augment_rows = runner.choose(paths.augment_rows, self.edge_count)
        search = paths.new_search(self.row_count, self.col_count, self.longest_search)
        state = self.flat, self.lists, self.assignment, search
        portion = int(min(max(budget, 0) / 16 + 1, self.portion()))
        while len(free_rows):
            self.prepare_to_read()
            done, work = augment_rows(*state, free_rows, portion)
            if done == paths.STUCK:
                raise NoPathError
            if done == paths.GAVE_UP:
                return False
            free_rows, budget = free_rows[done:], budget - work
            progress.report("matching", self.row_count - len(free_rows), self.row_count)
            # A search takes longer in proportion as the places where it can end get fewer.
            spare = max(self.col_count - self.row_count, 0) + 1
            ends = len(free_rows) + spare
            growth = ends * math.log(ends / spare) if self.task.covers_rows else len(free_rows)
            if work / done * growth > max(budget, 0):
                return False
        return True

    def _solution(self) -> Solution:
        col_of_row, _, costs, col_potential = self.assignment
        return self.task.solution(col_of_row, costs, col_potential)
