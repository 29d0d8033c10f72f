"""From delimited text to a rectangle of cells, without its title and empty rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice, repeat
from typing import NamedTuple

from matchgraph.formats.cells import Kind, is_weight, kind_of
from matchgraph.formats.options import Reading, option
from matchgraph.inputs.headings import rank_of_choice
from matchgraph.model.errors import counted

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MOST_TITLE_ROWS = 10
_ROWS_MEASURED = 200
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # all that `strip` removes


class Row(NamedTuple):
    line: int
    cells: list[str]


class Grid(NamedTuple):
    lines: list[int]  # each row's line in the file
    numbers: list[int]  # each column's number in the file, from 1
    columns: list[list[str]]

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def with_rows(self, kept: Sequence[int]) -> "Grid":
        columns = [list(map(column.__getitem__, kept)) for column in self.columns]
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


def split(lines: list[str], delimiter: str) -> Iterator[Row]:
    """Yield the trimmed cells of each line."""
    if delimiter == " ":
        yield from _split_at_spaces(lines)
        return
    if _is_bare(delimiter.join(["", *lines, ""]), delimiter):
        yield from map(Row, count(1), map(str.split, lines, repeat(delimiter)))
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield Row(reader.line_num, list(map(str.strip, cells)))
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}; check its quotes") from None


def _is_bare(text: str, delimiter: str) -> bool:
    """Return whether no cell is quoted or has space around it."""
    spaces = (space for space in _SPACES if space != delimiter and space in text)
    return '"' not in text and not any(
        space + delimiter in text or delimiter + space in text for space in spaces
    )


def tidy(rows: Iterable[Row], reading: Reading) -> Grid:
    """Drop titles, empty rows and empty columns, and insist that the rest is a rectangle."""
    filled = (row for row in rows if any(row.cells))
    head = list(islice(filled, _ROWS_MEASURED))
    if not head:
        raise ValueError("every cell is empty")
    width = _usual_width(head)
    if start := _first_table_row(head, width):
        reading.notes.append(f"a title before line {head[start].line}")
        head = head[start:]
    first = head[0].cells
    may_stop_short = bool(reading.choices) or names_choices(first)
    if may_stop_short:
        width = max(width, len(first))
    elif len(first) == width - 1 and not any(map(is_weight, first)):
        first.insert(0, "")  # a header without its corner
    has_no_labels = all(is_weight(cell) for row in head[:2] for cell in row.cells)
    lines, columns = _as_columns(chain(head, filled), width, may_stop_short)
    kept = [index for index, cells in enumerate(columns) if any(cells)]
    if has_no_labels:
        kept = list(range(kept[-1] + 1))  # position is all that names a column
    return Grid(lines, [index + 1 for index in kept], [columns[index] for index in kept])


def _as_columns(
    rows: Iterable[Row], width: int, may_stop_short: bool
) -> tuple[list[int], list[list[str]]]:
    """No row is kept, since the garbage collector would walk through them again and again."""
    lines, flat = [], []
    for line, cells in rows:
        if (len(cells) < width and not may_stop_short) or any(cells[width:]):
            raise ValueError(
                f"line {line} has {counted(len(cells), 'cell')}, and most have {width}; give every "
                f"row as many, remove notes below the table, or give {option('delimiter')}"
            )
        lines.append(line)
        flat += cells if len(cells) == width else (cells + [""] * width)[:width]
    return lines, [flat[index::width] for index in range(width)]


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
        is_header = is_header and not all(
            any(kind_of(cell) is Kind.DRESSED for cell in row.cells)
            for row in rows[index : index + 2]
        )
        follows_title = all(count < filled[index] for count in filled[:index])
        comes_last = is_header and any(
            kind_of(cell) is not Kind.TEXT for cell in rows[index + 1].cells if cell
        )
        if (
            is_header
            and filled[index] >= 2
            and follows_title
            and (comes_last or names_choices(cells))
        ):
            return index
    index = 0
    while index < len(filled) - 1 and width > 1 and _is_title(rows[index].cells, width):
        index += 1
    return index


def names_choices(cells: list[str]) -> bool:
    """Return whether a row has headings such as "1st choice" and "2nd choice"."""
    ranks = {rank_of_choice(cell) for cell in cells[:50] if kind_of(cell) is Kind.TEXT}
    return len(ranks - {None}) > 1


def _is_title(cells: list[str], width: int) -> bool:
    if is_weight(cells[0]):
        return False
    return len(cells) < width - 1 or not any(cells[1:])
