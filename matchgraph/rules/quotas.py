"""A quota as sets of edges, each with bounds on how many of them are chosen."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph._forks import cached_property
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import Edges, SparseEdges, group_by, runs


class QuotaSets(NamedTuple):
    """The edges between some rows and some columns: one set, or one for each vertex of a side."""

    rule: Any
    ends: tuple[Array, Array]  # the rows and the columns, in increasing order
    shape: tuple[int, int]  # of the graph
    each: int | None  # 0 or 1, for the side whose vertices have a set each
    least: Array  # by set
    most: Array

    @classmethod
    def of(
        cls,
        rule: Any,
        shape: tuple[int, int],
        ends: tuple[Any, Any],
        each: int | None,
        least: int,
        most: int,
    ) -> "QuotaSets":
        """None in `ends` is a whole side."""
        rows, cols = (
            np.arange(count) if side is None else np.sort(side)
            for side, count in zip(ends, shape, strict=True)
        )
        count = 1 if each is None else len((rows, cols)[each])
        return cls(rule, (rows, cols), shape, each, np.full(count, least), np.full(count, most))

    @property
    def group_side(self) -> int | None:
        """The side on which each set is all the edges of a group of vertices, if there is one."""
        is_whole = [len(side) == count for side, count in zip(self.ends, self.shape, strict=True)]
        return next((side for side in (0, 1) if is_whole[1 - side] and self.each != 1 - side), None)

    @property
    def vertex_side(self) -> int | None:
        """The side on which each set is some of the edges of one vertex, if there is one."""
        if self.each is not None:
            return self.each
        return next((side for side in (1, 0) if len(self.ends[side]) == 1), None)

    @property
    def forbids(self) -> bool:
        return not self.most.any()

    def sets_of_members(self, side: int) -> Array:
        """Return the set of each vertex in `ends[side]`, for a side that decides it."""
        count = len(self.ends[side])
        return np.zeros(count, np.int64) if self.each is None else np.arange(count)

    def sets_of(self, rows: Array, cols: Array) -> Array:
        """Return the set that each of these pairs is in, or NONE."""
        places = list(map(self._places, (0, 1), (rows, cols)))
        is_inside = (places[0] != NONE) & (places[1] != NONE)
        return np.where(is_inside, 0 if self.each is None else places[self.each], NONE)

    def loads(self, rows: Array, cols: Array) -> Array:
        """Return how many of these pairs each set holds. They are in order of rows."""
        if len(self.ends[0]) < len(rows) // 8:
            near = runs(rows.searchsorted(self.ends[0]), rows.searchsorted(self.ends[0] + 1))
            rows, cols = rows[near], cols[near]
        return np.bincount(self.sets_of(rows, cols) + 1, minlength=len(self.least) + 1)[1:]

    def _places(self, side: int, vertices: Array) -> Array:
        if len(self.ends[side]) == self.shape[side]:
            return vertices.astype(np.int64, copy=False)
        members = self.ends[side]
        if not len(members):
            return np.full(len(vertices), NONE)
        places = members.searchsorted(vertices).clip(max=len(members) - 1)
        return np.where(members[places] == vertices, places, NONE)


class EdgeFinder:
    """Finds a quota's edges, in a time that depends on its vertices and not on the whole graph."""

    def __init__(self, edges: Edges) -> None:
        self._edges = edges

    def of(self, quota: QuotaSets) -> tuple[Array, Array]:
        """Return the positions of the edges, in no order, and the set of each."""
        edges, (rows, cols) = self._edges, quota.ends
        if not isinstance(edges, SparseEdges):
            positions = rows[:, None] * edges.shape[1] + cols
            sets = 0 if quota.each is None else np.indices(positions.shape, sparse=True)[quota.each]
            return positions.ravel(), np.broadcast_to(sets, positions.shape).ravel()
        if len(rows) * edges.shape[1] <= len(cols) * edges.shape[0]:
            positions = runs(edges.row_start[rows], edges.row_start[rows + 1])
        else:
            starts, order = self._by_col
            positions = order[runs(starts[cols], starts[cols + 1])]
        sets = quota.sets_of(self._rows[positions], edges.cols[positions])
        return positions[sets != NONE], sets[sets != NONE]

    @cached_property
    def _rows(self) -> Array:
        return self._edges.by_row(np.arange(self._edges.shape[0], dtype=np.int32))

    @cached_property
    def _by_col(self) -> tuple[Array, Array]:
        return group_by(self._edges.by_col(np.arange(self._edges.shape[1])), self._edges.shape[1])
