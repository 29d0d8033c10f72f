"""Opening a table that describes one side's vertices, as delimited text or as a workbook."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from matchgraph.formats.cells import Cells, find_decimal_mark
from matchgraph.formats.columns import Column
from matchgraph.formats.delimited import lines_of, split
from matchgraph.formats.grid import Grid, Row, tidy
from matchgraph.formats.numerals import CellError
from matchgraph.formats.options import Reading
from matchgraph.formats.read import recognise
from matchgraph.formats.source import load
from matchgraph.formats.workbook import read_sheet


def read_side_table(path: Path, reading: Reading) -> Grid:
    return tidy(read_side_rows(path, reading), reading)


def read_side_rows(path: Path, reading: Reading) -> Iterable[Row]:
    raw = load(path, reading)
    if recognise(path, raw, reading) == "xlsx":
        rows, hidden, _ = read_sheet(raw, reading)
        for line in [line for line, _ in rows if line in hidden][:3]:
            reading.doubt(f"the hidden row {line} of the sheet counted; show or delete it")
        return rows
    if reading.sheet is not None:
        raise ValueError("only a workbook has sheets; leave the sheet out")
    return split(*lines_of(raw, reading))


def numbers_in(
    grid: Grid,
    header: bool,
    columns: list[Column],
    reading: Reading,
    read: Callable[[str, str, Cells], Any],
) -> list[list[Any]]:
    """Return each column's numbers. `read` is given the decimal mark, and may refuse a cell."""

    def place_of(cell: str) -> str:
        column = next(column for column in columns if cell in column.cells)
        return grid.place(list(column.cells).index(cell) + header, column.index)

    cells = (cell for column in columns for cell in column.cells)
    mark, reader = find_decimal_mark(cells, reading, place_of), Cells(reading)

    def number(cell: str) -> Any:
        try:
            return read(cell, mark, reader)
        except CellError as error:
            raise error.at(place_of(cell)) from None

    return [list(map(number, column.cells)) for column in columns]
