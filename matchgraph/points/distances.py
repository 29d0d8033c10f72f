"""The matrix of distances between two sets of points, whose cells are computed on demand."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from matchgraph._forks import cached_property
from matchgraph.kernels import runner, threads
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.points import distances
from matchgraph.kernels.points.distances import Metric
from matchgraph.points.spatial import GROUP, bulk_box, centroids


@dataclass(frozen=True, eq=False)
class Distances:
    """It answers `take` and the indexing of rows as a matrix does.

    A point has `dimension` coordinates, and then a value for each *gate*. A gate adds nothing to
    the distance, but a cell is missing if its two points differ there by more than the gate's
    width. That is a caliper; a stratum is a gate of no width.
    """

    # A metric that the kernels compute, or else a function from two blocks of points to a matrix.
    metric: Metric | Callable[[Array, Array], Array]
    tops: Array  # a row for each point
    bottoms: Array
    widths: Array = field(default_factory=lambda: np.empty(0))  # by gate
    sign: int = 1
    worst: float = math.inf  # a cell is missing, and NaN, if sign * weight is above this

    ndim = 2
    dtype = np.dtype(float)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.tops), len(self.bottoms)

    @property
    def size(self) -> int:
        return len(self.tops) * len(self.bottoms)

    @property
    def dimension(self) -> int:
        return self.tops.shape[1] - len(self.widths)

    @property
    def has_tree(self) -> bool:
        """Whether the kernels can bound the distances to a box."""
        return isinstance(self.metric, Metric)

    @property
    def is_restricted(self) -> bool:
        """Whether a limit or a gate may rule pairs out."""
        return self.worst < math.inf or bool(np.isfinite(self.widths).any())

    def unrestricted(self) -> Self:
        return replace(self, widths=self.widths + math.inf, worst=math.inf)

    def between(self, rows: Any, cols: Any) -> Self:
        """Return the distances between the points that these indices or masks select."""
        return replace(self, tops=self.tops[rows], bottoms=self.bottoms[cols])

    def transposed(self) -> Self:
        metric = self.metric if isinstance(self.metric, Metric) else _Transposed(self.metric)
        return replace(self, metric=metric, tops=self.bottoms, bottoms=self.tops)

    def one_for_each_group(self, points: Array) -> Array:
        """Return the centroids of one side, which is in spatial order.

        A mean of strata is no stratum, and a function may not take a mean of points. There the
        first of the group stands for it. An outlier counts as if at the edge of the bulk.
        """
        merged, averaged = points[::GROUP].copy(), self.dimension * self.has_tree
        lows, highs, margin = bulk_box(given := points[:, :averaged])
        is_far = ((given < lows - margin) | (given > highs + margin)) & (margin > 0)
        merged[:, :averaged] = centroids(np.where(is_far, given.clip(lows, highs), given))
        return merged

    def take(self, positions: Array) -> Array:
        positions, weights = positions.astype(np.int64), np.empty(len(positions))
        work = len(positions) * self.dimension
        threads.map_slices(
            lambda a, b: self._fill_cells(positions[a:b], weights[a:b], work), len(positions), work
        )
        return weights

    def __getitem__(self, rows: Any) -> Array:
        tops = self.tops[rows]
        weights = np.empty((len(tops), len(self.bottoms)))
        work = weights.size * (1 + self.dimension // 16)
        threads.map_slices(lambda a, b: self._fill(tops[a:b], weights[a:b]), len(tops), work)
        return weights

    def on_one_core(self, rows: Array) -> Array:
        """Return these rows, for a caller that shares out the work itself."""
        return self._fill(self.tops[rows], np.empty((len(rows), len(self.bottoms))))

    def _fill_cells(self, positions: Array, weights: Array, work: int) -> None:
        tops, bottoms, axes = self.tops, self.bottoms, slice(self.dimension)
        if isinstance(self.metric, Metric):
            weigh = runner.choose(distances.weigh_pairs, work)
            weigh(self.metric, tops, bottoms, self.dimension, positions, weights)
            if not len(self.widths):
                self._limit(weights)
                return
        rows, cols = np.divmod(positions, max(len(bottoms), 1))
        if not isinstance(self.metric, Metric):
            firsts = np.flatnonzero(np.diff(rows, prepend=-1, append=-1)).tolist()
            for run in map(slice, firsts, firsts[1:]):
                weights[run] = self.metric(tops[rows[run][:1], axes], bottoms[cols[run], axes])[0]
            weights[weights == math.inf] = math.nan
        for gate, width in enumerate(self.widths, self.dimension):
            weights[abs(tops[rows, gate] - bottoms[cols, gate]) > width] = math.nan
        self._limit(weights)

    def _fill(self, tops: Array, weights: Array) -> Array:
        axes = slice(self.dimension)
        if isinstance(self.metric, Metric):
            weigh = runner.choose(distances.weigh_block, self.size * self.dimension)
            weigh(self.metric, np.ascontiguousarray(tops[:, axes]), self._axes[axes], weights)
        elif weights.size:
            weights[:] = self.metric(tops[:, axes], self.bottoms[:, axes])
            weights[weights == math.inf] = math.nan
        for gate, width in enumerate(self.widths, self.dimension):
            for point, row in zip(tops, weights, strict=True):  # so that no second matrix is made
                row[abs(self._axes[gate] - point[gate]) > width] = math.nan
        self._limit(weights)
        return weights

    @cached_property
    def _axes(self) -> Array:
        return self.bottoms.T.copy()

    def _limit(self, weights: Array) -> None:
        if self.worst < math.inf:
            weights[weights > self.worst if self.sign > 0 else weights < -self.worst] = math.nan


@dataclass(frozen=True)
class _Transposed:
    """A function of the user's need not be symmetric."""

    function: Callable[[Array, Array], Array]

    def __call__(self, tops: Array, bottoms: Array) -> Array:
        return self.function(bottoms, tops).T
