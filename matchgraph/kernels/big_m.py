"""Passes over values that lie in clusters: near zero, and near `wide` or `-wide`.

A value's *rest* is its distance from the middle of its cluster.
"""

from typing import Any

from matchgraph.kernels.arrays import Array

# A smaller big M is not worth a copy unless it shrinks by this factor.
LEAST_SHRINKAGE = 16

_BLOCK = 64


def least_big_m(rest: Any, vertex_count: int) -> Any:
    """Return a width that the rests on no path can add up to half of."""
    return 2 * (vertex_count + 2) * rest


def has_big_m(values: Array, wide: Any, most: Any) -> bool:
    """Return whether no rest exceeds `most`. Ordinary values fail in the first block."""
    for start in range(0, len(values), _BLOCK):
        block, strays = values[start : start + _BLOCK], 0
        for index in range(len(block)):
            size = abs(block[index])
            strays += (most < size) & (size < wide - most)
        if strays:
            return False
    return True


def largest_rest(values: Array, wide: Any, rest: Any) -> Any:
    """Return the largest rest, or `rest` if that is larger. No finite value may exceed `wide`."""
    for start in range(0, len(values), _BLOCK):
        block = values[start : start + _BLOCK]
        if not has_big_m(block, wide, rest):  # this vectorises, and a running maximum does not
            for index in range(len(block)):
                size = abs(block[index])
                if rest < size < wide - rest:
                    rest = min(size, wide - size)
    return rest


def close(values: Array, wide: Any, narrow: Any, closed: Array) -> None:
    """Move the outer clusters from `wide` to `narrow`. No rest is rounded."""
    for index in range(len(values)):
        value = values[index]
        size = abs(value)
        moved = size - wide + narrow if wide - size < size else size
        closed[index] = moved if value > 0 else -moved
