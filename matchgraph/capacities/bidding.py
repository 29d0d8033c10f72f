"""A warm start for many-to-many matching of any size, by an auction with capacities."""

from typing import NamedTuple

import numpy as np

from matchgraph._forks import cached_property
from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.engine.epsilon_scaling import Auction
from matchgraph.kernels import capacity_auction, progress, runner
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import SparseEdges, starts_of
from matchgraph.model.numbers import measure

_EDGES_FOR_A_UNIT = 16  # a phase must be able to read each row once for each of its places


class Start(NamedTuple):
    """Potentials, and edges that include all that are better than their ends' sum and no worse."""

    chosen: Array  # by edge
    potentials: Array  # of the rows, then the columns


class _Bidding:
    """The bidding in one direction."""

    def __init__(self, costs: SparseEdges, bounds: DegreeBounds) -> None:
        row_count, col_count = costs.shape
        self.costs, self.bidders, self.count = costs, np.empty(0, np.int32), 0
        most = np.minimum(bounds.most, costs.degrees() + 1)
        loads, start = np.zeros(row_count + col_count, np.int64), starts_of(most[row_count:] + 1)
        by_row, by_col = zip(
            *(np.split(x, [row_count]) for x in (bounds.least, most, loads)), strict=True
        )
        self.rows = capacity_auction.Rows(costs.flat(), np.zeros(len(costs.cols), bool), *by_row)
        slots = np.empty(start[-1]), np.empty(start[-1], np.int64), np.empty(start[-1], np.int32)
        self.cols = capacity_auction.Cols._make([*by_col, np.zeros(col_count), start, *slots])

    def clear(self) -> None:
        for array in (self.rows.held, self.rows.load, self.cols.load):
            array.fill(0)

    def call(self, places: Array) -> None:
        """Let each row bid for this many more partners."""
        self.bidders = np.repeat(np.arange(len(places), dtype=np.int32), places)
        self.count = len(self.bidders)

    def bid(self, auction: Auction, budget: int) -> bool:
        bid = runner.choose(capacity_auction.bid, len(self.costs.cols))
        terms = auction.epsilon, auction.most_margin
        while self.count > 0 and budget > 0:
            portion = min(budget, runner.WORK_PER_CALL)
            self.count, work = bid(self.rows, self.cols, self.bidders, self.count, *terms, portion)
            budget -= work
            progress.stop_if_asked()
        return not self.count

    def take_over(self, other: "_Bidding", own_edge: Array) -> None:
        """Go on from the other side's bidding. `own_edge` maps its edges to ours."""
        theirs = other.rows.held.nonzero()[0]
        self.clear()
        take_over = runner.choose(capacity_auction.take_over, len(self.costs.cols))
        state = other.cols.potential, own_edge[theirs], other.costs.cols[theirs]
        take_over(self.rows, self.cols, *state)


class CapacityAuction(Auction):
    """The weights of `costs` are doubles, and no vertex has a capacity of zero and an edge."""

    depths = 1e-3, 1e-7, 1e-12
    reverse_may_stall = True

    def __init__(self, costs: SparseEdges, bounds: DegreeBounds, spread: float) -> None:
        self._limits, self._bidding = bounds, _Bidding(costs, bounds)
        reads = int(self._bidding.rows.most @ np.diff(costs.row_start))
        super().__init__(spread, measure(costs.weights), reads // _EDGES_FOR_A_UNIT + 100)

    def col_potentials(self) -> Array:
        return self._bidding.cols.potential

    def start_phase(self) -> None:
        self._bidding.clear()
        self._bidding.call(self._bidding.rows.most)

    def bid(self, budget: int) -> bool:
        return self._bidding.bid(self, budget)

    def bid_in_reverse(self, budget: int) -> bool:
        cols = self._bidding.cols
        places = np.maximum(np.where(cols.potential < 0, cols.most, cols.least) - cols.load, 0)
        if not places.any():
            return True
        reverse, there, back = self._reverse
        reverse.take_over(self._bidding, there)
        reverse.call(places)
        is_done = reverse.bid(self, budget)
        self._bidding.take_over(reverse, back)
        return is_done

    def check_feasible(self) -> None:
        """The paths find that out, once the auction has given up."""

    def start(self) -> Start:
        """Keep the held edges that no other of their row beats."""
        costs, rows, cols = self._bidding.costs, self._bidding.rows, self._bidding.cols.potential
        cols = np.floor(cols) if self.extent.integral else cols
        values, filled = costs.weights - costs.by_col(cols), np.diff(costs.row_start) > 0
        levels, starts = np.zeros(costs.shape[0]), costs.row_start[:-1][filled]
        held = np.maximum.reduceat(np.where(rows.held, values, -np.inf), starts)
        held = np.where((rows.load < rows.most)[filled], np.maximum(held, 0), held)
        others = np.minimum.reduceat(np.where(rows.held, np.inf, values), starts)
        levels[filled] = np.minimum(held, others)
        chosen = rows.held & (values <= costs.by_row(levels))
        return Start(chosen, np.concatenate([levels, cols]))

    @cached_property
    def _reverse(self) -> tuple[_Bidding, Array, Array]:
        """The bidding of the columns, and the maps of edges to it and back."""
        turned, back = transposed_with_origins(self._bidding.costs)
        there = np.empty_like(back)
        there[back] = np.arange(len(back))
        return _Bidding(turned, self._limits.turned(turned.shape[0])), there, back


def transposed_with_origins(edges: SparseEdges) -> tuple[SparseEdges, Array]:
    """Return the transpose, and the former position of each of its edges."""
    order = edges.with_weights(np.arange(len(edges.cols))).transposed()
    return order.with_weights(edges.weights[order.weights]), order.weights
