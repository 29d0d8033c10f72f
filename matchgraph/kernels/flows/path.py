"""One shortest path in the residual network of an optimal flow on edges that carry 0 or 1."""

from typing import Any, NamedTuple

from matchgraph.kernels.arrays import Array, FlatEdges, col_of_edge
from matchgraph.kernels.heap import Heap, pop, push


class Ways(NamedTuple):
    """The arcs that have room, node by node, other than edges in their own direction."""

    start: Array
    heads: Array
    costs: Array


class Trail(NamedTuple):
    """By node. The distances start as infinity."""

    distances: Array
    tails: Array  # of the step that reached it
    heap: Heap


def search(
    edges: FlatEdges,
    is_used: Array,
    ways: Ways,
    potentials: Array,
    trail: Trail,
    source: int,
    target: int,
) -> None:
    """Search until the target is nearest. A negative reduced cost is rounding, and counts as 0."""
    row_count, distances = len(edges.row_start) - 1, trail.distances
    distances[source] = 0
    push(trail.heap, source, distances[source])
    while trail.heap.size[0] > 0:
        node = pop(trail.heap)
        if node == target:
            return
        radius, level = distances[node], distances[node] + potentials[node]
        for way in range(ways.start[node], ways.start[node + 1]):
            head = ways.heads[way]
            _reach(trail, node, head, level + ways.costs[way] - potentials[head], radius)
        if node < row_count:
            for edge in range(edges.row_start[node], edges.row_start[node + 1]):
                head = row_count + col_of_edge(edges, node, edge)
                distance = level + edges.sign * edges.weights[edge] - potentials[head]
                if distance < distances[head] and not is_used[edge]:
                    _reach(trail, node, head, distance, radius)


def _reach(trail: Trail, tail: int, head: int, distance: Any, radius: Any) -> None:
    distance = max(distance, radius)
    if distance < trail.distances[head]:
        trail.distances[head], trail.tails[head] = distance, tail
        push(trail.heap, head, distance)
