"""An integer program for HiGHS, which is shown only the choices that look useful.

A choice's reduced cost in the linear relaxation is a lower bound on what taking it adds. So once a
good answer is known, most choices are known to be in no better one.
"""

import math
import time
from typing import Any, NamedTuple

import numpy as np

from matchgraph._forks import forks_wait
from matchgraph.kernels import progress
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.highs import integer_program, linear_program

_FEW_CHOICES = 12_000  # which are all shown at once
_FIRST_FOR_A_VERTEX = 6  # choices that are shown at first
_MOST_GATED = 50_000  # choices that get a constraint of their own
_MOST_RELAXATIONS = 8
_DOUBT = 1e-6  # of HiGHS's own bounds
_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = range(3)


class Variables(NamedTuple):
    """Each is from 0 to 1. The *choices* come first, then other whole ones, and then the rest."""

    choosers: Array  # by choice
    targets: Array
    gates: Array  # by choice: a variable without which it cannot be taken, or NONE
    is_whole: Array  # by variable


class Constraints(NamedTuple):
    matrix: Any
    least: Array
    most: Array

    @classmethod
    def of(cls, matrix: Any, least: Any, most: Any) -> "Constraints":
        lows, highs = (np.broadcast_to(each, matrix.shape[:1]) * 1.0 for each in (least, most))
        return cls(sparse().csr_array(matrix), lows, highs)

    @classmethod
    def joined(cls, parts: list["Constraints"]) -> "Constraints":
        matrices, least, most = zip(*parts, strict=True)
        return cls(sparse().vstack(matrices, "csr"), np.concatenate(least), np.concatenate(most))


class Outcome(NamedTuple):
    values: Array | None  # of the best solution that is known
    bound: float  # no solution costs less; infinite if there is none
    is_final: bool


class _Relaxation(NamedTuple):
    bound: float
    is_used: Array
    reduced_costs: Array


def sparse() -> Any:
    with forks_wait:
        import scipy.sparse

    return scipy.sparse


class Search:
    """The search for the least total of some costs, among the variables that are allowed."""

    def __init__(
        self,
        variables: Variables,
        constraints: Constraints,
        is_allowed: Array,
        costs: Array,
        deadline: float,
    ) -> None:
        self._variables, self._constraints, self._is_allowed = variables, constraints, is_allowed
        self._costs, self._deadline = costs, deadline
        self._best: Array | None = None
        self._is_late = self._is_infeasible = False

    def run(self, known: Array | None, order: Array) -> Outcome:
        """`known` is any solution. Of choices that look alike, those low in `order` come first."""
        self._best, self._order = known, order
        if np.count_nonzero(self._is_allowed[: len(self._variables.gates)]) <= _FEW_CHOICES:
            return self._outcome(self._solve(self._is_allowed))
        if (weak := self._relax(self._is_allowed, has_gates=False)) is None:
            return self._outcome(math.inf if self._is_infeasible else -math.inf)
        relaxed, width = self._tightened(weak), _FIRST_FOR_A_VERTEX
        bound, _, reduced = relaxed
        shown = np.zeros(len(reduced), bool)
        while not self._is_late:
            is_useful = self._is_allowed & (bound + reduced < self._cost_to_beat())
            if not (is_useful & ~shown).any():
                return self._outcome(self._cost())
            is_last = np.count_nonzero(is_useful) < 8 * np.count_nonzero(shown)
            shown = self._promising(relaxed, is_useful, math.inf if is_last else width)
            within, width = self._solve(shown), 4 * width
            if self._is_late:
                hidden = reduced[self._is_allowed & ~shown].min(initial=math.inf)
                return self._outcome(max(bound, min(within, bound + hidden)))
        return self._outcome(bound)

    def _cost(self) -> float:
        return math.inf if self._best is None else float(self._costs @ self._best)

    def _cost_to_beat(self) -> float:
        return self._cost() - (1 - 1e-3 if (self._costs % 1 == 0).all() else _DOUBT)

    def _outcome(self, bound: float) -> Outcome:
        return Outcome(self._best, min(bound, self._cost()), not self._is_late)

    def _promising(self, relaxed: _Relaxation, is_useful: Array, width: float) -> Array:
        """Mark what is in use, and the useful choices that are among the best of either end."""
        choosers, targets, *_ = self._variables
        in_order = np.lexsort((self._order[: len(targets)], relaxed.reduced_costs[: len(targets)]))
        ranks = np.minimum(_ranks(choosers, in_order), _ranks(targets, in_order))
        shown = relaxed.is_used | (False if self._best is None else self._best > 0)
        shown[: len(ranks)] |= is_useful[: len(ranks)] & (ranks < width)
        shown[len(ranks) :] = True
        return shown & self._is_allowed

    def _tightened(self, relaxed: _Relaxation) -> _Relaxation:
        """Relax again with a constraint for each gated choice, showing more while that pays."""
        if (self._variables.gates == NONE).all():
            return relaxed
        shown = self._promising(relaxed, self._is_allowed, _FIRST_FOR_A_VERTEX)
        for _ in range(_MOST_RELAXATIONS):
            if (found := self._relax(shown, has_gates=True)) is None:
                break
            relaxed = max(found, relaxed, key=lambda each: each.bound)
            if not (pays := self._is_allowed & ~shown & (found.reduced_costs < -_DOUBT)).any():
                break
            shown |= self._promising(found, pays, 4 * _FIRST_FOR_A_VERTEX)
        return relaxed

    def _relax(self, is_shown: Array, has_gates: bool) -> _Relaxation | None:
        """Solve with fractions allowed. The bound holds for the variables that are hidden too."""
        shown, parts = is_shown.nonzero()[0], [self._constraints]
        matrix, least, most = Constraints.joined(parts + self._gate_constraints(shown) * has_gates)
        is_equal = least == most
        upper, lower = (np.isfinite(each) & ~is_equal for each in (most, least))
        unequal, equal = sparse().vstack([matrix[upper], -matrix[lower]], "csr"), matrix[is_equal]
        limits = np.append(most[upper], -least[lower])
        rows = unequal[:, shown], limits, equal[:, shown], most[is_equal]
        result = linear_program(self._costs[shown], *rows, (0, 1), seconds=self._seconds())
        self._is_infeasible = self._status(result) == _INFEASIBLE
        if result.status != _OPTIMAL:
            return None
        reduced = self._costs - result.ineqlin.marginals @ unequal - result.eqlin.marginals @ equal
        is_used = np.zeros(len(is_shown), bool)
        is_used[shown] = result.x > _DOUBT
        missed = reduced[self._is_allowed & ~is_shown].clip(max=0).sum()
        return _Relaxation(result.fun + missed, is_used, reduced)

    def _solve(self, is_shown: Array) -> float:
        """Search among some variables, and return a bound on the cost of any solution there."""
        shown = is_shown.nonzero()[0]
        matrix, least, most = Constraints.joined(
            [self._constraints, *self._gate_constraints(shown)]
        )
        if not len(shown):  # which HiGHS refuses
            if ((least <= 0) & (most >= 0)).all():
                self._best = np.zeros(len(is_shown))
            return self._cost()
        is_whole = self._variables.is_whole[shown]
        problem = {"constraints": (matrix[:, shown], least, most), "integrality": is_whole}
        result = integer_program(self._costs[shown], self._seconds(), bounds=(0, 1), **problem)
        if result.x is not None:
            values = np.zeros(len(is_shown))
            values[shown] = np.where(is_whole, result.x.round(), result.x)
            self._best = values if self._costs @ values < self._cost() else self._best
        if self._status(result) == _OUT_OF_TIME:
            return -math.inf if result.mip_dual_bound is None else result.mip_dual_bound
        return self._cost()

    def _gate_constraints(self, shown: Array) -> list[Constraints]:
        """No choice exceeds its gate. That holds anyway in whole numbers, but not in fractions."""
        gates = self._variables.gates
        choices = shown[shown < len(gates)]
        gated = choices[gates[choices] != NONE]
        if not 0 < len(gated) <= _MOST_GATED:
            return []
        each = sparse().eye_array(len(self._costs), format="csr")
        return [Constraints.of(each[gated] - each[gates[gated]], -math.inf, 0)]

    def _seconds(self) -> float:
        progress.stop_if_asked()
        return max(self._deadline - time.monotonic(), 0.0)

    def _status(self, result: Any) -> int:
        if result.status not in (_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE):
            raise ValueError(f"HiGHS gave up on the rules: {result.message}; round the weights")
        self._is_late = result.status == _OUT_OF_TIME
        return result.status


def _ranks(owners: Array, in_order: Array) -> Array:
    """Return each choice's place among those of its owner."""
    by_owner = in_order[owners[in_order].argsort(kind="stable")]
    ranks = np.empty(len(owners), np.int64)
    ranks[by_owner] = np.arange(len(owners)) - owners[by_owner].searchsorted(owners[by_owner])
    return ranks
