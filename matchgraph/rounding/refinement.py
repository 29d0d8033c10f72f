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

import numpy as np

from matchgraph.kernels import progress
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model import accuracy
from matchgraph.model.edges import Edges
from matchgraph.model.errors import TooManyPairsError
from matchgraph.model.instance import Flow, Instance, Solution, in_python_numbers
from matchgraph.model.numbers import Extent, is_finite, measure
from matchgraph.rounding.digits import bit_length
from matchgraph.rounding.reduced import LIKELY_VIOLATION_BITS, Constraints, ReducedCosts, Solver
from matchgraph.rounding.working import fits_doubles, own_weights_of

_MOST_BITS = 2200  # longer integers take so many rounds that Python's own arithmetic wins
_FIRST_BITS = 50  # of the first potentials, so that two of them add up without rounding

MatchingSolver = Callable[[Instance], Solution]


def solve_accurately(
    instance: Instance, constraints: Constraints, solve: Solver, rough: Flow | None = None
) -> Flow:
    """Solve in doubles, and refine the answer unless it is accurate. This is the one driver.

    `solve` must also take Python's numbers. A `rough` answer is one already judged inaccurate.
    """
    if not _can_be_refined(instance):
        exact = in_python_numbers(instance)
        factor = exact.denominator // instance.denominator
        return solve(exact).among_all(instance.edges)._replace(factor=factor)
    if rough is not None or not fits_doubles(instance):
        return refine(instance, constraints, solve, rough)
    rough = solve(instance)
    weights = instance.edges.weights.take(rough.edges)
    has_room = rough.loads(instance.edges) < constraints.most
    own = own_weights_of(instance, weights, has_room, constraints.size_is_free)
    if accuracy.is_accurate(instance, rough.scale, own):
        return rough
    try:
        return refine(instance, constraints, solve, rough)
    except TooManyPairsError:
        if accuracy.is_typically_accurate(instance, rough.scale, own):
            return rough
        raise


def solve_matching_accurately(
    instance: Instance, size: int | None, solve: MatchingSolver, rough: Solution | None = None
) -> Solution:
    """Run the driver for a matching of `size` edges, or with None of any size."""

    def as_flow(edges: Edges, found: Solution) -> Flow:
        potentials = np.concatenate([found.row_potential, found.col_potential])
        return Flow(edges.positions_of(found.col_of_row), potentials, found.scale)

    row_count, _ = shape = instance.edges.shape
    is_covered = np.array([size == count for count in shape]).repeat(shape)
    best = solve_accurately(
        instance,
        Constraints(is_covered, np.ones(len(is_covered), bool), size is None, True),
        lambda part: as_flow(part.edges, solve(part)),
        rough and as_flow(instance.edges, rough),
    )
    rows, cols = instance.edges.ends_of(best.edges)
    col_of_row = np.full(row_count, NONE, np.int32)
    col_of_row[rows] = cols
    potentials = best.potentials[:row_count], best.potentials[row_count:]
    return Solution(col_of_row, *potentials, best.scale, best.factor)


def _can_be_refined(instance: Instance) -> bool:
    """Return whether all numbers are floats, or integers short enough to take by digits."""
    objects = [measure(store) for store in instance.stores() if store.dtype == object]
    return all(extent.integral and extent.largest < 2**_MOST_BITS for extent in objects)


def refine(instance: Instance, constraints: Constraints, solve: Solver, rough: Flow | None) -> Flow:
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
        state = ReducedCosts(instance, constraints, doubles, shift, rough, place)
        violation = state.violation_exponent()
        if violation is None or violation <= shift + place + LIKELY_VIOLATION_BITS:
            break
        place = violation - shift - LIKELY_VIOLATION_BITS + 1  # so more edges must be gathered
    while violation is not None:
        progress.stop_if_asked()
        state.solve_leading_bits(violation, solve)
        left = state.violation_exponent()
        assert left is None or left < violation  # or the rounds would never end
        violation = left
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
