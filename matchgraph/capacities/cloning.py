"""Where one side takes one partner each, a few copies of the other's vertices make a matching.

The copies of a vertex have the same edges, so those that prove a matching share one potential.
"""

from typing import NamedTuple

import numpy as np

from matchgraph import routes, tuning
from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.dispatch import solve_instance
from matchgraph.engine.max_cardinality import find_largest
from matchgraph.engine.sizes import find_target
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import Edges, SparseEdges, starts_of
from matchgraph.model.instance import Flow, Instance, magnitude

_ROUTE = routes.optional("copies")


class Clones(NamedTuple):
    counts: Array  # by vertex
    filled: int | None  # the side whose every place must be taken, if any

    @classmethod
    def of(cls, bounds: DegreeBounds, edges: Edges) -> "Clones | None":
        """Return None unless these bounds make the same problem as a few copies do."""
        least, most = (np.split(bound, edges.shape[:1]) for bound in bounds)
        if not (all(map(len, most)) and bounds.most.all()) or all(each.max() > 1 for each in most):
            return None
        if not routes.takes(_ROUTE, _are_few, most, edges):
            return None
        if not bounds.least.any():
            return cls(bounds.most, None)
        fewest = min(each.sum() for each in most)
        is_full = [
            (low == high).all() and high.sum() == fewest
            for low, high in zip(least, most, strict=True)
        ]
        is_open = [not low.any() for low in least]
        is_plain = all(map(np.logical_or, is_full, is_open))
        return cls(bounds.most, is_full.index(True)) if is_plain else None

    def select(self, instance: Instance, size: int | None) -> Flow:
        """Return the best flow, with the prices in its potentials, or raise `NoPathError`."""
        prices = None if instance.prices is None else instance.prices.repeat(self.counts)
        edges, origins = self._edges(instance.edges)
        cloned = instance._replace(edges=edges, prices=prices)
        wanted = "full" if self.filled is not None else "any" if size is None else size
        found = solve_instance(cloned, find_target(cloned, wanted, False))
        potentials = np.concatenate([found.row_potential, found.col_potential])
        if self.filled is not None:  # the size counts as free, so no other may be above its price
            heights = np.split(potentials - (0 if prices is None else prices), edges.shape[:1])
            level = heights[1].max() if self.filled == 0 else -heights[0].max()
            potentials += np.repeat([level, -level], edges.shape)
        chosen = self._chosen(instance.edges, edges, origins, found.col_of_row)
        scale = max(found.scale, float(magnitude(potentials)))
        return Flow(chosen, np.maximum.reduceat(potentials, self._firsts), scale)

    def select_most(self, given: Edges) -> Flow:
        """Return as many edges as can be, with the potentials for a cost of -1 on each."""
        edges, origins = self._edges(given)
        col_of_row, _, crowded, scarce = find_largest(edges)
        cover = np.concatenate([~crowded, scarce])[self._firsts]
        return Flow(self._chosen(given, edges, origins, col_of_row), -1.0 * cover, 1.0)

    @property
    def _firsts(self) -> Array:
        return starts_of(self.counts)[:-1]

    def _edges(self, edges: Edges) -> tuple[Edges, Array | None]:
        """Return the copies' edges, and if those are sparse the position of each one's original."""
        rows, cols = np.split(self.counts, edges.shape[:1])
        if not isinstance(edges, SparseEdges):
            return edges.permuted(
                *(np.arange(len(each)).repeat(each) for each in (rows, cols))
            ), None
        shape = int(rows.sum()), int(cols.sum())
        if rows.max() > 1:
            lengths = np.diff(edges.row_start).repeat(rows)
            row_start = starts_of(lengths)
            origins = _runs(edges.row_start[:-1].repeat(rows), lengths)
            return SparseEdges(
                shape, row_start, edges.cols[origins], edges.weights[origins]
            ), origins
        copies = cols[edges.cols]
        origins, ends = (
            np.arange(len(copies)).repeat(copies),
            _runs(starts_of(cols)[edges.cols], copies),
        )
        row_start = starts_of(copies)[edges.row_start]
        return SparseEdges(
            shape, row_start, ends.astype(np.uint32), edges.weights[origins]
        ), origins

    def _chosen(
        self, given: Edges, edges: Edges, origins: Array | None, col_of_row: Array
    ) -> Array:
        if origins is not None:
            return np.sort(origins[edges.positions_of(col_of_row)])
        (row_count, col_count), matched = given.shape, (col_of_row != NONE).nonzero()[0]
        vertices = np.arange(len(self.counts)).repeat(self.counts)
        cols = vertices[len(col_of_row) + col_of_row[matched]] - row_count
        return np.sort(vertices[matched] * col_count + cols)


def _are_few(counts_by_side: list[Array], edges: Edges) -> bool:
    most = tuning.MOST_COPIES
    if not edges.is_stored:  # then the copies bring no edges to store
        return bool(np.concatenate(counts_by_side).mean() <= most)
    return all(each.mean() <= most and each.max() <= 4 * most for each in counts_by_side)


def _runs(firsts: Array, lengths: Array) -> Array:
    """Return consecutive numbers from each of `firsts`, joined end to end."""
    starts = starts_of(lengths)
    return np.arange(starts[-1]) + (firsts - starts[:-1]).repeat(lengths)
