"""Numbers as programs write them."""

import math
import re
from typing import Any

import numpy as np

from matchgraph.formats.advice import ReadError
from matchgraph.kernels.arrays import Array
from matchgraph.model.errors import brief

_NUMBER = re.compile(r"[+-]?(?:(\d+)|(?:\d+\.\d*|\.\d+|\d+(?=[eE]))(?:[eE][+-]?\d+)?)", re.ASCII)
MISSING = {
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
_MOST_PLACES = 15
_MOST_DIGITS = 4000  # Python converts no more than 4300


class CellError(ReadError):
    """Text that is not a weight. The reader that catches it adds the place."""


def parse_weight(cell: str) -> int | float | None:
    """Return the number that a trimmed cell holds, or None if it marks a missing edge."""
    found = _NUMBER.fullmatch(cell)
    if found is None:
        if cell.lower() in MISSING:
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


def decimal_places(values: Array) -> int | None:
    """Return the fewest decimal places that write every finite float; None if too many do."""
    values = values[np.isfinite(values)].astype(float)
    largest = np.abs(values).max(initial=0)
    for places in range(_MOST_PLACES + 1):
        if largest >= 10.0 ** (15 - places):  # beyond the digits that a double is sure to keep
            break
        if all((np.round(each, places) == each).all() for each in (values[:100], values)):
            return places
    return None
