"""Two sets of points and a metric, as a graph."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from matchgraph.inputs import headings
from matchgraph.inputs.clouds import Cloud
from matchgraph.inputs.gates import gates_of
from matchgraph.inputs.metrics import definition_of
from matchgraph.inputs.sphere import LATITUDES, latitude_first
from matchgraph.kernels import progress, survey
from matchgraph.kernels.points.distances import Metric
from matchgraph.model.accuracy import LARGEST_FLOAT
from matchgraph.model.data import Covariates, GraphData, Headings, Plane, edge_name
from matchgraph.model.errors import InvalidWeightError, counted, listing
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import FLOATS, Extent
from matchgraph.points.distances import Distances
from matchgraph.points.edges import PointEdges
from matchgraph.points.extent import bounded_extent
from matchgraph.points.search import row_blocks


def join_clouds(tops: Cloud, bottoms: Cloud, metric: Any, calipers: dict[Any, float]) -> GraphData:
    """Return the graph with an edge for each pair that the strata and the calipers allow."""
    measure, prepare = definition_of(metric)
    require_room(len(tops.labels), len(bottoms.labels))
    clouds = tops, bottoms = _on_the_same_axes(tops, bottoms)
    given = tops.covariates(), bottoms.covariates()
    for cloud in given:
        cloud.refuse(~np.isfinite(cloud.coordinates), "; fill it in, or drop the point")
    first, second = map(np.ascontiguousarray, prepare(tops, bottoms))
    distances = Distances(measure, first, second)
    if not distances.size:
        extent = Extent(0.0, math.inf, 0)
    elif isinstance(measure, Metric):
        extent = bounded_extent(distances, measure)
    else:
        extent = _measured_extent(distances, tops, bottoms)
    if distances.size and (calipers or tops.strata):
        distances = _with_gates(distances, tops, bottoms, calipers)
    return GraphData(
        tops.labels,
        bottoms.labels,
        PointEdges(distances),
        FLOATS,
        extent._replace(flags=extent.flags | survey.HAS_NAN * distances.is_restricted),
        headings=Headings.of(tops.heading, bottoms.heading, None, tops.library or bottoms.library),
        plane=_plane(clouds, metric == "haversine"),
        covariates=Covariates(given[0].axes, given[0].coordinates, given[1].coordinates),
    )


def _with_gates(
    distances: Distances, tops: Cloud, bottoms: Cloud, calipers: dict[Any, float]
) -> Distances:
    sample = distances.bottoms[:: len(bottoms.labels) // 1000 + 1]
    values, widths = gates_of(tops, bottoms, calipers, float(np.ptp(sample, axis=0).max()) or 1.0)
    first, second = (
        np.ascontiguousarray(np.hstack(parts))
        for parts in zip(
            (distances.tops, distances.bottoms), np.split(values, distances.shape[:1]), strict=True
        )
    )
    return replace(distances, tops=first, bottoms=second, widths=widths)


def _plane(clouds: tuple[Cloud, Cloud], is_map: bool) -> Plane | None:
    """A longitude goes across, wherever it was given."""
    if len(clouds[0].axes) != 2:
        return None
    if is_map or set(headings.words(str(clouds[0].axes[0]))) & LATITUDES:
        tops, bottoms = (latitude_first(cloud).coordinates[:, ::-1] for cloud in clouds)
        return Plane(tops, bottoms, ("longitude", "latitude"), is_map)
    across, up = ("x", "y") if isinstance(clouds[0].axes, range) else clouds[0].axes
    return Plane(clouds[0].coordinates, clouds[1].coordinates, (across, up), False)


def _on_the_same_axes(tops: Cloud, bottoms: Cloud) -> tuple[Cloud, Cloud]:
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
        return tops, bottoms if tops.axes == bottoms.axes else bottoms.along(tops.axes)
    for place, axis in enumerate(tops.axes):
        if axis in bottoms.axes and bottoms.axes[place] != axis and isinstance(axis, str):
            raise ValueError(
                f"{tops.name} has the coordinates {listing(tops.axes)} and {bottoms.name} has "
                f"{listing(bottoms.axes)}; give them the same names or the same order"
            )
    return tops, bottoms


def _measured_extent(distances: Distances, tops: Cloud, bottoms: Cloud) -> Extent:
    """Nothing is known of a function, so all its values are read once. Infinity is no edge."""
    largest, finest, flags = 0.0, math.inf, survey.HAS_FRACTION
    for rows in row_blocks(np.arange(len(tops.labels)), len(bottoms.labels)):
        progress.stop_if_asked()
        block = distances.metric(distances.tops[rows], distances.bottoms)  # type: ignore[operator]
        sizes, exists = abs(block), block != math.inf
        for row, col in np.argwhere(exists & ~(sizes <= LARGEST_FLOAT))[:1].tolist():
            name = edge_name(tops.labels, bottoms.labels, int(rows[row]), col)
            raise InvalidWeightError(
                f"the metric gives {block[row, col]} for {name}; drop one of those points, or use "
                "a metric that gives a number there, or inf for a pair that is not allowed"
            )
        largest = max(largest, float(sizes.max(initial=0, where=exists)))
        finest = min(finest, float(sizes.min(initial=math.inf, where=sizes > 0)))
        flags |= 0 if exists.all() else survey.HAS_NAN
    return Extent(largest or 1.0, min(finest, largest or 1.0), flags)
