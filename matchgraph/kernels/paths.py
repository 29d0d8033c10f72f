"""Shortest augmenting paths from one row at a time, by Dijkstra's method on the shortlists.

Invariant: every matched row holds an edge of least value among all its edges, and that is at most
its price; a row that was left out has no edge of lower value than its price. So the result is
optimal, provided that every free column has its own price as its potential, and none has more.
"""

from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import (
    INFINITY,
    NONE,
    Array,
    Assignment,
    FlatEdges,
    as_index,
    col_of_edge,
    match,
    prefetch,
)
from matchgraph.kernels.heap import Heap, clear, empty_heap, least_key, pop, push
from matchgraph.kernels.points.tree import Tree
from matchgraph.kernels.points.walk import next_leaf, read_leaf, start_walk
from matchgraph.kernels.shortlist import (
    Shortlists,
    prefetch_by_col,
    prefetch_list,
    refresh,
    scratch,
)

STUCK = -1  # in place of a count of rows: one of them can neither be matched nor stay out
GAVE_UP = -2  # likewise: a search grew too long, and its working space is spoilt

_LOOKAHEAD = 4  # rows


class Search(NamedTuple):
    distance: Array  # by column; infinite until reached, minus infinity once settled
    via_row: Array  # by reached column: the row before it on its path
    via_cost: Array  # by reached column: the cost of that edge
    settled: Array  # matched columns in order of distance; also the queue of those to scan
    settled_at: Array  # their distances
    # Matched columns by distance. Item `column count + r` stands for the edges that are not on
    # the list of row r, at the least distance that the list's bound allows them.
    heap: Heap
    offset: Array  # by scanned row: add this to an edge's value to get a distance
    refreshed_for: Array  # by row: the root of the last search that refreshed its list
    minima: Array
    most_work: int  # for one search


class _Front(NamedTuple):
    """How far a search has come."""

    radius: float  # the distance of the last item taken from the heap
    settled_count: int
    end: int  # the nearest free column so far; or `column count + r` to leave row r out; or NONE
    end_distance: float


def new_search(row_count: int, col_count: int, most_work: int) -> Search:
    """Return the working space for the searches on one graph."""
    return Search(
        distance=np.full(col_count, INFINITY),
        via_row=np.empty(col_count, np.int32),
        via_cost=np.empty(col_count),
        settled=np.empty(col_count, np.uint32),
        settled_at=np.empty(col_count),
        heap=empty_heap(col_count + row_count),
        offset=np.empty(row_count),
        refreshed_for=np.full(row_count, NONE, np.int32),
        minima=scratch(),
        most_work=most_work,
    )


def match_tight_edges(lists: Shortlists, assignment: Assignment, held_col: Array) -> None:
    """Start a matching from edges of least value: first those in `held_col`, then any free."""
    for only_held in (True, False):
        for row in range(len(held_col)):
            if assignment.col_of_row[row] != NONE or (only_held and held_col[row] == NONE):
                continue
            if row + _LOOKAHEAD < len(held_col):
                prefetch_by_col(lists, assignment.col_potential, row + _LOOKAHEAD)
            least, chosen = min(lists.bound[row], lists.price[row]), NONE
            for slot in range(lists.start[row], lists.stop[row]):
                col = lists.cols[slot]
                value = lists.costs[slot] - assignment.col_potential[col]
                if value < least:
                    least, chosen = value, NONE
                if value == least and chosen == NONE and value < lists.price[row]:
                    suits = col == held_col[row] if only_held else assignment.row_of_col[col] < 0
                    chosen = slot if suits else NONE
            if chosen != NONE:
                match(assignment, row, lists.cols[chosen], lists.costs[chosen])


def augment_rows(
    edges: FlatEdges,
    lists: Shortlists,
    assignment: Assignment,
    search: Search,
    free_rows: Array,
    budget: int,
) -> tuple[int, int]:
    """Match `free_rows` in order, or leave them out; return how many are done, and the work."""
    work = done = 0
    while done < len(free_rows) and work < budget:
        front, search_work = _find_path(edges, lists, assignment, search, as_index(free_rows[done]))
        if search_work > search.most_work:
            return GAVE_UP, work
        if front.end == NONE:
            return STUCK, work
        _update_potentials(assignment, search, front)
        _flip_path(assignment, search, front.end)
        work += search_work
        done += 1
    return done, work


def _find_path(
    edges: FlatEdges, lists: Shortlists, assignment: Assignment, search: Search, root: int
) -> tuple[_Front, int]:
    col_count = len(search.distance)
    front = _Front(-INFINITY, 0, NONE, INFINITY)
    search.offset[root] = 0.0
    row, scanned, work = root, 0, 0
    while True:
        if row != NONE:
            front = _scan_list(lists, assignment, search, front, row)
            work += lists.stop[row] - lists.start[row]
            row = NONE
        if front.end_distance <= front.radius or work > search.most_work:
            return front, work
        if scanned < front.settled_count:
            col = search.settled[scanned]
            row = as_index(assignment.row_of_col[col])
            row_potential = assignment.cost_of_row[row] - assignment.col_potential[col]
            search.offset[row] = search.settled_at[scanned] - row_potential
            scanned += 1
            continue
        radius = least_key(search.heap)
        if front.end_distance <= radius:
            return front, work
        front = _Front(radius, front.settled_count, front.end, front.end_distance)
        item = pop(search.heap)
        _prefetch_next(lists, assignment, search.heap)
        if item < col_count:
            front = _settle(search, front, item)
        elif search.refreshed_for[item - col_count] != root:  # a newer list may be enough
            row = item - col_count
            search.refreshed_for[row] = root
            work += refresh(edges, lists, assignment.col_potential, search.minima, row)
        else:
            front, steps = _scan_whole_row(edges, assignment, search, front, item - col_count)
            work += steps


def _prefetch_next(lists: Shortlists, assignment: Assignment, heap: Heap) -> None:
    if heap.size[0] and heap.items[0] < len(assignment.row_of_col):
        row = assignment.row_of_col[heap.items[0]]
        prefetch(assignment.cost_of_row, row)
        prefetch_list(lists, row)


def _scan_list(
    lists: Shortlists, assignment: Assignment, search: Search, front: _Front, row: int
) -> _Front:
    offset, start = search.offset[row], lists.start[row]
    front = _offer_to_leave(search, front, row, lists.price[row] + offset)
    cols, costs = lists.cols[start : lists.stop[row]], lists.costs[start:]
    for index in range(len(cols)):
        col = cols[index]
        distance = costs[index] - assignment.col_potential[col] + offset
        if distance < front.end_distance and distance < search.distance[col]:
            front = _reach(assignment, search, front, row, as_index(col), costs[index], distance)
    unlisted_distance = max(lists.bound[row] + offset, front.radius)
    if unlisted_distance < front.end_distance:
        push(search.heap, len(search.distance) + row, unlisted_distance)
    return front


def _offer_to_leave(search: Search, front: _Front, row: int, distance: float) -> _Front:
    if not distance < front.end_distance:
        return front
    end = len(search.distance) + row
    return _Front(front.radius, front.settled_count, end, max(distance, front.radius))


@singledispatch
def _scan_whole_row(
    edges: Any, assignment: Assignment, search: Search, front: _Front, row: int
) -> tuple[_Front, int]:
    offset = search.offset[row]
    for edge in range(edges.row_start[row], edges.row_start[row + 1]):
        col = col_of_edge(edges, row, edge)
        cost = edges.sign * float(edges.weights[edge])
        distance = cost - assignment.col_potential[col] + offset
        if distance < front.end_distance and distance < search.distance[col]:
            front = _reach(assignment, search, front, row, col, cost, distance)
    return front, edges.row_start[row + 1] - edges.row_start[row]


@_scan_whole_row.register
def _scan_by_tree(
    tree: Tree, assignment: Assignment, search: Search, front: _Front, row: int
) -> tuple[_Front, int]:
    offset, space = search.offset[row], search.minima
    level, work = start_walk(space), 0
    while True:
        leaf, level, steps = next_leaf(tree, row, space, level, front.end_distance - offset)
        work += steps
        if leaf == NONE:
            return front, work
        costs = space[: read_leaf(tree, row, leaf, space)]
        for index in range(len(costs)):
            col = tree.spans[leaf, 0] + index
            distance = costs[index] - assignment.col_potential[col] + offset
            if distance < front.end_distance and distance < search.distance[col]:
                front = _reach(assignment, search, front, row, col, costs[index], distance)


def _reach(
    assignment: Assignment,
    search: Search,
    front: _Front,
    row: int,
    col: int,
    cost: float,
    distance: float,
) -> _Front:
    """Record a shorter path to `col`, which is nearer than every free column seen so far."""
    search.via_row[col], search.via_cost[col] = row, cost
    if assignment.row_of_col[col] == NONE:
        return _Front(front.radius, front.settled_count, col, max(distance, front.radius))
    if distance <= front.radius and search.distance[col] == INFINITY:
        return _settle(search, front, col)  # ties skip the heap and are searched breadth first
    search.distance[col] = max(distance, front.radius)
    push(search.heap, col, search.distance[col])
    return front


def _settle(search: Search, front: _Front, col: int) -> _Front:
    search.distance[col] = -INFINITY
    search.settled[front.settled_count] = col
    search.settled_at[front.settled_count] = front.radius
    return _Front(front.radius, front.settled_count + 1, front.end, front.end_distance)


def _update_potentials(assignment: Assignment, search: Search, front: _Front) -> None:
    """Make the path tight, and wipe the marks of the search."""
    for index in range(front.settled_count):
        col = search.settled[index]
        assignment.col_potential[col] -= front.end_distance - search.settled_at[index]
        search.distance[col] = INFINITY
    for slot in range(search.heap.size[0]):
        if search.heap.items[slot] < len(search.distance):
            search.distance[search.heap.items[slot]] = INFINITY
    clear(search.heap)


def _flip_path(assignment: Assignment, search: Search, col: int) -> None:
    leaving_row = col - len(search.distance)
    if leaving_row >= 0:
        col = as_index(assignment.col_of_row[leaving_row])
        assignment.col_of_row[leaving_row] = NONE
    while col != NONE:
        row = search.via_row[col]
        former_col = assignment.col_of_row[row]
        match(assignment, row, col, search.via_cost[col])
        col = former_col
