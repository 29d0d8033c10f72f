"""Finding combs: an odd number of disjoint *teeth*, each partly inside a *handle*.

A tour crosses the handle and k teeth at least 3k + 1 times. Sets are grown as by Naddef and
Thienel: the next node is the one that is most strongly joined to the set so far.
"""

from typing import NamedTuple

from matchgraph.kernels.arrays import NONE, Array

_LARGEST_TOOTH = 24
_TINY = 1e-6


class Support(NamedTuple):
    """The edges that a fractional tour uses, from both ends. Their shares add to 2 at each node."""

    start: Array
    ends: Array
    shares: Array


def fit_teeth(
    graph: Support, handles: Array, teeth: Array, slacks: Array, pull: Array, members: Array
) -> None:
    """For each handle, number the nodes by tooth, and give the comb's slack, or 0 if it has none.

    `teeth` starts as NONE. `pull` is working space that starts at zero, and `members` is more.
    """
    for index in range(len(handles)):
        slacks[index] = _fit(graph, handles[index], teeth[index], pull, members)


def _fit(graph: Support, handle: Array, tooth_of: Array, pull: Array, members: Array) -> float:
    """Start teeth at the edges that leave the handle, the heaviest first."""
    count, slack, least_gain, weakest = 0, -1.0, 1.0, NONE
    for floor in (1 - _TINY, 0.6, 0.3, 0.0):
        for node in range(len(handle)):
            if not handle[node]:
                continue
            for edge in range(graph.start[node], graph.start[node + 1]):
                other, share = graph.ends[edge], graph.shares[edge]
                if handle[other] or share < floor:
                    continue
                slack += share if floor == 0 else 0.0
                if tooth_of[node] == NONE and tooth_of[other] == NONE:
                    members[0], members[1] = node, other
                    gain = 3 - _grow_tooth(graph, tooth_of, count, pull, members)
                    if 0 < gain <= least_gain + _TINY:
                        least_gain, weakest = gain, count
                    slack, count = slack - gain, count + (gain > 0)
    if count < 3 or weakest == NONE:
        return 0.0
    if count % 2 == 0:
        slack += least_gain
        for node in range(len(handle)):
            tooth_of[node] = NONE if tooth_of[node] == weakest else tooth_of[node]
    return slack


def _grow_tooth(graph: Support, tooth_of: Array, tooth: int, pull: Array, members: Array) -> float:
    """Grow from the first two members. Keep the set with the least cut if that is below 3."""
    cut, least, kept, size = 0.0, 3 - _TINY, 0, 0
    while size < min(_LARGEST_TOOTH, len(members) // 2) and least > 2 + _TINY:
        if size > 1:
            most = 0.0
            for member in members[:size]:
                for edge in range(graph.start[member], graph.start[member + 1]):
                    other = graph.ends[edge]
                    if tooth_of[other] == NONE and pull[other] > most:
                        most, members[size] = pull[other], other
            if most == 0:
                break
        node, size = members[size], size + 1
        tooth_of[node], cut = tooth, cut + 2 - 2 * pull[node]
        for edge in range(graph.start[node], graph.start[node + 1]):
            pull[graph.ends[edge]] += graph.shares[edge]
        if size > 1 and cut < least - _TINY:
            least, kept = cut, size
    for index in range(size):
        node = members[index]
        tooth_of[node] = tooth if index < kept else NONE
        for edge in range(graph.start[node], graph.start[node + 1]):
            pull[graph.ends[edge]] = 0.0
    return least if kept else 3.0
