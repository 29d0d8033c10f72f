"""Supplies, demands and capacities of any kind of number, as whole multiples of one unit."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.weights import Place, read_column
from matchgraph.kernels.arrays import Array
from matchgraph.model.errors import written
from matchgraph.model.numbers import (
    Unit,
    Weights,
    as_kind,
    common_kind,
    is_finite,
    python_numbers,
)

_WORD_BITS = 59  # of a side's total, so that sums of a few such totals fit in int64

# Of the total: amounts in doubles that differ by no more than this differ only by rounding.
_ROUNDING = 2.0**-40
_NARROW_ROUNDINGS = 4  # the same for narrower floats, in their own last places


class Grain(NamedTuple):
    """What a whole number of units stands for."""

    kind: type
    size: Fraction

    def number(self, units: Any) -> Any:
        return as_kind(int(units) * self.size, self.kind)

    def numbers(self, units: Array) -> list[Any]:
        if self.kind is int:
            return units.tolist()
        if self.kind is float and units.dtype != object:  # so the size is a power of two
            place = self.size.numerator.bit_length() - self.size.denominator.bit_length()
            return np.ldexp(units, place).tolist()
        return list(map(self.number, units.tolist()))


class Amounts(NamedTuple):
    """All in units. Whatever is more than can be moved has been cut down to a little more."""

    grain: Grain
    supply: Array
    demand: Array
    moved: int
    edge_capacities: Array
    leeway: int  # no larger difference counts; 0 unless the amounts were rounded


def read_amounts(values: Any, place: Place) -> Weights:
    """Store numbers that are not negative. None or infinity, for no limit, becomes a hole."""
    amounts = read_column(values, place, "give a number from 0 up, or None for no limit")
    with np.errstate(invalid="ignore"):
        is_negative = amounts.stored < 0
    for index in is_negative.nonzero()[0][:1].tolist():
        value = amounts.stored[index]
        shown = value if value == -math.inf else amounts.unit.number(np.asarray(value).item())
        raise ValueError(f"{place(index)} is {written(shown)}; give a number from 0 up")
    return amounts


def in_units(
    supply: Weights, demand: Weights, amount: Weights, edges: Weights, exact: bool
) -> Amounts:
    """Bring all to one unit. `amount` holds one value, which is a hole for the smaller total."""
    groups = supply, demand, amount, edges
    if not any(is_finite(each.stored).all() for each in groups[:3]):
        raise ValueError(
            "both the supply and the demand are unlimited; limit one, or give an amount"
        )
    kind = common_kind(each.unit.kind for each in groups)
    are_whole = all(each.extent.integral and each.unit.denominator == 1 for each in groups)
    are_unrounded = are_whole and all(each.extent.largest <= 2**53 for each in groups)
    if kind is float and not exact and not are_unrounded:
        return _rounded(groups)
    units, denominator = _over_one_denominator(groups, are_whole)
    totals = [
        _total(each, is_finite(group.stored))
        for each, group in zip(units[:3], groups, strict=False)
    ]
    moved = min(totals[:2]) if totals[2] == math.inf else totals[2]
    are_long = moved >= 2**_WORD_BITS
    tops, bottoms, _, capacities = (
        _cut_down(each, is_finite(group.stored), moved + 1, are_long)
        for each, group in zip(units, groups, strict=True)
    )
    if max(_total(tops, True), _total(bottoms, True)) >= 2**_WORD_BITS:
        tops, bottoms, capacities = (each.astype(object) for each in (tops, bottoms, capacities))
    grain = Grain(Fraction if kind is float and exact else kind, Fraction(1, denominator))
    return Amounts(grain, tops, bottoms, moved, capacities, 0)


def _over_one_denominator(groups: Sequence[Weights], are_whole: bool) -> tuple[list[Array], int]:
    """Return integers, with zero for a hole, and their denominator."""
    stores = [np.where(is_finite(each.stored), each.stored, 0) for each in groups]
    if are_whole and all(each.extent.largest < 2**63 for each in groups):
        return [each.astype(np.int64) for each in stores], 1
    exact = []
    for store, group in zip(stores, groups, strict=True):
        numbers, factor = python_numbers(store)
        more = math.lcm(*{number.denominator for number in numbers.tolist()})
        exact.append((numbers * more // 1, factor * more * group.unit.denominator))
    common = math.lcm(*(denominator for _, denominator in exact))
    return [numbers * (common // denominator) for numbers, denominator in exact], common


def _total(units: Array, is_limited: Any) -> Any:
    return sum(units.tolist()) if np.all(is_limited) else math.inf


def _cut_down(units: Array, is_limited: Array, most: int, are_long: bool) -> Array:
    if are_long or units.dtype == object:
        units = np.minimum(units.astype(object), np.array(most, object))
    units = units.astype(object) if are_long else np.minimum(units, most).astype(np.int64)
    units[~is_limited] = most
    return units


def _rounded(groups: Sequence[Weights]) -> Amounts:
    """Round floats to units that are far below the last place of their total."""
    floats = list(map(_as_floats, groups))
    largest = max(each.max(initial=0, where=each < math.inf) for each in floats[:3])
    shift = max(math.frexp(largest)[1] - 900, 0)  # lest a sum overflow
    tops, bottoms, (amount,), edges = (np.ldexp(each, -shift) for each in floats)
    narrowest = max(float(np.finfo(each.extent.given_as).eps) for each in groups)
    rounding = max(_ROUNDING, _NARROW_ROUNDINGS * narrowest)
    moved = min(tops.sum(), bottoms.sum())
    if amount < math.inf and not math.isclose(amount, moved, rel_tol=rounding):
        moved = amount
    sides = [tops, bottoms]
    are_full = [math.isclose(each.sum(), moved, rel_tol=rounding) for each in sides]
    sides = [
        each * (moved / each.sum()) if is_full and moved else np.minimum(each, 2 * moved)
        for each, is_full in zip(sides, are_full, strict=True)
    ]
    place = math.frexp(max(moved, *map(np.sum, sides)))[1] - _WORD_BITS

    def whole(values: Array) -> Array:  # what is positive stays so, and must be reached
        return np.maximum(np.rint(np.ldexp(values, -place)), values > 0).astype(np.int64)

    units, total = list(map(whole, sides)), int(whole(np.array(moved)))
    if full := [each for each in compress(units, are_full) if len(each)]:
        total = int(full[0].sum())
        full[-1][full[-1].argmax()] += total - full[-1].sum()
    leeway = max(int(total * rounding), len(tops) + len(bottoms))
    capacities = whole(np.minimum(edges, 2 * moved))
    return Amounts(
        Grain(float, Fraction(2) ** (place + shift)), units[0], units[1], total, capacities, leeway
    )


def _as_floats(amounts: Weights) -> Array:
    floats, exists = np.full(len(amounts.stored), math.inf), is_finite(amounts.stored)
    stored = amounts.stored[exists]
    is_plain = stored.dtype != object and amounts.unit.denominator == 1
    floats[exists] = stored if is_plain else Unit(float, amounts.unit.denominator).numbers(stored)
    return floats
