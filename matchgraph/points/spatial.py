"""Grouping points into the cells of a k-d tree, by halving them again and again."""

import math
from collections.abc import Iterator

import numpy as np

from matchgraph import tuning
from matchgraph.kernels import progress, runner, threads
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.points import order as ordering
from matchgraph.kernels.points.distances import TILE

GROUP = 4  # each aligned run of this many points, in the finest order, is a cell of its own

_POINTS_SAMPLED = 1024
_SHARE_OUTSIDE = 0.02  # of the box around the bulk, at each end of an axis


def spatial_order(points: Array, into_groups: bool = True) -> Array:
    """Return the points' order in the tree, down to its leaves or to groups."""
    order, keys = np.arange(len(points)), np.empty(len(points))
    split_runs = runner.choose(ordering.split_runs, 8 * len(points))

    def split(runs: Array) -> None:
        work = 32 * len(points)
        threads.map_slices(lambda a, b: split_runs(points, order, keys, runs[a:b]), len(runs), work)

    for cuts in halvings(points, into_groups):
        split(np.stack([cuts[:-1:2], cuts[1::2], cuts[2::2]], axis=1)[cuts[1::2] < cuts[2::2]])
        progress.stop_if_asked()
    return order


def halvings(points: Array, into_groups: bool) -> Iterator[Array]:
    """Yield where the cells start and end, each time that all have been halved.

    A leaf has up to two units of points. In more dimensions a box prunes less, so a unit is larger.
    """
    count, unit = len(points), min(TILE // 2, 16 << points.shape[1] // 4)
    cuts, leaf_depth = np.array([0, count]), max(-(-count // unit), 1).bit_length() - 1
    for depth in range(leaf_depth + into_groups * (unit // GROUP).bit_length()):
        step, lengths = unit if depth < leaf_depth else GROUP, np.diff(cuts)
        middles = cuts[:-1] + np.minimum(-(-lengths // (2 * step)) * step, lengths)
        cuts = np.append(np.stack([cuts[:-1], middles], axis=1), count)
        yield cuts


def bulk_box(points: Array) -> tuple[Array, Array, float]:
    """Return the corners of a box around most points, and how far outside it an outlier lies."""
    sample = np.sort(points[:: len(points) // _POINTS_SAMPLED + 1], axis=0)
    outside = min(math.ceil(len(sample) * _SHARE_OUTSIDE), (len(sample) - 1) // 2)
    lows, highs = sample[outside], sample[-1 - outside]
    return lows, highs, tuning.FAR_DIAMETERS * (highs - lows).max(initial=0)


def centroids(values: Array) -> Array:
    """Return the mean of each group, of points in spatial order or of their values."""
    firsts = np.arange(0, len(values), GROUP)
    sizes = np.diff(firsts, append=len(values))
    return np.ascontiguousarray((np.add.reduceat(values, firsts).T / sizes).T)
