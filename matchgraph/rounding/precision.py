"""When a solve in doubles can be believed."""

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.instance import Instance, Solution

# Doubles add a few integers of this size without rounding.
EXACT_SCALE = 2**50

# A value towers over another, and blurs it noticeably in a sum, when it is this many times larger.
TOWERING = 2**20

# Up to this many distinct large values are taken for stand-ins rather than for the data itself.
MOST_STAND_INS = 8

# Sums along a path through every vertex stay finite.
LARGEST_FLOAT = 2.0**960


def fits_doubles(instance: Instance, for_any_path: bool = False) -> bool:
    """Return whether doubles are worth a try; `for_any_path`, whether integers stay exact."""
    extent = instance.extent
    if object in (instance.edges.weights.dtype, getattr(instance.prices, "dtype", None)):
        return False
    if instance.may_round:
        return extent.largest <= LARGEST_FLOAT
    terms = 4 * (sum(instance.edges.shape) if for_any_path else 1)
    return extent.integral and extent.largest * terms <= EXACT_SCALE


def stayed_exact(instance: Instance, solution: Solution) -> bool:
    """Return whether a solve in doubles met only integers that they hold exactly."""
    return instance.extent.integral and solution.scale <= EXACT_SCALE


def is_trustworthy(instance: Instance, solution: Solution, weights: Array) -> bool:
    """Return whether a solve in doubles is as precise as promised. `weights` are those it matched.

    Rounding errors are in proportion to the solution's scale. That is fair if the scale towers
    over no weight, or if it is the scale of the data that the answer is made of. It is not if the
    scale comes from a few stand-ins such as 1e18, or from an edge that is not even matched.
    """
    if stayed_exact(instance, solution):
        return True
    if not instance.may_round:
        return False
    if instance.prices is not None:
        weights = np.concatenate([weights, instance.prices[solution.is_unmatched()]])
    return is_fair(solution.scale, instance.extent.finest, weights)


def is_fair(scale: float, finest: float, weights: Array) -> bool:
    """Return whether rounding at `scale`, or at the largest of `weights`, drowns nothing."""
    magnitudes = np.abs(weights).astype(float)
    floor = max(scale, magnitudes.max(initial=0)) / TOWERING
    if finest >= floor:
        return True
    large = magnitudes[magnitudes >= floor]
    return any(len(np.unique(part)) > MOST_STAND_INS for part in (large[:32], large))
