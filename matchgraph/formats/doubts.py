"""Things in a table that were read as vertices, and may be something else."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from matchgraph.formats.cells import TRUTH, Kind, kind_of, undressed
from matchgraph.formats.columns import counts_up, likeness_to_ids, serials_of
from matchgraph.formats.grid import Grid
from matchgraph.formats.options import Reading, option
from matchgraph.formats.readings import Layout
from matchgraph.inputs import headings
from matchgraph.inputs.labels import lookalikes
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import brief

_IN_ENGLISH = "total totals sum subtotal average avg mean median count overall minimum maximum std"
_ELSEWHERE = "summe gesamt mittelwert durchschnitt somme moyenne suma promedio totale totaal"
_IN_OTHER_SCRIPTS = (
    "\u0438\u0442\u043e\u0433\u043e \u0432\u0441\u0435\u0433\u043e \u5408\u8ba1 \u5408\u8a08"
)
_SUMMARIES = set(f"{_IN_ENGLISH} {_ELSEWHERE} {_IN_OTHER_SCRIPTS}".split())
_BESIDE_A_SUMMARY = {"grand", "row", "column", "class", "of", "all", "per", "score", "cost", "time"}
_EXTREMES = {"min": ["min"], "max": ["max"], "best": ["min", "max"], "worst": ["min", "max"]}
_MOST_OF_A_KIND = 3
_ROWS_SAMPLED = 12


def doubts_about(data: GraphData, grid: Grid, layout: Layout, reading: Reading) -> Iterator[str]:
    """Yield a few warnings of each kind about a table that has been read."""
    for side in (data.top, data.bottom):
        yield from islice(lookalikes(side), _MOST_OF_A_KIND)
    if len(grid.lines) == 1 and not layout.values and reading.header is None:
        cure = option("header", False)
        doubt = f"the only row may be a header with nothing below it; if it is an edge, give {cure}"
        if reading.is_general and (
            len(grid.columns) > 2 or any(map(headings.names_vertices, grid.row(0)))
        ):
            raise ValueError(doubt)
        yield doubt
    suspects = _named_summaries(data.top) | _named_summaries(data.bottom)
    if layout.kind == "matrix":
        suspects = _summaries(data) | _strange_columns(data, grid, layout) | suspects
    yield from _about(suspects)
    if _may_be_numbered_edges(grid, layout):
        cure = option("layout", "edges")
        yield f"the first numbers count up; if they name the bottom vertices, give {cure}"
    if reading.unit == TRUTH and not reading.missing:
        cells = (cell for at in layout.values for cell in grid.columns[at])
        for false in islice((cell for cell in cells if undressed(cell) == ("0", TRUTH)), 1):
            yield (
                f"{brief(false)} was read as the weight 0, and its opposite as 1; if it forbids a "
                f"pair, give {option('missing', false)}"
            )


def doubts_about_labels(labels: Labels) -> Iterator[str]:
    """Do the same for a table that only describes one side's vertices."""
    yield from islice(lookalikes(labels), _MOST_OF_A_KIND)
    yield from _about(_named_summaries(labels))


def _may_be_numbered_edges(grid: Grid, layout: Layout) -> bool:
    """Return whether each row is a label and two numbers, of which the first looks like an id."""
    if layout.kind != "matrix" or layout.header or layout.top is None or len(layout.values) != 2:
        return False
    ids, weights = (grid.columns[at] for at in layout.values)
    return counts_up(serials_of(ids)) and min(serials_of(ids)) > max(serials_of(weights), default=0)


def _about(suspects: dict[object, str]) -> Iterator[str]:
    for label, what in islice(suspects.items(), _MOST_OF_A_KIND):
        cure = f"remove it or give {option('ignore', label)}"
        yield f"{brief(label)} was read as a vertex; if it is {what}, {cure}"


def _named_summaries(labels: Labels) -> dict[object, str]:
    return dict.fromkeys(filter(_names_a_summary, labels), "a summary")


def _names_a_summary(label: object) -> bool:
    if not isinstance(label, str) or len(label) > 24 or label[-1:].isdigit():
        return False
    found = set(label.lower().strip(":. ").split())
    return not found.isdisjoint(_SUMMARIES) and found <= _SUMMARIES | _BESIDE_A_SUMMARY


def _summaries(data: GraphData) -> dict[object, str]:
    """Find a first or last row or column that is the sum, mean or extreme of the others."""
    weights = data.edges.weights
    if weights.dtype == object:
        return {}
    found: dict[object, str] = {}
    for labels, cells in ((data.top, weights), (data.bottom, weights.T)):
        if isinstance(labels, range):
            continue
        cells = cells[:, :_ROWS_SAMPLED].astype(float)
        filled = np.flatnonzero(np.isfinite(cells).any(axis=1)).tolist()
        for at in (filled[0], filled[-1]) if len(filled) > 2 else ():
            others = np.ma.masked_invalid(np.delete(cells, at, axis=0))
            if _sums_up(cells[at], others, labels, at):
                found[labels[at]] = "a summary"
    return found


def _sums_up(line: Array, others: Array, labels: Labels, at: int) -> bool:
    if len(line) < 2 or not np.isfinite(line).all() or not np.ma.ptp(others, axis=0).any():
        return False
    name = str(labels[at]).lower()
    if name in _EXTREMES:  # each is a person's name too, so the numbers must agree
        extremes = (getattr(others, each)(axis=0) for each in _EXTREMES[name])
        return at > 0 and any((line == each).all() for each in extremes)
    is_slight = line.size + len(others) < 6 or not np.ptp(line)
    if is_slight or headings.are_a_series([str(labels[at]), str(labels[1])]):
        return False  # it could be chance
    rounding = 0.0051 * (line % 1 != 0).any() * (np.ma.ptp(others) > 2)
    return any(
        np.allclose(line, each, rtol=1e-9, atol=slack)
        for each, slack in ((others.sum(axis=0), 0), (others.mean(axis=0), rounding))
    )


def _strange_columns(data: GraphData, grid: Grid, layout: Layout) -> dict[object, str]:
    """Find columns that describe the rows, such as ages or ids, rather than pair with them."""
    found: dict[object, str] = {
        label: "a fact about each column"
        for label in (*data.top[:1], *data.top[-1:])
        if headings.names_an_attribute(str(label))
    }
    samples = {
        str(name): grid.columns[at][1:_ROWS_SAMPLED]
        for name, at in zip(data.bottom, layout.values, strict=True)
    }
    samples = {name: cells for name, cells in samples.items() if any(cells)}
    if not layout.header or len(samples) < 2 or headings.are_a_series(list(samples)):
        return found
    names = list(samples)
    for at, name in enumerate(names):
        others = [each for each in names[max(0, at - 5) : at + 6] if each != name]
        if _is_strange(
            name, samples[name], others, [cell for each in others for cell in samples[each]]
        ):
            found[name] = "a fact about each row"
    return found


def _is_strange(
    name: str, cells: Sequence[str], other_names: list[str], other_cells: list[str]
) -> bool:
    if headings.names_an_attribute(name):
        return True
    if len(other_names) > 1 and len(headings.words(name)) == 1 and headings.names_weights(name):
        return True
    is_odd_one = headings.are_a_series(other_names) and not headings.are_a_series(
        [name, *other_names]
    )
    if is_odd_one and len(other_names) > 2:
        return True
    if len(other_names) > 1 and _units(cells) and not _units(other_cells):
        return True
    serials = serials_of(cells)
    is_named_so = headings.names_vertices(name) and not any(
        map(headings.names_vertices, other_names)
    )
    numbers_the_rows = len(serials) > 4 and serials[0] <= 1 and counts_up(serials)
    are_apart = likeness_to_ids(sorted(serials, reverse=True), other_cells) >= 4
    return (
        numbers_the_rows or (are_apart and len(other_names) > 1) or (is_named_so and bool(serials))
    )


def _units(cells: Sequence[str]) -> set[str]:
    return {undressed(cell)[1] for cell in cells if kind_of(cell) is Kind.DRESSED}
