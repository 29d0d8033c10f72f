"""How weights are stored, and exact arithmetic on what is stored.

Floats stay floats. Exact numbers are multiplied by a common denominator and stored as integers:
in int64, in float64 when the array also needs NaN or infinity and the integers fit, and otherwise
as Python objects. Fractions with no affordable common denominator stay fractions.
"""

import decimal
import functools
import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from matchgraph.kernels import runner, survey, threads
from matchgraph.kernels.arrays import Array

Number: TypeAlias = int | float | Fraction | Decimal

LARGEST_EXACT_DOUBLE = 2**53
_MOST_INTEGERS_FOR_NUMPY = 2**18  # which reads them twice, and needs no compiling
_MOST_DENOMINATOR_BITS = 2200  # admits every float
_UNROUNDED = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)


class Unit(NamedTuple):
    """What stored values mean: a stored x is the number x / denominator, of type `kind`."""

    kind: type
    denominator: int = 1

    def number(self, stored: Any) -> Any:
        return as_kind(Fraction(stored) / self.denominator, self.kind)

    def numbers(self, stored: Array) -> list[Any]:
        """Return finite stored values as the user's numbers."""
        if self.denominator == 1 and self.kind in (int, float) and stored.dtype != object:
            return stored.astype(self.kind).tolist()
        return [self.number(value) for value in stored.tolist()]

    def total(self, stored: Array) -> Any:
        """Return the sum of finite stored values, rounded once at most."""
        if self.kind is float and self.denominator == 1 and stored.dtype.kind == "f":
            try:
                return math.fsum(stored.tolist())
            except OverflowError:  # perhaps only a partial sum
                pass
        total = exact_sum(stored)
        return int(total) if self == INTEGERS else self.number(total)


FLOATS = Unit(float)
INTEGERS = Unit(int)


class Extent(NamedTuple):
    """What one pass over stored values reveals."""

    largest: Any  # the largest finite magnitude
    finest: Any  # no magnitude but zero is smaller
    flags: int  # those of `kernels.survey`
    given_as: type = np.float64  # the narrowest type among the floats that the user gave

    @property
    def integral(self) -> bool:
        return not self.flags & survey.HAS_FRACTION

    @property
    def has_holes(self) -> bool:
        """Whether any value is NaN or infinite."""
        return bool(self.flags & ~survey.HAS_FRACTION)

    def including(self, other: "Extent") -> "Extent":
        return Extent(
            max(self.largest, other.largest),
            min(self.finest, other.finest),
            self.flags | other.flags,
        )


class Weights(NamedTuple):
    stored: Array
    unit: Unit
    extent: Extent


def measure(stored: Array) -> Extent:
    """Return the extent of a contiguous array."""
    values = stored.reshape(-1)
    if values.dtype == object:
        finite = is_finite(values)
        extent = measure(values[~finite].astype(float))
        exact = values[finite].tolist()
        flags = survey.HAS_FRACTION * (Fraction in set(map(type, exact)))
        return Extent(max(map(abs, exact), default=0), 0, extent.flags | flags)
    values.flags.writeable = False
    if values.dtype.kind != "i":
        return _surveyed(values)
    if len(values) > _MOST_INTEGERS_FOR_NUMPY:
        largest = _surveyed(values).largest
        if largest < LARGEST_EXACT_DOUBLE:
            return Extent(int(largest), 1.0, 0)
    return Extent(max(int(values.max(initial=0)), -int(values.min(initial=0))), 1.0, 0)


def _surveyed(values: Array) -> Extent:
    run, count = runner.choose(survey.survey, len(values)), len(values)
    parts = threads.map_slices(lambda start, stop: run(values[start:stop]), count, count)
    extents = (
        Extent(float(largest), float(finest), int(flags)) for largest, finest, flags in parts
    )
    return functools.reduce(Extent.including, extents)


def is_finite(stored: Array) -> Array:
    """Return where a stored array has an edge."""
    if stored.dtype != object:
        return np.isfinite(stored)
    finite = (type(value) is not float for value in stored.flat)
    return np.fromiter(finite, bool, stored.size).reshape(stored.shape)


def with_holes(stored: Array, holes: Array) -> Array:
    """Return a copy with NaN at `holes`, in a type that keeps the other values exact."""
    if stored.dtype.kind == "i":
        fits = measure(stored).largest <= LARGEST_EXACT_DOUBLE
        stored = stored.astype(float if fits else object)
    return np.where(holes, math.nan, stored)


def exact_sum(stored: Array) -> int | Fraction:
    """Return the sum of finite stored values, without rounding or overflow."""
    if stored.dtype.kind != "f":
        return sum(stored.tolist())
    integers, denominator = python_numbers(stored)
    return sum(integers.tolist()) if denominator == 1 else Fraction(sum(integers), denominator)


def python_numbers(stored: Array) -> tuple[Array, int]:
    """Return an object array of exact numbers, and the factor by which they were multiplied.

    Finite floats become integers; NaN and the infinities stay as they are.
    """
    if stored.dtype.kind != "f":
        return stored.astype(object), 1
    result = stored.astype(object)
    finite = np.isfinite(stored)
    fractions, exponents = np.frexp(stored[finite].astype(float))
    digits = np.ldexp(fractions, 53).astype(np.int64)
    zeros = np.bitwise_count((digits & -digits) - 1)
    places = np.where(digits, exponents - 53 + zeros, 0)  # of each value's last bit
    lowest = int(places.min(initial=0))
    result[finite] = (digits >> zeros).astype(object) << (places - lowest).astype(object)
    return result, 1 << -lowest


def joined(*stores: Array) -> Array:
    """Concatenate stored values in a type that rounds none of them."""
    if all(store.dtype.kind == "i" for store in stores):
        return np.concatenate(stores)
    if all(
        store.dtype.kind == "f"
        or (store.dtype.kind == "i" and measure(store).largest <= LARGEST_EXACT_DOUBLE)
        for store in stores
    ):
        return np.concatenate(stores, dtype=float)
    return np.concatenate([exact_array(store, 1) for store in stores])


def multiplied(stored: Array, factor: int) -> Array:
    """Return an object array times `factor`, leaving NaN and the infinities alone."""
    return np.multiply(stored, factor, out=stored.copy(), where=is_finite(stored), dtype=object)


def exact_array(values: Array, factor: Fraction | int) -> Array:
    """Return `values * factor` as Python numbers: integers where possible. Infinity stays."""
    integers, scaled_by = python_numbers(values)
    if (remaining := Fraction(factor, scaled_by)).denominator == 1:
        return multiplied(integers, int(remaining))
    return np.array([exact_number(value, factor) for value in values.tolist()], object)


def exact_number(value: Any, factor: Fraction | int) -> Any:
    """Return the exact product as an integer or a fraction. An infinity stays as it is."""
    if abs(value) == math.inf:
        return float(value)
    product = Fraction(value) * factor
    return product.numerator if product.denominator == 1 else product


def narrowed(exact: Array) -> Array:
    """Return an object array in the fastest type that holds it exactly."""
    extent = measure(exact)
    if not extent.integral:
        return exact
    if extent.flags:
        return exact.astype(float) if extent.largest <= LARGEST_EXACT_DOUBLE else exact
    return exact.astype(np.int64) if extent.largest < 2**63 else exact


def common_denominator(denominators: Iterable[int]) -> int | None:
    """Return the least common multiple, or None if it is too long to be worth having."""
    multiple = 1
    for denominator in denominators:
        multiple = math.lcm(multiple, denominator)
        if multiple.bit_length() > _MOST_DENOMINATOR_BITS:
            return None
    return multiple


def common_kind(kinds: Iterable[type]) -> type:
    """Return the type of a sum of numbers of these types."""
    present = set(kinds)
    return next((kind for kind in (float, Fraction, Decimal) if kind in present), int)


def as_kind(value: Fraction, kind: type) -> Any:
    """Return `value` as an int, float, Fraction or Decimal. Only a float may round."""
    if kind is int:
        return int(value)
    if kind is float:
        try:
            return float(value)
        except OverflowError:
            return math.inf if value > 0 else -math.inf
    if kind is Decimal:
        twos = (value.denominator & -value.denominator).bit_length() - 1
        places = max(twos, round(math.log(value.denominator >> twos, 5)))
        return Decimal(int(value * 10**places)).scaleb(-places, _UNROUNDED)
    return value
