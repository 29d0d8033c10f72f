"""Finding the points that are identical."""

import numpy as np

from matchgraph.kernels.arrays import Array

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_LEAST_SHARE_REPEATED = 1 / 4


def may_repeat(points: Array) -> bool:
    """Return whether a good share of the points seem to repeat others."""
    hashes = np.sort(_hashes(points.view(np.uint64)))
    return int(np.count_nonzero(hashes[1:] == hashes[:-1])) >= _LEAST_SHARE_REPEATED * len(points)


def classes_of(points: Array, terms: Array) -> tuple[Array, Array]:
    """Return each point's class, and the first point of each class.

    The points of a class have the same bits, and the same row of integers in `terms`. Should two
    hashes collide, such points may be in several classes, which only merges fewer.
    """
    bits = np.hstack([points.view(np.uint64), terms.view(np.uint64)])
    order = _hashes(bits).argsort(kind="stable")
    bits, classes = bits[order], np.empty(len(order), np.int64)
    is_first = np.append(True, (bits[1:] != bits[:-1]).any(axis=1))
    classes[order] = is_first.cumsum() - 1
    return classes, order[is_first]


def _hashes(bits: Array) -> Array:
    hashes = np.zeros(len(bits), np.uint64)
    for column in bits.T:
        hashes = (hashes ^ column) * _MULTIPLIER
        hashes ^= hashes >> np.uint64(32)
    return hashes
