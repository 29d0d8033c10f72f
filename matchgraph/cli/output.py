"""Results as a table for people, as JSON, and as a file that is replaced only when it is whole."""

import csv
import json
import math
import os
import re
import tempfile
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from matchgraph.model.numbers import as_kind

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_KEPT_AS_TEXT = re.compile(
    r"\s*[-+=@\d.,($]|\s|(true|false)$|[a-z]{3,9}[-/]\d+$", re.IGNORECASE
)


class Report(NamedTuple):
    columns: Sequence[str]
    rows: list[Sequence[Any]]
    summary: str
    fields: dict[str, Any]  # for JSON


def as_table(report: Report) -> str:
    """Return aligned columns, with the summary below."""
    cells = [[printable(cell) for cell in row] for row in [report.columns, *report.rows]]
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


def save_csv(report: Report, path: Path) -> None:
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
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".matchgraph-") as folder:
        draft = Path(folder) / path.name
        write(draft)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        os.replace(draft, target)


def _for_json(value: Any) -> Any:
    return as_kind(value, float) if isinstance(value, Fraction) else str(value)


def _for_spreadsheet(cell: Any) -> Any:
    if isinstance(cell, Fraction):
        return as_kind(cell, float)
    return f"'{cell}" if isinstance(cell, str) and _NOT_KEPT_AS_TEXT.match(cell) else cell
