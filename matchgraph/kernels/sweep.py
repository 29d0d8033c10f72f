"""A sweep along a banded graph, which takes in the pairs of a full matching one at a time.

In a band the potentials must slope from end to end. A search from one side then lowers all that
lie behind it, again and again. Here each pair is joined to those before it by a search from both
of its ends, so only the side that is cheaper to move moves. Invariant: the pairs taken in so far
hold an optimum of their own vertices, and all others have the potential minus infinity.
"""

from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array, FlatEdges, as_index
from matchgraph.kernels.heap import Heap, clear, empty_heap, least_key, pop, push


class Side(NamedTuple):
    """The rows or the columns. A search reaches one of them through its mate."""

    edges: FlatEdges
    mate: Array
    cost: Array  # of its pair
    potential: Array
    distance: Array  # infinite until reached
    via: Array  # the vertex on this side before it
    via_cost: Array  # of the edge from that to its mate
    settled: Array
    heap: Heap


class _Meeting(NamedTuple):
    """The shortest path so far, by the edge at which its two halves meet."""

    length: float
    row: int
    col: int
    cost: float


def new_side(edges: FlatEdges) -> Side:
    count = len(edges.row_start) - 1
    mate, via, settled = np.full((3, count), NONE, np.int32)
    cost, via_cost = np.zeros((2, count))
    potential, distance = np.full(count, -INFINITY), np.full(count, INFINITY)
    return Side(edges, mate, cost, potential, distance, via, via_cost, settled, empty_heap(count))


def widest_level(edges: FlatEdges, row_of_col: Array, seen: Array, queue: Array, row: int) -> int:
    """Search breadth first along alternating paths until `queue` is full; return the width."""
    queue[0], seen[row] = row, True
    first, count, width = 0, 1, 1
    while first < count < len(queue):
        last = count
        for tail in queue[first:last]:
            for col in edges.cols[edges.row_start[tail] : edges.row_start[tail + 1]]:
                head = row_of_col[col]
                if head != NONE and not seen[head] and count < len(queue):
                    queue[count], seen[head] = head, True
                    count += 1
        first, width = last, max(width, count - last)
    return width


def take_in(rows: Side, cols: Side, pairs: Array, budget: int) -> tuple[int, int]:
    """Take in `pairs`, each a row and a column; return how many were done, and the work."""
    done = work = 0
    while done < len(pairs) and work < budget:
        row, col = pairs[done, 0], pairs[done, 1]
        highest = _highest_potential(rows, cols, row)
        rows.potential[row] = highest if highest < INFINITY else 0.0
        cols.potential[col] = _highest_potential(cols, rows, col)
        work += _join(rows, cols, row, col)
        done += 1
    return done, work


def _highest_potential(own: Side, other: Side, vertex: int) -> float:
    edges, highest = own.edges, INFINITY
    for edge in range(edges.row_start[vertex], edges.row_start[vertex + 1]):
        value = edges.sign * edges.weights[edge] - other.potential[edges.cols[edge]]
        highest = value if value < highest else highest
    return highest


def _join(rows: Side, cols: Side, row: int, col: int) -> int:
    """Augment along the shortest path between the only two free vertices; return the work."""
    rows.distance[row] = cols.distance[col] = 0.0
    push(rows.heap, row, 0.0)
    push(cols.heap, col, 0.0)
    best, row_count, col_count = _Meeting(INFINITY, NONE, NONE, 0.0), 0, 0
    while least_key(rows.heap) + least_key(cols.heap) < best.length:
        if row_count <= col_count:
            rows.settled[row_count] = vertex = pop(rows.heap)
            best = _scan(rows, cols, vertex, best, True)
            row_count += 1
        else:
            cols.settled[col_count] = vertex = pop(cols.heap)
            best = _scan(cols, rows, vertex, best, False)
            col_count += 1
    radius = min(least_key(rows.heap), best.length)
    _raise(rows, cols, row_count, radius)
    _raise(cols, rows, col_count, best.length - radius)
    _flip(rows, cols, best.row, best.col, best.cost)
    _flip(cols, rows, best.col, best.row, best.cost)
    return row_count + col_count


def _scan(own: Side, other: Side, vertex: int, best: _Meeting, is_row: bool) -> _Meeting:
    edges, radius, potential = own.edges, own.distance[vertex], own.potential[vertex]
    for edge in range(edges.row_start[vertex], edges.row_start[vertex + 1]):
        end, cost = as_index(edges.cols[edge]), edges.sign * edges.weights[edge]
        distance = max(radius + (cost - other.potential[end] - potential), radius)
        if not distance < best.length or end == own.mate[vertex]:
            continue
        if distance + other.distance[end] < best.length:
            length = distance + other.distance[end]
            best = _Meeting(length, vertex if is_row else end, end if is_row else vertex, cost)
        beyond = other.mate[end]
        if beyond != NONE and distance < own.distance[beyond]:
            own.distance[beyond], own.via[beyond], own.via_cost[beyond] = distance, vertex, cost
            push(own.heap, beyond, distance)
    return best


def _raise(own: Side, other: Side, count: int, radius: float) -> None:
    """Make this side's half of the path tight, and wipe the marks of its search."""
    for vertex in own.settled[:count]:
        if own.distance[vertex] < radius:
            own.potential[vertex] += radius - own.distance[vertex]
            if own.mate[vertex] != NONE:
                other.potential[own.mate[vertex]] = own.cost[vertex] - own.potential[vertex]
        own.distance[vertex] = INFINITY
    for slot in range(own.heap.size[0]):
        own.distance[own.heap.items[slot]] = INFINITY
    clear(own.heap)


def _flip(own: Side, other: Side, vertex: int, end: int, cost: float) -> None:
    """Give `vertex` the mate `end`, and so on back to this side's root.

    The two halves share only the edge where they meet, of which each sets its own end.
    """
    while True:
        former = as_index(own.mate[vertex])
        own.mate[vertex], own.cost[vertex] = end, cost
        if former == NONE:
            return
        vertex, end, cost = as_index(own.via[vertex]), former, own.via_cost[vertex]
        other.mate[end], other.cost[end] = vertex, cost
