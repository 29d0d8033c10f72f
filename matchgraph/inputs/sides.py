"""Deciding which nodes of a networkx graph are top and which are bottom."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, NamedTuple

from matchgraph._lazy import nx
from matchgraph.inputs.tensors import is_tensor
from matchgraph.model.errors import brief, listing

Adjacency = Mapping[Hashable, Mapping[Hashable, Any]]


class EdgeInsideSideError(ValueError):
    """An edge joins two nodes of one side."""


class Sides(NamedTuple):
    top: tuple[Hashable, ...]
    bottom: tuple[Hashable, ...]
    cure: str  # what to do about an edge inside one side
    lopsided_components: int | None = None  # as in GraphData


def find_sides(graph: Any, top_nodes: Iterable[Hashable] | None) -> Sides:
    """Use `top_nodes`, else the `bipartite` attribute, else a two-colouring.

    No order is ever taken from a set, so the result does not depend on the hash seed.
    """
    if top_nodes is not None:
        return _given_sides(graph, top_nodes)
    return coloured_sides(graph, _marked_sides(graph))


def coloured_sides(graph: Any, marked: Mapping[Hashable, bool] | None = None) -> Sides:
    """Two-colour the graph, starting from the nodes whose side is `marked`."""
    is_top = dict(marked or {})
    cure = "correct the nodes' 'bipartite' attributes or remove the edge"
    lopsided = None
    if len(is_top) < len(graph):
        if not is_top:
            cure = "it closes a cycle of odd length, so the graph is not bipartite; remove it, "
            cure += "or pair within one group with matchgraph.general.solve (matchgraph pair)"
        lopsided = _colour_the_rest(graph, is_top)
    top = tuple(node for node in graph if is_top[node])
    return Sides(top, tuple(node for node in graph if not is_top[node]), cure, lopsided)


def require_settled_sides(lopsided_components: int | None) -> None:
    """Raise if a colouring had to place the components of a disconnected graph."""
    if lopsided_components is not None:
        raise nx.AmbiguousSolution(
            "the graph is disconnected, so its sides are open; pass top_nodes"
        )


def adjacencies(graph: Any) -> list[Adjacency]:
    """Return the mappings that hold each node's edges: one, or successors and predecessors."""
    # The public views wrap these, and take several times as long to read.
    return [graph._succ, graph._pred] if graph.is_directed() else [graph._adj]


def _given_sides(graph: Any, top_nodes: Iterable[Hashable]) -> Sides:
    if not isinstance(top_nodes, Iterable):
        raise TypeError(f"top_nodes is {brief(top_nodes)}; pass a collection of nodes")
    given = top_nodes.tolist() if is_tensor(top_nodes) else list(top_nodes)  # type: ignore[attr-defined]
    if strangers := [node for node in given if node not in graph]:
        raise ValueError(
            f"top_nodes holds {listing(strangers)}, which the graph does not; "
            "add them to the graph or take them out of top_nodes"
        )
    place = {node: index for index, node in enumerate(dict.fromkeys(given))}
    top = [node for node in graph if node in place]  # the graph's own objects: 1, not np.int64(1)
    if not isinstance(top_nodes, Set):
        top.sort(key=place.__getitem__)
    bottom = tuple(node for node in graph if node not in place)
    return Sides(tuple(top), bottom, "top_nodes must hold exactly one end of every edge")


def _marked_sides(graph: Any) -> dict[Hashable, bool]:
    marks = {node: mark for node, mark in graph.nodes(data="bipartite") if mark is not None}
    distinct = list(dict.fromkeys(marks.values()))
    if len(distinct) > 2:
        node = next(node for node, mark in marks.items() if mark == distinct[2])
        raise ValueError(
            f"node {brief(node)} has bipartite={brief(distinct[2])}, beside {brief(distinct[0])} "
            f"and {brief(distinct[1])}; mark top nodes 0 and bottom nodes 1, or pass top_nodes"
        )
    top_mark = 0 if 0 in distinct or distinct in ([], [1]) else distinct[0]
    return {node: bool(mark == top_mark) for node, mark in marks.items()}


def _colour_the_rest(graph: Any, is_top: dict[Hashable, bool]) -> int | None:
    """Complete `is_top`, and return `lopsided_components`.

    Unmarked components are turned so that their larger halves lie on one side. If that leaves no
    full matching, no other colouring has one.
    """
    neighbours = adjacencies(graph)
    surpluses = [_spread(neighbours, is_top, list(is_top))[1]] if is_top else []
    leaning = surpluses[0] if surpluses else 0
    for node in graph:
        if node not in is_top:
            is_top[node] = True
            members, surplus = _spread(neighbours, is_top, [node])
            if surplus * leaning < 0:
                for member in members:
                    is_top[member] = not is_top[member]
            leaning = leaning or surplus
            surpluses.append(surplus)
    return sum(map(bool, surpluses)) if len(surpluses) > 1 else None


def _spread(
    neighbours: list[Adjacency], is_top: dict[Hashable, bool], members: list[Hashable]
) -> tuple[list[Hashable], int]:
    """Colour all that `members` reach; return them all, and their tops less their bottoms."""
    for node in members:  # grows as it is read
        for adjacency in neighbours:
            for other in adjacency[node]:
                if other not in is_top:
                    is_top[other] = not is_top[node]
                    members.append(other)
    return members, sum(1 if is_top[node] else -1 for node in members)
