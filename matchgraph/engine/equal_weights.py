"""Graphs whose edges all weigh the same, where only the number of pairs matters."""

import numpy as np

from matchgraph.engine.max_cardinality import Largest, find_largest
from matchgraph.kernels.arrays import NONE
from matchgraph.model.accuracy import EXACT_SCALE
from matchgraph.model.instance import Instance, NoPathError, Solution

_GLANCE = 16  # weights


def has_equal_weights(instance: Instance) -> bool:
    """Return whether a sparse graph without prices has one weight, which a double holds."""
    weights = instance.edges.weights
    if weights.ndim != 1 or not len(weights) or instance.prices is not None:
        return False
    if weights.dtype == object or not instance.extent.largest <= EXACT_SCALE:
        return False
    return np.isfinite(weights[0]) and all(
        (part == weights[0]).all() for part in (weights[:_GLANCE], weights)
    )


def solve_by_count(instance: Instance, size: str | int) -> tuple[Solution, Largest]:
    """Return the optimum, and the largest matching of which it is all or a part."""
    cost, shape = instance.sign * float(instance.edges.weights[0]), instance.edges.shape
    largest = find_largest(instance.edges)
    sizes = {"full": min(shape), "maximum": largest.size, "any": largest.size * (cost < 0)}
    wanted = sizes[size] if isinstance(size, str) else size
    if wanted > largest.size:
        raise NoPathError
    col_of_row = largest.col_of_row.copy()
    col_of_row[(col_of_row != NONE).nonzero()[0][wanted:]] = NONE
    rows, cols = np.full(shape[0], cost), np.zeros(shape[1])
    if size == "any":  # free vertices must be at zero, so the cover bears the gain
        rows = np.where(largest.crowded_rows, 0.0, min(cost, 0.0))
        cols = np.where(largest.scarce_cols, min(cost, 0.0), 0.0)
    return Solution(col_of_row, rows, cols, abs(cost)), largest
