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
        beaten = self.duals.too_cheap(self.row_tolerance, self.positions)
        self._refuse(*self.data.edges.ends_of(beaten), "is better than its ends' potentials allow")

    def check_cover(self) -> None:
        if self.answer.cover is None:
            return
        escaping = self.data.edges.ends_of(self.duals.uncovered(*self.answer.cover))
        self._refuse(*escaping, "escapes the cover: a larger matching may exist")

    def check_pairs(self) -> None:
        edges, duals, rows, cols = self.data.edges, self.duals, self.rows, self.cols
        found = duals.existing(self.positions)
        best = np.full(len(self.data.top), math.inf, duals.potentials.dtype)  # of parallel edges
        costs = self.goal.sign * duals.convert(edges.weights.take(found), self.data.unit)
        np.minimum.at(best, edges.ends_of(found)[0], costs)
        costs = best[rows]
        missing = costs == math.inf
        self._refuse(rows[missing], cols[missing], "is matched, but missing or beyond the limit")
        changed = costs != self.goal.sign * duals.convert(self.answer.weights, self.answer.unit)
        self._refuse(rows[changed], cols[changed], "does not weigh what it did in the solve")
        reduced = costs - duals.potentials[rows] - duals.potentials[len(best) + cols]
        loose = duals.excess(reduced, self.row_tolerance[rows])
        self._refuse(rows[loose], cols[loose], "is matched, but not tight")

    def check_vertices(self) -> None:
        duals, prices, row_count = self.duals, self.goal.prices, len(self.data.top)
        levels = duals.potentials - (0 if prices is None else duals.convert(*prices[:2]))
        for side, labels, part in (
            ("top", self.data.top, slice(row_count)),
            ("bottom", self.data.bottom, slice(row_count, None)),
        ):
            if not len(labels):
                continue
            heights = levels[part] - (0 if self.goal.size == "any" else levels[part].max())
            is_low = duals.excess(-heights, self.widest_tolerance) & ~self.is_matched[part]
            for wrong, fault in (
                (duals.excess(heights, self.widest_tolerance), "has a potential beyond its price"),
                (is_low, "may be worth matching"),
            ):
                if wrong.any():
                    raise VerificationError(
                        f"{side} vertex {brief(labels[int(wrong.argmax())])} {fault}"
                    )

    def _refuse(self, rows: Array, cols: Array, fault: str) -> None:
        if len(rows):
            name = edge_name(self.data.top, self.data.bottom, rows[0], cols[0])
            raise VerificationError(f"edge {name} {fault}")
