"""Shortest distances in a digraph, from one source after another."""

import math

import numpy as np

from matchgraph.kernels import reroute, runner
from matchgraph.kernels.arrays import Array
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
        distances = _distances(self._arcs, node)
        self._search_count += 1
        if self._search_count == _SEARCHES_BEFORE_THINNING:
            self._thin(_distances(self._arcs.transposed(), node), distances)
        return distances

    def _thin(self, to_node: Array, from_node: Array) -> None:
        """Drop the arcs that are longer than going round by one node: in a dense graph, most."""
        arcs = self._arcs
        has_detour = arcs.by_row(is_finite(to_node)) & arcs.by_col(is_finite(from_node))
        detours = arcs.by_row(to_node)[has_detour] + arcs.by_col(from_node)[has_detour]
        has_detour[has_detour] = arcs.weights[has_detour] > detours
        self._arcs = arcs.without(has_detour)


def _distances(arcs: SparseEdges, source: int) -> Array:
    # To `reroute`, a plain digraph is a bipartite one whose every node is matched to itself.
    count, dtype = arcs.shape[0], arcs.weights.dtype
    zeros = np.zeros(count, dtype)
    nodes = reroute.Side(np.arange(count), zeros, zeros, np.ones(count, bool))
    slices = reroute.Slices(arcs.row_start[:-1], arcs.row_start[1:], arcs.cols, arcs.weights, False)
    trail = reroute.new_trail(count, dtype)
    search = runner.choose_for(reroute.find_distances, arcs.weights)
    settled = search(slices, nodes, trail, np.array([source]))
    distances = np.full(count, math.inf, dtype)
    distances[trail.settled[:settled]] = trail.settled_at[:settled]
    distances[source] = 0
    return distances
