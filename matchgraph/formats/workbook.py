"""Excel workbooks, by openpyxl."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from matchgraph._forks import forks_wait
from matchgraph.formats.advice import option
from matchgraph.formats.cells import TYPED
from matchgraph.formats.grid import Row, tidy
from matchgraph.formats.options import Reading, choose_sheet
from matchgraph.formats.source import open_archive, require_within_limit
from matchgraph.formats.table import read_grid
from matchgraph.model.data import GraphData
from matchgraph.model.errors import listing, require_extra

_AWAITS_RECALCULATION = re.compile(rb"fullCalcOnLoad=[\"'](?:1|true)")
# A formula's cell whose stored result is text, such as "".
_TEXT_RESULT = re.compile(rb"""<(?:\w+:)?c\s(?=[^>]*\bt=["']str["'])[^>]*?\br=["']([A-Z]+\d+)""")


def read_workbook(raw: bytes, reading: Reading) -> GraphData:
    """Convert the one sheet that holds anything, or the one asked for, as a table."""
    rows, hidden_lines, hidden_numbers = read_sheet(raw, reading)
    data, grid, layout, *_ = read_grid(tidy(rows, reading), reading)
    lines = sorted(hidden_lines.intersection(grid.lines))
    numbers = [grid.numbers[at] for at in layout.values if grid.numbers[at] in hidden_numbers]
    for noun, found in (("row", lines), ("column", numbers)):
        if found:
            reading.doubt(
                f"the hidden {noun}{'s' * (len(found) > 1)} {listing(found)} of the sheet counted "
                f"like any other; show or delete what is hidden, or give {option('ignore')}"
            )
    return data


def read_sheet(raw: bytes, reading: Reading) -> tuple[list[Row], set[int], set[int]]:
    """Return a sheet's rows as text, and the numbers of its hidden rows and hidden columns."""
    require_extra("openpyxl", "xlsx", "reading xlsx files")
    archive = open_archive(raw, reading)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they concern styles and extensions, which play no part
        sheets = _open(raw, values=False)
        filled = [name for name, sheet in sheets.items() if any(_filled_rows(sheet, reading))]
        name = choose_sheet(filled, reading, "sheet")
        markup = archive.read(sheets[name]._worksheet_path)
        rows = dict(_filled_rows(sheets[name], reading))
        if re.search(rb"<(\w+:)?f[ >/]", markup):
            results = dict(_filled_rows(_open(raw, values=True)[name], reading))
            if _AWAITS_RECALCULATION.search(archive.read("xl/workbook.xml")):
                _doubt_zeros(rows, results, reading)
            rows = _with_results(rows, results, markup)
    width = max(map(len, rows.values()))
    require_within_limit(width * len(rows), reading)
    texts = [
        Row(line, [*map(_text, cells), *[""] * (width - len(cells))])
        for line, cells in rows.items()
    ]
    return texts, _hidden(markup, "row", "r", "r"), _hidden(markup, "col", "min", "max")


def _open(raw: bytes, values: bool) -> dict[str, Any]:
    """Return the sheets by name, with their formulas or with those formulas' results."""
    with forks_wait:
        from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(raw), read_only=True, data_only=values)
    return {sheet.title: sheet for sheet in book.worksheets}


def _filled_rows(sheet: Any, reading: Reading) -> Iterator[tuple[int, Sequence[Any]]]:
    sheet.reset_dimensions()  # what a file claims here need not be true
    cell_count = 0
    for line, cells in enumerate(sheet.iter_rows(values_only=True), start=1):
        cell_count += len(cells) + 1
        require_within_limit(8 * cell_count, reading)
        if any(cell is not None for cell in cells):
            yield line, cells


def _formulas(rows: dict[int, Any], results: dict[int, Any]) -> Iterator[tuple[int, int, Any]]:
    """Yield the line, the column and the stored result of each formula."""
    for line, cells in rows.items():
        values = results.get(line, [None] * len(cells))
        for column, (cell, value) in enumerate(zip(cells, values, strict=True), start=1):
            if hasattr(cell, "ref") or (str(cell).startswith("=") and cell != value):
                yield line, column, value


def _with_results(rows: dict[int, Any], results: dict[int, Any], markup: bytes) -> dict[int, Any]:
    from openpyxl.utils import get_column_letter

    texts = set(_TEXT_RESULT.findall(markup))
    for line, column, value in _formulas(rows, results):
        if value is None and f"{get_column_letter(column)}{line}".encode() not in texts:
            raise ValueError(
                f"line {line}, column {column}: the formula has no stored result; "
                "open the workbook in a spreadsheet program and save it"
            )
    if not results:
        raise ValueError("every cell is empty")
    return results


def _doubt_zeros(rows: dict[int, Any], results: dict[int, Any], reading: Reading) -> None:
    """Some programs store 0 for each formula, and ask for a recalculation."""
    for line, column, _ in islice((each for each in _formulas(rows, results) if each[2] == 0), 1):
        reading.doubt(
            f"line {line}, column {column}: the formula was read as 0, but has never been worked "
            "out; open the workbook in a spreadsheet program, recalculate it and save it"
        )


def _text(cell: Any) -> str:
    """Write a cell so that no option about text can change what a typed one means."""
    if cell is None or isinstance(cell, str):
        return (cell or "").strip()
    if isinstance(cell, datetime):
        return str(cell.date() if cell.time() == time() else cell)
    if isinstance(cell, timedelta) and cell >= timedelta():
        hours, rest = divmod(cell, timedelta(hours=1))
        return f"{TYPED}{hours}{str(rest)[1:]}"
    return f"{TYPED}{cell}" if isinstance(cell, float | time) else str(cell)


def _hidden(markup: bytes, element: str, first: str, last: str) -> set[int]:
    """Read which rows or columns are hidden, which openpyxl leaves out when it streams."""
    found: set[int] = set()
    if b"hidden=" in markup:
        for tag in re.findall(rb"<(?:\w+:)?%b\s[^>]*>" % element.encode(), markup):
            fields = dict(re.findall(r"(\w+)=[\"']([^\"']*)", tag.decode()))
            if fields.get("hidden") in ("1", "true") and first in fields:
                found.update(range(int(fields[first]), min(int(fields[last]), 2**20) + 1))
    return found
