"""Numbers as files and people write them."""

import math
import re
from collections.abc import Iterable
from typing import Any

from matchgraph.formats.options import option
from matchgraph.model.errors import brief

_NUMBER = re.compile(r"[+-]?(?:(\d+)|(?:\d+\.\d*|\.\d+|\d+(?=[eE]))(?:[eE][+-]?\d+)?)", re.ASCII)
_MISSING = {
    "",
    "-",
    "inf",
    "+inf",
    "infinity",
    "+infinity",
    "na",
    "n/a",
    *"\N{INFINITY}\N{EN DASH}\N{EM DASH}",
}
_GROUPERS = (
    " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
)
# For each decimal mark, numbers with or without thousands separators.
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}([{other}{_GROUPERS}])\d{{3}}(?:\1\d{{3}})*|\d+|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_MOST_DIGITS = 4000  # Python converts no more than 4300


class CellError(ValueError):
    """Text that is not a weight. The reader that catches it adds the place."""


def parse_weight(cell: str) -> int | float | None:
    """Return the number that a trimmed cell holds, or None if it marks a missing edge."""
    found = _NUMBER.fullmatch(cell)
    if found is None:
        if cell.lower() in _MISSING:
            return None
        if cell.lower() in ("-inf", "-infinity"):
            return -math.inf
        raise CellError(
            f"{brief(cell)} is not a number; write it like 1234.5, or inf for a forbidden pair"
        )
    if found[1] and len(cell) <= _MOST_DIGITS:
        return int(cell)
    if found[1] or math.isinf(float(cell)):
        raise CellError(
            f"{brief(cell)} is too large; rescale it, or write inf for a forbidden pair"
        )
    return float(cell)


def numbers_by_line(text: str, first_line: int = 1) -> dict[int, list[Any]]:
    """Return the weights on each line that has any, keyed by line number."""
    lines = {}
    for number, line in enumerate(text.split("\n"), start=first_line):
        try:
            if numbers := list(map(parse_weight, line.split())):
                lines[number] = numbers
        except CellError as error:
            raise ValueError(f"line {number}: {error}") from None
    return lines


def is_weight(cell: str) -> bool:
    """Return whether a trimmed cell is meant as a number or as a missing edge."""
    is_word = cell.lower() in _MISSING or cell.lower() in ("-inf", "-infinity", "nan")
    return is_word or bool(_marks_that_fit(cell))


def parse_written(cell: str, mark: str) -> int | float | None:
    """Do as `parse_weight` for a cell with this decimal mark, and perhaps thousands separators."""
    if cell.isdigit() or not cell:
        return parse_weight(cell)
    cell = cell.replace("\N{MINUS SIGN}", "-")
    if found := _WRITTEN[mark].fullmatch(cell):
        return parse_weight((cell.replace(found[1], "") if found[1] else cell).replace(mark, "."))
    if _marks_that_fit(cell):
        raise CellError(f"{brief(cell)} does not fit the decimal mark {mark!r} of the other cells")
    return parse_weight(cell)


def find_decimal_mark(cells: Iterable[tuple[int, int, str]], point_is_usual: bool) -> str:
    """Return the mark that the first telling cell has. `cells` come with their line and column."""
    doubtful = None
    for line, column, cell in cells:
        if "," in cell or "." in cell:
            marks = _marks_that_fit(cell)
            if len(marks) == 1:
                return marks[0]
            if marks and ("," in cell or not point_is_usual):
                doubtful = doubtful or f"line {line}, column {column}: {brief(cell)}"
    if doubtful:
        raise ValueError(
            f"{doubtful} could have a decimal mark or a thousands separator; "
            f"give {option('decimal', '.')} or {option('decimal', ',')}"
        )
    return "."


def _marks_that_fit(cell: str) -> list[str]:
    cell = cell.replace("\N{MINUS SIGN}", "-")
    return [mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(cell)]
