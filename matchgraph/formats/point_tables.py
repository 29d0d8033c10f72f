"""Tables with a row for each point: its coordinates, and perhaps its label."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from matchgraph.formats.cells import Cells, Kind, kind_of, label_of
from matchgraph.formats.columns import Column
from matchgraph.formats.doubts import doubts_about_labels
from matchgraph.formats.grid import Grid
from matchgraph.formats.layout import find_column, names_of
from matchgraph.formats.numerals import CellError
from matchgraph.formats.options import Reading, option
from matchgraph.formats.read import errors_naming
from matchgraph.formats.side_tables import numbers_in, read_side_table
from matchgraph.formats.table import distinct_labels_in, without_ignored
from matchgraph.inputs.clouds import Cloud
from matchgraph.inputs.graph import BipartiteGraph
from matchgraph.inputs.points import join_clouds
from matchgraph.inputs.sphere import LATITUDES, LONGITUDES
from matchgraph.model.errors import brief, listing

_IDLE = "layout zeros weight top_nodes choices choice_costs missing marks nan_policy row_labels"
_USUAL_AXES = {"x", "y", "z"} | LATITUDES | LONGITUDES


def read_points_as(
    paths: tuple[Path, Path], coordinates: list[str] | None, metric: str | None, reading: Reading
) -> BipartiteGraph:
    """Read the tops and the bottoms. A coordinate is one column's name, or TOP:BOTTOM."""
    for name in _IDLE.split():
        if getattr(reading, name) is not None:
            raise ValueError(f"{option(name)} does not apply to tables of points; leave it out")
    reading.notes.append(f"points, {metric or 'euclidean'}")
    ignored, clouds = set(reading.ignore or ()), []
    for side, (path, label) in enumerate(zip(paths, (reading.top, reading.bottom), strict=True)):
        own = replace(reading, notes=[], doubts=[], left_out=[])
        names = coordinates and [name.split(":", 1)[-side] for name in coordinates]
        with errors_naming(path):
            grid = read_side_table(path, own)
            searched = grid.columns if reading.ignore else ()
            cells = {label_of(cell) for column in searched for cell in column}
            own.ignore = [
                name
                for name in reading.ignore or ()
                if find_column(grid, name, own.header) or label_of(str(name)) in cells
            ]
            ignored -= set(own.ignore)
            clouds.append(_read_cloud(grid, str(path), names, label, own))
        own.doubts += doubts_about_labels(clouds[-1].labels)
        reading.notes.append(f"{path.name}: {', '.join(own.notes)}")
        reading.doubts += [f"{path}: {doubt}" for doubt in own.doubts]
        reading.left_out += own.left_out
    if ignored:
        raise ValueError(f"{option('ignore')} names {listing(sorted(ignored))}, in neither file")
    tops, bottoms = clouds
    if coordinates:  # they are paired as they were given
        bottoms = bottoms._replace(axes=tops.axes)
    if metric is None and any(str(axis).casefold() in LATITUDES for axis in tops.axes):
        reading.doubts.append(
            "degrees were taken as plain lengths; give --metric haversine for kilometres on the "
            "Earth, or --metric euclidean to keep them"
        )
    return BipartiteGraph(join_clouds(tops, bottoms, metric or "euclidean", {}))


def _read_cloud(
    grid: Grid, name: str, coordinates: list[str] | None, label: str | int | None, reading: Reading
) -> Cloud:
    grid, ignored = without_ignored(grid, reading)
    named = [_column_named(grid, each, reading) for each in coordinates or ()]
    label_at = None if label is None else _column_named(grid, label, reading)
    header = reading.header
    if header is None:
        tested = [grid.columns[at] for at, _ in named] or grid.columns
        header = any(by_name for _, by_name in named) or any(
            kind_of(cells[0]) is Kind.TEXT and kind_of(cells[-1]) is not Kind.TEXT
            for cells in tested
        )
    if len(grid.lines) == header:
        raise ValueError("there is a header, and nothing below it")
    columns = [Column(at, cells, header, Cells(reading)) for at, cells in enumerate(grid.columns)]
    spare = [each for each in columns if each.index not in ignored]
    if label_at is not None:
        spare = [each for each in spare if each.index != label_at[0]]
    axes = [columns[at] for at, _ in named] or _evident_axes(grid, header, spare)
    if len(set(axes)) < len(axes):
        raise ValueError("--coordinates names a column twice; name each once")
    spare = [each for each in spare if each not in axes]
    labels = _likeliest_labels(spare) if label_at is None else columns[label_at[0]]
    unused = names_of(grid, header, [each.index for each in columns if each not in (*axes, labels)])
    reading.notes += [f"labels in {names_of(grid, header, [labels.index])}"] if labels else []
    reading.notes.append(f"coordinates in {names_of(grid, header, [each.index for each in axes])}")
    reading.left_out += [unused] if unused else []
    reading.notes.append(f"{', '.join(reading.left_out) or 'nothing'} left out")
    names = labels and tuple(distinct_labels_in(grid, labels.index, header, "rename one"))
    return Cloud(
        name,
        names or range(len(grid.lines) - header),
        tuple(each.name for each in axes) if header else range(len(axes)),
        np.array(numbers_in(grid, header, axes, replace(reading, exact=False), _coordinate)).T,
        labels and labels.name,
    )


def _column_named(grid: Grid, name: str | int, reading: Reading) -> tuple[int, bool]:
    if (found := find_column(grid, name, reading.header)) is None:
        present = listing(list(map(label_of, grid.row(0))), 12)
        raise ValueError(
            f"no column is named {brief(name)}; the first row has {present}. Where the files "
            "differ, name a coordinate as TOP:BOTTOM"
        )
    return found


def _evident_axes(grid: Grid, header: bool, columns: list[Column]) -> list[Column]:
    """Return the columns of numbers, if their names or their contents leave no doubt about them."""
    numeric = [each for each in columns if each.numbers and not each.is_id]
    if numeric and all(
        each.name.casefold() in _USUAL_AXES if header else each.has_fractions for each in numeric
    ):
        return numeric
    if not numeric:
        raise ValueError("no column holds numbers; give a column for each coordinate")
    found = names_of(grid, header, [each.index for each in numeric], 12)
    raise ValueError(f"there are numbers in {found}; name the coordinates with --coordinates")


def _likeliest_labels(columns: list[Column]) -> Column | None:
    fitting = [
        each
        for each in columns
        if (each.is_named_for_vertices or (each.is_text and not each.is_remark) or each.is_index)
        and not (each.repeats or each.has_blanks or each.has_fractions)
    ]
    return min(fitting, key=lambda each: (each.is_index, not each.is_text), default=None)


def _coordinate(cell: str, mark: str, reader: Cells) -> float:
    is_number = kind_of(cell) in (Kind.WHOLE, Kind.NUMBER, Kind.DRESSED)
    value = reader.weight(cell, mark) if is_number else None
    if value is None or not abs(value) < 1e300:
        raise CellError(
            f"{brief(label_of(cell))} is not a coordinate; write it like 12.5, or drop the row"
        )
    return float(value)
