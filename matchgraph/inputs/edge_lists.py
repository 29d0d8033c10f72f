"""Input as parallel arrays of top vertices, bottom vertices and weights."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from matchgraph.inputs.labels import as_list, compact, distinct_labels, number_vertices
from matchgraph.inputs.weights import NAN_CURE, read_column
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.edges import SparseEdges
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import measure


def read_edge_lists(
    tops: Any, bottoms: Any, weights: Any, nan_cure: str | None = NAN_CURE
) -> GraphData:
    """Convert one edge for each position of the three sequences."""
    top, rows = number_vertices(tops, "tops")
    bottom, cols = number_vertices(bottoms, "bottoms")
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
        nan_cure,
    )
    edges = SparseEdges.from_pairs((len(top), len(bottom)), rows, cols, stored)
    return GraphData(top, bottom, edges, unit, extent, edges.has_repeats())


def with_vertices(data: GraphData, tops: Iterable[Any], bottoms: Iterable[Any]) -> GraphData:
    """Add those of these vertices that the graph lacks, without edges."""
    top, bottom = (
        compact(distinct_labels([*known, *distinct_labels(as_list(more), name)], name))
        for known, more, name in ((data.top, tops, "top"), (data.bottom, bottoms, "bottom"))
    )
    if (len(top), len(bottom)) == data.edges.shape:
        return data
    require_room(len(top), len(bottom))
    edges = data.edges.compressed()
    row_start = np.pad(edges.row_start, (0, len(top) - len(data.top)), "edge")
    edges = replace(edges, shape=(len(top), len(bottom)), row_start=row_start)
    extent = measure(edges.weights)._replace(given_as=data.extent.given_as)
    return data._replace(
        top=top, bottom=bottom, edges=edges, extent=extent, plane=None, covariates=None
    )
