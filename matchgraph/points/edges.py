"""The third layout of edges: a matrix of distances that is never built."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from matchgraph import tuning
from matchgraph.engine.max_cardinality import Largest, find_largest
from matchgraph.kernels import survey
from matchgraph.kernels.arrays import NONE, Array, union
from matchgraph.model.edges import Edges, Limit, SparseEdges
from matchgraph.model.errors import TooManyPairsError
from matchgraph.model.matrix_edges import DenseEdges, MatrixEdges
from matchgraph.model.memory import require_room_for_pairs
from matchgraph.model.numbers import Extent
from matchgraph.points.audit import pairs_below
from matchgraph.points.distances import Distances
from matchgraph.points.search import PointSearch
from matchgraph.points.tree import PointTree, search_of

# With the copies that a solve may make.
_BYTES_PER_CELL, _BYTES_PER_LISTED_EDGE = 24, 80
_CELLS_FOR_AN_EDGE = 16  # for a list to be much the smaller and faster

_EDGES_SAMPLED = 4  # for each row at a time, in the search for a largest matching
_FEW, _FEW_FOR_A_POINT = 2**21, 2  # edges


class PointEdges(MatrixEdges):
    """Each top point has an edge to each bottom one, unless a limit or a gate rules it out."""

    __slots__ = ()

    weights: Distances

    is_stored = False

    def between(self, keep_row: Array | slice, keep_col: Array | slice) -> "PointEdges":
        """Select points by masks or slices, or by indices in any order and with repeats."""
        return PointEdges(self.weights.between(keep_row, keep_col))

    def transposed(self) -> "PointEdges":
        return PointEdges(self.weights.transposed())

    def permuted(self, rows: Array, cols: Array) -> "PointEdges":
        return self.between(rows, cols)

    def within(self, limit: Limit) -> "PointEdges":
        return self.up_to(limit.sign, limit.worst)

    def up_to(self, sign: int, worst: float) -> "PointEdges":
        """Return the edges that cost no more than `worst`, in place of any former limit."""
        return PointEdges(replace(self.weights, sign=sign, worst=worst))

    def extent(self, whole: Extent) -> Extent:
        return whole._replace(flags=whole.flags | survey.HAS_NAN)

    def count(self) -> int:
        distances = self.weights
        return (
            distances.size
            if distances.has_tree and not distances.is_restricted
            else super().count()
        )

    def stored(self) -> Edges:
        """Return the matrix, or the edges that are allowed if those are far fewer."""
        if not self.weights.is_restricted:
            return self.built()
        return self.stored_below(
            search_of(self.weights, self.weights.sign), np.full(self.shape[0], np.inf)
        )

    def stored_below(self, search: PointSearch, levels: Array) -> Edges:
        """Return the matrix, or the edges that `search` finds below `levels` if far fewer."""
        is_few = search.count_below(levels) * _CELLS_FOR_AN_EDGE < self.weights.size
        return self.at(_listed(search, levels)) if is_few else self.built()

    def at(self, positions: Array) -> SparseEdges:
        """Return the edges at these positions, which are in increasing order."""
        row_count, col_count = self.shape
        row_start = positions.searchsorted(np.arange(row_count + 1) * col_count)
        cols = (positions % col_count).astype(np.uint32)
        return SparseEdges(self.shape, row_start, cols, self.weights.take(positions))

    def compressed(self) -> SparseEdges:
        return self.at(self.present())

    def present(self) -> Array:
        if not self.weights.size:
            return np.empty(0, np.int64)
        return _listed(search_of(self.weights, self.weights.sign), np.full(self.shape[0], np.inf))

    def suits_a_tree(self, sign: int) -> bool:
        """Return whether a tree's many searches would cost less than a few passes over each row."""
        distances = self.weights
        if not distances.has_tree or distances.dimension <= tuning.FEW_DIMENSIONS:
            return distances.has_tree
        return PointTree(distances, sign).share_read() < tuning.MOST_SHARE_READ

    def few_for_each_row(self, most: int) -> Array:
        """Return the positions of up to `most` edges of each row, from all over its reach."""
        if not self.weights.size:
            return np.empty(0, np.int64)
        search = search_of(self.weights, self.weights.sign)
        return search.below(np.full(self.shape[0], np.inf), most=most)

    def least_values(self, sign: int, col_potential: Array) -> Array:
        least = np.full(self.shape[0], np.inf)
        if self.weights.size:
            search = search_of(self.weights, sign)
            search.fit(col_potential[search.order])
            for rows, _, values in search.best_values(least.copy()):
                np.minimum.at(least, rows, values)
        return least

    def near_tight(self, sign: int, ceilings: Array, col_potential: Array, pairs: Array) -> Array:
        """Raise `TooManyPairsError` rather than list far more edges than there are points."""
        search, (rows, cols) = search_of(self.weights, sign), self.ends_of(pairs)
        row_of_col = np.full(self.shape[1], NONE)
        row_of_col[cols] = rows
        search.follow(row_of_col, col_potential)
        if search.count_below(ceilings) > _FEW_FOR_A_POINT * sum(self.shape) + _FEW:
            raise TooManyPairsError
        return union(search.below(ceilings), pairs)

    def undercutting(
        self, sign: int, worst: float, row_levels: Array, col_levels: Array, pairs: Array
    ) -> Iterator[Array]:
        return pairs_below(self.up_to(sign, worst).weights, row_levels, col_levels, pairs)

    def built(self) -> DenseEdges:
        """Return the matrix, or raise `MemoryError` at once."""
        require_room_for_pairs(self.shape, self.weights.size, _BYTES_PER_CELL)
        return DenseEdges(self.weights[:])


def as_points(edges: Edges) -> PointEdges:
    """Return edges that are known not to be stored, under their own type."""
    assert isinstance(edges, PointEdges)
    return edges


@find_largest.register
def _largest_among_points(edges: PointEdges) -> Largest:
    """Match on a sample of the edges, and add to it until none escapes the cover."""
    positions = edges.few_for_each_row(_EDGES_SAMPLED)
    while True:
        largest = find_largest(edges.at(positions))
        rows, cols = largest.crowded_rows.nonzero()[0], (~largest.scarce_cols).nonzero()[0]
        if not len(escaping := edges.between(rows, cols).few_for_each_row(_EDGES_SAMPLED)):
            return largest
        tails, heads = np.divmod(escaping, len(cols))
        positions = np.sort(np.append(positions, rows[tails] * edges.shape[1] + cols[heads]))


def _listed(search: PointSearch, levels: Array) -> Array:
    """Return the positions below `levels`, or raise `MemoryError` first if there are too many."""
    require_room_for_pairs(
        search.distances.shape, search.count_below(levels), _BYTES_PER_LISTED_EDGE
    )
    return search.below(levels)
