"""A problem in the integers of the blossom kernels, of the narrowest type that will do."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels import runner, wide
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.blossoms.search import advance
from matchgraph.kernels.blossoms.state import Graph
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import python_numbers

# Costs are multiples of this, so that half of one, or the mean of two potentials, is even.
STRETCH = 4

# In a word, weights have this many bits. The rest are for the stretch, and for sums along paths.
WORD_BITS = 54
_HORIZON_SPARE_BITS = 5


class Integers(NamedTuple):
    graph: Graph
    factor: Fraction  # a cost in the graph is this many times the instance's
    scale: float  # as in `Solution`: 0 unless the weights were rounded
    clock: Array  # as in `State`

    def like_costs(self, values: Array) -> Array:
        """Return even integers, in the type of the costs, near some of the instance's doubles."""
        if self.clock.dtype == np.int64:
            shift = self.factor.numerator.bit_length() - self.factor.denominator.bit_length()
            halves = np.ldexp(values, shift - 1).clip(-(2.0**57), 2.0**57)  # the factor is 2**shift
            return 2 * np.rint(halves).astype(np.int64)
        evens = [2 * round(Fraction(value) * self.factor / 2) for value in values.tolist()]
        is_wide = isinstance(self.clock, wide.WideArray)
        return _stored(evens, 8 * self.clock.itemsize if is_wide else None)


def in_words(instance: Instance, edges: SparseEdges, may_round: bool) -> Integers | None:
    """Return the problem in int64, with floats rounded if they may be; None if too wide."""
    extent, stores = instance.extent, _stores(instance, edges)
    if any(store.dtype == object for store in stores):
        return None
    if extent.integral and extent.largest <= 2**WORD_BITS:
        shift, scale = 0, 0.0
    elif may_round:
        shift = WORD_BITS - math.frexp(extent.largest)[1]
        scale = math.ldexp(1.0, 52 - shift)  # whose last place is the unit
        stores = [np.rint(np.ldexp(store, shift, dtype=float)) for store in stores]
    else:
        return None
    costs, prices = (store.astype(np.int64) for store in stores)
    costs *= STRETCH * instance.sign
    graph = Graph(edges.row_start, edges.cols, costs, STRETCH * prices)
    clock = np.array([0, 2 ** (64 - _HORIZON_SPARE_BITS)])
    return Integers(graph, STRETCH * Fraction(2) ** shift, scale, clock)


def exactly(instance: Instance, edges: SparseEdges) -> Integers:
    """Return the problem unrounded: in wide integers if it will be compiled, else in Python's."""
    stores = _stores(instance, edges)
    parts = list(map(python_numbers, stores))
    fractions = [
        store for store in stores if store.dtype == object and not instance.extent.integral
    ]
    denominators = {number.denominator for part in fractions for number in part.tolist()}
    factor = STRETCH * math.lcm(*denominators, *(own for _, own in parts))
    costs, prices = (
        list(map(int, (part * (sign * factor // own)).tolist()))
        for (part, own), sign in zip(parts, (instance.sign, 1), strict=True)
    )
    # No path is longer than all the vertices' costs together, so the clock cannot pass that.
    largest = max(map(abs, costs + prices), default=0)
    needed = (8 * (largest + 1) * (len(prices) + 1)).bit_length() + _HORIZON_SPARE_BITS
    bits = next((width for width in wide.WIDTHS if width >= needed), None)
    if not (runner.will_compile(advance, len(costs)) and runner.has_wide_integers()):
        bits = None
    graph = Graph(edges.row_start, edges.cols, _stored(costs, bits), _stored(prices, bits))
    clock = _stored([0, 2 ** ((bits or 2 * needed) - _HORIZON_SPARE_BITS)], bits)
    return Integers(graph, Fraction(factor), 0.0, clock)


def _stores(instance: Instance, edges: SparseEdges) -> list[Array]:
    count = edges.shape[0]
    prices = np.zeros(count, np.int64) if instance.prices is None else instance.prices[:count]
    return [edges.weights, prices]


def _stored(integers: list[Any], bits: int | None) -> Array:
    return np.array(integers, object) if bits is None else wide.packed(integers, bits)
