"""Input as parallel arrays of top vertices, bottom vertices and weights."""

from typing import Any

import numpy as np

from matchgraph.inputs.weights import read_column
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels, edge_name
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import brief
from matchgraph.model.memory import require_room


def read_edge_lists(tops: Any, bottoms: Any, weights: Any) -> GraphData:
    """Convert one edge for each position of the three sequences."""
    top, rows = _number_vertices(tops, "tops")
    bottom, cols = _number_vertices(bottoms, "bottoms")
    if weights is None:
        weights = np.ones(len(rows), np.int64)
    elif not hasattr(weights, "__len__"):
        weights = list(weights)
    if not len(rows) == len(cols) == len(weights):
        raise ValueError(
            f"there are {len(rows)} tops, {len(cols)} bottoms and {len(weights)} weights; "
            "give one of each for every edge"
        )
    require_room(len(top), len(bottom))
    stored, unit, extent = read_column(
        weights,
        lambda edge: (
            f"the weight of edge {edge}, {edge_name(top, bottom, rows[edge], cols[edge])},"
        ),
    )
    edges = SparseEdges.from_pairs((len(top), len(bottom)), rows, cols, stored)
    return GraphData(top, bottom, edges, unit, extent, edges.has_repeats())


def _number_vertices(ends: Any, name: str) -> tuple[Labels, Array]:
    """Return one side's labels, and the position among them of each of `ends`."""
    if getattr(ends, "ndim", 1) != 1:
        raise ValueError(f"{name} has shape {ends.shape}; give one label for each edge")
    if isinstance(getattr(ends, "dtype", None), np.dtype) and ends.dtype.kind in "iu":
        return _number_integers(np.asarray(ends))
    labels = ends.tolist() if hasattr(ends, "tolist") else list(ends)
    try:
        distinct = tuple(dict.fromkeys(labels))
    except TypeError as error:
        raise TypeError(f"{name} holds an {error}; use strings, numbers or tuples") from None
    for label in distinct:
        if label is None or (isinstance(label, float) and label != label):
            raise ValueError(
                f"{name}[{labels.index(label)}] is {brief(label)}; name the vertex or drop the edge"
            )
    if all(isinstance(label, int | np.integer) for label in distinct):
        distinct = tuple(sorted(distinct))
    position = {label: index for index, label in enumerate(distinct)}
    positions = np.fromiter(map(position.__getitem__, labels), np.int64, len(labels))
    numbered = all(type(label) is int and label == index for label, index in position.items())
    return range(len(distinct)) if numbered else distinct, positions


def _number_integers(ends: Array) -> tuple[Labels, Array]:
    if len(ends) and ends.min() == 0 and ends.max() < len(ends):
        counts = np.bincount(ends.astype(np.int64, copy=False))
        if counts.all():
            return range(len(counts)), ends
    labels, positions = np.unique(ends, return_inverse=True)
    return tuple(labels.tolist()), positions
