"""Output to networkx graphs."""

from typing import Any

import networkx as nx

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData


def write_networkx(
    data: GraphData, rows: Array, cols: Array, weights: list[Any], multigraph: bool = False
) -> Any:
    """Return a graph of all the vertices of `data` and the given edges."""
    top, bottom = data.node_names()
    graph = nx.MultiGraph() if multigraph else nx.Graph()
    graph.add_nodes_from(top, bipartite=0)
    graph.add_nodes_from(bottom, bipartite=1)
    ends = map(top.__getitem__, rows.tolist()), map(bottom.__getitem__, cols.tolist())
    graph.add_weighted_edges_from(zip(*ends, weights, strict=True))
    return graph
