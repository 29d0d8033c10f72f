"""Matchings whose graph, and so whose proof, is put together only when it is asked for."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.engine.max_cardinality import reachable_from_free_rows
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.certificate import Answer, Proof
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges
from matchgraph.model.goal import Goal
from matchgraph.model.instance import unmatched
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import exact_array


class DeferredMatching(Matching):
    """Knows its pairs and cost at once. `prove` gives the problem of which it is an optimum."""

    __slots__ = ("_prove",)

    def __init__(
        self, data: GraphData, goal: Goal, answer: Answer, prove: Callable[[], Proof]
    ) -> None:
        super().__init__(data, goal, answer)
        self._prove = prove

    def _proof(self) -> Proof:
        return self._prove()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._goal, self._prove())


def _restored(goal: Goal, proof: Proof) -> Matching:
    return DeferredMatching(proof[0], goal, proof[2], lambda: proof)


def restricted(
    edges: Edges, forced_col: Array, unwanted: Sequence[tuple[int, int]] = (), idle_rows: Any = ()
) -> Edges:
    """Drop the `unwanted` edges, those of `idle_rows`, and those that clash with a forced pair."""
    if not (unwanted or len(idle_rows) or (forced_col != NONE).any()):
        return edges
    row_count, col_count = edges.shape
    is_forced_col, is_idle = np.zeros(col_count, bool), np.zeros(row_count, bool)
    is_forced_col[forced_col[forced_col != NONE]] = is_idle[list(idle_rows)] = True
    is_closed_row = is_idle | (forced_col != NONE)
    dropped = (edges.by_row(is_closed_row) | edges.by_col(is_forced_col)).reshape(-1)
    dropped[edges.positions_of(forced_col)] = False
    dropped[edges.positions_between(*np.array(unwanted, int).reshape(-1, 2).T)] = True
    return edges.without(dropped.reshape(edges.weights.shape))


def with_edges(data: GraphData, edges: Edges) -> GraphData:
    """Return `data` with some of its edges, keeping what it says of the finest weight."""
    return data._replace(edges=edges, extent=edges.extent(data.extent))


def with_raised_prices(data: GraphData, goal: Goal, answer: Answer, bound: Array) -> Goal:
    """Return a goal under which the `bound` vertices, which had to be matched, would choose to be.

    Their prices are raised until they are no higher than the free vertices of their side.
    """
    row_count, count = len(data.top), sum(data.edges.shape)
    if not len(bound):
        return goal
    prices = np.zeros(count, object)
    if goal.prices is not None:
        prices = exact_array(goal.prices.stored, Fraction(1, goal.prices.unit.denominator))
    potentials = np.concatenate([answer.top_potentials, answer.bottom_potentials])
    heights = exact_array(potentials, Fraction(1, answer.denominator)) - prices
    if goal.size != "any":
        is_free = unmatched(answer.col_of_row, count - row_count)
        for side in (slice(row_count), slice(row_count, count)):
            heights[side] -= max(heights[side][is_free[side]], default=heights[side].max())
    prices[bound] += np.maximum(heights[bound], 0)
    by_side = prices[:row_count].tolist(), prices[row_count:].tolist()
    is_exact = potentials.dtype == object or not answer.scale
    raised = read_goal(data, goal.maximize, "any", by_side, exact=is_exact).prices
    assert raised is not None
    finest = math.inf if goal.prices is None else goal.prices.extent.finest
    return goal._replace(prices=raised._replace(extent=raised.extent._replace(finest=finest)))


def with_cover(edges: Edges, answer: Answer) -> Answer:
    """Add the proof that no matching is larger."""
    crowded, scarce = reachable_from_free_rows(edges.compressed(), answer.col_of_row)
    return answer._replace(cover=(~crowded, scarce))


def prove_largest(
    graph: Callable[[], GraphData], goal: Goal, answer: Answer, forced_col: Array
) -> Proof:
    """Complete the proof for a largest matching whose forced pairs have no potentials yet."""
    data = graph()
    data = with_edges(data, restricted(data.edges, forced_col))
    answer = with_cover(data.edges, answer.completed())
    is_forced = forced_col != NONE
    if not is_forced.any() or answer.cover is None:
        return data, goal, answer
    # A forced pair may weigh far more than the others, so what follows must not round.
    forced_weights = answer.weights[is_forced[answer.col_of_row != NONE]]
    forced_costs = exact_array(
        forced_weights, Fraction(goal.sign * answer.denominator, answer.unit.denominator)
    )
    rows, cols = exact_array(answer.top_potentials, 1), exact_array(answer.bottom_potentials, 1)
    other_cols = np.delete(cols, forced_col[is_forced])
    level = other_cols.max() if len(other_cols) else 0
    cols[forced_col[is_forced]], rows[is_forced] = level, forced_costs - level
    # Free rows must have the highest potential, so they and all that they reach are lifted.
    if (is_free := answer.col_of_row == NONE).any():
        lift = rows.max() - rows[is_free].max()
        rows[~answer.cover[0]] += lift
        cols[answer.cover[1]] -= lift
    return data, goal, answer._replace(top_potentials=rows, bottom_potentials=cols)
