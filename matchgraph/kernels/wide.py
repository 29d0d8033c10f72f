"""Integers wider than a machine word, for kernels that only add, subtract, shift and compare."""

import sys
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array

# Each width is compiled anew, so there are few. The last admits every double beside every other.
WIDTHS = (128, 256, 768, 2304)


class WideArray(np.ndarray[Any, Any]):
    """Integers in two's complement. Only compiled kernels can do sums on them: see `wide_types`."""


def packed(integers: list[int], bits: int) -> Array:
    """Return Python integers as a `WideArray`."""
    size = bits // 8
    raw = b"".join([integer.to_bytes(size, sys.byteorder, signed=True) for integer in integers])
    return np.frombuffer(raw, f"V{size}").copy().view(WideArray)


def unpacked(array: Array) -> Array:
    """Return a `WideArray` as Python integers, and any other array as it is."""
    if not isinstance(array, WideArray):
        return array
    numbers = [int.from_bytes(raw, sys.byteorder, signed=True) for raw in array.tolist()]
    return np.array(numbers, object)


def zeros(count: int, like: Array) -> Array:
    """Return zeros of the same kind as an array of any integers."""
    return np.zeros(count, like.dtype).view(type(like))


def sums_are_right(pair: Array) -> bool:
    """A kernel that tries each operation, on a positive number and its double."""
    return pair[1] - pair[0] == pair[1] >> 1 and pair[0] < pair[0] + 1 <= max(pair[0], pair[1])
