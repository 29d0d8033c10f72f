"""Turning a kernel into machine code. What is private to numba is used only where it works."""

from contextlib import suppress
from types import FunctionType
from typing import Any

import numba
from numba.extending import intrinsic, overload, register_jitable

from matchgraph.kernels.arrays import prefetch
from matchgraph.kernels.cache import KernelCache

_OPTIONS = {"error_model": "numpy"}
_HELPER_OPTIONS = {"forceinline": True, **_OPTIONS}

# Kernels allocate nothing, so they can do without reference counts, which are atomic and would
# otherwise be updated for every array at every call of a helper. Helpers inherit that.
_PRIVATE_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}

_registered_helpers: set[FunctionType] = set()


def dispatcher_for(kernel: FunctionType) -> Any:
    """Return a function that loads or compiles `kernel` for each new type of its arguments."""
    _register_helpers(kernel)
    try:
        dispatcher = numba.njit(nogil=True, **_OPTIONS, **_PRIVATE_OPTIONS)(kernel)
        _retry_with_public_options(dispatcher)
    except Exception:
        dispatcher = numba.njit(nogil=True, **_OPTIONS)(kernel)
    with suppress(Exception):
        module = kernel.__module__.removeprefix("matchgraph.kernels.")
        dispatcher._cache = KernelCache(f"{module}.{kernel.__name__}", dispatcher.targetctx)
    return dispatcher


def is_on_disk(dispatcher: Any) -> bool:
    cache = getattr(dispatcher, "_cache", None)
    return isinstance(cache, KernelCache) and cache.has_any()


def _retry_with_public_options(dispatcher: Any) -> None:
    compile_as_asked, options = dispatcher.compile, dispatcher.targetoptions

    def compile(signature: Any) -> Any:
        try:
            return compile_as_asked(signature)
        except Exception:
            if not [options.pop(name) for name in _PRIVATE_OPTIONS if name in options]:
                raise
        return compile_as_asked(signature)

    dispatcher.compile = compile


def _register_helpers(caller: FunctionType) -> None:
    for name in caller.__code__.co_names:
        helper = caller.__globals__.get(name)
        if isinstance(helper, FunctionType) and helper not in _registered_helpers:
            _registered_helpers.add(helper)
            if hasattr(helper, "registry"):
                _register_by_type(helper)
                continue
            if helper is not prefetch or not _register_prefetch():
                register_jitable(**_HELPER_OPTIONS)(helper)
            _register_helpers(helper)


def _register_by_type(helper: Any) -> None:
    """A `singledispatch` function is resolved while compiling, by the class of a named tuple."""
    overload(helper, jit_options=_HELPER_OPTIONS, strict=False)(
        lambda *types: helper.dispatch(types[0].instance_class)
    )
    for variant in helper.registry.values():
        _register_helpers(variant)


def _register_prefetch() -> bool:
    """Return False if numba lacks the means, in which case the hint does nothing."""
    try:
        from llvmlite import ir
        from numba import types
        from numba.core.cgutils import get_or_insert_function, voidptr_t
    except ImportError:
        return False

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), voidptr_t)
        flag = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [voidptr_t, flag, flag, flag])
        function = get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # read, keep close, data
        return context.get_dummy_value()

    hint = intrinsic(lambda context, array, index: (types.none(array, types.int64), emit))
    overload(prefetch, jit_options=_HELPER_OPTIONS, strict=False)(
        lambda array, index: lambda array, index: hint(array, index)
    )
    return True
