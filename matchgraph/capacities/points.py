"""Several partners among points: copies of points in the tree, or else the pairs within reach."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from matchgraph.capacities.result import Certificate
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges
from matchgraph.model.goal import Goal
from matchgraph.model.numbers import exact_array
from matchgraph.model.points import TooManyPairsError, with_finest_of
from matchgraph.solvers import points


def select_among_points(
    data: GraphData, goal: Goal, minimums: Array, select: Callable[[GraphData], Certificate]
) -> tuple[GraphData, Certificate]:
    """`select` raises `TooManyPairsError` for points that it cannot do by copies."""
    prices_prune = not minimums.any()  # a minimum may force a pair that does not pay
    if (stored := points.stored_if_better(data, goal, prices_prune)) is None:
        with suppress(TooManyPairsError):
            return data, select(data)
        stored = points.stored(data, goal, prices_prune)
    certificate = select(stored)
    if isinstance(stored.edges, SparseEdges) and certificate.unit.denominator == 1:
        certificate = _for_all_pairs(data, goal, certificate, prices_prune and goal.size == "any")
    return with_finest_of(data, stored), certificate


def _for_all_pairs(
    data: GraphData, goal: Goal, certificate: Certificate, is_pruned: bool
) -> Certificate:
    """Restate a proof for the listed pairs, so that `verify` need not trust the list.

    A pair that does not pay fits the potentials once none is above its price.
    """
    best = certificate.proved()
    rows, cols = certificate.edges.ends_of(best.edges)
    best = best._replace(edges=rows * data.edges.shape[1] + cols)
    if is_pruned:
        prices = np.zeros(len(best.potentials)) if goal.prices is None else goal.prices.stored
        if best.potentials.dtype == object:
            prices = exact_array(prices, Fraction(best.factor))
        best = best._replace(potentials=np.minimum(best.potentials, prices))
    return certificate._replace(edges=data.edges, best=best, big_m=None)
