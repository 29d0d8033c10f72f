"""Dense input: nested lists, arrays and masked arrays."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from matchgraph.inputs.tensors import as_array
from matchgraph.inputs.weights import Place, read_array, read_list
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels, edge_name
from matchgraph.model.errors import brief
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import Weights


def read_dense(matrix: Any, nan_cure: str | None) -> GraphData:
    """Convert a matrix. The result shares the memory of an array that needs no conversion."""
    if isinstance(matrix, list | tuple):
        return _read_rows(matrix, nan_cure)
    array = as_array(matrix)
    if array.ndim == 0 and not isinstance(matrix, np.ndarray):
        raise TypeError(
            f"cannot read a problem from a {type(matrix).__name__}; pass a networkx graph, a 2-D "
            "array, a frame, a dict of dicts or a BipartiteGraph. Open a file with matchgraph.read"
        )
    if array.ndim != 2:
        raise ValueError(f"a cost matrix has 2 dimensions, and this one has shape {array.shape}")
    return read_labelled(array, range(array.shape[0]), range(array.shape[1]), nan_cure)


def read_labelled(array: Array, top: Labels, bottom: Labels, nan_cure: str | None) -> GraphData:
    """Return the graph of a 2-D array whose rows and columns have these labels."""
    shared = array.flags.c_contiguous and array.dtype in (np.float64, np.float32, np.int64)
    require_room(len(top), len(bottom), 0 if shared else 8 * array.size)
    hidden = np.ma.getmaskarray(array) if np.ma.is_masked(array) else None
    weights = read_array(np.asarray(array), _cell_names(top, bottom), hidden, nan_cure)
    return _dense_data(top, bottom, weights)


def _read_rows(rows: Sequence[Any], nan_cure: str | None) -> GraphData:
    """Read cell by cell, since numpy would round integers that stand beside a float."""
    for index, row in enumerate(rows):
        is_row = row.ndim == 1 if hasattr(row, "ndim") else isinstance(row, Sequence)
        if not is_row or isinstance(row, str | bytes):
            raise ValueError(
                f"row {index} is {brief(row)}; a cost matrix is a list of rows of numbers"
            )
        if len(row) != len(rows[0]):
            raise ValueError(
                f"row {index} has {len(row)} cells and row 0 has {len(rows[0])}; "
                "fill the short rows with None for missing edges"
            )
    top, bottom = range(len(rows)), range(len(rows[0]) if rows else 0)
    require_room(len(top), len(bottom), 16 * len(top) * len(bottom))
    cells = list(
        chain.from_iterable(row.tolist() if hasattr(row, "tolist") else row for row in rows)
    )
    return _dense_data(top, bottom, read_list(cells, _cell_names(top, bottom), nan_cure))


def _dense_data(top: Labels, bottom: Labels, weights: Weights) -> GraphData:
    edges = DenseEdges(weights.stored.reshape(len(top), len(bottom)))
    return GraphData(top, bottom, edges, weights.unit, weights.extent)


def _cell_names(top: Labels, bottom: Labels) -> Place:
    return lambda cell: f"the weight at {edge_name(top, bottom, *divmod(cell, len(bottom)))}"
