"""From rows of cells to a rectangle, without what stands above, below and between them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise, product
from typing import Any, NamedTuple

from matchgraph.formats.advice import Cure, ReadError, option
from matchgraph.formats.cells import Kind, is_weight, kind_of, label_of
from matchgraph.formats.options import Reading
from matchgraph.inputs.headings import rank_of_choice
from matchgraph.inputs.labels import folded
from matchgraph.model.errors import brief, counted

_MOST_TITLE_ROWS = 10
_ROWS_MEASURED = 200
_LONGEST_HANDLE = 30


class Row(NamedTuple):
    line: int
    cells: list[str]


class Grid(NamedTuple):
    lines: list[int]  # each row's line in the file
    numbers: list[int]  # each column's number in the file, from 1
    columns: list[list[str]]
    aliases: tuple[str, ...] = ()  # other names for the columns, from a header row that is gone
    metadata: frozenset[int] = frozenset()  # the columns that a form filled in by itself
    is_transposed: bool = False  # so that `lines` are the file's columns, and `numbers` its lines

    def transposed(self) -> "Grid":
        rows = list(map(list, zip(*self.columns, strict=True)))
        return Grid(self.numbers, self.lines, rows, is_transposed=not self.is_transposed)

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

        noun = "line" if self.is_transposed else "column"

        def name(index: int) -> str:
            text = label_of(self.columns[index][0]) if header else ""
            return brief(text) if text else f"{noun} {self.numbers[index]}"

        if len(indices) > most:
            return f"{len(indices)} {noun}s from {name(indices[0])} to {name(indices[-1])}"
        return ", ".join(map(name, indices))

    def line(self, row: int) -> str:
        """Name a row as messages do."""
        return f"{'column' if self.is_transposed else 'line'} {self.lines[row]}"

    def place(self, row: int, column: int) -> str:
        """Name a cell as messages do."""
        if self.is_transposed:
            return f"line {self.numbers[column]}, column {self.lines[row]}"
        return f"line {self.lines[row]}, column {self.numbers[column]}"


def tidy(rows: Iterable[Row], reading: Reading) -> Grid:
    """Drop titles, empty rows and empty columns, and insist that the rest is a rectangle."""
    filled = (row for row in rows if any(row.cells))
    head = list(islice(filled, _ROWS_MEASURED))
    if not head:
        raise ValueError("every cell is empty")
    are_choices = bool(reading.choices) or reading.layout == "choices"
    if not (are_choices and is_weight(head[-1].cells[0])):  # or a short list looks like a size
        head = _without_sizes(head, filled, reading)
    if reading.is_general and not are_choices:
        head = _with_triangle_padded(head, filled)
    width = _usual_width(head)
    if start := _first_table_row(head, width):
        reading.notes.append(f"a title before line {head[start].line}")
        head = head[start:]
    first = head[0].cells
    words = (cell for row in head[1:] for cell in row.cells[1:] if cell)
    is_wordy = any(len(row.cells) > 2 for row in head) and not any(map(is_weight, words))
    is_ragged = is_wordy and len({len(row.cells) for row in head[1:]}) > 1
    if may_stop_short := are_choices or names_choices(first) or is_ragged:
        head += filled
        width = (
            max(len(row.cells) for row in head)
            if is_ragged or reading.layout
            else max(width, len(first))
        )
    elif len(first) == width - 1 and _lacks_its_corner(first, head[1:]):
        first.insert(0, "")
    elif (spare := [*filter(None, first[width:])]) and _is_a_long_header(first, head[1:], width):
        reading.doubt(f"no row reaches {brief(spare[0])}, which was left out; check the headings")
        del first[width:]
    has_no_labels = all(is_weight(cell) for row in head[:2] for cell in row.cells)
    lines, columns = _as_columns(chain(head, filled), width, may_stop_short)
    kept = [index for index, cells in enumerate(columns) if any(cells)]
    if has_no_labels:
        kept = list(range(kept[-1] + 1))  # position is all that names a column
    return Grid(lines, [index + 1 for index in kept], [columns[index] for index in kept])


def _without_sizes(head: list[Row], rest: Iterator[Row], reading: Reading) -> list[Row]:
    """Drop a first line of one or two numbers that give the size of what follows."""
    first = head[0].cells
    sizes = [int(cell) for cell in first[:2] if cell.isdecimal() and len(cell) < 10]
    if not sizes or any(first[len(sizes) :]) or len(head) < 3:
        return head
    if not all(all(row.cells) for row in head[2:]):
        return head
    head += rest
    if not _are_sizes(sizes, len(first), len(head) - 1, head[-1].cells):
        return head
    reading.notes.append(f"a size on line {head[0].line}")
    return head[1:]


def _are_sizes(sizes: list[int], own_width: int, row_count: int, last: list[str]) -> bool:
    width = len(last)
    if not any(map(is_weight, last)):  # lists of choices, perhaps of both sides
        return row_count in (sizes[0], sum(sizes))
    if own_width == width:  # it could be a row with blanks, so it must fit exactly
        return (sizes[0], sizes[-1]) == (row_count, width) and width > 2
    if width == 3 and sizes[1:] == [row_count] and all(map(str.isdecimal, last[:2])):
        return all(len(end) < 10 and int(end) <= sizes[0] for end in last[:2])  # vertices, edges
    spare = [row_count - sizes[0], *(width - size for size in sizes[1:])]
    return {*spare} <= {0, 1} and width > len(sizes)  # a header and labels are not counted


def _with_triangle_padded(head: list[Row], rest: Iterator[Row]) -> list[Row]:
    """Fill up rows that start or stop at the diagonal, as in half a table of distances."""
    steps = [len(b.cells) - len(a.cells) for a, b in pairwise(head)]
    if {*steps[1:]} not in ({1}, {-1}):
        return head
    is_lower, has_labels = steps[-1] > 0, not is_weight(head[-1].cells[0])
    start = steps[0] != steps[-1]  # after any header
    diagonal = {"".join(c[-1:] if is_lower else c[has_labels:][:1]) for _, c in head[1:]}
    if len(diagonal) > 1 or not is_weight(min(diagonal)):
        return head
    head += rest
    width = max(len(row.cells) for row in head)
    for _, cells in head[start:]:
        at = len(cells) if is_lower else has_labels
        cells[at:at] = [""] * (width - len(cells))
    return head


def _lacks_its_corner(first: list[str], below: list[Row]) -> bool:
    """Whether a short first row is a header: it has no numbers, or they name the rows too."""
    labels = [row.cells[0] for row in below]
    return not any(map(is_weight, first)) or (len(labels) > 1 and first[: len(labels)] == labels)


def _is_a_long_header(first: list[str], below: list[Row], width: int) -> bool:
    are_even = len(below) > 1 and all(len(row.cells) == width for row in below)
    return are_even and width > 1 and not any(map(is_weight, filter(None, first)))


def _as_columns(
    rows: Iterable[Row], width: int, may_stop_short: bool
) -> tuple[list[int], list[list[str]]]:
    """No row is kept, since the garbage collector would walk through them again and again."""
    lines, flat = [], []
    for line, cells in rows:
        if len(cells) != width and _is_a_comment(cells, may_stop_short):
            continue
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


def _is_a_comment(cells: list[str], may_stop_short: bool) -> bool:
    """A short list of choices could have a label that starts like one."""
    return cells[0].split(" ")[0] == "#" and not (may_stop_short and cells[1:])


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
