"""Branch and bound for the shortest tour, with the cheapest cycle cover as the bound."""

import heapq
import math
import time
from itertools import count
from typing import Any

import numpy as np

from matchgraph.kernels import progress
from matchgraph.kernels.tours import patching
from matchgraph.reoptimisation.partition import Subproblem
from matchgraph.reoptimisation.repair import ROWS
from matchgraph.routing.best_tour import BestTour

# The queue stops growing at about this size, and its subproblems are then searched depth first.
_QUEUE_BYTES = 2**28
_PATCH_EVERY = 8  # subproblems; patching costs as much as several repairs


class CoverSearch:
    """Best first while memory allows, then depth first.

    Every tour breaks each of a cover's cycles, so the search branches on the arcs of the cycle
    that has the fewest still open, as Carpaneto and Toth do.
    """

    def __init__(self, best: BestTour) -> None:
        self.best, self.partition, root = best, best.partition, best.partition.root
        self._ticket = count(step=-1)  # among equals, the newest is nearest to being a tour
        self._queue, self._stack = [(root.cost, next(self._ticket), root)], list[Subproblem]()
        self._integers = np.empty((2, best.node_count), np.int64)
        self._expanded = 0

    def advance(self, most: float, deadline: float) -> Any:
        """Expand up to `most` subproblems, and return a lower bound on every tour."""
        queue, stack, last = self._queue, self._stack, self._expanded + most
        most_queued = _QUEUE_BYTES // (60 * self.best.node_count + 2000)
        while (stack or queue) and self._expanded < last:
            subproblem = stack.pop() if stack else heapq.heappop(queue)[-1]
            if subproblem.cost >= self.best.cost:
                continue
            if (children := self._expand(subproblem, deadline)) is None:
                children, last = [subproblem], 0
            if stack or len(queue) >= most_queued:
                stack += sorted(children, key=lambda child: child.cost, reverse=True)
            else:
                for child in children:
                    heapq.heappush(queue, (child.cost, next(self._ticket), child))
        open_costs = [each.cost for each in stack] + [cost for cost, _, _ in queue[:1]]
        return min([self.best.cost, *open_costs])

    def is_closing_in(self, bound: Any) -> bool:
        """Return whether the gap has closed enough to foresee its end. It does so ever slower."""
        first, wanted = self.partition.root.cost, 0.38 + 0.04 * math.log2(self._expanded)
        return self.best.cost < math.inf and (bound - first) / (self.best.cost - first) > wanted

    def _expand(self, subproblem: Subproblem, deadline: float) -> list[Subproblem] | None:
        """Return the classes that may hold a better tour, or None if time ran out."""
        best, rows = self.best, subproblem.state.sides[ROWS]
        label_cycles = self.partition.repairer.runnable(patching.label_cycles)
        cycle_of, sizes = self._integers
        cycle_count = label_cycles(rows.mate, cycle_of, sizes)
        open_arcs = np.bincount(cycle_of[rows.in_play], minlength=cycle_count)
        branch_rows = (rows.in_play & (cycle_of == open_arcs.argmin())).nonzero()[0]
        if cycle_count == 1 or self._expanded % _PATCH_EVERY == 0:
            best.offer(rows.mate, rows.cost)
        self._expanded += 1
        progress.report("subproblems", self._expanded, None)
        if subproblem.cost >= best.cost:
            return []
        if time.monotonic() >= deadline:
            return None
        branches, children = self.partition.split(subproblem, branch_rows), []
        for turn in range(len(branches.classes)):
            if time.monotonic() >= deadline:
                return None
            if branches.bound(turn) < best.cost and (child := self.partition.solve(branches, turn)):
                children.append(child)
        return [child for child in children if child.cost < best.cost]
