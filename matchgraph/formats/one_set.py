"""Files about one set of vertices, which are read alike for pairs and for routes."""

from pathlib import Path

import numpy as np

from matchgraph.formats import places
from matchgraph.formats import read as formats
from matchgraph.formats.advice import Cure, Doubt, ReadError
from matchgraph.formats.options import Reading
from matchgraph.inputs import symmetric
from matchgraph.inputs.arcs import has_a_triangle_of_zeros
from matchgraph.model.data import GraphData
from matchgraph.model.digraphs import strong_components
from matchgraph.model.numbers import measure

_MATRIX_FORMATS = ("mtx", "npz")  # whose sparse files are matrices, and no lists of edges
_MOST_AXES = 4  # a wider table that is nearly square is no list of places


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
        raise _refusal_of_shape(fault, data, reading) from None


def _refusal_of_shape(fault: str, data: GraphData, reading: Reading) -> ReadError:
    """A table that is not square has a line too many, or else a row for each place."""
    top, bottom = data.top, data.bottom
    if reading.first_rows is None or not data.edges.is_matrix:
        return ReadError(fault)
    if set(top) < set(bottom) and not isinstance(top, range):
        extra = [label for label in bottom if label not in set(top)]
        return ReadError(
            fault, Cure("to leave out the columns that have no row", {"ignore": extra})
        )
    if len(bottom) > _MOST_AXES and abs(len(top) - len(bottom)) == 1:
        flag = "row_labels" if len(top) < len(bottom) else "header"
        return ReadError(fault, Cure("if the stops are named by numbers", {flag: True}))
    if cures := places.offers_for(reading):  # it is no matrix, so doubts about one are idle
        reading.doubts = [
            each
            for each in reading.doubts
            if any(cure.options.get("layout", "matrix") != "matrix" for cure in each.cures)
        ]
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
            raise _refusal_of_shape(fault, data, reading)
        if not (_is_listed_once(arcs, reading) if both_ways is None else both_ways):
            return arcs
        reading.notes.append("each road goes both ways")
        return (
            symmetric.from_matrix(arcs) if arcs.edges.is_matrix else symmetric.from_edge_list(arcs)
        )


def _read(path: Path, format: str | None, reading: Reading) -> tuple[GraphData, bool]:
    """Return the graph as it is written, and whether that is as a matrix."""
    if reading.top_nodes is not None:
        raise ValueError("a general graph has no sides; leave top_nodes (--top-nodes) out")
    reading.is_general = True
    try:
        data = formats.read_as(path, format, reading)._data
    except ValueError as error:
        if not (on_earth := _offers_on_earth(reading)):
            raise
        doubt = error.doubt if isinstance(error, ReadError) else Doubt(str(error))
        raise ReadError(doubt.text, *on_earth[:1], *doubt.cures[:2], *on_earth[1:]) from None
    if not data.edges.is_matrix and (on_earth := _offers_on_earth(reading)):
        reading.doubts.insert(0, Doubt("the rows were read as pairs, but may be places", on_earth))
    return data, data.edges.is_matrix or reading.format in _MATRIX_FORMATS


def _offers_on_earth(reading: Reading) -> list[Cure]:
    if reading.layout is not None or reading.weight is not None:
        return []
    return [each for each in places.offers_for(reading) if "metric" in each.options]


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
