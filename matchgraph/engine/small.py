"""Small plain arrays, singly or stacked, for which the general route would be mostly overhead.

It gives the same pairs as that route, and leaves to it whatever is unusual: bad input, no full
matching, or numbers that doubles may not do justice to.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from matchgraph.engine import full
from matchgraph.kernels import runner
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.stack import (
    FIELD_COUNT,
    FLAGS,
    LARGEST,
    LEAST,
    NARROW,
    SCALE,
    STEP,
    solve_stack,
)
from matchgraph.kernels.survey import HAS_FRACTION
from matchgraph.model.certificate import Answer
from matchgraph.model.data import GraphData
from matchgraph.model.edges import DenseEdges, read_only
from matchgraph.model.goal import Goal
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import FLOATS, INTEGERS, LARGEST_EXACT_DOUBLE, Extent, Unit
from matchgraph.rounding import rule
from matchgraph.rounding.gaps import Gap

_GOALS = {False: Goal(), True: Goal(maximize=True)}
_FLOAT_LIMITS = np.array([math.inf, rule.EXACT_SCALE, rule.SAME_VALUE])
_INTEGER_LIMITS = np.array([LARGEST_EXACT_DOUBLE, *_FLOAT_LIMITS[1:]])


class _Solved(NamedTuple):
    """The results for a stack of matrices, a row of each array for each matrix."""

    stack: Array
    unit: Unit
    goal: Goal
    col_of_row: Array
    records: Array  # as `kernels.stack` lays them out


def is_small_matrix(problem: Any) -> bool:
    """Return whether a problem can take the short route."""
    return (
        type(problem) is np.ndarray
        and problem.ndim == 2
        and 0 < problem.size <= full.MOST_CELLS_UNLISTED
        and problem.dtype.char in "dfe?bhilqBHILQ"
    )


def indices(matrix: Array, maximize: bool) -> tuple[Array, Array] | None:
    """Do as `solve_one`, but return just new arrays of the rows and columns."""
    solved = _run(matrix[None], maximize, matrix.size)
    if not _is_believed(solved.unit, solved.records[0, :FIELD_COUNT].tolist()):
        return None
    col_of_row = solved.col_of_row[0]
    if matrix.shape[0] <= matrix.shape[1]:
        return np.arange(len(col_of_row)), col_of_row
    rows = (col_of_row != NONE).nonzero()[0]
    return rows, col_of_row[rows]


def solve_one(matrix: Array, maximize: bool) -> Matching | None:
    """Return the best full matching, or None to leave the matrix to the general route."""
    solved = _run(matrix[None], maximize, matrix.size)
    fields = solved.records[0, :FIELD_COUNT].tolist()
    return _StackedMatching(solved, 0) if _is_believed(solved.unit, fields) else None


def solve_each(stack: Array, maximize: bool, total_cells: int) -> list[Matching | None]:
    """Do as `solve_one` for each matrix of a stack, which is part of a batch of `total_cells`."""
    solved = _run(stack, maximize, total_cells)
    matchings: list[Any] = [_StackedMatching(solved, index) for index in range(len(stack))]
    for index in (~_is_believed(solved.unit, solved.records.T)).nonzero()[0].tolist():
        matchings[index] = None
    return matchings


def _run(given: Array, maximize: bool, total_cells: int) -> _Solved:
    count, row_count, col_count = given.shape
    stack = given.astype(float, order="C")  # a copy, so the caller may reuse the array
    unit = FLOATS if given.dtype.kind == "f" else INTEGERS
    is_tall = row_count > col_count
    short, long = (col_count, row_count) if is_tall else (row_count, col_count)
    col_of_row = np.empty((count, row_count), np.int64)
    records = np.empty((count, FIELD_COUNT + 2 * short + long))
    runner.choose(solve_stack, total_cells)(
        stack.transpose(0, 2, 1).copy() if is_tall else stack,
        is_tall,
        -1.0 if maximize else 1.0,
        _FLOAT_LIMITS if unit is FLOATS else _INTEGER_LIMITS,
        col_of_row,
        records,
        np.empty((4 + short, long)),
        np.empty((5, long), np.int64),
    )
    return _Solved(stack, unit, _GOALS[maximize], col_of_row, records)


def _is_believed(unit: Unit, fields: Any) -> Any:
    """Apply the rule to the fields of one record, or to arrays of them."""
    scale = fields[SCALE]
    is_exact = scale <= rule.EXACT_SCALE
    if unit is INTEGERS:
        return is_exact
    fits = (fields[LARGEST] <= rule.LARGEST_FLOAT) | (fields[NARROW] > 0)
    is_exact &= fields[FLAGS] < HAS_FRACTION  # the highest flag
    return fits & (is_exact | rule.is_negligible(scale, fields[LEAST], fields[STEP]))


class _StackedMatching(Matching):
    """A matching that is read out of its stack's results when it is used."""

    __slots__ = ("_index", "_solved")

    def __init__(self, solved: _Solved, index: int) -> None:
        self._solved = solved
        self._index = index

    @property
    def _goal(self) -> Goal:  # type: ignore[override]
        return self._solved.goal

    @property
    def _data(self) -> GraphData:  # type: ignore[override]
        weights = self._solved.stack[self._index]
        largest, finest, flags = self._solved.records[self._index, : FLAGS + 1].tolist()
        top, bottom = map(range, weights.shape)
        extent = Extent(largest, finest, int(flags))
        return GraphData(top, bottom, DenseEdges(weights), self._solved.unit, extent)

    @property
    def rows(self) -> Array:
        _, row_count, col_count = self._solved.stack.shape
        return read_only(np.arange(row_count)) if row_count <= col_count else super().rows

    @property
    def cols(self) -> Array:
        _, row_count, col_count = self._solved.stack.shape
        return read_only(self._col_of_row.copy()) if row_count <= col_count else super().cols

    @property
    def _col_of_row(self) -> Array:
        return self._solved.col_of_row[self._index]

    @property
    def _answer(self) -> Answer:  # type: ignore[override]
        stack, unit, _, _, records = self._solved
        record = records[self._index]
        first_col = FIELD_COUNT + stack.shape[1]
        first_weight = first_col + stack.shape[2]
        top, bottom = record[FIELD_COUNT:first_col], record[first_col:first_weight]
        wide, _, flags, narrow, scale = record[: SCALE + 1].tolist()
        scale = 0.0 if flags < HAS_FRACTION and scale <= rule.EXACT_SCALE else scale
        gap = Gap(unit.kind(wide), unit.kind(narrow)) if narrow else None
        return Answer(
            self._col_of_row, record[first_weight:], unit, top, bottom, 1, scale, None, gap
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Matching, (self._data, self._goal, self._answer)  # without the rest of the stack
