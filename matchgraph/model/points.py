"""The third layout of edges: a matrix of distances that is never built."""

from dataclasses import replace
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.data import GraphData
from matchgraph.model.distances import Distances
from matchgraph.model.edges import DenseEdges, Edges, SparseEdges
from matchgraph.model.memory import require_room_for_pairs
from matchgraph.model.numbers import measure
from matchgraph.model.point_tree import PointTree

# With the copies that a solve may make.
_BYTES_PER_CELL, _BYTES_PER_LISTED_EDGE = 24, 80

FEW_DIMENSIONS = 6  # in which a tree always prunes
_MOST_SHARE_READ = 1 / 32

_FEW, _FEW_FOR_A_POINT = 2**21, 2  # edges


class TooManyPairsError(Exception):
    """So many pairs would have to be listed that the matrix is the better."""


class PointEdges(DenseEdges):
    """Positions are those of a matrix, but `weights` is a `Distances`, which is not an array."""

    __slots__ = ()

    @classmethod
    def of(cls, distances: Distances) -> "PointEdges":
        stand_in: Any = distances
        return cls(stand_in)

    @property
    def distances(self) -> Distances:
        assert isinstance(self.weights, Distances)
        return self.weights

    def between(self, keep_row: Array | slice, keep_col: Array | slice) -> "PointEdges":
        """Select points by masks or slices, or by indices in any order and with repeats."""
        return self.of(self.distances.between(keep_row, keep_col))

    def transposed(self) -> "PointEdges":
        distances = self.distances
        return self.of(replace(distances, tops=distances.bottoms, bottoms=distances.tops))

    def within(self, sign: int, worst: float) -> "PointEdges":
        """Return the edges that cost no more than `worst`."""
        return self.of(replace(self.distances, sign=sign, worst=worst))

    def at(self, positions: Array) -> SparseEdges:
        """Return the edges at these positions, which are in increasing order."""
        row_count, col_count = self.shape
        row_start = positions.searchsorted(np.arange(row_count + 1) * col_count)
        cols = (positions % col_count).astype(np.uint32)
        return SparseEdges(self.shape, row_start, cols, self.weights.take(positions))

    def compressed(self) -> SparseEdges:
        if not self.weights.size:
            return self.at(np.empty(0, np.int64))
        tree = PointTree(self.distances, self.distances.sign)
        return self.at(listed(tree, np.full(self.shape[0], np.inf)))

    def suits_a_tree(self, sign: int) -> bool:
        """Return whether a tree's many searches would cost less than a few passes over each row."""
        distances = self.distances
        if distances.dimension <= FEW_DIMENSIONS:
            return True
        return PointTree(distances, sign).share_read() < _MOST_SHARE_READ

    def few_for_each_row(self, most: int) -> Array:
        """Return the positions of up to `most` edges of each row, from all over its reach."""
        if not self.weights.size:
            return np.empty(0, np.int64)
        tree = PointTree(self.distances, self.distances.sign)
        return tree.below(np.full(self.shape[0], np.inf), most=most)

    def least_values(self, sign: int, col_potential: Array) -> Array:
        """Return each row's least cost less a column's potential."""
        least = np.full(self.shape[0], np.inf)
        if self.weights.size:
            tree = PointTree(self.distances, sign)
            tree.fit(col_potential[tree.order])
            for rows, _, values in tree.best_values(least.copy()):
                np.minimum.at(least, rows, values)
        return least

    def few_below(self, sign: int, ceilings: Array, col_potential: Array, pairs: Array) -> Array:
        """Return the edges that undercut these potentials, or raise `TooManyPairsError`.

        The potentials are near those of the `pairs`, which are given by position.
        """
        tree, (rows, cols) = PointTree(self.distances, sign), self.ends_of(pairs)
        row_of_col = np.full(self.shape[1], NONE)
        row_of_col[cols] = rows
        tree.follow(row_of_col, col_potential)
        if tree.count_below(ceilings) > _FEW_FOR_A_POINT * sum(self.shape) + _FEW:
            raise TooManyPairsError
        return tree.below(ceilings)

    def built(self) -> DenseEdges:
        """Return the matrix, or raise `MemoryError` at once."""
        require_room_for_pairs(self.shape, self.weights.size, _BYTES_PER_CELL)
        return DenseEdges(self.weights[:])


def listed(tree: PointTree, levels: Array) -> Array:
    """Do as `tree.below`, or raise `MemoryError` first if there are too many edges to hold."""
    require_room_for_pairs(tree.distances.shape, tree.count_below(levels), _BYTES_PER_LISTED_EDGE)
    return tree.below(levels)


def with_stored_edges(data: GraphData, edges: Edges) -> GraphData:
    """Return a graph of points with its matrix, or with a list of some of its edges."""
    return data._replace(edges=edges, extent=measure(edges.weights), plane=None)


def with_finest_of(data: GraphData, stored: GraphData) -> GraphData:
    """Return a graph of points whose proofs may round as those for its stored edges do."""
    return data._replace(extent=data.extent._replace(finest=stored.extent.finest))


def with_matrix(data: GraphData) -> GraphData:
    """Return the graph with its matrix built, if it is one of points."""
    return (
        with_stored_edges(data, data.edges.built()) if isinstance(data.edges, PointEdges) else data
    )
