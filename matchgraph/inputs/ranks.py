"""Telling ranks from other weights."""

import numpy as np

from matchgraph.model.data import GraphData

_MOST_EDGES = 2_000_000  # larger tables are not sorted just to word a summary


def are_ranks(data: GraphData) -> bool:
    """Return whether each top vertex's weights go 1, 2, 3 and so on. A few may tie."""
    if data.unit.kind is not int or data.extent.largest > len(data.bottom):
        return False
    if data.edges.weights.size > _MOST_EDGES or data.edges.weights.dtype == object:
        return False
    edges = data.edges.compressed()
    rows = edges.rows()
    ranks = edges.weights[np.lexsort((edges.weights, rows))]
    places = np.arange(len(rows)) - edges.row_start[rows].astype(np.int64) + 1
    in_turn = np.count_nonzero(ranks == places)
    are_in_order = (ranks > 1).any() and ((ranks >= 1) & (ranks <= places)).all()
    return bool(are_in_order and in_turn >= 0.8 * len(rows))
