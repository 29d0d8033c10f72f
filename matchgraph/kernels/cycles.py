"""Finding a directed cycle among arcs that can be turned round and frozen."""

from typing import NamedTuple

from matchgraph.kernels.arrays import Array

_UNSEEN, _FINISHED = -1, -2


class TurnableArcs(NamedTuple):
    tail: Array
    head: Array
    frozen: Array
    start: Array  # by node: where its arcs, in either direction, begin in `incident`
    incident: Array


def find_cycle(arcs: TurnableArcs, depth: Array, cursor: Array, path: Array) -> tuple[int, int]:
    """Return the span of `path` that then holds the arcs of a cycle; an empty span if none does."""
    for node in range(len(depth)):
        depth[node], cursor[node] = _UNSEEN, arcs.start[node]
    for root in range(len(depth)):
        if depth[root] != _UNSEEN:
            continue
        node, length, depth[root] = root, 0, 0
        while length >= 0:
            if cursor[node] == arcs.start[node + 1]:
                depth[node] = _FINISHED
                length -= 1
                node = arcs.tail[path[length]] if length >= 0 else root
                continue
            arc = arcs.incident[cursor[node]]
            cursor[node] += 1
            if arcs.frozen[arc] or arcs.tail[arc] != node or depth[arcs.head[arc]] == _FINISHED:
                continue
            node, path[length] = arcs.head[arc], arc
            length += 1
            if depth[node] != _UNSEEN:
                return depth[node], length
            depth[node] = length
    return 0, 0
