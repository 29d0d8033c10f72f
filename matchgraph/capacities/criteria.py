"""Ranking allocations by their counts of each weight, as a sum of very different integers."""

from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np

from matchgraph.capacities.certificate import Certificate
from matchgraph.capacities.problem import Allocation
from matchgraph.capacities.result import BMatching, potentials_of
from matchgraph.capacities.verifier import verify
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import VerificationError
from matchgraph.model.goal import Goal
from matchgraph.model.instance import prepare
from matchgraph.model.numbers import INTEGERS, measure, narrowed

_MOST_BITS = 2**28  # in all the integers that stand for weights


def levels_of(weights: Array, sign: int) -> Array:
    """Return each weight's place among the different ones, from 0 for the best."""
    values, levels = np.unique(weights, return_inverse=True)
    return levels if sign > 0 else len(values) - 1 - levels


def as_a_sum(usual: BMatching, criterion: str) -> tuple[Allocation, SparseEdges]:
    """Return the problem whose least sum meets the criterion, at the size of the `usual` optimum.

    Also return its edges with their true weights. One pair of a level outweighs all that there can
    be of the levels that matter less.
    """
    problem, size = usual._problem, len(usual)
    edges = prepare(problem.data, problem.goal).edges.compressed()
    levels = levels_of(edges.weights, problem.goal.sign)
    if criterion == "worst-first":  # nothing is of use that is worse than all of the usual pairs
        is_kept = levels <= levels[edges.positions_between(usual.rows, usual.cols)].max(initial=0)
        edges, levels = edges.where(is_kept), levels[is_kept]
    else:
        levels = levels.max(initial=0) - levels
    factors = np.minimum(np.bincount(levels)[1:-1], size) + 1
    if np.log2(factors).sum() * len(levels) > 2 * _MOST_BITS:
        raise ValueError(
            f"criterion={criterion!r} would have to count {len(factors) + 2:,} different weights "
            "one after another; round them to fewer, or give each top vertex's ranks"
        )
    steps = np.array([0, *accumulate(factors.tolist(), mul, initial=1)], object)
    stored = narrowed(steps if criterion == "worst-first" else -steps)[levels]
    data = problem.data._replace(
        edges=edges.with_weights(stored),
        unit=INTEGERS,
        extent=measure(stored),
        has_parallel_edges=False,
    )
    return problem._replace(
        data=data, goal=Goal(size=size), stated=usual._answer.bounds, criterion="sum"
    ), edges


class RankedBMatching(BMatching):
    """The best by a criterion. Its proof is that of the usual optimum, and then that of the sum."""

    __slots__ = ("_of_the_sum", "_usual")

    def __init__(
        self, problem: Allocation, usual: BMatching, best: Certificate, edges: SparseEdges
    ) -> None:
        """`best` is the optimum for `as_a_sum`, and `edges` are as that gives them."""
        weights = edges.weights[edges.positions_between(best.rows, best.cols)]
        answer = Certificate(
            best.rows, best.cols, weights, usual._answer.unit, best.amounts, best.bounds, None
        )
        super().__init__(problem, answer)
        self._usual, self._of_the_sum = usual, best

    @property
    def potentials(self) -> Any:
        """Those for the integers that stand in for the weights."""
        return potentials_of(
            *as_a_sum(self._usual, self._problem.criterion)[0][:2], self._of_the_sum
        )

    @property
    def _is_proved(self) -> bool:
        return True

    def verify(self) -> bool:
        problem = as_a_sum(self._usual, self._problem.criterion)[0]
        best = self._of_the_sum._replace(rows=self.rows, cols=self.cols)
        if len(self) != len(self._usual):
            raise VerificationError(f"the size is {len(self)}, and should be {len(self._usual)}")
        verify(problem.data, problem.goal, best, problem.terms)
        return self._usual.verify() and super().verify()
