"""A cost matrix as delimited text, with labels on both sides or on neither."""

import csv
import io
from itertools import pairwise
from typing import NamedTuple

from matchgraph.formats.text import CellError, is_weight, parse_weight
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import brief
from matchgraph.model.matrices import read_dense


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_table(text: str) -> GraphData:
    """Convert the text of a CSV file."""
    rows = _split(text)
    for line, cells in rows:
        if len(cells) != len(rows[0].cells):
            raise ValueError(
                f"line {line} has {len(cells)} cells and line {rows[0].line} has "
                f"{len(rows[0].cells)}; give every row as many, and remove any title or notes"
            )
    skip = int(_has_labels(rows))
    data = read_dense([_weights(row, skip) for row in rows[skip:]], nan_cure=None)
    if not skip:
        return data
    top = _labels([(row.line, 1, row.cells[0]) for row in rows[1:]])
    header = enumerate(rows[0].cells[1:], start=2)
    bottom = _labels([(rows[0].line, column, cell) for column, cell in header])
    return data._replace(top=top, bottom=bottom)


def _split(text: str) -> list[_Row]:
    first_line = next(line for line in text.split("\n") if line.strip())
    unquoted = "".join(first_line.split('"')[::2])
    delimiter = next((mark for mark in "\t;," if mark in unquoted), None)
    if delimiter is None:
        rows = [_Row(number, line.split()) for number, line in enumerate(text.split("\n"), start=1)]
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [_Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise ValueError(f"line {reader.line_num}: {error}; check its quotes") from None
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise ValueError("every cell is empty")
    # Spreadsheets pad rows with delimiters. A column of forbidden pairs needs an inf in it.
    while len(rows[0].cells) > 1 and not any(row.cells[-1] or len(row.cells) < 2 for row in rows):
        rows = [_Row(line, cells[:-1]) for line, cells in rows]
    return rows


def _has_labels(rows: list[_Row]) -> bool:
    """Return whether the first row and column are labels, or raise if that cannot be told."""
    corner, *across = rows[0].cells
    down = [row.cells[0] for row in rows[1:]]
    if not (across and down):
        return False
    if corner and is_weight(corner):
        return not any(map(is_weight, across + down))
    named_across, named_down = (not all(map(is_weight, cells)) for cells in (across, down))
    if (named_across and named_down) or (not corner and (named_across or named_down)):
        return True
    if not (corner or (_counts_up(across) and _counts_up(down))):
        return False
    raise ValueError(
        f"line {rows[0].line}, column 1 is {brief(corner)}, and the first row and column could be "
        "labels or weights. For labels, leave that cell empty and put a letter in one label; for "
        "weights, remove the header and write inf for a forbidden pair"
    )


def _counts_up(cells: list[str]) -> bool:
    numeric = len(cells) > 1 and all(cell.isascii() and cell.isdigit() for cell in cells)
    return numeric and all(float(a) < float(b) for a, b in pairwise(cells))


def _weights(row: _Row, skip: int) -> list[int | float | None]:
    weights: list[int | float | None] = []
    try:
        weights.extend(map(parse_weight, row.cells[skip:]))  # keeps those before a bad cell
    except CellError as error:
        raise ValueError(f"line {row.line}, column {skip + len(weights) + 1}: {error}") from None
    return weights


def _labels(cells: list[tuple[int, int, str]]) -> Labels:
    seen: dict[str, None] = {}
    for line, column, label in cells:
        if not label or label in seen:
            fault = f"the label {brief(label)} is used twice" if label else "the label is empty"
            raise ValueError(f"line {line}, column {column}: {fault}; give it a name of its own")
        seen[label] = None
    return tuple(seen)
