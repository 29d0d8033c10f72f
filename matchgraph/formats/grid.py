"""From delimited text to a rectangle of cells, without its title and empty rows."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from matchgraph.formats.cells import Kind, is_weight, kind_of
from matchgraph.formats.options import Reading, option
from matchgraph.inputs.headings import rank_of_choice
from matchgraph.model.errors import counted

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MOST_TITLE_ROWS = 10


class Row(NamedTuple):
    line: int
    cells: list[str]


class Grid(NamedTuple):
    lines: list[int]  # each row's line in the file
    numbers: list[int]  # each column's number in the file, from 1
    columns: list[tuple[str, ...]]

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def with_rows(self, kept: Sequence[int]) -> "Grid":
        columns = [tuple(map(column.__getitem__, kept)) for column in self.columns]
        return Grid([self.lines[index] for index in kept], self.numbers, columns)

    def place(self, row: int, column: int) -> str:
        """Name a cell as messages do."""
        return f"line {self.lines[row]}, column {self.numbers[column]}"


def find_delimiter(lines: list[str], reading: Reading) -> str:
    """Return the first delimiter that most lines have. A comma may be part of a number."""
    sample = ["".join(line.split('"')[::2]) for line in lines[:60] if line.strip()]
    counts = {mark: sum(mark in line for line in sample) for mark in "\t;|,"}
    common = (mark for mark, count in counts.items() if count and 2 * count >= len(sample))
    delimiter = reading.delimiter or next(common, " ")
    reading.notes.append(f"cells separated by {_DELIMITERS.get(delimiter, repr(delimiter))}")
    return delimiter


def split(lines: list[str], delimiter: str) -> list[Row]:
    """Return the trimmed cells of each line."""
    if delimiter == " ":
        return _split_at_spaces(lines)
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return [Row(reader.line_num, list(map(str.strip, cells))) for cells in reader]
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}; check its quotes") from None


def tidy(rows: list[Row], reading: Reading) -> Grid:
    """Drop titles, empty rows and empty columns, and insist that the rest is a rectangle."""
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise ValueError("every cell is empty")
    width = _usual_width(rows)
    if start := _first_table_row(rows, width):
        reading.notes.append(f"a title before line {rows[start].line}")
        rows = rows[start:]
    if reading.choices or _names_choices(rows[0].cells):
        width = max(width, len(rows[0].cells))  # lists of choices may just stop
        rows = [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    if len(rows[0].cells) == width - 1 and not any(map(is_weight, rows[0].cells)):
        rows[0] = Row(rows[0].line, ["", *rows[0].cells])  # a header without its corner
    for line, cells in rows:
        if len(cells) < width or any(cells[width:]):
            raise ValueError(
                f"line {line} has {counted(len(cells), 'cell')}, and most have {width}; give every "
                f"row as many, remove notes below the table, or give {option('delimiter')}"
            )
    columns = list(zip(*(row.cells for row in rows), strict=False))[:width]
    kept = [index for index, cells in enumerate(columns) if any(cells)]
    if all(is_weight(cell) for row in rows[:2] for cell in row.cells):
        kept = list(range(kept[-1] + 1))  # with no labels, position is all that names a column
    return Grid(
        [row.line for row in rows],
        [index + 1 for index in kept],
        [columns[index] for index in kept],
    )


def _split_at_spaces(lines: list[str]) -> list[Row]:
    """Split at single spaces, unless only wider gaps give a rectangle: labels may hold spaces."""
    attempts = [
        [
            Row(number, [cell.strip('"') for cell in re.findall(pattern, line)])
            for number, line in enumerate(lines, 1)
        ]
        for pattern in (r'"[^"]*"|\S+', r'"[^"]*"|\S+(?: \S+)*')
    ]
    narrow, wide = ([row.cells for row in rows if row.cells] for rows in attempts)
    widths = {len(cells) for cells in wide[len(wide) > 1 :]}
    has_labels = any(not is_weight(cells[0]) for cells in narrow[-1:])
    is_aligned = len(widths) == 1 and widths != {1} and has_labels and is_weight(wide[-1][-1])
    return attempts[is_aligned]


def _usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def _first_table_row(rows: list[Row], width: int) -> int:
    """Skip leading rows of text that are emptier than the header, or have just one cell."""
    filled = [sum(map(bool, row.cells)) for row in rows[:_MOST_TITLE_ROWS]]
    for index, (_, cells) in enumerate(rows[: min(_MOST_TITLE_ROWS, len(rows) - 1)]):
        is_header = len(cells) >= max(width - 1, 2) and not any(
            map(is_weight, filter(None, cells[1:]))
        )
        is_header &= not all(
            any(kind_of(cell) is Kind.DRESSED for cell in row.cells)
            for row in rows[index : index + 2]
        )
        follows_title = all(count < filled[index] for count in filled[:index])
        comes_last = any(kind_of(cell) is not Kind.TEXT for cell in rows[index + 1].cells if cell)
        if (
            is_header
            and filled[index] >= 2
            and follows_title
            and (comes_last or _names_choices(cells))
        ):
            return index
    index = 0
    while index < len(filled) - 1 and width > 1 and _is_title(rows[index].cells, width):
        index += 1
    return index


def _names_choices(cells: list[str]) -> bool:
    return (
        len({rank_of_choice(cell) for cell in cells[:50] if kind_of(cell) is Kind.TEXT} - {None})
        > 1
    )


def _is_title(cells: list[str], width: int) -> bool:
    if is_weight(cells[0]):
        return False
    return len(cells) < width - 1 or not any(cells[1:])
