"""What online forms add to a table: more header rows, questions in headings, lists in cells."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from matchgraph.formats.cells import label_of
from matchgraph.formats.grid import Grid
from matchgraph.formats.options import Reading
from matchgraph.inputs.labels import folded

_BRACKETED = re.compile(r"(?:(.*\S)\s+)?\[(.+)\]", re.DOTALL)  # as Google Forms writes it
_DASHED = re.compile(r"(.*?\S) - (.+)", re.DOTALL)  # as Qualtrics does
_IMPORT_ID = re.compile(r"\{.ImportId.: ?.(QID)?")
_SEPARATORS = ";|,> "


def with_one_header(grid: Grid, reading: Reading) -> Grid:
    """Qualtrics saves short names, then the questions, and then perhaps a row of its own ids."""
    if len(grid.lines) < 3 or reading.header is False:
        return grid
    short, questions, third = map(grid.row, range(3))
    ids = list(map(_IMPORT_ID.match, third))
    restated = [a != b and folded(a) == folded(b) for a, b in zip(short, questions, strict=True)]
    if not all(ids) and not (sum(restated) > 1 and all(questions)):
        return grid
    is_question = [bool(each[1]) for each in ids if each]
    if not all(ids):
        is_question = [bool(re.match(r"Q\d", name)) for name in short]
    reading.notes.append(f"{2 + all(ids)} header rows")
    return grid.with_rows([1, *range(2 + all(ids), len(grid.lines))])._replace(
        aliases=tuple(short),
        metadata=frozenset(at for at, own in enumerate(is_question) if any(is_question) > own),
    )


def items(names: Sequence[str], is_form: bool, listed: Collection[str]) -> list[str]:
    """Return "Acorn" for "Rank these [Acorn]" where headings share a question, and otherwise "".

    A heading stays whole if the capacities list it so, or if two questions have the same item.
    """
    for pattern in (_BRACKETED, _DASHED):
        found = [pattern.fullmatch(name) for name in names]
        counts = Counter(each[1] for each in found if each)
        found = [each if each and counts[each[1]] > 1 else None for each in found]
        short = [each[2].strip() if each else "" for each in found]
        is_question = pattern is _BRACKETED and any(e and " " in (e[1] or " ") for e in found)
        if any(short) and (is_form or is_question or any(each in listed for each in short)):
            is_ambiguous = len(set(filter(None, short))) < sum(map(bool, short))
            if is_ambiguous or any(each[0] in listed for each in found if each):
                return [each[0] if each else "" for each in found]
            return short
    return [""] * len(names)


def split_lists(cells: Sequence[str], listed: Collection[str]) -> list[list[str]]:
    """Return the list in each cell, such as "Acorn;Birch;", or nothing if these are no lists."""
    for mark in _SEPARATORS:
        if not any(mark in cell and label_of(cell) not in listed for cell in cells):
            continue
        lists = [_parts(label_of(cell), mark, listed) for cell in cells]
        places = {(at, part) for parts in lists for at, part in enumerate(parts)}
        names = {part for _, part in places}
        if mark == " " and 2 * len(places) < 3 * len(names) + 3:
            break  # the words of names seldom change places
        is_listed = 2 * sum(name in listed for name in names) > len(names)
        is_closed = all(cell.endswith(";") for cell in cells if cell)  # as Microsoft Forms has it
        are_shared = 4 * len(names) <= 3 * sum(map(len, lists)) and len(places) > len(names)
        if is_listed or is_closed or are_shared:
            return lists
    return []


def _parts(cell: str, mark: str, listed: Collection[str]) -> list[str]:
    """Split a cell, but not inside a label that the capacities list."""
    pieces, parts = cell.strip("[]").split(mark), []
    while pieces:
        runs = (n for n in range(len(pieces), 1, -1) if mark.join(pieces[:n]).strip() in listed)
        count = next(runs, 1) if listed else 1
        parts.append(mark.join(pieces[:count]).strip().strip("'\"" * cell.startswith("[")))
        pieces = pieces[count:]
    return list(filter(None, parts))
