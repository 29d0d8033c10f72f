"""Making a kernel's dispatcher: in the quickest way that the installed numba allows."""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from types import FunctionType
from typing import Any

import numba
from numba.extending import overload, register_jitable

from matchgraph.kernels.compiling import undisturbed
from matchgraph.kernels.compiling.cache import KernelCache
from matchgraph.kernels.compiling.notice import announced_if_slow

_HELPER_OPTIONS = {"forceinline": True, "error_model": "numpy"}

_log = logging.getLogger("matchgraph")
_registered_helpers: set[FunctionType] = set()

Maker = Callable[[FunctionType], Any]


def _on_own_target(kernel: FunctionType) -> Any:
    dispatcher = import_module("matchgraph.kernels.compiling.target").Kernel(kernel, nogil=True)
    return _cached(dispatcher, needs_runtime=False)


def _by_njit(kernel: FunctionType, **options: Any) -> Any:
    _register_helpers(kernel)
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(kernel)
    return _cached(dispatcher, needs_runtime=True)


# Each needs less that is private to numba than the one before. The second takes several times as
# long to compile. The last also runs slower, since it counts references at each call of a helper.
MAKERS: list[Maker] = [_on_own_target, partial(_by_njit, _nrt=False), _by_njit]


def dispatcher_for(kernel: FunctionType, makers: Sequence[Maker] = MAKERS) -> Any:
    """Return a function that loads or compiles `kernel` for each new type of its arguments."""
    make, *others = makers
    try:
        dispatcher = make(kernel)
        compile_as_made = dispatcher.compile
    except Exception as error:
        return _fallback(kernel, others, error)

    def compile(signature: Any) -> Any:
        with undisturbed(), announced_if_slow():
            try:
                return compile_as_made(signature)
            except Exception as error:
                fresh = _fallback(kernel, others, error)  # since a dispatcher remembers failures
            entry_point = fresh.compile(signature)
            dispatcher.add_overload(fresh.overloads[signature])
            return entry_point

    dispatcher.compile = compile
    return dispatcher


def is_on_disk(dispatcher: Any) -> bool:
    cache = getattr(dispatcher, "_cache", None)
    return isinstance(cache, KernelCache) and cache.has_any()


def is_switched_off() -> bool:
    """Return whether the host has told numba to compile nothing."""
    return bool(numba.config.DISABLE_JIT)


def _fallback(kernel: FunctionType, makers: Sequence[Maker], error: Exception) -> Any:
    if not makers:
        raise error
    _log.debug("compiling %s in a slower way", kernel.__name__, exc_info=error)
    return dispatcher_for(kernel, makers)


def _cached(dispatcher: Any, needs_runtime: bool) -> Any:
    with suppress(Exception):
        dispatcher._cache = KernelCache(dispatcher, needs_runtime)
    return dispatcher


def _register_helpers(caller: FunctionType) -> None:
    """Let `njit` compile every function that `caller` can reach."""
    for name in caller.__code__.co_names:
        helper: Any = caller.__globals__.get(name)
        if not isinstance(helper, FunctionType) or helper in _registered_helpers:
            continue
        _registered_helpers.add(helper)
        if hasattr(helper, "dispatch"):
            _register_variants(helper)
        else:
            register_jitable(**_HELPER_OPTIONS)(helper)
            _register_helpers(helper)


def _register_variants(helper: Any) -> None:
    """A `singledispatch` function is resolved while compiling, by the class of a named tuple."""
    overload(helper, jit_options=_HELPER_OPTIONS, strict=False)(
        lambda *types: helper.dispatch(types[0].instance_class)
    )
    for variant in helper.registry.values():
        _register_helpers(variant)
