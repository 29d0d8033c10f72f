"""Questions about a plain digraph: its strong components, and its distances."""

import math

import numpy as np

from matchgraph._forks import forks_wait
from matchgraph.kernels import reroute, runner
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import SparseEdges


def strong_components(node_count: int, tails: Array, heads: Array) -> Array:
    """Return the number of each node's component."""
    with forks_wait:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

    ends = tails.astype(np.int32), heads.astype(np.int32)
    arcs = coo_array((np.ones(len(tails)), ends), shape=(node_count, node_count))
    return connected_components(arcs.tocsr(), connection="strong")[1]


def distances_from(arcs: SparseEdges, source: int) -> Array:
    """Return each node's distance, or infinity. `arcs` is square, and no length is negative."""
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
