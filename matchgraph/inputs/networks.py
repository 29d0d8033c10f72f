"""Input from networkx graphs."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from itertools import chain, islice
from numbers import Number
from operator import itemgetter, methodcaller
from typing import Any, TypeAlias

import numpy as np

from matchgraph._lazy import nx
from matchgraph.inputs import symmetric
from matchgraph.inputs.sides import EdgeInsideSideError, Sides, adjacencies
from matchgraph.inputs.weights import read_column
from matchgraph.model.data import GraphData, Labels, edge_name
from matchgraph.model.edges import SparseEdges, starts_of
from matchgraph.model.errors import brief, listing, warn

Weight: TypeAlias = Hashable | Callable[[Any, Any, Any], Any] | None

DEFAULT_WEIGHT = "weight"

_EDGES_SAMPLED = 100


def read_networkx(graph: Any, sides: Sides, weight: Weight) -> GraphData:
    """Convert a graph, digraph or multigraph."""
    is_plain = not (graph.is_directed() or graph.is_multigraph() or callable(weight))
    found = _read_adjacency(graph, sides, weight) if is_plain else None
    data = _graph_data(
        sides.top, sides.bottom, *(found or _read_edge_by_edge(graph, sides, weight)), not is_plain
    )
    return data._replace(lopsided_components=sides.lopsided_components)


def read_networkx_arcs(graph: Any, weight: Weight) -> GraphData:
    """Convert any graph so that each node is on both sides, and arcs lead from top to bottom."""
    nodes = tuple(graph)
    edges = _read_arcs(nodes, graph.to_directed(as_view=True).edges(data=True), weight)
    return _graph_data(nodes, nodes, *edges, graph.is_multigraph())


def read_networkx_edges(graph: Any, weight: Weight) -> GraphData:
    """Convert any graph to a general one."""
    nodes = tuple(graph)
    is_plain = not (graph.is_directed() or graph.is_multigraph() or callable(weight))
    if is_plain and not nx.number_of_selfloops(graph):
        found = _read_adjacency(graph, Sides(nodes, nodes, "", None), weight)
        assert found is not None
        data = _graph_data(nodes, nodes, *found, False)
        return symmetric.general(data, nodes, data.edges)
    arcs = _read_arcs(nodes, graph.edges(data=True), weight)
    if graph.is_directed():
        symmetric.warn_of_one_way_arcs(
            arcs[0].with_weights(np.ones(len(arcs[0].cols))),
            "pass G.to_undirected(reciprocal=True) to keep only mutual ones, or G.to_undirected() "
            "to keep all",
        )
    return symmetric.from_edge_list(_graph_data(nodes, nodes, *arcs, False))


def _read_arcs(nodes: Labels, arcs: Any, weight: Weight) -> tuple[SparseEdges, list[Any]]:
    position = {node: index for index, node in enumerate(nodes)}
    rows, cols, values = [], [], []
    for u, v, attributes in arcs:
        if (
            u != v
            and (value := weight(u, v, attributes) if callable(weight) else attributes) is not None
        ):
            rows.append(position[u])
            cols.append(position[v])
            values.append(value)
    return _grouped((len(nodes), len(nodes)), rows, cols, values, weight)


def overlooked_weights(graph: Any, weight: Weight) -> tuple[str, Any] | None:
    """If edges weigh 1 for want of the default attribute, return a doubt and a likelier one."""
    if weight != DEFAULT_WEIGHT:
        return None
    sample = [attributes for *_, attributes in islice(graph.edges(data=True), _EDGES_SAMPLED)]
    is_unweighted = not any(DEFAULT_WEIGHT in attributes for attributes in sample)
    names = dict.fromkeys(
        name
        for attributes in sample
        if DEFAULT_WEIGHT not in attributes
        for name, value in attributes.items()
        if isinstance(value, Number) and not isinstance(value, bool) and name not in ("id", "key")
        if is_unweighted or str(name).lower() == DEFAULT_WEIGHT
    )
    if not names:
        return None
    doubt = f"edges without the attribute 'weight' weigh 1, though they have {listing(list(names))}"
    return doubt, next(iter(names))


def warn_of_overlooked_weights(graph: Any, weight: Weight) -> None:
    if found := overlooked_weights(graph, weight):
        warn(f"{found[0]}; pass weight={found[1]!r} to use that, or weight=None to count edges")


def _graph_data(
    top: Labels, bottom: Labels, edges: SparseEdges, values: Any, may_repeat: bool
) -> GraphData:
    stored, unit, extent = read_column(
        values, lambda edge: f"the weight of edge {edge_name(top, bottom, *edges.ends(edge))}"
    )
    parallel = may_repeat and edges.has_repeats()
    return GraphData(top, bottom, edges.with_weights(stored), unit, extent, parallel)


def _read_adjacency(
    graph: Any, sides: Sides, weight: Hashable
) -> tuple[SparseEdges, list[Any]] | None:
    """Read an undirected graph in loops that all run in C; give up at an edge inside a side."""
    (adjacency,) = adjacencies(graph)
    rows = list(map(adjacency.__getitem__, sides.top))
    row_start = starts_of(list(map(len, rows)))
    if row_start[-1] != sum(map(len, map(adjacency.__getitem__, sides.bottom))):
        return None
    col_of = dict(zip(sides.bottom, range(len(sides.bottom)), strict=True))
    try:
        ends = map(col_of.__getitem__, chain.from_iterable(rows))
        cols = np.fromiter(ends, np.uint32, row_start[-1])
    except KeyError:
        return None
    edges = SparseEdges((len(rows), len(col_of)), row_start, cols, cols)
    values = _weights_of(
        lambda: chain.from_iterable(map(methodcaller("values"), rows)), len(cols), weight
    )
    return edges, values


def _read_edge_by_edge(graph: Any, sides: Sides, weight: Weight) -> tuple[SparseEdges, list[Any]]:
    row_of = {node: row for row, node in enumerate(sides.top)}
    col_of = {node: col for col, node in enumerate(sides.bottom)}
    rows, cols, values = [], [], []
    for u, v, attributes in graph.edges(data=True):
        if u in col_of and v in row_of and not graph.is_directed():
            u, v = v, u
        value = weight(u, v, attributes) if callable(weight) else attributes
        if value is None:
            continue
        if (u in row_of) == (v in row_of):
            side = "top" if u in row_of else "bottom"
            raise EdgeInsideSideError(
                f"edge ({brief(u)}, {brief(v)}) joins two {side} nodes; {sides.cure}"
            )
        rows.append(row_of[u if u in row_of else v])
        cols.append(col_of[v if u in row_of else u])
        values.append(value)
    return _grouped((len(row_of), len(col_of)), rows, cols, values, weight)


def _grouped(
    shape: tuple[int, int], rows: list[int], cols: list[int], values: Any, weight: Weight
) -> tuple[SparseEdges, list[Any]]:
    """Order edges by row. `values` are weights if `weight` is a function, and else attributes."""
    if not callable(weight):
        values = _weights_of(values.__iter__, len(values), weight)
    edges = SparseEdges.from_pairs(shape, np.array(rows), np.array(cols), np.arange(len(rows)))
    return edges, list(map(values.__getitem__, edges.weights.tolist()))


def _weights_of(
    attributes: Callable[[], Iterator[Mapping[Any, Any]]], count: int, name: Any
) -> Any:
    """Return the attribute `name` of each edge, or 1 where an edge lacks it."""
    if name is None:
        return np.ones(count, np.int64)
    try:
        return list(map(itemgetter(name), attributes()))
    except KeyError:
        pass
    if name != DEFAULT_WEIGHT and not any(name in edge for edge in attributes()):
        present = list(dict.fromkeys(chain.from_iterable(attributes())))
        raise ValueError(
            f"no edge has the attribute {brief(name)}; the attributes present are "
            f"{listing(present, 12)}. Pass one of them as weight, or None to count edges"
        )
    return list(map(methodcaller("get", name, 1), attributes()))
