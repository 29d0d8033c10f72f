"""The recurrence under the rule for rounding: each size is accurate, or else refined."""

import math
from functools import partial
from itertools import accumulate

import numpy as np

from matchgraph._forks import cached_property
from matchgraph.kernels import reroute, runner
from matchgraph.kernels.arrays import NONE, Array, empty_assignment, inverted
from matchgraph.model import accuracy
from matchgraph.model.accuracy import is_accurate, stayed_exact
from matchgraph.model.instance import Instance, Solution, net_costs
from matchgraph.model.numbers import FLOATS, exact_sum
from matchgraph.recurrent.recurrence import Recurrence, solve_by_recurrence
from matchgraph.rounding.matchings import solve_matching_accurately
from matchgraph.rounding.working import WorkingProblem, fits_doubles

Path = list[tuple[int, int]]


class PreciseRecurrence:
    """Takes steps in doubles, or in Python numbers where exact weights outgrow those."""

    def __init__(self, instance: Instance) -> None:
        self.working = WorkingProblem.of(instance, _suits_doubles)
        self.instance = self.working.instance
        self.run = Recurrence.from_empty(net_costs(self.instance, None))
        self.is_exact = self.run.costs.weights.dtype == object
        self._accepted_scale = 0.0  # of the steps so far, whose rounding later ones inherit

    def step(self) -> tuple[Solution, Array, Path] | None:
        """Return the next matching, its working costs and the path to it; None at the end."""
        before = self.run.assignment.col_of_row.copy()
        if not self.run.grow_to(self.run.size + 1):
            return None
        solution, costs = self.run.solution(), self.run.matched_costs()
        if self._may_stand(solution, costs):
            self._accepted_scale = max(self._accepted_scale, solution.scale)
            path = self.run.last_path()
        else:
            solution, path = self._refine_step(before, solution)
            costs = self.run.matched_costs()
        return solution._replace(scale=self._accepted_scale), costs, path

    def candidates(self) -> list[Array | None]:
        """Return the true costs of the edges of MIN1 and of MIN2, or None for one that is not."""
        trial, longer = self.run.min2(), None
        if trial is not None:
            solution, longer = trial.solution(), trial.matched_costs()
            if not (self.is_exact or is_accurate(self.instance, solution.scale, longer)):
                longer = trial.costs.weights_of(self._refined(trial, solution).col_of_row)
        found = self.run.min1(), longer
        return [None if costs is None else self.instance.true_values(costs) for costs in found]

    def _may_stand(self, solution: Solution, costs: Array) -> bool:
        rows, search = (
            (solution.col_of_row != NONE).nonzero()[0],
            partial(self._have_no_rival, solution),
        )
        return self.is_exact or accuracy.may_stand(
            self.instance, solution.scale, costs, rows, search
        )

    def _have_no_rival(self, solution: Solution, rows: Array) -> bool:
        assignment, shape = self.run.assignment, self.run.costs.shape
        mates = assignment.col_of_row.astype(np.int64), assignment.row_of_col.astype(np.int64)
        near, far = map(
            reroute.Side,
            mates,
            (assignment.cost_of_row, assignment.cost_of_row[mates[1]]),
            (solution.row_potential, solution.col_potential),
            (np.ones(count, bool) for count in shape),
        )
        trail = reroute.new_trail(max(shape), float)
        limits = solution.row_potential.max(), accuracy.near_tie(solution.scale, sum(shape))
        search = runner.choose(reroute.stand_alone, self.run.costs.weights.size)
        return search(self._slices, near, far, trail, rows, *limits)

    @cached_property
    def _slices(self) -> reroute.Slices:
        row_start, cols, costs, _, dense = self.run.costs.flat()
        return reroute.Slices(row_start[:-1], row_start[1:], cols, costs.copy(), dense)

    def _refined(self, run: Recurrence, rough: Solution) -> Solution:
        instance = self.instance._replace(edges=run.costs, sign=1)
        solve = partial(solve_by_recurrence, size=run.size)
        return solve_matching_accurately(instance, run.size, solve, rough)

    def _refine_step(self, before: Array, rough: Solution) -> tuple[Solution, Path]:
        """Take the best path from `before` towards the exact optimum, and go on from there."""
        exact, costs = self._refined(self.run, rough), self.run.costs
        if (exact.col_of_row == rough.col_of_row).all():
            return exact, self.run.last_path()
        options = [
            (_flipped(before, path), path) for path in _augmenting(before, exact, costs.shape)
        ]
        col_of_row, path = min(options, key=lambda each: exact_sum(costs.weights_of(each[0])))
        rows = (col_of_row != NONE).nonzero()[0]
        assignment = empty_assignment(*costs.shape)
        assignment.col_of_row[:], assignment.row_of_col[col_of_row[rows]] = col_of_row, rows
        assignment.cost_of_row[rows] = costs.weights_of(col_of_row)
        level = exact.col_potential.max()
        assignment.col_potential[:] = (exact.col_potential - level) / exact.factor
        self.run.restart(assignment, (exact.row_potential.max() + level) / exact.factor)
        return exact._replace(col_of_row=col_of_row), path


def best_totals(instance: Instance) -> tuple[Array, int]:
    """Return the true cost of the best matching of each size, and their denominator."""
    precise = PreciseRecurrence(instance)
    run, working = precise.run, precise.instance
    run.grow_to(min(instance.edges.shape))
    steps = run.step_costs()
    if precise.is_exact or stayed_exact(working, run.solution().scale):
        whole = steps if precise.is_exact else steps.astype(np.int64)
        totals = np.array(list(accumulate(whole.tolist(), initial=0)), object)
        return working.true_values(totals), working.denominator
    # A total is its answer's only own weight. It is drowned if earlier steps cancel later ones.
    totals = working.true_values(np.concatenate([[0.0], steps.cumsum()]))
    scales = np.maximum(abs(steps), -steps[:1])
    least = np.where(totals[1:] == 0, instance.extent.finest, abs(totals[1:]))
    for size in np.flatnonzero(~accuracy.is_negligible(scales, least, math.inf)) + 1:
        solve = partial(solve_by_recurrence, size=int(size))
        exact = solve_matching_accurately(working._replace(may_round=False), int(size), solve)
        totals[size] = instance.sign * FLOATS.total(instance.edges.weights_of(exact.col_of_row))
    return totals, working.denominator


def _suits_doubles(instance: Instance) -> bool:
    return fits_doubles(instance) and (instance.may_round or instance.stays_exact)


def _augmenting(before: Array, after: Solution, shape: tuple[int, int]) -> list[Path]:
    """Return the paths on which `after` adds a pair to `before`."""
    holder = inverted(before, shape[1])
    paths = []
    for row in ((before == NONE) & (after.col_of_row != NONE)).nonzero()[0].tolist():
        path = []
        while row != NONE and (col := int(after.col_of_row[row])) != NONE:
            path.append((row, col))
            row = int(holder[col])
        paths += [path] if row == NONE else []
    return paths


def _flipped(col_of_row: Array, path: Path) -> Array:
    result = col_of_row.copy()
    rows, cols = np.transpose(path)
    result[rows] = cols
    return result
