"""The state of a refinement: exact reduced costs, and a round on their leading bits."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model import accuracy
from matchgraph.model.digraphs import distances_from
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Flow, Instance
from matchgraph.model.numbers import Extent, joined
from matchgraph.rounding.digits import Digits

LIKELY_VIOLATION_BITS = 4  # after a solve in doubles, above the last place kept of its potentials

_WIDEST_ROUND = 44  # bits; leaves room for potentials 64 times the costs


class Constraints(NamedTuple):
    """What any answer must respect."""

    least: Array  # by vertex: the fewest partners
    most: Array
    size_is_free: bool
    is_matching: bool  # its proof has tight pairs, and free vertices all at one level


Solver = Callable[[Instance], Flow]


class ReducedCosts:
    """The edges that may still matter, and the exact reduced cost of each and of every vertex.

    All these are arcs of one network, edges first. Its nodes are the rows, the columns, and a hub
    for each side, or one for both if the size is free. A vertex's arc joins it to its hub, and
    stands for leaving it out. The nodes' `heights` are the columns' potentials, and the rows'
    negated, so that any arc's reduced cost is its cost plus its tail's height less its head's.
    """

    def __init__(
        self,
        instance: Instance,
        constraints: Constraints,
        doubles: Instance,
        shift: int,
        rough: Flow,
        place: int,
    ) -> None:
        """Round the potentials of `rough` to multiples of 2**place, and gather the edges."""
        self.constraints, self.shape = constraints, instance.edges.shape
        self.is_whole = instance.extent.integral
        self.vertex_count = count = sum(self.shape)
        self.hubs = count, count + (not constraints.size_is_free)
        self.cycle_bits = (4 * (count + 2)).bit_length()
        self.width = _WIDEST_ROUND
        units = np.rint(np.ldexp(rough.potentials, -place))
        reach = np.ldexp(1.0, place + LIKELY_VIOLATION_BITS + self.cycle_bits)
        rows, cols = np.split(np.ldexp(units, place), self.shape[:1])
        self.positions = doubles.edges.near_tight(doubles.sign, rows + reach, cols, rough.edges)
        self.rows, self.cols = instance.edges.ends_of(self.positions)
        self._choose(self.positions.searchsorted(rough.edges))

        weights = instance.edges.weights.take(self.positions)
        prices = np.zeros(count, weights.dtype) if instance.prices is None else instance.prices
        leading, rest, place = Digits.of(joined(weights, prices), shift + place)
        leading[: len(weights)] *= instance.sign
        rest[: len(weights)] *= instance.sign
        self.reduced = Digits(leading, rest, place)
        self.heights = np.zeros(self.hubs[1] + 1, object)  # in units of the leading digits
        self._raise_nodes(self._heights_of(units))

    def violation_exponent(self) -> int | None:
        return self.reduced.violation_exponent(self.can_grow, self.can_shrink)

    def solve_leading_bits(self, violation: int, solve: Solver) -> None:
        """Take one round, given that no reduced cost is 2**violation to the wrong side of zero."""
        top, before = violation + self.cycle_bits, self.reduced
        everything = self.positions, self.rows, self.cols
        while True:
            place = min(top - self.width, before.place - 1)
            place = max(place, 0 if self.is_whole else -1074)
            cap = 2.0 ** (top - place)
            self._keep_below(cap, before.at(place), everything)
            found = solve(self._leading_instance(cap))
            if found.scale <= accuracy.EXACT_SCALE:
                break
            if self.width <= self.cycle_bits + 6:
                raise OverflowError("the problem has too many vertices to solve exactly")
            self.width -= 6
        self._choose(found.edges)
        self.heights <<= before.place - place
        rises = self._heights_of(found.potentials)
        self._raise_nodes(rises)
        if rises.max() - rises.min() > cap / 2:  # a dropped edge might no longer fit
            self._raise_nodes(self._least_change(rises))

    def choice(self) -> Flow:
        """End the refinement. The heights are changed in place, since integers take much room."""
        potentials = self.heights[: self.vertex_count]
        potentials -= self.heights[-1]
        potentials[: self.shape[0]] *= -1
        potentials <<= max(self.reduced.place, 0)
        return Flow(self.positions[self.chosen], potentials, 0.0, 1 << max(-self.reduced.place, 0))

    def _keep_below(self, cap: float, reduced: Digits, edges: tuple[Array, Array, Array]) -> None:
        kept = reduced.leading < cap
        kept[-self.vertex_count :] = True
        self.positions, self.rows, self.cols = (each[kept[: len(each)]] for each in edges)
        self.reduced = leading, rest, _ = reduced.where(kept)
        rest[np.abs(leading) >= cap] = 0
        leading.clip(-cap, cap, out=leading)

    def _leading_instance(self, cap: float) -> Instance:
        costs, prices = np.split(self.reduced.leading, [len(self.positions)])
        row_start = self.rows.searchsorted(np.arange(self.shape[0] + 1))
        edges = SparseEdges(self.shape, row_start, self.cols.astype(np.uint32), costs)
        return Instance(edges, 1, prices, 1, Extent(cap, 1, 0), False)

    def _ends(self) -> tuple[Array, Array]:
        row_count, col_count = self.shape
        vertices = np.arange(self.vertex_count)
        tails = [self.rows, vertices[:row_count], np.full(col_count, self.hubs[1])]
        heads = [self.cols + row_count, np.full(row_count, self.hubs[0]), vertices[row_count:]]
        return np.concatenate(tails, dtype=np.int32), np.concatenate(heads, dtype=np.int32)

    def _choose(self, chosen: Array) -> None:
        """Take these of the edges, and note which arcs could then be used more, and which less."""
        least, most, _, is_matching = self.constraints
        ends = np.concatenate([self.rows[chosen], self.cols[chosen] + self.shape[0]])
        partners, count = np.bincount(ends, minlength=self.vertex_count), len(self.rows)
        self.chosen = chosen
        self.can_grow = np.ones(count + self.vertex_count, bool)
        self.can_shrink = ~self.can_grow
        self.can_grow[chosen], self.can_shrink[chosen] = is_matching, True
        self.can_grow[count:] = (most if is_matching else partners) > least
        self.can_shrink[count:] = partners < most

    def _heights_of(self, potentials: Array) -> Array:
        """Return the heights of all nodes. A hub is at the level of its side."""
        row_count, levels = self.shape[0], [0.0]
        if not self.constraints.size_is_free:
            vertices = slice(len(self.positions), None)
            excess = potentials - self.reduced.leading[vertices]
            can_drop, can_take = self.can_grow[vertices], self.can_shrink[vertices]
            levels = []
            for side in (slice(row_count), slice(row_count, None)):
                dropping, taking = excess[side][can_drop[side]], excess[side][can_take[side]]
                levels.append(dropping.max() if len(dropping) else taking.min(initial=0))
            levels[0] *= -1
        return np.concatenate([-potentials[:row_count], potentials[row_count:], levels])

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
