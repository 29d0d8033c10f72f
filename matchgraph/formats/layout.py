"""Telling whether a table is a matrix or a list of edges, and where its labels are."""

import re
from itertools import pairwise
from typing import NamedTuple

from matchgraph.formats.cells import is_weight
from matchgraph.formats.grid import Grid
from matchgraph.formats.options import Reading, option
from matchgraph.model.errors import brief, listing

_WEIGHT_NAME = re.compile(
    r"(cost|weight|price|distance|score|time|value|profit)s?\b", re.IGNORECASE
)
_MOST_ROWS_OF_THREE = 10  # a longer table of three numeric columns is hardly a matrix


class MatrixLayout(NamedTuple):
    header: bool
    row_labels: bool


class EdgeLayout(NamedTuple):
    header: bool
    top: int  # these three are positions in a row
    bottom: int
    weight: int | None


def find_layout(grid: Grid, reading: Reading) -> MatrixLayout | EdgeLayout:
    """Go by the options, then by the cells. Raise where the table can be read in two ways."""
    first, body = grid.rows[0].cells, [row.cells for row in grid.rows[1:201] or grid.rows]
    is_text = [
        2 * sum(not is_weight(cell) for cell in column) > len(body)
        for column in zip(*body, strict=True)
    ]
    if reading.layout == "edges" or (
        reading.layout is None and _lists_edges(grid, is_text, reading)
    ):
        return _edge_layout(first, is_text, reading)
    return _matrix_layout(grid, reading)


def _lists_edges(grid: Grid, is_text: list[bool], reading: Reading) -> bool:
    first, body = grid.rows[0].cells, [row.cells for row in grid.rows[1:]]
    if reading.row_labels is not None:
        return False
    tops = [cells[0] for cells in body]
    repeats = len(set(tops)) < len(tops)
    is_like_a_list = len(first) <= 3 or repeats or any(map(_WEIGHT_NAME.fullmatch, first))
    if reading.weight is not None or (sum(is_text) >= 2 and is_like_a_list):
        return True
    if len(first) != 3 or not first[0]:
        return False
    if is_text[1] or (_WEIGHT_NAME.match(first[2]) and not _WEIGHT_NAME.match(first[1])):
        return True
    has_header = not any(map(is_weight, first[1:]))
    ends = [cells[:2] for cells in (body if has_header else [first, *body])]
    if not all(bottom.isdigit() and (is_text[0] or top.isdigit()) for top, bottom in ends):
        return False
    if is_text[0]:
        return repeats or (not has_header and first[0] in tops)
    cure = f"give {option('layout', 'matrix')} or {option('layout', 'edges')}"
    if has_header or len(ends) > _MOST_ROWS_OF_THREE:
        raise ValueError(f"three numeric columns could be a matrix or a list of edges; {cure}")
    reading.doubts.append(
        f"three numeric columns were read as a matrix, not as edges; to be sure, {cure}"
    )
    return False


def _edge_layout(first: list[str], is_text: list[bool], reading: Reading) -> EdgeLayout:
    if len(first) < 2:
        raise ValueError("a list of edges has a column of tops and one of bottoms; this has one")
    weight = _weight_column(first, is_text, reading.weight)
    ends = [index for index in range(len(first)) if index != weight]
    if len(ends) > 2 and sum(is_text) >= 2:
        ends = [index for index in ends if is_text[index]]
    header = (
        reading.header
        if weight is None or reading.header is not None
        else not is_weight(first[weight])
    )
    if header is None:
        raise ValueError(
            f"{listing(first)} could be a header or an edge; "
            f"give {option('header', True)} or {option('header', False)}"
        )
    return EdgeLayout(header, ends[0], ends[1], weight)


def _weight_column(first: list[str], is_text: list[bool], name: str | None) -> int | None:
    if name is not None:
        if name not in first:
            raise ValueError(
                f"no column is named {brief(name)}; the header is {listing(first, 12)}"
            )
        return first.index(name)
    if len(first) == 2:
        return None
    numeric = [index for index, text in enumerate(is_text) if not text]
    named = [index for index in numeric if _WEIGHT_NAME.match(first[index])]
    if len(named) == 1 or len(numeric) == 1:
        return (named or numeric)[0]
    if len(first) == 3:
        return 2
    raise ValueError(f"which of {listing(first, 12)} holds the weights? Give {option('weight')}")


def _matrix_layout(grid: Grid, reading: Reading) -> MatrixLayout:
    corner, *across = grid.rows[0].cells
    down = [row.cells[0] for row in grid.rows[1:]]
    corner_is_number = bool(corner) and is_weight(corner)

    def are_labels(cells: list[str]) -> bool:
        names = sum(not is_weight(cell) for cell in cells)
        return bool(cells) and (names == len(cells) if corner_is_number else names > 0)

    header, row_labels = are_labels(across) and bool(down), are_labels(down) and bool(across)
    if not down and not is_weight(corner):
        row_labels = bool(across)
    is_sure = corner_is_number or not (across and down) or (header and row_labels)
    if corner_is_number and header != row_labels:  # one stray word is a bad cell, not a label
        header = row_labels = False
    elif not corner and (header or row_labels):
        header = row_labels = is_sure = True
    elif not is_sure:  # a side of numbers is taken for labels if they count up, as ids do
        suspects = [cells for cells, known in ((across, header), (down, row_labels)) if not known]
        is_sure = not (all if not corner else any)(map(_counts_up, suspects))
        is_sure = is_sure and (not corner or header or row_labels)
    if not is_sure and reading.header is None and reading.row_labels is None:
        raise ValueError(
            f"line {grid.rows[0].line}, column {grid.columns[0]} is {brief(corner)}, and the first "
            f"row and column could be labels or weights; give {option('header', True)} and "
            f"{option('row_labels', True)}, or their opposites"
        )
    return MatrixLayout(
        header if reading.header is None else reading.header,
        row_labels if reading.row_labels is None else reading.row_labels,
    )


def _counts_up(cells: list[str]) -> bool:
    numeric = len(cells) > 1 and all(cell.isascii() and cell.isdigit() for cell in cells)
    return numeric and all(float(a) < float(b) for a, b in pairwise(cells))
