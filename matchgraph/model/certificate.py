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
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.big_m import BigM
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.duals import Duals
from matchgraph.model.errors import VerificationError, brief
from matchgraph.model.goal import Goal
from matchgraph.model.numbers import Unit, is_finite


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
    big_m: BigM | None = None  # if the potentials are for the weights with this smaller M

    def completed(self) -> "Answer":
        """Return the answer with potentials for the true weights."""
        if self.big_m is None:
            return self
        row_count = len(self.top_potentials)
        potentials = np.concatenate([self.top_potentials, self.bottom_potentials])
        potentials, factor = self.big_m.lifted(potentials, row_count)
        return self._replace(
            top_potentials=potentials[:row_count],
            bottom_potentials=potentials[row_count:],
            denominator=self.denominator * factor,
            big_m=None,
        )


Proof = tuple[GraphData, Goal, Answer]


def verify(data: GraphData, goal: Goal, answer: Answer) -> None:
    """Raise `VerificationError` unless `answer` is proved optimal."""
    _check_is_matching(data, answer)
    _check_size(data, goal, answer)
    with np.errstate(invalid="ignore", over="ignore"):
        checker = _Checker(data, goal, answer)
        checker.check_edges()
        checker.check_cover()
        checker.check_pairs()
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
    """The conditions on numbers."""

    def __init__(self, data: GraphData, goal: Goal, answer: Answer) -> None:
        self.data, self.goal, self.answer = data, goal, answer
        potentials = np.concatenate([answer.top_potentials, answer.bottom_potentials])
        self.duals = Duals(data, goal, potentials, answer.denominator, answer.scale)
        self.rows = (answer.col_of_row != NONE).nonzero()[0]
        self.cols = answer.col_of_row[self.rows].astype(np.int64)
        self.positions = data.edges.positions_of(answer.col_of_row)
        self.is_matched = np.zeros(len(potentials), bool)
        self.is_matched[self.rows] = self.is_matched[len(data.top) + self.cols] = True
        # A matched row is judged by its own pair, and all else by the answer's largest weight.
        tolerances = self.duals.tolerances(answer.weights, answer.unit, ~self.is_matched)
        self.widest_tolerance = tolerances.max()
        self.row_tolerance = np.full(len(data.top), self.widest_tolerance)
        self.row_tolerance[self.rows] = tolerances[: len(self.rows)]

    def check_edges(self) -> None:
        beaten = self.data.edges.ends_of(self.duals.too_cheap(self.row_tolerance, self.positions))
        refuse_edges(self.data, *beaten, "is better than its ends' potentials allow")

    def check_cover(self) -> None:
        if self.answer.cover is None:
            return
        escaping = self.data.edges.ends_of(self.duals.uncovered(*self.answer.cover))
        refuse_edges(self.data, *escaping, "escapes the cover: a larger matching may exist")

    def check_pairs(self) -> None:
        rows, cols, answer = self.rows, self.cols, self.answer
        reduced = reduced_costs(self.duals, rows, cols, self.positions, answer.weights, answer.unit)
        loose = self.duals.excess(reduced, self.row_tolerance[rows])
        refuse_edges(self.data, rows[loose], cols[loose], "is matched, but not tight")

    def check_vertices(self) -> None:
        exceeds = partial(self.duals.excess, tolerance=self.widest_tolerance)
        everyone, is_free = np.ones_like(self.is_matched), self.goal.size == "any"
        check_vertices(
            self.data, self.duals.heights(), everyone, ~self.is_matched, is_free, exceeds
        )


def reduced_costs(
    duals: Duals, rows: Array, cols: Array, positions: Array, weights: Array, unit: Unit
) -> Array:
    """Return each pair's cost less its ends' potentials, once the graph confirms its weight.

    `positions` are those of all the edges between these pairs' ends.
    """
    data, sign, found = duals.data, duals.goal.sign, duals.existing(positions)
    keys, (tails, heads) = rows << 32 | cols, data.edges.ends_of(found)
    order = keys.argsort(kind="stable")
    places = order[keys[order].searchsorted(tails << 32 | heads)]
    costs = np.full(len(rows), math.inf, duals.potentials.dtype)  # the best of parallel edges
    np.minimum.at(costs, places, sign * duals.convert(data.edges.weights.take(found), data.unit))
    missing = costs == math.inf
    refuse_edges(data, rows[missing], cols[missing], "is matched, but missing or beyond the limit")
    changed = costs != sign * duals.convert(weights, unit)
    refuse_edges(data, rows[changed], cols[changed], "does not weigh what it did in the solve")
    return costs - duals.potentials[rows] - duals.potentials[len(data.top) + cols]


def check_vertices(
    data: GraphData,
    heights: Array,
    can_drop: Array,
    can_take: Array,
    size_is_free: bool,
    exceeds: Callable[[Array], Array],
) -> None:
    """Raise if it could pay to move a partner from one vertex to another, or to change the size.

    A vertex's height is its potential less its price. On each side, none that can drop a partner
    may be higher than one that can take another. If the size is free, zero lies between the two.
    `exceeds` says where differences are above zero by more than rounding.
    """
    for side in (slice(0, len(data.top)), slice(len(data.top), None)):
        dropping, taking = heights[side][can_drop[side]], heights[side][can_take[side]]
        if not (size_is_free or len(dropping)):
            continue
        level = 0 if size_is_free else dropping.max()
        for marks, gaps, fault in (
            (can_drop, dropping - level, "has a potential beyond its price"),
            (can_take, level - taking, "may be worth matching"),
        ):
            if (is_wrong := exceeds(gaps)).any():
                vertex = side.start + marks[side].nonzero()[0][is_wrong.argmax()]
                raise VerificationError(f"{data.vertex_name(vertex)} {fault}")


def refuse_edges(data: GraphData, rows: Array, cols: Array, fault: str) -> None:
    """Raise for the first of these edges, if there are any."""
    if len(rows):
        raise VerificationError(
            f"edge {edge_name(data.top, data.bottom, rows[0], cols[0])} {fault}"
        )
