"""The best tour so far, which all the searches share."""

import math
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.kernels.tours import patching
from matchgraph.model.instance import magnitude
from matchgraph.model.numbers import is_finite
from matchgraph.reoptimisation.partition import Partition
from matchgraph.reoptimisation.repair import COLS, ROWS


class BestTour:
    """Its cost is in the partition's numbers, and exact unless the rule for rounding allows."""

    def __init__(self, partition: Partition) -> None:
        self.partition, self.node_count = partition, partition.costs.shape[0]
        self.successor: Array | None = None
        self.cost: Any = math.inf
        self._integers = np.empty((3, self.node_count), np.int64)
        self._cost_into = np.full(self.node_count, math.inf, partition.costs.weights.dtype)

    def offer(self, successor: Array, costs: Array | None = None) -> None:
        """Join the cycles of a cover, and keep the tour if it is the best so far."""
        repairer, edges = self.partition.repairer, self.partition.costs
        if costs is None:
            costs = edges.weights.take(edges.positions_of(successor))
            if len(costs) < len(successor) or not is_finite(costs).all():
                return
        successor, costs = successor.astype(np.int64), costs.copy()
        patch_smallest = repairer.runnable(patching.patch_smallest)
        arcs = repairer.edges[ROWS].slices, repairer.edges[COLS].slices
        state = *arcs, successor, costs, self._integers, self._cost_into
        while (left := patch_smallest(*state)) > 1:
            pass
        scale = 0.0 if repairer.is_exact else magnitude(costs)
        if left == 1 and (cost := self.partition.total(successor, costs, scale)) < self.cost:
            self.successor, self.cost = successor, cost

    def offer_cycles(self, cycles: list[list[int]]) -> None:
        """Consider a cycle cover, given as the nodes of each cycle in order."""
        self.offer(successors_in(cycles))


def cycles_of(successor: Array) -> list[list[int]]:
    """Return the nodes of each cycle in order, from its least."""
    unvisited, cycles = dict(enumerate(successor.tolist())), []
    for node in range(len(successor)):
        cycle = []
        while node in unvisited:
            cycle.append(node)
            node = unvisited.pop(node)
        cycles += [cycle] if cycle else []
    return cycles


def successors_in(cycles: list[list[int]]) -> Array:
    """Undo `cycles_of`."""
    successor = np.empty(sum(map(len, cycles)), np.int64)
    for cycle in cycles:
        successor[cycle] = cycle[1:] + cycle[:1]
    return successor
