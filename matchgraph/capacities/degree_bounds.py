"""The least and the most partners of each vertex."""

import math
import numbers
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.per_vertex import read_per_vertex
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges
from matchgraph.model.errors import brief

UNLIMITED = 2**31  # in place of a capacity; any other is less


class DegreeBounds(NamedTuple):
    """By vertex: the rows, then the columns."""

    least: Array
    most: Array

    def turned(self, col_count: int) -> "DegreeBounds":
        """Return the bounds for the transposed graph."""
        return DegreeBounds(*(np.roll(bound, col_count) for bound in self))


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
    """Return the bounds for the size "full", which fills the side with fewer places."""
    is_row = np.arange(len(bounds.most)) < row_count
    filled = is_row if bounds.most[is_row].sum() <= bounds.most[~is_row].sum() else ~is_row
    return bounds._replace(least=np.where(filled, bounds.most, bounds.least))


def within_degrees(bounds: DegreeBounds, edges: Edges) -> DegreeBounds:
    """An unlimited capacity becomes the vertex's degree, or its minimum if that is more."""
    if (bounds.most < UNLIMITED).all():
        return bounds
    degrees = edges.compressed().degrees()
    least, most = bounds
    return DegreeBounds(least, np.where(most == UNLIMITED, np.maximum(degrees, least), most))


def _read(data: GraphData, given: Any, name: str, default: int) -> Array:
    values, repeats, place = read_per_vertex(data, given, name, default)
    counts, may_be_unlimited = [], name == "capacity"
    for index, value in enumerate(values):
        if may_be_unlimited and (value is None or value == math.inf):
            value = UNLIMITED
        elif not _is_count(value):
            raise ValueError(
                f"{place(index)} is {brief(value)}; give a whole number from 0 to 2**31 - 1"
                + ", or None for no limit" * may_be_unlimited
            )
        counts.append(int(value))
    return np.repeat(np.array(counts, np.int64), repeats)


def _is_count(value: Any) -> bool:
    is_real = isinstance(value, numbers.Real)
    return is_real and 0 <= value < UNLIMITED and value % 1 == 0
