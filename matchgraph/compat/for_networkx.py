"""The functions of `networkx.algorithms.bipartite.matching`, and its two for general graphs."""

from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import chain, compress
from operator import methodcaller
from typing import Any

import numpy as np

from matchgraph._lazy import nx
from matchgraph.dispatch import solve_goal
from matchgraph.engine.max_cardinality import match_most, reachable_from_free_rows
from matchgraph.general import solving
from matchgraph.inputs.edge_lists import with_vertices
from matchgraph.inputs.networks import Weight, read_networkx, read_networkx_edges
from matchgraph.inputs.pairs import read_pairs
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sides import (
    EdgeInsideSideError,
    adjacencies,
    coloured_sides,
    find_sides,
    require_settled_sides,
)
from matchgraph.kernels.arrays import NONE
from matchgraph.model.data import GraphData

Nodes = Iterable[Hashable] | None


def minimum_weight_full_matching(
    G: Any, top_nodes: Nodes = None, weight: Weight = "weight"
) -> dict[Any, Any]:
    """Return the lightest matching that covers the smaller side, as a two-way dict.

    Raises `ValueError` if there is none, and `networkx.AmbiguousSolution` if `G` is disconnected
    and `top_nodes` is not given.
    """
    data = _read(G, top_nodes, weight)
    return solve_goal(data, read_goal(data)).to_dict()


def hopcroft_karp_matching(G: Any, top_nodes: Nodes = None) -> dict[Any, Any]:
    """Return a largest matching, whatever its weight, as a two-way dict.

    Examples
    --------
    >>> mg.compat.hopcroft_karp_matching(nx.complete_bipartite_graph(2, 3))
    {0: 2, 1: 3, 2: 0, 3: 1}
    """
    data = _read(G, top_nodes, None)
    col_of_row = match_most(data.edges)
    is_matched = col_of_row >= 0
    tops = list(compress(data.top, is_matched.tolist()))
    bottoms = list(map(data.bottom.__getitem__, col_of_row[is_matched].tolist()))
    return dict(zip(tops + bottoms, bottoms + tops, strict=True))


maximum_matching = hopcroft_karp_matching


def to_vertex_cover(G: Any, matching: Mapping[Any, Any], top_nodes: Nodes = None) -> set[Any]:
    """Return a set of nodes that touches every edge: a smallest one if `matching` is largest."""
    data = _read(G, top_nodes, None)
    (tails, heads), col_of_row = read_pairs(data, matching), np.full(len(data.top), NONE)
    col_of_row[tails] = heads
    rows, cols = reachable_from_free_rows(data.edges.compressed(), col_of_row)
    return {*compress(data.top, (~rows).tolist()), *compress(data.bottom, cols.tolist())}


@nx.utils.not_implemented_for("multigraph")  # type: ignore[untyped-decorator]
@nx.utils.not_implemented_for("directed")  # type: ignore[untyped-decorator]
def max_weight_matching(
    G: Any, maxcardinality: bool = False, weight: Weight = "weight"
) -> set[Any]:
    """Return the heaviest matching of any graph, or the heaviest of its largest, as a set of pairs.

    Examples
    --------
    >>> mg.compat.max_weight_matching(nx.cycle_graph(3))
    {(0, 1)}
    """
    return best_pairs(read_edges(G, weight), True, "maximum" if maxcardinality else "any")


@nx.utils.not_implemented_for("multigraph")  # type: ignore[untyped-decorator]
@nx.utils.not_implemented_for("directed")  # type: ignore[untyped-decorator]
def min_weight_matching(G: Any, weight: Weight = "weight") -> set[Any]:
    """Return the lightest of the largest matchings of any graph, as a set of pairs."""
    return best_pairs(read_edges(G, weight), False, "maximum")


def read_edges(graph: Any, weight: Weight) -> GraphData:
    """As in networkx, an attribute that no edge has makes every weight 1."""
    rows = chain.from_iterable(map(methodcaller("values"), adjacencies(graph)[0].values()))
    is_present = callable(weight) or any(weight in attributes for attributes in rows)
    return read_networkx_edges(graph, weight if is_present else None)


def best_pairs(data: GraphData, maximize: bool, size: str) -> set[Any]:
    return set(solving.solve_goal(data, read_goal(data, maximize, size)))


def _read(graph: Any, top_nodes: Nodes, weight: Weight) -> GraphData:
    """Find the sides as networkx does, which ignores the `bipartite` attribute.

    To networkx, a top node that the graph lacks is one with no edges.
    """
    if top_nodes is not None:
        given = top_nodes if isinstance(top_nodes, Set) else dict.fromkeys(top_nodes)
        known = [node for node in given if node in graph]
        sides = find_sides(graph, set(known) if isinstance(given, Set) else known)
        data = read_networkx(graph, sides, weight)
        strangers = [node for node in given if node not in graph]
        return with_vertices(data, strangers, ()) if strangers else data
    sides = coloured_sides(graph)
    require_settled_sides(sides.lopsided_components)
    try:
        return read_networkx(graph, sides, weight)
    except EdgeInsideSideError as error:
        raise nx.NetworkXError(f"Graph is not bipartite: {error}") from None
