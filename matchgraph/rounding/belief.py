"""What the rule for rounding needs to know about a problem and its answer."""

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model import accuracy
from matchgraph.model.instance import Instance, unmatched


def fits_doubles(instance: Instance) -> bool:
    """Return whether the kernels can read the numbers, and add them without overflow."""
    is_numeric = all(store.dtype != object for store in instance.stores())
    return is_numeric and instance.extent.largest <= accuracy.LARGEST_FLOAT


def stays_exact(instance: Instance) -> bool:
    """Return whether doubles add the numbers on any path without rounding."""
    extent = instance.extent
    return (
        extent.integral and extent.largest * 4 * sum(instance.edges.shape) <= accuracy.EXACT_SCALE
    )


def own_weights(instance: Instance, col_of_row: Array, size: int | None) -> Array:
    """Return the weights of a matching's pairs, and the prices that it pays."""
    has_room = unmatched(col_of_row, instance.edges.shape[1])
    return own_weights_of(instance, instance.edges.weights_of(col_of_row), has_room, size)


def own_weights_of(instance: Instance, weights: Array, has_room: Array, size: int | None) -> Array:
    """Do the same for any edges with these weights, given which vertices could take more."""
    if instance.prices is not None:
        paid = instance.prices[has_room]
        return np.concatenate([weights, paid[paid != 0] if paid.any() else paid[:1]])
    could_grow = size is None and all(map(np.any, np.split(has_room, instance.edges.shape[:1])))
    return np.append(weights, 0) if could_grow else weights  # staying out weighs nothing
