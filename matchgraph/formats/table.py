"""Tables of text or of spreadsheet cells, as a matrix, a list of edges or lists of choices."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from matchgraph.formats.bulk import read_numbers
from matchgraph.formats.cells import (
    DURATION,
    RANK,
    TRUTH,
    TYPED,
    Cells,
    find_decimal_mark,
    is_weight,
    label_of,
)
from matchgraph.formats.columns import coded
from matchgraph.formats.doubts import doubts_about
from matchgraph.formats.grid import Grid, find_delimiter, split, tidy
from matchgraph.formats.layout import describe, find_column, find_layout, names_of
from matchgraph.formats.numerals import MISSING, CellError
from matchgraph.formats.options import Reading, option
from matchgraph.formats.readings import Layout
from matchgraph.formats.source import decode
from matchgraph.inputs.edge_lists import read_edge_lists
from matchgraph.inputs.mappings import read_joined_choices
from matchgraph.inputs.weights import read_list
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Headings
from matchgraph.model.errors import brief, counted
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.memory import require_room

_SAMPLE_LINES = 20
_LEAST_BULK_CHARACTERS = 100_000
_LEAST_BULK_COLUMNS = 13  # a narrower table may be a list of edges, which its first lines hide
_UNIT_NOTES = {
    "%": "percentages as fractions of 1",
    DURATION: "times as seconds",
    TRUTH: "true as 1 and false as 0",
    RANK: "ordinals as ranks",
}


def read_table(raw: bytes, reading: Reading) -> GraphData:
    """Convert delimited text."""
    text = decode(raw, reading)
    lines = text.split("\n")
    delimiter = find_delimiter(lines, reading)
    if len(text) >= _LEAST_BULK_CHARACTERS and (data := _read_in_bulk(lines, delimiter, reading)):
        return data
    return read_grid(tidy(split(lines, delimiter), reading), reading, delimiter != ";")[0]


def read_grid(
    grid: Grid, reading: Reading, point_is_usual: bool = True
) -> tuple[GraphData, Grid, Layout]:
    """Convert cells; also say which. Unless `point_is_usual`, 1.200 is as doubtful as 1,200."""
    grid, ignored = without_ignored(grid, reading)
    layout = find_layout(grid, reading, ignored)
    if layout.kind == "choices":
        data, mark = _read_choices(grid, layout, reading), "."
    else:
        codes, cells = _weight_cells(grid, layout)
        mark = find_decimal_mark(cells, reading, point_is_usual, partial(_place_of, grid, layout))
        weights = _weights(cells, grid, layout, reading, mark)
        convert = _read_matrix if layout.kind == "matrix" else _read_edges
        data = convert(grid, layout, weights, codes)
    return _reported(data, grid, layout, reading, mark), grid, layout


def _read_in_bulk(lines: list[str], delimiter: str, reading: Reading) -> GraphData | None:
    """Learn the layout from the first lines, and leave the rest to numpy. None if that fails."""
    if reading.ignore or reading.missing or reading.marks:
        return None
    trial = replace(reading, notes=[], doubts=[])
    try:
        grid = tidy(split(lines[:_SAMPLE_LINES], delimiter), trial)
        if len(grid.columns) < _LEAST_BULK_COLUMNS or not is_weight(grid.columns[1][-1]):
            return None
        layout = find_layout(grid, trial, set())
        cells = _weight_cells(grid, layout)[1]
        mark = find_decimal_mark(cells, reading, delimiter != ";", partial(_place_of, grid, layout))
    except ValueError:
        return None
    width, has_labels = len(grid.columns), layout.top is not None
    is_plain = layout.top in (None, 0) and len(layout.used()) == width == grid.numbers[-1]
    if layout.kind != "matrix" or not is_plain or trial.doubts:
        return None
    found = read_numbers(lines, grid.lines[layout.header], delimiter, mark, has_labels)
    if found is None or found[0].edges.shape[1] != len(layout.values):
        return None
    data, labels = found[0], list(map(label_of, found[1]))
    if "" in labels or len(set(labels)) < len(labels):
        return None
    reading.notes += trial.notes
    data = data._replace(
        top=tuple(labels) if has_labels else data.top, bottom=_bottoms(grid, layout)
    )
    return _reported(data, grid, layout, reading, mark)


def without_ignored(grid: Grid, reading: Reading) -> tuple[Grid, set[int]]:
    """Drop the rows that `ignore` names, and return the columns that it names."""
    columns, labels = set(), []
    for given in reading.ignore or ():
        if (found := find_column(grid, given, reading.header)) is not None:
            columns.add(found[0])
        label = label_of(str(given))
        is_label = not label.isdecimal() or found is None
        rows = {
            row
            for cells in grid.columns
            if is_label
            for row, cell in enumerate(cells)
            if row >= bool(found) and label_of(cell) == label
        }
        if found is None and not rows:
            raise ValueError(
                f"{option('ignore')} names {brief(given)}, which is no column or label"
            )
        if rows:
            labels.append(f"{counted(len(rows), 'row')} of {brief(label)}")
            grid = grid.with_rows([row for row in range(len(grid.lines)) if row not in rows])
    if not grid.lines:
        raise ValueError(f"{option('ignore')} leaves no row; name fewer")
    reading.left_out += labels
    return grid, columns


def _weight_cells(grid: Grid, layout: Layout) -> tuple[Array, list[str]]:
    """Number the cells, row by row, so that each different one is read once."""
    columns = [grid.columns[at][layout.header :] for at in layout.values]
    return coded(columns) if columns else (np.empty(0, int), [])


def _weights(
    cells: list[str], grid: Grid, layout: Layout, reading: Reading, mark: str
) -> list[Any]:
    reader, weights = Cells(reading), []
    for cell in cells:
        try:
            weights.append(reader.weight(cell, mark))
        except CellError as error:
            raise ValueError(f"{_place_of(grid, layout, cell)}: {error}") from None
    reading.unit = reader.unit
    return weights


def _place_of(grid: Grid, layout: Layout, cell: str) -> str:
    below = {at: grid.columns[at][layout.header :] for at in layout.values}
    row, at = min((cells.index(cell), at) for at, cells in below.items() if cell in cells)
    return grid.place(row + layout.header, at)


def _read_matrix(grid: Grid, layout: Layout, weights: list[Any], codes: Array) -> GraphData:
    shape = len(grid.lines) - layout.header, len(layout.values)
    top = range(shape[0]) if layout.top is None else tuple(_tops(grid, layout))
    bottom = _bottoms(grid, layout)
    require_room(*shape, 16 * len(codes))
    stored, unit, extent = read_list(weights, lambda cell: "a mark's weight", nan_cure=None)
    return GraphData(top, bottom, DenseEdges(stored[codes].reshape(shape)), unit, extent)


def _read_edges(grid: Grid, layout: Layout, weights: list[Any], codes: Array) -> GraphData:
    tops, bottoms = (labels_in(grid, at, layout.header) for at in (layout.top, layout.bottom))
    by_edge = list(map(weights.__getitem__, codes.tolist())) if layout.values else None
    return read_edge_lists(tops, bottoms, by_edge)


def _read_choices(grid: Grid, layout: Layout, reading: Reading) -> GraphData:
    columns = [grid.columns[at][layout.header :] for at in layout.values]
    blanks = MISSING | {str(mark).casefold() for mark in reading.missing or ()}
    labels = {cell: label_of(cell) for cell in set().union(*columns)}
    labels = {cell: label for cell, label in labels.items() if label.casefold() not in blanks}
    chosen = list(map(labels.get, chain.from_iterable(zip(*columns, strict=True))))
    tops = _tops(grid, layout)
    data, doubts = read_joined_choices(
        tops, chosen, [len(columns)] * len(tops), reading.choice_costs
    )
    reading.doubts += doubts[:3]
    reading.rank_count = len(columns)
    if idle := [name for name in ("marks", "decimal", "nan_policy") if getattr(reading, name)]:
        raise ValueError(f"lists of choices have no weights for {option(idle[0])}; leave it out")
    return data._replace(headings=data.headings._replace(bottom="choice"))


def labels_in(grid: Grid, at: int | None, header: bool) -> list[str]:
    """Return a column's cells as labels, none of which may be empty."""
    assert at is not None
    cells = grid.columns[at][header:]
    if "" in cells:
        raise ValueError(
            f"{grid.place(cells.index('') + header, at)}: the label is empty; fill it in"
        )
    if (text := "".join(cells)).isascii() and TYPED not in text:
        return cells
    labels = {cell: label_of(cell) for cell in set(cells)}
    return list(map(labels.__getitem__, cells))


def distinct_labels_in(grid: Grid, at: int, header: bool, cure: str) -> list[str]:
    """Return the labels in a column, and raise if one comes twice."""
    labels = labels_in(grid, at, header)
    if (repeat := _first_repeat(labels)) is not None:
        place = grid.place(repeat + header, at)
        raise ValueError(f"{place}: the label {brief(labels[repeat])} is used twice; {cure}")
    return labels


def _tops(grid: Grid, layout: Layout) -> list[str]:
    assert layout.top is not None
    cure = f"remove or rename one, or name the rows by another column with {option('top')}"
    if layout.kind == "matrix":
        cure += f"; if each row is an edge, give {option('layout', 'edges')}"
    return distinct_labels_in(grid, layout.top, layout.header, cure)


def _bottoms(grid: Grid, layout: Layout) -> Sequence[Any]:
    if not layout.header:
        return range(len(layout.values))
    labels = [label_of(grid.columns[at][0]) for at in layout.values]
    if "" in labels:
        place = grid.place(0, layout.values[labels.index("")])
        raise ValueError(f"{place}: the label is empty; fill it in")
    if (repeat := _first_repeat(labels)) is not None:
        place = grid.place(0, layout.values[repeat])
        raise ValueError(f"{place}: the label {brief(labels[repeat])} is used twice; rename one")
    return tuple(labels)


def _first_repeat(labels: list[str]) -> int | None:
    """Return the position of the first label that has come before."""
    first: dict[str, int] = {}
    return next((at for at, label in enumerate(labels) if first.setdefault(label, at) != at), None)


def _reported(
    data: GraphData, grid: Grid, layout: Layout, reading: Reading, mark: str
) -> GraphData:
    """Note how the table was read and what is in doubt, and keep its columns' names."""
    unused = sorted(set(range(len(grid.columns))) - layout.used())
    reading.left_out[:0] = [names_of(grid, layout.header, unused, 12)] if unused else []
    reading.notes += [
        describe(grid, layout),
        f"{', '.join(reading.left_out) or 'nothing'} left out",
    ]
    reading.notes += ["decimal commas"] * (mark == ",")
    if reading.unit:
        reading.notes.append(_UNIT_NOTES.get(reading.unit, f"weights in {reading.unit}"))
    reading.doubts += doubts_about(data, grid, layout, reading)
    weight = layout.values[0] if layout.kind == "edges" and layout.values else None
    top, bottom, weights = [
        label_of(grid.columns[at][0]) if layout.header and at is not None else usual
        for at, usual in zip((layout.top, layout.bottom, weight), data.headings, strict=False)
    ]
    return data._replace(headings=Headings.of(top, bottom, weights))
