"""The present graph of a `DynamicMatching`: the one it started from, and the changes since."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.weights import read_list
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.numbers import FLOATS, Unit, measure


class Ledger(NamedTuple):
    """Vertices are known here by their slots.

    Only `changes` is ever modified, and never its values, so a snapshot costs time in proportion
    to the changed rows and not to the graph.
    """

    edges: Edges  # at the start, when slots were positions; none parallel
    unit: Unit
    reused: tuple[frozenset[int], frozenset[int]]  # by side: slots whose first vertex has gone
    changes: dict[int, dict[int, Any]]  # by row and column: an exact weight, or None if removed

    def snapshot(self) -> "Ledger":
        return self._replace(changes=self.changes.copy())

    def record(self, row: int, weights: dict[int, Any]) -> None:
        merged = self.changes.get(row, {}) | weights
        for col, weight in weights.items():
            if weight is None and not self._was_there_at_first(row, col):
                del merged[col]
        self.changes[row] = merged

    def without_vertex(self, side: int, slot: int, neighbours: Iterable[int]) -> "Ledger":
        rows, cols = self.reused
        if side == 0:
            self.changes.pop(slot, None)
            return self._replace(reused=(rows | {slot}, cols))
        ledger = self._replace(reused=(rows, cols | {slot}))
        for row in neighbours:
            if slot in self.changes.get(row, ()):
                ledger.record(row, {slot: None})
        return ledger

    def graph(
        self, labels: tuple[Labels, Labels], slots: tuple[Array, Array], kind: type, rounds: bool
    ) -> GraphData:
        """Put the present graph together. If it `rounds`, all its weights are doubles."""
        if rounds and self.edges.is_matrix:
            matrix = self._matrix(slots)
            return GraphData(*labels, DenseEdges(matrix), FLOATS, measure(matrix))
        rows, cols, stored, added = self._current_edges()
        if rounds:
            stored, unit = np.concatenate([stored.astype(float), np.array(added, float)]), FLOATS
        else:
            kept = self.unit._replace(kind=int if self.unit.denominator == 1 else Fraction)
            kept = kept if measure(stored).integral else kept._replace(kind=Fraction)
            stored, unit, _ = read_list([*kept.numbers(stored), *added], str)
        shape = len(slots[0]), len(slots[1])
        rows, cols = positions_of(slots[0])[rows], positions_of(slots[1])[cols]
        edges = SparseEdges.from_pairs(shape, rows, cols, stored)
        return GraphData(*labels, edges, unit._replace(kind=kind), measure(edges.weights))

    def _matrix(self, slots: tuple[Array, Array]) -> Array:
        """Return the present weights as a new matrix of doubles."""
        first, sizes = self.edges.weights, []
        for count, used, reused in zip(first.shape, slots, self.reused, strict=True):
            sizes.append(max(count, used.max(initial=-1) + 1, max(reused, default=-1) + 1))
        matrix = np.full(sizes, np.nan)  # by slot
        matrix[: first.shape[0], : first.shape[1]] = first
        matrix[list(self.reused[0])] = matrix[:, list(self.reused[1])] = np.nan
        for row, weights in self.changes.items():
            matrix[row, list(weights)] = np.array(list(weights.values()), float)
        is_in_order = all(map(np.array_equal, slots, map(np.arange, sizes)))
        return matrix if is_in_order else matrix[np.ix_(*slots)]

    def _current_edges(self) -> tuple[Array, Array, Array, list[Any]]:
        """Return all rows and columns, the stored weights that still hold, and the new weights."""
        first = self.edges.compressed()
        rows, cols = first.rows().astype(np.int64), first.cols.astype(np.int64)
        changed = [(r, c, w) for r, weights in self.changes.items() for c, w in weights.items()]
        stale = np.isin(rows << 32 | cols, [row << 32 | col for row, col, _ in changed])
        stale |= np.isin(rows, list(self.reused[0])) | np.isin(cols, list(self.reused[1]))
        added = [change for change in changed if change[2] is not None]
        rows = np.concatenate([rows[~stale], np.array([row for row, _, _ in added], np.int64)])
        cols = np.concatenate([cols[~stale], np.array([col for _, col, _ in added], np.int64)])
        return rows, cols, first.weights[~stale], [weight for _, _, weight in added]

    def _was_there_at_first(self, row: int, col: int) -> bool:
        row_count, col_count = self.edges.shape
        is_inside = row < row_count and col < col_count
        return is_inside and row not in self.reused[0] and col not in self.reused[1]


def positions_of(slots: Array) -> Array:
    """Return the inverse of a list of slots. Its last element, -1, is the position of NONE."""
    positions = np.full(slots.max(initial=-1) + 2, -1)
    positions[slots] = np.arange(len(slots))
    return positions
