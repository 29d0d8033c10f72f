"""The k-d tree over the bottom points: building it, fitting it to potentials, and searching it."""

from collections.abc import Iterator

import numpy as np

from matchgraph.kernels import progress, runner, shortlist, threads
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.points import tree as nodes
from matchgraph.kernels.points import walk
from matchgraph.kernels.points.distances import TILE, Metric
from matchgraph.points.distances import Distances
from matchgraph.points.search import PointSearch, RowSearch
from matchgraph.points.spatial import halvings, spatial_order

_FOUND_AT_ONCE = 2**18
_ROWS_AT_ONCE = 2**16
_ROWS_PROBED = 16


def search_of(distances: Distances, sign: int) -> PointSearch:
    return PointTree(distances, sign) if distances.has_tree else RowSearch(distances, sign)


class PointTree(PointSearch):
    """It rules out a whole box of columns at a time."""

    def __init__(self, distances: Distances, sign: int, is_in_order: bool = False) -> None:
        self.distances, (_, count), dimension = distances, distances.shape, distances.dimension
        self.order = np.arange(count) if is_in_order else spatial_order(distances.bottoms, False)
        binary = list(halvings(distances.bottoms, False)) or [np.array([0, count])]
        levels = binary[:: 1 - nodes.FAN.bit_length()][::-1]
        spans = np.concatenate([np.stack([cuts[:-1], cuts[1:]], axis=1) for cuts in levels])
        axes = distances.bottoms[self.order].T.copy()
        lows, highs = (
            np.concatenate([extreme.reduceat(axes, cuts[:-1], axis=1) for cuts in levels], axis=1)
            for extreme in (np.minimum, np.maximum)
        )
        assert isinstance(distances.metric, Metric)
        self.arrays = nodes.Tree(
            distances.metric,
            float(sign),
            distances.worst,
            distances.tops,
            axes[:dimension],
            axes[dimension:],
            distances.widths,
            spans,
            np.ascontiguousarray(lows),
            np.ascontiguousarray(highs),
            slopes=np.zeros(lows.shape),
            heights=np.zeros(len(spans)),
            peaks=np.zeros(len(spans)),
            root_fan=len(levels[0]) - 1,
            first_leaf=len(spans) - (len(levels[-1]) - 1),
            list_size=12 if dimension <= 3 else shortlist.CAPACITY,
            in_random_order=False,
        )
        self.potentials = np.zeros(count)
        self.fitting_work = count * len(levels) * (dimension + 2) // 8

    def tilt(self, partners: Array, partner_of_col: Array) -> None:
        """Take the slopes from each column's partner among these points. `fit` must follow."""
        tilt = runner.choose(nodes.tilt, self.distances.size)
        tilt(self.arrays, partners, partner_of_col.astype(np.int32))

    def fit(self, potentials: Array, blur: float = 0.0) -> None:
        """Bound these potentials, which may later fall. A search may then be off by `blur`."""
        self.potentials = potentials
        runner.choose(nodes.fit, self.distances.size)(self.arrays, potentials, blur, np.empty(TILE))

    def refresh(self, lists: shortlist.Shortlists, first: int, last: int, base: int = 0) -> None:
        """Fill the lists from `first` up to `last` that are due. List 0 is that of row `base`."""
        refresh_rows = runner.choose(shortlist.refresh_rows, self.distances.size)
        state = self.arrays._replace(rows=self.arrays.rows[base:]), lists, self.potentials
        threads.map_slices(
            lambda a, b: refresh_rows(*state, shortlist.scratch(), first + a, first + b),
            last - first,
            (last - first) * self.work_for_a_row(),
        )

    def best_values(self, ceilings: Array) -> Iterator[tuple[Array, Array, Array]]:
        size = self.arrays.list_size
        for base in range(0, len(ceilings), _ROWS_AT_ONCE):
            lists = shortlist.empty_shortlists(ceilings[base : base + _ROWS_AT_ONCE], size)
            self.refresh(lists, 0, len(lists.start), base)
            slots = np.flatnonzero(shortlist.used_slots(lists, size))
            values = lists.costs[slots] - self.potentials[lists.cols[slots]]
            yield base + slots // size, self.order[lists.cols[slots]], values
            progress.stop_if_asked()

    def below(self, ceilings: Array, rows: Array | None = None, most: int | None = None) -> Array:
        (_, col_count), tree = self.distances.shape, self.arrays
        if rows is None:  # neighbours read the same nodes, which then stay in the cache
            return np.sort(self.below(ceilings, spatial_order(self.distances.tops, False), most))
        tree, most = tree._replace(in_random_order=most is not None), most or col_count
        gather = runner.choose(walk.gather, self.distances.size)

        def search(first: int, last: int) -> list[Array]:
            found, parts = np.empty((_FOUND_AT_ONCE + most, 2), np.int64), []
            state = tree, self.potentials, shortlist.scratch()
            while first < last:
                done, count = gather(
                    *state, rows[first:last], ceilings, most, found, runner.WORK_PER_CALL
                )
                parts.append(np.sort(found[:count, 0] * col_count + self.order[found[:count, 1]]))
                first += done
                progress.stop_if_asked()
            return parts

        parts = threads.map_slices(search, len(rows), len(rows) * self.work_for_a_row())
        return np.concatenate([np.empty(0, np.int64), *(each for part in parts for each in part)])

    def share_read(self) -> float:
        """Estimate the work of finding a row's best edges, as a share of reading all of it."""
        rows = self.arrays.rows[:: len(self.arrays.rows) // _ROWS_PROBED + 1].copy()
        lists = shortlist.empty_shortlists(np.full(len(rows), np.inf), self.arrays.list_size)
        state = self.arrays._replace(rows=rows), lists, self.potentials, shortlist.scratch()
        work = runner.choose(shortlist.refresh_rows, self.distances.size)(*state, 0, len(rows))
        return work / (len(rows) * len(self.order) * (self.distances.dimension + 6) / 8)

    def work_for_a_row(self) -> int:
        dimension = self.distances.dimension
        return min(250 * dimension**2, len(self.order) * (dimension + 6) // 8)
