"""A task on its way through the routes, with the searches that have given up on it so far."""

import math

import numpy as np

from matchgraph import tuning
from matchgraph._forks import cached_property
from matchgraph.engine.shortlist_paths import ShortlistPaths
from matchgraph.engine.task import Task
from matchgraph.engine.whole_row_paths import WholeRowPaths
from matchgraph.model.instance import Solution


class Attempt:
    """A later route goes on from where an earlier one stopped."""

    def __init__(self, task: Task, turned: Task | None) -> None:
        """`turned` is the transposed task, if that is at hand."""
        self.task, self._turned = task, turned
        self.row_count, self.col_count = task.edges.shape

    @cached_property
    def whole_rows(self) -> WholeRowPaths:
        return WholeRowPaths(self.task)

    @cached_property
    def shortlists(self) -> ShortlistPaths:
        paths = ShortlistPaths(self.task, self._turned)
        paths.fill_lists()
        paths.match_tight_edges()
        return paths

    # Conditions.

    def is_small(self) -> bool:
        return self.task.edges.is_matrix and self.task.edges.weights.size <= tuning.MOST_SMALL_CELLS

    def fits_the_cache(self) -> bool:
        return self.task.edges.weights.size <= tuning.MOST_CACHED_CELLS

    def must_be_turned(self) -> bool:
        """The routes cover rows, never columns alone. Some also want the rows to be the fewer."""
        wants_fewer = self.is_small() or not self.task.edges.is_stored
        return self.row_count > self.col_count and (self.task.covers_cols or wants_fewer)

    def is_twice_as_tall(self) -> bool:
        return self.row_count > 2 * self.col_count

    def has_whole_rows(self) -> bool:
        """Return whether the task is a matrix whose columns have one price."""
        edges, prices = self.task.edges, self.task.col_prices
        return edges.is_matrix and edges.weights.size > 0 and bool((prices == prices[0]).all())

    def lists_are_ties(self) -> bool:
        """Return whether most lists hold one cost, as where each column has many copies."""
        start, stop, _, costs, *_ = self.shortlists.lists
        rows = (stop - start > 1).nonzero()[0]
        return 2 * int(np.count_nonzero(costs[start[rows]] == costs[stop[rows] - 1])) > len(start)

    def is_degenerate(self) -> bool:
        """Return whether swapping two partners often changes the cost by no more than rounding.

        Distances along a line are like that. An auction then only blurs ties that paths would use.
        """
        rng, weights = np.random.default_rng(0), self.task.edges.weights
        rows, cols = (rng.integers(count, size=(2, 128)) for count in weights.shape)
        (a, b), (c, d) = weights[rows[:, None], cols].astype(float)
        with np.errstate(invalid="ignore"):
            is_whole = self.task.extent.integral or weights.dtype.kind == "i"
            noise = 1.5 if is_whole else 4 * np.finfo(weights.dtype).eps * (abs(a) + abs(d))
            swap_is_free = abs(a + d - b - c) < noise
            is_telling = (abs(a - b) > noise) & (abs(a - c) > noise)
        return bool((swap_is_free & is_telling).mean() > tuning.LEAST_FREE_SWAPS)

    # Routes.

    def search_whole_rows(self) -> Solution | None:
        cells = tuning.CELLS_FOR_AN_AUCTION * (1 if self.task.covers_cols else 2)
        scans = math.inf if self.is_small() else self.row_count * cells / self.col_count
        return self.whole_rows.finish(scans)

    def finish_whole_rows(self) -> Solution | None:
        return self.whole_rows.finish(math.inf)

    def spread_ties(self) -> Solution | None:
        return WholeRowPaths(self.task).spare_the_cheap_cols().finish(math.inf)

    def search_shortlists(self) -> Solution | None:
        oblong = tuning.OBLONG_PATIENCE * (3 if self.task.edges.is_matrix else 1)
        patience = tuning.SQUARE_PATIENCE if self.task.covers_cols else oblong
        return self.shortlists.finish(patience * self.row_count + tuning.LEAST_PATIENCE)
