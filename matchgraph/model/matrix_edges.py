"""Edges with a cell for each row and column: what all such layouts share, and the stored one."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from matchgraph.kernels import grouping, runner, threads
from matchgraph.kernels.arrays import NONE, Array, FlatEdges
from matchgraph.model.edges import (
    BLOCK_EDGES,
    Block,
    Edges,
    Limit,
    SparseEdges,
    read_only,
    starts_of,
)
from matchgraph.model.numbers import is_finite, with_holes

SCATTER = np.arange(256) * 2_654_435_761  # a prime, so it follows no pattern of the cells
_NO_COLS = np.empty(0, np.uint32)

# Under a limit, a matrix this small, or one that keeps more than this share, stays a matrix.
_MOST_CELLS_COPIED, _MOST_SHARE_GATHERED = 2**14, 1 / 6


class MatrixEdges(Edges):
    """Its `weights` give whole rows when they are sliced, whether or not they are stored."""

    __slots__ = ("shape", "weights")

    def __init__(self, weights: Any) -> None:
        self.shape, self.weights = weights.shape, weights

    @abstractmethod
    def built(self) -> "DenseEdges":
        """Return the matrix."""

    def by_row(self, values: Array) -> Array:
        return values[:, None]

    def by_col(self, values: Array) -> Array:
        return values

    def ends_of(self, positions: Array) -> tuple[Array, Array]:
        rows = positions // max(1, self.shape[1])
        return rows, positions - rows * self.shape[1]

    def positions_of(self, col_of_row: Array) -> Array:
        rows = (col_of_row != NONE).nonzero()[0]
        return rows * self.shape[1] + col_of_row[rows]

    def positions_between(self, rows: Array, cols: Array) -> Array:
        return np.sort(rows.astype(np.int64) * self.shape[1] + cols)

    def with_weights(self, weights: Array) -> "DenseEdges":
        return DenseEdges(weights)

    def without(self, unwanted: Array) -> "DenseEdges":
        return DenseEdges(with_holes(self.built().weights, unwanted))

    def where(self, wanted: Array) -> SparseEdges:
        return self.passing(lambda rows, _: wanted.reshape(self.shape)[rows])

    def compressed(self) -> SparseEdges:
        return self.passing(lambda _, block: is_finite(block))

    def flat(self, sign: float = 1.0) -> FlatEdges:
        row_start, cells = np.arange(self.shape[0] + 1) * self.shape[1], self.built().weights
        return FlatEdges(row_start, _NO_COLS, read_only(cells.reshape(-1)), sign, True)

    def passing(self, test: Callable[[slice, Array], Array]) -> SparseEdges:
        """Return the cells for which `test(rows, their weights)` holds, with no array of all."""
        row_count, col_count = self.shape
        height = max(1, BLOCK_EDGES // max(1, col_count))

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
        row_count, col_count = self.shape
        step = max(1, BLOCK_EDGES // max(1, col_count))
        for start in range(0, row_count, step):
            rows = np.arange(start, min(start + step, row_count))
            yield rows[:, None], np.arange(col_count), self.weights[start : start + step]


class DenseEdges(MatrixEdges):
    """A C-ordered matrix of weights."""

    __slots__ = ()

    weights: Array

    def built(self) -> "DenseEdges":
        return self

    def between(self, keep_row: Array, keep_col: Array) -> "DenseEdges":
        return DenseEdges(np.ascontiguousarray(self.weights[keep_row].compress(keep_col, axis=1)))

    def permuted(self, rows: Array, cols: Array) -> "DenseEdges":
        weights = self.weights
        for axis, order in enumerate((rows, cols)):
            is_same = np.array_equal(order, np.arange(self.shape[axis]))
            weights = weights if is_same else weights.take(order, axis)
        return DenseEdges(weights)

    def transposed(self) -> "DenseEdges":
        if self.weights.size < BLOCK_EDGES // 8 or self.weights.dtype == object:
            return DenseEdges(self.weights.T.copy())
        bits = read_only(self.weights.view(f"i{self.weights.itemsize}"))  # one kernel for each size
        turned = np.empty(self.shape[::-1], bits.dtype)
        transpose = runner.choose(grouping.transpose, bits.size)
        threads.map_slices(lambda *span: transpose(bits, turned, *span), len(turned), bits.size)
        return DenseEdges(turned.view(self.weights.dtype))

    def within(self, limit: Limit) -> Edges:
        if self.is_copied_by(limit):
            return super().within(limit)
        return self.passing(lambda _, block: limit.admits(block))

    def is_copied_by(self, limit: Limit) -> bool:
        """Return whether `within` gives another matrix, where it might give a short list."""
        is_small = self.weights.size <= _MOST_CELLS_COPIED
        return is_small or limit.admits(self.sample()).mean() > _MOST_SHARE_GATHERED

    def sample(self) -> Array:
        """Return some cells from all over a matrix that has any."""
        return self.weights.take(SCATTER % self.weights.size)

    def cheaper_than(self, prices: Array, sign: int) -> SparseEdges:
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

    def undercutting(
        self, sign: int, worst: float, row_levels: Array, col_levels: Array, pairs: Array
    ) -> Iterator[Array]:
        (row_count, col_count), weights = self.shape, self.weights
        height = max(1, BLOCK_EDGES // max(1, col_count))
        # A maximised weight is compared from the other side, which spares a pass to negate it.
        shifts, levels = sign * col_levels, sign * row_levels
        is_beyond, best = (np.less, np.fmin) if sign > 0 else (np.greater, np.fmax)

        def search(first: int, last: int) -> list[Array]:
            values, found = np.empty((height, col_count)), []
            for start in range(first, last, height):
                rows = slice(start, min(start + height, last))
                with np.errstate(invalid="ignore", over="ignore"):
                    block = np.subtract(weights[rows], shifts, out=values[: rows.stop - start])
                    if is_beyond(
                        best.reduce(block, 1, initial=sign * math.inf), levels[rows]
                    ).any():
                        below = is_beyond(block, levels[rows, None])
                        if worst < math.inf:
                            below &= ~is_beyond(sign * worst, weights[rows])
                        found.append(np.flatnonzero(below) + start * col_count)
            return found

        parts = threads.map_slices(search, row_count, weights.size)
        yield np.concatenate([np.empty(0, np.int64), *(each for part in parts for each in part)])
