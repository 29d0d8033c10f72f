"""Two sets of points, as arrays or frames of coordinates, and the metric between them."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs import headings
from matchgraph.inputs.frames import library_of, read_wide
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.sparse import is_sparse
from matchgraph.inputs.tensors import as_array
from matchgraph.kernels import survey
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.points.distances import ARC, CITY, PLAIN, SQUARED, Metric, finished, term
from matchgraph.model.accuracy import LARGEST_FLOAT
from matchgraph.model.data import GraphData, Headings, Labels, Plane
from matchgraph.model.errors import brief, counted, listing, warn
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import FLOATS, Extent, is_finite
from matchgraph.points.distances import Distances
from matchgraph.points.edges import PointEdges

EARTH_RADIUS = 6371.0088  # kilometres: the mean radius

METRICS = {
    "euclidean": Metric(PLAIN, 1.0),
    "sqeuclidean": Metric(SQUARED, 1.0),
    "cityblock": Metric(CITY, 1.0),
    "cosine": Metric(SQUARED, 0.5),  # between unit vectors, which loses no digits at small angles
    "haversine": Metric(ARC, 2 * EARTH_RADIUS),
}

LATITUDES, LONGITUDES = {"lat", "latitude"}, {"lon", "lng", "long", "longitude"}


class Cloud(NamedTuple):
    """One side's points, as they were given."""

    name: str  # for messages
    labels: Labels
    axes: Labels  # the names of the coordinates
    coordinates: Array  # a row for each point
    heading: Any = None
    library: str | None = None

    def along(self, axes: Labels) -> "Cloud":
        positions = [self.axes.index(axis) for axis in axes]
        return self._replace(axes=axes, coordinates=self.coordinates[:, positions])

    def refuse(self, is_wrong: Array, fault: str) -> None:
        """Raise for the first coordinate marked, or with one mark for each point, that point."""
        if is_wrong.any():
            place = tuple(np.argwhere(is_wrong)[0].tolist())
            axis = f"coordinate {brief(self.axes[place[1]])} of " if len(place) > 1 else ""
            value = self.coordinates[place].tolist()
            raise ValueError(
                f"{self.name}: {axis}point {brief(self.labels[place[0]])} is {brief(value)}{fault}"
            )


def read_cloud(points: Any, name: str) -> Cloud:
    """Convert an array, a list of points, a dict from label to point, or a frame."""
    try:
        table = _as_table(points)
    except ValueError as error:
        reason = str(error).replace("the weight at", "the coordinate at").split("; ")[0]
        raise ValueError(f"{name}: {reason}; give each point a row of numbers") from None
    stored = table.edges.weights
    if stored.dtype == object or table.unit.denominator != 1:
        coordinates, exists = np.full(stored.shape, math.nan), is_finite(stored)
        coordinates[exists] = table.unit._replace(kind=float).numbers(stored[exists])
    else:
        coordinates = stored.astype(float)
    heading = None if table.headings.top == Headings().top else table.headings.top
    for axis in table.bottom:
        if isinstance(axis, str) and headings.names_ids(axis):
            warn(f"{name}: {axis!r} was read as a coordinate; drop it, or make it the index")
    return Cloud(name, table.top, table.bottom, coordinates, heading, table.headings.library)


def _as_table(points: Any) -> GraphData:
    if isinstance(points, Mapping):
        return _as_table(list(points.values()))._replace(top=tuple(points))
    if library_of(points):
        is_series = library_of(points) == "pandas" and points.ndim == 1
        return read_wide(points.to_frame(0) if is_series else points, None, None)
    if isinstance(points, list | tuple) and any(hasattr(each, "__len__") for each in points[:1]):
        return read_dense(points, None)
    array = points.toarray() if is_sparse(points) else as_array(points)
    if array.ndim == 0:
        raise TypeError(
            f"cannot read points from a {type(points).__name__}; pass an array or frame"
        )
    if array.ndim > 2:
        raise ValueError(f"the array has shape {array.shape}")
    return read_dense(array[:, None] if array.ndim == 1 else array, None)


def join_clouds(tops: Cloud, bottoms: Cloud, metric: str) -> GraphData:
    """Return the graph with an edge between each top point and each bottom one."""
    if not isinstance(metric, str) or metric not in METRICS:
        raise ValueError(f"metric is {brief(metric)}; use one of {', '.join(map(repr, METRICS))}")
    require_room(len(tops.labels), len(bottoms.labels))
    clouds = _on_the_same_axes(tops, bottoms)
    for cloud in clouds:
        cloud.refuse(~np.isfinite(cloud.coordinates), "; fill it in, or drop the point")
    embed = {"cosine": _directions, "haversine": _on_the_sphere}.get(metric)
    first, second = (np.ascontiguousarray(embed(c) if embed else c.coordinates) for c in clouds)
    distances = Distances(METRICS[metric], first, second)
    names = Headings.of(tops.heading, bottoms.heading, None, tops.library or bottoms.library)
    data = GraphData(tops.labels, bottoms.labels, PointEdges(distances), FLOATS, _extent(distances))
    return data._replace(headings=names, plane=_plane(clouds, metric == "haversine"))


def _plane(clouds: list[Cloud], is_map: bool) -> Plane | None:
    """A longitude goes across, wherever it was given."""
    if len(clouds[0].axes) != 2:
        return None
    if is_map or set(headings.words(str(clouds[0].axes[0]))) & LATITUDES:
        tops, bottoms = (_latitude_first(cloud).coordinates[:, ::-1] for cloud in clouds)
        return Plane(tops, bottoms, ("longitude", "latitude"), is_map)
    across, up = ("x", "y") if isinstance(clouds[0].axes, range) else clouds[0].axes
    return Plane(clouds[0].coordinates, clouds[1].coordinates, (across, up), False)


def _latitude_first(cloud: Cloud) -> Cloud:
    first, second = (set(headings.words(str(axis))) for axis in cloud.axes)
    return cloud.along(cloud.axes[::-1]) if first & LONGITUDES or second & LATITUDES else cloud


def _on_the_same_axes(tops: Cloud, bottoms: Cloud) -> list[Cloud]:
    """Columns with the same names are matched by name, and others by position."""
    clouds = [tops, bottoms]
    axes = max(clouds, key=lambda cloud: len(cloud.labels)).axes or (0,)
    tops, bottoms = (
        each if each.labels else each._replace(axes=axes, coordinates=np.empty((0, len(axes))))
        for each in clouds
    )
    if len(tops.axes) != len(bottoms.axes) or not tops.axes:
        first, second = (
            f"{each.name} has {counted(len(each.axes), 'coordinate')}"
            + f", {listing(each.axes)}," * (not isinstance(each.axes, range))
            for each in clouds
        )
        raise ValueError(f"{first} and {second.rstrip(',')}; give both the same coordinates")
    if set(tops.axes) == set(bottoms.axes):
        return [tops, bottoms if tops.axes == bottoms.axes else bottoms.along(tops.axes)]
    for place, axis in enumerate(tops.axes):
        if axis in bottoms.axes and bottoms.axes[place] != axis and isinstance(axis, str):
            raise ValueError(
                f"{tops.name} has the coordinates {listing(tops.axes)} and {bottoms.name} has "
                f"{listing(bottoms.axes)}; give them the same names or the same order"
            )
    return [tops, bottoms]


def _directions(cloud: Cloud) -> Array:
    largest = np.abs(cloud.coordinates).max(axis=1, keepdims=True)
    cloud.refuse(largest[:, 0] == 0, ", which has no direction; drop it, or use another metric")
    scaled = cloud.coordinates / largest
    return scaled / np.linalg.norm(scaled, axis=1, keepdims=True)


def _on_the_sphere(cloud: Cloud) -> Array:
    if len(cloud.axes) != 2 and cloud.labels:
        raise ValueError(
            f"{cloud.name} has {counted(len(cloud.axes), 'coordinate')}; for haversine, give a "
            "latitude and a longitude in degrees"
        )
    if not cloud.labels:
        return np.empty((0, 3))
    cloud = _latitude_first(cloud)
    cure = "; give the latitude first, from -90 to 90 degrees, and then the longitude"
    cloud.refuse(np.abs(cloud.coordinates) > [90, 360], cure)
    latitude, longitude = np.radians(cloud.coordinates).T
    ring = np.cos(latitude)
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], axis=1)


def _extent(distances: Distances) -> Extent:
    """Bound the weights by the coordinates' spreads, and by the least step between two of them."""
    if not distances.size:
        return Extent(0.0, math.inf, 0)
    metric, total, step = distances.metric, 0.0, math.inf
    for tops, bottoms in zip(distances.tops.T, distances.bottoms.T, strict=True):
        values = np.sort(np.concatenate([tops, bottoms]))
        total += term(metric, float(values[-1]) - float(values[0]))
        if total > LARGEST_FLOAT:
            raise ValueError("the points are too far apart for floats; use a larger unit of length")
        steps = np.diff(values)
        step = min(step, float(steps.min(initial=math.inf, where=steps > 0)))
    if not total:  # every weight is zero, so any bounds hold; the auction needs a scale
        return Extent(1.0, 1.0, survey.HAS_FRACTION)
    finest = finished(metric, term(metric, step))
    return Extent(finished(metric, total), max(finest, math.ulp(0.0)), survey.HAS_FRACTION)
