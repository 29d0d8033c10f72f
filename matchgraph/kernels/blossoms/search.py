"""Running the clock from one event to the next."""

from matchgraph.kernels.arrays import NONE, as_index, prefetch
from matchgraph.kernels.blossoms.state import (
    DRAW,
    EVEN,
    FIRST_QUEUED,
    FREE,
    HAS_PRICES,
    ODD,
    PAIRS,
    QUEUED,
    TREES,
    Graph,
    State,
    dequeue,
    enqueue,
    potential,
    schedule,
)
from matchgraph.kernels.blossoms.steps import augment, expand, grow, rematch, shrink
from matchgraph.kernels.heap import pop

# Why `advance` returned. STUCK means that no matching is larger.
DONE, PAUSED, STUCK, OVERFLOW = range(4)

WORK_FOR_A_SCAN = 8  # beside the vertex's edges

_LOOKAHEAD = 4  # vertices in the queue
_LONG_LIST = 32  # edges


def advance(graph: Graph, state: State, wanted: int, budget: int) -> int:
    """Go on until there are `wanted` pairs, or no trees."""
    heap, counts, work = state.heap, state.counts, 0
    while counts[PAIRS] < wanted and counts[TREES]:
        if work >= budget:
            return PAUSED
        if counts[QUEUED]:
            _prefetch_queue(graph, state)
            item = dequeue(state)
        elif not heap.size[0]:
            return STUCK
        elif heap.keys[0] > state.clock[1]:
            return OVERFLOW
        else:
            state.clock[0] = heap.keys[0]
            item = pop(heap)
        if item < len(state.queue):
            _scan(graph, state, item)
            work += graph.start[item + 1] - graph.start[item] + WORK_FOR_A_SCAN
        else:
            _check_blossom(state, item)
    return DONE


def _scan(graph: Graph, state: State, vertex: int) -> None:
    """Act on a vertex's tight edges, and put it in the heap for when the next turns tight.

    A long list is entered at a new place each time. In sorted order, a hub would otherwise join
    each of its neighbours' trees in turn, just as that is about to dissolve.
    """
    vertices, groups, now = state.vertices, state.groups, state.clock[0]
    group = vertices.group[vertex]
    rate, own = groups.rate[group], vertices.base[vertex] + groups.offset[group]
    if rate == ODD:
        return
    is_due = rate == EVEN and state.counts[HAS_PRICES] != 0
    soonest = graph.prices[vertex] - own if is_due else now
    first, last = graph.start[vertex], graph.start[vertex + 1]
    edge = first + _scattered(state, last - first) if last - first > _LONG_LIST else last
    has_looked_ahead = last - first > _LONG_LIST
    for _ in range(first, last):
        edge = edge + 1 if edge + 1 < last else first
        other = graph.ends[edge]
        far = vertices.group[other]
        speed = rate + groups.rate[far]
        if speed <= 0 or far == group:
            continue
        time = graph.costs[edge] - own - vertices.base[other] - groups.offset[far]
        time = time >> 1 if speed == 2 else time
        if time > now:
            soonest, is_due = time if not is_due or time < soonest else soonest, True
            continue
        if rate == EVEN and not has_looked_ahead:
            has_looked_ahead = True
            if _augment_at_once(graph, state, vertex):
                enqueue(state, vertex)
                return
        _take_edge(
            state,
            vertex if rate == EVEN else as_index(other),
            as_index(other) if rate == EVEN else vertex,
        )
        group = vertices.group[vertex]
        if groups.rate[group] == FREE:  # an augmentation has cut this scan short
            enqueue(state, vertex)
        if groups.rate[group] != EVEN:
            return
        own = vertices.base[vertex] + groups.offset[group]
    if is_due and soonest > now:
        schedule(state.heap, vertex, soonest)
    elif is_due:  # its potential has reached its price, so it stays out in place of its root
        rematch(state, vertex, NONE)
        enqueue(state, vertex)


def _augment_at_once(graph: Graph, state: State, even: int) -> bool:
    """Take a tight edge to another tree, if there is one.

    Among ties, the vertex's other tight edges would first build a blossom that nothing needs.
    """
    vertices, groups = state.vertices, state.groups
    tree, own = groups.tree[vertices.group[even]], potential(state, even)
    for edge in range(graph.start[even], graph.start[even + 1]):
        other = as_index(graph.ends[edge])
        far = vertices.group[other]
        is_rival = groups.rate[far] == EVEN and groups.tree[far] != tree
        if is_rival and graph.costs[edge] - own <= potential(state, other):
            augment(state, even, other)
            return True
    return False


def _scattered(state: State, count: int) -> int:
    """Return the next of a fixed sequence of numbers below `count` that follow no pattern."""
    state.counts[DRAW] = (state.counts[DRAW] * 1_103_515_245 + 12_345) % 2**31
    return state.counts[DRAW] * count >> 31


def _take_edge(state: State, even: int, other: int) -> None:
    vertices, groups = state.vertices, state.groups
    far = vertices.group[other]
    if groups.rate[far] == FREE and vertices.mate[groups.exit[far]] != NONE:
        grow(state, even, other)
    elif groups.rate[far] == EVEN and groups.tree[far] == groups.tree[vertices.group[even]]:
        shrink(state, even, other)
    else:
        augment(state, even, other)


def _check_blossom(state: State, blossom: int) -> None:
    nodes = state.nodes
    is_outermost = nodes.child[blossom] != NONE and nodes.parent[blossom] == NONE
    if is_outermost and state.groups.rate[nodes.group[blossom]] == ODD:
        if nodes.dual[blossom] > state.clock[0]:
            schedule(state.heap, blossom, nodes.dual[blossom])
        else:
            expand(state, blossom)


def _prefetch_queue(graph: Graph, state: State) -> None:
    slot = state.counts[FIRST_QUEUED] + _LOOKAHEAD
    if state.counts[QUEUED] > 2 * _LOOKAHEAD and slot + _LOOKAHEAD < len(state.queue):
        prefetch(graph.start, state.queue[slot + _LOOKAHEAD])
        prefetch(graph.ends, graph.start[state.queue[slot]])
        prefetch(graph.costs, graph.start[state.queue[slot]])
