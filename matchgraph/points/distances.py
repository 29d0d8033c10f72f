"""The matrix of distances between two sets of points, whose cells are computed on demand."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from matchgraph._forks import cached_property
from matchgraph.kernels import runner, threads
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.points import distances
from matchgraph.kernels.points.distances import Metric


@dataclass(frozen=True, eq=False)
class Distances:
    """It answers `take` and the indexing of rows as a matrix does."""

    metric: Metric
    tops: Array  # a row for each point
    bottoms: Array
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
        return self.tops.shape[1]

    def between(self, rows: Any, cols: Any) -> "Distances":
        """Return the distances between the points that these indices or masks select."""
        return replace(self, tops=self.tops[rows], bottoms=self.bottoms[cols])

    def take(self, positions: Array) -> Array:
        positions, weights = positions.astype(np.int64), np.empty(len(positions))
        work = len(positions) * self.dimension
        weigh, given = runner.choose(distances.weigh_pairs, work), (self.tops, self.bottoms)
        threads.map_slices(
            lambda a, b: weigh(self.metric, *given, positions[a:b], weights[a:b]),
            len(positions),
            work,
        )
        return self._limited(weights)

    def __getitem__(self, rows: Any) -> Array:
        tops = self.tops[rows]
        weights = np.empty((len(tops), len(self.bottoms)))
        work = weights.size * (1 + self.dimension // 16)
        threads.map_slices(lambda a, b: self._fill(tops[a:b], weights[a:b]), len(tops), work)
        return weights

    def on_one_core(self, rows: Array) -> Array:
        """Return these rows, for a caller that shares out the work itself."""
        return self._fill(self.tops[rows], np.empty((len(rows), len(self.bottoms))))

    def _fill(self, tops: Array, weights: Array) -> Array:
        weigh = runner.choose(distances.weigh_block, self.size * self.dimension)
        weigh(self.metric, np.ascontiguousarray(tops), self._axes, weights)
        return self._limited(weights)

    @cached_property
    def _axes(self) -> Array:
        return self.bottoms.T.copy()

    def _limited(self, weights: Array) -> Array:
        if self.worst < math.inf:
            weights[weights > self.worst if self.sign > 0 else weights < -self.worst] = math.nan
        return weights
