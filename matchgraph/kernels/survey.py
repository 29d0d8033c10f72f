"""One pass over float weights that learns all that validation and the solvers need."""

from typing import Any

import numpy as np

from matchgraph.kernels.arrays import INFINITY, Array

HAS_NAN = 1
HAS_PLUS_INFINITY = 2
HAS_MINUS_INFINITY = 4
HAS_FRACTION = 8

_MAGNITUDE_BITS = 0x7FFFFFFFFFFFFFFF
_INFINITY_BITS = 0x7FF0000000000000


def survey(weights: Array) -> tuple[float, float, int]:
    """Return the largest finite magnitude, the least that is not zero, and the flags above.

    Magnitudes are compared by their bits, since extremes of integers vectorise.
    """
    largest, finest, flags = 0, _INFINITY_BITS, 0
    for index in range(len(weights)):
        weight = np.float64(weights[index])
        bits: Any = np.float64(weight).view(np.int64) & _MAGNITUDE_BITS
        largest = max(largest, bits if bits < _INFINITY_BITS else 0)
        finest = min(finest, bits if bits else _INFINITY_BITS)
        flags |= (
            (weight != weight) * HAS_NAN
            | (weight == INFINITY) * HAS_PLUS_INFINITY
            | (weight == -INFINITY) * HAS_MINUS_INFINITY
            | (np.floor(weight) < weight) * HAS_FRACTION
        )
    return np.int64(largest).view(np.float64), np.int64(finest).view(np.float64), flags
