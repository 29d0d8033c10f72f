"""The four steps: grow, augment, shrink and expand. Each takes an edge or a dual that is tight."""

from matchgraph.kernels.arrays import NONE, as_index
from matchgraph.kernels.blossoms.state import (
    EVEN,
    FREE,
    ODD,
    PAIRS,
    SPARE,
    STAMP,
    TREES,
    Nodes,
    State,
    enqueue_all,
    link,
    schedule,
    set_rate,
    unlink,
)


def grow(state: State, tail: int, entry: int) -> None:
    """Hang the free, matched node of `entry`, and then its mate, below the even node of `tail`."""
    vertices, groups = state.vertices, state.groups
    odd = _hang_odd(state, tail, entry)
    even = as_index(vertices.group[vertices.mate[groups.exit[odd]]])
    link(groups, even, odd)
    set_rate(state, even, EVEN)
    enqueue_all(state, as_index(groups.node[even]))


def augment(state: State, vertex: int, other: int) -> None:
    """Match an even vertex to one in another tree, or in a free node that is exposed."""
    rematch(state, vertex, other)
    rematch(state, other, vertex)
    state.times[state.counts[PAIRS]] = state.clock[0]
    state.counts[PAIRS] += 1


def rematch(state: State, vertex: int, mate: int) -> None:
    """Give a vertex this mate or NONE, flip the path to its root, and dissolve its tree alone."""
    vertices, groups = state.vertices, state.groups
    first = as_index(vertices.group[vertex])
    while True:
        group = vertices.group[vertex]
        former = vertices.mate[groups.exit[group]]
        groups.exit[group], vertices.mate[vertex] = vertex, mate
        if former == NONE:
            break
        odd = vertices.group[former]
        vertex, mate = as_index(groups.tail[odd]), as_index(groups.entry[odd])
        groups.exit[odd], vertices.mate[mate] = mate, vertex
    state.counts[TREES] -= groups.rate[first] != FREE
    while groups.rate[first] != FREE:
        if groups.rate[first] == ODD:
            enqueue_all(state, as_index(groups.node[first]))
        set_rate(state, first, FREE)
        first = as_index(groups.after[first])


def shrink(state: State, vertex: int, other: int) -> None:
    """Make an even blossom of the ring that an edge closes between two even nodes of one tree."""
    vertices, groups, nodes = state.vertices, state.groups, state.nodes
    apex = _common_ancestor(state, vertex, other)
    largest = _close_ring(state, vertex, other, apex)
    state.counts[SPARE] -= 1
    blossom, kept = as_index(nodes.spare[state.counts[SPARE]]), as_index(nodes.group[largest])
    nodes.child[blossom], nodes.group[blossom], nodes.size[blossom] = largest, kept, 0
    nodes.first[blossom], nodes.last[blossom] = nodes.first[largest], nodes.last[largest]
    child = largest
    while nodes.parent[child] == NONE:
        group = as_index(nodes.group[child])
        if groups.rate[group] == ODD:
            enqueue_all(state, child)
        set_rate(state, group, FREE)
        if child != largest:
            unlink(groups, group)
            _move_to_group(state, child, kept)
            vertices.next[nodes.last[blossom]] = nodes.first[child]
            nodes.last[blossom] = nodes.last[child]
        nodes.size[blossom] += nodes.size[child]
        nodes.parent[child], child = blossom, as_index(nodes.after[child])
    groups.node[kept], groups.exit[kept], nodes.dual[blossom] = blossom, groups.exit[apex], 0
    set_rate(state, kept, EVEN)


def expand(state: State, blossom: int) -> None:
    """Undo an odd blossom. The even way round from its entry to its exit stays in the tree."""
    vertices, groups, nodes = state.vertices, state.groups, state.nodes
    kept = as_index(nodes.group[blossom])
    tail, entry, exit = as_index(groups.tail[kept]), as_index(groups.entry[kept]), groups.exit[kept]
    set_rate(state, kept, FREE)
    unlink(groups, kept)
    child = as_index(nodes.child[blossom])
    while nodes.parent[child] != NONE:
        group = as_index(nodes.group[child])
        nodes.parent[child], groups.node[group] = NONE, child
        if group != kept:
            groups.offset[group] = groups.offset[kept]
            _move_to_group(state, child, group)
        child = as_index(nodes.after[child])
    nodes.child[blossom], nodes.spare[state.counts[SPARE]] = NONE, blossom
    state.counts[SPARE] += 1

    last = as_index(groups.node[vertices.group[exit]])
    child = as_index(groups.node[vertices.group[entry]])
    groups.exit[nodes.group[last]] = exit
    is_onward = _match_round(state, last, child)
    while child != last:
        grow(state, tail, entry)
        even = nodes.after[child] if is_onward else nodes.before[child]
        child = as_index(nodes.after[even] if is_onward else nodes.before[even])
        tail = as_index(nodes.near[even] if is_onward else nodes.far[child])
        entry = as_index(nodes.far[even] if is_onward else nodes.near[child])
    _hang_odd(state, tail, entry)
    while nodes.after[child] != last:
        child = as_index(nodes.after[child])
        if groups.rate[nodes.group[child]] == FREE:
            enqueue_all(state, child)


def _hang_odd(state: State, tail: int, entry: int) -> int:
    groups, group = state.groups, as_index(state.vertices.group[entry])
    groups.tail[group], groups.entry[group] = tail, entry
    link(groups, group, as_index(state.vertices.group[tail]))
    set_rate(state, group, ODD)
    node = as_index(groups.node[group])
    if node >= len(groups.node):
        schedule(state.heap, node, state.nodes.dual[node])
    return group


def _common_ancestor(state: State, vertex: int, other: int) -> int:
    """Climb from two even nodes in turn, until one comes where the other has been."""
    vertices, groups = state.vertices, state.groups
    state.counts[STAMP] += 1
    group, waiting = as_index(vertices.group[vertex]), as_index(vertices.group[other])
    while group == NONE or groups.stamp[group] != state.counts[STAMP]:
        if group != NONE:
            groups.stamp[group] = state.counts[STAMP]
            mate = vertices.mate[groups.exit[group]]
            group = (
                NONE
                if mate == NONE
                else as_index(vertices.group[groups.tail[vertices.group[mate]]])
            )
        group, waiting = waiting, group
    return group


def _close_ring(state: State, vertex: int, other: int, apex: int) -> int:
    """Join the nodes from `apex` down to `vertex`, and from `other` up; return the largest."""
    vertices, groups, nodes = state.vertices, state.groups, state.nodes
    _join(state, vertex, other)
    largest = as_index(groups.node[apex])
    for is_upward in (False, True):
        group = vertices.group[other if is_upward else vertex]
        while group != apex:
            is_odd, node = groups.rate[group] == ODD, as_index(groups.node[group])
            largest = node if nodes.size[node] > nodes.size[largest] else largest
            own = as_index(groups.entry[group] if is_odd else groups.exit[group])
            above = as_index(groups.tail[group] if is_odd else vertices.mate[own])
            _join(state, own if is_upward else above, above if is_upward else own)
            group = vertices.group[above]
    return largest


def _join(state: State, near: int, far: int) -> None:
    """Make the node of `far` follow that of `near` in a ring, by the edge between the two."""
    nodes: Nodes = state.nodes
    node = state.groups.node[state.vertices.group[near]]
    after = state.groups.node[state.vertices.group[far]]
    nodes.after[node], nodes.before[after], nodes.near[node], nodes.far[node] = (
        after,
        node,
        near,
        far,
    )


def _move_to_group(state: State, node: int, group: int) -> None:
    """Relabel a node's vertices. Both groups are at rest, and no potential changes."""
    vertices, offsets = state.vertices, state.groups.offset
    vertex = state.nodes.first[node]
    shift = offsets[vertices.group[vertex]] - offsets[group]
    for _ in range(state.nodes.size[node]):
        vertices.base[vertex] += shift
        vertices.group[vertex], vertex = group, vertices.next[vertex]


def _match_round(state: State, last: int, asked: int) -> bool:
    """Pair off a ring's nodes other than `last`; return whether the mate of `asked` is after it."""
    nodes, mate, exit = state.nodes, state.vertices.mate, state.groups.exit
    node, is_onward = nodes.after[last], False
    while node != last:
        near, far, after = nodes.near[node], nodes.far[node], nodes.after[node]
        mate[near], mate[far] = far, near
        exit[nodes.group[node]], exit[nodes.group[after]] = near, far
        node, is_onward = nodes.after[after], is_onward or node == asked
    return is_onward
