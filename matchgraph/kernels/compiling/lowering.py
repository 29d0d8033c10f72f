"""Short LLVM code for what kernels do most: index arrays, loop over ranges and call helpers.

numba passes every value through memory, and every argument field by field. LLVM undoes all that,
but writing such code and undoing it takes longer than the rest of compiling. An operation that has
no shortcut here is left to numba, and a shortcut gives the same result as numba would, except that
an index which is computed must not be negative.
"""

import operator
from collections import Counter
from collections.abc import Sequence
from typing import Any

from numba.core import analysis, cgutils, ir, lowering, types

from matchgraph.kernels.arrays import prefetch
from matchgraph.kernels.compiling.array_code import ArrayCode, is_contiguous, names_an_element


class Lower(lowering.Lower):
    """numba's translation of a typed function, with shortcuts. A `kind` is a numba type."""

    def init(self) -> None:
        """Keep a variable that is assigned once in a register, in whatever block it is used."""
        counts = Counter(
            statement.target.name
            for block in self.blocks.values()
            for statement in block.find_insts(ir.Assign)
        )
        self._singly_assigned_vars = {name for name, count in counts.items() if count == 1}
        self._blk_local_varmap: dict[str, Any] = {}

    def lower_function_body(self) -> Any:
        """Go through the blocks in an order in which each register is set before it is read."""
        order = analysis.compute_cfg_from_blocks(self.blocks).topo_order()
        self.blkmap = {label: self.function.append_basic_block() for label in order}
        self.pre_lower()
        entry = self.builder.basic_block
        for label in order:
            self.builder.position_at_end(self.blkmap[label])
            for statement in self.blocks[label].body:
                self.loc = statement.loc
                self.lower_inst(statement)
        return entry

    def storevar(self, value: Any, name: str, argidx: Any = None) -> None:
        if name in self._singly_assigned_vars:
            self._blk_local_varmap[name] = value
        else:
            self.builder.store(value, self.getvar(name))

    def lower_expr(self, kind: Any, expr: Any) -> Any:
        if expr.op in ("pair_first", "pair_second"):
            field = int(expr.op == "pair_second")
            return self.builder.extract_value(self.loadvar(expr.value.name), field)
        if expr.op == "getiter" and isinstance(self.typeof(expr.value.name), types.RangeType):
            return self._start_range(self.loadvar(expr.value.name))
        if expr.op == "iternext" and isinstance(
            self.typeof(expr.value.name), types.RangeIteratorType
        ):
            return self._step_range(self.loadvar(expr.value.name))
        return super().lower_expr(kind, expr)

    def lower_binop(self, kind: Any, expr: Any, operation: Any) -> Any:
        """Spare numba's search for code that suits a constant operand. Only a square needs it."""
        signature, typing = self.fndesc.calltypes[expr], self.context.typing_context
        kinds, variables = signature.args, (expr.lhs, expr.rhs)
        if operation is operator.pow and _constant(self.loadvar(expr.rhs.name)) == 2:
            operation, kinds, variables = (
                operator.mul,
                (signature.return_type,) * 2,
                (expr.lhs,) * 2,
            )
        function = typing.resolve_value_type(operation)
        signature = typing.resolve_function_type(function, kinds, {})
        operands = [*map(self._cast_var, variables, signature.args)]
        result = self.context.get_function(function, signature)(self.builder, operands)
        return self.context.cast(self.builder, result, signature.return_type, kind)

    def lower_call(self, kind: Any, expr: Any) -> Any:
        signature = self.fndesc.calltypes[expr]
        result = None if expr.kws or expr.vararg else self._short_call(expr, signature)
        if result is None:
            return super().lower_call(kind, expr)
        return self.context.cast(self.builder, result, signature.return_type, kind)

    def lower_getitem(self, kind: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        array_kind, index_kind = signature.args
        if names_an_element(array_kind, index_kind):
            item = self._array(value).load(self._cast_var(index, index_kind), index_kind)
        elif is_contiguous(array_kind, axes=1) and index_kind == types.slice2_type:
            item = self._array(value).sliced(self._cast_var(index, index_kind))
        else:
            return super().lower_getitem(kind, expr, value, index, signature)
        return self.context.cast(self.builder, item, signature.return_type, kind)

    def lower_setitem(self, target: Any, index: Any, value: Any, signature: Any) -> None:
        array_kind, index_kind, item_kind = signature.args
        if names_an_element(array_kind, index_kind) and item_kind == array_kind.dtype:
            at, item = self._cast_var(index, index_kind), self._cast_var(value, item_kind)
            self._array(target).store(at, index_kind, item)
        else:
            super().lower_setitem(target, index, value, signature)

    def _short_call(self, call: Any, signature: Any) -> Any:
        """Return the call's result, or None if there is no shortcut for it."""
        callee, kind = self.typeof(call.func.name), signature.return_type
        if isinstance(callee, types.Dispatcher):
            if callee.dispatcher.py_func is prefetch:
                self._array(call.args[0]).prefetch(self._cast_var(call.args[1], types.intp))
                return self.context.get_dummy_value()
            if len(call.args) == len(signature.args) and not isinstance(kind, types.Optional):
                return self._call_helper(callee.dispatcher.overloads[signature.args], call.args)
        function = getattr(callee, "typing_key", None)
        if function in (min, max):
            return self._extreme(operator.lt if function is min else operator.gt, call.args, kind)
        if function is range:
            return self._range([self._cast_var(bound, kind.dtype) for bound in call.args])
        if function is len and isinstance(signature.args[0], types.Array):
            return self._array(call.args[0]).length(0)
        if function == "array.view" and is_contiguous(callee.this, axes=1):
            return self._array(call.func, callee.this).viewed_as(kind)
        return None

    def _call_helper(self, helper: Any, arguments: Sequence[Any]) -> Any:
        """A helper writes its result to a slot, and returns a positive status if it has raised."""
        builder, description = self.builder, helper.fndesc
        self.library.add_linking_library(helper.library)
        function = self.context.declare_function(self.module, description)
        slot = cgutils.alloca_once(builder, function.args[0].type.pointee)
        values = map(self._cast_var, arguments, description.argtypes)
        status = builder.call(function, [slot, self.function.args[1], *values])
        with builder.if_then(builder.icmp_signed(">", status, status.type(0)), likely=False):
            builder.ret(status)
        return self.context.get_returned_value(builder, description.restype, builder.load(slot))

    def _extreme(self, comparison: Any, arguments: Sequence[Any], kind: Any) -> Any:
        """As in Python, the earlier value stays unless a later one beats it, which NaN cannot."""
        beats = self.context.get_function(comparison, types.boolean(kind, kind))
        best, *others = (self._cast_var(argument, kind) for argument in arguments)
        for other in others:
            best = self.builder.select(beats(self.builder, (other, best)), other, best)
        return best

    def _range(self, given: list[Any]) -> Any:
        zero, one = given[0].type(0), given[0].type(1)
        bounds = [zero, *given, one] if len(given) == 1 else [*given, one][:3]
        return cgutils.pack_struct(self.builder, bounds)

    def _start_range(self, bounds: Any) -> Any:
        """numba's iterator has a fourth field, for a count of steps that is not needed here."""
        start, stop, step = (self.builder.extract_value(bounds, field) for field in range(3))
        counter = cgutils.alloca_once_value(self.builder, start)
        return cgutils.pack_struct(self.builder, [counter, stop, step, counter])

    def _step_range(self, iterator: Any) -> Any:
        """Return the pair of the next number and whether it is in the range."""
        builder, compare = self.builder, self.builder.icmp_signed
        counter, stop, step = (builder.extract_value(iterator, field) for field in range(3))
        number, is_falling = builder.load(counter), compare("<", step, step.type(0))
        builder.store(builder.add(number, step, flags=["nsw"]), counter)
        is_in = builder.select(is_falling, compare(">", number, stop), compare("<", number, stop))
        return cgutils.pack_struct(builder, [number, is_in])

    def _array(self, variable: Any, kind: Any = None) -> ArrayCode:
        kind = self.typeof(variable.name) if kind is None else kind
        return ArrayCode(self.context, self.builder, kind, self.loadvar(variable.name))


def _constant(value: Any) -> Any:
    return getattr(value, "constant", None)


class WholeArguments:
    """Stands in for numba's `ArgPacker`, and passes each array or tuple as one value."""

    def __init__(self, context: Any, kinds: Sequence[Any]) -> None:
        self.argument_types = tuple(map(context.get_value_type, kinds))

    def as_arguments(self, builder: Any, values: Sequence[Any]) -> Sequence[Any]:
        return values

    from_arguments = as_arguments

    def assign_names(self, arguments: Any, names: Any) -> None:
        """Leave the arguments unnamed."""
