"""Shortest augmenting paths in a network with capacities, for vertices with several partners."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array
from matchgraph.kernels.heap import Heap, clear, empty_heap, least_key, pop, push


class Network(NamedTuple):
    """Arc 2k + 1 is the reverse of arc 2k. No arc with room has a negative reduced cost."""

    head: Array
    cost: Array
    room: Array  # how much more the arc can carry
    # Arcs by tail, those with room first: a popular column has few of them among very many.
    by_tail: Array
    slot_of_arc: Array
    start: Array  # and where the last node's end
    stop: Array  # of the arcs with room
    excess: Array  # by node; negative where flow is wanted
    potential: Array  # the reduced cost of an arc is cost + potential[tail] - potential[head]
    outlet: int  # a node at which any path may end, and so balances last; or NONE


class Reach(NamedTuple):
    distance: Array  # infinite until reached, minus infinity once settled
    via_arc: Array
    settled: Array
    settled_at: Array
    heap: Heap


def new_reach(node_count: int, dtype: Any) -> Reach:
    """Return the working space of `successive_shortest_paths`."""
    via_arc, settled = np.empty((2, node_count), np.int64)
    distance, settled_at = np.full((2, node_count), INFINITY, dtype)
    return Reach(distance, via_arc, settled, settled_at, empty_heap(node_count, dtype))


def successive_shortest_paths(
    network: Network, reach: Reach, source: int, way: int, budget: int
) -> tuple[int, int]:
    """Send on the excess of each node from `source` up; return the first not done, and the work.

    With `way` -1 in place of 1, fetch what each node lacks instead. Return NONE for a node if no
    path serves it. The nodes that its search reached are then settled.
    """
    work = 0
    while source < len(network.excess) and work < budget:
        if way * network.excess[source] <= 0 or source == network.outlet:
            source += 1
            continue
        sink, length, count, search_work = _find_path(network, reach, source, way)
        if sink == NONE:
            return NONE, work
        work += search_work
        _reprice(network, reach, count, length, way)
        network.excess[source] -= way  # one unit at a time, which is all that an edge carries
        network.excess[sink] += way
        while sink != source:
            arc = reach.via_arc[sink]
            send(network, arc if way > 0 else arc ^ 1)
            sink = network.head[arc ^ 1]
    return source, work


def send(network: Network, arc: int) -> None:
    """Put one more unit on an arc, leaving the excesses to the caller."""
    tail, head = network.head[arc ^ 1], network.head[arc]
    network.room[arc] -= 1
    if network.room[arc] == 0:
        network.stop[tail] -= 1
        _move(network, arc, network.stop[tail])
    network.room[arc ^ 1] += 1
    if network.room[arc ^ 1] == 1:
        _move(network, arc ^ 1, network.stop[head])
        network.stop[head] += 1


def _move(network: Network, arc: int, slot: int) -> None:
    other, former_slot = network.by_tail[slot], network.slot_of_arc[arc]
    network.by_tail[slot], network.slot_of_arc[arc] = arc, slot
    network.by_tail[former_slot], network.slot_of_arc[other] = other, former_slot


def _find_path(network: Network, reach: Reach, source: int, way: int) -> tuple[int, Any, int, int]:
    """Return the nearest node that wants flow, its distance, the number settled and the work."""
    sink, length, count, work = NONE, INFINITY, 0, 0
    reach.distance[source] = 0
    push(reach.heap, source, reach.distance[source])
    while least_key(reach.heap) < length:
        node = pop(reach.heap)
        radius = reach.distance[node]
        reach.settled[count], reach.settled_at[count] = node, radius
        reach.distance[node] = -INFINITY
        count += 1
        potential, first = network.potential[node], network.start[node]
        last = network.stop[node] if way > 0 else network.start[node + 1]
        for arc in network.by_tail[first:last]:
            if way < 0 and not network.room[arc ^ 1]:
                continue
            head = network.head[arc]
            reduced = way * (network.cost[arc] + potential - network.potential[head])
            distance = max(radius + reduced, radius)
            if distance < length and distance < reach.distance[head]:
                reach.via_arc[head] = arc
                if way * network.excess[head] < 0 or head == network.outlet:
                    sink, length = head, distance
                else:
                    reach.distance[head] = distance
                    push(reach.heap, head, distance)
        work += last - first + 1
    return sink, length, count, work


def _reprice(network: Network, reach: Reach, count: int, length: Any, way: int) -> None:
    """Make the path tight, and wipe the marks of the search."""
    for index in range(count):
        network.potential[reach.settled[index]] -= way * (length - reach.settled_at[index])
        reach.distance[reach.settled[index]] = INFINITY
    for slot in range(reach.heap.size[0]):
        reach.distance[reach.heap.items[slot]] = INFINITY
    clear(reach.heap)
