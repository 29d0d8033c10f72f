"""The two layouts of stored edges, behind one set of whole-array operations.

In both, an edge whose weight is NaN or infinite is missing. Arrays are never changed in place.
"""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from matchgraph.kernels import grouping, runner, threads
from matchgraph.kernels.arrays import NONE, Array, FlatEdges
from matchgraph.model.numbers import is_finite, with_holes

_BLOCK_EDGES = 1 << 17
_SCATTER = np.arange(256) * 2_654_435_761  # a prime, so it follows no pattern of the cells
_NO_COLS = np.empty(0, np.uint32)

# Rows, columns and weights of some edges, as arrays that broadcast to one shape.
Block: TypeAlias = tuple[Array, Array, Array]


class DenseEdges(NamedTuple):
    """A C-ordered matrix of weights."""

    weights: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.weights.shape

    def by_row(self, values: Array) -> Array:
        """Return each edge's entry in `values`, which has one for each row."""
        return values[:, None]

    def by_col(self, values: Array) -> Array:
        """Return each edge's entry in `values`, which has one for each column."""
        return values

    def ends(self, edge: int) -> tuple[int, int]:
        """Return the row and column of the edge with this flat index."""
        return divmod(edge, self.shape[1])

    def ends_of(self, positions: Array) -> tuple[Array, Array]:
        """Do as `ends` for many edges, which are in increasing order."""
        rows = positions // max(1, self.shape[1])
        return rows, positions - rows * self.shape[1]

    def positions_of(self, col_of_row: Array) -> Array:
        """Return the flat indices of a matching's edges, in row order."""
        rows = (col_of_row != NONE).nonzero()[0]
        return rows * self.shape[1] + col_of_row[rows]

    def positions_between(self, row: int, col: int) -> Array:
        """Return the flat indices of the edges that join a row to a column."""
        return np.array([row * self.shape[1] + col])

    def weights_of(self, col_of_row: Array) -> Array:
        """Return the weights of a matching's edges, in row order."""
        return self.weights.take(self.positions_of(col_of_row))

    def without(self, unwanted: Array) -> "DenseEdges":
        return DenseEdges(with_holes(self.weights, unwanted))

    def between(self, keep_row: Array, keep_col: Array) -> "DenseEdges":
        return DenseEdges(np.ascontiguousarray(self.weights[keep_row].compress(keep_col, axis=1)))

    def sample(self) -> Array:
        """Return some cells from all over a matrix that has any."""
        return self.weights.take(_SCATTER % self.weights.size)

    def transposed(self) -> "DenseEdges":
        if self.weights.size < _BLOCK_EDGES // 8 or self.weights.dtype == object:
            return DenseEdges(self.weights.T.copy())
        bits = read_only(self.weights.view(f"i{self.weights.itemsize}"))  # one kernel for each size
        turned = np.empty(self.shape[::-1], bits.dtype)
        transpose = runner.choose(grouping.transpose, bits.size)
        threads.map_slices(lambda *span: transpose(bits, turned, *span), len(turned), bits.size)
        return DenseEdges(turned.view(self.weights.dtype))

    def compressed(self) -> "SparseEdges":
        """Return the edges that are not missing."""
        return self.passing(lambda _, block: is_finite(block))

    def where(self, wanted: Array) -> "SparseEdges":
        return self.passing(lambda rows, _: wanted.reshape(self.shape)[rows])

    def cheaper_than(self, prices: Array, sign: int) -> "SparseEdges":
        """Return the cells that cost less than their row's price."""
        kind = self.weights.dtype  # the test is faster in the weights' own type
        if kind == np.int64 and np.abs(prices).max() < 2**62:
            prices = np.ceil(prices).astype(kind)
        elif kind == np.float32 and np.abs(prices).max() < np.finfo(kind).max:
            rounded = prices.astype(kind)
            prices = np.where(rounded < prices, np.nextafter(rounded, np.inf), rounded)
        bounds, is_cheaper = sign * prices[:, None], np.less if sign > 0 else np.greater
        if (prices == prices[0]).all():
            return self.passing(lambda _, block: is_cheaper(block, bounds[0, 0]))
        return self.passing(lambda rows, block: is_cheaper(block, bounds[rows]))

    def passing(self, test: Callable[[slice, Array], Array]) -> "SparseEdges":
        """Return the cells for which `test(rows, their weights)` holds, with no array of all."""
        row_count, col_count = self.shape
        height = max(1, _BLOCK_EDGES // max(1, col_count))

        def gather(first: int, last: int) -> list[tuple[Array, Array, Array]]:
            parts = []
            for start in range(first, max(last, 1), height):
                rows = slice(start, min(start + height, last))
                block = self.weights[rows]
                cells = test(rows, block).reshape(-1).nonzero()[0]
                starts = np.arange(len(block) + 1) * col_count
                ends = cells.searchsorted(starts)
                lengths = ends[1:] - ends[:-1]
                cols = (cells - starts[:-1].repeat(lengths)).astype(np.uint32)
                parts.append((lengths, cols, block.take(cells)))
            return parts

        parts = chain.from_iterable(threads.map_slices(gather, row_count, self.weights.size))
        lengths, cols, weights = map(np.concatenate, zip(*parts, strict=True))
        return SparseEdges(self.shape, starts_of(lengths), cols, weights)

    def blocks(self) -> Iterator[Block]:
        """Yield all edges, a bounded number at a time."""
        row_count, col_count = self.shape
        step = max(1, _BLOCK_EDGES // max(1, col_count))
        for start in range(0, row_count, step):
            rows = np.arange(start, min(start + step, row_count))
            yield rows[:, None], np.arange(col_count), self.weights[start : start + step]

    def flat(self, sign: float = 1.0) -> FlatEdges:
        row_start = np.arange(self.shape[0] + 1) * self.shape[1]
        return FlatEdges(row_start, _NO_COLS, read_only(self.weights.reshape(-1)), sign, True)


class SparseEdges(NamedTuple):
    """Compressed rows, with the methods of `DenseEdges`. A pair of vertices may repeat."""

    shape: tuple[int, int]
    row_start: Array
    cols: Array
    weights: Array

    @classmethod
    def from_pairs(
        cls, shape: tuple[int, int], rows: Array, cols: Array, weights: Array
    ) -> "SparseEdges":
        """Group edges by row, keeping their order within each. The indices must be in range."""
        row_start, order = group_by(rows, shape[0])
        return cls(shape, row_start, cols.astype(np.uint32, copy=False)[order], weights[order])

    def rows(self) -> Array:
        return self.by_row(np.arange(self.shape[0], dtype=np.uint32))

    def by_row(self, values: Array) -> Array:
        return np.repeat(values, np.diff(self.row_start))

    def by_col(self, values: Array) -> Array:
        return values[self.cols]

    def ends(self, edge: int) -> tuple[int, int]:
        return int(self.row_start.searchsorted(edge, "right")) - 1, int(self.cols[edge])

    def ends_of(self, positions: Array) -> tuple[Array, Array]:
        counts = np.diff(positions.searchsorted(self.row_start))
        return np.repeat(np.arange(self.shape[0]), counts), self.cols[positions].astype(np.int64)

    def positions_of(self, col_of_row: Array) -> Array:
        return (self.by_row(col_of_row.astype(np.uint32)) == self.cols).nonzero()[0]

    def positions_between(self, row: int, col: int) -> Array:
        first, last = self.row_start[row : row + 2]
        return first + (self.cols[first:last] == col).nonzero()[0]

    def weights_of(self, col_of_row: Array) -> Array:
        return self.weights[self.positions_of(col_of_row)]

    def without(self, unwanted: Array) -> "SparseEdges":
        return self.where(~unwanted)

    def where(self, wanted: Array) -> "SparseEdges":
        if wanted.all():
            return self
        kept = wanted.nonzero()[0]
        row_start = kept.searchsorted(self.row_start)
        return SparseEdges(self.shape, row_start, self.cols[kept], self.weights[kept])

    def between(self, keep_row: Array, keep_col: Array) -> "SparseEdges":
        inner = self.without(~(self.by_row(keep_row) & self.by_col(keep_col)))
        shape = int(keep_row.sum()), int(keep_col.sum())
        row_start = inner.row_start[np.append(keep_row, True)]
        new_col = (keep_col.cumsum() - 1).astype(np.uint32)
        return SparseEdges(shape, row_start, new_col[inner.cols], inner.weights)

    def transposed(self) -> "SparseEdges":
        count, (row_count, col_count) = len(self.cols), self.shape
        if count < _BLOCK_EDGES // 8 or self.weights.dtype.char not in "dlq":
            return SparseEdges.from_pairs(self.shape[::-1], self.cols, self.rows(), self.weights)
        starts = starts_of(np.bincount(self.cols, minlength=col_count))
        turned = starts.copy(), np.empty(count, np.uint32), np.empty(count, np.int64)
        given = self.row_start, self.cols, read_only(self.weights.view(np.int64))
        turn_rows, step = (
            runner.choose(grouping.turn_rows, count),
            row_count * runner.WORK_PER_CALL // count + 1,
        )
        for first in range(0, row_count, step):
            turn_rows(*given, turned, first, min(first + step, row_count))
        return SparseEdges(self.shape[::-1], starts, turned[1], turned[2].view(self.weights.dtype))

    def compressed(self) -> "SparseEdges":
        return self if self.weights.dtype.kind == "i" else self.where(is_finite(self.weights))

    def blocks(self) -> Iterator[Block]:
        rows = self.rows()
        for start in range(0, len(rows), _BLOCK_EDGES):
            part = slice(start, start + _BLOCK_EDGES)
            yield rows[part], self.cols[part], self.weights[part]

    def flat(self, sign: float = 1.0) -> FlatEdges:
        return FlatEdges(self.row_start, self.cols, read_only(self.weights), sign, False)

    def with_edge_per_row(self, cols: Array, col_count: int, weights: Any = 0) -> "SparseEdges":
        """Give each row one more edge, among `col_count` columns."""
        ends = self.row_start[1:]
        return SparseEdges(
            (self.shape[0], col_count),
            self.row_start + np.arange(len(self.row_start)),
            np.insert(self.cols, ends, cols),
            np.insert(self.weights, ends, weights),
        )

    def degrees(self) -> Array:
        """Return the number of edges at each row and then each column."""
        return np.concatenate(
            [np.diff(self.row_start), np.bincount(self.cols, None, self.shape[1])]
        )

    def has_repeats(self) -> bool:
        return self._find_repeats(np.empty(0, np.int64)) > 0

    def merged(self, combine: np.ufunc) -> "SparseEdges":
        """Return one edge for each pair of vertices, with the weights of its repeats combined."""
        original = np.empty(len(self.cols), np.int64)
        self._find_repeats(original)
        is_repeat = original != np.arange(len(original))
        weights = self.weights.copy()
        with np.errstate(all="ignore"):
            combine.at(weights, original[is_repeat], self.weights[is_repeat])
        return self._replace(weights=weights).without(is_repeat)

    def _find_repeats(self, original: Array) -> int:
        find = runner.choose(grouping.find_repeats, len(self.cols))
        return find(self.row_start, self.cols, np.full(self.shape[1], NONE), original)


Edges: TypeAlias = DenseEdges | SparseEdges


def group_by(keys: Array, key_count: int) -> tuple[Array, Array]:
    """Return where each key's items start, and the items in a stable order by key."""
    keys = keys.astype(np.uint32)
    starts = starts_of(np.bincount(keys, minlength=key_count))
    order, next_slot = np.empty(len(keys), np.int64), starts.copy()
    place = runner.choose(grouping.order_by_key, len(keys))
    for first in range(0, len(keys), runner.WORK_PER_CALL):
        place(keys, next_slot, order, first, min(first + runner.WORK_PER_CALL, len(keys)))
    return starts, order


def starts_of(lengths: Any) -> Array:
    """Return where each of these consecutive runs starts, and where the last one ends."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def read_only(array: Array) -> Array:
    """Return a view that cannot be written to. It also spares numba a second compilation."""
    view = array.view()
    view.setflags(write=False)
    return view
