"""The metrics. Each is defined here, by how it prepares the points and what then measures them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from matchgraph._forks import forks_wait
from matchgraph.inputs.clouds import Cloud
from matchgraph.inputs.labels import nearest
from matchgraph.inputs.sphere import EARTH_RADIUS, on_the_sphere
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.points.distances import ARC, CITY, PLAIN, SQUARED, Metric
from matchgraph.model.errors import brief, listing

# Among standardised columns, a combination with less variance than this is constant.
_LEAST_VARIANCE = 1e-12


def _as_given(tops: Cloud, bottoms: Cloud) -> list[Array]:
    return [tops.coordinates, bottoms.coordinates]


def _directions(tops: Cloud, bottoms: Cloud) -> list[Array]:
    directions = []
    for cloud in (tops, bottoms):
        largest = np.abs(cloud.coordinates).max(axis=1, keepdims=True)
        cloud.refuse(largest[:, 0] == 0, ", which has no direction; drop it, or use another metric")
        scaled = cloud.coordinates / largest
        directions.append(scaled / np.linalg.norm(scaled, axis=1, keepdims=True))
    return directions


def _standardised(tops: Cloud, bottoms: Cloud) -> list[Array]:
    """Divide each axis by its standard deviation over both sides, as scipy does."""
    if not (tops.labels and bottoms.labels):
        return _as_given(tops, bottoms)
    both = np.concatenate(_as_given(tops, bottoms))
    _require_spread(tops, np.ptp(both, axis=0) > 0, "")
    return [each / both.std(axis=0, ddof=1) for each in _as_given(tops, bottoms)]


def _whitened(tops: Cloud, bottoms: Cloud) -> list[Array]:
    """Transform the points so that their covariance, pooled within the sides, is the identity."""
    sides = _as_given(tops, bottoms)
    if not (tops.labels and bottoms.labels):
        return sides
    _require_spread(
        tops, np.any([(side != side[0]).any(0) for side in sides], 0), " on either side"
    )
    residues = [side - side.mean(axis=0) for side in sides]
    covariance = sum(each.T @ each for each in residues) / (sum(map(len, sides)) - 2)
    deviations = np.sqrt(np.diag(covariance))
    variances, directions = np.linalg.eigh(covariance / np.outer(deviations, deviations))
    if variances[0] < _LEAST_VARIANCE:
        tied = list(compress(tops.axes, abs(directions[:, 0]) > 1e-5))
        raise ValueError(
            f"the covariance is singular: one of the columns {listing(tied, 12)} follows from the "
            "others; leave one of them out of the coordinates"
        )
    transform = directions / np.sqrt(variances) / deviations[:, None]
    # Unlike a matrix product, this rounds equal points alike wherever they stand.
    return [np.einsum("pa,ab->pb", side - sides[0][0], transform) for side in sides]


def _require_spread(cloud: Cloud, varies: Array, where: str) -> None:
    if constant := list(compress(cloud.axes, ~varies)):
        raise ValueError(
            f"the covariance is singular: the columns {listing(constant, 12)} do not vary{where}; "
            "leave them out of the coordinates"
        )


@dataclass(frozen=True)
class _ByScipy:
    name: str

    def __call__(self, tops: Array, bottoms: Array) -> Array:
        with forks_wait:
            from scipy.spatial.distance import cdist

        return cdist(tops, bottoms, self.name)


@dataclass(frozen=True)
class _ByFunction:
    function: Callable[[Array, Array], Any]

    def __call__(self, tops: Array, bottoms: Array) -> Array:
        weights = np.asarray(self.function(tops.copy(), bottoms.copy()), float)
        if weights.shape != (len(tops), len(bottoms)):
            raise ValueError(
                f"the metric gave the shape {weights.shape} for {len(tops)} and {len(bottoms)} "
                "points; it must return their matrix. For a function f of two single points, pass "
                "lambda a, b: scipy.spatial.distance.cdist(a, b, f)"
            )
        return weights


class Definition(NamedTuple):
    measure: Metric | Callable[[Array, Array], Array]  # as in `Distances`
    prepare: Callable[[Cloud, Cloud], list[Array]] = _as_given


_STRAIGHT = Metric(PLAIN, 1.0)
_OF_SCIPY = (
    "braycurtis canberra chebyshev correlation dice hamming jaccard jensenshannon "
    "rogerstanimoto russellrao sokalsneath yule"
)
METRICS = {
    "euclidean": Definition(_STRAIGHT),
    "sqeuclidean": Definition(Metric(SQUARED, 1.0)),
    "cityblock": Definition(Metric(CITY, 1.0)),
    # Half the squared distance between unit vectors loses no digits at small angles.
    "cosine": Definition(Metric(SQUARED, 0.5), _directions),
    "haversine": Definition(Metric(ARC, 2 * EARTH_RADIUS), on_the_sphere),
    "mahalanobis": Definition(_STRAIGHT, _whitened),
    "seuclidean": Definition(_STRAIGHT, _standardised),
    "minkowski": Definition(_STRAIGHT),  # at scipy's default power
    **{name: Definition(_ByScipy(name)) for name in _OF_SCIPY.split()},
}


def definition_of(metric: Any) -> Definition:
    if callable(metric):
        return Definition(_ByFunction(metric))
    if not isinstance(metric, str) or metric not in METRICS:
        twin = "cityblock" if metric in ("manhattan", "l1") else nearest(metric, METRICS)
        cure = f"did you mean {twin!r}? Use" if twin else "use"
        raise ValueError(
            f"metric is {brief(metric)}; {cure} one of {', '.join(map(repr, METRICS))}"
        )
    return METRICS[metric]
