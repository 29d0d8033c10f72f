"""Input as mappings: weights by top and bottom label."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from matchgraph.inputs.edge_lists import read_edge_lists
from matchgraph.inputs.labels import as_list, compact, distinct_labels, number_vertices
from matchgraph.inputs.weights import read_column
from matchgraph.model.data import GraphData, Labels, edge_name
from matchgraph.model.edges import SparseEdges, starts_of
from matchgraph.model.errors import brief
from matchgraph.model.memory import require_room


def read_mapping(mapping: Mapping[Any, Any], nan_cure: str | None) -> GraphData:
    """Convert ``{top: {bottom: weight}}`` or ``{(top, bottom): weight}``."""
    are_pairs = all(isinstance(key, tuple) and len(key) == 2 for key in mapping)
    if mapping and are_pairs and not any(hasattr(value, "keys") for value in mapping.values()):
        tops, bottoms = zip(*mapping, strict=True)
        return read_edge_lists(tops, bottoms, list(mapping.values()), nan_cure)
    for top, row in mapping.items():
        if not hasattr(row, "keys"):
            raise TypeError(
                f"the entry for {brief(top)} is {brief(row)}; give a dict from bottom vertices to "
                "weights, or pass lists of choices to BipartiteGraph.from_choices"
            )
    rows = [dict(row.items()) for row in mapping.values()]
    edges, top, bottom = _edges_by_row(list(mapping), rows)
    if set(bottom) == set(top):  # a table between the nodes of one set, as for a tour
        position = {label: index for index, label in enumerate(top)}
        cols = np.array([position[label] for label in bottom], np.uint32)[edges.cols]
        edges, bottom = replace(edges, cols=cols), top
    stored, unit, extent = read_column(
        [weight for row in rows for weight in row.values()],
        lambda edge: f"the weight of edge {edge_name(top, bottom, *edges.ends(edge))}",
        nan_cure,
    )
    return GraphData(top, bottom, edges.with_weights(stored), unit, extent)


def _edges_by_row(
    tops: list[Any], rows: list[dict[Any, Any]]
) -> tuple[SparseEdges, Labels, Labels]:
    top = compact(distinct_labels(as_list(tops), "the keys"))
    bottom, cols = number_vertices([label for row in rows for label in row], "the bottom labels")
    require_room(len(top), len(bottom))
    cols = cols.astype(np.uint32)
    return (
        SparseEdges((len(top), len(bottom)), starts_of(list(map(len, rows))), cols, cols),
        top,
        bottom,
    )
