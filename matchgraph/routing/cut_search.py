"""Branch and cut, for problems on which the cheapest cycle cover is a weak bound."""

import heapq
import math
import time
from fractions import Fraction
from itertools import compress, count
from typing import Any

import numpy as np

from matchgraph.kernels import progress
from matchgraph.kernels.arrays import Array
from matchgraph.model import accuracy
from matchgraph.routing.best_tour import BestTour
from matchgraph.routing.cuts import TOLERANCE, Cut, Flow
from matchgraph.routing.lengths import Lengths
from matchgraph.routing.relaxation import Arcs, Duals, TourClass
from matchgraph.routing.separation import violated_cuts

_LONGEST_CALL = 1.5  # seconds; HiGHS does not see Ctrl-C
_MOST_FAILURES = 3  # of HiGHS, one after another
_ENTERING = 5  # arcs at each node that join the core at a time

# Beyond these ratios, doubles cannot tell the tours apart.
_LEAST_ROOM_OVER_DOUBT, _MOST_ROOM_OVER_A_LENGTH = 2**20, 2**32

_SLOW = 0.01  # of the gap: a round of cuts that gains less is followed by branching
_SLOW_ROUNDS_AT_THE_ROOT = 3
_LOOSE = 0.2  # a cut with this much slack is dropped
_POOL_SIZE, _MOST_REVIVED, _LEAST_VIOLATION = 300, 40, 0.02


class CutSearch:
    """Best first. Each program has only the *core* arcs, which grow by those that it misses.

    Bounds and the *room* are in the costs of `Arcs`.
    """

    def __init__(self, lengths: Lengths, best: BestTour, deadline: float) -> None:
        self.arcs, self.best, self.deadline = Arcs(lengths), best, deadline
        arcs, self._ticket = self.arcs, count(step=-1)
        self._expanded = self._failures = 0
        self._pool: dict[bytes, Cut] = {}  # cuts that have helped some class
        self._room_for: tuple[Any, float] = math.inf, arcs.most_for_a_tour()
        everything = TourClass(np.arange(len(arcs.costs)), np.empty(0, np.int64), [])
        no_duals = Duals(np.zeros(arcs.first_head_row + arcs.node_count), np.zeros(0))
        bound, reduced = arcs.bound(everything, no_duals)
        root = everything._replace(allowed=(bound + reduced <= self._room()).nonzero()[0])
        self._queue = [(bound, next(self._ticket), root)]
        self._in_core = np.zeros(len(arcs.costs), bool)
        self._enter_cheapest(root.allowed, arcs.costs[root.allowed])
        typical = math.inf
        if (successor := best.successor) is not None:
            self._in_core |= successor[arcs.tails] == arcs.heads
            self._in_core |= successor[arcs.heads] == arcs.tails
            typical = accuracy.typical(
                lengths.matrix[np.arange(len(successor)), successor], math.inf
            )
        least, most = _LEAST_ROOM_OVER_DOUBT * arcs.doubt, _MOST_ROOM_OVER_A_LENGTH * typical
        self._suits_doubles = least <= self._room() <= most

    @property
    def is_of_use(self) -> bool:
        return self._suits_doubles and self._failures < _MOST_FAILURES

    @property
    def bound(self) -> Any:
        """A lower bound on every tour, in the partition's numbers."""
        if not self._queue or (least := self._queue[0][0]) > self._room():
            return self.best.cost
        bound = Fraction(least - abs(least) * 2.0**-49 - self.arcs.doubt) + self.arcs.offset
        return math.ceil(bound) if self.best.partition.problem.extent.integral else bound

    def advance(self) -> None:
        """Tighten the class with the least bound, until it is ruled out or has to be split."""
        bound, _, tours = heapq.heappop(self._queue)
        self._expanded += 1
        progress.report("linear programs", self._expanded, None)
        patience = _SLOW_ROUNDS_AT_THE_ROOT if self._expanded == 1 else 1
        while bound <= self._room():
            core = tours.allowed[self._in_core[tours.allowed]]
            if (solved := self._relax(tours, core)) is None:
                self._push(bound, tours)
                return
            (shares, duals), before = solved, bound
            self._offer(flow := self.arcs.flow(core, shares))
            priced, tours, is_missing_arcs = self._price(tours, duals)
            if (bound := max(bound, priced)) > self._room():
                return
            self._pool |= {cut.key: cut for cut in compress(tours.cuts, duals.by_cut)}
            new = self._new_cuts(tours, flow)
            tight = list(compress(tours.cuts, flow.slacks(tours.cuts) < _LOOSE))
            # Cuts are dropped only after a gain, so that the rounds cannot go in a circle.
            is_slow = bound - before <= _SLOW * (self._room() - bound)
            patience -= is_slow and not (is_missing_arcs or flow.is_whole)
            if not (patience and (new or is_missing_arcs)):
                self._branch(bound, tours._replace(cuts=tight + new), core, shares)
                return
            tours = tours._replace(cuts=(tours.cuts if is_slow else tight) + new)

    def _relax(self, tours: TourClass, core: Array) -> tuple[Array, Duals] | None:
        progress.stop_if_asked()
        seconds = min(self.deadline - time.monotonic(), _LONGEST_CALL)
        solved = self.arcs.relax(tours, core, self._room(), seconds) if seconds > 0 else None
        self._failures = 0 if solved else self._failures + 1
        return solved

    def _price(self, tours: TourClass, duals: Duals) -> tuple[float, TourClass, bool]:
        """Return the bound, the class without its hopeless arcs, and whether the core grew."""
        bound, reduced = self.arcs.bound(tours, duals)
        is_kept = bound + reduced.clip(0) <= self._room()
        is_kept[tours.allowed.searchsorted(tours.forced)] = True
        is_missed = (reduced < 0) & ~self._in_core[tours.allowed]
        self._enter_cheapest(tours.allowed[is_missed], reduced[is_missed])
        return bound, tours._replace(allowed=tours.allowed[is_kept]), bool(is_missed.any())

    def _new_cuts(self, tours: TourClass, flow: Flow) -> list[Cut]:
        self._pool = dict(list(self._pool.items())[-_POOL_SIZE:])
        pool = list(self._pool.values())
        slacks = flow.slacks(pool)
        revived = [
            pool[at] for at in slacks.argsort(kind="stable") if slacks[at] < -_LEAST_VIOLATION
        ]
        found = {cut.key: cut for cut in revived[:_MOST_REVIVED] + violated_cuts(flow)}
        for cut in tours.cuts:
            found.pop(cut.key, None)
        return list(found.values())

    def _branch(self, bound: float, tours: TourClass, core: Array, shares: Array) -> None:
        """Split on a long arc that is half used. A whole tour that was not ruled out has none."""
        scores, costs = np.zeros(len(self.arcs.costs)), self.arcs.costs[core].clip(0)
        doubts = np.minimum(shares, 1 - shares) + shares * TOLERANCE
        scores[core] = doubts * (1 + costs / (costs.mean() or 1)) ** 2
        scores[tours.forced] = -1
        if len(tours.allowed) > len(tours.forced):
            arc = tours.allowed[scores[tours.allowed].argmax()]
            self._in_core[arc] = True
            self._push(bound, tours._replace(allowed=tours.allowed[tours.allowed != arc]))
            self._push(bound, tours._replace(forced=np.append(tours.forced, arc)))
        else:
            self._offer(self.arcs.flow(tours.forced, np.ones(len(tours.forced))))

    def _push(self, bound: float, tours: TourClass) -> None:
        heapq.heappush(self._queue, (bound, next(self._ticket), tours))

    def _room(self) -> float:
        """Return the most that a tour's costs can be, if it is to count as better than the best."""
        best, problem = self.best, self.best.partition.problem
        if best.successor is not None and best.cost != self._room_for[0]:
            step = float(problem.extent.integral)
            if problem.may_round and not step:
                own = problem.edges.weights_of(best.successor)
                step = accuracy.negligible_beside(own, problem.extent.finest)
            room = float(Fraction(best.cost) - self.arcs.offset)
            self._room_for = best.cost, room + abs(room) * 2.0**-49 + self.arcs.doubt - step
        return self._room_for[1]

    def _enter_cheapest(self, candidates: Array, values: Array) -> None:
        ranked = candidates[values.argsort(kind="stable")]
        for ends in (self.arcs.tails, self.arcs.heads):
            grouped = ranked[ends[ranked].argsort(kind="stable")]
            places = np.arange(len(grouped)) - ends[grouped].searchsorted(ends[grouped])
            self._in_core[grouped[places < _ENTERING]] = True

    def _offer(self, flow: Flow) -> None:
        if sum(map(len, cycles := flow.cycles())) == flow.node_count:
            self.best.offer_cycles(cycles)
            self.best.offer_cycles([cycle[::-1] for cycle in cycles])
