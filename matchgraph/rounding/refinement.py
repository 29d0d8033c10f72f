"""From an answer in doubles to the exact one, by solving again what rounding left open.

Subtracting potentials changes the objective of every matching alike, and leaves each edge and
vertex a *reduced cost*. If none is more than d to the wrong side of zero, then no optimum differs
from the answer on anything beyond (vertices x d), since a cycle has no more arcs than that. So the
other edges are dropped. The few that remain are solved exactly on the leading bits of their reduced
costs, as small integers, which makes d smaller by those bits. This repeats until d is zero.
"""

import functools
import math
from abc import ABC, abstractmethod
from typing import Any, Generic

import numpy as np

from matchgraph.kernels import progress
from matchgraph.kernels.arrays import Array
from matchgraph.model import accuracy
from matchgraph.model.errors import TooManyPairsError
from matchgraph.model.instance import Instance, in_python_numbers
from matchgraph.model.numbers import Extent, is_finite, measure
from matchgraph.rounding.digits import bit_length
from matchgraph.rounding.reduced import LIKELY_VIOLATION_BITS, Found, ReducedCosts
from matchgraph.rounding.working import fits_doubles

_MOST_BITS = 2200  # longer integers take so many rounds that Python's own arithmetic wins
_FIRST_BITS = 50  # of the first potentials, so that two of them add up without rounding


class Solver(ABC, Generic[Found]):
    """What the driver needs of a method. What it finds has the attribute `scale`."""

    @abstractmethod
    def in_doubles(self, doubles: Instance) -> Found: ...

    @abstractmethod
    def in_python_numbers(self, exact: Instance, instance: Instance) -> Found:
        """Solve `exact`, which `in_python_numbers` made, and return the answer for `instance`."""

    @abstractmethod
    def own_weights(self, instance: Instance, found: Found) -> Array | None:
        """Return those of an answer, as `accuracy` defines them; None if rounding cannot matter."""

    @abstractmethod
    def reduced_costs(self, instance: Instance) -> ReducedCosts[Found]: ...


def solve_accurately(
    instance: Instance, solver: Solver[Found], rough: Found | None = None
) -> Found:
    """Solve in doubles, and refine the answer unless it is accurate. This is the one driver.

    A `rough` answer is one already judged inaccurate.
    """
    if not _can_be_refined(instance):
        return solver.in_python_numbers(in_python_numbers(instance), instance)
    doubles, shift = _in_doubles(instance)
    found: Any = rough or solver.in_doubles(doubles)
    if (own := solver.own_weights(instance, found)) is None:
        return found
    if rough is None and doubles is instance and accuracy.is_accurate(instance, found.scale, own):
        return found
    try:
        return _refined(solver.reduced_costs(instance), doubles, shift, found)
    except TooManyPairsError:
        if rough is None and accuracy.is_typically_accurate(instance, found.scale, own):
            return found
        raise


def _can_be_refined(instance: Instance) -> bool:
    """Return whether all numbers are floats, or integers short enough to take by digits."""
    objects = [measure(store) for store in instance.stores() if store.dtype == object]
    return all(extent.integral and extent.largest < 2**_MOST_BITS for extent in objects)


def _refined(state: ReducedCosts[Found], doubles: Instance, shift: int, rough: Any) -> Found:
    """Return the exact optimum, with Python integers as potentials."""
    instance = state.instance
    place = math.frexp(rough.scale)[1] - _FIRST_BITS if rough.scale else -1074
    # Integers need no finer unit, and those that were shifted have lost any finer digits.
    is_whole = instance.extent.integral or any(store.dtype == object for store in instance.stores())
    place = max(place, 0 if is_whole else -1074)
    while True:
        state.start(doubles, shift, rough, place)
        violation = state.violation_exponent()
        if violation is None or violation <= shift + place + LIKELY_VIOLATION_BITS:
            break
        place = violation - shift - LIKELY_VIOLATION_BITS + 1  # so more edges must be gathered
    while violation is not None:
        progress.stop_if_asked()
        state.solve_leading_bits(violation)
        left = state.violation_exponent()
        assert left is None or left < violation  # or the rounds would never end
        violation = left
    return state.answer()


def _in_doubles(instance: Instance) -> tuple[Instance, int]:
    """Return the instance over 2**shift, rounded to doubles that cannot overflow, and the shift."""
    if fits_doubles(instance):
        return instance, 0
    shift = max(0, bit_length(instance.extent.largest) - bit_length(accuracy.LARGEST_FLOAT) + 1)

    def shrunk(store: Array) -> Array:
        if store.dtype != object:
            return np.ldexp(store, -shift, dtype=float)
        result, exists = np.full(store.shape, math.nan), is_finite(store)
        result[exists] = store[exists] >> shift
        return result

    stores = list(map(shrunk, instance.stores()))
    extent = functools.reduce(Extent.including, map(measure, stores))
    return instance.with_stores(*stores)._replace(extent=extent), shift
