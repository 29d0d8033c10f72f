"""Tables with a row for each point: its coordinates, and perhaps its label."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from matchgraph.formats import places
from matchgraph.formats.advice import Cure, Doubt, ReadError, option
from matchgraph.formats.cells import Cells, Kind, kind_of, label_of, undressed
from matchgraph.formats.columns import Column
from matchgraph.formats.grid import Grid
from matchgraph.formats.numerals import CellError
from matchgraph.formats.options import Reading
from matchgraph.formats.read import errors_naming
from matchgraph.formats.rows import distinct_labels_in
from matchgraph.formats.side_tables import numbers_in, read_side_table
from matchgraph.formats.strays import label_doubts, named_sums
from matchgraph.formats.wishes import without_ignored
from matchgraph.inputs.clouds import Cloud
from matchgraph.inputs.graph import BipartiteGraph
from matchgraph.inputs.point_columns import split_by_treatment
from matchgraph.inputs.points import join_clouds
from matchgraph.inputs.sphere import LATITUDES, LONGITUDES
from matchgraph.model.errors import brief, listing

_IDLE = "layout zeros weight top_nodes choices choice_costs missing marks nan_policy row_labels"
_IDLE += " forbid keep rename unlisted_cost transpose"
_USUAL_AXES = {"x", "y", "z"} | LATITUDES | LONGITUDES


class PointTerms(NamedTuple):
    """A column is one name for both files, or TOP:BOTTOM."""

    coordinates: list[str] | None
    metric: str | None
    strata: list[str]
    calipers: dict[str, float]
    treated: str | None  # COLUMN, or COLUMN=MARK


def read_points_as(paths: list[Path], terms: PointTerms, reading: Reading) -> BipartiteGraph:
    """Read the tops and the bottoms from a file each, or from one, which may be one set."""
    for name in _IDLE.split():
        if getattr(reading, name) is not None:
            raise ValueError(f"{option(name)} does not apply to tables of points; leave it out")
    column, equals, mark = (terms.treated or "").partition("=")
    marked = terms._replace(strata=terms.strata + [column] * bool(column))
    clouds = _read_clouds(paths, marked, reading)
    tops, bottoms = clouds[0], clouds[-1]
    if column:
        tops, bottoms = split_by_treatment(tops, column, mark if equals else None)
    if terms.coordinates:  # they are paired as they were given
        bottoms = bottoms._replace(axes=tops.axes)
    metric = terms.metric
    if metric is None and any(str(axis).casefold() in LATITUDES for axis in tops.axes):
        if len(paths) == 1 and len(tops.axes) == 2:
            metric = "haversine"
        else:
            reading.doubt(
                "degrees were taken as plain lengths",
                Cure("for kilometres on the Earth", {"metric": "haversine"}),
                Cure("to keep them", {"metric": "euclidean"}),
            )
    reading.notes.insert(0, f"points, {metric or 'euclidean'}")
    with _warnings_as(reading.doubts):
        calipers = {name.split(":")[0]: width for name, width in terms.calipers.items()}
        return BipartiteGraph(join_clouds(tops, bottoms, metric or "euclidean", calipers))


@contextmanager
def _warnings_as(doubts: list[Doubt]) -> Iterator[None]:
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        yield
    doubts += [Doubt(str(each.message)) for each in caught]


def _read_clouds(paths: list[Path], terms: PointTerms, reading: Reading) -> list[Cloud]:
    ignored, clouds = set(reading.ignore or ()), []
    for side, (path, label) in enumerate(zip(paths, (reading.top, reading.bottom), strict=False)):
        own = reading.trial()
        with errors_naming(path):
            grid = read_side_table(path, own)
            searched = grid.columns if reading.ignore else ()
            cells = {label_of(cell) for column in searched for cell in column}
            own.ignore = [
                name
                for name in reading.ignore or ()
                if grid.find(name, own.header) or label_of(str(name)) in cells
            ]
            ignored -= set(own.ignore)
            clouds.append(_read_cloud(grid, str(path), terms, side, label, own))
        own.doubts += label_doubts(clouds[-1].labels)
        for name in named_sums(clouds[-1].labels)[:1]:
            cure = Cure("to leave it out", {"ignore": name})
            own.doubt(f"{brief(name)} was read as a point, but may be a summary", cure)
        reading.notes.append(f"{path.name}: {', '.join(own.notes)}")
        reading.doubts += [doubt.at(path) for doubt in own.doubts]
        reading.left_out += own.left_out
    if ignored:
        where = "in neither file" if paths[1:] else "which is not in the file"
        raise ValueError(f"{option('ignore')} names {listing(sorted(ignored))}, {where}")
    return clouds


def _read_cloud(
    grid: Grid, name: str, terms: PointTerms, side: int, label: str | int | None, reading: Reading
) -> Cloud:
    grid, ignored = without_ignored(grid, reading)
    named, strata, bounded = (
        [_column_named(grid, each.split(":", 1)[-side], reading) for each in names]
        for names in (terms.coordinates or (), terms.strata, terms.calipers)
    )
    label_at = None if label is None else _column_named(grid, label, reading)
    header = reading.header
    if header is None:
        tested = [grid.columns[at] for at, _ in named] or grid.columns
        is_named = any(by_name for _, by_name in named + strata + bounded)
        header = is_named or places.has_words_above_numbers(tested)
    if len(grid.lines) == header:
        raise ValueError("there is a header, and nothing below it")
    columns = [Column(at, cells, header, Cells(reading)) for at, cells in enumerate(grid.columns)]
    groups, measures = ([columns[at] for at, _ in each] for each in (strata, bounded))
    spare = [each for each in columns if each.index not in ignored and each not in groups]
    if label_at is not None:
        spare = [each for each in spare if each.index != label_at[0]]
    axes = [columns[at] for at, _ in named] or _evident_axes(grid, header, spare)
    if len(set(axes)) < len(axes):
        raise ValueError("--coordinates names a column twice; name each once")
    spare = [each for each in spare if each not in axes + measures]
    labels = _likeliest_labels(spare) if label_at is None else columns[label_at[0]]
    roles = {
        "labels": [labels] if labels else [],
        "coordinates": axes,
        "groups": groups,
        "calipers": measures,
    }
    _note_roles(grid, header, roles, reading)
    names = labels and tuple(distinct_labels_in(grid, labels.indices, header, "rename one"))
    # O is east in German and west in French. If it is alone, either gives the same distances.
    has_east = any(cell.endswith("E") for each in axes if each.texts for cell in each.distinct)
    read = partial(_coordinate, is_o_west=has_east)
    numbers = np.array(
        numbers_in(grid, header, axes + measures, replace(reading, exact=False), read)
    )
    return Cloud(
        name,
        names or range(len(grid.lines) - header),
        tuple(each.name for each in axes) if header else range(len(axes)),
        numbers[: len(axes)].T,
        labels and labels.name,
        strata={
            key: [*map(label_of, each.cells)]
            for key, each in zip(terms.strata, groups, strict=True)
        },
        measures={
            key.split(":")[0]: each
            for key, each in zip(terms.calipers, numbers[len(axes) :], strict=True)
        },
    )


def _note_roles(grid: Grid, header: bool, roles: dict[str, list[Column]], reading: Reading) -> None:
    indices = {role: [each.index for each in own] for role, own in roles.items() if own}
    reading.notes += [f"{role} in {grid.names(header, own)}" for role, own in indices.items()]
    unused = [
        at for at in range(len(grid.columns)) if not any(at in own for own in indices.values())
    ]
    reading.left_out += [grid.names(header, unused)] if unused else []
    reading.notes.append(f"{', '.join(reading.left_out) or 'nothing'} left out")


def _column_named(grid: Grid, name: str | int, reading: Reading) -> tuple[int, bool]:
    if (found := grid.find(name, reading.header)) is None:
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
    found = grid.names(header, [each.index for each in numeric], 12)
    raise ReadError(
        f"there are numbers in {found}; name the coordinates with --coordinates",
        *places.offers(grid, header, numeric),
    )


def _likeliest_labels(columns: list[Column]) -> Column | None:
    fitting = [
        each
        for each in columns
        if (each.is_named_for_vertices or (each.is_text and not each.is_remark) or each.is_index)
        and not (each.repeats or each.has_blanks or each.has_fractions)
    ]
    return min(fitting, key=lambda each: (each.is_index, not each.is_text), default=None)


def _coordinate(cell: str, mark: str, reader: Cells, is_o_west: bool) -> float:
    if not cell[-1:].isdigit() and (angle := places.degrees_in(cell, is_o_west)) is not None:
        return angle
    if kind_of(cell) is Kind.TRUTH:
        return float(undressed(cell)[0])
    is_number = kind_of(cell) in (Kind.WHOLE, Kind.NUMBER, Kind.DRESSED)
    value = reader.weight(cell, mark) if is_number else None
    if value is None or not abs(value) < 1e300:
        raise CellError(
            f"{brief(label_of(cell))} is not a coordinate; write it like 12.5, or drop the row"
        )
    return float(value)
