"""Excel workbooks, by openpyxl."""

import io
import warnings
from typing import Any

from matchgraph.formats.grid import Row
from matchgraph.formats.options import Reading, choose_sheet
from matchgraph.formats.source import open_archive, require_within_limit
from matchgraph.formats.table import read_rows
from matchgraph.model.data import GraphData
from matchgraph.model.errors import require_extra


def read_workbook(raw: bytes, reading: Reading) -> GraphData:
    """Convert the one sheet that holds anything, or the one asked for, as a table."""
    require_extra("openpyxl", "xlsx", "reading xlsx files")
    open_archive(raw, reading)
    sheets, formulas = _sheets(raw, reading, values=True), _sheets(raw, reading, values=False)
    name = choose_sheet([name for name, rows in formulas.items() if rows], reading)
    for line, cells in formulas[name].items():
        values = sheets[name].get(line, [None] * len(cells))
        for column, (cell, value) in enumerate(zip(cells, values, strict=True), start=1):
            if value is None and str(cell).startswith("="):
                raise ValueError(
                    f"line {line}, column {column}: the formula has no stored result; "
                    "open the workbook in a spreadsheet program and save it"
                )
    width = max(map(len, sheets[name].values()))
    require_within_limit(width * len(sheets[name]), reading)
    rows = [
        Row(
            line,
            ["" if cell is None else str(cell).strip() for cell in cells]
            + [""] * (width - len(cells)),
        )
        for line, cells in sheets[name].items()
    ]
    return read_rows(rows, reading)


def _sheets(raw: bytes, reading: Reading, values: bool) -> dict[str, dict[int, list[Any]]]:
    """Return the rows that hold anything, by sheet and line, with formulas or their results."""
    from openpyxl import load_workbook

    sheets: dict[str, dict[int, list[Any]]] = {}
    cell_count = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they concern styles and extensions, which play no part
        for sheet in load_workbook(io.BytesIO(raw), read_only=True, data_only=values).worksheets:
            sheet.reset_dimensions()  # what a file claims here need not be true
            rows = sheets[sheet.title] = {}
            for line, cells in enumerate(sheet.iter_rows(values_only=True), start=1):
                cell_count += len(cells) + 1
                require_within_limit(8 * cell_count, reading)
                if any(cell is not None for cell in cells):
                    rows[line] = list(cells)
    return sheets
