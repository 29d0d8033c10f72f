"""Small arrays, singly or stacked, for which the general route would be mostly overhead.

One call of a kernel does all the work. It leaves to the general route whatever is unusual: bad
input, no full matching, a price for each vertex, or numbers that doubles may not do justice to.
A big M and the size "maximum" stay here, since trackers gate their matrices in those two ways.
"""

import functools
import math
import threading
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from matchgraph import routes, tuning
from matchgraph.inputs.request import read_goal
from matchgraph.kernels import runner
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.small_batch import (
    ANY,
    COUNT,
    FIELD_COUNT,
    FLAGS,
    FULL,
    LARGEST,
    LEAST,
    MAXIMUM,
    NARROW,
    SCALE,
    STEP,
    WHOLE,
    solve_batch,
    work_size,
)
from matchgraph.model import accuracy
from matchgraph.model.big_m import BigM
from matchgraph.model.certificate import Answer
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.matching import Matching
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.numbers import FLOATS, INTEGERS, LARGEST_EXACT_DOUBLE, Extent, Unit
from matchgraph.model.pairs import Pairs

_ROUTE = routes.optional("small matrix")
_SIZES = {"full": FULL, "maximum": MAXIMUM, "any": ANY}
_PLAIN_NUMBERS = frozenset([float, int, np.float64, np.float32, np.int64])

# Each thread keeps its working space, since fresh pages can cost more than the solve.
_kept = threading.local()


class Request(NamedTuple):
    """Arguments of `solve` for one type of array, and what the kernel needs of them."""

    arguments: tuple[bool, Any, Any, Any]  # as `read_goal` takes them
    given_as: type
    unit: Unit
    has_cover: bool
    terms: Array

    def is_accurate(self, fields: Any) -> Any:
        """Apply the rule to the fields of one record, or to arrays of them."""
        scale = fields[SCALE]
        is_exact = (scale <= accuracy.EXACT_SCALE) & (fields[WHOLE] > 0)
        if self.unit is INTEGERS:
            return is_exact
        fits = (fields[LARGEST] <= accuracy.LARGEST_FLOAT) | (fields[NARROW] > 0)
        return fits & (is_exact | accuracy.is_negligible(scale, fields[LEAST], fields[STEP]))


# A request, its matrices, and the indices and records that `kernels.small_batch` gave for them.
_Solved: TypeAlias = tuple[Request, Array, Array, Array]


def read_request(problem: Any, maximize: Any, size: Any, price: Any, limit: Any) -> Request | None:
    """Return None unless the problem and these arguments of `solve` can take the short route."""
    is_matrix = type(problem) is np.ndarray and problem.ndim == 2 and problem.size
    if not (is_matrix and routes.takes(_ROUTE, _is_small, problem)):
        return None
    prices = price if type(price) is tuple and len(price) == 2 else (price,)
    try:
        return _request(problem.dtype, maximize, size, limit, *prices)
    except TypeError:  # which is no plain number, since it cannot be hashed
        return None


@functools.lru_cache(maxsize=64, typed=True)
def _request(dtype: Any, maximize: Any, size: Any, limit: Any, *prices: Any) -> Request | None:
    price = prices if len(prices) == 2 else prices[0]
    kind = (FULL if price is None else ANY) if size is None else _SIZES.get(size)
    if dtype.char not in "dfe?bhilqBHILQ" or type(maximize) is not bool or kind is None:
        return None
    if price is not None and not (kind == ANY and all(map(_is_plain, prices))):
        return None
    sign, worst, is_float = -1.0 if maximize else 1.0, math.inf, dtype.kind == "f"
    if limit is not None:
        if not _is_plain(limit) or (type(limit) is np.float32 and dtype != np.float32):
            return None
        worst = sign * float(limit)
        if is_float:  # a weight written as the limit is within it
            if abs(worst) > float(np.finfo(dtype).max):
                return None
            worst = max(worst, float(dtype.type(worst)))
    unrounded = math.inf if is_float else LARGEST_EXACT_DOUBLE
    terms = kind, sign, worst, prices[0] or 0, prices[-1] or 0, unrounded
    return Request(
        (maximize, size, price, limit),
        dtype.type if is_float else np.float64,
        FLOATS if is_float else INTEGERS,
        kind == MAXIMUM,
        np.array([*terms, accuracy.EXACT_SCALE, accuracy.SAME_VALUE], float),
    )


def _is_small(matrix: Array) -> bool:
    return matrix.size <= tuning.MOST_SMALL_CELLS


def _is_plain(number: Any) -> bool:
    return type(number) in _PLAIN_NUMBERS and -accuracy.EXACT_SCALE < number < accuracy.EXACT_SCALE


def solve_one(matrix: Array, request: Request) -> "BatchMatching | None":
    """Return the best matching, or None to leave the matrix to the general route."""
    solved = _run(matrix[None], request, matrix.size)
    is_accurate = request.is_accurate(solved[-1][0, :FIELD_COUNT].tolist())
    return BatchMatching(solved, 0) if is_accurate else None


def solve_each(stack: Array, request: Request, total_cells: int) -> list[Matching | None]:
    """Return each matrix's best matching, or None. The whole batch has `total_cells`."""
    solved = _run(stack, request, total_cells)
    matchings: list[Any] = [BatchMatching(solved, index) for index in range(len(stack))]
    for index in (~request.is_accurate(solved[-1].T)).nonzero()[0].tolist():
        matchings[index] = None
    return matchings


def _run(given: Array, request: Request, total_cells: int) -> _Solved:
    count, short, long = given.shape
    if short > long:
        short, long = long, short
    stack = given.astype(float, "C")  # a copy, so the caller may reuse the array
    indices = np.empty((count, 3 * short + long), np.intp)
    records = np.empty((count, FIELD_COUNT + short + (short + long) * (1 + request.has_cover)))
    work, needed = getattr(_kept, "work", None), work_size(short, long)
    if work is None or len(work) < needed:
        work = _kept.work = np.empty(needed)
    solve = runner.choose(solve_batch, total_cells)
    solve(stack, request.terms, indices, records, work, request.has_cover or None)
    indices.setflags(write=False)
    return request, stack, indices, records


class BatchMatching(Matching):
    """A matching that is read out of its stack's results when it is used."""

    __slots__ = ("_index", "_solved")

    def __init__(self, solved: _Solved, index: int) -> None:
        self._solved = solved
        self._index = index

    def __getattr__(self, name: str) -> Any:
        """Finish construction when the graph or proof is first needed. Most uses need neither."""
        if name not in Pairs.__slots__:
            raise AttributeError(f"'Matching' object has no attribute {name!r}")
        if name == "_data":  # which costs a fraction of the goal, and is often all that is wanted
            self._data = self._read_data()
            return self._data
        data = self._data
        super().__init__(data, read_goal(data, *self._solved[0].arguments), self._read_answer())
        return getattr(self, name)

    @property
    def rows(self) -> Array:
        _, stack, indices, records = self._solved
        first = stack.shape[1] + stack.shape[2]
        return indices[self._index, first : first + int(records.item(self._index, COUNT))]

    @property
    def cols(self) -> Array:
        _, stack, indices, records = self._solved
        first = indices.shape[1] - min(stack.shape[1:])
        return indices[self._index, first : first + int(records.item(self._index, COUNT))]

    @property
    def cost(self) -> Any:
        return self._solved[0].unit.total(self._weights)

    def __len__(self) -> int:
        return int(self._solved[-1].item(self._index, COUNT))

    @property
    def _labels(self) -> tuple[Labels, Labels]:
        _, tops, bottoms = self._solved[1].shape
        return range(tops), range(bottoms)

    @property
    def _weights(self) -> Array:
        _, stack, _, records = self._solved
        first = FIELD_COUNT + stack.shape[1] + stack.shape[2]
        return records[self._index, first : first + len(self)]

    @property
    def _mates(self) -> tuple[Array, Array]:
        return self._by_side(self._solved[2][self._index])

    @property
    def _col_of_row(self) -> Array:
        return self._mates[0]

    def _read_data(self) -> GraphData:
        request, stack, _, records = self._solved
        largest, finest, flags = records[self._index, : FLAGS + 1].tolist()
        extent = Extent(largest, finest, int(flags), request.given_as)
        return GraphData(*self._labels, DenseEdges(stack[self._index]), request.unit, extent)

    def _read_answer(self) -> Answer:
        request, stack, _, records = self._solved
        record, unit, (_, tops, bottoms) = records[self._index], request.unit, stack.shape
        fields = record[:FIELD_COUNT].tolist()
        scale = 0.0 if fields[WHOLE] and fields[SCALE] <= accuracy.EXACT_SCALE else fields[SCALE]
        big_m = cover = None
        if fields[NARROW]:
            big_m = BigM(unit.kind(fields[LARGEST]), unit.kind(fields[NARROW]))
        if request.has_cover and fields[COUNT] < min(tops, bottoms):
            cover = self._by_side(record[-(tops + bottoms) :] > 0)
        top, bottom = self._by_side(record[FIELD_COUNT:])
        return Answer(self._col_of_row, self._weights, unit, top, bottom, 1, scale, cover, big_m)

    def _by_side(self, values: Array) -> tuple[Array, Array]:
        """Return the tops' and the bottoms' part of what starts with a value for each vertex."""
        _, tops, bottoms = self._solved[1].shape
        if tops > bottoms:
            return values[bottoms : bottoms + tops], values[:bottoms]
        return values[:tops], values[tops : tops + bottoms]

    def __reduce__(self) -> tuple[Any, ...]:
        return Matching, (self._data, self._goal, self._answer)  # without the rest of the stack
