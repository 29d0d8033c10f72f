"""Teaching numba the elements of a `WideArray`. LLVM has integers of any width already."""

import operator
from typing import Any

from numba import types
from numba.core.datamodel.models import IntegerModel
from numba.core.typeconv import Conversion
from numba.extending import lower_builtin, register_model, type_callable, typeof_impl

from matchgraph.kernels.wide import WideArray

_SUMS = operator.add, operator.iadd, operator.sub, operator.isub, operator.rshift
_COMPARISONS = {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
    operator.eq: "==",
}


class Wide(types.Integer):
    def __init__(self, bits: int) -> None:
        super().__init__(f"V{bits // 8}", bits, True)  # numba asks numpy for the type of this name

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.promote if isinstance(other, types.Integer) else None


def _type_of(array: WideArray, context: Any) -> Any:
    return types.Array(Wide(8 * array.itemsize), 1, "C")


def _declare(operation: Any) -> None:
    def typer(left: Any, right: Any) -> Any:
        if isinstance(left, Wide) and isinstance(right, types.Integer):
            return (types.boolean if operation in _COMPARISONS else left)(left, left)
        return None

    type_callable(operation)(lambda context: typer)
    if sign := _COMPARISONS.get(operation):  # numba's own code for sums suits any width
        lower_builtin(operation, Wide, Wide)(
            lambda context, builder, signature, operands: builder.icmp_signed(sign, *operands)
        )


register_model(Wide)(IntegerModel)
typeof_impl.register(WideArray)(_type_of)
for _operation in (*_SUMS, *_COMPARISONS):
    _declare(_operation)
