"""One side's edges, in a form that can be changed between searches."""

import math
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.reroute import Slices
from matchgraph.model.edges import Edges
from matchgraph.model.numbers import is_finite


class Adjacency:
    """Owns a `Slices`. Removing an edge leaves a hole of infinite cost, which a new edge reuses."""

    def __init__(self, costs: Edges) -> None:
        weights = np.where(is_finite(costs.weights), costs.weights, math.inf).reshape(-1)
        flat = costs.flat()
        start, stop = flat.row_start[:-1].copy(), flat.row_start[1:].copy()
        self.slices = Slices(start, stop, flat.cols.copy(), weights, costs.is_matrix)
        self._far_count = costs.shape[1]
        self._used = len(weights)

    def get(self, vertex: int, other: int) -> Any:
        """Return the cost of an edge, which is infinite if it is missing."""
        slot = self._slot(vertex, other)
        return math.inf if slot == NONE else self.slices.costs[slot]

    def put(self, vertex: int, other: int, cost: Any) -> None:
        """Set the cost of an edge, which may be new."""
        slot = self._slot(vertex, other)
        if slot == NONE:
            slot = self._spare_slot(vertex)
            self.slices.ends[slot] = other
        self.slices.costs[slot] = cost

    def place(self, edge: tuple[int, int]) -> tuple[Array, int]:
        """Return the array that holds the cost of an edge that is there, and its slot in that."""
        return self.slices.costs, self._slot(*edge)

    def neighbours(self, vertex: int) -> list[int]:
        span = self._span(vertex)
        present = (self.slices.costs[span] < math.inf).nonzero()[0]
        return (present if self.slices.dense else self.slices.ends[span][present]).tolist()

    def enlarge(self, near_count: int, far_count: int) -> None:
        """Make room for more vertices, which have no edges."""
        start, stop, _, costs, dense = self.slices
        if dense:
            matrix = np.full((near_count, far_count), math.inf)
            matrix[: len(start), : self._far_count] = costs.reshape(len(start), self._far_count)
            start = np.arange(near_count) * far_count
            stop, costs = start + far_count, matrix.reshape(-1)
        else:
            start, stop = padded(start, near_count, 0), padded(stop, near_count, 0)
        self.slices = self.slices._replace(start=start, stop=stop, costs=costs)
        self._far_count = far_count

    def make_sparse(self) -> None:
        """List each edge's far vertex, as the kernels need for Python numbers."""
        if self.slices.dense:
            ends = np.tile(np.arange(self._far_count, dtype=np.uint32), len(self.slices.start))
            self.slices, self._used = self.slices._replace(ends=ends, dense=False), len(ends)

    def _span(self, vertex: int) -> slice:
        return slice(self.slices.start[vertex], self.slices.stop[vertex])

    def _slot(self, vertex: int, other: int) -> int:
        if self.slices.dense:
            return vertex * self._far_count + other
        span = self._span(vertex)
        found = (self.slices.ends[span] == other).nonzero()[0]
        return span.start + found[0] if len(found) else NONE

    def _spare_slot(self, vertex: int) -> int:
        """Return a hole among a vertex's edges, moving them to twice the room if there is none."""
        span = self._span(vertex)
        holes = (self.slices.costs[span] == math.inf).nonzero()[0]
        if len(holes):
            return span.start + holes[0]
        length, first = span.stop - span.start, self._used
        self._used += 2 * length + 1
        if self._used > len(self.slices.costs):
            room = self._used * 3 // 2
            ends, costs = (
                padded(self.slices.ends, room, 0),
                padded(self.slices.costs, room, math.inf),
            )
            self.slices = self.slices._replace(ends=ends, costs=costs)
        # A hole that has never been used names vertex 0. It comes after any real edge to that
        # vertex, because `_slot` and this method both take the first that they find.
        start, stop, ends, costs, _ = self.slices
        ends[first : first + length], costs[first : first + length] = ends[span], costs[span]
        start[vertex], stop[vertex] = first, self._used
        return first + length


class Hidden:
    """A context in which the costs at some places are infinite."""

    def __init__(self, places: list[tuple[Array, int]]) -> None:
        self._saved = [(costs, slot, costs[slot]) for costs, slot in places]

    def __enter__(self) -> None:
        for costs, slot, _ in self._saved:
            costs[slot] = math.inf

    def __exit__(self, *error: object) -> None:
        for costs, slot, cost in self._saved:
            costs[slot] = cost


def padded(array: Array, length: int, filler: Any) -> Array:
    """Return a copy of `array`, lengthened with `filler`."""
    return np.concatenate([array, np.full(length - len(array), filler, array.dtype)])
