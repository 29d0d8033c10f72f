"""The linear program for a class of tours, and the bound that its duals give.

HiGHS only suggests the duals. The bound is computed here, and is true for any duals whatever.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchgraph._forks import forks_wait
from matchgraph.kernels.arrays import Array
from matchgraph.model.highs import linear_program
from matchgraph.routing.cuts import TOLERANCE, Cut, Flow, crossings
from matchgraph.routing.lengths import Lengths

_ROUNDING = 2.0**-51
_SCALE = 2.0**18  # of the costs that HiGHS sees, since its tolerances are absolute
_PENALTY = 256  # in the most that a tour may cost: that of the column which is no arc
_CROSSINGS_AT_ONCE = 2**21
_FEW_FOR_A_NODE = 20  # arcs; with more, those that are clearly dear are only estimated


class TourClass(NamedTuple):
    """The tours that use all the `forced` arcs, and otherwise only `allowed` ones."""

    allowed: Array  # the arcs' numbers, in order; the forced ones are among them
    forced: Array
    cuts: list[Cut]  # those that have been of use


class Duals(NamedTuple):
    by_degree: Array
    by_cut: Array


class Arcs:
    """The arcs, or edges if the lengths are symmetric, with their costs less the potentials.

    A tour's length is `offset` plus its costs, give or take `doubt` and a rounding of those.
    """

    def __init__(self, lengths: Lengths) -> None:
        matrix, leaving, entering, self.is_symmetric = lengths
        self.node_count = count = len(matrix)
        exists = np.triu(~np.isnan(matrix)) if self.is_symmetric else ~np.isnan(matrix)
        self.tails, self.heads = (ends.astype(np.int32) for ends in exists.nonzero())
        self.costs = matrix[exists] - leaving[self.tails] - entering[self.heads]
        self.offset = Fraction(math.fsum([*leaving, *entering]))
        self.doubt = 2 * _ROUNDING * float(abs(leaving).sum() + abs(entering).sum())
        # A symmetric tour has two edges at each node. Another has one arc out, and one in.
        self.degree, self.first_head_row = (2, 0) if self.is_symmetric else (1, count)

    def most_for_a_tour(self) -> float:
        """Return well over what any tour's costs can be."""
        dearest = np.zeros(self.node_count)
        for ends in (self.tails, self.heads):
            np.maximum.at(dearest, ends, self.costs)
        return 2 * float(dearest.sum()) + 2**21 * self.doubt or 1.0

    def flow(self, arcs: Array, shares: Array) -> Flow:
        used = shares > TOLERANCE
        return Flow(self.node_count, self.tails[arcs[used]], self.heads[arcs[used]], shares[used])

    def relax(
        self, tours: TourClass, arcs: Array, room: float, seconds: float
    ) -> tuple[Array, Duals] | None:
        """Return the shares of these arcs and the duals, or None if HiGHS did not finish.

        One more column makes up whatever the forced arcs lack, so there is always a solution.
        """
        with forks_wait:
            from scipy.sparse import coo_array

        tails, heads, forced = self.tails[arcs], self.heads[arcs], arcs.searchsorted(tours.forced)
        ends = np.stack([tails, heads + self.first_head_row], axis=1)
        degrees = np.full(self.first_head_row + self.node_count, self.degree)
        lacking = degrees - np.bincount(ends[forced].ravel(), minlength=len(degrees))
        rows = np.append(ends, np.arange(len(degrees), dtype=np.int32))
        cols = np.arange(len(rows), dtype=np.int32).clip(max=ends.size) // 2
        at_nodes = coo_array((np.append(np.ones(ends.size), lacking), (rows, cols)))
        least = np.array([cut.least for cut in tours.cuts], np.int16)
        across = np.column_stack([crossings(tours.cuts, tails, heads), least])
        bounds, scale = np.tile([0.0, 1.0], (len(arcs) + 1, 1)), _SCALE / (room or 1)
        bounds[forced, 0], bounds[-1, 1] = 1, np.inf
        result = linear_program(
            np.append(self.costs[arcs] * scale, _PENALTY * _SCALE),
            *(coo_array(-across), -least, at_nodes, degrees, bounds),
            seconds=seconds,
        )
        if result.status:
            return None
        by_cut = np.maximum(-result.ineqlin.marginals, 0)
        return result.x[:-1], Duals(result.eqlin.marginals / scale, by_cut / scale)

    def bound(self, tours: TourClass, duals: Duals) -> tuple[float, Array]:
        """Return a lower bound on the class's costs, and on each allowed arc's reduced cost."""
        cuts = [cut for cut, dual in zip(tours.cuts, duals.by_cut, strict=True) if dual]
        least = np.array([cut.least for cut in cuts], float)
        by_degree, by_cut = duals.by_degree, duals.by_cut[duals.by_cut != 0]
        # On this grid, the sums of duals that follow have no rounding.
        unit = math.ulp(4 * (abs(by_degree).max() + by_cut @ least))
        by_degree, by_cut = (np.rint(each / unit) * unit for each in (by_degree, by_cut))
        tails, heads, costs = (each[tours.allowed] for each in (self.tails, self.heads, self.costs))
        at_ends = by_degree[tails] + by_degree[heads + self.first_head_row]
        around = np.zeros(self.node_count)  # the most that cuts add at a node
        for cut, dual in zip(cuts, by_cut, strict=True):
            around += dual * cut.sets.sum(axis=0)
        reduced = costs - (at_ends + around[tails] + around[heads])
        is_forced = np.zeros(len(costs), bool)
        is_forced[tours.allowed.searchsorted(tours.forced)] = True
        is_few = len(costs) < _FEW_FOR_A_NODE * self.node_count
        unsure = np.flatnonzero((reduced < 0) | is_forced | is_few)
        for part in np.array_split(unsure, 1 + len(unsure) * len(cuts) // _CROSSINGS_AT_ONCE):
            crossed = np.einsum("i,ij->j", by_cut, crossings(cuts, tails[part], heads[part]))
            reduced[part] = costs[part] - (at_ends[part] + crossed)
        terms = np.concatenate(
            [self.degree * by_degree, least * by_cut, reduced[(reduced < 0) | is_forced]]
        )
        return math.fsum(terms.tolist()) - _ROUNDING * float(abs(terms).sum()), reduced
