"""How large and how small the distances between some points can be."""

import math

import numpy as np

from matchgraph.kernels import survey
from matchgraph.kernels.points.distances import Metric, finished, term
from matchgraph.model.accuracy import LARGEST_FLOAT
from matchgraph.model.numbers import Extent
from matchgraph.points.distances import Distances


def bounded_extent(distances: Distances, metric: Metric) -> Extent:
    """Bound the weights by the coordinates' spreads, and by the least step between two of them."""
    total, step, axes = 0.0, math.inf, slice(distances.dimension)
    for values in np.concatenate(
        [distances.tops.T[axes], distances.bottoms.T[axes]], axis=1
    ).copy():
        values.sort()
        total += term(metric, float(values[-1]) - float(values[0]))
        if total > LARGEST_FLOAT:
            raise ValueError("the points are too far apart for floats; use a larger unit of length")
        steps = np.diff(values)
        step = min(step, float(steps.min(initial=math.inf, where=steps > 0)))
    if not total:  # every weight is zero, so any bounds hold; the auction needs a scale
        return Extent(1.0, 1.0, survey.HAS_FRACTION)
    finest = finished(metric, term(metric, step))
    return Extent(finished(metric, total), max(finest, math.ulp(0.0)), survey.HAS_FRACTION)
