"""Input from scipy's sparse arrays, whose index arrays are checked before anything follows them."""

import sys
from itertools import chain
from typing import Any

import numpy as np

from matchgraph.inputs.weights import read_array
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import warn
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import measure, narrowed


def is_sparse(matrix: Any) -> bool:
    """Return whether `matrix` is a scipy sparse array or matrix, without importing scipy."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(matrix)


def read_sparse(matrix: Any, nan_cure: str | None) -> GraphData:
    """Convert a sparse array of any format. Stored zeros are edges, and repeats add up."""
    edges = stored_entries(matrix)
    shape = edges.shape
    if matrix.format in ("dia", "bsr") and (count := np.count_nonzero(edges.weights == 0)):
        warn(
            f"{count} zeros were read as edges that cost nothing, though the {matrix.format} "
            "format pads with zeros. If they are no edges, convert it with tocsr() and call "
            "eliminate_zeros(); if they are, build it as a csr or coo array"
        )
    if edges.has_repeats():
        edges = _add_repeats(edges)
    top, bottom = range(shape[0]), range(shape[1])
    weights = read_array(
        edges.weights,
        lambda edge: f"the weight at {edge_name(top, bottom, *edges.ends(edge))}",
        nan_cure=nan_cure,
    )
    edges = edges.with_weights(weights.stored)
    return GraphData(top, bottom, edges, weights.unit, weights.extent)


def stored_entries(matrix: Any) -> SparseEdges:
    """Return the entries of a sparse array, with their values unread and their repeats."""
    if len(matrix.shape) != 2:
        raise ValueError(f"a cost matrix has 2 dimensions, and this one has shape {matrix.shape}")
    shape = int(matrix.shape[0]), int(matrix.shape[1])
    require_room(*shape)
    if matrix.format == "csr":
        return _compressed_entries(matrix, shape)
    if matrix.format == "csc":
        return _compressed_entries(matrix, shape[::-1]).transposed()
    rows, cols, values = _coordinates(matrix, shape)
    _require(rows.shape == cols.shape == values.shape, "its index and data arrays differ in length")
    _require_in_range(rows, shape[0], "row index")
    _require_in_range(cols, shape[1], "column index")
    return SparseEdges.from_pairs(shape, rows, cols, values)


def _compressed_entries(matrix: Any, shape: tuple[int, int]) -> SparseEdges:
    starts, indices, values = map(np.asarray, (matrix.indptr, matrix.indices, matrix.data))
    _require(
        starts.shape == (shape[0] + 1,) and starts.dtype.kind in "iu",
        f"indptr should hold {shape[0] + 1} integers",
    )
    _require(
        starts[0] == 0 and (starts[:-1] <= starts[1:]).all(),
        "indptr should start at 0 and never decrease",
    )
    count = int(starts[-1])
    _require(
        indices.ndim == 1 and min(len(indices), len(values)) >= count,
        f"indptr promises {count} entries, and the arrays hold fewer",
    )
    _require(values.ndim == (3 if matrix.format == "bsr" else 1), f"its data is {values.ndim}-D")
    _require_in_range(indices[:count], shape[1], "index")
    cols = indices[:count].astype(np.uint32)
    return SparseEdges(shape, starts.astype(np.int64), cols, values[:count].copy())


def _coordinates(matrix: Any, shape: tuple[int, int]) -> tuple[Array, Array, Array]:
    """Return rows, columns and values. scipy's conversions trust the indices, or drop zeros."""
    if matrix.format == "bsr":
        height, width = matrix.blocksize
        blocks = _compressed_entries(matrix, (shape[0] // height, shape[1] // width))
        block, down, across = np.indices(blocks.weights.shape).reshape(3, -1)
        rows, cols = blocks.rows()[block] * height + down, blocks.cols[block] * width + across
        return rows, cols, blocks.weights.reshape(-1)
    if matrix.format == "dia":
        _require(len(matrix.offsets) == len(matrix.data), "it should have an offset a diagonal")
        diagonal, cols = np.indices(matrix.data.shape)
        rows = cols - matrix.offsets[diagonal]
        inside = (rows >= 0) & (rows < shape[0]) & (cols < shape[1])
        return rows[inside], cols[inside], matrix.data[inside]
    if matrix.format == "lil":
        lengths = list(map(len, matrix.rows))
        _require(lengths == list(map(len, matrix.data)), "its rows and data differ in length")
        cols = np.fromiter(chain.from_iterable(matrix.rows), np.int64)
        values = np.fromiter(chain.from_iterable(matrix.data), matrix.dtype)
        return np.repeat(np.arange(len(lengths)), lengths), cols, values
    entries = matrix.tocoo(copy=False)
    return np.asarray(entries.row), np.asarray(entries.col), np.asarray(entries.data)


def _add_repeats(edges: SparseEdges) -> SparseEdges:
    """Add up repeated entries, in a type in which the sums neither wrap nor lose digits."""
    if edges.weights.dtype.kind not in "iu":
        wider = np.float64 if edges.weights.dtype == np.float32 else edges.weights.dtype
        return edges.with_weights(edges.weights.astype(wider)).merged(np.add)
    if measure(edges.weights.astype(float)).largest * len(edges.weights) < 2**62:
        return edges.with_weights(edges.weights.astype(np.int64)).merged(np.add)
    sums = edges.with_weights(edges.weights.astype(object)).merged(np.add)
    return sums.with_weights(narrowed(sums.weights))


def _require_in_range(indices: Array, count: int, name: str) -> None:
    _require(indices.ndim == 1 and indices.dtype.kind in "iu", f"each {name} should be an integer")
    if len(indices) and not 0 <= indices.min() <= indices.max() < count:
        entry = ((indices < 0) | (indices >= count)).argmax()
        _require(False, f"entry {entry} has {name} {indices[entry]}, outside 0 to {count - 1}")


def _require(condition: Any, fault: str) -> None:
    if not condition:
        raise ValueError(f"the sparse array is malformed: {fault}. Build it again from its entries")
