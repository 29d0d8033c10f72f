"""The choice between running a kernel as written and compiling it with numba."""

import functools
import hashlib
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from matchgraph.kernels.arrays import Array, prefetch
from matchgraph.kernels.wide import WideArray

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Edges that one call of a kernel may visit before Python gets to see Ctrl-C again.
WORK_PER_CALL = 8_000_000

# Loading numba takes about half a second, so small problems wait until they have used as much.
_MOST_PLAIN_EDGES = 10_000
_MOST_PLAIN_SECONDS = 0.5

# Kernels allocate nothing, so they can do without reference counts, which are atomic and
# would otherwise be updated for every array at every call of a helper.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_mode = os.environ.get("MATCHGRAPH_COMPILE") or "auto"
_plain_seconds = 0.0
_compiled: dict[Any, Any] = {}
_registered_helpers: set[FunctionType] = set()
_lock = threading.Lock()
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
    """Do as `choose` for the edges with these costs, which may be Python numbers or wide."""
    if isinstance(costs, WideArray):
        import_module("matchgraph.kernels.wide_types")
        return compiled(kernel)
    return plain(kernel) if costs.dtype == object else choose(kernel, costs.size)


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
    with _lock:
        if kernel not in _compiled:
            _compiled[kernel] = _compile(cast(FunctionType, kernel))
        return _compiled[kernel]


@functools.cache
def _is_on_disk(kernel: Any) -> bool:
    """Once numba is loaded, a kernel that it has cached costs only milliseconds more."""
    with _lock:
        dispatcher = _compile(kernel)
    folder = dispatcher.stats.cache_path
    return folder is not None and any(Path(folder).glob(f"*{dispatcher.__qualname__}-*.nbi"))


def _compile(kernel: FunctionType) -> Any:
    import numba

    _register_helpers(kernel)
    # numba's cache notices neither an edit to a helper in another file nor a request for
    # bounds checks. It files code by name, so the name carries both.
    named = FunctionType(kernel.__code__, kernel.__globals__)
    named.__qualname__ += f"_{_source_digest()}_{numba.config.BOUNDSCHECK or 0}"
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(named)
    except RuntimeError:  # no cache folder is writable
        return numba.njit(nogil=True, **_OPTIONS)(named)


def _register_helpers(caller: FunctionType) -> None:
    from numba.extending import register_jitable

    for name in caller.__code__.co_names:
        helper = caller.__globals__.get(name)
        if isinstance(helper, FunctionType) and helper not in _registered_helpers:
            _registered_helpers.add(helper)
            if helper is prefetch:
                _register_prefetch()
            else:
                register_jitable(forceinline=True, **_OPTIONS)(helper)
            _register_helpers(helper)


def _register_prefetch() -> None:
    from llvmlite import ir
    from numba import types
    from numba.core.cgutils import get_or_insert_function, voidptr_t
    from numba.extending import intrinsic, overload

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), voidptr_t)
        flag = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [voidptr_t, flag, flag, flag])
        function = get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # read, keep close, data
        return context.get_dummy_value()

    hint = intrinsic(lambda context, array, index: (types.none(array, types.int64), emit))
    overload(prefetch, jit_options={"forceinline": True, **_OPTIONS}, strict=False)(
        lambda array, index: lambda array, index: hint(array, index)
    )


@functools.cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
