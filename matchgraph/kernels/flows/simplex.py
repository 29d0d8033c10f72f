"""The primal network simplex, from any feasible flow and any potentials.

An arc outside the tree is empty: one that fills is turned round. So the search for an entering arc
only has to look for a negative reduced cost.
"""

from typing import Any

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.kernels.flows.basis import Basis, hold, regraft

OPTIMAL = -1  # in place of a cursor

# A block of arcs takes about as long to search as the last few dozen pivots took on average.
_LEAST_BLOCK, _MEMORY = 64, 64


def pivot(
    arcs: Arcs, basis: Basis, potentials: Array, cursor: int, limit: Any, budget: int
) -> tuple[int, int]:
    """Pivot, searching the arcs from `cursor` on. Return where to go on, and the work done.

    It also returns as soon as a potential's magnitude passes `limit`. The flows on the arcs of the
    tree are left in the basis.
    """
    work = recent = 0
    while work < budget:
        block = _LEAST_BLOCK + recent // _MEMORY
        entering, gain, cursor, scanned = _find_entering(arcs, potentials, cursor, block)
        if entering == NONE:
            return OPTIMAL, work + scanned
        tail, head = arcs.tails[entering], arcs.heads[entering]
        apex, top, is_above_tail, amount, steps = _find_leaving(arcs, basis, entering)
        if amount > 0:
            arcs.flows[entering] = amount
            _send(basis, tail, apex, -amount)
            _send(basis, head, apex, amount)
        leaving, largest = entering, 0
        if top != NONE:
            inner, outer = (tail, head) if is_above_tail else (head, tail)
            leaving = _write_flow(arcs, basis, top)
            regraft(basis, top, inner, outer, apex)
            hold(arcs, basis, inner, entering)
            largest, moved = _shift(basis, potentials, inner, gain if is_above_tail else -gain)
            steps = 3 * steps + moved
        if leaving != NONE and arcs.flows[leaving] > 0:
            _turn(arcs, leaving)
        work += scanned + steps + 20
        recent += steps - recent // _MEMORY
        if largest > limit:
            break
    return cursor, work


def scatter(arcs: Arcs, copies: Arcs, origins: Array, width: int) -> None:
    """Copy the arcs in an order in which each block of `width` comes from all over the network."""
    count, slot = len(origins), 0
    stride = (count + width - 1) // width
    for first in range(stride):
        for arc in range(first, count, stride):
            _copy(arcs, arc, copies, slot)
            origins[slot] = arc
            slot += 1


def empty_outside(arcs: Arcs, basis: Basis, origins: Array, count: int, is_inside: Array) -> int:
    """Make the first `count` arcs empty, but for those of the tree, and return how many there are.

    A full one is turned. One that is partly used leaves its flow to a new arc, which is turned.
    """
    for node in range(len(basis.arc)):
        is_inside[basis.arc[node] + 1] = True
    total = count
    for arc in range(count):
        if arcs.flows[arc] > 0 and not is_inside[arc + 1]:
            full = arc
            if arcs.flows[arc] < arcs.capacities[arc]:
                full, total = total, total + 1
                _copy(arcs, arc, arcs, full)
                origins[full], arcs.capacities[full] = origins[arc], arcs.flows[arc]
                arcs.capacities[arc] -= arcs.flows[arc]
                arcs.flows[arc] = 0
            _turn(arcs, full)
    return total


def gather(copies: Arcs, basis: Basis, origins: Array, arcs: Arcs) -> None:
    """Give the arcs the flows of their copies."""
    for node in range(len(basis.arc)):
        _write_flow(copies, basis, node)
    for arc in range(len(arcs.flows)):
        arcs.flows[arc] = 0
    for slot in range(len(copies.tails)):
        arc, flow = origins[slot], copies.flows[slot]
        arcs.flows[arc] += (
            flow if copies.tails[slot] == arcs.tails[arc] else copies.capacities[slot] - flow
        )


def _copy(arcs: Arcs, arc: int, copies: Arcs, slot: int) -> None:
    copies.tails[slot], copies.heads[slot] = arcs.tails[arc], arcs.heads[arc]
    copies.costs[slot], copies.capacities[slot] = arcs.costs[arc], arcs.capacities[arc]
    copies.flows[slot] = arcs.flows[arc]


def _turn(arcs: Arcs, arc: int) -> None:
    """Replace an arc by its reverse, whose flow is the room that was left."""
    arcs.tails[arc], arcs.heads[arc] = arcs.heads[arc], arcs.tails[arc]
    arcs.costs[arc], arcs.flows[arc] = -arcs.costs[arc], arcs.capacities[arc] - arcs.flows[arc]


def _find_entering(
    arcs: Arcs, potentials: Array, cursor: int, block: int
) -> tuple[int, Any, int, int]:
    """Return the best arc of the next block that has one, its gain, the cursor and the work."""
    count, entering, least, scanned = len(arcs.tails), NONE, 0, 0
    while entering == NONE and scanned < count:
        stop = min(cursor + block, count)
        for arc in range(cursor, stop):
            reduced = arcs.costs[arc] + potentials[arcs.tails[arc]] - potentials[arcs.heads[arc]]
            if reduced < least:
                entering, least = arc, reduced
        scanned += stop - cursor
        cursor = stop if stop < count else 0
    return entering, -least, cursor, scanned


def _find_leaving(arcs: Arcs, basis: Basis, entering: int) -> tuple[int, int, bool, Any, int]:
    """Walk the cycle, from both ends of the entering arc up to their apex.

    Return the apex, the node below the leaving arc or NONE if that is the entering one, whether it
    is on the tail's side, the amount that can go round, and the length. Of arcs with equal room the
    last from the apex leaves, which keeps the tree strongly feasible and so prevents cycling.
    """
    left, right, steps = arcs.tails[entering], arcs.heads[entering], 0
    down = up = arcs.capacities[entering]
    left_top = right_top = NONE
    while left != right:
        if basis.size[left] < basis.size[right]:
            if basis.room_down[left] < down:
                left_top, down = left, basis.room_down[left]
            left = basis.parent[left]
        else:
            if basis.room_up[right] <= up:
                right_top, up = right, basis.room_up[right]
            right = basis.parent[right]
        steps += 1
    if right_top != NONE and up <= down:
        return left, right_top, False, up, steps
    return left, left_top, True, down, steps


def _send(basis: Basis, node: int, apex: int, upward: Any) -> None:
    while node != apex:
        basis.room_up[node] -= upward
        basis.room_down[node] += upward
        node = basis.parent[node]


def _write_flow(arcs: Arcs, basis: Basis, node: int) -> int:
    """Give the arc above a node its flow, and return it."""
    arc = basis.arc[node]
    if arc != NONE:
        arcs.flows[arc] = basis.room_down[node] if arcs.tails[arc] == node else basis.room_up[node]
    return arc


def _shift(basis: Basis, potentials: Array, top: int, rise: Any) -> tuple[Any, int]:
    """Raise a subtree, or lower all else if that is less. Return the largest result, and the count.

    The run of the ring is walked from both ends, so that two reads are under way at a time.
    """
    first, last, count = top, basis.last[top], basis.size[top]
    if 2 * count > len(potentials):
        first, last = basis.after[last], basis.before[first]
        count, rise = len(potentials) - count, -rise
    largest = 0
    for _ in range(count // 2):
        potentials[first] += rise
        potentials[last] += rise
        largest = max(largest, abs(potentials[first]), abs(potentials[last]))
        first, last = basis.after[first], basis.before[last]
    if count % 2:
        potentials[first] += rise
        largest = max(largest, abs(potentials[first]))
    return largest, count
