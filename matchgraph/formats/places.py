"""Telling that a table has a row for each place, and which columns hold the coordinates."""

import re
from itertools import islice, pairwise
from operator import eq
from pathlib import Path

from matchgraph.formats import read as formats
from matchgraph.formats.advice import Cure
from matchgraph.formats.cells import Cells, Kind, kind_of, label_of
from matchgraph.formats.columns import Column, counts_up
from matchgraph.formats.grid import Grid
from matchgraph.formats.options import Reading
from matchgraph.formats.side_tables import read_side_rows
from matchgraph.formats.source import load
from matchgraph.inputs.sphere import LATITUDES, LONGITUDES

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(  # degrees, and perhaps minutes, seconds and a point of the compass
    rf"(-)?{_PART} ?[\u00b0\u00ba] ?(?:{_PART} ?['\u2032] ?)?"
    rf"(?:{_PART} ?(?:\"|''|\u2033) ?)?([NSEWO])?"
)
_MOST_TRAITS = 20
_ROWS_SEARCHED = 5  # for the header


def evident_coordinates(path: Path, format: str | None, reading: Reading) -> list[str] | None:
    """Return the headings of a table of places, if that is plainly what a file is."""
    quiet = reading.trial()
    if str(path) == "-" or reading.layout or reading.weight or reading.header is False:
        return None  # standard input can be read only once
    try:
        if (format or formats.recognise(path, load(path, quiet), quiet)) not in ("csv", "xlsx"):
            return None
        rows = [cells for _, cells in islice(read_side_rows(path, quiet), 2 * _ROWS_SEARCHED)]
    except ValueError:  # which the reading proper will report
        return None
    rows = [cells for cells in ([*filter(None, map(label_of, row))] for row in rows) if cells]
    for index, header in enumerate(rows[:_ROWS_SEARCHED]):
        named = {cell.casefold(): cell for cell in header}
        for axes in ((LATITUDES, LONGITUDES), ({"x"}, {"y"}, {"z"}), ({"x"}, {"y"})):
            if all(found := [min(named.keys() & each, default="") for each in axes]):
                below = rows[index + 1 :]
                names_rows = any(cell.casefold() in found for row in below for cell in row)
                is_square = len(below) == len(header) and all(
                    row[place : place + 1] == ["0"] for place, row in enumerate(below)
                )
                return None if names_rows or is_square else [named[each] for each in found]
    return None


def has_words_above_numbers(columns: list[list[str]]) -> bool:
    def is_a_word(cell: str) -> bool:
        return kind_of(cell) is Kind.TEXT and not _ANGLE.fullmatch(cell)

    return any(is_a_word(each[0]) and not is_a_word(each[-1]) for each in columns)


def degrees_in(cell: str, is_o_west: bool) -> float | None:
    """Return an angle that is written with a degree sign, or None for any other cell."""
    if not (found := _ANGLE.fullmatch(cell)):
        return None
    sign, *parts, side = found.groups("0")
    size = sum(float(part.replace(",", ".")) / 60**at for at, part in enumerate(parts))
    return -size if sign == "-" or side in ("S", "W") or (side == "O" and is_o_west) else size


def offers_for(reading: Reading) -> list[Cure]:
    """Return ways to read the table that was just opened as places, the likeliest first."""
    if (grid := reading.first_rows) is None:
        return []
    header = has_words_above_numbers(grid.columns) if reading.header is None else reading.header
    columns = [Column(at, cells, header, Cells(reading)) for at, cells in enumerate(grid.columns)]
    if len(angles := [e for e in columns if all(map(_ANGLE.fullmatch, e.cells))]) == 2:
        angles.sort(key=lambda each: not each.cells[0].endswith(("N", "S")))
        axes = [grid.handle(header, each.index) for each in angles]
        return [Cure("if they are on the Earth", {"coordinates": axes, "metric": "haversine"})]
    numeric = [each for each in columns if each.numbers and not (each.texts or each.is_id)]
    if numeric[2:] and counts_up(numeric[0].serials):
        del numeric[0]
    return offers(grid, header, numeric) if numeric[1:] and not _has_roads(columns) else []


def _has_roads(columns: list[Column]) -> bool:
    """Whether two columns name the same stops, but seldom in the same row."""
    fractional = sum(each.has_fractions for each in columns)
    ends = (e for e in columns[:_MOST_TRAITS] if e.texts or (fractional and not e.has_fractions))
    return any(
        2 * len(first.vocabulary & second.vocabulary) > len(first.vocabulary) > 2
        and 2 * sum(map(eq, first.cells, second.cells)) < len(first.cells)
        for first, second in pairwise(ends)
    )


def offers(grid: Grid, header: bool, numeric: list[Column]) -> list[Cure]:
    """Return choices of coordinates among these columns of numbers, the likeliest first."""

    def cure(purpose: str, axes: list[Column], **more: str) -> Cure:
        return Cure(purpose, {"coordinates": [grid.handle(header, e.index) for e in axes], **more})

    fractional = [each for each in numeric if each.has_fractions]
    pair = (fractional if fractional[1:] else numeric)[-2:]
    on_earth = []
    for first, second in pairwise(fractional):
        orders = {
            "latitude and longitude": [first, second],
            "longitude and latitude": [second, first],
        }
        on_earth = [
            cure(f"if they are {words}", order, metric="haversine")
            for words, order in orders.items()
            if _is_within(order[0], 90) and _is_within(order[1], 180)
        ]
        if on_earth:
            pair = [first, second]
            break
    plain = [cure("if these are places on a plane", pair)] * (len(pair) == 2)
    if len(numeric) != 2 and len(numeric) <= _MOST_TRAITS:
        every = cure("if near means alike in every column", numeric)
        plain.insert(int(len(fractional) == 2 or bool(on_earth)), every)
    return on_earth + plain


def _is_within(column: Column, degrees: int) -> bool:
    wholes = (cell.lstrip("+-").replace(",", ".").partition(".")[0] for cell in column.vocabulary)
    return not column.has_blanks and all(
        len(each) < 4 and each.isdecimal() and int(each) < degrees for each in wholes
    )
