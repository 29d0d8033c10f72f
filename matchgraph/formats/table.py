"""Tables of text or of spreadsheet cells, as a matrix or as a list of edges."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from matchgraph.formats.bulk import read_numbers
from matchgraph.formats.cells import CellError, find_decimal_mark, parse_written
from matchgraph.formats.grid import Grid, Row, find_delimiter, split, tidy
from matchgraph.formats.layout import EdgeLayout, MatrixLayout, find_layout
from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.inputs.edge_lists import read_edge_lists
from matchgraph.inputs.matrices import read_dense
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import brief

_TOTALS = ("total", "totals", "sum", "grand total")
_SAMPLE_LINES = 20
_LEAST_BULK_CHARACTERS = 100_000

Cell = tuple[int, int, str]  # with its line and column


def read_table(raw: bytes, reading: Reading) -> GraphData:
    """Convert delimited text."""
    text = decode(raw, reading)
    lines = text.split("\n")
    delimiter = find_delimiter(lines, reading)
    if len(text) >= _LEAST_BULK_CHARACTERS and (data := _read_in_bulk(lines, delimiter, reading)):
        return _noting_totals(data, reading)
    return read_rows(split(lines, delimiter), reading, point_is_usual=delimiter != ";")


def read_rows(rows: list[Row], reading: Reading, point_is_usual: bool = True) -> GraphData:
    """Convert cells. Unless `point_is_usual`, 1.200 is as doubtful as 1,200."""
    grid = tidy(rows, reading)
    layout = find_layout(grid, reading)
    body = Grid(grid.rows[layout.header :], grid.columns)
    if not body.rows:
        raise ValueError("there is a header, and nothing below it")
    positions = _weight_positions(grid, layout)
    mark = reading.decimal or find_decimal_mark(_cells(body, positions), point_is_usual)
    _describe(reading, layout, mark)
    weights = [_weights(row, grid.columns, positions, mark) for row in body.rows]
    if isinstance(layout, EdgeLayout):
        tops, bottoms = ([*map(_label, _cells(body, [end]))] for end in (layout.top, layout.bottom))
        return read_edge_lists(tops, bottoms, [row[0] for row in weights] if positions else None)
    data = _labelled(read_dense(weights, nan_cure=None), grid, layout, _cells(body, [0]))
    return _noting_totals(data, reading)


def _read_in_bulk(lines: list[str], delimiter: str, reading: Reading) -> GraphData | None:
    """Learn the layout from the first lines, and leave the rest to numpy. None if that fails."""
    trial = replace(reading, notes=[], doubts=[])
    try:
        grid = tidy(split(lines[:_SAMPLE_LINES], delimiter), trial)
        layout = find_layout(grid, trial)
        body = Grid(grid.rows[layout.header :], grid.columns)
        sample = _cells(body, _weight_positions(grid, layout))
        mark = reading.decimal or find_decimal_mark(sample, delimiter != ";")
    except ValueError:
        return None
    width = len(grid.columns)
    if isinstance(layout, EdgeLayout) or width <= 3 or grid.columns[-1] != width or not body.rows:
        return None
    found = read_numbers(lines, body.rows[0].line, delimiter, mark, layout.row_labels)
    if found is None or found[0].edges.shape[1] != width - layout.row_labels:
        return None
    reading.notes += trial.notes
    _describe(reading, layout, mark)
    return _labelled(found[0], grid, layout, iter(found[1]))


def _weight_positions(grid: Grid, layout: MatrixLayout | EdgeLayout) -> Sequence[int]:
    if isinstance(layout, MatrixLayout):
        return range(layout.row_labels, len(grid.columns))
    return [] if layout.weight is None else [layout.weight]


def _cells(grid: Grid, positions: Sequence[int]) -> Iterator[Cell]:
    return ((line, grid.columns[at], cells[at]) for line, cells in grid.rows for at in positions)


def _weights(
    row: Row, columns: list[int], positions: Sequence[int], mark: str
) -> list[int | float | None]:
    weights = []
    for position in positions:
        try:
            weights.append(parse_written(row.cells[position], mark))
        except CellError as error:
            raise ValueError(f"line {row.line}, column {columns[position]}: {error}") from None
    return weights


def _labelled(
    data: GraphData, grid: Grid, layout: MatrixLayout, first_column: Iterator[Cell]
) -> GraphData:
    if layout.header:
        header = Grid(grid.rows[:1], grid.columns)
        data = data._replace(bottom=_distinct(_cells(header, _weight_positions(grid, layout))))
    return data._replace(top=_distinct(first_column)) if layout.row_labels else data


def _noting_totals(data: GraphData, reading: Reading) -> GraphData:
    for label in (*data.top[-1:], *data.bottom[-1:]):
        if str(label).lower().rstrip(":") in _TOTALS:
            reading.doubts.append(f"{brief(label)} was read as a vertex; if it is a sum, remove it")
    return data


def _distinct(cells: Iterator[Cell]) -> Labels:
    seen: dict[str, None] = {}
    for cell in cells:
        if (label := _label(cell)) in seen:
            raise ValueError(
                f"line {cell[0]}, column {cell[1]}: the label {brief(label)} is used twice; "
                "rename one"
            )
        seen[label] = None
    return tuple(seen)


def _label(cell: Cell) -> str:
    line, column, label = cell
    if not label:
        raise ValueError(f"line {line}, column {column}: the label is empty; fill it in")
    return label.replace("\N{NO-BREAK SPACE}", " ")  # or two names that look alike would differ


def _describe(reading: Reading, layout: MatrixLayout | EdgeLayout, mark: str) -> None:
    if isinstance(layout, EdgeLayout):
        reading.notes.append(f"a list of edges {'with' if layout.header else 'without'} a header")
    else:
        labels = [
            name for name, has in (("row", layout.row_labels), ("column", layout.header)) if has
        ]
        reading.notes.append(f"a matrix with {' and '.join(labels) or 'no'} labels")
    reading.notes += ["decimal commas"] * (mark == ",")
