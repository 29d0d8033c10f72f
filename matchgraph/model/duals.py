"""Comparing weights with potentials, for the verifiers. It shares no code with the solvers.

Doubles decide wherever they can. Exact arithmetic is kept for the edges that they leave in doubt.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.accuracy import allowance, typical
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges
from matchgraph.model.goal import Goal, may_round
from matchgraph.model.numbers import Unit, as_kind, is_finite

_DOUBT = 2.0**-49  # of a number: more than the error of a few operations on it
_TINY = 4 * math.ulp(0.0)
_NOTHING = np.empty(0, np.int64)


class TwoDoubles(NamedTuple):
    """Exact numbers as the nearest doubles, and the doubles nearest to what those leave out."""

    high: Array
    low: Array
    underflow: Array  # a bound on what is too small even for `low`; 0 if `high` is exact

    @classmethod
    def of(cls, numerators: Array, denominator: int | Fraction) -> "TwoDoubles":
        parts = np.full((3, len(numerators)), math.nan)
        down, up = denominator.as_integer_ratio()
        for index, value in enumerate(numerators.tolist()):
            top, bottom = value.numerator * up, value.denominator * down
            try:
                parts[0, index] = high = top / bottom
            except OverflowError:
                continue
            high_top, high_bottom = high.as_integer_ratio()
            rest = top * high_bottom - high_top * bottom
            parts[1, index], parts[2, index] = rest / (bottom * high_bottom), _TINY * bool(rest)
        return cls(*parts)

    def reduce(self, costs: Array, ends: tuple[Array, Array]) -> tuple[Array, Array, Array]:
        """Return the sums of these numbers at `ends`, `costs` less those, and a doubt.

        Both results are right to their last place, give or take the doubt.
        """
        (first, second), lows = (self.high[end] for end in ends), [self.low[end] for end in ends]
        total = first + second
        share = total - first
        lost = (first - (total - share)) + (second - share)  # Knuth's two-sum
        low, doubt = lost + lows[0] + lows[1], abs(lost) + abs(lows[0]) + abs(lows[1])
        return total + low, costs - total - low, doubt * _DOUBT


class Duals:
    """The potentials of a proof, and the problem's numbers in their unit, as costs to minimise."""

    def __init__(
        self, data: GraphData, goal: Goal, potentials: Array, denominator: int, scale: float
    ) -> None:
        """`potentials` are the rows' and then the columns'; `scale` is as in `Answer`."""
        self.data, self.goal, self.denominator = data, goal, denominator
        self.scale = scale if may_round(data, goal.exact) else 0.0
        self.in_floats = self._floats_suffice(potentials)
        self.potentials = self.convert(potentials, Unit(int, denominator))

    def convert(self, values: Array, unit: Unit) -> Array:
        """Return finite stored values in the form of the potentials."""
        up, down = Fraction(self.denominator, unit.denominator).as_integer_ratio()
        if self.in_floats:
            return values.astype(float) * (up / down)

        def scaled(value: Any) -> int | Fraction:
            top, bottom = value.as_integer_ratio()
            whole, rest = divmod(top * up, bottom * down)
            return Fraction(top * up, bottom * down) if rest else whole

        return np.array(list(map(scaled, values.tolist())), object)

    def tolerances(self, weights: Array, unit: Unit, is_paid: Array) -> Array:
        """Return by how much rounding may have moved a comparison beside each own weight.

        Those are `weights`, then the prices of the vertices marked, then zero.
        """
        if not self.scale:
            return np.zeros(len(weights) + 1)
        stores, finest, prices = [(weights, unit)], self.data.extent.finest, self.goal.prices
        if prices is not None:
            stores.append((prices.stored[is_paid & (prices.stored != 0)], prices.unit))
            finest = min(finest, prices.extent.finest)
        own = np.abs(np.concatenate([each._replace(kind=float).numbers(a) for a, each in stores]))
        return allowance(self.scale, np.maximum(np.append(own, 0), typical(own, finest)))

    def excess(self, values: Array, tolerance: Any) -> Array:
        """Return where values in the form of the potentials are above a tolerance, or NaN."""
        if not self.in_floats:
            tolerance = self.convert(np.atleast_1d(tolerance), Unit(float)) if self.scale else 0
        return ~(values <= tolerance)

    def heights(self) -> Array:
        """Return each vertex's potential less its price."""
        prices = self.goal.prices
        return self.potentials - (0 if prices is None else self.convert(*prices[:2]))

    def too_cheap(self, tolerance: Array, excused: Array, chosen: Array | None = None) -> Array:
        """Return edges whose reduced cost is below minus their row's tolerance, by position.

        They are all there are, or else more than the `excused` ones. The `chosen` edges, by default
        the same, guide the search.
        """
        search = self._too_cheap_in_floats if self.in_floats else self._too_cheap_exactly
        return _more_than(excused, search(tolerance, excused if chosen is None else chosen))

    def uncovered(self, in_rows: Array, in_cols: Array, chosen: Array = _NOTHING) -> Array:
        """Return edges that touch none of these rows and columns: all, or more than `chosen`."""
        return _more_than(chosen, self._uncovered(in_rows, in_cols))

    def every_edge(self) -> Array:
        """Return the positions of all edges within the limit."""
        nobody = (np.zeros(count, bool) for count in self.data.edges.shape)
        return np.sort(np.concatenate([_NOTHING, *self._uncovered(*nobody)]))

    def _uncovered(self, in_rows: Array, in_cols: Array) -> Iterator[Array]:
        edges = self.data.edges
        if edges.weights.dtype == object:
            edges = edges.with_weights(np.zeros(edges.weights.shape))
        levels = np.where(in_rows, -math.inf, math.inf), np.where(in_cols, -math.inf, 0.0)
        return self._below(edges, *levels, _NOTHING)

    def _too_cheap_in_floats(self, tolerance: Array, chosen: Array) -> Iterator[Array]:
        rows, cols = np.split(self.potentials, [len(self.data.top)])
        return self._below(self.data.edges, rows - tolerance, cols, chosen)

    def _too_cheap_exactly(self, tolerance: Array, chosen: Array) -> Iterator[Array]:
        for suspects in self._in_doubt(tolerance, chosen):
            rows, cols = self.data.edges.ends_of(suspects)
            costs = self.goal.sign * self.convert(
                self.data.edges.weights.take(suspects), self.data.unit
            )
            reduced = costs - self.potentials[rows] - self.potentials[len(self.data.top) + cols]
            yield suspects[self.excess(-reduced, tolerance[rows])]

    def _in_doubt(self, tolerance: Array, chosen: Array) -> Iterator[Array]:
        """Yield the edges that doubles cannot clear."""
        edges, sign, row_count = self.data.edges, self.goal.sign, len(self.data.top)
        if edges.weights.dtype == object:
            yield self.existing(np.arange(edges.weights.size))
            return
        potentials = self.potentials
        if not edges.is_stored and edges.weights.size:  # huge prices would blur a tree's search
            level = np.sort(potentials[row_count:][:: edges.shape[1] // 9 + 1])[-1]
            potentials = np.append(potentials[:row_count] + level, potentials[row_count:] - level)
        parts = TwoDoubles.of(potentials, Fraction(self.denominator, self.data.unit.denominator))
        raised = parts.high + abs(parts.high) * _DOUBT + parts.underflow
        raised[np.isnan(raised)] = math.inf  # beyond the floats, so all its edges are suspects
        row_levels, col_levels = np.split(raised, [row_count])
        for suspects in self._below(
            edges, row_levels - tolerance * (1 - _DOUBT), col_levels, chosen
        ):
            rows, cols = edges.ends_of(suspects)
            costs = sign * edges.weights.take(suspects).astype(float)
            _, reduced, doubt = parts.reduce(costs, (rows, row_count + cols))
            doubt += abs(costs) * _DOUBT * (edges.weights.dtype.kind == "i")
            doubt += parts.underflow[rows] + parts.underflow[row_count + cols]
            yield suspects[~(reduced - doubt >= -tolerance[rows])]

    def _below(self, edges: Edges, rows: Array, cols: Array, chosen: Array) -> Iterator[Array]:
        """Yield the edges that exist and cost less, in doubles, than their ends' levels."""
        sign, limit = self.goal.sign, self.goal.limit
        worst = math.inf if limit is None else sign * limit
        worst = worst if isinstance(worst, float) else as_kind(worst, float)
        return map(self.existing, edges.undercutting(sign, worst, rows, cols, chosen))

    def existing(self, positions: Array) -> Array:
        """Return those of these edges that are neither missing nor beyond the limit."""
        stored = self.data.edges.weights.take(positions)
        exists = is_finite(stored)
        limit, sign = self.goal.limit, self.goal.sign
        if limit is None or isinstance(limit, float):
            return positions[exists & (limit is None or sign * limit > 0)]
        limit *= self.data.unit.denominator
        if stored.dtype == object:
            exists[exists] = [sign * value <= sign * limit for value in stored[exists].tolist()]
        elif stored.dtype.kind == "i":
            exists = stored <= math.floor(limit) if sign > 0 else stored >= math.ceil(limit)
        else:  # rounding keeps order, so only the double nearest to the limit is in doubt
            nearest = as_kind(limit, float)
            is_within = np.less_equal if sign * nearest <= sign * limit else np.less
            exists &= is_within(sign * stored.astype(float), sign * nearest)
        return positions[exists]

    def _floats_suffice(self, potentials: Array) -> bool:
        """Return whether doubles add these numbers exactly, or are what the problem is set in."""
        stores = [(self.data.edges.weights, self.data.unit, self.data.extent)]
        stores += [self.goal.prices] if self.goal.prices is not None else []
        if potentials.dtype == object or any(
            array.dtype == object or unit.denominator != self.denominator
            for array, unit, _ in stores
        ):
            return False
        if self.scale or (not potentials.any() and all(a.dtype.kind == "f" for a, *_ in stores)):
            return True
        return bool(
            all(extent.integral and extent.largest <= 2**51 for _, _, extent in stores)
            and (np.abs(potentials) <= 2**51).all()
            and (potentials == np.floor(potentials)).all()
        )


def _more_than(chosen: Array, parts: Iterator[Array]) -> Array:
    """Gather positions until they run out, or outnumber those that were chosen."""
    found, count = [_NOTHING], 0
    for positions in parts:
        found.append(positions)
        if (count := count + len(positions)) > len(chosen):
            break
    return np.sort(np.concatenate(found))
