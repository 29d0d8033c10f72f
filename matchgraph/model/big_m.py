"""A big M: one huge number that is mixed with small weights, and a smaller one that can replace it.

Let every weight and price be 0, M or -M, plus a small *rest*. One huge value for unwanted pairs is
like that; so is a huge price, a penalty added to some cells, or an offset added to all. Two
matchings differ on paths, and the rests on a path add up to less than half of M. So matchings
compare by their count of M first and by their rests second, and do so for any other M that is as
far above the rests. The least such M leaves the rests nearly all of a double's digits.
"""

import math
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.numbers import exact_array, exact_number, python_numbers


class BigM(NamedTuple):
    """The user's M and the one worked with: floats if the problem may round, else exact numbers."""

    wide: Any
    narrow: Any

    def times(self, factor: int) -> "BigM":
        return self if factor == 1 else BigM(*(exact_number(width, factor) for width in self))

    def closed(self, value: Any) -> tuple[Any, Any]:
        """Return one exact number with the smaller M, and the magnitude of its rest."""
        wide, narrow = map(Fraction, self)
        count = max(-1, min(1, round(value / wide)))
        rest = value - count * wide
        return rest + count * narrow, abs(rest)

    def reopened(self, sums: Array) -> Array:
        """Return the true values of weights, or of their sums along paths."""
        if sums.dtype.kind == "f" and isinstance(self.wide, float):
            counts = np.rint(sums / self.narrow)
            with np.errstate(over="ignore"):
                return sums - counts * self.narrow + counts * self.wide
        wide, narrow = (exact_number(width, 1) for width in self)
        exact = exact_array(sums, 1)
        return exact + (2 * exact + narrow) // (2 * narrow) * (wide - narrow)

    def lifted(self, potentials: Array, row_count: int) -> tuple[Array, int]:
        """Return exact potentials for the true weights, and the factor that makes them whole.

        Wind the potentials round a circle as long as the smaller M, and cut it where they are
        farthest apart. No rest reaches across the cut, so a potential's number of turns is its
        count of M, and tight edges stay tight when every turn is as long as the true M.
        """
        points, factor = python_numbers(np.append(potentials, 0))
        points[:row_count] *= -1
        more = math.lcm(*(Fraction(width).denominator for width in self.times(factor)))
        wide, narrow = (exact_number(width, factor * more) for width in self)
        points *= more
        places = sorted((points % narrow).tolist())
        spaces = pairwise([*places, places[0] + narrow])
        twice_the_cut = max((high - low, low + high) for low, high in spaces)[1]
        turns = (2 * points - twice_the_cut) // (2 * narrow)
        points += (turns - turns[-1]) * (wide - narrow)
        points[:row_count] *= -1
        return points[:-1], factor * more
