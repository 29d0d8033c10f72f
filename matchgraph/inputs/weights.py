"""Turning the numbers that users give into stored weights."""

import math
import numbers
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.inputs.labels import as_list
from matchgraph.inputs.tensors import as_array, is_foreign_scalar, is_tensor, plain_scalar
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.survey import HAS_NAN
from matchgraph.model.errors import InvalidWeightError, brief
from matchgraph.model.numbers import (
    FLOATS,
    INTEGERS,
    LARGEST_EXACT_DOUBLE,
    Extent,
    Unit,
    Weights,
    common_denominator,
    common_kind,
    measure,
    narrowed,
    with_holes,
)

# Names the value at a flat index, as in "the weight at (0, 1)".
Place = Callable[[int], str]

NAN_CURE = "give a number, or None if there is no such edge"

_INTEGER_TYPES = (int, np.integer, np.bool_)
_DOUBLE_TYPES = (float, np.float32, np.float16)
_MOST_DECIMAL_EXPONENT = 100_000


def read_array(
    array: Array, place: Place, hidden: Array | None = None, nan_cure: str | None = NAN_CURE
) -> Weights:
    """Store an array of any shape, without a copy where its type and order allow.

    `hidden` marks missing edges. NaN is an error that suggests `nan_cure`, or, if that is None,
    another missing edge.
    """
    code, size = array.dtype.kind, array.dtype.itemsize
    if code == "f" and size <= 8:
        stored = np.require(array, np.float64 if size == 8 else np.float32, ["C", "A"])
        return _given_as({array.dtype.type}, _finished(stored, FLOATS, place, hidden, nan_cure))
    if code in "bi" or (code == "u" and array.max(initial=0) < 2**63):
        return _finished(np.require(array, np.int64, ["C", "A"]), INTEGERS, place, hidden, nan_cure)
    if hidden is not None:
        array = np.where(hidden, np.array(None), array.astype(object))
    weights = read_list(list(array.flat), place, nan_cure)
    return weights._replace(stored=weights.stored.reshape(array.shape))


def read_list(values: list[Any], place: Place, nan_cure: str | None = NAN_CURE) -> Weights:
    """Store Python numbers of any types, among which None is a missing edge."""
    types = set(map(type, values))
    if any(map(is_foreign_scalar, types)):
        values = list(map(plain_scalar, values))
        types = set(map(type, values))
    hidden = None
    if holes := {kind for kind in types if _is_hole(kind)}:
        hidden = np.array([type(value) in holes for value in values])
        values = [0 if type(value) in holes else value for value in values]
        types = set(map(type, values))
    stored, unit = _as_machine_numbers(values, types) or _as_exact_numbers(values, place)
    return _given_as(types, _finished(stored, unit, place, hidden, nan_cure))


def read_column(values: Any, place: Place, nan_cure: str | None = NAN_CURE) -> Weights:
    """Store a list, a 1-D array, a masked array or a pandas series."""
    values = as_array(values) if is_tensor(values) or isinstance(values, np.ndarray) else values
    if not isinstance(getattr(values, "dtype", None), np.dtype) or values.ndim != 1:
        weights = read_list(
            values if isinstance(values, list) else as_list(values), place, nan_cure
        )
        dtypes = [getattr(values, "dtype", None)]
        return weights._replace(extent=with_precision_of(dtypes, weights.extent))
    hidden = np.ma.getmaskarray(values) if np.ma.is_masked(values) else None
    return read_array(np.asarray(values), place, hidden, nan_cure)


def exact_value(value: Any, name: Callable[[], str]) -> tuple[Fraction | float, type]:
    """Return a number as a Fraction, or as a float if it is not finite, and its kind."""
    value = plain_scalar(value)
    if getattr(value, "ndim", None) == 0 and not isinstance(value, np.generic | np.ndarray):
        value = value.item()  # a scalar of some other library of arrays
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return Fraction(int(value)), int
    if isinstance(value, Decimal):
        if not value.is_finite():
            return math.nan if value.is_nan() else float(value), int
        if abs(value.adjusted()) > _MOST_DECIMAL_EXPONENT:
            raise ValueError(
                f"{name()} is {brief(value)}, whose exponent is beyond "
                f"{_MOST_DECIMAL_EXPONENT:,}; rescale it, or use inf for a missing edge"
            )
        return Fraction(value), Decimal
    if isinstance(value, numbers.Rational) and not isinstance(value, np.timedelta64):
        return Fraction(int(value.numerator), int(value.denominator)), Fraction
    if isinstance(value, numbers.Real) and not isinstance(value, np.timedelta64):
        real = value if isinstance(value, np.floating) else float(value)
        if not np.isfinite(real):
            return float(real), int
        return Fraction(*real.as_integer_ratio()), float
    raise TypeError(
        f"{name()} is {brief(value)} of type {type(value).__name__}; "
        "convert it to an int, float, Fraction or Decimal"
    )


def with_precision_of(dtypes: Iterable[Any], extent: Extent) -> Extent:
    """Remember that floats were narrow ones, which pandas' own types give out as doubles."""
    plain = (getattr(dtype, "numpy_dtype", dtype) for dtype in dtypes)
    types = {dtype.type for dtype in plain if isinstance(dtype, np.dtype)}
    narrow = [kind for kind in (np.float16, np.float32) if kind in types]
    return extent._replace(given_as=narrow[0]) if narrow else extent


def _given_as(types: set[type], weights: Weights) -> Weights:
    for kind in (np.float16, np.float32):
        if kind in types:
            return weights._replace(extent=weights.extent._replace(given_as=kind))
    return weights


def _is_hole(kind: type) -> bool:
    return kind in (type(None), type(np.ma.masked)) or kind.__name__ == "NAType"  # pandas.NA


def _as_machine_numbers(values: list[Any], types: set[type]) -> tuple[Array, Unit] | None:
    """Convert ints and floats in bulk, unless that would round one of them."""
    if np.timedelta64 in types or not all(
        issubclass(kind, _INTEGER_TYPES + _DOUBLE_TYPES) for kind in types
    ):
        return None
    has_floats = any(issubclass(kind, _DOUBLE_TYPES) for kind in types)
    try:
        stored = np.fromiter(values, np.float64 if has_floats else np.int64, len(values))
    except OverflowError:
        return None
    if not has_floats:
        return stored, INTEGERS
    if any(issubclass(kind, _INTEGER_TYPES) for kind in types):
        large = np.flatnonzero(np.isfinite(stored) & (np.abs(stored) >= LARGEST_EXACT_DOUBLE))
        if any(int(values[index]) != int(stored[index]) for index in large.tolist()):
            return None
    only_integers = not any(
        isinstance(value, _DOUBLE_TYPES) and math.isfinite(value) for value in values
    )
    if only_integers and measure(stored).largest > LARGEST_EXACT_DOUBLE:
        return None
    return stored, INTEGERS if only_integers else FLOATS


def _as_exact_numbers(values: list[Any], place: Place) -> tuple[Array, Unit]:
    exact: list[Any] = values.copy()
    kinds = set()
    for index, value in enumerate(values):
        if type(value) is not int:
            exact[index], kind = exact_value(value, lambda index=index: place(index))  # type: ignore[misc]
            kinds.add(kind)
    denominator = common_denominator({x.denominator for x in exact if type(x) is Fraction})
    if denominator is not None:
        exact = [
            x if type(x) is float else x.numerator * (denominator // x.denominator) for x in exact
        ]
    return narrowed(np.array(exact, object)), Unit(common_kind(kinds), denominator or 1)


def _finished(
    stored: Array, unit: Unit, place: Place, hidden: Array | None, nan_cure: str | None
) -> Weights:
    if hidden is not None:
        stored = with_holes(stored, hidden)
    extent = measure(stored)
    if extent.flags & HAS_NAN and nan_cure is not None:
        stray = stored != stored if hidden is None else (stored != stored) & ~hidden
        if stray.any():
            raise InvalidWeightError(f"{place(int(stray.argmax()))} is NaN; {nan_cure}")
    return Weights(stored, unit, extent)
