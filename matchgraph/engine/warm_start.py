"""The auction on shortlists, and the shortest paths that finish after it."""

import math

import numpy as np

from matchgraph.engine.epsilon_scaling import Auction, typical_spread
from matchgraph.engine.max_cardinality import match_every_row
from matchgraph.engine.shortlist_paths import ShortlistPaths
from matchgraph.kernels import auction, progress, runner, shortlist
from matchgraph.kernels.arrays import NONE, Array, inverted
from matchgraph.model.instance import NoPathError, Solution


def solve_from_warm_start(solver: ShortlistPaths) -> Solution:
    """Find the potentials by auction, then the matching by shortest paths."""
    spread = typical_spread(solver.lists.costs, solver.lists.start, solver.lists.stop)
    for budget in ShortlistAuction(solver, spread).pauses() if spread else [math.inf]:
        keep_tight_pairs(solver)
        if found := solver.finish(budget):
            break
    assert found is not None
    return found


class ShortlistAuction(Auction):
    slack = 6  # in epsilons: most of a bound's staleness is a fall that all potentials share

    def __init__(self, solver: ShortlistPaths, spread: float) -> None:
        # Long rows get more, since a phase must be able to refresh each of their lists.
        unit = solver.row_count + solver.edge_count // 1000 + 100
        super().__init__(spread, solver.task.extent, unit)
        self.solver, self.bidders = solver, np.empty(0, np.int32)

    def col_potentials(self) -> Array:
        return self.solver.assignment.col_potential

    def start_phase(self) -> None:
        self.solver.assignment.row_of_col.fill(NONE)
        self.bidders = np.arange(self.solver.row_count, dtype=np.int32)

    def bid(self, budget: int) -> bool:
        return self._bid(self.solver, budget)

    def bid_in_reverse(self, budget: int) -> bool:
        solver = self.solver
        self.bidders = solver.cheap_free_cols().astype(np.int32)
        if not len(self.bidders):
            return True
        update_col_of_row(solver)
        solver.reverse.take_over(solver)
        is_done = self._bid(solver.reverse, budget)
        update_col_of_row(solver.reverse)
        solver.take_over(solver.reverse)
        return is_done

    def check_feasible(self) -> None:
        task = self.solver.task
        is_complete = task.edges.is_matrix and not task.extent.has_holes
        if task.covers_rows and not is_complete:
            match_every_row(task.edges)

    def _bid(self, solver: ShortlistPaths, budget: int) -> bool:
        bid = runner.choose(auction.bid, solver.edge_count)
        state = solver.flat, solver.lists, solver.assignment, shortlist.scratch()
        is_perfect = bool(solver.task.covers_rows and solver.task.covers_cols)
        rules = auction.Rules(self.epsilon, self.most_margin, self.slack * self.epsilon, is_perfect)
        while len(self.bidders) and budget > 0:
            solver.prepare_to_read()
            count, work = bid(*state, self.bidders, rules, min(budget, solver.portion()))
            if count == auction.STUCK:
                raise NoPathError
            self.bidders, budget = self.bidders[:count], budget - work
            progress.stop_if_asked()
        return not len(self.bidders)


def update_col_of_row(solver: ShortlistPaths) -> None:
    col_of_row, row_of_col, _, _ = solver.assignment
    col_of_row[:] = inverted(row_of_col, len(col_of_row))


def keep_tight_pairs(solver: ShortlistPaths) -> None:
    """Turn what the auction left into a start for the paths. Potentials only fall."""
    potentials, bounds = solver.assignment.col_potential, solver.lists.bound
    if solver.task.extent.integral:
        np.floor(potentials, out=potentials)
        np.ceil(bounds, out=bounds)
    update_col_of_row(solver)
    solver.match_tight_edges(solver.assignment.col_of_row.copy())
