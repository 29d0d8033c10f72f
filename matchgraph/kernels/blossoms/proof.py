"""Reading the mates, potentials and blossoms out of a search, which can then go on."""

from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array, as_index
from matchgraph.kernels.blossoms.state import State, moved, potential
from matchgraph.kernels.wide import zeros


class Snapshot(NamedTuple):
    mate: Array
    potentials: Array
    # The blossoms whose duals are not zero, numbered so that each comes before those inside it.
    inside: Array  # by vertex: the smallest that holds it, or NONE
    parents: Array
    halves: Array  # of their duals
    number: Array  # by node: the smallest of those that is or holds it, or NONE
    stack: Array  # of nodes, each with its exit


def new_snapshot(state: State) -> Snapshot:
    count, node_count = len(state.queue), len(state.nodes.parent)
    number = np.empty(node_count, np.int32)
    return Snapshot(
        np.empty(count, np.int32),
        zeros(count, state.clock),
        number[:count],
        np.empty(node_count - count, np.int32),
        zeros(node_count - count, state.clock),
        number,
        np.empty((count, 2), np.int32),
    )


def take_snapshot(state: State, snapshot: Snapshot) -> int:
    """Fill in the snapshot, and return the number of its blossoms."""
    vertices, groups, blossom_count = state.vertices, state.groups, 0
    for vertex in range(len(state.queue)):
        snapshot.potentials[vertex] = potential(state, vertex)
        group = vertices.group[vertex]
        if groups.exit[group] == vertex:
            snapshot.mate[vertex] = vertices.mate[vertex]
            _settle_mates(state, snapshot, as_index(groups.node[group]), vertex)
            blossom_count = _number_blossoms(state, snapshot, as_index(group), blossom_count)
    return blossom_count


def _settle_mates(state: State, snapshot: Snapshot, outermost: int, exit: int) -> None:
    """Climb from a node's exit, and pair off the other children of each blossom on the way."""
    nodes, stack, depth = state.nodes, snapshot.stack, 1
    stack[0, 0], stack[0, 1] = outermost, exit
    while depth:
        depth -= 1
        top, last = stack[depth, 0], stack[depth, 1]
        while last != top:
            node = nodes.after[last]
            while node != last:
                near, far, after = nodes.near[node], nodes.far[node], nodes.after[node]
                snapshot.mate[near], snapshot.mate[far] = far, near
                stack[depth, 0], stack[depth, 1] = node, near
                stack[depth + 1, 0], stack[depth + 1, 1] = after, far
                node, depth = nodes.after[after], depth + 2
            last = nodes.parent[last]


def _number_blossoms(state: State, snapshot: Snapshot, group: int, count: int) -> int:
    nodes, stack, depth = state.nodes, snapshot.stack, 1
    stack[0, 0] = state.groups.node[group]
    while depth:
        depth -= 1
        node = stack[depth, 0]
        parent = nodes.parent[node]
        snapshot.number[node] = NONE if parent == NONE else snapshot.number[parent]
        if node < len(state.queue):
            continue
        half = moved(state, nodes.dual[node], state.groups.rate[group] * (parent == NONE))
        if half > 0:
            snapshot.parents[count], snapshot.halves[count] = snapshot.number[node], half
            snapshot.number[node], count = count, count + 1
        child = nodes.child[node]
        for _ in range(nodes.size[node]):
            stack[depth, 0], child, depth = child, nodes.after[child], depth + 1
            if child == nodes.child[node]:
                break
    return count
