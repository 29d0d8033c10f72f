"""The bounds of an allocation as two forests, one for each side, if they nest.

A *bound* limits the amount on a set of edges. The first are the vertices', and then come the sets
of each quota in turn. A bound's parent is the smallest one of its side that contains it.
"""

from collections.abc import Sequence

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import Edges, starts_of
from matchgraph.rules.quotas import EdgeFinder, QuotaSets


class Forests:
    """Larger quotas are taken first. One that would cross a set already taken is left out.

    So is a set that has too few edges to matter.
    """

    def __init__(self, edges: Edges, bounds: DegreeBounds, quotas: Sequence[QuotaSets]) -> None:
        self.least = np.concatenate([bounds.least, *(each.least for each in quotas)])
        self.most = np.concatenate([bounds.most, *(each.most for each in quotas)])
        self.vertex_count, self._row_count = len(bounds.most), edges.shape[0]
        self.parents = np.full(len(self.most), NONE, np.int32)
        self.is_of_rows = np.arange(len(self.most)) < self._row_count
        # The sets that were taken, parents first: groups of vertices, and parts of one's edges.
        self._groups: list[Array] = []
        self._parts: list[Array] = []
        self._part_vertices: list[Array] = []
        # By side, once it has parts: each edge's smallest bound.
        self.ends: dict[int, Array] = {}
        self.forbidden: list[Array] = []  # positions of edges, which are simply taken away
        self.edges = edges.stored() if any(map(_has_parts, quotas)) else edges
        self._finder = EdgeFinder(self.edges)
        firsts = self.vertex_count + starts_of([len(each.least) for each in quotas])
        for index in sorted(range(len(quotas)), key=lambda index: -_breadth(quotas[index])):
            self._take(quotas[index], np.arange(*firsts[index : index + 2], dtype=np.int32))

    @property
    def groups(self) -> Array:
        """The groups that were taken, children first."""
        return _last_first(self._groups)

    @property
    def parts(self) -> tuple[Array, Array]:
        """The parts that were taken, children first, and the vertex of each."""
        return _last_first(self._parts), _last_first(self._part_vertices)

    def _take(self, quota: QuotaSets, sets: Array) -> None:
        if (side := quota.group_side) is not None:
            vertices = quota.ends[side] + side * self._row_count
            if self._nest(self.parents, vertices, quota.sets_of_members(side), sets, NONE):
                self._groups.append(sets)
        elif quota.forbids:
            self.forbidden.append(self._finder.of(quota)[0])
        elif (side := quota.vertex_side) is not None:
            vertices, (positions, which) = (
                quota.ends[side] + side * self._row_count,
                self._finder.of(quota),
            )
            can_bind = (quota.least > 0) | (np.bincount(which, None, len(sets)) > quota.most)
            if not can_bind.all():
                positions, which = (
                    positions[can_bind[which]],
                    (can_bind.cumsum() - 1)[which[can_bind[which]]],
                )
                sets, vertices = sets[can_bind], vertices[can_bind]
            if len(sets) and self._nest(self._ends_on(side), positions, which, sets, vertices):
                self._parts.append(sets)
                self._part_vertices.append(vertices)
        self.is_of_rows[sets] = side == 0

    def _nest(
        self, owners: Array, items: Array, which: Array, sets: Array, if_empty: int | Array
    ) -> bool:
        """Make the sets the owners of their items, unless those of some set have several now."""
        parents, former = np.full(len(sets), if_empty, np.int32), owners.take(items)
        parents[which] = former
        if (parents.take(which) != former).any():
            return False
        self.parents[sets], owners[items] = parents, sets.take(which)
        return True

    def _ends_on(self, side: int) -> Array:
        if side not in self.ends:
            edges, first = self.edges, side * self._row_count
            vertices = np.arange(first, first + edges.shape[side], dtype=np.int32)
            ends = (edges.by_col if side else edges.by_row)(vertices)
            self.ends[side] = np.broadcast_to(ends, edges.weights.shape).flatten()
        return self.ends[side]


def _has_parts(quota: QuotaSets) -> bool:
    return quota.group_side is None and (quota.vertex_side is not None or quota.forbids)


def _breadth(quota: QuotaSets) -> int:
    """Return the number of pairs of vertices in one of its sets."""
    return len(quota.ends[0]) * len(quota.ends[1]) // max(len(quota.least), 1)


def _last_first(arrays: list[Array]) -> Array:
    return np.concatenate([np.empty(0, np.int32), *arrays[::-1]])
