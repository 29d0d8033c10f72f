"""Finding a table's layout: list the readings that fit, and take one only if it stands out."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any

from matchgraph.formats.cells import Cells, Kind, is_weight, kind_of, label_of
from matchgraph.formats.columns import Column
from matchgraph.formats.edge_readings import edge_readings, looks_keyed
from matchgraph.formats.grid import Grid, names_choices
from matchgraph.formats.matrix_readings import choice_readings, matrix_readings
from matchgraph.formats.options import Reading, option, options
from matchgraph.formats.readings import Candidate, Layout, View, Wishes
from matchgraph.inputs.labels import folded
from matchgraph.model.errors import brief, listing

# A reading that leads every other by this many points is taken in silence, and one that leads by
# the second number with a warning. Otherwise the table is refused.
_CLEAR_LEAD, _FAIR_LEAD = 5, 2
_MOST_RIVALS_NAMED = 4
_CELLS_SURVEYED, _LEAST_ROWS_SURVEYED = 40_000, 200  # a later surprise is an error when it is read
_MOST_ROWS_OF_THREE = 10  # a longer table of three numeric columns is hardly a matrix


def find_layout(grid: Grid, reading: Reading, ignored: set[int]) -> Layout:
    """Go by the options, then by the cells. Raise where no reading stands out."""
    wishes = _wishes(grid, reading, ignored)
    best, *others = sorted(_candidates(grid, reading, wishes, ignored), key=attrgetter("points"))
    rivals = {best.problem: best}
    for other in others:
        if other.points - best.points < _CLEAR_LEAD and not other.fails:
            rivals.setdefault(other.problem, other)
    close = list(rivals.values())[: _MOST_RIVALS_NAMED + 1]
    if len(close) == 1 or best.fails:
        return best.layout
    layouts = [each.layout for each in close]
    ways = [
        f"{describe(grid, each)}: {options(_selecting(grid, each, layouts))}" for each in layouts
    ]
    is_steered = (reading.header, reading.row_labels) != (None, None) and all(
        each.kind == "matrix" for each in layouts
    )
    if close[1].points - best.points < _FAIR_LEAD and not is_steered:
        listed = ". As ".join(ways)
        raise ValueError(
            f"the table can be read in several ways; give the options of one. As {listed}"
        )
    reading.doubts.append(
        f"the table was read as {ways[0]}. It could also be {'. Or '.join(ways[1:])}"
    )
    return best.layout


def describe(grid: Grid, layout: Layout) -> str:
    """Say what a layout is, and which columns it uses for what."""
    top, bottom, values = (
        names_of(grid, layout.header, [each] if isinstance(each, int) else each or ())
        for each in layout[2:]
    )
    header = "with" if layout.header else "without"
    if layout.kind == "choices":
        return f"the choices of {top} in {values}"
    if layout.kind == "edges":
        weights = f"weights in {values}" if values else "no weights"
        return f"a list of edges {header} a header, from {top} to {bottom}, with {weights}"
    labels = f"row labels in {top}" if top else "no row labels"
    return f"a matrix {header} a header, with {labels} and weights in {values}"


def names_of(grid: Grid, header: bool, indices: Sequence[int], most: int = 4) -> str:
    """Name columns in a phrase, a long run by its ends."""

    def name(index: int) -> str:
        text = label_of(grid.columns[index][0]) if header else ""
        return brief(text) if text else f"column {grid.numbers[index]}"

    if len(indices) > most:
        return f"{len(indices)} columns from {name(indices[0])} to {name(indices[-1])}"
    return ", ".join(map(name, indices))


def find_column(grid: Grid, given: Any, header: bool | None) -> tuple[int, bool] | None:
    """Return the index of a column given by name or by number, and whether it was by name."""
    text, names = label_of(str(given)), list(map(label_of, grid.row(0)))
    if header is not False and not isinstance(given, int):
        for same in (str, folded):
            found = [index for index, name in enumerate(names) if same(name) == same(text)]
            if len(found) > 1:
                raise ValueError(f"{len(found)} columns are named {brief(text)}; give its number")
            if found:
                return found[0], True
    if text.isdecimal() and len(text) < 10 and int(text) in grid.numbers:
        return grid.numbers.index(int(text)), False
    return None


def _wishes(grid: Grid, reading: Reading, ignored: set[int]) -> Wishes:
    """Look the named columns up, and refuse options that contradict each other."""
    header, taken = reading.header, set(ignored)

    def index_of(given: Any) -> int:
        nonlocal header
        if (found := find_column(grid, given, reading.header)) is None:
            raise ValueError(
                f"no column is named {brief(given)}; the first row is "
                f"{listing(list(map(label_of, grid.row(0))), 12)}"
            )
        if found[0] in taken:
            raise ValueError(f"the column {brief(given)} is named in two options; keep one")
        taken.add(found[0])
        header = True if found[1] else header
        return found[0]

    top, bottom, weight = (
        None if given is None else index_of(given)
        for given in (reading.top, reading.bottom, reading.weight)
    )
    choices = tuple(map(index_of, reading.choices or ()))
    kinds = {
        option(name): kind
        for name, kind in (
            ("layout", reading.layout),
            ("bottom", "edges"),
            ("weight", "edges"),
            ("choices", "choices"),
            ("choice_costs", "choices"),
        )
        if getattr(reading, name) is not None
    }
    if len(set(kinds.values())) > 1:
        raise ValueError(f"{' and '.join(kinds)} ask for different layouts; leave one out")
    kind = next(iter(kinds.values()), None if reading.row_labels is None else "matrix")
    if reading.row_labels is False and (top is not None or kind == "choices") and kind != "edges":
        raise ValueError(
            f"{option('row_labels', False)} leaves the rows without names; leave it out"
        )
    return Wishes(kind, header, reading.row_labels, top, bottom, weight, choices)


def _candidates(grid: Grid, reading: Reading, wishes: Wishes, ignored: set[int]) -> list[Candidate]:
    found: list[Candidate] = []
    for view in _views(grid, Cells(reading), wishes, ignored):
        by_kind = {
            kind: list(readings(view, wishes))
            for kind, readings in (
                ("matrix", matrix_readings),
                ("edges", edge_readings),
                ("choices", choice_readings),
            )
            if wishes.kind in (None, kind)
        }
        found += [each for candidates in by_kind.values() for each in candidates]
        found += _numbered_edges(view, by_kind.get("matrix", []), by_kind.get("edges", []))
    if not found:
        wanted = {"edges": "a column of tops and one of bottoms", "choices": "columns of choices"}
        raise ValueError(
            f"the table needs {wanted.get(wishes.kind or '', 'a column of weights')}, and has none"
        )
    return found


def _views(grid: Grid, reader: Cells, wishes: Wishes, ignored: set[int]) -> Iterator[View]:
    rows = max(_CELLS_SURVEYED // len(grid.columns), _LEAST_ROWS_SURVEYED)
    kept = {index: cells[:rows] for index, cells in enumerate(grid.columns) if index not in ignored}
    if not kept:
        raise ValueError(f"{option('ignore')} leaves no column; name fewer")
    if len(grid.lines) == 1 and wishes.header:
        raise ValueError("there is a header, and nothing below it")
    first_row = [cells[0] for cells in kept.values()]
    starts_with_weights = kind_of(first_row[0]) is Kind.NUMBER and all(map(is_weight, first_row))
    headers = [False] if starts_with_weights or len(grid.lines) == 1 else [False, True]
    headers = headers if wishes.header is None else [wishes.header]
    for header in reversed(headers):
        columns = [Column(index, cells, header, reader) for index, cells in kept.items()]
        yield View(header, columns)
        if header and (names_choices(first_row) or _has_names_above_numbers(columns, reader)):
            return


def _has_names_above_numbers(columns: list[Column], reader: Cells) -> bool:
    """Return whether the first row is surely a header. One word among numbers is a bad cell."""
    are_words = [reader.kind(column.first) is Kind.TEXT for column in columns]
    if columns[0].first and is_weight(columns[0].first) and not all(are_words[1:]):
        return False
    if not columns[0].first and (columns[0].is_text or (columns[0].is_index and any(are_words))):
        return not columns[0].has_blanks  # an empty corner above labels
    return any(
        is_word
        and column.numbers + column.kinds[Kind.TRUTH] + column.flags * column.has_blanks
        > column.texts
        for is_word, column in zip(are_words, columns, strict=True)
    )


def _numbered_edges(
    view: View, matrices: list[Candidate], edges: list[Candidate]
) -> list[Candidate]:
    """Numbers alone cannot tell a list of edges from a narrow matrix, so keep the two close."""
    best = min(matrices, key=attrgetter("points"), default=None)
    width = len(view.columns)
    weighs_first = width == 3 and view.columns[0].has_fractions
    ends = view.columns[weighs_first:][:2]
    if best is None or best.layout.top is not None or not 2 <= width <= len(best.layout.values):
        return []
    is_long = view.row_count > _MOST_ROWS_OF_THREE
    are_keys = all(each.is_whole for each in ends) and looks_keyed(*ends)
    if width == 3 and not weighs_first:
        fits = all(each.is_whole for each in ends)
    else:
        fits = are_keys and (weighs_first or (is_long and view.row_count > 2 * width))
    if not fits:
        return []
    weights = [each.index for each in view.columns[:3] if each not in ends]
    wanted = ends[0].index, ends[1].index, tuple(weights)
    lag = 0 if width == 3 and (view.header or is_long) else _FAIR_LEAD
    return [each._replace(points=best.points + lag) for each in edges if each.layout[2:] == wanted]


def _selecting(grid: Grid, layout: Layout, among: list[Layout]) -> dict[str, Any]:
    """Return options that pick one layout out of several."""

    def column(index: int) -> str | int:
        name = label_of(grid.columns[index][0]) if layout.header else ""
        is_clear = name and [*map(label_of, grid.row(0))].count(name) == 1
        return name if is_clear else grid.numbers[index]

    given: dict[str, Any] = {}
    is_implied = layout.kind == "choices" or layout.top in (None, 0) or layout.bottom is not None
    if not is_implied or (
        layout.kind != "choices" and any(each.kind != layout.kind for each in among)
    ):
        given["layout"] = layout.kind
    if not layout.header or any(not each.header for each in among):
        given["header"] = layout.header
    if layout.kind == "matrix" and layout.top in (None, 0):
        return given | {"row_labels": layout.top == 0}
    assert layout.top is not None
    given["top"] = column(layout.top)
    if layout.kind == "choices":
        given["choices"] = list(map(column, layout.values))
    elif layout.bottom is not None:
        given["bottom"] = column(layout.bottom)
        unused = [index for index in range(len(grid.columns)) if index not in layout.used()]
        if layout.values:
            given["weight"] = column(layout.values[0])
        elif unused:
            given["ignore"] = list(map(column, unused))
    return given
