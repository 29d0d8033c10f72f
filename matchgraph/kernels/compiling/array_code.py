"""LLVM code for reading, writing and slicing a C-ordered array whose fields are in a register."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types


def is_contiguous(kind: Any, axes: int) -> bool:
    """Return whether a numba type is a C-ordered array with this many axes."""
    return isinstance(kind, types.Array) and kind.layout == "C" and kind.ndim == axes


def names_an_element(array_kind: Any, index_kind: Any) -> bool:
    """Return whether the index has an integer for each axis of a C-ordered array."""
    parts = index_kind if isinstance(index_kind, types.BaseTuple) else [index_kind]
    are_integers = all(isinstance(part, types.Integer) for part in parts)
    return are_integers and is_contiguous(array_kind, len(parts))


class ArrayCode:
    """Each method writes the code for one operation on `value`, and returns its result."""

    def __init__(self, context: Any, builder: Any, kind: Any, value: Any) -> None:
        self._context, self._builder, self._kind, self._value = context, builder, kind, value
        self._field = context.data_model_manager[kind].get_field_position

    def length(self, axis: int) -> Any:
        return self._builder.extract_value(self._value, [self._field("shape"), axis])

    def load(self, index: Any, index_kind: Any) -> Any:
        address = self._address(self._offset(index, index_kind))
        return self._context.unpack_value(self._builder, self._kind.dtype, address)

    def store(self, index: Any, index_kind: Any, item: Any) -> None:
        address = self._address(self._offset(index, index_kind))
        self._context.pack_value(self._builder, self._kind.dtype, item, address)

    def sliced(self, bounds: Any) -> Any:
        """Slice the only axis, in steps of one."""
        builder, length = self._builder, self.length(0)
        start = self._clipped(builder.extract_value(bounds, 0), length.type(0), length)
        stop = self._clipped(builder.extract_value(bounds, 1), start, length)
        count = builder.sub(stop, start, flags=["nsw"])
        part = builder.insert_value(self._value, self._address(start), self._field("data"))
        part = builder.insert_value(part, count, self._field("nitems"))
        return builder.insert_value(part, count, [self._field("shape"), 0])

    def viewed_as(self, kind: Any) -> Any:
        """Return a view with another type of element, or None if that has another size."""
        if kind.dtype.bitwidth != self._kind.dtype.bitwidth:
            return None
        view = self._context.get_constant_undef(kind)
        for field, field_type in enumerate(view.type.elements):
            part = self._builder.bitcast(
                self._builder.extract_value(self._value, field), field_type
            )
            view = self._builder.insert_value(view, part, field)
        return view

    def prefetch(self, offset: Any) -> None:
        flag, pointer = ir.IntType(32), cgutils.voidptr_t
        shape = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        hint = cgutils.get_or_insert_function(self._builder.module, shape, "llvm.prefetch.p0")
        address = self._builder.bitcast(self._address(offset), pointer)
        self._builder.call(hint, [address, flag(0), flag(3), flag(1)])  # read, keep close, data

    def _address(self, offset: Any) -> Any:
        data = self._builder.extract_value(self._value, self._field("data"))
        return self._builder.gep(data, [offset])

    def _offset(self, index: Any, index_kind: Any) -> Any:
        """Only a lone constant may count from the end. Testing every index slows some kernels by
        a fifth, and the run with bounds checks finds any other that is negative.
        """
        context, builder, offset = self._context, self._builder, None
        is_tuple = isinstance(index_kind, types.BaseTuple)
        for axis, kind in enumerate(index_kind if is_tuple else [index_kind]):
            given = builder.extract_value(index, axis) if is_tuple else index
            at, length = context.cast(builder, given, kind, types.intp), self.length(axis)
            at = self._wrapped(at, length) if isinstance(given, ir.Constant) else at
            if context.enable_boundscheck:
                cgutils.do_boundscheck(context, builder, at, length, axis)
            offset = builder.add(builder.mul(offset, length), at) if axis else at
        return offset

    def _wrapped(self, index: Any, length: Any) -> Any:
        """Count a negative index from the end."""
        is_negative = self._builder.icmp_signed("<", index, index.type(0))
        return self._builder.select(is_negative, self._builder.add(length, index), index)

    def _clipped(self, bound: Any, least: Any, length: Any) -> Any:
        builder, bound = self._builder, self._wrapped(bound, length)
        bound = builder.select(builder.icmp_signed("<", bound, least), least, bound)
        return builder.select(builder.icmp_signed(">", bound, length), length, bound)
