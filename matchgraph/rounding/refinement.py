"""From an answer in doubles to the exact one, by solving again what rounding left open.

Subtracting potentials changes the objective of every matching alike, and leaves each edge and
vertex a *reduced cost*. If none is more than d to the wrong side of zero, then no optimum differs
from the answer on anything beyond (vertices x d), since a cycle has no more arcs than that. So the
other edges are dropped. The few that remain are solved exactly on the leading bits of their reduced
costs, as small integers, which makes d smaller by those bits. This repeats until d is zero.
"""

import functools
import math
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress

import numpy as np

from matchgraph.kernels import progress
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model import accuracy
from matchgraph.model.accuracy import is_accurate
from matchgraph.model.edges import Edges
from matchgraph.model.instance import Flow, Instance, Solution
from matchgraph.model.numbers import Extent, is_finite, measure
from matchgraph.model.points import TooManyPairsError
from matchgraph.rounding.belief import fits_doubles, own_weights
from matchgraph.rounding.digits import bit_length
from matchgraph.rounding.reduced import LIKELY_VIOLATION_BITS, Bounds, ReducedCosts, Solver

_MOST_BITS = 2200  # longer integers take so many rounds that Python's own arithmetic wins
_FIRST_BITS = 50  # of the first potentials, so that two of them add up without rounding

MatchingSolver = Callable[[Instance], Solution]


def can_be_refined(instance: Instance) -> bool:
    """Return whether all numbers are floats, or integers short enough to take by digits."""
    objects = [measure(store) for store in instance.stores() if store.dtype == object]
    return all(extent.integral and extent.largest < 2**_MOST_BITS for extent in objects)


def solve_precisely(instance: Instance, size: int | None, solve: MatchingSolver) -> Solution:
    """Solve in doubles by `solve`, and refine the answer unless it is accurate."""
    if not fits_doubles(instance):
        return refine_matching(instance, size, solve, None)
    solution = solve(instance)
    own = own_weights(instance, solution.col_of_row, size)
    if is_accurate(instance, solution.scale, own):
        return solution
    with tolerating_ties(instance, solution.scale, own):
        return refine_matching(instance, size, solve, solution)
    return solution


def tolerating_ties(instance: Instance, scale: float, own: Array) -> AbstractContextManager[None]:
    """Leave a block in which points prove to have too many near ties, if the answer may stand."""
    return suppress(*[TooManyPairsError] * accuracy.is_typically_accurate(instance, scale, own))


def refine_matching(
    instance: Instance, size: int | None, solve: MatchingSolver, rough: Solution | None
) -> Solution:
    """Do as `refine` for a matching of `size` edges, or with None of any size."""

    def as_choice(edges: Edges, found: Solution) -> Flow:
        potentials = np.concatenate([found.row_potential, found.col_potential])
        return Flow(edges.positions_of(found.col_of_row), potentials, found.scale)

    shape = instance.edges.shape
    is_covered = np.repeat([size == count for count in shape], shape)
    exact = refine(
        instance,
        Bounds(is_covered, np.ones_like(is_covered), size is None, True),
        lambda part: as_choice(part.edges, solve(part)),
        rough and as_choice(instance.edges, rough),
    )
    rows, cols = instance.edges.ends_of(exact.edges)
    col_of_row = np.full(shape[0], NONE, np.int32)
    col_of_row[rows] = cols
    top, bottom = np.split(exact.potentials, [shape[0]])
    return Solution(col_of_row, top, bottom, 0.0, exact.factor)


def refine(instance: Instance, bounds: Bounds, solve: Solver, rough: Flow | None) -> Flow:
    """Return the exact optimum, with Python integers as potentials.

    `rough` is an answer in doubles, if there is one already. Every number must be an integer or a
    binary fraction.
    """
    doubles, shift = _in_doubles(instance)
    rough = rough or solve(doubles)
    place = math.frexp(rough.scale)[1] - _FIRST_BITS if rough.scale else -1074
    # Integers need no finer unit, and those that were shifted have lost any finer digits.
    is_whole = instance.extent.integral or any(store.dtype == object for store in instance.stores())
    place = max(place, 0 if is_whole else -1074)
    while True:
        state = ReducedCosts(instance, bounds, doubles, shift, rough, place)
        violation = state.violation_exponent()
        if violation is None or violation <= shift + place + LIKELY_VIOLATION_BITS:
            break
        place = violation - shift - LIKELY_VIOLATION_BITS + 1  # so more edges must be gathered
    while violation is not None:
        progress.stop_if_asked()
        state.solve_leading_bits(violation, solve)
        violation = state.violation_exponent()
    return state.choice()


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
