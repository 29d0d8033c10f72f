"""Shortest augmenting paths from all free rows at once: the engine of the recurrent method.

Every free row is the root of a tree of tight alternating paths, and all trees grow under one
clock. As the clock runs, the potentials of the forest's rows rise with it and those of its
columns fall, so tree edges stay tight and edges that leave the forest become tight one by one.
When such an edge reaches a matched column, the column and its row join the tree. When it reaches
a free column, the path from the root is a shortest augmenting path and the clock reads its length.

An augmentation dissolves only its own tree. The others are still trees of shortest paths, so the
next step goes on where this one stopped.
"""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array, Assignment, FlatEdges, as_index, match
from matchgraph.kernels.heap import Heap, empty_heap, least_key, pop, push

BLOCK = 64  # dense scans test this many edges at once


class Forest(NamedTuple):
    clock: Array  # one element
    root_of_row: Array  # NONE outside the forest
    lag: Array  # a forest row's potential is clock - lag; infinite outside the forest
    # No edge from the forest to this column is tight before this time. It is exact until the
    # tree of `via_row` dissolves, and a lower bound after. Minus infinity inside the forest.
    due: Array
    via_row: Array  # by column: the row whose edge set `due`, or NONE
    via_cost: Array  # by column: the cost of that edge
    joined: Array  # by forest column: when it joined; its stored potential dates from then
    first_col: Array  # by root: the head of the list of its tree's columns, or NONE
    next_col: Array  # by forest column: the next in that list, or NONE
    free_cols: Heap  # columns outside the forest, by `due`
    matched_cols: Heap
    path: Array  # the columns of the last augmenting path, from its free column back; then NONE
    path_cost: Array  # by size k: what the step from k to k + 1 added to the total


def plant(assignment: Assignment, clock: Any) -> Forest:
    """Return the forest of bare roots. `clock` is the potential that all free rows share."""
    row_count, col_count = len(assignment.col_of_row), len(assignment.row_of_col)
    dtype = assignment.col_potential.dtype
    is_root = assignment.col_of_row == NONE
    lag = np.full(row_count, INFINITY, dtype)
    lag[is_root] = 0
    is_free = assignment.row_of_col == NONE
    return Forest(
        clock=np.full(1, clock, dtype),
        root_of_row=np.where(is_root, np.arange(row_count), NONE),
        lag=lag,
        due=np.full(col_count, clock, dtype),
        via_row=np.full(col_count, NONE),
        via_cost=np.zeros(col_count, dtype),
        joined=np.zeros(col_count, dtype),
        first_col=np.full(row_count, NONE),
        next_col=np.full(col_count, NONE),
        free_cols=_heap_of(is_free, clock, dtype),
        matched_cols=_heap_of(~is_free, clock, dtype),
        path=np.full(min(row_count, col_count) + 1, NONE),
        path_cost=np.zeros(min(row_count, col_count), dtype),
    )


def advance(
    by_row: FlatEdges,
    by_col: FlatEdges,
    assignment: Assignment,
    forest: Forest,
    size: int,
    wanted_size: int,
    deadline: Any,
    budget: int,
) -> tuple[int, bool]:
    """Grow the matching from `size` towards `wanted_size` edges, by paths shorter than `deadline`.

    `by_col` is the transpose of `by_row`, and the weights of both are costs. Return the new size,
    and whether the paths have run out.
    """
    work = 0
    while size < wanted_size and work < budget:
        # A tie goes to a free column, which ends the search.
        is_free = least_key(forest.free_cols) <= least_key(forest.matched_cols)
        heap = forest.free_cols if is_free else forest.matched_cols
        if not least_key(heap) < deadline:
            return size, True
        col = pop(heap)
        if not _is_due_exact(assignment, forest, col):
            work += _recompute_due(by_col, assignment, forest, col)
            push(heap, col, forest.due[col])
            continue
        forest.clock[0] = max(forest.clock[0], forest.due[col])  # rounding must not turn it back
        if is_free:
            root = forest.root_of_row[forest.via_row[col]]
            forest.path_cost[size] = _augment(assignment, forest, col)
            _dissolve(assignment, forest, root, col)
            size += 1
        else:
            row = _join(assignment, forest, col)
            work += _offer_edges(by_row, assignment, forest, row)
    return size, False


def current_col_potentials(assignment: Assignment, forest: Forest) -> Array:
    """Return the columns' potentials at the present clock."""
    potentials = assignment.col_potential.copy()
    inside = forest.due == -INFINITY
    potentials[inside] -= forest.clock[0] - forest.joined[inside]
    return potentials


def _join(assignment: Assignment, forest: Forest, col: int) -> int:
    """Hang a matched column and its row on the tree that has reached them; return the row."""
    row = assignment.row_of_col[col]
    root = forest.root_of_row[forest.via_row[col]]
    forest.root_of_row[row] = root
    forest.lag[row] = forest.clock[0] - (
        assignment.cost_of_row[row] - assignment.col_potential[col]
    )
    forest.joined[col] = forest.clock[0]
    forest.due[col] = -INFINITY
    forest.next_col[col] = forest.first_col[root]
    forest.first_col[root] = col
    return row


def _augment(assignment: Assignment, forest: Forest, col: int) -> Any:
    """Flip the path from a free column back to its root; return the change in total cost."""
    change = length = 0
    while col != NONE:
        row = forest.via_row[col]
        former_col = assignment.col_of_row[row]
        change += forest.via_cost[col] - assignment.cost_of_row[row]  # a free row's cost is 0
        match(assignment, row, col, forest.via_cost[col])
        forest.path[length] = col
        length += 1
        col = former_col
    forest.path[length] = NONE
    return change


def _dissolve(assignment: Assignment, forest: Forest, root: int, end_col: int) -> None:
    """Take a tree out of the forest, with the column at which its path ended."""
    forest.joined[end_col] = forest.clock[0]
    forest.next_col[end_col] = forest.first_col[root]
    col = end_col
    while col != NONE:
        row = assignment.row_of_col[col]
        forest.root_of_row[row] = NONE
        forest.lag[row] = INFINITY
        assignment.col_potential[col] -= forest.clock[0] - forest.joined[col]
        forest.due[col] = forest.clock[0]
        forest.via_row[col] = NONE
        push(forest.matched_cols, col, forest.clock[0])
        col = forest.next_col[col]


def _is_due_exact(assignment: Assignment, forest: Forest, col: int) -> bool:
    row = forest.via_row[col]
    if row == NONE or forest.root_of_row[row] == NONE:
        return False
    return forest.via_cost[col] + forest.lag[row] - assignment.col_potential[col] <= forest.due[col]


def _offer_edges(by_row: FlatEdges, assignment: Assignment, forest: Forest, row: int) -> int:
    """Bring forward each column that a new forest row reaches sooner; return the work done."""
    first, last = by_row.row_start[row], by_row.row_start[row + 1]
    lag = forest.lag[row]
    for start in range(0, last - first, BLOCK):
        costs = by_row.weights[first + start : min(first + start + BLOCK, last)]
        if by_row.dense and not _any_sooner(
            costs, lag, assignment.col_potential[start:], forest.due[start:]
        ):
            continue
        for index in range(len(costs)):
            col = start + index if by_row.dense else as_index(by_row.cols[first + start + index])
            due = costs[index] + lag - assignment.col_potential[col]
            if due < forest.due[col]:
                forest.due[col], forest.via_row[col], forest.via_cost[col] = due, row, costs[index]
                is_free = assignment.row_of_col[col] == NONE
                push(forest.free_cols if is_free else forest.matched_cols, col, due)
    return last - first + BLOCK


def _recompute_due(by_col: FlatEdges, assignment: Assignment, forest: Forest, col: int) -> int:
    """Find the first edge from the forest to `col` to become tight; return the work done."""
    first, last = by_col.row_start[col], by_col.row_start[col + 1]
    soonest, via_row = INFINITY, NONE
    for start in range(0, last - first, BLOCK):
        costs = by_col.weights[first + start : min(first + start + BLOCK, last)]
        if by_col.dense and not _any_below(costs, forest.lag[start:], soonest):
            continue
        for index in range(len(costs)):
            row = start + index if by_col.dense else as_index(by_col.cols[first + start + index])
            # Dense costs are floats, to which the infinite lag of an outside row can be added.
            counts = by_col.dense or forest.root_of_row[row] != NONE
            if counts and costs[index] + forest.lag[row] < soonest:
                soonest, via_row = costs[index] + forest.lag[row], row
                forest.via_cost[col] = costs[index]
    forest.via_row[col] = via_row
    forest.due[col] = INFINITY if via_row == NONE else soonest - assignment.col_potential[col]
    return last - first + BLOCK


# These two count rather than stop at the first hit, so that they vectorise.
def _any_sooner(costs: Array, lag: float, potentials: Array, due: Array) -> bool:
    hits = 0
    for index in range(len(costs)):
        hits += costs[index] + lag - potentials[index] < due[index]
    return hits > 0


def _any_below(costs: Array, lags: Array, bound: float) -> bool:
    hits = 0
    for index in range(len(costs)):
        hits += costs[index] + lags[index] < bound
    return hits > 0


def _heap_of(is_member: Array, key: Any, dtype: Any) -> Heap:
    heap = empty_heap(len(is_member), dtype)
    members = np.flatnonzero(is_member)
    heap.size[0] = count = len(members)
    heap.keys[:count] = key
    heap.items[:count] = members
    heap.slot_of_item[members] = np.arange(count)
    return heap
