"""The function through which Python calls a kernel.

numba's own converts and checks every array, and so is longer than many a kernel. Here the
dispatcher has already checked the types, so an array's fields are simply read. The kernel is then
inlined, and the fields that it does not use cost nothing.
"""

import functools
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

# The start of numpy's `PyArrayObject`, which is part of its stable binary interface.
_DATA, _AXIS_COUNT, _SHAPE, _STRIDES = range(1, 5)


def write_wrapper(context: Any, description: Any) -> Any:
    """Return a module with the wrapper, which releases the GIL while the kernel runs."""
    module, pointer = context.create_module("wrapper"), context.get_value_type(types.pyobject)
    shape = ir.FunctionType(pointer, [pointer] * 3)  # self, arguments and keywords
    function = ir.Function(module, shape, description.llvm_cpython_wrapper_name)
    builder = ir.IRBuilder(function.append_basic_block())
    api, kinds = context.get_python_api(builder), description.argtypes

    values = _unboxed_items(api, function.args[1], kinds)
    thread = api.save_thread()
    kernel = context.declare_function(module, description)
    status, result = context.call_conv.call_function(
        builder, kernel, description.restype, kinds, values
    )
    api.restore_thread(thread)
    with builder.if_then(status.is_error, likely=False):
        api.err_set_string("PyExc_IndexError", f"{description.qualname} went outside an array")
        builder.ret(api.get_null_object())
    builder.ret(api.from_native_return(description.restype, result, None))
    return module


def _unboxed_items(api: Any, given: Any, kinds: Any) -> list[Any]:
    return [_unboxed(api, api.tuple_getitem(given, at), kind) for at, kind in enumerate(kinds)]


def _unboxed(api: Any, given: Any, kind: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        return api.context.make_tuple(api.builder, kind, _unboxed_items(api, given, kind))
    if isinstance(kind, types.Array):
        return _unboxed_array(api.context, api.builder, given, kind)
    return api.to_native_value(kind, given).value


def _unboxed_array(context: Any, builder: Any, given: Any, kind: Any) -> Any:
    item, word = context.get_data_type(kind.dtype), cgutils.intp_t
    by_axis = ir.ArrayType(word, kind.ndim).as_pointer()
    head = ir.ArrayType(ir.IntType(8), object.__basicsize__)
    layout = ir.LiteralStructType([head, item.as_pointer(), ir.IntType(32), by_axis, by_axis])
    record = builder.bitcast(given, layout.as_pointer())
    data, shape, strides = (
        builder.load(cgutils.gep_inbounds(builder, record, 0, field))
        for field in (_DATA, _SHAPE, _STRIDES)
    )
    shape = builder.load(shape)
    fields = {
        "nitems": functools.reduce(builder.mul, cgutils.unpack_tuple(builder, shape)),
        "itemsize": word(context.get_abi_sizeof(item)),
        "data": data,
        "shape": shape,
        "strides": builder.load(strides),
    }
    array, model = context.get_constant_null(kind), context.data_model_manager[kind]
    for name, value in fields.items():
        array = builder.insert_value(array, value, model.get_field_position(name))
    return array
