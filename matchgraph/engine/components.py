"""Strongly connected components, by scipy."""

import numpy as np

from matchgraph.kernels.arrays import Array


def strong_components(node_count: int, tails: Array, heads: Array) -> Array:
    """Return the number of each node's component."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = tails.astype(np.int32), heads.astype(np.int32)
    arcs = coo_array((np.ones(len(tails)), ends), shape=(node_count, node_count))
    return connected_components(arcs.tocsr(), connection="strong")[1]
