"""The arrays that kernels share: a graph's edges, and a matching under construction."""

from typing import Any, NamedTuple

import numpy as np
import numpy.ma
import numpy.random  # numpy would import these two during a solve, where no fork waits for them
from numpy.typing import NDArray

Array = NDArray[Any]

NONE = -1  # in place of a row, column or slot
INFINITY = np.inf

# Widens a stored index. In compiled code `int` would leave its type as it is.
as_index: Any = np.int64


class FlatEdges(NamedTuple):
    """Edges row by row. One whose weight is NaN or infinite is missing."""

    row_start: Array  # row r owns the edges from row_start[r] up to row_start[r + 1]
    cols: Array  # each edge's column, unsigned so that indexing needs no wrap-around test
    weights: Array
    sign: float  # an edge costs sign * weight, and kernels minimise cost
    dense: bool  # every row has every column in order, and `cols` is empty


class Assignment(NamedTuple):
    """A matching and its potentials. A matched row's potential is whatever makes its edge tight."""

    col_of_row: Array  # NONE for a free row
    row_of_col: Array  # NONE for a free column
    cost_of_row: Array  # the cost of a matched row's edge
    col_potential: Array


def empty_assignment(row_count: int, col_count: int, dtype: Any = np.float64) -> Assignment:
    """Return the empty matching, with all potentials zero."""
    return Assignment(
        np.full(row_count, NONE, np.int32),
        np.full(col_count, NONE, np.int32),
        np.zeros(row_count, dtype),
        np.zeros(col_count, dtype),
    )


def union(*arrays: Array) -> Array:
    """Return their distinct values in order. numpy's own hashes them, which is far slower."""
    values = np.sort(np.concatenate(arrays))
    return values[np.append(True, values[1:] != values[:-1])[: len(values)]]


def inverted(col_of_row: Array, col_count: int) -> Array:
    """Return each column's row, or NONE."""
    row_of_col = np.full(col_count + 1, NONE, np.int32)  # NONE indexes the extra one
    row_of_col[col_of_row] = np.arange(len(col_of_row), dtype=np.int32)
    return row_of_col[:-1]


def col_of_edge(edges: FlatEdges, row: int, edge: int) -> int:
    """Return the column at which one of `row`'s edges ends."""
    return edge - edges.row_start[row] if edges.dense else as_index(edges.cols[edge])


def lesser(first: float, second: float) -> float:
    """Return the minimum. It takes one instruction, since it makes no promise about NaN."""
    return first if first < second else second


def greater(first: float, second: float) -> float:
    return first if first > second else second


def lower(stored: float, value: float) -> float:
    """Return the minimum, to be stored back.

    The sum hides that the store may change nothing. LLVM would otherwise emit a masked store,
    which is several times slower on AMD processors.
    """
    return min(stored, value) + 0.0


def prefetch(array: Array, index: int) -> None:
    """Say that an element will soon be read. `compiling.lowering` makes it a hint."""


def match(assignment: Assignment, row: int, col: int, cost: Any) -> None:
    """Pair `row` with `col`, leaving their former partners to the caller."""
    assignment.col_of_row[row] = col
    assignment.row_of_col[col] = row
    assignment.cost_of_row[row] = cost
