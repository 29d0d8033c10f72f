"""From delimited text to a rectangle of cells, without its title and empty rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice, product, repeat
from typing import Any, NamedTuple

from matchgraph.formats.advice import Cure, ReadError, option
from matchgraph.formats.cells import Kind, is_weight, kind_of, label_of
from matchgraph.formats.options import Reading
from matchgraph.inputs.headings import rank_of_choice
from matchgraph.inputs.labels import folded
from matchgraph.model.errors import brief, counted

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MOST_TITLE_ROWS = 10
_ROWS_MEASURED = 200
_LONGEST_HANDLE = 30
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # all that `strip` removes


class Row(NamedTuple):
    line: int
    cells: list[str]


class Grid(NamedTuple):
    lines: list[int]  # each row's line in the file
    numbers: list[int]  # each column's number in the file, from 1
    columns: list[list[str]]
    aliases: tuple[str, ...] = ()  # other names for the columns, from a header row that is gone
    metadata: frozenset[int] = frozenset()  # the columns that a form filled in by itself

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def with_rows(self, kept: Sequence[int]) -> "Grid":
        columns = [list(map(column.__getitem__, kept)) for column in self.columns]
        return self._replace(lines=[self.lines[index] for index in kept], columns=columns)

    def joined(self, indices: Sequence[int]) -> list[str]:
        """Return the cells of one column, or of several with spaces between them."""
        if len(indices) == 1:
            return self.columns[indices[0]]
        rows = zip(*(self.columns[index] for index in indices), strict=True)
        return [" ".join(filter(None, map(label_of, row))) for row in rows]

    def find(self, given: Any, header: bool | None) -> tuple[int, bool] | None:
        """Return the index of a column given by name or by number, and whether it was by name."""
        text = label_of(str(given))
        if header is not False and not isinstance(given, int):
            for names, same in product((self.aliases, self.row(0)), (label_of, folded)):
                found = [at for at, name in enumerate(names) if same(label_of(name)) == same(text)]
                if len(found) > 1:
                    raise ValueError(
                        f"{len(found)} columns are named {brief(text)}; give its number"
                    )
                if found:
                    return found[0], True
        if text.isdecimal() and len(text) < 10 and int(text) in self.numbers:
            return self.numbers.index(int(text)), False
        return None

    def handle(self, header: bool, index: int) -> str | int:
        """Return how an option can name a column: by its heading, if that is short and its own."""
        name = label_of(self.columns[index][0]) if header else ""
        is_handy = 0 < len(name) <= _LONGEST_HANDLE and name.isprintable()
        is_own = is_handy and [*map(label_of, self.row(0))].count(name) == 1
        return name if is_own else self.numbers[index]

    def names(self, header: bool, indices: Sequence[int], most: int = 4) -> str:
        """Name columns in a phrase, a long run by its ends."""

        def name(index: int) -> str:
            text = label_of(self.columns[index][0]) if header else ""
            return brief(text) if text else f"column {self.numbers[index]}"

        if len(indices) > most:
            return f"{len(indices)} columns from {name(indices[0])} to {name(indices[-1])}"
        return ", ".join(map(name, indices))

    def place(self, row: int, column: int) -> str:
        """Name a cell as messages do."""
        return f"line {self.lines[row]}, column {self.numbers[column]}"


def find_delimiter(lines: list[str], reading: Reading) -> str:
    """Return the first delimiter that most lines have. A comma may be part of a number."""
    unquoted = "".join("\n".join(lines[:60]).split('"')[::2])
    sample = [line for line in unquoted.split("\n") if line.strip()] or lines[:1]
    counts = {mark: sum(mark in line for line in sample) for mark in "\t;|,"}
    common = (mark for mark, count in counts.items() if count and 2 * count >= len(sample))
    delimiter = next(common, " ")
    commas = {line.count(",") for line in sample}
    is_even = len(commas) == 1 and all(re.search(r"\D,|,\D", line) for line in sample)
    if is_even and delimiter in ";|" and delimiter not in sample[0]:
        delimiter = ","  # the other mark is not in the header, so it divides a list in one cell
    reading.separator = delimiter = reading.delimiter or delimiter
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
    words = (cell for row in head[1:] for cell in row.cells[1:] if cell)
    is_wordy = any(len(row.cells) > 2 for row in head) and not any(map(is_weight, words))
    is_ragged = is_wordy and len({len(row.cells) for row in head[1:]}) > 1
    are_choices = bool(reading.choices) or reading.layout == "choices" or names_choices(first)
    if may_stop_short := are_choices or is_ragged:
        head += filled
        width = (
            max(len(row.cells) for row in head)
            if is_ragged or reading.layout
            else max(width, len(first))
        )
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
            cures = [Cure("if the rows are lists of choices", {"layout": "choices"})]
            raise ReadError(
                f"line {line} has {counted(len(cells), 'cell')}, and most have {width}; give every "
                f"row as many, remove notes below the table, or give {option('delimiter')}",
                *cures * (not may_stop_short and len(cells) > 1),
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
