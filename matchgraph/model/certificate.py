"""Checking a proof of optimality by linear programming duality.

This module shares no code with the solvers. It reads the graph as the user gave it, and writes
everything as a cost to be minimised. With u and v the potentials, the proof holds when

1. u[top] + v[bottom] <= cost on every edge, with equality on the matched ones;
2. on each side, potential less price is greatest at the unmatched vertices, and if the size is
   free it is zero there and nowhere positive;
3. the size is the one asked for. For "maximum", as many vertices touch every edge.

docs/method.md says why that is enough.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.errors import VerificationError, brief
from matchgraph.model.goal import Goal, may_round
from matchgraph.model.numbers import Unit, as_kind, is_finite

# Rounding is allowed for only up to this multiple of the weights that it could disturb.
_MOST_SCALE_RATIO = 2**20


class Answer(NamedTuple):
    """A matching and the proof that it is optimal."""

    col_of_row: Array  # NONE for an unmatched row
    weights: Array  # of the matched edges, in row order
    unit: Unit  # of `weights`
    top_potentials: Array  # floats, or exact multiples of 1 / denominator
    bottom_potentials: Array
    denominator: int = 1
    scale: float = 0.0  # the largest magnitude at which anything was rounded; 0 if nothing was
    cover: tuple[Array, Array] | None = None  # by side: which vertices form the cover of (3)


Proof = tuple[GraphData, Goal, Answer]


def verify(data: GraphData, goal: Goal, answer: Answer) -> None:
    """Raise `VerificationError` unless `answer` is proved optimal."""
    _check_is_matching(data, answer)
    _check_size(data, goal, answer)
    with np.errstate(invalid="ignore", over="ignore"):
        checker = _Checker(data, goal, answer)
        checker.check_edges()
        checker.check_vertices()


def _check_is_matching(data: GraphData, answer: Answer) -> None:
    cols = answer.col_of_row[answer.col_of_row != NONE]
    shapes = len(answer.col_of_row), len(answer.top_potentials), len(answer.bottom_potentials)
    if shapes != (len(data.top), *data.edges.shape) or len(answer.weights) != len(cols):
        raise VerificationError("the answer and the graph differ in size")
    if ((cols < 0) | (cols >= len(data.bottom))).any():
        raise VerificationError("a pair names a bottom vertex that the graph does not have")
    uses = np.bincount(cols, minlength=1)
    if uses.max() > 1:
        raise VerificationError(
            f"bottom vertex {brief(data.bottom[int(uses.argmax())])} is in two pairs"
        )
    if not (is_finite(answer.top_potentials).all() and is_finite(answer.bottom_potentials).all()):
        raise VerificationError("a potential is not finite")


def _check_size(data: GraphData, goal: Goal, answer: Answer) -> None:
    size, wanted = len(answer.weights), goal.size
    if wanted == "maximum" and answer.cover is not None:
        wanted = int(answer.cover[0].sum() + answer.cover[1].sum())
    elif wanted in ("full", "maximum"):
        wanted = min(data.edges.shape)
    if wanted not in ("any", size):
        raise VerificationError(f"the matching has {size} edges, and should have {wanted}")


class _Checker:
    """The conditions on numbers, all in the unit of the potentials."""

    def __init__(self, data: GraphData, goal: Goal, answer: Answer) -> None:
        self.data, self.goal, self.answer = data, goal, answer
        self.is_matched = answer.col_of_row != NONE
        self.has_mate = np.zeros(len(data.bottom), bool)
        self.has_mate[answer.col_of_row[self.is_matched]] = True
        self.u, self.v = answer.top_potentials, answer.bottom_potentials
        self.in_floats = self._floats_suffice()
        if self.in_floats:
            self.u, self.v = self.u.astype(float), self.v.astype(float)
        else:
            self.u, self.v = self._convert(self.u), self._convert(self.v)
        self.claimed = goal.sign * self._convert(answer.weights, answer.unit.denominator)
        self.prices = np.zeros(sum(data.edges.shape), self.u.dtype)
        if goal.prices is not None:
            self.prices = self._convert(goal.prices.stored, goal.prices.unit.denominator)
        self.tolerance = self._tolerance()

    def check_edges(self) -> None:
        best = np.full(len(self.u), math.inf, self.u.dtype)  # by row: its cheapest edge to its mate
        for rows, cols, stored in self.data.edges.blocks():
            exists = self._within_limit(stored)
            rows, cols = (np.broadcast_to(ends, stored.shape)[exists] for ends in (rows, cols))
            costs = self.goal.sign * self._convert(stored[exists], self.data.unit.denominator)
            beaten = costs < self.u[rows] + self.v[cols] - self.tolerance
            self._refuse(beaten, rows, cols, "is better than its ends' potentials allow")
            if self.answer.cover is not None:
                covered = self.answer.cover[0][rows] | self.answer.cover[1][cols]
                self._refuse(~covered, rows, cols, "escapes the cover: a larger matching may exist")
            is_pair = self.answer.col_of_row[rows] == cols
            np.minimum.at(best, rows[is_pair], costs[is_pair])

        rows = self.is_matched.nonzero()[0]
        cols, costs = self.answer.col_of_row[rows], best[rows]
        self._refuse(costs == math.inf, rows, cols, "is matched, but missing or beyond the limit")
        self._refuse(costs != self.claimed, rows, cols, "does not weigh what it did in the solve")
        loose = costs > self.u[rows] + self.v[cols] + self.tolerance
        self._refuse(loose, rows, cols, "is matched, but not tight")

    def check_vertices(self) -> None:
        top_prices, bottom_prices = np.split(self.prices, [len(self.u)])
        for side, labels, levels, is_matched in (
            ("top", self.data.top, self.u - top_prices, self.is_matched),
            ("bottom", self.data.bottom, self.v - bottom_prices, self.has_mate),
        ):
            if not len(levels):
                continue
            ceiling = 0 if self.goal.size == "any" else levels.max()
            for wrong, fault in (
                (levels > ceiling + self.tolerance, "has a potential beyond its price"),
                (~is_matched & (levels < ceiling - self.tolerance), "may be worth matching"),
            ):
                if wrong.any():
                    raise VerificationError(
                        f"{side} vertex {brief(labels[wrong.argmax()])} {fault}"
                    )

    def _floats_suffice(self) -> bool:
        """Return whether doubles add these numbers exactly, or are what the problem is set in."""
        stores = [(self.data.edges.weights, self.data.unit, self.data.extent)]
        stores += [self.goal.prices] if self.goal.prices is not None else []
        denominators = {self.answer.unit.denominator, *(unit.denominator for _, unit, _ in stores)}
        arrays = [self.u, self.v, self.answer.weights, *(array for array, _, _ in stores)]
        if denominators != {self.answer.denominator} or object in [a.dtype for a in arrays]:
            return False
        if may_round(self.data, self.goal.exact) and self.answer.scale:
            return True
        potentials = np.concatenate([self.u, self.v]).astype(float)
        return bool(
            all(extent.integral and extent.largest <= 2**52 for _, _, extent in stores)
            and (np.abs(potentials) <= 2**52).all()
            and (potentials == np.floor(potentials)).all()
        )

    def _convert(self, values: Array, denominator: int | None = None) -> Array:
        """Return finite values over `denominator` (by default the potentials') in working form."""
        if self.in_floats:
            return values.astype(float)
        factor = Fraction(self.answer.denominator, denominator or self.answer.denominator)
        up, down = factor.as_integer_ratio()

        def scaled(value: Any) -> int | Fraction:
            top, bottom = value.as_integer_ratio()
            whole, rest = divmod(top * up, bottom * down)
            return Fraction(top * up, bottom * down) if rest else whole

        return np.array(list(map(scaled, values.tolist())), object)

    def _tolerance(self) -> Any:
        """Return the rounding error that a solve in double precision may have built up."""
        if not (self.answer.scale and may_round(self.data, self.goal.exact)):
            return 0
        finest = self.data.extent.finest
        if self.goal.prices is not None:
            finest = min(finest, self.goal.prices.extent.finest)
        paid = self.prices[~np.concatenate([self.is_matched, self.has_mate])]
        largest = Fraction(np.abs(np.concatenate([self.claimed, paid])).max(initial=0))
        at_stake = max(as_kind(largest / self.answer.denominator, float), finest)
        scale = min(self.answer.scale, _MOST_SCALE_RATIO * at_stake)
        tolerance = 4 * (sum(self.data.edges.shape) + 4) * math.ulp(2 * scale)
        return tolerance if self.in_floats else int(Fraction(tolerance) * self.answer.denominator)

    def _within_limit(self, stored: Array) -> Array:
        exists = is_finite(stored)
        limit, sign = self.goal.limit, self.goal.sign
        if limit is None or isinstance(limit, float):
            return exists & (limit is None or sign * limit > 0)
        limit *= self.data.unit.denominator
        unsure = exists
        if stored.dtype != object:  # rounding keeps order, so it can only blur equality
            excess = sign * (stored.astype(float) - as_kind(limit, float))
            exists, unsure = exists & (excess <= 0), exists & (excess == 0)
        result = exists.copy()
        result[unsure] = [sign * value <= sign * limit for value in stored[unsure].tolist()]
        return result

    def _refuse(self, wrong: Array, rows: Array, cols: Array, fault: str) -> None:
        if wrong.any():
            first = wrong.argmax()
            name = edge_name(self.data.top, self.data.bottom, rows[first], cols[first])
            raise VerificationError(f"edge {name} {fault}")
