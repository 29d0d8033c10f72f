"""Iterated local search on a tour: exchanges of two or three arcs, and kicks that change four.

A tour is an array of nodes, read as a ring. Every change to it is made of reversals.
"""

from typing import NamedTuple

from matchgraph.kernels.arrays import Array, lesser

_LONGEST_KICKED = 30  # nodes in each of the three stretches that a kick moves
_NOISE = 2.0**-45  # of the lengths in an exchange: a smaller gain may be rounding


class Ring(NamedTuple):
    order: Array  # by place: its node
    place: Array  # by node
    waiting: Array  # a stack of nodes near which a gain may lie; the last entry counts them
    is_waiting: Array  # by node


class Roads(NamedTuple):
    lengths: Array  # a matrix, with NaN or infinity for a missing arc
    missing: float  # the length that such an arc is given
    near: Array  # by node: a few promising successors
    is_symmetric: bool


def kick_and_settle(roads: Roads, ring: Ring, best: Array, chances: Array) -> None:
    """Improve the tour in `best`. Each row of `chances` is four random integers for a kick.

    `ring` starts as a copy of it. If any nodes are waiting, the first round does without a kick.
    """
    for turn in range(len(chances)):
        loss = 0.0 if ring.waiting[-1] else _kick(roads, ring, chances[turn])
        while ring.waiting[-1]:
            ring.waiting[-1] -= 1
            node = ring.waiting[ring.waiting[-1]]
            ring.is_waiting[node] = False
            for way in range(1, -2 if roads.is_symmetric else 0, -2):
                loss -= _exchange(roads, ring, node, way)
        for index in range(len(best)):
            if loss <= 0:
                best[index] = ring.order[index]
            elif ring.order[index] != best[index]:
                ring.order[index], ring.place[best[index]] = best[index], index


def _exchange(roads: Roads, ring: Ring, a: int, way: int) -> float:
    """Make the first exchange that gains by dropping the arc a-b, and return the gain.

    Going round the ring in the direction `way`, the nodes come as a b ... p c ... e ...
    """
    count, b, start = len(ring.order), _next(ring, a, way), ring.place[a]
    dropped = _length(roads, a, b)
    for c in roads.near[a]:
        opening = dropped - _length(roads, a, c)
        if opening <= 0:
            continue
        to_c, p = (ring.place[c] - start) * way % count, _next(ring, c, -way)
        if roads.is_symmetric:
            d = _next(ring, c, way)
            gain = opening + _length(roads, c, d) - _length(roads, b, d)
            if gain > _NOISE * (abs(dropped) + abs(_length(roads, c, d))):
                _reverse(ring, start, way, 1, to_c)
                return gain
        opening += _length(roads, p, c)
        for e in roads.near[p]:
            rest, to_e = opening - _length(roads, p, e), (ring.place[e] - start) * way % count
            to_e = to_e or count
            if rest <= 0 or to_e <= to_c:
                continue
            for is_turned in range(1 + (roads.is_symmetric and to_e < count)):
                f = _next(ring, e, way if is_turned else -way)
                closed = _length(roads, f, e)
                gain = rest + closed - _length(roads, f, b)
                if gain > _NOISE * (abs(dropped) + abs(opening) + abs(closed)):
                    last = to_e - 1 + is_turned  # b...p moves behind the stretch from c to here
                    for turn in range(1 - is_turned, -2, -1):
                        first = 1 if turn else to_c
                        _reverse(ring, start, way, first, to_c - 1 if turn > 0 else last)
                    return gain
    return 0.0


def _kick(roads: Roads, ring: Ring, chances: Array) -> float:
    """Turn the stretches B C D that follow a node into D C B, and return the loss."""
    count, start = len(ring.order), chances[0] % len(ring.order)
    longest = min(_LONGEST_KICKED, (count - 1) // 3)
    b = 1 + chances[1] % longest
    c = b + 1 + chances[2] % longest
    d = c + 1 + chances[3] % longest
    loss = 0.0
    for end in (0, b, c, d):
        loss -= _length_at(roads, ring, start + end)
    cuts = (0, b, c, d)
    for turn in range(4):
        first, last = (cuts[turn], cuts[turn + 1]) if turn < 3 else (0, d)
        _reverse(ring, start, 1, first + 1, last)
    for end in (0, d - c, d - b, d):
        loss += _length_at(roads, ring, start + end)
    return loss


def _reverse(ring: Ring, start: int, way: int, first: int, last: int) -> None:
    """Reverse the nodes from `first` to `last` steps after `start`, and wake those at its ends."""
    count, order = len(ring.order), ring.order
    for steps in (first - 1, first, last, last + 1):
        node = order[(start + way * steps) % count]
        if not ring.is_waiting[node]:
            ring.is_waiting[node], ring.waiting[ring.waiting[-1]] = True, node
            ring.waiting[-1] += 1
    low, high = (start + way * first) % count, (start + way * last) % count
    low, high = (low, high) if way > 0 else (high, low)
    for _ in range((last - first + 1) // 2):
        order[low], order[high] = order[high], order[low]
        ring.place[order[low]], ring.place[order[high]] = low, high
        low, high = low + 1 if low + 1 < count else 0, high - 1 if high else count - 1


def _next(ring: Ring, node: int, way: int) -> int:
    place, count = ring.place[node] + way, len(ring.order)
    return ring.order[0 if place == count else count - 1 if place < 0 else place]


def _length(roads: Roads, tail: int, head: int) -> float:
    return lesser(roads.lengths[tail, head], roads.missing)


def _length_at(roads: Roads, ring: Ring, place: int) -> float:
    node = ring.order[place % len(ring.order)]
    return _length(roads, node, _next(ring, node, 1))
