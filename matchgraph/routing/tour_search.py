"""Branch and bound for the shortest tour, with the cheapest cycle cover as the bound."""

import heapq
import math
import time
from itertools import count
from typing import Any

import numpy as np

from matchgraph.kernels import patching, progress
from matchgraph.kernels.arrays import Array
from matchgraph.model.instance import magnitude
from matchgraph.resolving.partition import Partition, Subproblem
from matchgraph.resolving.resolver import COLS, ROWS

# The queue stops growing at about this size, and its subproblems are then searched depth first.
_QUEUE_BYTES = 2**28
_PATCH_EVERY = 8  # subproblems; patching costs as much as several repairs


class TourSearch:
    """Best first while memory allows, then depth first.

    Every tour breaks each of a cover's cycles, so the search branches on the arcs of the cycle
    that has the fewest still open, as Carpaneto and Toth do.
    """

    def __init__(self, partition: Partition, deadline: float) -> None:
        self.partition, self.deadline = partition, deadline
        self.node_count = len(partition.root.state.sides[ROWS].mate)
        self.successor: Array | None = None  # of the best tour so far
        self.cost: Any = math.inf
        self._integers = np.empty((3, self.node_count), np.int64)
        self._cost_into = np.full(
            self.node_count, math.inf, partition.root.state.sides[ROWS].cost.dtype
        )
        self._expanded = 0

    def run(self) -> Any:
        """Search until done or out of time, and return a lower bound on every tour."""
        most_queued = _QUEUE_BYTES // (60 * self.node_count + 2000)
        ticket = count(step=-1)  # among equals, the newest is nearest to being a tour
        root = self.partition.root
        queue, stack = [(root.cost, next(ticket), root)], list[Subproblem]()
        while stack or queue:
            subproblem = stack.pop() if stack else heapq.heappop(queue)[-1]
            if subproblem.cost >= self.cost:
                continue
            children = self._expand(subproblem)
            if children is None:
                open_costs = [each.cost for each in stack] + [cost for cost, _, _ in queue[:1]]
                return min(self.cost, subproblem.cost, *open_costs)
            if stack or len(queue) >= most_queued:
                stack += sorted(children, key=lambda child: child.cost, reverse=True)
            else:
                for child in children:
                    heapq.heappush(queue, (child.cost, next(ticket), child))
        return self.cost

    def _expand(self, subproblem: Subproblem) -> list[Subproblem] | None:
        """Return the classes that may hold a better tour, or None if time ran out."""
        rows = subproblem.state.sides[ROWS]
        label_cycles = self.partition.resolver.runnable(patching.label_cycles)
        cycle_of, sizes, _ = self._integers
        cycle_count = label_cycles(rows.mate, cycle_of, sizes)
        open_arcs = np.bincount(cycle_of[rows.in_play], minlength=cycle_count)
        branch_rows = (rows.in_play & (cycle_of == open_arcs.argmin())).nonzero()[0]
        if cycle_count == 1 or self._expanded % _PATCH_EVERY == 0:
            self._patch(rows.mate.copy(), rows.cost.copy())
        self._expanded += 1
        progress.report("subproblems", self._expanded, None)
        if subproblem.cost >= self.cost:
            return []
        if time.monotonic() >= self.deadline:
            return None
        branches, children = self.partition.split(subproblem, branch_rows), []
        for turn in range(len(branches.classes)):
            if time.monotonic() >= self.deadline:
                return None
            if branches.bound(turn) < self.cost and (child := self.partition.solve(branches, turn)):
                children.append(child)
        return [child for child in children if child.cost < self.cost]

    def _patch(self, successor: Array, costs: Array) -> None:
        """Join a cover's cycles, and keep the tour if it is the best so far."""
        resolver = self.partition.resolver
        patch_smallest = resolver.runnable(patching.patch_smallest)
        arcs = resolver.edges[ROWS].slices, resolver.edges[COLS].slices
        while (
            left := patch_smallest(*arcs, successor, costs, self._integers, self._cost_into)
        ) > 1:
            pass
        scale = 0.0 if resolver.is_exact else magnitude(costs)
        if left == 1 and (cost := self.partition.total(successor, costs, scale)) < self.cost:
            self.successor, self.cost = successor, cost
