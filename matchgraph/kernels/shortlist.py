"""Candidate lists: each row's few best edges, and a bound that speaks for all its others.

An edge's *value* is its cost less its column's potential. Column potentials only ever fall, so
values only rise, and a bound stays valid however old it is. A row is read again in full only when
its bound is no longer enough to rule the other edges out.
"""

from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import (
    INFINITY,
    NONE,
    Array,
    FlatEdges,
    as_index,
    col_of_edge,
    greater,
    lesser,
    lower,
    prefetch,
)
from matchgraph.kernels.points.distances import TILE
from matchgraph.kernels.points.tree import Tree
from matchgraph.kernels.points.walk import WALK_SPACE, next_leaf, read_leaf, start_walk

CAPACITY = 32  # the most edges in a list that is refreshed
_MOST_COPIED = 32  # edges in the mean row, for the lists to start as a copy of the graph
_MOST_KEPT_WHOLE = 128  # edges in a row of such a copy
_MOST_CACHED_COLS = 2**17

# A row is dealt round-robin into lanes, and lanes into groups, of which only the minima are
# kept. Minima taken side by side vectorise, where one running minimum of floats does not.
MOST_LANES = 256
_GROUPS = 16
_CUTOFF_RANK = 10  # the group minimum of this rank has about 16 values below it
_TIES_FILL_TO = 12

# After a walk's own space come the least values so far, in order, and the edges that have had one.
_FOUND, _MOST_FOUND = WALK_SPACE + CAPACITY, 2 * TILE
_NUDGE = 2.0**-52  # keeps the old list's worst edge below the cutoff


class Shortlists(NamedTuple):
    start: Array  # by row: its first slot
    stop: Array  # by row: one past its last slot
    cols: Array  # by slot
    costs: Array  # by slot
    bound: Array  # by row: no edge off its list has a lower value; infinite if there is none
    price: Array  # by row: the cost of leaving it out; infinite if it must be matched


def new_shortlists(edges: FlatEdges, prices: Array) -> Shortlists:
    """Return lists that hold all of each short row, and have yet to be refreshed for a long one."""
    lengths = edges.row_start[1:] - edges.row_start[:-1]
    if edges.dense or len(edges.cols) > _MOST_COPIED * len(prices):
        return empty_shortlists(prices, CAPACITY)
    start, stop, cols = edges.row_start[:-1], edges.row_start[1:], edges.cols
    bound = np.full(len(prices), INFINITY)
    if len(long_rows := (lengths > _MOST_KEPT_WHOLE).nonzero()[0]):
        stop, cols = stop.copy(), cols.copy()
        stop[long_rows], bound[long_rows] = start[long_rows], -INFINITY
    return Shortlists(start, stop, cols, edges.sign * edges.weights, bound, prices)


def empty_shortlists(prices: Array, capacity: int) -> Shortlists:
    """Return lists that have yet to be refreshed."""
    start, slots = np.arange(len(prices)) * capacity, len(prices) * capacity
    room = np.empty(slots, np.uint32), np.empty(slots)
    return Shortlists(start, start.copy(), *room, np.full(len(prices), -INFINITY), prices)


def used_slots(lists: Shortlists, capacity: int, rows: slice = slice(None)) -> Array:
    """Return a row of marks for each of these lists, all of which have this capacity."""
    return np.arange(capacity) < (lists.stop[rows] - lists.start[rows])[:, None]


def scratch() -> Array:
    """Return the working space that `refresh` needs."""
    return np.empty(max(2 * MOST_LANES + _GROUPS, _FOUND + 2 * _MOST_FOUND))


def prefetch_list(lists: Shortlists, row: int) -> None:
    """Ask for the start of a row's list to be brought into the cache."""
    start = lists.start[row]
    prefetch(lists.cols, start)
    prefetch(lists.cols, start + 8)
    prefetch(lists.costs, start)
    prefetch(lists.costs, start + 8)


def prefetch_by_col(lists: Shortlists, values: Array, row: int) -> None:
    """Ask for the values at a row's columns, if there are too many to be in the cache."""
    if len(values) > _MOST_CACHED_COLS:
        for slot in range(lists.start[row], lists.stop[row]):
            prefetch(values, lists.cols[slot])


def refresh_rows(
    edges: FlatEdges | Tree,
    lists: Shortlists,
    potentials: Array,
    minima: Array,
    first: int,
    last: int,
) -> int:
    """Fill the lists that have never been filled, from `first` up to `last`; return the work."""
    work = 0
    for row in range(first, last):
        if lists.bound[row] == -INFINITY:
            work += refresh(edges, lists, potentials, minima, row)
    return work


@singledispatch
def refresh(edges: Any, lists: Shortlists, potentials: Array, minima: Array, row: int) -> int:
    """List the edges of `row` that now have the least values; return the work done.

    `edges` are `FlatEdges` here, and a `Tree` in the variant below.
    """
    first = edges.row_start[row]
    length = edges.row_start[row + 1] - first
    lanes = 2 * _GROUPS
    while lanes < MOST_LANES and 4 * lanes < length:
        lanes *= 2
    _find_lane_minima(edges, potentials, minima[:lanes], row)
    cutoff = _choose_cutoff(minima[:lanes], minima[2 * MOST_LANES :][:_GROUPS])

    lists.bound[row] = cutoff
    _enlist_below(edges, lists, potentials, minima, lanes, row)
    if cutoff < INFINITY:
        _enlist_ties(edges, lists, potentials, minima[:lanes], row)
    return length // 8 + MOST_LANES


@refresh.register
def _refresh_by_tree(
    tree: Tree, lists: Shortlists, potentials: Array, space: Array, row: int
) -> int:
    least = space[WALK_SPACE:][: tree.list_size]
    costs, cols = space[_FOUND:], space[_FOUND + _MOST_FOUND :].view(np.int64)
    start, cutoff = lists.start[row], lists.price[row]
    if lists.stop[row] - start == len(least):  # the new list will be no worse than the old
        worst = -INFINITY
        for slot in range(start, lists.stop[row]):
            worst = greater(lists.costs[slot] - potentials[lists.cols[slot]], worst)
        cutoff = min(cutoff, worst + abs(worst) * _NUDGE)
    for index in range(len(least)):
        least[index] = cutoff
    count, level, work = 0, start_walk(space), 0
    while True:
        cutoff = least[len(least) - 1]
        leaf, level, steps = next_leaf(tree, row, space, level, cutoff)
        work += steps
        if leaf == NONE or count > _MOST_FOUND - TILE:
            count = _keep_least(cols[:count], costs, potentials, least)
        if leaf == NONE:
            break
        first, leaf_costs = tree.spans[leaf, 0], space[: read_leaf(tree, row, leaf, space)]
        leaf_potentials, older = potentials[first:], count
        for index in range(len(leaf_costs)):
            end = np.uint64(count)
            cols[end], costs[end] = first + index, leaf_costs[index]
            count += leaf_costs[index] - leaf_potentials[index] < cutoff
        for index in range(older, count):
            _insert(least, costs[index] - potentials[cols[index]])
    for index in range(count):
        lists.cols[start + index], lists.costs[start + index] = cols[index], costs[index]
    lists.bound[row] = cutoff
    if count:  # or else nothing beats the old list, which is all ties
        lists.stop[row] = start + count
    return work


def _insert(least: Array, value: float) -> None:
    """Add a value to some that are in order, and drop the greatest, without a branch."""
    before = -INFINITY
    for index in range(len(least)):
        before, least[index] = least[index], lesser(greater(before, value), least[index])


def _keep_least(cols: Array, costs: Array, potentials: Array, least: Array) -> int:
    """Bring the edges that have the `least` values to the front, and count them."""
    cutoff, ties, count = least[len(least) - 1], 0, 0
    for value in least:
        ties += value == cutoff
    for index in range(len(cols)):
        value = costs[index] - potentials[cols[index]]
        cols[count], costs[count] = cols[index], costs[index]
        count += (value < cutoff) | ((value == cutoff) & (ties > 0))
        ties -= value == cutoff
    return count


def _find_lane_minima(edges: FlatEdges, potentials: Array, minima: Array, row: int) -> None:
    first, last = edges.row_start[row], edges.row_start[row + 1]
    for lane in range(len(minima)):
        minima[lane] = INFINITY
    for start in range(first, last, len(minima)):
        weights = edges.weights[start : min(start + len(minima), last)]
        if edges.dense:
            block_potentials = potentials[start - first :]
            for lane in range(len(weights)):
                value = edges.sign * float(weights[lane]) - block_potentials[lane]
                minima[lane] = lower(minima[lane], value)
        else:
            cols = edges.cols[start:]
            for lane in range(len(weights)):
                value = edges.sign * float(weights[lane]) - potentials[cols[lane]]
                minima[lane] = lower(minima[lane], value)


def _choose_cutoff(minima: Array, groups: Array) -> float:
    for group in range(_GROUPS):
        groups[group] = INFINITY
    for start in range(0, len(minima), _GROUPS):
        block = minima[start:]
        for group in range(len(groups)):
            groups[group] = lower(groups[group], block[group])
    cutoff = -INFINITY
    for group in range(_GROUPS):
        rank = 0
        for other in range(_GROUPS):
            rank += groups[other] < groups[group]
        cutoff = max(cutoff, groups[group] if rank <= _CUTOFF_RANK else -INFINITY)
    return cutoff


def _enlist_below(
    edges: FlatEdges, lists: Shortlists, potentials: Array, minima: Array, lanes: int, row: int
) -> None:
    """List the edges below the row's bound.

    Lanes and edges are counted where they could be tested, since the test would be mispredicted.
    """
    first, cutoff = edges.row_start[row], lists.bound[row]
    weights, cols = edges.weights[first : edges.row_start[row + 1]], edges.cols[first:]
    wanted, count = minima[MOST_LANES:].view(np.int64), 0
    for lane in range(lanes):
        wanted[count] = lane
        count += minima[lane] < cutoff
    lists.stop[row] = lists.start[row]
    for lane in wanted[:count]:
        end = len(weights)
        while end > lane:  # each turn finds the last of the lane's edges that are still to list
            index, hits, found = np.uint64(lane), 0, np.uint64(0)
            while index < np.uint64(end):
                col = index if edges.dense else np.uint64(cols[index])
                is_below = edges.sign * float(weights[index]) - potentials[col] < cutoff
                hits, found = hits + is_below, index if is_below else found
                index += np.uint64(lanes)
            if hits:
                col_found = col_of_edge(edges, row, first + as_index(found))
                _enlist(lists, potentials, row, col_found, edges.sign * float(weights[found]))
            end, cutoff = as_index(found) if hits > 1 else 0, lists.bound[row]


def _enlist(lists: Shortlists, potentials: Array, row: int, col: int, cost: float) -> None:
    """Add an edge to a list. A full list gives up its worst edge, and its bound drops to it."""
    slot = lists.stop[row]
    if slot - lists.start[row] < CAPACITY:
        lists.stop[row] += 1
    else:
        worst = cost - potentials[col]
        for other in range(lists.start[row], lists.stop[row]):
            value = lists.costs[other] - potentials[lists.cols[other]]
            if value > worst:
                worst, slot = value, other
        lists.bound[row] = worst
    if slot < lists.stop[row]:
        lists.cols[slot], lists.costs[slot] = col, cost


def _enlist_ties(
    edges: FlatEdges, lists: Shortlists, potentials: Array, minima: Array, row: int
) -> None:
    """Top a short list up with edges that tie with its bound, one from a lane.

    Each row starts at its own place, or rows with many ties would all list the same columns.
    """
    first = edges.row_start[row]
    length = edges.row_start[row + 1] - first
    lanes = len(minima)
    for turn in range(lanes):
        if lists.stop[row] - lists.start[row] >= _TIES_FILL_TO:
            return
        lane = (row + turn) & (lanes - 1)
        if minima[lane] != lists.bound[row]:
            continue
        depth = (length - lane + lanes - 1) // lanes
        level = row // lanes % depth
        for _ in range(depth):
            edge = first + lane + level * lanes
            col = col_of_edge(edges, row, edge)
            cost = edges.sign * float(edges.weights[edge])
            if cost - potentials[col] == minima[lane]:
                lists.cols[lists.stop[row]], lists.costs[lists.stop[row]] = col, cost
                lists.stop[row] += 1
                break
            level = level + 1 if level + 1 < depth else 0
