"""The state of a refinement: exact reduced costs, and a round on their leading bits."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.digraphs import distances_from
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import joined
from matchgraph.rounding.digits import Digits

Found = TypeVar("Found")

LIKELY_VIOLATION_BITS = 4  # after a solve in doubles, above the last place kept of its potentials

_WIDEST_ROUND = 44  # bits; leaves room for potentials 64 times the costs


class ReducedCosts(ABC, Generic[Found]):
    """The arcs of a network that may still matter, and the exact reduced cost of each.

    The nodes are the rows, the columns and some hubs. The edges come first among the arcs, and the
    instance's prices are the costs of the others. The nodes' `heights` are the columns' potentials,
    and the rows' negated, so a reduced cost is the cost plus the tail's height less the head's.
    """

    can_grow: Array  # by arc: whether its reduced cost must not be negative
    can_shrink: Array  # or not positive

    def __init__(self, instance: Instance, node_count: int) -> None:
        self.instance, self.shape, self.node_count = instance, instance.edges.shape, node_count
        self.cycle_bits = (4 * node_count).bit_length()
        self.width = _WIDEST_ROUND

    @abstractmethod
    def start(self, doubles: Instance, shift: int, rough: Found, place: int) -> None:
        """Round the potentials of `rough` to multiples of 2**place, and call `_gather`."""

    @abstractmethod
    def answer(self) -> Found:
        """End the refinement, with `_exact_heights`."""

    @abstractmethod
    def _ends(self) -> tuple[Array, Array]:
        """Return the tails and the heads of all arcs."""

    @abstractmethod
    def _solve_round(self, cap: float, violation: int) -> Array | None:
        """Optimise for the leading digits, and return by how much the heights rise.

        No digits exceed `cap`, or are 2**violation to the wrong side of zero. Return None, and
        change nothing, if the potentials grow too large to be exact.
        """

    def violation_exponent(self) -> int | None:
        return self.reduced.violation_exponent(self.can_grow, self.can_shrink)

    def solve_leading_bits(self, violation: int) -> None:
        """Take one round, given that no reduced cost is 2**violation to the wrong side of zero."""
        top, before = violation + self.cycle_bits, self.reduced
        everything = self.positions, self.rows, self.cols
        while True:
            place = min(top - self.width, before.place - 1)
            place = max(place, 0 if self.instance.extent.integral else -1074)
            cap = 2.0 ** (top - place)
            self._keep_below(cap, before.at(place), everything)
            if (rises := self._solve_round(cap, violation - place)) is not None:
                break
            if self.width <= self.cycle_bits + 6:
                raise OverflowError("the problem has too many vertices to solve exactly")
            self.width -= 6
        self.heights <<= before.place - place
        self._raise_nodes(rises)
        if rises.max() - rises.min() > cap / 2:  # a dropped edge might no longer fit
            self._raise_nodes(self._least_change(rises))

    def _gather(self, doubles: Instance, shift: int, units: Array, place: int, used: Array) -> None:
        """List the `used` edges and those that are nearly tight, with heights of zero.

        `units` are potentials of the rows and the columns, in multiples of 2**place.
        """
        instance = self.instance
        reach = np.ldexp(1.0, place + LIKELY_VIOLATION_BITS + self.cycle_bits)
        rows, cols = np.split(np.ldexp(units, place), self.shape[:1])
        self.positions = doubles.edges.near_tight(doubles.sign, rows + reach, cols, used)
        self.rows, self.cols = instance.edges.ends_of(self.positions)
        weights = instance.edges.weights.take(self.positions)
        prices = np.zeros(len(units), weights.dtype) if instance.prices is None else instance.prices
        self.reduced = Digits.of(joined(weights, prices), shift + place)
        for digits in self.reduced.leading, self.reduced.rest:
            digits[: len(weights)] *= instance.sign
        self.heights = np.zeros(self.node_count, object)  # in units of the leading digits

    def _exact_heights(self) -> tuple[Array, int]:
        """Return the heights above the last node as integers, and the factor that made them so.

        They are changed in place, since integers take much room.
        """
        self.heights -= self.heights[-1]
        self.heights <<= max(self.reduced.place, 0)
        return self.heights, 1 << max(-self.reduced.place, 0)

    def _keep_below(self, cap: float, reduced: Digits, edges: tuple[Array, Array, Array]) -> None:
        kept = reduced.leading < cap
        kept[len(edges[0]) :] = True
        self.positions, self.rows, self.cols = (each[kept[: len(each)]] for each in edges)
        self.reduced = leading, rest, _ = reduced.where(kept)
        rest[np.abs(leading) >= cap] = 0
        leading.clip(-cap, cap, out=leading)

    def _raise_nodes(self, rises: Array) -> None:
        tails, heads = self._ends()
        change = rises[tails]
        change -= rises[heads]
        self.reduced.leading[:] += change
        self.heights += rises.astype(np.int64)

    def _least_change(self, rises: Array) -> Array:
        """Return what to add to this round's `rises` to make them as level as the optimum allows.

        They are then shortest distances from all nodes at once, no longer than (vertices x d).
        """
        (tails, heads), more, less = self._ends(), self.can_grow, self.can_shrink
        source, costs = len(rises), self.reduced.leading
        arcs = SparseEdges.from_pairs(
            (source + 1, source + 1),
            np.concatenate([tails[more], heads[less], np.full(source, source)]),
            np.concatenate([heads[more], tails[less], np.arange(source)]),
            np.concatenate([costs[more], -costs[less], rises.max() - rises]),
        )
        return distances_from(arcs, source)[:source]
