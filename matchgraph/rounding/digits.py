"""Exact numbers of any length, taken into doubles a few dozen bits at a time."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array

_FAR = 2**60  # in units: a count this large stands for any larger one


class Digits(NamedTuple):
    """The numbers `leading * 2**place + rest`, where no rest is beyond half a unit."""

    leading: Array  # whole numbers in doubles
    rest: Array  # doubles, int64 or Python numbers
    place: int

    @classmethod
    def of(cls, values: Array, place: int) -> "Digits":
        """Split finite values. The rest of one that is too far out to count is left out."""
        if values.dtype.kind == "f":
            leading, rest = np.zeros(len(values)), values.copy()
            with np.errstate(over="ignore", invalid="ignore"):
                large = (np.abs(values) > np.ldexp(0.5, place)).nonzero()[0]
                units = np.ldexp(values[large], -place).clip(-_FAR, _FAR)
                leading[large] = counts = np.rint(units)
                rest[large] = np.ldexp(units - counts, place)
            return cls(leading, rest, place)
        if values.dtype != object and 0 < place < 63:
            is_up = values >> (place - 1) & 1
            rest = (values & ((1 << place) - 1)) - (is_up << place)
            return cls(((values >> place) + is_up).astype(float), rest, place)
        unit: Any = 2**place if place >= 0 else Fraction(1, 2**-place)
        exact = values.astype(object)
        counts = (2 * exact + unit) // (2 * unit)
        rest = (exact - counts * unit).astype(values.dtype)
        return cls(counts.clip(-_FAR, _FAR).astype(float), rest, place)

    def at(self, place: int) -> "Digits":
        """Return the same numbers with more of their bits in the leading part."""
        more = Digits.of(self.rest, place)
        zoom = 2.0 ** min(self.place - place, 62)  # enough to outweigh any rest
        return more._replace(leading=self.leading * zoom + more.leading)

    def where(self, wanted: Array) -> "Digits":
        return Digits(self.leading[wanted], self.rest[wanted], self.place)

    def violation_exponent(self, not_below: Array, not_above: Array) -> int | None:
        """Return b such that no number is 2**b to the wrong side of zero; None if none is on it."""
        leading, rest, place = self
        if (wrong := leading[(leading < 0) & not_below | (leading > 0) & not_above]).size:
            return place + int(np.abs(wrong).max()).bit_length()
        wrong = rest[(leading == 0) & ((rest < 0) & not_below | (rest > 0) & not_above)]
        return bit_length(np.asarray(np.abs(wrong).max()).item()) if wrong.size else None


def bit_length(value: Any) -> int:
    """Return b, which may be negative, such that a positive number is below 2**b."""
    if isinstance(value, float):
        return math.frexp(value)[1]
    return value.numerator.bit_length() - value.denominator.bit_length() + 1
