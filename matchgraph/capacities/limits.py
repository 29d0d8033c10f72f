"""The least and the most partners of each vertex."""

import math
import numbers
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.per_vertex import read_per_vertex
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief

_MOST_PARTNERS = 2**31


class Limits(NamedTuple):
    """By vertex: the rows, then the columns."""

    least: Array
    most: Array


def read_limits(data: GraphData, degrees: Array, capacity: Any, minimum: Any) -> Limits:
    """An unlimited capacity becomes the vertex's degree, or its minimum if that is more."""
    least = _read(data, minimum, "minimum", 0, None)
    most = _read(data, capacity, "capacity", 1, np.maximum(degrees, least))
    if (least > most).any():
        vertex = int((least > most).argmax())
        raise ValueError(
            f"{vertex_name(data, vertex)} has minimum {least[vertex]} and capacity {most[vertex]}; "
            "lower the one or raise the other"
        )
    return Limits(least, most)


def vertex_name(data: GraphData, vertex: int) -> str:
    """Return a vertex as messages name it."""
    if vertex < len(data.top):
        return f"top vertex {brief(data.top[vertex])}"
    return f"bottom vertex {brief(data.bottom[vertex - len(data.top)])}"


def _read(data: GraphData, given: Any, name: str, default: int, unlimited: Array | None) -> Array:
    values, repeats, place = read_per_vertex(data, given, name, default)
    counts = []
    for index, value in enumerate(values):
        if unlimited is not None and (value is None or value == math.inf):
            value = -1
        elif not _is_count(value):
            raise ValueError(
                f"{place(index)} is {brief(value)}; give a whole number from 0 to 2**31 - 1"
                + ("" if unlimited is None else ", or None for no limit")
            )
        counts.append(int(value))
    result = np.repeat(np.array(counts, np.int64), repeats)
    return result if unlimited is None else np.where(result < 0, unlimited, result)


def _is_count(value: Any) -> bool:
    is_real = isinstance(value, numbers.Real)
    return is_real and 0 <= value < _MOST_PARTNERS and value % 1 == 0
