"""Tensors, and number types that numpy does not know, without importing their libraries."""

from contextlib import suppress
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array


def is_tensor(value: Any) -> bool:
    """Return whether a value, or any of a type, is an array of a library such as torch."""
    kind = value if isinstance(value, type) else type(value)
    return hasattr(kind, "detach") and hasattr(kind, "ndim")


def as_array(given: Any) -> Array:
    """Return a numpy array, even for a tensor that has a gradient or is on another device.

    Narrow types such as bfloat16 are widened, which changes no value.
    """
    array = _from_tensor(given) if is_tensor(given) else np.asanyarray(given)
    if array.dtype.kind == "V" or array.dtype.isbuiltin == 2:  # defined by another package
        for wider in (np.int64, np.float32, np.float64):
            if np.can_cast(array.dtype, wider):
                return array.astype(wider)
    return array


def is_foreign_scalar(kind: type) -> bool:
    """Return whether values of this type may be numbers, which `plain_scalar` can convert."""
    is_extension = issubclass(kind, np.generic) and kind.__module__ != "numpy"
    return is_extension or kind is np.ndarray or is_tensor(kind)


def plain_scalar(value: Any) -> Any:
    """Return the numpy scalar for one of another library, and anything else as it is."""
    is_foreign = is_foreign_scalar(type(value)) and value.ndim == 0
    return as_array(value)[()] if is_foreign else value


def _from_tensor(tensor: Any) -> Array:
    tensor = tensor.detach().cpu()
    with suppress(TypeError):
        return np.asarray(tensor)
    try:
        return np.asarray(tensor.float())
    except (TypeError, RuntimeError) as error:
        raise TypeError(
            f"cannot read this tensor ({error}); if it is sparse, pass its indices and values to "
            "BipartiteGraph.from_edges"
        ) from None
