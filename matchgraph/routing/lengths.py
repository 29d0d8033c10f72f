"""A routing problem as a matrix of doubles, for local search and linear programming."""

from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.accuracy import SAME_VALUE
from matchgraph.model.edges import SparseEdges
from matchgraph.reoptimisation.partition import Partition

_MOST_NODES_FILLED_IN = 4096  # of a sparse graph
_LARGEST = 2.0**900


class Lengths(NamedTuple):
    matrix: Array  # NaN where there is no arc
    leaving: Array  # by node: the potentials of the cheapest cover
    entering: Array
    is_symmetric: bool  # but for rounding, in which case the matrix holds the lesser


def lengths_of(partition: Partition) -> Lengths | None:
    """Return None if the numbers are beyond doubles, or the graph is large and sparse."""
    edges, largest = partition.costs, partition.problem.extent.largest
    if not 1 / _LARGEST < (largest or 1) < _LARGEST:
        return None
    if not isinstance(edges, SparseEdges):
        matrix = edges.weights.astype(float)
    elif edges.shape[0] <= _MOST_NODES_FILLED_IN:
        matrix = np.full(edges.shape, np.nan)
        matrix[edges.rows(), edges.cols] = edges.weights
    else:
        return None
    matrix[np.isinf(matrix)] = np.nan
    leaving, entering = (side.potential.astype(float) for side in partition.root.state.sides)
    for rows in (slice(1), slice(None)):  # one row is usually enough to deny it
        if not np.allclose(matrix[rows], matrix.T[rows], SAME_VALUE, 0, equal_nan=True):
            return Lengths(matrix, leaving, entering, False)
    mean = (leaving + entering) / 2
    return Lengths(np.minimum(matrix, matrix.T), mean, mean, True)
