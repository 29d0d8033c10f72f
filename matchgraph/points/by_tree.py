"""A task on points: shortlists that a k-d tree refreshes, and potentials from coarse to fine."""

import math
from dataclasses import replace

import numpy as np

from matchgraph import tuning
from matchgraph.engine.attempt import Attempt
from matchgraph.engine.shortlist_paths import ShortlistPaths
from matchgraph.engine.task import Task, TaskSolver
from matchgraph.engine.warm_start import ShortlistAuction, keep_tight_pairs, update_col_of_row
from matchgraph.kernels.arrays import NONE, Array, inverted
from matchgraph.model.instance import Solution, magnitude
from matchgraph.points.edges import PointEdges, as_points
from matchgraph.points.spatial import GROUP, centroids, spatial_order
from matchgraph.points.tree_paths import TreePaths

# Epsilons, in typical spreads.
_COARSE_DEPTH, _DEPTH = 0.2, 1e-3

_MOST_COARSE_PHASES = 8  # among ties the spreads shrink with epsilon, and never stop it

_SLACK = 15  # in epsilons

_LAST_EPSILON = 2.0**-50  # of the scale: a few roundings
_LEAST_SCALE = 2.0**-960


def solve(attempt: Attempt, solve_task: TaskSolver) -> Solution:
    """Return the optimum, or raise `NoPathError`. There are no more rows than columns."""
    task = attempt.task
    if task.edges.weights.size <= tuning.MOST_COARSE_CELLS:
        return solve_task(task._replace(edges=as_points(task.edges).built()))
    ordered, rows, cols = _in_spatial_order(task)
    return _restored(_solve_in_order(ordered, solve_task), rows, cols)


def _solve_in_order(task: Task, solve: TaskSolver) -> Solution:
    solver = TreePaths(task)
    if not task.covers_cols or solver.nearest_are_distinct():
        solver.fill_lists()
        solver.match_tight_edges()
        if found := solver.finish(tuning.TREE_PATIENCE * solver.row_count):
            return found
    auction = _auction_from_coarse(solver, solve)
    if not auction.descend(_DEPTH):
        return auction.solution()
    keep_tight_pairs(solver)
    if found := solver.finish(tuning.LATE_TREE_PATIENCE * solver.row_count):
        return found
    auction.run_phase()
    auction.descend(0)
    return auction.solution()


class _TreeAuction(ShortlistAuction):
    """It cannot be cut short, since no path search is sure to finish after it."""

    def __init__(self, solver: TreePaths, spread: float) -> None:
        super().__init__(solver, spread)
        self.most_for_a_phase = tuning.PHASE_PATIENCE // 5
        self.tree_solver, self.unit = solver, 20 * solver.row_count + 1000
        # Where pairs cost nothing, the potentials shrink with epsilon and give it no floor.
        self.least_scale = min(max(solver.task.extent.finest, _LEAST_SCALE), 1.0)
        self.scale = max(float(magnitude(solver.assignment.col_potential)), self.least_scale)
        self.epsilon = max(self.epsilon, self.scale * _LAST_EPSILON)

    def start_phase(self) -> None:
        self.tree_solver.tilt_to_pairs()
        self.epsilon = max(self.epsilon, self.scale * _LAST_EPSILON)
        self.slack = _SLACK if self.epsilon > 4 * _SLACK * self.scale * _LAST_EPSILON else 1
        super().start_phase()

    def _bid(self, solver: ShortlistPaths, budget: int) -> bool:
        """A phase that is out of time goes on with a larger epsilon. Later ones get more time."""
        if self.phases == 0 and solver is self.solver:
            return super()._bid(solver, budget)
        brief, stalls = tuning.STALL_PATIENCE * self.unit, 0
        while not super()._bid(solver, brief if stalls or not self.phases else budget):
            if self.phases and not stalls:
                self.check_feasible()
                self.most_for_a_phase *= 2
            self.raise_epsilon(stalls := stalls + 1)
        return True

    def descend(self, depth: float, most_phases: float = math.inf) -> bool:
        """Bid until epsilon is this share of the spread; return False if rounding comes first.

        The spread is measured anew, since a large epsilon roughens the potentials and widens it.
        """
        while True:
            self.scale = self.solution().scale
            if self.slack == 1 and self.epsilon <= 1.5 * self.scale * _LAST_EPSILON:
                return False
            if (
                self.phases >= most_phases
                or self.epsilon <= depth * self.tree_solver.typical_spread()
            ):
                return True
            self.run_phase()

    def solution(self) -> Solution:
        solver = self.solver
        update_col_of_row(solver)
        col_of_row, _, costs, potentials = solver.assignment
        costs[col_of_row != NONE] = solver.task.sign * solver.task.edges.weights_of(col_of_row)
        return solver.task.solution(col_of_row, costs, potentials).rounded_at(self.least_scale)


def _auction_from_coarse(solver: TreePaths, solve: TaskSolver) -> _TreeAuction:
    """Start from the potentials of the task on centroids, and run the first phase.

    A column starts at its centroid's potential, plus the change in cost to the centroid's partner.
    """
    task, fine = solver.task, as_points(solver.task.edges).weights
    coarse = _coarsened(task)
    found = _estimate(coarse, solve)
    cols = np.arange(solver.col_count)
    partners = inverted(found.col_of_row, coarse.edges.shape[1])[cols // GROUP]
    centres = as_points(coarse.edges).weights.tops
    across = replace(fine.unrestricted(), tops=centres)
    costs = task.sign * across.take(partners.clip(0) * np.int64(len(cols)) + cols)
    potentials = np.where(partners == NONE, task.col_prices, costs - found.row_potential[partners])
    solver.restart(np.minimum(potentials, task.col_prices), centres, partners)
    solver.fill_lists()
    spread = solver.typical_spread()
    auction = _TreeAuction(solver, spread or task.extent.largest / solver.col_count or 1.0)
    if not auction.find_first_epsilon():
        auction.run_phase()
    return auction


def _estimate(task: Task, solve: TaskSolver) -> Solution:
    """Return pairs and potentials that are near the optimum."""
    if task.edges.weights.size <= tuning.MOST_COARSE_CELLS:
        return solve(task._replace(edges=as_points(task.edges).built()))
    ordered, rows, cols = _in_spatial_order(task)
    auction = _auction_from_coarse(TreePaths(ordered), solve)
    auction.descend(_COARSE_DEPTH, _MOST_COARSE_PHASES)
    return _restored(auction.solution(), rows, cols)


def _coarsened(task: Task) -> Task:
    """Replace each group of neighbours by its centroid. Restrictions may leave no solution."""
    fine = as_points(task.edges).weights
    tops, bottoms = map(fine.one_for_each_group, (fine.tops, fine.bottoms))
    coarse = replace(fine.unrestricted() if task.covers_rows else fine, tops=tops, bottoms=bottoms)
    prices = centroids(task.row_prices), centroids(task.col_prices)
    return Task(PointEdges(coarse), task.sign, task.extent, *prices)


def _in_spatial_order(task: Task) -> tuple[Task, Array, Array]:
    edges = as_points(task.edges)
    rows, cols = spatial_order(edges.weights.tops), spatial_order(edges.weights.bottoms)
    prices = task.row_prices[rows], task.col_prices[cols]
    return Task(edges.between(rows, cols), task.sign, task.extent, *prices), rows, cols


def _restored(found: Solution, rows: Array, cols: Array) -> Solution:
    row_places, col_places = inverted(rows, len(rows)), inverted(cols, len(cols))
    col_of_row = np.append(cols, NONE).astype(np.int32)[found.col_of_row[row_places]]
    potentials = found.row_potential[row_places], found.col_potential[col_places]
    return Solution(col_of_row, *potentials, found.scale)
