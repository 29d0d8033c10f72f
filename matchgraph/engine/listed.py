"""A solve on shortlists: its arrays, and the loops that drive its kernels."""

import math

from matchgraph.kernels import paths, progress, runner, shortlist, threads
from matchgraph.kernels.arrays import NONE, Array, empty_assignment
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.instance import NoPathError, Solution, magnitude


class ListedSolver:
    """Covers the rows of a graph that has at least as many columns."""

    def __init__(self, edges: Edges, sign: int, filler_count: int = 0) -> None:
        """The last `filler_count` rows have an edge of weight zero to every column."""
        self.edges = edges
        self.first_filler = edges.shape[0] - filler_count
        self.row_count, self.col_count = edges.shape
        self.edge_count = edges.weights.size
        self.assignment = empty_assignment(*edges.shape)
        if (
            isinstance(edges, SparseEdges)
            and self.edge_count <= shortlist.CAPACITY * self.row_count
        ):
            edges = edges._replace(weights=edges.weights.astype(float, copy=False))
            self.flat = edges.flat(float(sign))
            self.lists = shortlist.whole_rows(self.flat)
        else:
            self.flat = edges.flat(float(sign))
            self.lists = shortlist.empty_shortlists(self.row_count)
            self._refresh_all()

    def match_tight_edges(self, held_col: Array | None = None) -> None:
        """Start the matching afresh from tight edges, preferring each row's `held_col`."""
        self.assignment.col_of_row.fill(NONE)
        self.assignment.row_of_col.fill(NONE)
        if held_col is None:
            held_col = self.assignment.col_of_row.copy()
        runner.choose(paths.match_tight_edges, self.edge_count)(
            self.lists, self.assignment, held_col
        )

    def augment(self, budget: float = math.inf) -> bool:
        """Match the free rows along shortest paths; give up with False if `budget` will not do."""
        free_rows = (self.assignment.col_of_row == NONE).nonzero()[0]
        augment_rows = runner.choose(paths.augment_rows, self.edge_count)
        search = paths.new_search(self.row_count, self.col_count, self.first_filler)
        state = self.flat, self.lists, self.assignment, search
        portion = int(min(budget / 16 + 1, runner.WORK_PER_CALL))
        while len(free_rows):
            done, work = augment_rows(*state, free_rows, portion)
            if done == paths.STUCK:
                raise NoPathError
            free_rows, budget = free_rows[done:], budget - work
            progress.report("matching", self.row_count - len(free_rows), self.row_count)
            # A search takes longer in proportion as the free columns get fewer.
            spare = self.col_count - self.row_count + 1
            free_cols = len(free_rows) + spare
            if work / done * free_cols * math.log(free_cols / spare) > max(budget, 0):
                return False
        return True

    def solution(self) -> Solution:
        col_of_row, _, cost_of_row, col_potential = self.assignment
        row_potential = cost_of_row - col_potential[col_of_row]
        scale = float(magnitude(row_potential, col_potential))
        return Solution(col_of_row, row_potential, col_potential, scale)

    def _refresh_all(self) -> None:
        refresh_rows = runner.choose(shortlist.refresh_rows, self.edge_count)
        state = self.flat, self.lists, self.assignment.col_potential
        threads.map_slices(
            lambda first, last: refresh_rows(*state, shortlist.scratch(), first, last),
            self.row_count,
            self.edge_count,
        )
