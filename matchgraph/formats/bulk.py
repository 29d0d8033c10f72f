"""Reading the numbers of a large, plain matrix at numpy's speed."""

import math
import re

import numpy as np

from matchgraph.inputs.matrices import read_dense
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.numbers import INTEGERS, LARGEST_EXACT_DOUBLE

_LONG_INTEGER = re.compile(r"(?<![.\d])\d{16,}(?![.\deE])")  # which a double might round


def read_numbers(
    lines: list[str], first_line: int, delimiter: str, mark: str, has_labels: bool
) -> tuple[GraphData, list[str]] | None:
    """Return the matrix from `first_line` on, and its row labels.

    Return None on anything unusual. Reading cell by cell then gives the answer, or the error.
    """
    rows, labels = [], []
    for line in lines[first_line - 1 :]:
        if not line.strip(delimiter + " "):
            continue
        if has_labels:
            label, _, line = line.lstrip(" ").partition(delimiter)
            if label.count('"') == 2 and label[0] == label[-1] == '"':
                label = label[1:-1]
            if '"' in label or not line:
                return None
            labels.append(label.strip())
        if mark == ",":
            if "." in line:
                return None
            line = line.replace(",", ".")
        rows.append(line)
    cells = _load(rows, delimiter)
    if cells is None and delimiter != " ":
        rows = [_with_blanks_filled(row, delimiter) for row in rows]
        cells = _load(rows, delimiter)
    if cells is None or np.isnan(cells).any():
        return None
    is_missing = cells == math.inf
    if (infinite := np.isinf(cells).sum()) and infinite != sum(
        row.lower().count("inf") for row in rows
    ):
        return None  # a number overflowed
    cells[is_missing] = math.nan
    data = read_dense(cells, nan_cure=None)
    if data.extent.largest >= LARGEST_EXACT_DOUBLE and any(map(_LONG_INTEGER.search, rows)):
        return None
    has_floats = any("." in row or "e" in row or "E" in row for row in rows)
    return data if has_floats else data._replace(unit=INTEGERS), labels


def _load(rows: list[str], delimiter: str) -> Array | None:
    try:
        return np.loadtxt(
            rows, delimiter=None if delimiter == " " else delimiter, comments=None, ndmin=2
        )
    except ValueError:
        return None


def _with_blanks_filled(row: str, delimiter: str) -> str:
    blank, filled = delimiter * 2, f"{delimiter}inf{delimiter}"
    return f"{delimiter}{row}{delimiter}".replace(blank, filled).replace(blank, filled)[1:-1]
