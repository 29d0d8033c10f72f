"""An epsilon-scaling auction that leaves the shortest paths little to do.

Nothing here affects correctness: the paths reach the optimum from any potentials, so the auction
may be cut short at any point. Where columns may stay free, each phase ends with a reverse auction,
in which those that are priced too low bid for rows. Its constants are tuned by benchmark.
"""

import numpy as np

from matchgraph.engine.largest import find_largest
from matchgraph.engine.listed import ListedSolver
from matchgraph.kernels import auction, progress, runner, shortlist
from matchgraph.kernels.arrays import NONE, inverted
from matchgraph.model.instance import NoPathError, Solution, magnitude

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


def solve_from_warm_start(solver: ListedSolver) -> Solution:
    """Find the potentials by auction, then the matching by shortest paths."""
    extent, gap = solver.task.extent, _typical_gap(solver)
    if gap:
        bidding = _Auction(solver, gap / _SHRINK)
        going = bidding.find_first_epsilon(max(gap, float(extent.largest)))
        for depth in _DEPTHS:
            last_epsilon = max(gap * depth, _FINEST_FOR_INTEGERS * extent.integral)
            going = going and bidding.shrink_epsilon_to(last_epsilon)
            _keep_tight_pairs(solver, extent.integral)
            if not going:
                break
            if found := solver.finish(_MOST_FOR_EARLY_PATHS * bidding.row_budget):
                return found
    found = solver.finish()
    assert found is not None
    return found


class _Auction:
    def __init__(self, solver: ListedSolver, epsilon: float) -> None:
        self.solver = solver
        self.epsilon = self.largest_epsilon = epsilon
        # Long rows get more, since a phase must be able to refresh each of their lists.
        self.row_budget = solver.row_count + solver.edge_count // 1000 + 100
        self.bidders = np.empty(0, np.int32)

    def find_first_epsilon(self, most_epsilon: float) -> bool:
        """Run the first phase, raising epsilon while it stalls; return whether it finished.

        So the scale comes from the edges that are needed, not from the range of the weights.
        """
        solver, task = self.solver, self.solver.task
        may_be_stuck = task.covers_rows and (not solver.flat.dense or task.extent.has_holes)
        self._start_phase()
        for stalls in range(_MOST_STALLS):
            if self._bid(solver, _STALL * self.row_budget):
                return self._bid_in_reverse()
            if stalls == 4 and may_be_stuck and find_largest(task.edges).size < solver.row_count:
                raise NoPathError  # on which an auction would never end
            raised = self.epsilon * _GROW ** max(1, stalls // _STALLS_AT_ONE_PACE)
            self.epsilon = self.largest_epsilon = min(raised, most_epsilon)
        return False

    def shrink_epsilon_to(self, last_epsilon: float) -> bool:
        """Run phases down to `last_epsilon`; return whether going further could help."""
        noise = float(magnitude(self.solver.assignment.col_potential)) * 2.0**-48
        phases, budget = 0, _MOST_FOR_A_PHASE * self.row_budget
        while self.epsilon > max(last_epsilon, noise):
            self.epsilon /= _SHRINK
            self._start_phase()
            if not (self._bid(self.solver, budget) and self._bid_in_reverse()):
                return False
            phases += 1
            progress.report("pricing", phases, None)
        return self.epsilon > noise

    def _start_phase(self) -> None:
        self.solver.assignment.row_of_col.fill(NONE)
        self.bidders = np.arange(self.solver.row_count, dtype=np.int32)

    def _bid_in_reverse(self) -> bool:
        solver = self.solver
        self.bidders = solver.cheap_free_cols().astype(np.int32)
        if not len(self.bidders):
            return True
        _update_col_of_row(solver)
        solver.reverse.take_over(solver)
        is_done = self._bid(solver.reverse, _MOST_FOR_A_PHASE * self.row_budget)
        _update_col_of_row(solver.reverse)
        solver.take_over(solver.reverse)
        return is_done

    def _bid(self, solver: ListedSolver, budget: int) -> bool:
        """Let the bidders go on; return False if `budget` runs out first."""
        bid = runner.choose(auction.bid, solver.edge_count)
        state = solver.flat, solver.lists, solver.assignment, shortlist.scratch()
        margin, slack = _MOST_MARGIN * self.largest_epsilon, _SLACK * self.epsilon
        is_perfect = bool(solver.task.covers_rows and solver.task.covers_cols)
        rules = auction.Rules(self.epsilon, margin, slack, is_perfect)
        while len(self.bidders) and budget > 0:
            count, work = bid(*state, self.bidders, rules, min(budget, runner.WORK_PER_CALL))
            if count == auction.STUCK:
                raise NoPathError
            self.bidders, budget = self.bidders[:count], budget - work
            progress.stop_if_asked()
        return not len(self.bidders)


def _update_col_of_row(solver: ListedSolver) -> None:
    col_of_row, row_of_col, _, _ = solver.assignment
    col_of_row[:] = inverted(row_of_col, len(col_of_row))


def _keep_tight_pairs(solver: ListedSolver, integral: bool) -> None:
    """Turn what the auction left into a start for the paths. Potentials only fall."""
    potentials, bounds = solver.assignment.col_potential, solver.lists.bound
    if integral:
        np.floor(potentials, out=potentials)
        np.ceil(bounds, out=bounds)
    _update_col_of_row(solver)
    solver.match_tight_edges(solver.assignment.col_of_row.copy())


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
