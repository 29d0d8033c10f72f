"""The arrays of a search, and the small changes from which its steps are made."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array, as_index
from matchgraph.kernels.heap import Heap, empty_heap, push
from matchgraph.kernels.wide import zeros

ODD, FREE, EVEN = -1, 0, 1  # each is the rate at which a node's potentials change

# The elements of `State.counts`.
PAIRS, TREES, FIRST_QUEUED, QUEUED, SPARE, STAMP, DRAW, HAS_PRICES = range(8)


class Graph(NamedTuple):
    """Each edge is listed at both of its ends."""

    start: Array
    ends: Array
    costs: Array
    prices: Array  # no potential may pass its vertex's, once the search has prices


class Vertices(NamedTuple):
    group: Array  # so its outermost node is found in one step
    base: Array  # its potential is base + offset + rate * clock, with those of its group
    mate: Array  # or NONE; kept only for the exit of an outermost node
    next: Array  # in a list in which the vertices of any node are consecutive
    is_queued: Array


class Groups(NamedTuple):
    """One for each outermost node. A blossom takes over the group of its largest child."""

    node: Array
    rate: Array
    offset: Array
    exit: Array  # the one vertex that is matched to the outside, or exposed
    tree: Array
    entry: Array  # of an odd node: its end of the edge to its parent in the tree
    tail: Array  # the other end of that
    before: Array  # in the ring of its tree's groups
    after: Array
    stamp: Array  # of the last search for a common ancestor that came by


class Nodes(NamedTuple):
    """The vertices, then the blossoms. The mates inside a blossom follow from its exit."""

    parent: Array  # the blossom that holds it, or NONE
    child: Array  # any one of a blossom's; NONE if the number is not in use
    group: Array  # when it is outermost
    size: Array
    first: Array  # of its vertices
    last: Array
    before: Array  # in its parent's ring
    after: Array
    near: Array  # its end of the edge to the node after it
    far: Array  # the other end of that
    dual: Array  # half a blossom's dual is this, plus rate * clock if it is outermost
    spare: Array  # a stack of the unused numbers


class State(NamedTuple):
    """Invariant: an edge whose slack is shrinking has an end that is queued, or that is in the
    heap no later than the edge turns tight. So a vertex is queued whenever its rate rises.
    """

    vertices: Vertices
    groups: Groups
    nodes: Nodes
    queue: Array  # a ring of the vertices to scan now
    heap: Heap  # of vertices and odd blossoms. A stale key fires, and does no harm
    clock: Array  # now, and the latest time at which no number can overflow
    times: Array  # by size k: the clock when the matching grew from k to k + 1
    counts: Array


def new_state(potentials: Array, clock: Array) -> State:
    """Return the empty matching with no trees."""
    count = len(potentials)
    node_count = count + count // 2 + 1

    def own(length: int = count) -> Array:
        return np.arange(length, dtype=np.int32)

    def unset(length: int = count) -> Array:
        return np.full(length, NONE, np.int32)

    vertices = Vertices(own(), potentials, unset(), unset(), np.zeros(count, bool))
    rates, offsets, stamps = (
        np.zeros(count, np.int8),
        zeros(count, clock),
        np.zeros(count, np.int64),
    )
    groups = Groups(own(), rates, offsets, own(), own(), unset(), unset(), own(), own(), stamps)
    family = unset(node_count), unset(node_count), own(node_count), np.ones(node_count, np.int32)
    members, ring = (own(node_count), own(node_count)), [unset(node_count) for _ in range(4)]
    spare = np.arange(node_count - 1, count - 1, -1, dtype=np.int32)
    nodes = Nodes._make([*family, *members, *ring, zeros(node_count, clock), spare])
    heap = empty_heap(node_count)._replace(keys=zeros(node_count, clock))
    counts = np.zeros(HAS_PRICES + 1, np.int64)
    counts[SPARE] = len(spare)
    return State(vertices, groups, nodes, unset(), heap, clock, zeros(count // 2, clock), counts)


def moved(state: State, number: Any, rate: int) -> Any:
    """Return number + rate * clock, without the multiplication that wide integers lack."""
    return number + state.clock[0] if rate > 0 else number - state.clock[0] if rate < 0 else number


def potential(state: State, vertex: int) -> Any:
    group = state.vertices.group[vertex]
    number = state.vertices.base[vertex] + state.groups.offset[group]
    return moved(state, number, state.groups.rate[group])


def set_rate(state: State, group: int, rate: int) -> None:
    """Change a node's rate, leaving its potentials and its dual as they are now."""
    groups, dual = state.groups, state.nodes.dual
    node, former = groups.node[group], groups.rate[group]
    groups.offset[group] = moved(state, moved(state, groups.offset[group], former), -rate)
    if node >= len(groups.node):
        dual[node] = moved(state, moved(state, dual[node], former), -rate)
    groups.rate[group] = rate


def schedule(heap: Heap, item: int, time: Any) -> None:
    """Have an item fire no later than `time`."""
    slot = heap.slot_of_item[item]
    if slot == NONE or time < heap.keys[slot]:
        push(heap, item, time)


def enqueue(state: State, vertex: int) -> None:
    if not state.vertices.is_queued[vertex]:
        state.vertices.is_queued[vertex] = True
        slot = state.counts[FIRST_QUEUED] + state.counts[QUEUED]
        state.queue[slot if slot < len(state.queue) else slot - len(state.queue)] = vertex
        state.counts[QUEUED] += 1


def dequeue(state: State) -> int:
    slot = state.counts[FIRST_QUEUED]
    vertex = as_index(state.queue[slot])
    state.counts[FIRST_QUEUED] = slot + 1 if slot + 1 < len(state.queue) else 0
    state.counts[QUEUED] -= 1
    state.vertices.is_queued[vertex] = False
    return vertex


def enqueue_all(state: State, node: int) -> None:
    if node < len(state.queue):
        enqueue(state, node)
        return
    vertex = state.nodes.first[node]
    for _ in range(state.nodes.size[node]):
        enqueue(state, vertex)
        vertex = state.vertices.next[vertex]


def link(groups: Groups, group: int, member: int) -> None:
    """Put a group in the tree of `member`."""
    after = groups.after[member]
    groups.tree[group], groups.before[group], groups.after[group] = (
        groups.tree[member],
        member,
        after,
    )
    groups.after[member] = groups.before[after] = group


def unlink(groups: Groups, group: int) -> None:
    before, after = groups.before[group], groups.after[group]
    groups.after[before], groups.before[after] = after, before
