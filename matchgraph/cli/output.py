"""Results as a table for people, as JSON, and as a file that is replaced only when it is whole."""

import csv
import json
import math
import os
import re
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from matchgraph.cli.wording import plain
from matchgraph.model.errors import require_extra
from matchgraph.model.numbers import as_kind

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_KEPT_AS_TEXT = re.compile(
    r"\s*[-+=@\d.,($]|\s|(true|false)$|[a-z]{3,9}[-/]\d+$", re.IGNORECASE
)


_NOT_IN_A_TITLE = re.compile(r"[][*?:/\\']")
_MOST_SHEET_ROWS = 2**20


class Sheet(NamedTuple):
    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    labels: Sequence[int]  # as in `Report`


class Report(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    summary: str
    fields: dict[str, Any]  # for JSON
    own_columns: Sequence[str] = ()  # the input's names for the columns, if those differ
    labels: Sequence[int] = ()  # the columns that name vertices, though perhaps by numbers
    sheets: Callable[[], list[Sheet]] = list  # more for a workbook
    subject: Any = None  # of a picture


def as_table(report: Report) -> str:
    """Return aligned columns, with the summary below."""
    headings = list(map(plain, report.own_columns or report.columns))
    cells = [[printable(cell) for cell in row] for row in [headings, *report.rows]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join([*lines, "", report.summary])


def as_json(fields: dict[str, Any]) -> str:
    """Return strict JSON, in which a fraction is the nearest float."""
    try:
        return json.dumps(fields, allow_nan=False, default=_for_json)
    except ValueError:
        raise ValueError("a total is beyond the range of a float; rescale the weights") from None


def or_null(number: Any) -> Any:
    """Return None for the infinity that means "there is none"."""
    return None if number in (math.inf, -math.inf) else number


def printable(value: Any) -> str:
    """Return text on one line, without control characters that a terminal would obey."""
    text = "" if value is None else str(value)
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    )


def require_savable(path: Path) -> None:
    """Raise before any work is done if a table cannot be saved under this name."""
    if path.suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods", ".numbers"):
        raise ValueError(f"cannot save a table as {path.name}; end the name in .xlsx or .csv")
    if path.suffix.lower() == ".xlsx":
        require_extra("openpyxl", "xlsx", "saving xlsx files")


def save(report: Report, path: Path) -> None:
    """Save the table as a workbook if the name says so, and otherwise as CSV."""
    (_save_workbook if path.suffix.lower() == ".xlsx" else _save_csv)(report, path)


def _save_workbook(report: Report, path: Path) -> None:
    from openpyxl import Workbook

    first = Sheet("result", report.own_columns or report.columns, report.rows, report.labels)
    sheets = [first, *report.sheets()]
    if max(len(sheet.rows) for sheet in sheets) >= _MOST_SHEET_ROWS:
        raise ValueError(
            f"a sheet holds {_MOST_SHEET_ROWS:,} rows, and the table has more; save it as .csv"
        )

    def write(draft: Path) -> None:
        book = Workbook(write_only=True)
        for sheet in sheets:
            _fill(
                book.create_sheet(_NOT_IN_A_TITLE.sub(" ", printable(sheet.name))[:31].strip()),
                sheet,
            )
        book.save(draft)

    replace_file(path, write)


def _fill(page: Any, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    def cell(value: Any, is_label: bool) -> Any:
        if isinstance(value, Fraction | Decimal):
            value = float(_for_json(value))
        if value is None or (not is_label and isinstance(value, int | float) and abs(value) < 1e15):
            return value
        text = WriteOnlyCell(page, printable(value))
        text.data_type, text.number_format = "s", "@"  # never a formula, a number or a date
        return text

    for letter, column in zip(
        "ABCDE", zip(sheet.columns, *sheet.rows[:1000], strict=True), strict=False
    ):
        page.column_dimensions[letter].width = min(80, 2 + max(len(printable(x)) for x in column))
    page.freeze_panes, headings = "A2", [cell(name, True) for name in sheet.columns]
    for heading in headings:
        heading.font = Font(bold=True)
    page.append(headings)
    for row in sheet.rows:
        page.append([cell(value, at in sheet.labels) for at, value in enumerate(row)])


def _save_csv(report: Report, path: Path) -> None:
    def write(draft: Path) -> None:
        with draft.open("w", encoding="utf-8-sig", newline="") as file:  # Excel needs the mark
            csv.writer(file).writerows(
                [map(_for_spreadsheet, row) for row in [report.columns, *report.rows]]
            )

    replace_file(path, write)


def replace_file(path: Path, write: Callable[[Path], object]) -> None:
    """Have `write` make a draft beside `path`, which takes its place only if all goes well."""
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        write(path)
        return
    target = path.resolve()
    if not target.parent.is_dir():
        raise ValueError(f"there is no folder {path.parent} for the output; create it")
    # The draft is an ordinary file in that folder, so it gets the usual owner and permissions.
    draft = target.with_name(f".matchgraph-{uuid.uuid4().hex}{path.suffix}")
    try:
        write(draft)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        os.replace(draft, target)
    except OSError as error:
        cure = "close it if another program has it open, or save under another name"
        raise OSError(error.errno, f"{error.strerror or error}; {cure}", str(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _for_json(value: Any) -> Any:
    return as_kind(Fraction(value), float) if isinstance(value, Fraction | Decimal) else str(value)


def _for_spreadsheet(cell: Any) -> Any:
    if isinstance(cell, Fraction):
        return as_kind(cell, float)
    return f"'{cell}" if isinstance(cell, str) and _NOT_KEPT_AS_TEXT.match(cell) else cell
