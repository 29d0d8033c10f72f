"""A solve on shortlists whose rows are read through a k-d tree."""

import numpy as np

from matchgraph.engine.epsilon_scaling import typical_spread
from matchgraph.engine.shortlist_paths import ShortlistPaths
from matchgraph.kernels import runner, shortlist
from matchgraph.kernels.arrays import INFINITY, NONE, Array
from matchgraph.model.instance import magnitude
from matchgraph.points.tree import PointTree

_WORK_PER_FIT = 64  # in the work of fitting
_BLUR = 2.0**-50  # of the potentials: so that rounding cannot keep a node of ties from being pruned
_ROWS_PROBED = 128


class TreePaths(ShortlistPaths):
    """Both sides of its task are in spatial order."""

    def _lay_out(self) -> None:
        task = self.task
        self.tree = PointTree(task.edges.weights, task.sign, is_in_order=True)
        self.flat = self.tree.arrays
        self.lists = shortlist.empty_shortlists(task.row_prices, self.tree.arrays.list_size)
        self.longest_search = 200 * self.col_count + runner.WORK_PER_CALL

    def prepare_to_read(self) -> None:
        potentials = self.assignment.col_potential
        self.tree.fit(potentials, _BLUR * float(magnitude(potentials)))

    def portion(self) -> int:
        return min(_WORK_PER_FIT * self.tree.fitting_work + 10_000, 4 * runner.WORK_PER_CALL)

    def fill_lists(self) -> None:
        self.prepare_to_read()
        self.tree.refresh(self.lists, 0, self.row_count)

    def restart(self, potentials: Array, partners: Array, partner_of_col: Array) -> None:
        """Drop every pair and list. The potentials come from pairs with other points."""
        self.assignment.col_potential[:] = potentials
        self.assignment.row_of_col.fill(NONE)
        self.lists.bound.fill(-INFINITY)
        self.tree.tilt(partners, partner_of_col)

    def tilt_to_pairs(self) -> None:
        if (self.assignment.row_of_col != NONE).any():
            self.tree.tilt(self.tree.distances.tops, self.assignment.row_of_col)

    def take_over(self, other: ShortlistPaths) -> None:
        super().take_over(other)
        self.tilt_to_pairs()

    def typical_spread(self) -> float:
        """Return the median by which the values on a list are above its least; 0 if none is."""
        values = self._values(slice(None, None, self.row_count // 64 + 1))
        starts = np.arange(len(values)) * values.shape[1]
        return typical_spread(values.ravel(), starts, starts + values.shape[1])

    def nearest_are_distinct(self) -> bool:
        """Return whether, of some rows that lie together, few want the same column."""
        self.prepare_to_read()
        first = self.row_count // 2
        last = min(first + _ROWS_PROBED, self.row_count)
        self.tree.refresh(self.lists, first, last)
        values = self._values(slice(first, last))
        wanted = self.lists.cols[self.lists.start[first:last] + values.argmin(axis=1)]
        return len(set(wanted.tolist())) > 0.9 * (last - first)

    def _values(self, rows: slice) -> Array:
        """Return a row of values for each of these lists, with infinity in the unused slots."""
        lists, size = self.lists, self.tree.arrays.list_size
        is_used = shortlist.used_slots(lists, size, rows)
        cols, costs = (each.reshape(-1, size)[rows][is_used] for each in (lists.cols, lists.costs))
        values = np.full(is_used.shape, INFINITY)
        values[is_used] = costs - self.assignment.col_potential[cols]
        return values
