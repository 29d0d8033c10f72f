"""`read_capacities`: a table of how many partners each vertex can take."""

import os
import re
from collections.abc import Container
from pathlib import Path
from typing import NamedTuple

from matchgraph.formats.cells import Cells, Kind, kind_of, label_of
from matchgraph.formats.columns import Column
from matchgraph.formats.grid import Grid
from matchgraph.formats.layout import names_of
from matchgraph.formats.options import Reading
from matchgraph.formats.read import errors_naming
from matchgraph.formats.rule_tables import unknown
from matchgraph.formats.side_tables import read_side_table
from matchgraph.formats.table import distinct_labels_in
from matchgraph.inputs import headings
from matchgraph.inputs.labels import folded, lookalikes
from matchgraph.model.errors import brief, listing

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


class CapacityTable(NamedTuple):
    limits: Capacities
    heading: str  # of the labels
    labels: list[str]
    members: dict[str, list[str]]  # by group, if any were looked for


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
    found = read_capacities_as(Path(path), reading).limits
    reading.warn_of_doubts(path)
    return found


def read_capacities_as(
    path: Path, reading: Reading, groups: CapacityTable | None = None
) -> CapacityTable:
    """Read a file, leaving notes in `reading`. Given some groups, one column must name those."""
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
        group = groups and _group_column(columns, groups)
        label, most, least = _roles([each for each in columns if each is not group], group is None)
        labels = distinct_labels_in(grid, label.index, header, "keep one")
        capacity = dict(zip(labels, _counts(grid, most, header, None), strict=True)) if most else {}
        minimum = dict(zip(labels, _counts(grid, least, header, 0), strict=True)) if least else {}
        members = _members(grid, header, group, labels, groups.labels) if groups and group else {}
    parts = {"labels": label, "capacities": most, "minimums": least, "groups": group}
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
    limits = Capacities(capacity, {key: count or 0 for key, count in minimum.items()})
    return CapacityTable(limits, label.name, labels, members)


def _group_column(columns: list[Column], groups: CapacityTable) -> Column:
    """Return the column that is headed as the groups are, or else holds most of their labels."""
    known = set(groups.labels)

    def evidence(column: Column) -> tuple[bool, int]:
        is_named_so = bool(column.name) and folded(column.name) == folded(groups.heading)
        is_a_count = (_MOST | _LEAST).intersection(headings.words(column.name))
        held = {name for cell in column.cells for name in _groups_in(cell, known)} & known
        return is_named_so, 0 if is_a_count else len(held)

    *others, best = sorted(columns, key=evidence)
    if not any(evidence(best)) or (others and evidence(others[-1]) == evidence(best)):
        raise ValueError(
            f"it is not clear which column names the groups, such as {listing(groups.labels, 3)}; "
            "give it the heading that they have in their own file"
        )
    return best


def _members(
    grid: Grid, header: bool, column: Column, labels: list[str], known: list[str]
) -> dict[str, list[str]]:
    members: dict[str, list[str]] = {group: [] for group in known}
    for row, (label, cell) in enumerate(zip(labels, column.cells, strict=True), start=header):
        for group in _groups_in(cell, members):
            if group not in members:
                fault = unknown(group, known, "in the file of groups")
                raise ValueError(f"{grid.place(row, column.index)}: {fault}")
            members[group].append(label)
    return members


def _groups_in(cell: str, known: Container[str]) -> list[str]:
    """A cell may be empty, or name several groups."""
    text = label_of(cell)
    return [text] if text in known else [*filter(None, map(str.strip, re.split("[;,/&]", text)))]


def _roles(
    columns: list[Column], needs_counts: bool
) -> tuple[Column, Column | None, Column | None]:
    """Return the columns of labels, of capacities and of minimums."""
    least = [each for each in columns if _LEAST.intersection(headings.words(each.name))]
    most = [
        each
        for each in columns
        if _MOST.intersection(headings.words(each.name)) and each not in least
    ]
    others = [each for each in columns if each not in (*least, *most) and not each.is_index]
    if not others or len(columns) < 1 + needs_counts:
        raise ValueError("the table needs a column of labels and one of capacities")
    label = likeliest_labels(others)
    if not most and not least:
        most = [
            each
            for each in others
            if each is not label and not each.is_text and not headings.names_ids(each.name)
        ]
    if len(most) > 1 or len(least) > 1 or (needs_counts and not (most or least)):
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
