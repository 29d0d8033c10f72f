"""Improving the best tour by local search."""

import math
import time
from typing import Any

import numpy as np

from matchgraph.kernels import progress, runner
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.tours import local_search
from matchgraph.routing.best_tour import BestTour, cycles_of
from matchgraph.routing.lengths import Lengths

_NEAR = 5  # successors by length, and as many by reduced cost
_KICKS_AT_ONCE = 200
_ROWS_AT_ONCE = 256


class Improver:
    def __init__(self, lengths: Lengths, best: BestTour) -> None:
        matrix, count = lengths.matrix, best.node_count
        most = min(_NEAR, count - 1)
        near = [
            np.hstack(
                [each.argpartition(most)[:, :most] for each in (rows, rows - lengths.entering)]
            )
            for rows in np.array_split(matrix, count // _ROWS_AT_ONCE + 1)
        ]
        low, high = float(np.nanmin(matrix)), float(np.nanmax(matrix))
        missing = high + count * (high - low or abs(high) or 1)
        self._roads = local_search.Roads(matrix, missing, np.vstack(near), lengths.is_symmetric)
        self._best, self._random = best, np.random.default_rng(0)
        self._start_from(best.partition.root.solution.col_of_row)
        self._cost_seen: Any = math.inf

    def improve(self, kicks: int, deadline: float) -> None:
        """Go on from the best tour, or while there is none from one that lacks some arcs."""
        best = self._best
        if best.successor is not None and best.cost < self._cost_seen:
            self._start_from(best.successor)
        kick_and_settle = runner.choose(
            local_search.kick_and_settle, 20 * kicks + self._roads.lengths.size
        )
        for done in range(0, kicks, _KICKS_AT_ONCE):
            if time.monotonic() >= deadline:
                break
            chances = self._random.integers(2**30, size=(min(kicks - done, _KICKS_AT_ONCE), 4))
            kick_and_settle(self._roads, self._ring, self._order, chances)
            progress.stop_if_asked()
        best.offer_cycles([self._order.tolist()])
        self._cost_seen = best.cost

    def _start_from(self, successor: Array) -> None:
        self._order = order = np.concatenate(cycles_of(successor))
        everyone = np.arange(len(order) + 1), np.ones(len(order), bool)
        self._ring = local_search.Ring(order.copy(), order.argsort(), *everyone)
