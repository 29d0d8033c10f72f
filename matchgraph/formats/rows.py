"""The labels of a table's rows and columns, and the rows that are repeated or forbidden."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any

from matchgraph.formats.advice import Cure, ReadError, option
from matchgraph.formats.cells import TRUTH, TYPED, Kind, is_weight, kind_of, label_of, undressed
from matchgraph.formats.grid import Grid
from matchgraph.formats.layout import Layout
from matchgraph.formats.options import Reading
from matchgraph.formats.profile import Profile
from matchgraph.formats.wishes import forbidding_columns, respelt
from matchgraph.inputs.labels import folded
from matchgraph.model.errors import brief, counted, listing

_NOES = {"0", "0.0", "n", "f", "none", "nein", "non", "nee", "\u043d\u0435\u0442"}


def labels_in(grid: Grid, indices: Sequence[int], header: bool) -> list[str]:
    """Return the cells of a column, or of several joined, as labels, none of which may be empty."""
    cells = grid.joined(indices)[header:]
    if "" in cells:
        row = cells.index("") + header
        # A row can be ignored by any cell that no other row has.
        own = [
            e[row] for e in grid.columns if kind_of(e[row]) is Kind.TEXT and e.count(e[row]) == 1
        ]
        cures = [
            Cure(f"to leave {grid.line(row)} out", {"ignore": label_of(cell)}) for cell in own[:1]
        ]
        raise ReadError(f"{grid.place(row, indices[0])}: the label is empty; fill it in", *cures)
    if (text := "".join(cells)).isascii() and TYPED not in text:
        return cells
    labels = {cell: label_of(cell) for cell in set(cells)}
    return list(map(labels.__getitem__, cells))


def distinct_labels_in(
    grid: Grid, indices: Sequence[int], header: bool, cure: str, *cures: Cure
) -> list[str]:
    """Return the labels in a column, and raise if one comes twice."""
    labels = labels_in(grid, indices, header)
    if (repeat := _first_repeat(labels)) is not None:
        label, place = labels[repeat], grid.place(repeat + header, indices[0])
        first = grid.line(labels.index(label) + header)
        raise ReadError(
            f"{place}: the label {brief(label)} is used twice, first on {first}; {cure}",
            *cures,
        )
    return labels


def row_labels(grid: Grid, layout: Layout, table: Profile, reading: Reading) -> Sequence[Any]:
    """Return the top vertices of a table that has a row for each."""
    if not layout.top:
        return range(len(grid.lines) - layout.header)
    if reading.keep == "all":
        return tuple(_told_apart(labels_in(grid, layout.top, layout.header)))
    cures = [
        Cure("to keep only the last of each", {"keep": "last"}),
        Cure("if they are namesakes", {"keep": "all"}),
    ]
    used = [each for each in table.columns if each.index in layout.values]
    for other in [each for each in table.names(used) if not (each.repeats or each.has_blanks)][:1]:
        top = {"top": grid.handle(layout.header, other.index)}
        cures.insert(
            1, Cure(f"to name the rows by {grid.names(layout.header, other.indices)}", top)
        )
    if layout.kind == "matrix" and len(layout.values) < 4:
        cures.insert(2, Cure("if each row is a pair", {"layout": "edges"}))
    return tuple(
        distinct_labels_in(grid, layout.top, layout.header, "remove or rename one", *cures)
    )


def _told_apart(labels: list[str]) -> Iterator[str]:
    """Yield "Ana (2)" for the second Ana, or the next number if that label is taken."""
    taken, seen = set(labels), Counter[str]()
    for label in labels:
        seen[label] += 1
        while seen[label] > 1 and f"{label} ({seen[label]})" in taken:
            seen[label] += 1
        yield f"{label} ({seen[label]})" if seen[label] > 1 else label


def column_labels(grid: Grid, layout: Layout, table: Profile, reading: Reading) -> Sequence[Any]:
    """Return the bottom vertices of a matrix."""
    if not layout.header:
        return range(len(layout.values))
    items = {each.index: item for each, item in table.items.items()}
    labels = respelt(
        [items.get(at) or label_of(grid.columns[at][0]) for at in layout.values], reading
    )
    bad = labels.index("") if "" in labels else _first_repeat(labels)
    if bad is not None:
        fault = (
            f"{brief(labels[bad])} is used twice; rename one"
            if labels[bad]
            else "is empty; fill it in"
        )
        number = grid.numbers[layout.values[bad]]
        cure = Cure(f"to leave column {number} out", {"ignore": number})
        raise ReadError(f"{grid.place(0, layout.values[bad])}: the label {fault}", cure)
    return tuple(labels)


def filled_down(grid: Grid, layout: Layout, reading: Reading) -> Grid:
    """A list of pairs may name one end once, above blanks, as merged cells are saved."""
    if len(layout.top) != 1 or len(layout.bottom) != 1:
        return grid
    for at, other in permutations((*layout.top, *layout.bottom)):
        header, cells = grid.columns[at][: layout.header], grid.columns[at][layout.header :]
        blanks = cells.count("")
        if not cells[0] or 3 * blanks < max(len(cells), 6):
            continue
        filled = cells[:1]
        for cell in cells[1:]:
            filled.append(cell or filled[-1])
        pairs = set(zip(filled, grid.columns[other][layout.header :], strict=True))
        if len(set(filled)) + blanks == len(cells) == len(pairs):  # no label or pair comes twice
            name = grid.names(layout.header, [at])
            reading.notes.append(f"a blank in {name} as the label above it")
            columns = [*grid.columns[:at], header + filled, *grid.columns[at + 1 :]]
            return grid._replace(columns=columns)
    return grid


def without_repeated_headers(grid: Grid, reading: Reading) -> Grid:
    """Pages or files that were joined bring their header again, whose words are nowhere else."""
    first = grid.row(0)
    names = [*filter(None, first)]
    are_words = len(set(names)) == len(names) > 1 and not any(map(is_weight, names))
    if not are_words or reading.header is False or grid.columns[-1].count(first[-1]) < 2:
        return grid
    rows = grid.transposed().columns
    kept = [at for at, row in enumerate(rows) if row != first]
    if len(kept) in (0, len(rows) - 1) or not {*names}.isdisjoint(
        cell for at in kept for cell in rows[at][1:]
    ):
        return grid
    reading.left_out.append(counted(len(rows) - len(kept) - 1, "repeated header"))
    return grid.with_rows([0, *kept])


def without_repeats(grid: Grid, layout: Layout, reading: Reading) -> Grid:
    """Keep the first or the last row of each label, or of each pair, if `keep` says so."""
    if reading.keep not in ("first", "last") or not layout.top:
        return grid
    ends = [labels_in(grid, each, layout.header) for each in (layout.top, layout.bottom) if each]
    rows = list(enumerate(zip(*ends, strict=True), start=layout.header))
    kept = {key: row for row, key in (rows if reading.keep == "last" else reversed(rows))}
    if len(kept) < len(rows):
        reading.left_out.append(counted(len(rows) - len(kept), "repeated row"))
    return grid.with_rows([0] * layout.header + sorted(kept.values()))


def forbidden_rows(grid: Grid, header: bool, reading: Reading) -> Iterator[int]:
    """Yield the rows that have the mark of `forbid`, or else anything but a blank or a no."""
    for at, mark in forbidding_columns(grid, reading):
        cells = grid.columns[at][header:]
        if mark is None:
            marked = {cell for cell in set(cells) if not _is_no(label_of(cell))}
        elif not (marked := {c for c in set(cells) if folded(label_of(c)) == folded(mark)}):
            found = listing(list(map(label_of, dict.fromkeys(cells))))
            reading.doubt(f"{option('forbid')} found no {brief(mark)}; the column has {found}")
        rows = [row for row, cell in enumerate(cells) if cell in marked]
        reading.notes.append(
            f"{counted(len(rows), 'pair')} forbidden by {grid.names(header, [at])}"
        )
        yield from rows


def _is_no(cell: str) -> bool:
    return kind_of(cell) is Kind.BLANK or cell.lower() in _NOES or undressed(cell) == ("0", TRUTH)


def _first_repeat(labels: list[str]) -> int | None:
    """Return the position of the first label that has come before."""
    first: dict[str, int] = {}
    return next((at for at, label in enumerate(labels) if first.setdefault(label, at) != at), None)
