"""Putting points in the order of a k-d tree, in which neighbours lie together."""

from matchgraph.kernels.arrays import INFINITY, Array

_MOST_SAMPLED = 32  # points, to choose the axis of a split


def split_runs(points: Array, order: Array, keys: Array, runs: Array) -> None:
    """Rearrange each run (first, middle, last) of `order` into its low half and its high half."""
    for run in range(len(runs)):
        first, middle, last = runs[run, 0], runs[run, 1], runs[run, 2]
        members = order[first:last]
        axis = _widest_axis(points, members)
        for index in range(len(members)):
            keys[first + index] = points[members[index], axis]
        _select(keys[first:last], members, middle - first)


def _widest_axis(points: Array, members: Array) -> int:
    widest, most, step = 0, 0.0, (len(members) - 1) // _MOST_SAMPLED + 1
    for axis in range(points.shape[1]):
        low, high = INFINITY, -INFINITY
        for index in range(0, len(members), step):
            value = points[members[index], axis]
            low, high = min(low, value), max(high, value)
        if high - low > most:
            widest, most = axis, high - low
    return widest


def _select(keys: Array, members: Array, rank: int) -> None:
    """Bring the `rank` least keys to the front, by quickselect."""
    first, last, seed = 0, len(keys), 1
    while first < rank < last:
        seed = (seed * 48271 + len(keys)) % 2147483647
        pivot = keys[first + seed % (last - first)]
        below = _partition(keys, members, first, last, pivot, False)
        if below == first:  # the pivot is the least, so set its equals aside
            below = _partition(keys, members, first, last, pivot, True)
            if rank <= below:
                return
        first, last = (first, below) if rank < below else (below, last)


def _partition(
    keys: Array, members: Array, first: int, last: int, pivot: float, takes_equals: bool
) -> int:
    """Lomuto's scheme, which always swaps, since a branch would be mispredicted."""
    keys, members, count = keys[first:last], members[first:last], 0
    for index in range(len(keys)):
        key, member = keys[index], members[index]
        keys[index], members[index] = keys[count], members[count]
        keys[count], members[count] = key, member
        count += key <= pivot if takes_equals else key < pivot
    return first + count
