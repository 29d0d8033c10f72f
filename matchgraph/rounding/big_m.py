"""Finding a big M among the weights, and replacing it by a smaller one. See `model.big_m`."""

import functools
import math
from typing import Any

import numpy as np

from matchgraph.kernels import big_m, runner, threads
from matchgraph.kernels.arrays import Array
from matchgraph.model.big_m import BigM
from matchgraph.model.edges import read_only
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import exact_number, is_finite, narrowed

_GLANCE = 16  # weights; enough to see that ordinary weights have no big M
_LOOK = 2**14  # weights; enough to see that of most matrices in which one value fills most cells


def shrink_big_m(instance: Instance, headroom: int = 1) -> Instance:
    """Return an instance with the same optima in the same order; `instance` if it has no big M.

    The rests, or the vertices, may later grow by a factor of `headroom`.
    """
    if not instance.edges.is_stored:
        return instance
    extent, wide = instance.extent, instance.extent.largest
    stretch = big_m.least_big_m(headroom, sum(instance.edges.shape))
    shrinkage = stretch * big_m.LEAST_SHRINKAGE
    most = wide // shrinkage if isinstance(wide, int) else wide / shrinkage
    glance = instance.edges.weights.flat[:: instance.edges.weights.size // _GLANCE + 1].tolist()
    if instance.stays_exact or any(most < abs(weight) < wide - most for weight in glance):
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
        big_m=BigM(number(wide), number(narrow)),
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
        runner.choose_for(big_m.largest_rest, store),
        (_like(store, wide), _like(store, 0)),
    )
    rests = threads.map_slices(lambda a, b: search(store[a:b], *bounds), len(store), len(store))
    return max(np.asarray(rest).item() for rest in rests)


def _closed(store: Array, wide: Any, narrow: Any) -> Array:
    widths = _like(store, wide), _like(store, narrow)
    close = runner.choose_for(big_m.close, store)
    if store.dtype == object:  # whose holes cannot be added to a long integer
        closed, exists = store.copy(), is_finite(store)
        close(present := store[exists], *widths, present)
        closed[exists] = present
        return narrowed(closed)
    closed = np.empty(len(store), widths[0].dtype)
    threads.map_slices(lambda a, b: close(store[a:b], *widths, closed[a:b]), len(store), len(store))
    return closed
