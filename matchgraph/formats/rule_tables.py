"""Tables that rules are made from: who is of which kind, and who goes with whom."""

from collections.abc import Collection
from pathlib import Path

from matchgraph.formats.cells import Kind, kind_of, label_of, undressed
from matchgraph.formats.options import Reading
from matchgraph.formats.read import errors_naming
from matchgraph.formats.side_tables import read_side_rows, read_side_table
from matchgraph.inputs.labels import folded, nearest
from matchgraph.model.errors import brief, listing


def read_parties(path: Path, labels: Collection[str], reading: Reading) -> list[list[str]]:
    """Return the labels on each row. Rows may differ in length, and a header is skipped."""
    with errors_naming(path):
        rows = [
            (line, [*filter(None, map(label_of, cells))])
            for line, cells in read_side_rows(path, reading)
        ]
        rows = [(line, cells) for line, cells in rows if cells]
        spellings = set(map(folded, labels))
        if rows[1:] and not any(folded(cell) in spellings for cell in rows[0][1]):
            reading.notes.append(f"a header in {path.name}")
            rows = rows[1:]
        for line, cells in rows:
            for cell in (cell for cell in cells if cell not in labels):
                raise ValueError(f"line {line}: {unknown(cell, labels)}")
            if len(cells) < 2:
                raise ValueError(f"line {line} has only {brief(cells[0])}; give two names or more")
    return [cells for _, cells in rows]


def read_kind(path: Path, kind: str, labels: Collection[str], reading: Reading) -> list[str]:
    """Return the labels on the rows that have `kind` in a cell, or a yes in a column so named."""
    with errors_naming(path):
        grid = read_side_table(path, reading)
        columns = [list(map(label_of, cells)) for cells in grid.columns]
        names = max(columns, key=lambda cells: len(set(cells).intersection(labels)))
        if not any(name in labels for name in names):
            raise ValueError(
                f"no column names the rows of the problem, such as {listing(list(labels), 3)}"
            )
        header, others = names[0] not in labels, [each for each in columns if each is not names]
        rows = _rows_of_kind(others, header, kind)
        if not rows:
            kinds = [cell for each in others for cell in each if cell]
            raise ValueError(unknown(kind, kinds, "a kind that anybody has"))
        for row in (row for row in rows if names[row] not in labels):
            reading.doubt(f"{path}: line {grid.lines[row]}: {unknown(names[row], labels)}")
    return [names[row] for row in rows if names[row] in labels]


def _rows_of_kind(columns: list[list[str]], header: bool, kind: str) -> list[int]:
    marks = [[folded(cell) == folded(kind) for cell in cells] for cells in columns]
    for cells, is_kind in zip(columns, marks, strict=True):
        if header and is_kind[0]:
            return [row for row, cell in enumerate(cells) if row and _is_yes(cell)]
    return [row for row, found in enumerate(zip(*marks, strict=True)) if any(found)]


def unknown(label: str, labels: Collection[str], what: str = "in the problem") -> str:
    """Say that a label is not among some, and what was perhaps meant."""
    twin = nearest(label, labels)
    cure = (
        f"there are {listing(list(dict.fromkeys(labels)))}"
        if twin is None
        else f"did you mean {brief(twin)}?"
    )
    return f"{brief(label)} is not {what}; {cure}"


def _is_yes(cell: str) -> bool:
    kind = kind_of(cell)
    return cell == "1" or kind is Kind.MARK or (kind is Kind.TRUTH and undressed(cell)[0] == "1")
