"""Tables of how much each vertex has or needs."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from matchgraph.formats.capacity_tables import NO_LIMIT, likeliest_labels
from matchgraph.formats.cells import Cells, Kind, kind_of, label_of
from matchgraph.formats.columns import Column
from matchgraph.formats.numerals import CellError
from matchgraph.formats.options import Reading
from matchgraph.formats.read import errors_naming
from matchgraph.formats.rows import distinct_labels_in
from matchgraph.formats.side_tables import numbers_in, read_side_table
from matchgraph.formats.strays import label_doubts
from matchgraph.inputs import headings
from matchgraph.model.errors import brief

_NAMES = {
    "supply": {"supply", "supplies", "stock", "available", "capacity", "output"},
    "demand": {"demand", "demands", "need", "needs", "required", "order", "orders"},
}
_EITHER = {"amount", "quantity", "qty", "mass", "units"}
_MOST_EXACT_PLACES = 9  # more decimal places were written by a program, which had rounded them


class AmountTable(NamedTuple):
    labels: list[str] | None  # None if the amounts are simply in the vertices' order
    amounts: list[Any]  # None for no limit


def read_amounts_as(path: Path, role: str, reading: Reading) -> AmountTable:
    """Read the amounts that have this role, "supply" or "demand", as they were typed."""
    with errors_naming(path):
        grid = read_side_table(path, reading)
        header = not any(map(_is_amount, grid.row(0)))
        if len(grid.lines) == header:
            raise ValueError("there is a header, and nothing below it")
        columns = [
            Column(at, cells, header, Cells(reading)) for at, cells in enumerate(grid.columns)
        ]
        label, column = _roles(columns, role)
        labels = distinct_labels_in(grid, label.indices, header, "add them up") if label else None
        [amounts] = numbers_in(grid, header, [column], replace(reading, exact=True), _amount)
    unused = grid.names(header, [each.index for each in columns if each not in (label, column)])
    reading.notes += [f"labels in {grid.names(header, [label.index])}"] if label else []
    reading.notes.append(f"amounts in {grid.names(header, [column.index])}")
    reading.notes += [f"{unused} left out"] if unused else []
    reading.doubts += label_doubts(labels or [])
    places = (-int(each.as_tuple().exponent) for each in amounts if isinstance(each, Decimal))
    if not reading.exact and max(places, default=0) > _MOST_EXACT_PLACES:
        amounts = [each and float(each) for each in amounts]
    return AmountTable(labels, amounts)


def _roles(columns: list[Column], role: str) -> tuple[Column | None, Column]:
    """Return the column of labels, if there is one, and that of amounts."""
    if len(columns) == 1:
        return None, columns[0]
    for names in (_NAMES[role], _EITHER):
        named = [
            each for each in columns if names & {*headings.words(each.name)} and not each.is_text
        ]
        if len(named) == 1:
            others = [each for each in columns if each is not named[0]]
            return likeliest_labels(
                [each for each in others if not each.is_index] or others
            ), named[0]
    label = likeliest_labels([each for each in columns if not each.is_index] or columns)
    rest = [each for each in columns if each is not label and not each.is_index]
    if len(rest) > 1:
        rest = [each for each in rest if not each.is_text and not headings.names_ids(each.name)]
    if len(rest) != 1:
        raise ValueError(
            f"it is not clear which column holds the amounts; head just one with {role!r}"
        )
    return label, rest[0]


def _is_amount(cell: str) -> bool:
    return kind_of(cell) in (Kind.WHOLE, Kind.NUMBER, Kind.DRESSED) or cell.lower() in NO_LIMIT


def _amount(cell: str, mark: str, reader: Cells) -> Any:
    if cell.lower() in NO_LIMIT:
        return None
    value = reader.weight(cell, mark) if _is_amount(cell) else None
    if value is None or not value >= 0:
        cure = "write a number from 0 up, or inf for no limit"
        raise CellError(f"{brief(label_of(cell))} is not an amount; {cure}")
    return value
