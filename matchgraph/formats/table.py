"""Tables of text or of spreadsheet cells, as a matrix, a list of edges or lists of choices."""

import struct
from collections import defaultdict
from functools import partial
from itertools import count, islice
from operator import itemgetter
from typing import Any

import numpy as np

from matchgraph.formats import marks
from matchgraph.formats.advice import Cure, Doubt, ReadError, merged
from matchgraph.formats.bulk import read_numbers
from matchgraph.formats.cells import (
    DURATION,
    RANK,
    TRUTH,
    Cells,
    Kind,
    find_decimal_mark,
    is_weight,
    label_of,
)
from matchgraph.formats.choice_tables import read_choice_columns
from matchgraph.formats.columns import NUMBERS
from matchgraph.formats.delimited import lines_of, split
from matchgraph.formats.doubts import doubts_about
from matchgraph.formats.forms import with_one_header
from matchgraph.formats.grid import Grid, tidy
from matchgraph.formats.layout import Layout, describe, find_layout
from matchgraph.formats.numerals import CellError
from matchgraph.formats.options import Reading
from matchgraph.formats.profile import Profile
from matchgraph.formats.result import Result
from matchgraph.formats.rows import (
    column_labels,
    filled_down,
    forbidden_rows,
    labels_in,
    row_labels,
    without_repeated_headers,
    without_repeats,
)
from matchgraph.formats.unlisted import with_unlisted_pairs
from matchgraph.formats.wishes import forbidding_columns, renamed, wishes_of, without_ignored
from matchgraph.inputs.edge_lists import read_edge_lists
from matchgraph.inputs.ranks import are_ranks
from matchgraph.inputs.weights import read_list
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Headings
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.memory import require_room

_MOST_CELLS_TRIED = 30_000  # the cures for a larger table are offered untried
_MOST_CURES_CHAINED = 3
_CELL_OPTIONS = ("ignore", "missing", "marks", "rename", "keep", "unlisted_cost", "transpose")
_SAMPLE_LINES, _ROWS_KEPT = 20, 60
_LEAST_BULK_BYTES = 100_000
_LEAST_BULK_COLUMNS = 13  # a narrower table may be a list of edges, which its first lines hide
_UNIT_NOTES = {
    "%": "percentages as fractions of 1",
    DURATION: "times as seconds",
    TRUTH: "true as 1 and false as 0",
    RANK: "ordinals as ranks",
}


def read_table(raw: bytes, reading: Reading) -> GraphData:
    """Convert delimited text."""
    lines, delimiter = lines_of(raw, reading)
    if len(raw) >= _LEAST_BULK_BYTES and (data := _read_in_bulk(lines, delimiter, reading)):
        return data
    return read_grid(tidy(split(lines, delimiter), reading), reading).data


def read_grid(grid: Grid, reading: Reading) -> Result:
    """Convert cells. Every cure in a refusal or a doubt has been tried, and gives a graph."""
    reading.first_rows = grid.with_rows(range(min(len(grid.lines), _ROWS_KEPT)))
    fresh, known = reading.trial(), len(reading.doubts)
    try:
        return _read(grid, reading)
    except ReadError as error:
        doubt = _with_working_cures(error.doubt, grid, fresh)
        raise ReadError(doubt.text, *doubt.cures) from None
    finally:
        reading.doubts[known:] = [
            _with_working_cures(e, grid, fresh) for e in reading.doubts[known:]
        ]


def _with_working_cures(doubt: Doubt, grid: Grid, reading: Reading) -> Doubt:
    """Extend each cure by those of the refusals that would follow it, or else drop it."""
    if len(grid.lines) * len(grid.columns) > _MOST_CELLS_TRIED:
        return doubt
    cures = []
    for purpose, options in doubt.cures:
        for _ in range(_MOST_CURES_CHAINED):
            try:
                _read(grid, reading.trial(**options))
            except ValueError as error:
                if not (isinstance(error, ReadError) and error.doubt.cures):
                    break
                purpose = f"{purpose}, and {error.doubt.cures[0].purpose}"
                options = merged(options, error.doubt.cures[0].options)
            else:
                cures.append(Cure(purpose, options))
                break
    return doubt._replace(cures=cures)


def _read(grid: Grid, reading: Reading) -> Result:
    if reading.transpose:
        grid = grid.transposed()
        reading.notes.append("each column as a row")
    grid, ignored = without_ignored(renamed(grid, reading), reading)
    grid = without_repeated_headers(with_one_header(grid, reading), reading)
    layout, table = find_layout(grid, wishes_of(grid, reading, ignored), reading)
    grid, mark = without_repeats(filled_down(grid, layout, reading), layout, reading), "."
    if layout.kind == "choices":
        columns = [grid.columns[at][layout.header :] for at in layout.values]
        data = read_choice_columns(row_labels(grid, layout, table, reading), columns, reading)
    else:
        codes, cells = _weight_cells(grid, layout)
        mark = find_decimal_mark(cells, reading, partial(_place_of, grid, layout))
        weights = _weights(cells, grid, layout, reading, mark)
        if layout.kind == "matrix":
            data = _read_matrix(grid, layout, table, reading, weights, codes)
        else:
            data = _read_edges(grid, layout, reading, weights, codes)
    result = _reported(Result(data, grid, layout, table, reading), mark)
    return result if reading.unlisted_cost is None else with_unlisted_pairs(result)


def _read_in_bulk(lines: list[str], delimiter: str, reading: Reading) -> GraphData | None:
    """Learn the layout from the first lines, and leave the rest to numpy. None if that fails."""
    if any(getattr(reading, name) is not None for name in _CELL_OPTIONS):
        return None
    trial = reading.trial()
    try:
        grid = tidy(split(lines[:_SAMPLE_LINES], delimiter), trial)
        if len(grid.columns) < _LEAST_BULK_COLUMNS or not is_weight(grid.columns[1][-1]):
            return None
        layout, table = find_layout(grid, wishes_of(grid, trial, set()), trial)
        cells = _weight_cells(grid, layout)[1]
        mark = find_decimal_mark(cells, reading, partial(_place_of, grid, layout))
    except ValueError:
        return None
    is_plain = (
        layout.top in ((), (0,)) and len(layout.used()) == len(grid.columns) == grid.numbers[-1]
    )
    if layout.kind != "matrix" or not is_plain or trial.doubts:
        return None
    found = read_numbers(lines, grid.lines[layout.header], delimiter, mark, bool(layout.top))
    if found is None or found[0].edges.shape[1] != len(layout.values):
        return None
    data, labels = found[0], list(map(label_of, found[1]))
    if "" in labels or len(set(labels)) < len(labels):
        return None
    reading.notes += trial.notes
    reading.first_rows = grid
    top = tuple(labels) if layout.top else data.top
    data = data._replace(top=top, bottom=column_labels(grid, layout, table, reading))
    return _reported(Result(data, grid, layout, table, reading), mark).data


def _weight_cells(grid: Grid, layout: Layout) -> tuple[Array, list[str]]:
    """Number the cells, row by row, so that each different one is read once."""
    columns = [grid.columns[at][layout.header :] for at in layout.values]
    if not columns:
        return np.empty(0, int), []
    places: dict[str, int] = defaultdict(count().__next__)
    for row in islice(zip(*columns, strict=True), _SAMPLE_LINES):  # so errors name an early cell
        itemgetter(*row)(places)
    # Twice as fast as np.fromiter. The extra key makes sure of a tuple.
    packed = b"".join(
        struct.pack(f"{len(cells) + 1}i", *itemgetter(cells[0], *cells)(places))
        for cells in columns
    )
    return np.frombuffer(packed, np.intc).reshape(len(columns), -1)[:, 1:].T.ravel(), list(places)


def _weights(
    cells: list[str], grid: Grid, layout: Layout, reading: Reading, mark: str
) -> list[Any]:
    reader, weights = Cells(reading), []
    for cell in cells:
        try:
            weights.append(reader.weight(cell, mark))
        except CellError as error:
            kinds = dict(zip(cells, map(reader.kind, cells), strict=True))
            words = [each for each in cells if kinds[each] in (Kind.TEXT, Kind.MARK, Kind.TRUTH)]
            if cell in words and (ranks := marks.as_ranks(words)):
                found = _weights(cells, grid, layout, reading.trial(marks=ranks), mark)
                reading.unit = RANK
                return found
            fault: ReadError = error
            if cell in words and len(words) <= marks.MOST_MARKS:
                has_numbers = any(kind in NUMBERS for kind in kinds.values())
                fault = marks.request(list(map(label_of, words)), has_numbers, reading.maximize)
            row, at = _first_place(grid, layout, cell)
            column = {"ignore": grid.handle(layout.header, at)}
            leave = Cure(f"to leave {grid.names(layout.header, [at])} out", column)
            cures = [*fault.doubt.cures, leave][: None if len(words) < 2 or fault is error else -1]
            raise ReadError(f"{grid.place(row, at)}: {fault.doubt.text}", *cures) from None
    reading.unit = reader.unit
    return weights


def _first_place(grid: Grid, layout: Layout, cell: str) -> tuple[int, int]:
    below = {at: grid.columns[at][layout.header :] for at in layout.values}
    row, at = min((cells.index(cell), at) for at, cells in below.items() if cell in cells)
    return row + layout.header, at


def _place_of(grid: Grid, layout: Layout, cell: str) -> str:
    return grid.place(*_first_place(grid, layout, cell))


def _read_matrix(
    grid: Grid, layout: Layout, table: Profile, reading: Reading, weights: list[Any], codes: Array
) -> GraphData:
    top, bottom = (
        row_labels(grid, layout, table, reading),
        column_labels(grid, layout, table, reading),
    )
    require_room(len(top), len(bottom), 16 * len(codes))
    stored, unit, extent = read_list(weights, lambda cell: "a mark's weight", nan_cure=None)
    return GraphData(top, bottom, DenseEdges(stored[codes].reshape(len(top), -1)), unit, extent)


def _read_edges(
    grid: Grid, layout: Layout, reading: Reading, weights: list[Any], codes: Array
) -> GraphData:
    tops, bottoms = (labels_in(grid, at, layout.header) for at in (layout.top, layout.bottom))
    by_edge = list(map(weights.__getitem__, codes.tolist())) if layout.values else None
    if reading.forbid:
        by_edge = by_edge or [1] * len(tops)
        for row in forbidden_rows(grid, layout.header, reading):
            by_edge[row] = None
    return read_edge_lists(tops, bottoms, by_edge)


def _reported(result: Result, mark: str) -> Result:
    """Note how the table was read and what is in doubt, and keep its columns' names."""
    data, grid, layout, _, reading = result
    barring = {at for at, _ in forbidding_columns(grid, reading)}
    unused = sorted(set(range(len(grid.columns))) - layout.used() - barring)
    reading.left_out[:0] = [grid.names(layout.header, unused, 12)] if unused else []
    reading.notes += [
        describe(grid, layout),
        f"{', '.join(reading.left_out) or 'nothing'} left out",
    ]
    reading.notes += ["decimal commas"] * (mark == ",")
    if reading.unit:
        reading.notes.append(_UNIT_NOTES.get(reading.unit, f"weights in {reading.unit}"))
    reading.doubts += doubts_about(result)
    if layout.kind != "choices" and layout.top and (reading.unit == RANK or are_ranks(data)):
        reading.ranks = None if reading.maximize else data
    weight = layout.values if layout.kind == "edges" else ()
    top, bottom, weights = [
        " ".join(label_of(grid.columns[at][0]) for at in own) if layout.header and own else usual
        for own, usual in zip((layout.top, layout.bottom, weight), data.headings, strict=False)
    ]
    return result._replace(data=data._replace(headings=Headings.of(top, bottom, weights)))
