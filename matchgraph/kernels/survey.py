"""Single passes over the weights: to learn their range, and to find the edges near a bound."""

from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array, FlatEdges

HAS_NAN = 1
HAS_PLUS_INFINITY = 2
HAS_MINUS_INFINITY = 4
HAS_FRACTION = 8

_MAGNITUDE_BITS = 0x7FFFFFFFFFFFFFFF
_INFINITY_BITS = 0x7FF0000000000000
_BLOCK = 2048  # small enough to be in the cache if it is read again


def survey(weights: Array) -> tuple[float, float, int]:
    """Return the largest finite magnitude, the least that is not zero, and the flags above.

    Magnitudes are compared by their bits, since extremes of integers vectorise.
    """
    largest, finest, flags = 0, _INFINITY_BITS, 0
    for start in range(0, len(weights), _BLOCK):
        block = weights[start : start + _BLOCK]
        most, least = (_INFINITY_BITS, 0) if flags & ~HAS_FRACTION else _extremes(block)
        if most >= _INFINITY_BITS:
            most, least, special = _extremes_among_special_values(block)
            flags |= special
        if not flags & HAS_FRACTION and _has_fraction(block):
            flags |= HAS_FRACTION
        largest, finest = max(largest, most), min(finest, least)
    return np.int64(largest).view(np.float64), np.int64(finest).view(np.float64), flags


def _extremes(block: Array) -> tuple[int, int]:
    most, least = 0, _INFINITY_BITS - 1
    for index in range(len(block)):
        bits: Any = np.float64(block[index]).view(np.int64) & _MAGNITUDE_BITS
        most, least = max(most, bits), min(least, (bits - 1) & _MAGNITUDE_BITS)  # zero wraps round
    return most, least + 1


def _extremes_among_special_values(block: Array) -> tuple[int, int, int]:
    """Each kind is counted, since a choice among flags would not vectorise."""
    most, least, nans, pluses, infinities = 0, _INFINITY_BITS - 1, 0, 0, 0
    for index in range(len(block)):
        signed: Any = np.float64(block[index]).view(np.int64)
        bits = signed & _MAGNITUDE_BITS
        most = max(most, bits & ((bits - _INFINITY_BITS) >> 63))
        least = min(least, (bits - 1) & _MAGNITUDE_BITS)
        nans += bits > _INFINITY_BITS
        pluses += signed == _INFINITY_BITS
        infinities += bits == _INFINITY_BITS
    flags = HAS_NAN * (nans > 0) + HAS_PLUS_INFINITY * (pluses > 0)
    return most, least + 1, flags + HAS_MINUS_INFINITY * (infinities > pluses)


def _has_fraction(block: Array) -> bool:
    count = 0
    for index in range(len(block)):
        count += np.floor(block[index]) < block[index]
    return count > 0


def mark_below(
    edges: FlatEdges, ceilings: Array, potentials: Array, marks: Array, first: int, last: int
) -> None:
    """Mark the edges of some rows whose cost less potential is at most their row's ceiling."""
    for row in range(first, last):
        start, stop = edges.row_start[row], edges.row_start[row + 1]
        weights, cols, row_marks = edges.weights[start:stop], edges.cols[start:], marks[start:]
        sign, ceiling = edges.sign, ceilings[row]
        if edges.dense:
            for index in range(len(weights)):
                row_marks[index] = sign * float(weights[index]) - potentials[index] <= ceiling
        else:
            for index in range(len(weights)):
                row_marks[index] = sign * float(weights[index]) - potentials[cols[index]] <= ceiling
