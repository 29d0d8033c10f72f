"""The options that name a table's rows, columns and labels, and what they do to its cells."""

from typing import Any

from matchgraph.formats.advice import option
from matchgraph.formats.cells import label_of
from matchgraph.formats.grid import Grid
from matchgraph.formats.options import Reading
from matchgraph.formats.profile import Wishes
from matchgraph.inputs.labels import nearest
from matchgraph.model.errors import brief, counted, listing

_LAYOUT_OF = {
    "bottom": "edges",
    "weight": "edges",
    "forbid": "edges",
    "choices": "choices",
    "choice_costs": "choices",
}


def without_ignored(grid: Grid, reading: Reading) -> tuple[Grid, set[int]]:
    """Drop the rows that `ignore` names, and return the columns that it names."""
    columns = set()
    for given in reading.ignore or ():
        if (found := grid.find(given, reading.header)) is not None:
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
        if found is None and not rows and given not in reading.ignored_elsewhere:
            raise ValueError(
                f"{option('ignore')} names {brief(given)}, which is no column or label"
            )
        if rows:
            reading.left_out.append(f"{counted(len(rows), 'row')} of {brief(label)}")
            grid = grid.with_rows([row for row in range(len(grid.lines)) if row not in rows])
    if not grid.lines or len(columns) == len(grid.columns):
        raise ValueError(
            f"{option('ignore')} leaves no {'column' if grid.lines else 'row'}; name fewer"
        )
    return grid, columns


def renamed(grid: Grid, reading: Reading) -> Grid:
    """Respell whole cells. A label within a cell or a heading is respelt when it is taken out."""
    if not reading.rename:
        return grid
    text = label_of("\n".join(cell for cells in grid.columns for cell in set(cells)))
    for old in (old for old in reading.rename if label_of(str(old)) not in text):
        raise ValueError(f"{option('rename')} names {brief(old)}, which is not in the table")
    return grid._replace(columns=[respelt(cells, reading) for cells in grid.columns])


def respelt(cells: list[str], reading: Reading) -> list[str]:
    spellings = {label_of(str(old)): str(new) for old, new in (reading.rename or {}).items()}
    return [spellings.get(label_of(cell), cell) for cell in cells] if spellings else cells


def forbidding_columns(grid: Grid, reading: Reading) -> list[tuple[int, str | None]]:
    """Return each column of `forbid`, and its mark if it was given as COLUMN=MARK."""
    found = []
    for given in reading.forbid or ():
        name, equals, mark = str(given).rpartition("=")
        has_mark = bool(equals) and grid.find(given, reading.header) is None
        found.append(
            (_find(grid, name if has_mark else given, reading)[0], mark if has_mark else None)
        )
    return found


def wishes_of(grid: Grid, reading: Reading, ignored: set[int]) -> Wishes:
    """Look the named columns up, and refuse options that contradict each other."""
    ignored = ignored | {at for at, _ in forbidding_columns(grid, reading)}
    header, taken = reading.header, set(ignored)

    def indices_of(columns: list[Any]) -> tuple[int, ...]:
        nonlocal header
        found = [_find(grid, given, reading) for given in columns]
        for given, (index, is_by_name) in zip(columns, found, strict=True):
            if index in taken:
                raise ValueError(f"the column {brief(given)} is named in two options; keep one")
            taken.add(index)
            header = True if is_by_name else header
        return tuple(index for index, _ in found)

    top, bottom = (
        indices_of(_parts(grid, each, reading)) for each in (reading.top, reading.bottom)
    )
    weight = None if reading.weight is None else indices_of([reading.weight])[0]
    choices = indices_of(reading.choices or [])
    layouts = {
        option(name): layout
        for name, layout in ({"layout": reading.layout} | _LAYOUT_OF).items()
        if getattr(reading, name) is not None
    }
    if len(set(layouts.values())) > 1:
        raise ValueError(f"{' and '.join(layouts)} ask for different layouts; leave one out")
    layout = next(iter(layouts.values()), None if reading.row_labels is None else "matrix")
    if reading.row_labels is False and (top or layout == "choices") and layout != "edges":
        raise ValueError(
            f"{option('row_labels', False)} leaves the rows without names; leave it out"
        )
    if reading.starts_with_labels and not top and reading.row_labels is None and 0 not in taken:
        top = (0,)
    keeps_one = reading.keep in ("first", "last")
    return Wishes(
        layout,
        header,
        reading.row_labels,
        top,
        bottom,
        weight,
        choices,
        frozenset(ignored),
        keeps_one,
    )


def _parts(grid: Grid, given: Any, reading: Reading) -> list[Any]:
    """A label may be spread over columns, which are given as a list or as FIRST+LAST."""
    if isinstance(given, list | tuple) or given is None:
        return list(given or ())
    return [given] if grid.find(given, reading.header) else str(given).split("+")


def _find(grid: Grid, given: Any, reading: Reading) -> tuple[int, bool]:
    if (found := grid.find(given, reading.header)) is None:
        names = list(map(label_of, grid.row(0)))
        twin = nearest(given, names)
        hint = "" if twin is None else f"did you mean {brief(twin)}? "
        raise ValueError(
            f"no column is named {brief(given)}; {hint}the first row is {listing(names, 12)}"
        )
    return found
