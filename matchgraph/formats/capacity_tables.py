"""`read_capacities`: a table of how many partners each vertex can take."""

import os
import re
from collections.abc import Collection, Container, Iterable
from pathlib import Path
from typing import NamedTuple

from matchgraph.formats.advice import Cure, ReadError
from matchgraph.formats.cells import Cells, Kind, kind_of, label_of
from matchgraph.formats.columns import Column, counts_up
from matchgraph.formats.grid import Grid
from matchgraph.formats.options import Reading
from matchgraph.formats.read import errors_naming
from matchgraph.formats.rows import distinct_labels_in
from matchgraph.formats.rule_tables import unknown
from matchgraph.formats.side_tables import read_side_table
from matchgraph.formats.strays import label_doubts, named_sums
from matchgraph.formats.wishes import without_ignored
from matchgraph.inputs import headings
from matchgraph.inputs.labels import folded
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
    "spots",
    "pl\u00e4tze",
    "kapazit\u00e4t",
    "capacit\u00e9",
    "capacidad",
    "plazas",
    "cupos",
    "vagas",
    "capaciteit",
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


class CapacityFile(NamedTuple):
    """A table that is open, so that its labels can help in reading the main one."""

    path: Path
    grid: Grid
    header: bool
    columns: list[Column]
    reading: Reading

    def labels(self) -> list[list[str]]:
        """Return the cells of each column that could hold the labels."""
        keys = [each for each in self.columns if not (each.repeats or each.has_blanks)]
        keys = [each for each in keys if each.texts or each.is_id or not each.index]
        return [list(map(label_of, each.cells)) for each in keys]


def read_capacities(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    ignore: Iterable[str | int] | None = None,
) -> Capacities:
    """Read a table with a row for each vertex: its label, its capacity and perhaps its minimum.

    Among several columns of numbers, the capacities are the one named like "capacity", "places" or
    "max", and the minimums the one named like "min". A capacity may be ``inf``, a minimum empty.

    Parameters
    ----------
    path, sheet, encoding
        Delimited text or a workbook, as in `read`.
    ignore : list, optional
        Columns to leave out, or the labels of rows to leave out.
    """
    reading = Reading(sheet=sheet, encoding=encoding, ignore=ignore)
    found = read_capacities_as(open_capacities(Path(path), reading)).limits
    reading.warn_of_doubts(path)
    return found


def open_capacities(path: Path, reading: Reading, ignorable: Iterable[str] = ()) -> CapacityFile:
    """Those of `ignorable` that the table has are added to what `reading` ignores."""
    with errors_naming(path):
        grid = _upright(read_side_table(path, reading))
        cells = {label_of(cell) for column in grid.columns for cell in column}
        reading.ignore = [*(reading.ignore or ()), *(each for each in ignorable if each in cells)]
        grid, ignored = without_ignored(grid, reading)
        header = all(kind_of(cell) in (Kind.TEXT, Kind.BLANK) for cell in grid.row(0)) and not any(
            cell.lower() in NO_LIMIT for cell in grid.row(0)
        )
        if len(grid.lines) == header:
            raise ValueError("there is a header, and nothing below it")
    columns = [
        Column(index, cells, header, Cells(reading))
        for index, cells in enumerate(grid.columns)
        if index not in ignored
    ]
    return CapacityFile(path, grid, header, columns, reading)


def _upright(grid: Grid) -> Grid:
    """Turn a row of labels above a row of counts into two columns."""
    rows = [list(map(kind_of, grid.row(at))) for at in range(2) if len(grid.lines) == 2]
    if len(grid.columns) < 2 or [set(kinds) for kinds in rows] != [{Kind.TEXT}, {Kind.WHOLE}]:
        return grid
    if any((_MOST | _LEAST).intersection(headings.words(cell)) for cell in grid.row(0)):
        return grid
    return Grid([grid.lines[0]] * len(grid.columns), [1, 2], [grid.row(0), grid.row(1)])


def read_capacities_as(
    file: CapacityFile, groups: CapacityTable | None = None, known: Collection[str] = ()
) -> CapacityTable:
    """Given some groups, one column must name those. `known` labels show which column has them."""
    path, grid, header, columns, reading = file
    with errors_naming(path):
        group = groups and _group_column(columns, groups)
        label, most, least = _roles(
            [each for each in columns if each is not group], group is None, known
        )
        labels = distinct_labels_in(grid, label.indices, header, "keep one")
        capacity = dict(zip(labels, _counts(grid, most, header, None), strict=True)) if most else {}
        minimum = dict(zip(labels, _counts(grid, least, header, 0), strict=True)) if least else {}
        members = _members(grid, header, group, labels, groups.labels) if groups and group else {}
    parts = {"labels": label, "capacities": most, "minimums": least, "groups": group}
    reading.notes.append(
        ", ".join(
            f"{part} in {grid.names(header, [each.index])}" for part, each in parts.items() if each
        )
    )
    unused = [column.index for column in columns if column not in parts.values()]
    reading.notes.append(f"{grid.names(header, unused, 12) or 'nothing'} left out")
    reading.doubts += label_doubts(labels)
    *counts, last = [count or 0 for count in capacity.values()] or [0]
    is_their_sum = len(counts) > 2 and last == sum(counts) > 0 and labels[-1] not in known
    if sums := named_sums(labels) or [labels[-1]] * is_their_sum:
        cure = Cure("to leave it out", {"ignore": sums})
        reading.doubt(f"{listing(sums)[1:-1]} was given places, but may be a summary", cure)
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
    columns: list[Column], needs_counts: bool, known: Collection[str]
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
    shared = {
        each: len(each.vocabulary.intersection(known)) * (not each.repeats) for each in others
    }
    label = likeliest_labels([each for each in others if shared[each] == max(shared.values())])
    if not most and not least:
        most = [
            each
            for each in others
            if each is not label and not each.is_text and not headings.names_ids(each.name)
        ]
        most = [each for each in most if not counts_up(each.serials, 3)] or most
    if len(most) > 1 or len(least) > 1 or (needs_counts and not (most or least)):
        rivals = [each.name for each in (most if most[1:] else least) if each.name]
        raise ReadError(
            "it is not clear which column holds the capacities; head just one with 'capacity', "
            "and at most one with 'minimum'",
            *(
                Cure(f"to use {brief(name)}", {"ignore": [each for each in rivals if each != name]})
                for name in rivals[::-1]
            ),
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
        elif re.fullmatch(r"\d(\.\d+)?[eE]\+?0?\d", cell, re.ASCII) and float(cell).is_integer():
            counts.append(int(float(cell)))
        elif cell.lower() in (NO_LIMIT if if_empty is None else ("", "-")):
            counts.append(if_empty)
        else:
            cure = "write a whole number" + ", or inf for no limit" * (if_empty is None)
            raise ValueError(
                f"{grid.place(row, column.index)}: {brief(cell)} is not a count; {cure}"
            )
    return counts
