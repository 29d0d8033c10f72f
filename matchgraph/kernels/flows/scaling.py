"""Cost scaling by pushing and relabelling, after Goldberg and Tarjan.

No arc with room has a reduced cost below minus epsilon, which is a power of two. An arc is
*admissible* if it has room and a negative reduced cost. Potentials fall during a phase.
"""

from typing import NamedTuple

from matchgraph.kernels.arrays import Array, as_index, prefetch
from matchgraph.kernels.flows.arcs import Arcs

_FAR = 2**62
_MOST_READ_WHOLE = 24  # arcs of a node that is read from end to end for each push
_LEAST_BULK = 9  # a smaller excess is not worth a pass to see how far its node can fall


class Residual(NamedTuple):
    """Each arc has a slot at its tail, and its reverse one at its head."""

    start: Array  # by node: its first slot
    heads: Array  # by slot
    costs: Array
    rooms: Array
    capacities: Array
    twins: Array


class State(NamedTuple):
    """By node."""

    potentials: Array
    excesses: Array
    current: Array  # no earlier slot is admissible
    active: Array  # a ring of the nodes that have an excess


def lay_out(arcs: Arcs, graph: Residual, free: Array, slots: Array, shift: int) -> None:
    """Fill the graph, with costs times 2**shift. `free` starts as `graph.start`."""
    for arc in range(len(arcs.tails)):
        tail, head, cost = arcs.tails[arc], arcs.heads[arc], arcs.costs[arc] << shift
        there, back = free[tail], free[head]
        free[tail], free[head], slots[arc] = there + 1, back + 1, back
        graph.heads[there], graph.costs[there], graph.twins[there] = head, cost, back
        graph.heads[back], graph.costs[back], graph.twins[back] = tail, -cost, there
        graph.rooms[there], graph.rooms[back] = (
            arcs.capacities[arc] - arcs.flows[arc],
            arcs.flows[arc],
        )
        graph.capacities[there] = graph.capacities[back] = arcs.capacities[arc]


def centre(graph: Residual, potentials: Array, count: int) -> None:
    """Move each of the first nodes to the middle of the range that suits its arcs' flows."""
    for node in range(count):
        low, high = -_FAR, _FAR
        for slot in range(graph.start[node], graph.start[node + 1]):
            level, room = potentials[graph.heads[slot]] - graph.costs[slot], graph.rooms[slot]
            low = max(low, level if room > 0 else -_FAR)
            high = min(high, level if room < graph.capacities[slot] else _FAR)
        is_between = low > -_FAR and high < _FAR
        potentials[node] = (
            (low + high) >> 1 if is_between else min(max(potentials[node], low), high)
        )


def start_phase(graph: Residual, state: State) -> None:
    """Fill every admissible arc."""
    potentials = state.potentials
    for node in range(len(potentials)):
        state.current[node] = graph.start[node]
        for slot in range(graph.start[node], graph.start[node + 1]):
            level, room = potentials[graph.heads[slot]] - graph.costs[slot], graph.rooms[slot]
            if (level > potentials[node]) & (room > 0):
                _push(graph, state, node, slot, room)


def discharge(graph: Residual, state: State, epsilon: int, floor: int, budget: int) -> int:
    """Pass excesses on, first come first served, and return the work.

    It also returns as soon as a potential falls below `floor`.
    """
    ring, first, last, work = state.active, 0, 0, 0
    for node in range(len(state.excesses)):
        ring[last] = node
        last += state.excesses[node] > 0
    while first != last:
        node, final = ring[first], len(ring) - 1
        first = first + 1 if first < final else 0
        prefetch(graph.start, ring[min(first + 12, final)])
        prefetch(graph.twins, graph.start[ring[min(first + 6, final)]])
        _prefetch_slots(graph, ring[min(first + 6, final)])
        degree = graph.start[node + 1] - graph.start[node]
        while state.excesses[node] > 0:
            if work >= budget or state.potentials[node] < floor:
                return work
            if degree <= _MOST_READ_WHOLE:
                slot, steps = _bid(graph, state, node, epsilon), degree
            else:
                slot, steps = _advance(graph, state, node, epsilon)
            work += steps + 8
            head, amount = graph.heads[slot], min(graph.rooms[slot], state.excesses[node])
            ring[last] = head
            last += (state.excesses[head] <= 0) & (state.excesses[head] + amount > 0)
            last = last if last <= final else 0
            _push(graph, state, node, slot, amount)
    return work


def _prefetch_slots(graph: Residual, node: int) -> None:
    slot = graph.start[node]
    prefetch(graph.heads, slot)
    prefetch(graph.costs, slot)
    prefetch(graph.costs, slot + 8)
    prefetch(graph.rooms, slot)
    prefetch(graph.rooms, slot + 8)


def _bid(graph: Residual, state: State, node: int, epsilon: int) -> int:
    """Return the best slot, and lower the node as far as the slots that will keep room allow."""
    best = second = -_FAR
    chosen = graph.start[node]
    for slot in range(graph.start[node], graph.start[node + 1]):
        level = state.potentials[graph.heads[slot]] - graph.costs[slot]
        level = level if graph.rooms[slot] > 0 else -_FAR
        second, chosen = max(second, min(best, level)), slot if level > best else chosen
        best = max(best, level)
    is_filled = graph.rooms[chosen] <= state.excesses[node] and second > -_FAR
    state.potentials[node] = (second if is_filled else best) - epsilon
    return chosen


def _advance(graph: Residual, state: State, node: int, epsilon: int) -> tuple[int, int]:
    """Return the next admissible slot, after relabelling if there is none; and the work."""
    begin, end, own = graph.start[node], graph.start[node + 1], state.potentials[node]
    first, steps = state.current[node], 0
    while True:
        for slot in range(first, end):
            level = state.potentials[graph.heads[slot]] - graph.costs[slot]
            if (level > own) & (graph.rooms[slot] > 0):
                state.current[node] = slot
                return slot, steps + slot - first
        best = -_FAR
        for slot in range(begin, end):
            level = state.potentials[graph.heads[slot]] - graph.costs[slot]
            best = max(best, level if graph.rooms[slot] > 0 else -_FAR)
        drop, steps = epsilon, steps + end - first + end - begin
        while _has_excess_to_fill(graph, state, node, best - 4 * drop) and drop < epsilon << 12:
            drop, steps = 4 * drop, steps + end - begin
        state.potentials[node] = own = best - drop
        first = begin


def _has_excess_to_fill(graph: Residual, state: State, node: int, potential: int) -> bool:
    """Return whether a node could fill all arcs that would be admissible at a lower potential."""
    left = state.excesses[node]
    if left < _LEAST_BULK:
        return False
    for slot in range(graph.start[node], graph.start[node + 1]):
        level = state.potentials[graph.heads[slot]] - graph.costs[slot]
        left = max(left - (graph.rooms[slot] if level > potential else 0), -1)
    return left >= 0


def _push(graph: Residual, state: State, node: int, slot: int, amount: int) -> None:
    graph.rooms[slot] -= amount
    graph.rooms[graph.twins[slot]] += amount
    state.excesses[node] -= amount
    state.excesses[graph.heads[slot]] += amount


class Buckets(NamedTuple):
    """Nodes by their distance in epsilons, in rings whose heads are numbered after the nodes."""

    ranks: Array
    after: Array
    before: Array


def relabel_all(graph: Residual, state: State, bits: int, buckets: Buckets) -> bool:
    """Lower each node by its distance from those that lack flow. Epsilon is 2**bits.

    This makes the time independent of ties. The search ends when every excess has been reached,
    or the buckets run out; return whether it was the former.
    """
    count, potentials, ranks = len(state.potentials), state.potentials, buckets.ranks
    farthest, waiting, rank = len(buckets.after) - count, 0, 0
    for bucket in range(count, len(buckets.after)):
        buckets.after[bucket] = buckets.before[bucket] = bucket
    for node in range(count):
        ranks[node], state.current[node] = farthest, graph.start[node]
        buckets.after[node] = buckets.before[node] = node
        waiting += state.excesses[node] > 0
        if state.excesses[node] < 0:
            _move(buckets, node, 0)
    while waiting > 0 and rank < farthest:
        node = buckets.after[count + rank]
        if node >= count:
            rank += 1
            continue
        _unlink(buckets, node)
        _prefetch_slots(graph, min(buckets.after[buckets.after[node]], count - 1))
        waiting -= state.excesses[node] > 0
        for slot in range(graph.start[node], graph.start[node + 1]):
            if graph.rooms[slot] < graph.capacities[slot]:
                tail = graph.heads[slot]
                reduced = potentials[tail] - potentials[node] - graph.costs[slot]
                reach = rank + max((reduced >> bits) + 1, 0)
                if reach < ranks[tail]:
                    _move(buckets, tail, reach)
    beyond = _least_beyond(graph, potentials, bits, ranks, farthest) if waiting > 0 else rank
    for node in range(count):
        # Uncompiled, a rank would be shifted within its own 32 bits.
        potentials[node] -= (beyond if ranks[node] >= rank else as_index(ranks[node])) << bits
    return waiting == 0


def _least_beyond(
    graph: Residual, potentials: Array, bits: int, ranks: Array, farthest: int
) -> int:
    """Return the distance of the nearest node that lies beyond the buckets."""
    least = _FAR
    for node in range(len(ranks)):
        for slot in range(graph.start[node], graph.start[node + (ranks[node] == farthest)]):
            head = graph.heads[slot]
            if graph.rooms[slot] > 0 and ranks[head] < farthest:
                reduced = graph.costs[slot] + potentials[node] - potentials[head]
                least = min(least, ranks[head] + (reduced >> bits) + 1)
    return least


def _move(buckets: Buckets, node: int, rank: int) -> None:
    _unlink(buckets, node)
    bucket = len(buckets.ranks) + rank
    last = buckets.before[bucket]
    buckets.ranks[node], buckets.before[node], buckets.after[node] = rank, last, bucket
    buckets.after[last] = buckets.before[bucket] = node


def _unlink(buckets: Buckets, node: int) -> None:
    earlier, later = buckets.before[node], buckets.after[node]
    buckets.after[earlier], buckets.before[later] = later, earlier
