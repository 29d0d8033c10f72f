"""Decoding a text file, and reading the numbers in it."""

import codecs
import math
import re
from pathlib import Path
from typing import Any

from matchgraph.model.errors import brief

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?(?:(\d+)|(?:\d+\.\d*|\.\d+|\d+(?=[eE]))(?:[eE][+-]?\d+)?)", re.ASCII)
_MISSING = {"", "-", "inf", "+inf", "infinity", "na", "\N{INFINITY}"}
_MOST_DIGITS = 4000  # Python converts no more than 4300


class CellError(ValueError):
    """Text that is not a weight. The reader that catches it adds the place."""


def read_text(path: Path) -> str:
    """Return a file's text, with every kind of line end as a newline."""
    raw = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not Unicode text; save the file as UTF-8") from None
    if "\0" in text:
        raise ValueError("this is not a text file in UTF-8; save it as CSV in UTF-8")
    if not text.strip():
        raise ValueError("the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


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
    return bool(_NUMBER.fullmatch(cell)) or cell.lower() in {*_MISSING, "-inf", "-infinity", "nan"}
