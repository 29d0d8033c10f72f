"""Files about one set of vertices, which are read alike for pairs and for routes."""

from itertools import islice
from pathlib import Path

import numpy as np

from matchgraph.formats import read as formats
from matchgraph.formats.advice import Cure, ReadError
from matchgraph.formats.cells import label_of
from matchgraph.formats.options import Reading
from matchgraph.formats.side_tables import read_side_rows
from matchgraph.formats.source import load
from matchgraph.inputs import symmetric
from matchgraph.inputs.arcs import has_a_triangle_of_zeros
from matchgraph.inputs.sphere import LATITUDES, LONGITUDES
from matchgraph.model.data import GraphData
from matchgraph.model.digraphs import strong_components
from matchgraph.model.numbers import measure

_TABLE_FORMATS = ("csv", "xlsx")
_MATRIX_FORMATS = ("mtx", "npz")  # whose sparse files are matrices, and no lists of edges
_MOST_AXES = 4  # a wider table that is nearly square is no list of places
_MOST_TRAITS = 20
_ROWS_SEARCHED = 5  # for the header


def read_undirected(path: Path, format: str | None, reading: Reading) -> GraphData:
    """Read a general graph, leaving notes and doubts in `reading`."""
    data, is_matrix = _read(path, format, reading)
    if data.is_general:
        return data
    with formats.errors_naming(path):
        if reading.rank_count or reading.mutual:
            return _with_both_entries(data, reading)
        if is_matrix:
            return _from_matrix(data, reading)
        if reading.mutual is None and symmetric.has_mixed_arcs(symmetric.on_one_set(data).edges):
            reading.doubt(
                "some pairs are listed both ways and some one way, and any entry allowed a pair",
                Cure("if a pair needs both", {"mutual": True}),
                Cure("if one is enough", {"mutual": False}),
            )
        return symmetric.from_edge_list(data)


def _from_matrix(data: GraphData, reading: Reading) -> GraphData:
    try:
        return symmetric.from_matrix(data)
    except symmetric.AsymmetryError as error:
        cure = Cure("to add up what the two gave each other", {"mutual": True})
        raise ReadError(error.fault, cure) from None
    except ValueError as error:
        fault = str(error)
        if (shape := data.edges.shape)[0] != shape[1]:
            fault = (
                "the table is {} x {}; give a row and a column for everybody, or match rows to "
                "columns with solve".format(*shape)
            )
        raise _with_points_offered(fault, data, reading) from None


def _with_points_offered(fault: str, data: GraphData, reading: Reading) -> ReadError:
    """A narrow table of numbers may have a row for each place."""
    names, top, bottom = list(map(str, data.bottom)), data.top, data.bottom
    if reading.format not in _TABLE_FORMATS or not data.edges.is_matrix or len(bottom) < 2:
        return ReadError(fault)
    if set(top) < set(bottom) and not isinstance(top, range):
        extra = [label for label in bottom if label not in set(top)]
        return ReadError(
            fault, Cure("to leave out the columns that have no row", {"ignore": extra})
        )
    if len(bottom) > _MOST_AXES and abs(len(top) - len(bottom)) == 1:
        flag = "row_labels" if len(top) < len(bottom) else "header"
        return ReadError(fault, Cure("if the stops are named by numbers", {flag: True}))
    if isinstance(bottom, range):
        names = [str(at + 1 + (not isinstance(top, range))) for at in bottom]
    with np.errstate(invalid="ignore"):
        cells = data.edges.weights.astype(float) / data.unit.denominator
        has_fractions = (cells % 1 > 0).any(axis=0)
    pair = [*np.flatnonzero(has_fractions if has_fractions.sum() > 1 else names)][-2:]
    axes = {"coordinates": [names[at] for at in pair]}
    cures = [Cure("if these are places on a plane", axes)]
    if 2 < len(names) <= _MOST_TRAITS and not isinstance(top, range):
        every = Cure("if near means alike in every column", {"coordinates": names})
        cures.insert(int(has_fractions.sum() == 2), every)
    orders = {"longitude and latitude": pair[::-1], "latitude and longitude": pair}
    for words, order in orders.items():
        if has_fractions[pair].all() and (abs(cells[:, order]) <= [90, 180]).all():
            on_earth = {"coordinates": [names[at] for at in order], "metric": "haversine"}
            cures.insert(0, Cure(f"if they are {words}", on_earth))
    return ReadError(fault, *cures)


def read_directed(
    path: Path, format: str | None, reading: Reading, both_ways: bool | None
) -> GraphData:
    """Read the arcs for a route. Unless `both_ways` says, the file shows if a road is one-way."""
    reading.is_directed = True
    data, is_matrix = _read(path, format, reading)
    with formats.errors_naming(path):
        arcs = symmetric.with_aligned_columns(data) if is_matrix else symmetric.on_one_set(data)
        if arcs.edges.shape[0] != arcs.edges.shape[1]:
            fault = (
                "the table is {} x {}; give a row and a column for every stop, or name the columns "
                "that hold their places with --coordinates".format(*arcs.edges.shape)
            )
            raise _with_points_offered(fault, data, reading)
        if not (_is_listed_once(arcs, reading) if both_ways is None else both_ways):
            return arcs
        reading.notes.append("each road goes both ways")
        return (
            symmetric.from_matrix(arcs) if arcs.edges.is_matrix else symmetric.from_edge_list(arcs)
        )


def evident_coordinates(path: Path, format: str | None, reading: Reading) -> list[str] | None:
    """Return the headings of a table of places, if that is plainly what a file is."""
    quiet = reading.trial()
    if str(path) == "-" or reading.layout or reading.weight or reading.header is False:
        return None  # standard input can be read only once
    try:
        if (format or formats.recognise(path, load(path, quiet), quiet)) not in _TABLE_FORMATS:
            return None
        rows = [cells for _, cells in islice(read_side_rows(path, quiet), 2 * _ROWS_SEARCHED)]
    except ValueError:  # which the reading proper will report
        return None
    rows = [cells for cells in ([*filter(None, map(label_of, row))] for row in rows) if cells]
    for index, header in enumerate(rows[:_ROWS_SEARCHED]):
        named = {cell.casefold(): cell for cell in header}
        for axes in ((LATITUDES, LONGITUDES), ({"x"}, {"y"}, {"z"}), ({"x"}, {"y"})):
            if all(found := [min(named.keys() & each, default="") for each in axes]):
                below = rows[index + 1 :]
                names_rows = any(cell.casefold() in found for row in below for cell in row)
                is_square = len(below) == len(header) and all(
                    row[place : place + 1] == ["0"] for place, row in enumerate(below)
                )
                return None if names_rows or is_square else [named[each] for each in found]
    return None


def _read(path: Path, format: str | None, reading: Reading) -> tuple[GraphData, bool]:
    """Return the graph as it is written, and whether that is as a matrix."""
    if reading.top_nodes is not None:
        raise ValueError("a general graph has no sides; leave top_nodes (--top-nodes) out")
    reading.is_general = True
    data = formats.read_as(path, format, reading)._data
    if reading.format in _TABLE_FORMATS and _has_a_mark_of_minus_one(data):
        reading.doubt("-1 was read as a weight", Cure("if it forbids a pair", {"missing": ["-1"]}))
    return data, data.edges.is_matrix or reading.format in _MATRIX_FORMATS


def _has_a_mark_of_minus_one(data: GraphData) -> bool:
    """Return whether a matrix has -1 off its diagonal, and no other negative weight."""
    if not data.edges.is_matrix:
        return False
    with np.errstate(invalid="ignore"):
        rows, cols = (data.edges.weights < 0).nonzero()
    return (rows != cols).any() and (data.edges.weights[rows, cols] == -data.unit.denominator).all()


def _is_listed_once(data: GraphData, reading: Reading) -> bool:
    """Return whether the file gives each road in one direction only, but means both."""
    if has_a_triangle_of_zeros(data.edges):
        reading.doubt(
            "the zeros on one side of the diagonal were read as blanks",
            Cure("if travel that way is free", {"both_ways": False}),
            Cure("if that is right", {"both_ways": True}),
        )
        return True
    arcs = data.edges.compressed()
    arcs = arcs.where(arcs.rows() != arcs.cols)
    tails, heads = arcs.rows().astype(np.int64), arcs.cols.astype(np.int64)
    if not len(tails) or len(arcs.positions_between(heads[:1], tails[:1])):
        return False  # one pair is usually enough to tell
    if np.isin(tails << 32 | heads, heads << 32 | tails).any():
        return False
    if strong_components(len(data.top), tails, heads).any():  # so one-way roads allow no tour
        return True
    reading.doubt("each road was read as one-way", Cure("if it is not", {"both_ways": True}))
    return False


def _with_both_entries(data: GraphData, reading: Reading) -> GraphData:
    """A pair weighs what each gave the other. A missing rank counts as one after the last."""
    arcs = data.edges.compressed().merged(np.maximum if reading.maximize else np.minimum)
    data = (
        symmetric.with_aligned_columns(data) if data.edges.is_matrix else data._replace(edges=arcs)
    )
    both = symmetric.from_edge_list(data)
    edges, costs = both.edges.compressed(), reading.choice_costs or [0]
    is_mutual = edges.with_weights(np.ones(len(edges.cols), int)).merged(np.add).weights > 1
    totals = edges.merged(np.add)
    weights, are_points = totals.weights.copy(), costs[0] > costs[-1]
    if not (are_points or reading.mutual or is_mutual.all()):
        weights[~is_mutual] += edges.weights.max() + data.unit.denominator
    reading.notes.append("what two gave each other added up")
    totals = totals.with_weights(weights).where(is_mutual | (not reading.mutual))
    return both._replace(edges=totals, extent=measure(totals.weights), has_parallel_edges=False)
