"""Shortest distances in a digraph, from one source after another."""

from matchgraph.kernels.arrays import Array
from matchgraph.model.digraphs import distances_from
from matchgraph.model.edges import SparseEdges
from matchgraph.model.numbers import is_finite

_SEARCHES_BEFORE_THINNING = 8  # thinning costs about as much as this many


class ShortestPaths:
    """Searches a square `SparseEdges` whose weights are lengths, none negative."""

    def __init__(self, arcs: SparseEdges) -> None:
        self._arcs = arcs
        self._search_count = 0

    def distances_from(self, node: int) -> Array:
        """Return each node's distance, which is infinite if it cannot be reached."""
        distances = distances_from(self._arcs, node)
        self._search_count += 1
        if self._search_count == _SEARCHES_BEFORE_THINNING:
            self._thin(distances_from(self._arcs.transposed(), node), distances)
        return distances

    def _thin(self, to_node: Array, from_node: Array) -> None:
        """Drop the arcs that are longer than going round by one node: in a dense graph, most."""
        arcs = self._arcs
        has_detour = arcs.by_row(is_finite(to_node)) & arcs.by_col(is_finite(from_node))
        detours = arcs.by_row(to_node)[has_detour] + arcs.by_col(from_node)[has_detour]
        has_detour[has_detour] = arcs.weights[has_detour] > detours
        self._arcs = arcs.without(has_detour)
