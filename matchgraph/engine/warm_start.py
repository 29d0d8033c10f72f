"""An epsilon-scaling auction that leaves the shortest paths little to do.

Nothing here affects correctness: on a square problem the paths reach the optimum from any
potentials, so the auction may be cut short at any point. Its constants are tuned by benchmark.
"""

import numpy as np

from matchgraph.engine.largest import find_largest
from matchgraph.engine.listed import ListedSolver
from matchgraph.kernels import auction, progress, runner, shortlist
from matchgraph.kernels.arrays import NONE
from matchgraph.model.instance import NoPathError, Solution, magnitude
from matchgraph.model.numbers import Extent

_SHRINK = 5  # epsilon's divisor from one phase to the next
_GROW = 4  # its factor while the first phase is stalled
_STALLS_AT_ONE_PACE = 5  # it rises ever faster, to cross weights of every exponent
_MOST_STALLS = 60
_SLACK = 6  # in epsilons: most of a bound's staleness is a fall that all potentials share
_MOST_MARGIN = 4  # in the largest epsilon so far
_DEPTHS = (1e-5, 1e-9, 1e-13)  # in typical gaps: the epsilons at which the paths are tried
_FINEST_FOR_INTEGERS = 0.01  # rounding the potentials then leaves nearly every pair tight

# Budgets, in listed edges for each row.
_STALL = 60
_MOST_FOR_A_PHASE = 5000
_MOST_FOR_EARLY_PATHS = 1000


def solve_from_warm_start(solver: ListedSolver, extent: Extent) -> Solution:
    """Solve a square problem: potentials by auction, then the matching by shortest paths."""
    gap = _typical_gap(solver)
    if gap:
        bidding = _Auction(solver, gap / _SHRINK)
        going = bidding.find_first_epsilon(
            max(gap, float(extent.largest)), not solver.flat.dense or extent.has_holes
        )
        for depth in _DEPTHS:
            last_epsilon = max(gap * depth, _FINEST_FOR_INTEGERS * extent.integral)
            going = going and bidding.shrink_epsilon_to(last_epsilon)
            _keep_tight_pairs(solver, extent.integral)
            if not going or solver.augment(budget=_MOST_FOR_EARLY_PATHS * bidding.row_budget):
                break
    solver.augment()
    return solver.solution()


class _Auction:
    def __init__(self, solver: ListedSolver, epsilon: float) -> None:
        self.solver = solver
        self.epsilon = self.largest_epsilon = epsilon
        row_count = solver.row_count
        # Long rows get more, since a phase must be able to refresh each of their lists.
        self.row_budget = row_count + solver.edge_count // 1000 + 100
        self.bidders = np.empty(row_count, np.int32)
        self.count = 0

    def find_first_epsilon(self, most_epsilon: float, may_have_holes: bool) -> bool:
        """Run the first phase, raising epsilon while it stalls; return whether it finished.

        So the scale comes from the edges that are needed, not from the range of the weights.
        """
        self._start_phase()
        for stalls in range(_MOST_STALLS):
            if self._bid(_STALL * self.row_budget):
                return True
            if (
                stalls == 4
                and may_have_holes
                and find_largest(self.solver.edges).size < self.solver.row_count
            ):
                raise NoPathError  # on which an auction would never end
            raised = self.epsilon * _GROW ** max(1, stalls // _STALLS_AT_ONE_PACE)
            self.epsilon = self.largest_epsilon = min(raised, most_epsilon)
        return False

    def shrink_epsilon_to(self, last_epsilon: float) -> bool:
        """Run phases down to `last_epsilon`; return whether going further could help."""
        noise = float(magnitude(self.solver.assignment.col_potential)) * 2.0**-48
        phases = 0
        while self.epsilon > max(last_epsilon, noise):
            self.epsilon /= _SHRINK
            self._start_phase()
            if not self._bid(_MOST_FOR_A_PHASE * self.row_budget):
                return False
            phases += 1
            progress.report("pricing", phases, None)
        return self.epsilon > noise

    def _start_phase(self) -> None:
        self.solver.assignment.row_of_col.fill(NONE)
        self.count = len(self.bidders)
        self.bidders[:] = np.arange(self.count)

    def _bid(self, budget: int) -> bool:
        """Go on with the phase; return False if `budget` runs out first."""
        solver = self.solver
        bid = runner.choose(auction.bid, solver.edge_count)
        state = solver.flat, solver.lists, solver.assignment, shortlist.scratch(), self.bidders
        rules = auction.Rules(
            self.epsilon, _MOST_MARGIN * self.largest_epsilon, _SLACK * self.epsilon
        )
        while self.count and budget > 0:
            self.count, work = bid(*state, self.count, rules, min(budget, runner.WORK_PER_CALL))
            if self.count == auction.STUCK:
                raise NoPathError
            budget -= work
            progress.stop_if_asked()
        return not self.count


def _keep_tight_pairs(solver: ListedSolver, integral: bool) -> None:
    """Turn what the auction left into a start for the paths. Potentials only fall."""
    potentials, bounds = solver.assignment.col_potential, solver.lists.bound
    if integral:
        np.floor(potentials, out=potentials)
        np.ceil(bounds, out=bounds)
    holders = solver.assignment.row_of_col
    if (filled := holders >= solver.first_filler).any():  # level them, or only one would be tight
        level = potentials[filled].min()
        np.minimum(potentials, level, out=potentials)
        bounds[solver.first_filler :] = -level
    held_col = np.full(solver.row_count, NONE, np.int32)
    held_col[holders[holders != NONE]] = (holders != NONE).nonzero()[0]
    solver.match_tight_edges(held_col)


def _typical_gap(solver: ListedSolver) -> float:
    """Return the median by which a listed edge costs more than its row's best; 0 if none does."""
    lists = solver.lists
    rows = np.arange(0, solver.row_count, max(1, solver.row_count // 64))
    slots = lists.start[rows, None] + np.arange(16)
    used = slots < lists.stop[rows, None]
    costs = np.where(used, lists.costs[slots * used], np.nan)
    with np.errstate(invalid="ignore"):
        gaps = costs - np.fmin.reduce(costs, axis=1, keepdims=True)
    gaps = np.sort(gaps[(gaps > 0) & (gaps < np.inf)])
    return float(gaps[len(gaps) // 2]) if len(gaps) else 0.0
