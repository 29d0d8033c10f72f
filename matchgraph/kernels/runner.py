"""The choice between running a kernel as written and compiling it with numba."""

import functools
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np

from matchgraph.kernels import wide
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.compiling import undisturbed

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Edges that one call of a kernel may visit before Python gets to see Ctrl-C again.
WORK_PER_CALL = 8_000_000

# Loading numba takes about half a second, so small problems wait until they have used as much. The
# time to compile is not counted: it is paid once, where the interpreter's is paid on every run.
_MOST_PLAIN_EDGES = 10_000
_MOST_PLAIN_SECONDS = 0.5

_mode = os.environ.get("MATCHGRAPH_COMPILE") or "auto"
if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
    _mode = "never"
_plain_seconds = 0.0
_compiled: dict[Any, Any] = {}
_is_eager = ContextVar("is_eager", default=False)


def choose(kernel: Kernel, edge_count: int) -> Kernel:
    """Return the form of `kernel` that suits a problem of this many edges."""
    if _mode == "auto" and kernel in _compiled:
        return _compiled[kernel]
    return compiled(kernel) if will_compile(kernel, edge_count) else plain(kernel)


def will_compile(kernel: Callable[..., Any], edge_count: int) -> bool:
    """Return whether compiling `kernel`, or loading it, is worthwhile for this many edges."""
    if _mode not in ("auto", "always", "never"):
        raise ValueError(f"MATCHGRAPH_COMPILE is {_mode!r}; set it to auto, always or never")
    if _mode != "auto":
        return _mode == "always"
    is_due = edge_count > _MOST_PLAIN_EDGES or _plain_seconds > _MOST_PLAIN_SECONDS
    return is_due or _is_eager.get() or (bool(_compiled) and _is_on_disk(kernel))


@contextmanager
def always_compiling() -> Iterator[None]:
    """Compile for problems of any size inside this block, unless the user has said never."""
    token = _is_eager.set(True)
    try:
        yield
    finally:
        _is_eager.reset(token)


def choose_for(kernel: Kernel, costs: Array) -> Kernel:
    """Return the kernel, compiled or plain, as suits the number and the type of these costs."""
    if isinstance(costs, wide.WideArray):
        return compiled(kernel)
    return plain(kernel) if costs.dtype == object else choose(kernel, costs.size)


def has_wide_integers() -> bool:
    """Return whether compiled kernels can work on a `WideArray`, which takes private means."""
    if _dispatchers().is_switched_off():
        return False
    try:
        with undisturbed():
            import_module("matchgraph.kernels.compiling.wide_types")
        return compiled(wide.sums_are_right)(wide.packed([2**100, 2**101], wide.WIDTHS[0]))
    except Exception:
        return False


def plain(kernel: Kernel) -> Kernel:
    """Return `kernel` for the interpreter, where it also takes arrays of Python numbers."""

    def run(*arguments: Any) -> Any:
        global _plain_seconds
        started = time.perf_counter()
        with np.errstate(all="ignore"):  # inf and NaN are ordinary values in a kernel
            result = kernel(*arguments)
        _plain_seconds += time.perf_counter() - started
        return result

    return cast(Kernel, run)


def compiled(kernel: Kernel) -> Kernel:
    """Return `kernel` as machine code that releases the GIL, cached on disk where possible."""
    if kernel not in _compiled:
        if _dispatchers().is_switched_off():
            return plain(kernel)
        _compiled[kernel] = _dispatcher(kernel)
    return _compiled[kernel]


@functools.cache
def _dispatchers() -> Any:
    with undisturbed():
        return import_module("matchgraph.kernels.compiling.dispatchers")


@functools.cache
def _dispatcher(kernel: Any) -> Any:
    with undisturbed():
        return _dispatchers().dispatcher_for(kernel)


@functools.cache
def _is_on_disk(kernel: Any) -> bool:
    """Once numba is loaded, a kernel that is cached costs only milliseconds more."""
    return not _dispatchers().is_switched_off() and _dispatchers().is_on_disk(_dispatcher(kernel))
