"""Checking a proof of optimality in a general graph. It shares no code with the solver.

Everything is a cost to be minimised. Each vertex has a potential y. The blossoms are odd sets of
vertices, any two nested or apart, each with a dual z above zero. The proof holds when

1. y[u] + y[v], less the duals of the blossoms that hold both ends, is at most the cost on every
   edge, with equality on the matched ones;
2. within each blossom, all vertices but one are matched to each other;
3. potential less price is greatest at the unmatched vertices, and if the size is free it is zero
   there and nowhere positive;
4. the size is the one asked for. For "maximum", a barrier shows that none is larger.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.certificate import check_vertices, refuse_edges
from matchgraph.model.data import GraphData
from matchgraph.model.digraphs import strong_components
from matchgraph.model.duals import Duals
from matchgraph.model.errors import VerificationError, brief
from matchgraph.model.goal import Goal
from matchgraph.model.numbers import Unit, as_kind, exact_array

_DOUBT = 2.0**-49  # of the terms of a sum in doubles: more than its error
_TINY = 8 * math.ulp(0.0)


class Answer(NamedTuple):
    """A matching and the proof that it is optimal."""

    mate: Array  # NONE for an unmatched vertex
    weights: Array  # of the pairs, in the order of their first vertices
    unit: Unit  # of `weights`
    potentials: Array  # whole multiples of 1 / denominator, as are the halves
    inside: Array  # by vertex: the smallest blossom that holds it, or NONE
    parents: Array  # by blossom: the next larger, which comes earlier; or NONE
    halves: Array  # by blossom: half its dual
    denominator: Fraction
    scale: float = 0.0  # the weights were rounded to its last place; 0 if they were not
    barrier: Array | None = None  # by vertex

    def firsts(self) -> Array:
        """Return the first vertex of each pair."""
        return (self.mate > np.arange(len(self.mate))).nonzero()[0]


def verify(data: GraphData, goal: Goal, answer: Answer) -> None:
    """Raise `VerificationError` unless `answer` is proved optimal."""
    _check_is_matching(data, answer)
    with np.errstate(invalid="ignore", over="ignore"):
        checker = _Checker(data, goal, answer)
        checker.check_size()
        checker.check_blossoms()
        checker.check_edges()
        checker.check_pairs()
        checker.check_vertices()


def _check_is_matching(data: GraphData, answer: Answer) -> None:
    count, mate, blossoms = len(data.top), answer.mate, np.arange(len(answer.parents))
    lengths = {len(mate), len(answer.potentials), len(answer.inside)}
    if lengths != {count} or len(answer.halves) != len(blossoms) or (mate >= count).any():
        raise VerificationError("the answer and the graph differ in size")
    matched = (mate != NONE).nonzero()[0]
    if (wrong := (mate[mate[matched]] != matched) | (mate[matched] == matched)).any():
        raise VerificationError(
            f"vertex {brief(data.top[matched[wrong][0]])} is not its mate's mate"
        )
    if 2 * len(answer.weights) != len(matched):
        raise VerificationError("the answer has not one weight for each pair")
    if (answer.parents >= blossoms).any() or (answer.inside >= len(blossoms)).any():
        raise VerificationError("the blossoms are not nested")
    if not (answer.halves > 0).all():
        raise VerificationError("a blossom's dual is not positive")


class _Nesting:
    """The tree of the blossoms. NONE indexes one more, which holds everything and has no dual."""

    def __init__(self, answer: Answer) -> None:
        self.inside, self.parents = answer.inside, answer.parents.tolist()
        depths, duals = [0] * (len(self.parents) + 1), [0] * (len(self.parents) + 1)
        for blossom, (parent, half) in enumerate(
            zip(self.parents, answer.halves.tolist(), strict=True)
        ):
            depths[blossom], duals[blossom] = depths[parent] + 1, duals[parent] + 2 * half
        self.depths = np.array(depths)
        self.duals = np.array(duals, object)  # of a blossom and all that hold it
        self.jumps = [np.append(answer.parents, NONE)]  # to the ancestors 1, 2, 4... levels up
        while 1 << len(self.jumps) <= max(depths):
            self.jumps.append(self.jumps[-1][self.jumps[-1]])

    def smallest_common(self, firsts: Array, seconds: Array) -> Array:
        """Return the smallest blossom that holds both vertices, for each of many pairs."""
        common, others = self.inside[firsts], self.inside[seconds]
        common[others == NONE] = NONE
        differ = ((common != others) & (common != NONE)).nonzero()[0]
        common[differ] = self._lowest_ancestors(common[differ], others[differ])
        return common

    def _lowest_ancestors(self, one: Array, other: Array) -> Array:
        rise = self.depths[one] - self.depths[other]
        one, other, rise = np.where(rise < 0, other, one), np.where(rise < 0, one, other), abs(rise)
        for level, jump in enumerate(self.jumps):
            one = np.where(rise >> level & 1, jump[one], one)
        for jump in reversed(self.jumps):
            are_apart = jump[one] != jump[other]
            one, other = (
                np.where(are_apart, jump[one], one),
                np.where(are_apart, jump[other], other),
            )
        return np.where(one == other, one, self.jumps[0][one])

    def counts_within(self, smallest: Array) -> Array:
        """Return for each blossom how many things it holds, given the smallest that holds each."""
        counts = [*np.bincount(smallest[smallest != NONE], None, len(self.parents)).tolist(), 0]
        for blossom in reversed(range(len(self.parents))):
            counts[self.parents[blossom]] += counts[blossom]
        return np.array(counts[:-1], int)


class _Checker:
    """Doubles decide wherever they can, and exact numbers the rest."""

    def __init__(self, data: GraphData, goal: Goal, answer: Answer) -> None:
        self.data, self.goal, self.answer, self.nesting = data, goal, answer, _Nesting(answer)
        self.firsts = answer.firsts()
        self.seconds = answer.mate[self.firsts]
        self.ratio = answer.denominator / data.unit.denominator  # of a potential to a stored weight
        self.potentials, self.duals = map(self._as_doubles, (answer.potentials, self.nesting.duals))
        largest = np.abs(np.append(self.potentials, self.duals)).max()
        is_exact = self.ratio == 4 and data.extent.integral and data.extent.largest <= 2**48
        self.doubt = 0.0 if is_exact and largest <= 2**48 else _DOUBT

        self.numbers = Duals(data, goal, np.empty(0), 1, answer.scale)
        is_paid = np.append(answer.mate == NONE, np.zeros(len(answer.mate), bool))
        tolerances = self.numbers.tolerances(answer.weights, answer.unit, is_paid)
        self.widest_tolerance = tolerances.max()
        self.tolerance = np.full(len(answer.mate), self.widest_tolerance)
        self.tolerance[self.firsts] = self.tolerance[self.seconds] = tolerances[: len(self.firsts)]

    def check_size(self) -> None:
        size, wanted, barrier = len(self.firsts), self.goal.size, self.answer.barrier
        if wanted in ("full", "maximum"):
            wanted = len(self.data.top) // 2
            if self.goal.size == "maximum" and barrier is not None:
                wanted = (len(barrier) + int(barrier.sum()) - self._odd_components(barrier)) // 2
        if wanted not in ("any", size):
            raise VerificationError(f"the matching has {size} edges, and should have {wanted}")

    def check_blossoms(self) -> None:
        sizes = self.nesting.counts_within(self.answer.inside)
        pairs = self.nesting.counts_within(self.nesting.smallest_common(self.firsts, self.seconds))
        for blossom in (sizes != 2 * pairs + 1).nonzero()[0][:1]:
            raise VerificationError(
                f"blossom {blossom} holds {sizes[blossom]} vertices and {pairs[blossom]} pairs"
            )

    def check_edges(self) -> None:
        edges = self.data.edges
        if edges.weights.dtype == object:
            suspects = np.arange(edges.weights.size)
        else:
            levels = self.potentials + (
                abs(self.potentials) * self.doubt + _TINY * bool(self.doubt)
            )
            levels[np.isnan(levels)] = math.inf  # beyond the floats, so all its edges are suspects
            found = edges.undercutting(self.goal.sign, math.inf, levels, levels, np.empty(0))
            suspects = np.concatenate(list(found))
        suspects = self.numbers.existing(suspects)
        rows, cols = edges.ends_of(suspects)
        self._refuse_off(
            rows, cols, edges.weights.take(suspects), -1, "is better than its duals allow"
        )

    def check_pairs(self) -> None:
        edges, answer = self.data.edges, self.answer
        partners = np.where(answer.mate > np.arange(len(answer.mate)), answer.mate, NONE)
        found = self.numbers.existing(edges.positions_of(partners))
        rows, weights = edges.ends_of(found)[0], edges.weights.take(found)
        claimed = answer.weights[self.firsts.searchsorted(rows)]
        if answer.unit.denominator != self.data.unit.denominator:
            claimed = exact_array(
                claimed, Fraction(self.data.unit.denominator, answer.unit.denominator)
            )
        is_same = (
            weights.astype(claimed.dtype if claimed.dtype == object else weights.dtype) == claimed
        )
        missing = self.firsts[~np.isin(self.firsts, rows[is_same], kind="table")]
        refuse_edges(
            self.data,
            missing,
            answer.mate[missing],
            "is matched, but the graph has none of that weight",
        )
        rows, weights = rows[is_same], weights[is_same]
        self._refuse_off(rows, answer.mate[rows], weights, 1, "is matched, but not tight")

    def check_vertices(self) -> None:
        answer, prices, heights = self.answer, self.goal.prices, self.answer.potentials
        if prices is not None:
            ratio = answer.denominator / prices.unit.denominator
            stored = prices.stored[: len(heights)]
            are_whole = heights.dtype == np.int64 and prices.extent.integral and ratio == 4
            if are_whole and max(prices.extent.largest, abs(heights).max(initial=0)) < 2**58:
                heights = heights - 4 * stored.astype(np.int64)
            else:
                heights = heights.astype(object) - exact_array(stored, ratio)
        tolerance = min(math.floor(Fraction(self.widest_tolerance) * answer.denominator), 2**62)
        everyone, is_free = np.ones(len(heights), bool), self.goal.size == "any"
        can_take = answer.mate == NONE
        check_vertices(self.data, heights, everyone, can_take, is_free, lambda by: by > tolerance)

    def _refuse_off(self, rows: Array, cols: Array, weights: Array, way: int, fault: str) -> None:
        """Refuse the edges whose reduced cost, times `way`, is above their tolerance."""
        tolerance = np.minimum(self.tolerance[rows], self.tolerance[cols])
        common, sign = self.nesting.smallest_common(rows, cols), self.goal.sign
        costs = sign * (
            np.full(len(rows), math.nan) if weights.dtype == object else weights.astype(float)
        )
        terms = costs, -self.potentials[rows], -self.potentials[cols], self.duals[common]
        doubt = self.doubt and sum(map(abs, terms)) * self.doubt + _TINY
        unsure = ~(way * sum(terms) + doubt <= tolerance)
        rows, cols, potentials = rows[unsure], cols[unsure], self.answer.potentials
        reduced = (
            sign * exact_array(weights[unsure], self.ratio) + self.nesting.duals[common[unsure]]
        )
        reduced = reduced - potentials[rows].astype(object) - potentials[cols].astype(object)
        is_off = way * reduced > exact_array(tolerance[unsure], self.answer.denominator)
        refuse_edges(self.data, rows[is_off], cols[is_off], fault)

    def _odd_components(self, barrier: Array) -> int:
        edges = self.data.edges
        outside = np.flatnonzero(edges.by_row(~barrier) & edges.by_col(~barrier))
        rows, cols = edges.ends_of(self.numbers.existing(outside))
        components = strong_components(len(barrier), rows, cols)[~barrier]
        return int((np.bincount(components) % 2).sum())

    def _as_doubles(self, numerators: Array) -> Array:
        """Return potentials in the unit of the stored weights; NaN where no double will do."""
        if 2**-900 < self.ratio < 2**900 and np.abs(numerators).max(initial=0) < 2**100:
            return numerators.astype(float) / float(self.ratio)
        doubles = np.array([as_kind(value / self.ratio, float) for value in numerators.tolist()])
        return np.where(np.isfinite(doubles), doubles, math.nan)
