"""One set of points, from an array, a frame or a dict."""

import math
from collections.abc import Collection, Mapping
from itertools import compress
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs import headings
from matchgraph.inputs.frames import library_of, read_wide
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.sparse import is_sparse
from matchgraph.inputs.tensors import as_array
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Headings, Labels
from matchgraph.model.errors import brief, warn
from matchgraph.model.memory import require_room_for_points
from matchgraph.model.numbers import is_finite


class Cloud(NamedTuple):
    """One side's points, as they were given."""

    name: str  # for messages
    labels: Labels
    axes: Labels  # the names of the coordinates
    coordinates: Array  # a row for each point
    heading: Any = None
    library: str | None = None
    strata: Mapping[Any, list[Any]] = MappingProxyType({})  # by column: each point's stratum
    measures: Mapping[Any, Array] = MappingProxyType({})  # the columns that have calipers

    def where(self, wanted: Array) -> "Cloud":
        """Return the points that are marked."""
        marks = wanted.tolist()
        return self._replace(
            labels=tuple(compress(self.labels, marks)),
            coordinates=self.coordinates[wanted],
            strata={name: list(compress(each, marks)) for name, each in self.strata.items()},
            measures={name: each[wanted] for name, each in self.measures.items()},
        )

    def covariates(self) -> "Cloud":
        """Return the cloud with its measures among its coordinates."""
        more = {name: each for name, each in self.measures.items() if name not in self.axes}
        if not more:
            return self
        coordinates = np.column_stack([self.coordinates, *more.values()])
        return self._replace(axes=(*self.axes, *more), coordinates=coordinates)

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


def read_cloud(
    points: Any, name: str, label: Any = None, chosen: Collection[Any] | None = None
) -> Cloud:
    """Convert an array, a list of points, a dict from label to point, or a frame.

    `label` is a frame's column of labels, and `chosen` are those known to be coordinates.
    """
    if shape := (len(points),) if isinstance(points, range) else getattr(points, "shape", ()):
        require_room_for_points(name, shape[0], math.prod(shape[1:]))
    try:
        table = _as_table(points, label)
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
        if chosen is None and isinstance(axis, str) and headings.names_ids(axis):
            warn(f"{name}: {axis!r} was read as a coordinate; drop it, or make it the index")
    return Cloud(name, table.top, table.bottom, coordinates, heading, table.headings.library)


def _as_table(points: Any, label: Any = None) -> GraphData:
    if isinstance(points, Mapping):
        return _as_table(list(points.values()))._replace(top=tuple(points))
    if library_of(points):
        is_series = library_of(points) == "pandas" and points.ndim == 1
        return read_wide(points.to_frame(0) if is_series else points, label, None)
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
