"""Listing the edges that some potentials make attractive."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from matchgraph.flows.network import Network
from matchgraph.kernels import progress, runner, threads
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.flows import pricing
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.kernels.points.walk import WALK_SPACE
from matchgraph.model.edges import SparseEdges, group_by, starts_of
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.points.search import row_blocks
from matchgraph.points.tree import PointTree

SHUNNED = -(2.0**1020)  # a column's potential at which no edge to it is listed

_WORK_FOR_A_SLOT = 16  # in cells read


class Listing(NamedTuple):
    """Some edges, as empty arcs whose costs are doubles."""

    arcs: Arcs
    positions: Array

    def where(self, wanted: Array) -> "Listing":
        return Listing(self.arcs.at(wanted), self.positions[wanted])


class Pricer:
    """It reads a network whose costs fit doubles, and whose points are in spatial order."""

    def __init__(self, network: Network) -> None:
        self._network, edges, sign = network, network.edges, network.costs.sign
        self.least, self.most = network.throughputs()
        has_tree = not edges.is_stored and edges.weights.has_tree
        self._tree = PointTree(edges.weights, sign, True) if has_tree else None
        # With neither stored edges nor a tree, rows are computed when they are priced.
        self._rows: Any = (
            edges.flat(float(sign)) if edges.is_stored else self._tree and self._tree.arrays
        )
        whole_rows = np.arange(edges.shape[0] + 1) * edges.shape[1]
        self._row_start = edges.row_start if isinstance(edges, SparseEdges) else whole_rows
        self.lengths = np.diff(self._row_start) * (self.most[: edges.shape[0]] > 0)

    def expect(self, rows: Array, cols: Array) -> None:
        """Say which pairs the next potentials make tight, which speeds up a search of points."""
        if self._tree is not None:
            row_of_col = np.full(self._network.edges.shape[1], NONE)
            row_of_col[cols] = rows
            self._tree.tilt(self._tree.distances.tops, row_of_col)

    def best(self, col_potentials: Array, ceilings: Array, counts: Array, listed: Arcs) -> Listing:
        """Return each row's best edges that are not `listed`, in order, up to these counts.

        An edge's cost, less its column's potential, must be below its row's ceiling.
        """
        edges, (row_count, col_count) = self._network.edges, self._network.edges.shape
        start, order = group_by(listed.tails, row_count)
        passed = pricing.Listed(start, listed.heads[order] - np.int32(row_count))
        slots = starts_of(counts := np.minimum(counts, self.lengths - np.diff(start)))
        found = pricing.Found(slots, np.empty(slots[-1]), np.empty(slots[-1], np.int32))
        potentials = np.where(self.most[row_count:] > 0, col_potentials, SHUNNED)
        ceilings, work = np.minimum(ceilings, -SHUNNED / 2), edges.weights.size
        price = runner.choose(pricing.price_rows, work)
        if self._tree is not None:
            self._tree.fit(potentials)
            work = row_count * self._tree.work_for_a_row()

        def price_some(first: int, last: int) -> None:
            for rows, base, span in self._blocks(first, last):
                spaces = np.full(col_count, NONE, np.int32), np.empty(WALK_SPACE)
                lists = passed._replace(start=start[base:]), found._replace(start=slots[base:])
                price(rows, potentials, ceilings[base:], *lists, *spaces, span.start, span.stop)
                progress.stop_if_asked()

        threads.map_slices(price_some, row_count, work + _WORK_FOR_A_SLOT * len(found.values))
        tails, offsets = np.arange(row_count, dtype=np.int32).repeat(counts), found.offsets
        if offsets.min(initial=0) == NONE:
            filled = (offsets != NONE).nonzero()[0]
            tails, offsets = tails[filled], offsets[filled]
        positions = self._row_start.take(tails) + offsets
        cols = offsets if edges.is_matrix else self._rows.cols.take(positions).view(np.int32)
        return self.listing(positions, tails, cols + np.int32(row_count))

    def _blocks(self, first: int, last: int) -> Iterator[tuple[Any, int, range]]:
        """Yield edges that hold these rows, the number of their row 0, and which rows to read."""
        edges, sign = self._network.edges, float(self._network.costs.sign)
        if self._rows is not None:
            yield self._rows, 0, range(first, last)
            return
        for rows in filter(len, row_blocks(np.arange(first, last), edges.shape[1])):
            yield DenseEdges(edges.weights.on_one_core(rows)).flat(sign), rows[0], range(len(rows))

    def listing(self, positions: Array, tails: Array, heads: Array) -> Listing:
        """Return edges as arcs that carry no more than their ends can, which must be something."""
        if self._network.has_unit_edges:
            capacities = np.ones(len(tails), self.most.dtype)
        else:
            most = np.minimum(self.most.take(tails), self.most.take(heads))
            capacities = self._network.capacities_at(positions, most)
        arcs = Arcs(
            tails,
            heads,
            self.costs_at(positions),
            capacities,
            np.zeros(len(tails), capacities.dtype),
        )
        return Listing(arcs, positions)

    def costs_at(self, positions: Array) -> Array:
        weights = self._network.edges.weights.take(positions).astype(float, copy=False)
        return weights if self._network.costs.sign > 0 else -weights
