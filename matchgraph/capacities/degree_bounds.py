"""The least and the most partners of each vertex."""

import math
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.per_vertex import read_per_vertex
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.instance import Instance
from matchgraph.rules.stating import UNLIMITED, is_count


class DegreeBounds(NamedTuple):
    """By vertex: the rows, then the columns."""

    least: Array
    most: Array


def read_degree_bounds(data: GraphData, capacity: Any, minimum: Any) -> DegreeBounds:
    """Return the bounds as they are stated, in which a capacity may be UNLIMITED."""
    least, most = _read(data, minimum, "minimum", 0), _read(data, capacity, "capacity", 1)
    if (least > most).any():
        vertex = int((least > most).argmax())
        raise ValueError(
            f"{data.vertex_name(vertex)} has minimum {least[vertex]} and capacity {most[vertex]}; "
            "lower the one or raise the other"
        )
    return DegreeBounds(least, most)


def with_a_side_filled(bounds: DegreeBounds, row_count: int) -> DegreeBounds:
    """Return the bounds for the size "full", which fills a side that has no more places."""
    totals = np.array([side.sum() for side in np.split(bounds.most, [row_count])])
    filled = np.repeat(totals == totals.min(), [row_count, len(bounds.most) - row_count])
    return bounds._replace(least=np.where(filled, bounds.most, bounds.least))


def within_degrees(bounds: DegreeBounds, costs: Instance, exactly: bool = True) -> DegreeBounds:
    """An unlimited capacity becomes the vertex's degree, or its minimum if that is more.

    Unless that is wanted `exactly`, the size of the other side stands in for a degree in a matrix.
    """
    if (bounds.most < UNLIMITED).all():
        return bounds
    edges, (least, most) = costs.edges, bounds
    if edges.is_matrix and not (exactly and costs.extent.has_holes):
        degrees = np.repeat(edges.shape[::-1], edges.shape)
    else:
        degrees = edges.compressed().degrees()
    return DegreeBounds(least, np.where(most == UNLIMITED, np.maximum(degrees, least), most))


def _read(data: GraphData, given: Any, name: str, default: int) -> Array:
    values, repeats, place = read_per_vertex(data, given, name, default)
    if isinstance(values, np.ndarray) or set(map(type, values)) == {int}:
        if ((whole := np.asarray(values)) == whole.clip(0, UNLIMITED - 1)).all():
            return np.repeat(whole.astype(np.int64), repeats)
        values = list(map(int, values))
    counts, may_be_unlimited = [], name == "capacity"
    for index, value in enumerate(values):
        if may_be_unlimited and (value is None or value == math.inf):
            value = UNLIMITED
        elif not is_count(value):
            raise ValueError(
                f"{place(index)} is {brief(value)}; give a whole number from 0 to 2**31 - 1"
                + ", or None for no limit" * may_be_unlimited
            )
        counts.append(int(value))
    return np.repeat(np.array(counts, np.int64), repeats)
