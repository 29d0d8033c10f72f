"""What every layout of edges can do: a list, which is here, a matrix or points.

An edge whose weight is NaN or infinite is missing. An edge's *position* is its index among the
flattened weights, and any array of positions is in increasing order. Nothing is changed in place.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from matchgraph.kernels import grouping, runner, survey, threads
from matchgraph.kernels.arrays import NONE, Array, FlatEdges
from matchgraph.model.numbers import Extent, is_finite, measure

BLOCK_EDGES = 1 << 17  # as many as a whole-array operation takes at once, to bound its memory

# Rows, columns and weights of some edges, as arrays that broadcast to one shape.
Block: TypeAlias = tuple[Array, Array, Array]


class Limit(NamedTuple):
    """The worst weight that an edge may have."""

    sign: int
    worst: float  # the greatest double that sign * weight may be
    admits: Callable[[Array], Array]  # tells exactly which stored weights are within it


class Edges(ABC):
    """The weighted edges between some rows and some columns."""

    __slots__ = ()

    shape: tuple[int, int]
    weights: Any  # an array; or if the edges are not stored, an object with its `take` and `size`

    is_stored = True

    @property
    def is_matrix(self) -> bool:
        """Whether each pair of a row and a column has one position, as in a C-ordered matrix."""
        return self.weights.ndim == 2

    # Finding edges.

    @abstractmethod
    def by_row(self, values: Array) -> Array:
        """Return each edge's entry in `values`, which has one for each row."""

    @abstractmethod
    def by_col(self, values: Array) -> Array:
        """Return each edge's entry in `values`, which has one for each column."""

    @abstractmethod
    def ends_of(self, positions: Array) -> tuple[Array, Array]:
        """Return the rows and the columns of these edges."""

    @abstractmethod
    def positions_of(self, col_of_row: Array) -> Array:
        """Return the positions of a matching's edges, with any that are parallel to them."""

    @abstractmethod
    def positions_between(self, rows: Array, cols: Array) -> Array:
        """Return the positions of the edges that join any `rows[i]` to `cols[i]`."""

    def ends(self, position: int) -> tuple[int, int]:
        """Return the row and the column of one edge."""
        rows, cols = self.ends_of(np.array([position]))
        return int(rows[0]), int(cols[0])

    def weights_of(self, col_of_row: Array) -> Array:
        """Return the weights of a matching's edges, in row order."""
        return self.weights.take(self.positions_of(col_of_row))

    # Other edges, made from these.

    @abstractmethod
    def with_weights(self, weights: Array) -> "Edges":
        """Return the same edges with other weights, in an array of the same shape."""

    @abstractmethod
    def without(self, unwanted: Array) -> "Edges":
        """Return the edges that are not marked, in an array of the weights' shape."""

    @abstractmethod
    def where(self, wanted: Array) -> "SparseEdges":
        """Return a list of the edges that are marked."""

    @abstractmethod
    def compressed(self) -> "SparseEdges":
        """Return a list of the edges that are not missing."""

    @abstractmethod
    def between(self, keep_row: Array, keep_col: Array) -> "Edges":
        """Return the subgraph on the rows and columns that are marked."""

    @abstractmethod
    def permuted(self, rows: Array, cols: Array) -> "Edges":
        """Return the graph in which `rows[i]` comes i-th, and `cols` likewise.

        In a matrix, a vertex may come several times.
        """

    @abstractmethod
    def transposed(self) -> "Edges": ...

    @abstractmethod
    def flat(self, sign: float = 1.0) -> FlatEdges:
        """Return the edges as kernels read them, where an edge costs `sign` times its weight."""

    @abstractmethod
    def blocks(self) -> Iterator[Block]:
        """Yield all edges, a bounded number at a time."""

    def within(self, limit: Limit) -> "Edges":
        return self.without(~limit.admits(self.weights))

    def stored(self) -> "Edges":
        """Return the edges with all their weights in an array."""
        return self

    # Searches. An edge's *value* is its cost less its column's potential.

    def extent(self, whole: Extent) -> Extent:
        """Return the extent of these edges, which are some of a graph with the extent `whole`."""
        return measure(self.weights)._replace(finest=whole.finest)

    def present(self) -> Array:
        """Return the positions of the edges that are not missing, as `compressed` lists them."""
        return np.flatnonzero(is_finite(self.weights))

    def count(self) -> int:
        """Return the number of edges that are not missing."""
        return sum(int(is_finite(weights).sum()) for _, _, weights in self.blocks())

    def least_values(self, sign: int, col_potential: Array) -> Array:
        """Return each row's least value, or infinity if it has no edges."""
        values = sign * self.weights.astype(float) - self.by_col(col_potential)
        if self.is_matrix:
            return np.fmin.reduce(values, axis=1, initial=np.inf)
        least = np.full(self.shape[0], np.inf)
        np.fmin.at(least, self.by_row(np.arange(self.shape[0])), values)
        return least

    def near_tight(self, sign: int, ceilings: Array, col_potential: Array, pairs: Array) -> Array:
        """Return the positions in `pairs`, and those at which the value is within a row's ceiling.

        The potentials nearly prove those pairs optimal.
        """
        flat, wanted = self.flat(float(sign)), np.empty(self.weights.size, bool)
        mark, state = runner.choose(survey.mark_below, len(wanted)), (ceilings, col_potential)
        threads.map_slices(
            lambda *span: mark(flat, *state, wanted, *span), self.shape[0], len(wanted)
        )
        wanted[pairs] = True
        return wanted.nonzero()[0]

    def undercutting(
        self, sign: int, worst: float, row_levels: Array, col_levels: Array, pairs: Array
    ) -> Iterator[Array]:
        """Yield the positions at which a cost, in doubles, is below the sum of its ends' levels.

        This search is the verifiers' own. It may pass over costs above `worst`, and may use the
        positions of the matched `pairs` to go faster.
        """
        values = np.multiply(self.weights, sign, dtype=float)
        values -= self.by_col(col_levels)
        yield (values < self.by_row(row_levels)).nonzero()[0]


@dataclass(slots=True, eq=False)
class SparseEdges(Edges):
    """A list of edges, as compressed rows. A pair of vertices may repeat."""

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
        return values.take(self.cols)

    def ends_of(self, positions: Array) -> tuple[Array, Array]:
        if 16 * len(positions) < len(self.cols):
            rows = self.row_start.searchsorted(positions, "right") - 1
        else:
            rows = self.rows()[positions].astype(np.int64)
        return rows, self.cols[positions].astype(np.int64)

    def positions_of(self, col_of_row: Array) -> Array:
        return (self.by_row(col_of_row.astype(np.uint32)) == self.cols).nonzero()[0]

    def positions_between(self, rows: Array, cols: Array) -> Array:
        is_asked = np.zeros(self.shape[0], bool)
        is_asked[rows] = True
        candidates = self.by_row(is_asked).nonzero()[0]
        tails, heads = self.ends_of(candidates)
        return candidates[np.isin(tails << 32 | heads, rows.astype(np.int64) << 32 | cols)]

    def with_weights(self, weights: Array) -> "SparseEdges":
        return SparseEdges(self.shape, self.row_start, self.cols, weights)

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

    def permuted(self, rows: Array, cols: Array) -> "SparseEdges":
        """Go by columns first, so that each row's edges are in the new order too."""
        tails, heads = rows.argsort()[self.rows()], cols.argsort()[self.cols]
        return SparseEdges.from_pairs(self.shape[::-1], heads, tails, self.weights).transposed()

    def transposed(self) -> "SparseEdges":
        count, (row_count, col_count) = len(self.cols), self.shape
        if count < BLOCK_EDGES // 8 or self.weights.dtype.char not in "dlq":
            return SparseEdges.from_pairs(self.shape[::-1], self.cols, self.rows(), self.weights)
        starts = starts_of(np.bincount(self.cols, minlength=col_count))
        turned = starts.copy(), np.empty(count, np.uint32), np.empty(count, np.int64)
        given = self.row_start, self.cols, read_only(self.weights.view(np.int64))
        turn_rows = runner.choose(grouping.turn_rows, count)
        step = row_count * runner.WORK_PER_CALL // count + 1
        for first in range(0, row_count, step):
            turn_rows(*given, turned, first, min(first + step, row_count))
        return SparseEdges(self.shape[::-1], starts, turned[1], turned[2].view(self.weights.dtype))

    def compressed(self) -> "SparseEdges":
        return self if self.weights.dtype.kind == "i" else self.where(is_finite(self.weights))

    def blocks(self) -> Iterator[Block]:
        rows = self.rows()
        for start in range(0, len(rows), BLOCK_EDGES):
            part = slice(start, start + BLOCK_EDGES)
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

    def is_plainly_symmetric(self) -> bool:
        """Return whether the rows are sorted, without loops, and the same as the columns."""
        if self.weights.dtype == object:
            return False
        words = self.weights.astype(f"{self.weights.dtype.kind}8", copy=False)
        bits = read_only(words.view(np.int64))
        check = runner.choose(grouping.is_symmetric, len(bits))
        return check(self.row_start, self.cols, bits, self.row_start.copy())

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
        return self.with_weights(weights).without(is_repeat)

    def _find_repeats(self, original: Array) -> int:
        find = runner.choose(grouping.find_repeats, len(self.cols))
        return find(self.row_start, self.cols, np.full(self.shape[1], NONE), original)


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


def runs(firsts: Array, stops: Array) -> Array:
    """Return the numbers from each of `firsts` up to its stop, joined end to end."""
    starts = starts_of(lengths := stops - firsts)
    return np.arange(starts[-1]) + (firsts - starts[:-1]).repeat(lengths)


def read_only(array: Array) -> Array:
    """Return a view that cannot be written to. It also spares numba a second compilation."""
    view = array.view()
    view.setflags(write=False)
    return view
