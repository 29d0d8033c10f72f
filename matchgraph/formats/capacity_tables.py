"""`read_capacities`: a table of how many partners each vertex can take."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from matchgraph.formats.cells import Cells, Kind, kind_of, label_of
from matchgraph.formats.columns import Column
from matchgraph.formats.grid import Grid
from matchgraph.formats.layout import names_of
from matchgraph.formats.options import Reading
from matchgraph.formats.read import errors_naming
from matchgraph.formats.side_tables import read_side_table
from matchgraph.formats.table import distinct_labels_in
from matchgraph.inputs import headings
from matchgraph.inputs.labels import lookalikes
from matchgraph.model.errors import brief

_LEAST = {"min", "minimum", "least", "lower", "fewest"}
_MOST = {
    "max",
    "maximum",
    "most",
    "upper",
    "capacity",
    "cap",
    "places",
    "seats",
    "slots",
    "quota",
    "limit",
    "size",
}
NO_LIMIT = {"inf", "+inf", "infinity", "unlimited", "\N{INFINITY}"}


class Capacities(NamedTuple):
    """Dicts by label, for the arguments of `b_matching` with these names."""

    capacity: dict[str, int | None]
    minimum: dict[str, int]


def read_capacities(
    path: str | os.PathLike[str], *, sheet: str | None = None, encoding: str | None = None
) -> Capacities:
    """Read a table with a row for each vertex: its label, its capacity and perhaps its minimum.

    Among several columns of numbers, the capacities are the one named like "capacity", "places" or
    "max", and the minimums the one named like "min". A capacity may be ``inf``, a minimum empty.

    Parameters
    ----------
    path, sheet, encoding
        Delimited text or a workbook, as in `read`.
    """
    reading = Reading(sheet=sheet, encoding=encoding)
    found, _ = read_capacities_as(Path(path), reading)
    reading.warn_of_doubts(path)
    return found


def read_capacities_as(path: Path, reading: Reading) -> tuple[Capacities, str | None]:
    """Return a file's capacities and the heading of its labels, leaving notes in `reading`."""
    with errors_naming(path):
        grid = read_side_table(path, reading)
        header = all(kind_of(cell) in (Kind.TEXT, Kind.BLANK) for cell in grid.row(0)) and not any(
            cell.lower() in NO_LIMIT for cell in grid.row(0)
        )
        if len(grid.lines) == header:
            raise ValueError("there is a header, and nothing below it")
        columns = [
            Column(index, cells, header, Cells(reading)) for index, cells in enumerate(grid.columns)
        ]
        label, most, least = _roles(columns)
        labels = distinct_labels_in(grid, label.index, header, "keep one")
        capacity = dict(zip(labels, _counts(grid, most, header, None), strict=True)) if most else {}
        minimum = dict(zip(labels, _counts(grid, least, header, 0), strict=True)) if least else {}
    parts = {"labels": label, "capacities": most, "minimums": least}
    reading.notes.append(
        ", ".join(
            f"{part} in {names_of(grid, header, [each.index])}"
            for part, each in parts.items()
            if each
        )
    )
    unused = [column.index for column in columns if column not in parts.values()]
    reading.notes.append(f"{names_of(grid, header, unused, 12) or 'nothing'} left out")
    reading.doubts += list(lookalikes(labels))[:3]
    return Capacities(capacity, {key: count or 0 for key, count in minimum.items()}), label.name


def _roles(columns: list[Column]) -> tuple[Column, Column | None, Column | None]:
    """Return the columns of labels, of capacities and of minimums."""
    least = [each for each in columns if _LEAST.intersection(headings.words(each.name))]
    most = [
        each
        for each in columns
        if _MOST.intersection(headings.words(each.name)) and each not in least
    ]
    others = [each for each in columns if each not in (*least, *most) and not each.is_index]
    if not others or len(columns) < 2:
        raise ValueError("the table needs a column of labels and one of capacities")
    label = likeliest_labels(others)
    if not most and not least:
        most = [
            each
            for each in others
            if each is not label and not each.is_text and not headings.names_ids(each.name)
        ]
    if len(most) > 1 or len(least) > 1 or not (most or least):
        raise ValueError(
            "it is not clear which column holds the capacities; head just one with 'capacity', "
            "and at most one with 'minimum'"
        )
    return label, next(iter(most), None), next(iter(least), None)


def likeliest_labels(columns: list[Column]) -> Column:
    return min(
        columns,
        key=lambda each: (
            each.is_remark,
            bool(each.repeats),
            not headings.names_vertices(each.name),
            not each.is_text,
        ),
    )


def _counts(grid: Grid, column: Column, header: bool, if_empty: int | None) -> list[int | None]:
    counts: list[int | None] = []
    for row, cell in enumerate(map(label_of, column.cells), start=header):
        if found := re.fullmatch(r"(\d{1,9})(?:[.,]0{1,2})?", cell, re.ASCII):
            counts.append(int(found[1]))
        elif cell.lower() in (NO_LIMIT if if_empty is None else ("", "-")):
            counts.append(if_empty)
        else:
            cure = "write a whole number" + ", or inf for no limit" * (if_empty is None)
            raise ValueError(
                f"{grid.place(row, column.index)}: {brief(cell)} is not a count; {cure}"
            )
    return counts
