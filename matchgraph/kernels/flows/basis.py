"""The spanning tree of the network simplex, stored as a ring of nodes in preorder.

The last node is the root, which is no part of the network. An arc to it has no room downwards, so
it never carries flow and may cost anything. That lets a tree start from any potentials.
"""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.flows.arcs import Arcs, link, other_node


class Basis(NamedTuple):
    """By node. Every node has room upwards, which makes the tree *strongly feasible*."""

    parent: Array
    arc: Array  # to the parent, in either direction; NONE below the root
    room_up: Array  # of that arc, which keeps its own flow only once it leaves the tree
    room_down: Array
    size: Array  # of the subtree
    last: Array  # of the subtree, in preorder
    after: Array  # in the ring
    before: Array


def empty_basis(node_count: int, amounts: Any) -> Basis:
    """Return the space for a tree on these nodes and a root. `amounts` is the type of a flow."""
    parent, arc, *order = np.empty((6, node_count + 1), np.int32)
    return Basis(parent, arc, *np.zeros((2, node_count + 1), amounts), *order)


def plant(arcs: Arcs, basis: Basis, potentials: Array, links: Array, queue: Array) -> None:
    """Span the arcs that have room both ways, and make those that are taken tight.

    `links` is as in `link`.
    """
    root, firsts = len(queue) - 1, links[2 * len(arcs.tails) :]
    for node in range(root + 1):
        firsts[node] = basis.parent[node] = basis.arc[node] = NONE
        basis.size[node], basis.last[node] = 1, node
    for arc in range(len(arcs.tails)):
        if 0 < arcs.flows[arc] < arcs.capacities[arc]:
            link(links, firsts, arcs.tails[arc], 2 * arc)
            link(links, firsts, arcs.heads[arc], 2 * arc + 1)
    _join(basis, root, root)
    count = scanned = 0
    for top in range(root - 1, -1, -1):
        if basis.parent[top] == NONE:
            _add_leaf(basis, top, root)
            basis.room_up[top], queue[count] = 1, top
            count += 1
        while scanned < count:
            node = queue[scanned]
            scanned += 1
            end = firsts[node]
            while end != NONE:
                child, cost = other_node(arcs, end), arcs.costs[end >> 1]
                if basis.parent[child] == NONE:
                    _add_leaf(basis, child, node)
                    hold(arcs, basis, child, end >> 1)
                    potentials[child] = potentials[node] + (-cost if end & 1 else cost)
                    queue[count] = child
                    count += 1
                end = links[end]
    for index in range(root - 1, -1, -1):
        node = queue[index]
        basis.size[basis.parent[node]] += basis.size[node]
        basis.last[basis.parent[node]] = basis.last[node]


def hold(arcs: Arcs, basis: Basis, node: int, arc: int) -> None:
    """Make `arc` the one from `node` to its parent."""
    flow, room = arcs.flows[arc], arcs.capacities[arc] - arcs.flows[arc]
    is_upward = arcs.tails[arc] == node
    basis.arc[node] = arc
    basis.room_up[node], basis.room_down[node] = (
        room if is_upward else flow,
        flow if is_upward else room,
    )


def regraft(basis: Basis, top: int, inner: int, outer: int, apex: int) -> None:
    """Cut off the subtree of `top`, make its node `inner` the new top, and hang that on `outer`.

    `apex` is the lowest common ancestor of `inner` and `outer`. The caller sets the arc of `inner`.
    """
    size, old_end, previous = basis.size[top], basis.last[top], basis.before[top]
    old_parent = node = basis.parent[top]
    _join(basis, previous, basis.after[old_end])
    while node != apex:
        basis.size[node] -= size
        node = basis.parent[node]
    _replace_last(basis, old_parent, old_end, previous)

    end = _turn_stem(basis, top, inner, outer)
    _join(basis, end, basis.after[outer])
    _join(basis, outer, inner)
    node = outer
    while node != apex:
        basis.size[node] += size
        node = basis.parent[node]
    _replace_last(basis, outer, outer, end)


def _turn_stem(basis: Basis, top: int, inner: int, outer: int) -> int:
    """Reverse the path from `inner` up to `top`, and return the subtree's new last node.

    Each node of the path becomes the last child of the one below it. It brings along the runs of
    the ring that came before and after that one's old subtree.
    """
    size, child, node = basis.size[top], inner, basis.parent[inner]
    end = child_end = basis.last[inner]
    ahead, behind, child_size = basis.before[inner], basis.after[end], basis.size[inner]
    arc, up, down = basis.arc[inner], basis.room_up[inner], basis.room_down[inner]
    basis.parent[inner], basis.size[inner] = outer, size
    while child != top:
        next_ahead, node_end = basis.before[node], basis.last[node]
        _join(basis, end, node)
        end = ahead
        if node_end != child_end:
            _join(basis, end, behind)
            end, behind = node_end, basis.after[node_end]
        ahead, child_end = next_ahead, node_end
        basis.size[node], child_size = size - child_size, basis.size[node]
        basis.arc[node], arc = arc, basis.arc[node]
        basis.room_up[node], basis.room_down[node], up, down = (
            down, up, basis.room_up[node], basis.room_down[node]
        )  # fmt: skip
        above = basis.parent[node]
        basis.parent[node] = child
        child, node = node, above
    while child != outer:
        basis.last[child] = end
        child = basis.parent[child]
    return end


def _replace_last(basis: Basis, node: int, old: int, new: int) -> None:
    while node != NONE and basis.last[node] == old:
        basis.last[node] = new
        node = basis.parent[node]


def _add_leaf(basis: Basis, leaf: int, parent: int) -> None:
    basis.parent[leaf] = parent
    _join(basis, leaf, basis.after[parent])
    _join(basis, parent, leaf)


def _join(basis: Basis, first: int, second: int) -> None:
    basis.after[first], basis.before[second] = second, first
