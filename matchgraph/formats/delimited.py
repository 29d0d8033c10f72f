"""From delimited text to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import count, repeat

from matchgraph.formats.cells import is_weight
from matchgraph.formats.grid import Row
from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # all that `strip` removes
_LINES_SAMPLED = 60
_ONE_CELL = re.compile(r'"((?:[^"]|"")*)"\s*')
_LISTS_OF_NUMBERS = re.compile(r"(?:[][\d\s,.eE+-]|inf|nan)*")
_RULE = re.compile(r"(?=.*(?:---|===))[-=+|:\s]+|```\w*\s*")
_LABELLED = re.compile(r'\s*([^:"]+)(?::\s+|(?<!\d):)(\S.*)')  # but not 9:30


def lines_of(raw: bytes, reading: Reading) -> tuple[list[str], str]:
    """Return a file's lines, without the punctuation around their cells, and the delimiter."""
    lines = decode(raw, reading).split("\n")
    for strip in (_without_outer_quotes, _without_brackets, _without_rules):
        lines = strip(lines)
    reading.separator = delimiter = reading.delimiter or _find_delimiter(lines)
    reading.notes.append(f"cells separated by {_DELIMITERS.get(delimiter, repr(delimiter))}")
    return _with_labels_apart(lines, delimiter, reading), delimiter


def _sample(lines: list[str]) -> list[str]:
    return [line for line in lines[:_LINES_SAMPLED] if line.strip()] or lines[:1]


def _without_outer_quotes(lines: list[str]) -> list[str]:
    """A spreadsheet that was given the wrong delimiter saves each line as one cell."""
    found = list(map(_ONE_CELL.fullmatch, _sample(lines)))
    are_lines = all(e and re.search(r"[,;\t]\S", e[1]) and not is_weight(e[1]) for e in found)
    if not (are_lines or any(each and re.search('[,;]""[^"]', each[1]) for each in found)):
        return lines
    return [e[1].replace('""', '"') if (e := _ONE_CELL.fullmatch(x)) else x for x in lines]


def _without_brackets(lines: list[str]) -> list[str]:
    """Python and numpy print a matrix as a list of lists."""
    text = "\n".join(_sample(lines)).lstrip()
    if not (text.startswith("[") and _LISTS_OF_NUMBERS.fullmatch(text)):
        return lines
    rows = "\n".join(lines).replace("[", " ").split("]")
    return list(filter(None, (" ".join(row.replace(",", " ").split()) for row in rows)))


def _without_rules(lines: list[str]) -> list[str]:
    """Markdown and databases draw lines between rows, and Markdown may fence a table in."""
    if not any(map(_RULE.fullmatch, _sample(lines))):
        return lines
    return ["" if _RULE.fullmatch(line) else line for line in lines]


def _find_delimiter(lines: list[str]) -> str:
    """Return the first delimiter that most lines have. A comma may be part of a number."""
    unquoted = "".join("\n".join(lines[:_LINES_SAMPLED]).split('"')[::2])
    sample = _sample(unquoted.split("\n"))
    counts = {mark: sum(mark in line for line in sample) for mark in "\t;|,"}
    common = (mark for mark, count in counts.items() if count and 2 * count >= len(sample))
    delimiter = next(common, " ")
    commas = {line.count(",") for line in sample}
    is_even = len(commas) == 1 and all(re.search(r"\D,|,\D", line) for line in sample)
    if is_even and delimiter in ";|":  # that mark may divide a list within one cell
        lists = (line.rpartition(",")[2].split(delimiter) for line in sample)
        are_last = all(delimiter not in line.rpartition(",")[0] for line in sample)
        if delimiter not in sample[0] or (are_last and _start_as_they_go_on(lists)):
            return ","
    return delimiter


def _with_labels_apart(lines: list[str], delimiter: str, reading: Reading) -> list[str]:
    """Turn "Ana: Acorn, Birch" into three cells, and leave "Mon: early, 3, 4" as it is."""
    found = [_LABELLED.fullmatch(line) for line in _sample(lines) if not line.startswith("# ")]
    mark = None if delimiter == " " else delimiter  # a label may hold spaces, but no other mark
    lists = {each[1]: each[2].split(mark) for each in found if each}
    if len(lists) < max(len(found), 2) or any(mark and mark in label for label in lists):
        return lines
    are_numbers = all(is_weight(cell.strip()) for cells in lists.values() for cell in cells)
    if not (are_numbers or _start_as_they_go_on(lists.values())):
        return lines
    reading.starts_with_labels = True
    return [f'"{e[1]}"{delimiter}{e[2]}' if (e := _LABELLED.fullmatch(x)) else x for x in lines]


def _start_as_they_go_on(lists: Iterable[list[str]]) -> bool:
    """Return whether most lists start with an item that comes later in some list."""
    trimmed = [list(map(str.strip, each)) for each in lists]
    later = {item for each in trimmed for item in each[1:] if item}
    return 2 * sum(each[0] in later for each in trimmed) > len(trimmed)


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
