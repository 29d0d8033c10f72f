"""A first flow that suits some potentials of the columns, though it may not meet the supplies."""

from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows.arcs import Arcs

_FAR = 2**61


def level_rows(edges: Arcs, potentials: Array, least: Array, most: Array) -> None:
    """Give each row a potential at which it wants between its least and its most.

    On entry it has the one at which the arc from its hub is tight. The edges are in order of
    rows, and in a row the best come first.
    """
    first = 0
    for last in range(1, len(edges.tails) + 1):
        row = edges.tails[first]
        if last == len(edges.tails) or edges.tails[last] != row:
            potentials[row] = _level_of(edges, potentials, first, last, least[row], most[row])
            first = last


def _level_of(edges: Arcs, potentials: Array, first: int, last: int, least: int, most: int) -> int:
    """Return the middle of the range that suits a row's choice, so no arc is needlessly tight."""
    own, low, high, amount = potentials[edges.tails[first]], -_FAR, _FAR, least - least
    for arc in range(first, last):
        level = potentials[edges.heads[arc]] - edges.costs[arc]
        wanted = most if level > own else least
        if amount >= wanted:
            low = level
            break
        high, amount = level, amount + edges.capacities[arc]
        if amount > wanted:
            return level
    if amount < least:
        return high
    low, high = max(low, own) if amount > least else low, min(high, own) if amount < most else high
    return high if low == -_FAR else (low + high) >> 1


def fill(arcs: Arcs, potentials: Array, excesses: Array, rooms: Array, are_tight: bool) -> None:
    """Fill the arcs whose reduced cost is negative, or else use those for which it is zero.

    A tight arc carries what its tail has to spare, or what its head lacks, whichever node comes
    first. It brings a row or a column no more than its entry in `rooms`, which is kept up to date.
    """
    for arc in range(len(arcs.tails)):
        tail, head, flow = arcs.tails[arc], arcs.heads[arc], arcs.capacities[arc]
        reduced = arcs.costs[arc] + potentials[tail] - potentials[head]
        if reduced == 0 if are_tight else reduced < 0:
            if are_tight:
                wanted = excesses[tail] if tail < head else -excesses[head]
                flow = max(min(wanted, flow, rooms[head] if head < len(rooms) else flow), 0)
            if head < len(rooms):
                rooms[head] -= flow
            arcs.flows[arc] = flow
            excesses[tail] -= flow
            excesses[head] += flow
