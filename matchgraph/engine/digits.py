"""Exact answers from solves in doubles, by taking the costs a few dozen bits at a time.

This is Gabow's scaling with a large base. Each round solves the leading bits exactly, as small
integers, and subtracts the potentials. What is left of the leading bits is then zero on the
matching and positive elsewhere, and anything above a small cap can never be optimal and is cut
down to it. That makes room in a double for the next bits.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchgraph.engine.sizes import Target, solve_in_doubles
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.survey import HAS_NAN
from matchgraph.model.instance import Instance, Solution
from matchgraph.model.numbers import Extent, is_finite, measure
from matchgraph.rounding.precision import EXACT_SCALE

_WIDEST_ROUND = 44  # bits; leaves room for potentials 64 times the costs


class _Split(NamedTuple):
    """Reduced costs in two parts: `leading * 2**shift + sign * rest`, with `|rest| < 2**shift`."""

    leading: Array  # whole numbers in doubles; NaN for a missing edge
    rest: Array  # in the type of the original values
    sign: int

    @classmethod
    def of(cls, values: Array, sign: int) -> "_Split":
        exists = is_finite(values)
        rest = np.where(exists, values, np.zeros((), values.dtype))
        rest = rest.astype(float, copy=False) if rest.dtype.kind == "f" else rest
        return cls(np.where(exists, 0.0, math.nan), rest, sign)

    def rest_bits(self) -> int | None:
        """Return the least b with every |rest| < 2**b, or None if no rest is left."""
        largest = measure(self.rest).largest
        if not largest:
            return None
        return math.frexp(largest)[1] if isinstance(largest, float) else largest.bit_length()

    def capped(self, zoom: int, cap: int) -> "_Split":
        """Multiply the leading part by 2**zoom, and cut what then exceeds `cap` down to it."""
        leading = self.leading * 2.0 ** min(zoom, 64)
        excessive = leading > cap
        leading[excessive] = cap
        return _Split(
            leading, np.where(excessive, np.zeros((), self.rest.dtype), self.rest), self.sign
        )

    def extended(self, bits: int, shift: int) -> "_Split":
        """Move `bits` more bits, down to the one worth 2**shift, into the leading part."""
        if self.rest.dtype.kind == "f":
            digits = np.trunc(np.ldexp(self.rest, -shift))
            rest = self.rest - np.ldexp(digits, shift)
        elif shift <= 0:
            digits, rest = self.rest.astype(float) * 2.0 ** min(-shift, 64), self.rest * 0
        else:
            place = shift if self.rest.dtype == object else min(shift, 63)
            digits = (self.rest >> place).astype(float)
            rest = self.rest & ((1 << place) - 1)
            if place < shift:  # an int64 lies wholly below this place
                digits, rest = digits * 0, self.rest
        return _Split(self.leading * 2.0**bits + self.sign * digits, rest, self.sign)


def solve_by_digits(instance: Instance, target: Target) -> Solution:
    """Solve exactly. The weights and prices are floats, int64 or Python integers."""
    row_count, col_count = instance.edges.shape
    given = np.zeros(row_count + col_count) if instance.prices is None else instance.prices
    parts = [_Split.of(instance.edges.weights, instance.sign), _Split.of(given, 1)]
    # A matching's objective has fewer terms than half of this, each with a rest below one unit.
    cap = 2 * (row_count + col_count) + 2
    potentials = np.zeros(row_count + col_count, object)  # in units of 2**shift
    shift, width = None, _WIDEST_ROUND
    while True:
        top = max((bits for part in parts if (bits := part.rest_bits()) is not None), default=None)
        if top is None and shift is not None:
            break
        top = top or 0
        if shift is not None:
            top = min(top, shift)
            parts = [part.capped(shift - top, cap) for part in parts]
        while True:
            bits = width - (0 if shift is None else cap.bit_length())
            if instance.extent.integral:
                bits = min(bits, top)
            extended = [part.extended(bits, top - bits) for part in parts]
            solution = solve_in_doubles(_leading_instance(instance, extended, width), target)
            if solution.scale <= EXACT_SCALE:
                break
            width = _narrower(width, cap)
        parts = _reduced(instance, extended, solution, target)
        found = np.concatenate([solution.row_potential, solution.col_potential])
        zoom = 0 if shift is None else shift - (top - bits)
        potentials = (potentials << zoom) + found.astype(np.int64).astype(object)
        shift = top - bits
    up, down = (Fraction(2) ** shift).as_integer_ratio()
    rows, cols = np.split(potentials * up, [row_count])
    return Solution(solution.col_of_row, rows, cols, 0.0, down)


def _leading_instance(instance: Instance, parts: list[_Split], width: int) -> Instance:
    edges = instance.edges._replace(weights=parts[0].leading)
    return Instance(
        edges,
        1,
        parts[1].leading,
        1,
        Extent(2.0**width, 1, HAS_NAN * instance.extent.has_holes),
        False,
    )


def _reduced(
    instance: Instance, parts: list[_Split], solution: Solution, target: Target
) -> list[_Split]:
    """Subtract the potentials, which changes every matching's objective by the same amount."""
    edges, (weights, prices) = instance.edges, parts
    potentials = solution.row_potential, solution.col_potential
    leading = weights.leading - edges.by_row(potentials[0]) - edges.by_col(potentials[1])
    slacks = []
    for side_prices, side_potentials in zip(
        np.split(prices.leading, [edges.shape[0]]), potentials, strict=True
    ):
        slack = side_prices - side_potentials
        if target.size is not None and len(slack):
            slack -= slack.min()
        slacks.append(slack)
    return [weights._replace(leading=leading), prices._replace(leading=np.concatenate(slacks))]


def _narrower(width: int, cap: int) -> int:
    """Return the width for another try at a round whose potentials outgrew the doubles."""
    least = cap.bit_length() + 1
    if width == least:
        raise OverflowError("the problem has too many vertices to solve exactly; use floats")
    return max(width - 6, least)
