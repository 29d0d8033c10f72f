"""The one search behind every re-solve: changed graphs, ranked matchings and tours.

It treats both sides alike. It starts from free vertices on the *near* side, and the potentials of
each side have a ceiling at which its free vertices sit. A vertex below the ceiling is brought into
line by the shortest of two kinds of path: to a free far vertex, or to a matched near vertex whose
potential reaches the ceiling first and which gives up its partner.
"""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array, as_index
from matchgraph.kernels.heap import Heap, clear, empty_heap, least_key, pop, push

_BLOCK = 32  # dense scans test this many edges at once


class Slices(NamedTuple):
    """Each near vertex's edges, with room to change. A missing edge costs infinity."""

    start: Array
    stop: Array
    ends: Array  # each edge's far vertex; empty if `dense`
    costs: Array
    dense: bool


class Side(NamedTuple):
    mate: Array  # NONE for a free vertex
    cost: Array  # of the edge to the mate
    potential: Array
    in_play: Array  # false for a vertex that is forced or absent


class Trail(NamedTuple):
    """Working space, indexed by far vertex."""

    distance: Array  # minus infinity once settled, or if out of play
    via: Array
    via_cost: Array
    settled: Array
    settled_at: Array
    heap: Heap


def new_trail(size: int, dtype: Any) -> Trail:
    """Return working space for graphs with at most `size` vertices on a side."""
    distance, via_cost, settled_at = np.empty((3, size), dtype)
    via, settled = np.empty((2, size), np.int64)
    return Trail(distance, via, via_cost, settled, settled_at, empty_heap(size, dtype))


def reroute(
    edges: Slices, near: Side, far: Side, trail: Trail, sources: Array, ceiling: Any
) -> Any:
    """Follow the shortest path from any of `sources`, and return the potential that they reach.

    A finite `ceiling` needs a single source. If there is no path, nothing changes and the result
    is infinite.
    """
    length, end, leaver, count = _explore(edges, far, trail, sources, ceiling, INFINITY)
    if length < INFINITY:
        for source in sources:
            near.potential[source] = length
        _flip(near, far, trail, end, leaver, ceiling)
        _retighten(near, far, trail, count, end, length)
    return length


def probe(
    edges: Slices, near: Side, far: Side, trail: Trail, vertices: Array, rises: Array, ceiling: Any
) -> None:
    """Raise lower bounds on what it costs for each of `vertices` to give up its mate.

    The pairs of the vertices before it count as forced. `rises` falls, and the work goes from its
    end: the first few searches run in full, and set a limit at which the others stop.
    """
    for vertex in vertices:
        far.in_play[near.mate[vertex]] = False
    least = second = third = INFINITY
    for index in range(len(vertices) - 1, -1, -1):
        vertex = vertices[index]
        mate, potential = near.mate[vertex], near.potential[vertex]
        far.in_play[mate] = True
        if not rises[index] < third:
            continue
        limit = third + potential if third < INFINITY else third
        length = _length_without_mate(edges, near, far, trail, vertices[index:], ceiling, limit)
        rises[index] = rise = max(rises[index], length - potential if length < INFINITY else length)
        least, second, third = (
            min(least, rise),
            min(second, max(least, rise)),
            min(third, max(second, rise)),
        )


def stand_alone(
    edges: Slices, near: Side, far: Side, trail: Trail, vertices: Array, ceiling: Any, margin: Any
) -> bool:
    """Return whether it costs at least `margin` for any one of `vertices` to give up its mate."""
    for index in range(len(vertices)):
        limit = near.potential[vertices[index]] + margin
        if near.in_play[vertices[index]] and (
            _length_without_mate(edges, near, far, trail, vertices[index:], ceiling, limit) < limit
        ):
            return False
    return True


def _length_without_mate(
    edges: Slices, near: Side, far: Side, trail: Trail, vertices: Array, ceiling: Any, limit: Any
) -> Any:
    """Return the potential that `vertices[0]` would reach without its edge, at most `limit`."""
    vertex = vertices[0]
    mate = near.mate[vertex]
    edge = edges.start[vertex] + (mate if edges.dense else 0)
    while not edges.dense and edges.ends[edge] != mate:
        edge += 1
    cost, edges.costs[edge], far.mate[mate] = edges.costs[edge], INFINITY, NONE
    length = _explore(edges, far, trail, vertices[:1], ceiling, limit)[0]
    edges.costs[edge], far.mate[mate] = cost, vertex
    return length


def find_distances(edges: Slices, far: Side, trail: Trail, sources: Array) -> int:
    """Settle all that `sources` reach, given that no far vertex is free; return their number."""
    return _explore(edges, far, trail, sources, INFINITY, INFINITY)[3]


def _explore(
    edges: Slices, far: Side, trail: Trail, sources: Array, ceiling: Any, limit: Any
) -> tuple[Any, int, int, int]:
    """Search no farther than `limit`, changing only `trail`.

    Return the path's length, its free far end or NONE, the near vertex that leaves if there is no
    such end, and the number of settled vertices.
    """
    for vertex in range(len(far.mate)):
        trail.distance[vertex] = INFINITY if far.in_play[vertex] else -INFINITY
    length, end, leaver = min(ceiling, limit), NONE, sources[0]  # the source itself may stay free
    started = count = 0
    while started < len(sources) or least_key(trail.heap) < length:
        if started < len(sources):
            vertex, offset = sources[started], 0
            started += 1
        else:
            reached = pop(trail.heap)
            trail.settled[count], trail.settled_at[count] = reached, trail.distance[reached]
            vertex = far.mate[reached]
            offset = trail.distance[reached] - (far.cost[reached] - far.potential[reached])
            trail.distance[reached] = -INFINITY
            count += 1
            if ceiling < INFINITY and offset + ceiling < length:
                length, end, leaver = offset + ceiling, NONE, vertex
        length, end = _scan(edges, far, trail, vertex, offset, length, end)
    clear(trail.heap)
    return length, end, leaver, count


def _scan(
    edges: Slices, far: Side, trail: Trail, vertex: int, offset: Any, length: Any, end: int
) -> tuple[Any, int]:
    """Relax a near vertex's edges; return the length and the free end of the best path so far."""
    first, last = edges.start[vertex], edges.stop[vertex]
    for start in range(0, last - first, _BLOCK):
        costs = edges.costs[first + start : min(first + start + _BLOCK, last)]
        if edges.dense and not _any_shorter(
            costs, offset, far.potential[start:], trail.distance[start:], length
        ):
            continue
        for index in range(len(costs)):
            if not costs[index] < INFINITY:
                continue
            other = start + index if edges.dense else as_index(edges.ends[first + start + index])
            distance = costs[index] - far.potential[other] + offset
            if distance < length and distance < trail.distance[other]:
                trail.via[other], trail.via_cost[other] = vertex, costs[index]
                if far.mate[other] == NONE:
                    length, end = distance, other
                else:
                    trail.distance[other] = distance
                    push(trail.heap, other, distance)
    return length, end


def _any_shorter(costs: Array, offset: Any, potentials: Array, known: Array, length: float) -> bool:
    hits = 0  # counting, rather than stopping at the first, lets the loop vectorise
    for index in range(len(costs)):
        distance = costs[index] - potentials[index] + offset
        hits += (distance < length) & (distance < known[index])
    return hits > 0


def _flip(near: Side, far: Side, trail: Trail, end: int, leaver: int, ceiling: Any) -> None:
    if end == NONE:
        end = near.mate[leaver]
        near.mate[leaver], near.potential[leaver] = NONE, ceiling
    while end != NONE:
        vertex = trail.via[end]
        far.mate[end] = vertex
        near.cost[vertex] = far.cost[end] = trail.via_cost[end]
        end, near.mate[vertex] = near.mate[vertex], end


def _retighten(near: Side, far: Side, trail: Trail, count: int, end: int, length: Any) -> None:
    """Lower the settled vertices, and derive their mates' potentials afresh so none drifts."""
    for index in range(count):
        vertex = trail.settled[index]
        far.potential[vertex] -= length - trail.settled_at[index]
        near.potential[far.mate[vertex]] = far.cost[vertex] - far.potential[vertex]
    if end != NONE:
        near.potential[far.mate[end]] = far.cost[end] - far.potential[end]


def add_slacks(
    edges: Slices, near: Side, far: Side, vertices: Array, rises: Array, ceiling: Any
) -> None:
    """Add to `rises` how far each vertex's potential can rise, were it not for its mate."""
    for index in range(len(vertices)):
        vertex = vertices[index]
        first, least = edges.start[vertex], ceiling
        costs = edges.costs[first : edges.stop[vertex]]
        for edge in range(len(costs)):
            other = edge if edges.dense else as_index(edges.ends[first + edge])
            if costs[edge] < INFINITY and costs[edge] - far.potential[other] < least:
                is_option = far.in_play[other] and other != near.mate[vertex]
                least = costs[edge] - far.potential[other] if is_option else least
        is_finite = least < INFINITY and rises[index] < INFINITY
        rises[index] = rises[index] + least - near.potential[vertex] if is_finite else INFINITY
