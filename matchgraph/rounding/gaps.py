"""Closing a gap: an exact change of the weights that brings two scales within one double.

Let every weight and price be 0, W or -W, plus a small rest. One huge value for unwanted pairs is
like that; so is a huge price, a penalty added to some cells, or an offset added to all. Two
matchings differ on paths, and the rests on a path add up to less than half of W. So matchings
compare by their count of W first and by their rests second, and do so for any other W that is as
far above the rests. The least such W leaves the rests nearly all of a double's digits.
"""

import functools
import math
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels import gaps, runner, threads
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import read_only
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import exact_array, exact_number, is_finite, narrowed, python_numbers
from matchgraph.model.points import PointEdges
from matchgraph.rounding.belief import stays_exact

_GLANCE = 16  # weights; enough to see that ordinary weights have no gap
_LOOK = 2**14  # weights; enough to see that of most matrices in which one value fills most cells


class Gap(NamedTuple):
    """The user's W and the one worked with: floats if the problem may round, else exact numbers."""

    wide: Any
    narrow: Any

    def times(self, factor: int) -> "Gap":
        return self if factor == 1 else Gap(*(exact_number(width, factor) for width in self))

    def closed(self, value: Any) -> tuple[Any, Any]:
        """Return one exact number with the gap closed, and the magnitude of its rest."""
        wide, narrow = map(Fraction, self)
        count = max(-1, min(1, round(value / wide)))
        rest = value - count * wide
        return rest + count * narrow, abs(rest)

    def reopened(self, sums: Array) -> Array:
        """Return the true values of weights, or of their sums along paths."""
        if sums.dtype.kind == "f" and isinstance(self.wide, float):
            counts = np.rint(sums / self.narrow)
            with np.errstate(over="ignore"):
                return sums - counts * self.narrow + counts * self.wide
        wide, narrow = (exact_number(width, 1) for width in self)
        exact = exact_array(sums, 1)
        return exact + (2 * exact + narrow) // (2 * narrow) * (wide - narrow)

    def lifted(self, potentials: Array, row_count: int) -> tuple[Array, int]:
        """Return exact potentials for the true weights, and the factor that makes them whole.

        Wind the potentials round a circle as long as the narrow gap, and cut it where they are
        farthest apart. No rest reaches across the cut, so a potential's number of turns is its
        count of W, and tight edges stay tight when every turn is made wide.
        """
        points, factor = python_numbers(np.append(potentials, 0))
        points[:row_count] *= -1
        more = math.lcm(*(Fraction(width).denominator for width in self.times(factor)))
        wide, narrow = (exact_number(width, factor * more) for width in self)
        points *= more
        places = sorted((points % narrow).tolist())
        spaces = pairwise([*places, places[0] + narrow])
        twice_the_cut = max((high - low, low + high) for low, high in spaces)[1]
        turns = (2 * points - twice_the_cut) // (2 * narrow)
        points += (turns - turns[-1]) * (wide - narrow)
        points[:row_count] *= -1
        return points[:-1], factor * more


def close_gap(instance: Instance, headroom: int = 1) -> Instance:
    """Return an instance with the same optima in the same order; `instance` if it has no gap.

    The rests, or the vertices, may later grow by a factor of `headroom`.
    """
    if isinstance(instance.edges, PointEdges):
        return instance
    extent, wide = instance.extent, instance.extent.largest
    stretch = gaps.narrowest_gap(headroom, sum(instance.edges.shape))
    shrinkage = stretch * gaps.LEAST_SHRINKAGE
    most = wide // shrinkage if isinstance(wide, int) else wide / shrinkage
    glance = instance.edges.weights.flat[:: instance.edges.weights.size // _GLANCE + 1].tolist()
    if stays_exact(instance) or any(most < abs(weight) < wide - most for weight in glance):
        return instance
    stores = [read_only(store.reshape(-1)) for store in instance.stores()]
    if not all(_holds(store, wide) for store in stores):
        return instance
    if len(stores[0]) > _LOOK and _largest_rest(stores[0][:_LOOK], wide) > most:
        return instance
    is_whole = extent.integral or any(store.dtype.kind != "f" for store in stores)
    rest = max(_largest_rest(store, wide) for store in stores)
    rest = max(1, math.ceil(rest)) if is_whole else float(rest)
    if not 0 < rest <= most:
        return instance
    narrow = stretch * rest
    if not all(_holds(store, narrow) for store in stores):  # an integer too long for a double
        narrow = int(float(narrow))
    closed = instance.with_stores(*(_closed(store, wide, narrow) for store in stores))
    number = float if instance.may_round else functools.partial(exact_number, factor=1)
    return closed._replace(
        extent=extent._replace(largest=narrow, finest=min(extent.finest, narrow)),
        gap=Gap(number(wide), number(narrow)),
    )


def _holds(store: Array, value: Any) -> bool:
    """Return whether the type of `store` can hold a number that is not negative."""
    if store.dtype.kind == "f":
        return value < 2**1023 * 2 and float(value) == value
    return store.dtype == object or (value < 2**63 and value % 1 == 0)


def _like(store: Array, value: Any) -> Any:
    if store.dtype == object:
        return exact_number(value, 1)
    return np.float64(value) if store.dtype.kind == "f" else np.int64(math.floor(value))


def _largest_rest(store: Array, wide: Any) -> Any:
    store = store[is_finite(store)] if store.dtype == object else store
    search, bounds = (
        runner.choose_for(gaps.largest_rest, store),
        (_like(store, wide), _like(store, 0)),
    )
    rests = threads.map_slices(lambda a, b: search(store[a:b], *bounds), len(store), len(store))
    return max(np.asarray(rest).item() for rest in rests)


def _closed(store: Array, wide: Any, narrow: Any) -> Array:
    widths = _like(store, wide), _like(store, narrow)
    close = runner.choose_for(gaps.close, store)
    if store.dtype == object:  # whose holes cannot be added to a long integer
        closed, exists = store.copy(), is_finite(store)
        close(present := store[exists], *widths, present)
        closed[exists] = present
        return narrowed(closed)
    closed = np.empty(len(store), widths[0].dtype)
    threads.map_slices(lambda a, b: close(store[a:b], *widths, closed[a:b]), len(store), len(store))
    return closed
