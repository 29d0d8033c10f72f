"""`read`: choosing a reader for a file."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from matchgraph.formats import preflib
from matchgraph.formats.advice import Cure, ReadError, option
from matchgraph.formats.dimacs import looks_like_dimacs, read_dimacs
from matchgraph.formats.graph_files import read_gml, read_graphml, read_node_link
from matchgraph.formats.matrix_market import read_matrix_market
from matchgraph.formats.numerals import decimal_places
from matchgraph.formats.numpy_files import read_npy, read_npz
from matchgraph.formats.options import Reading
from matchgraph.formats.orlib import looks_like_orlib, read_orlib
from matchgraph.formats.source import decode, load
from matchgraph.formats.table import read_table
from matchgraph.formats.tsplib import looks_like_tsplib, read_tsplib
from matchgraph.formats.unlisted import with_other_pairs
from matchgraph.formats.workbook import read_workbook
from matchgraph.inputs.graph import BipartiteGraph
from matchgraph.inputs.ranks import are_ranks
from matchgraph.inputs.weights import read_list
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.numbers import FLOATS, Unit, measure


def _read_preflib(raw: bytes, reading: Reading) -> GraphData:
    data = preflib.read_preflib(raw, reading)
    return data if reading.unlisted_cost is None else with_other_pairs(data, reading)


READERS: dict[str, Callable[[bytes, Reading], GraphData]] = {
    "csv": read_table,
    "xlsx": read_workbook,
    "orlib": read_orlib,
    "orlib-dense": partial(read_orlib, layout="dense"),
    "orlib-sparse": partial(read_orlib, layout="sparse"),
    "tsplib": read_tsplib,
    "dimacs": read_dimacs,
    "mtx": read_matrix_market,
    "npy": read_npy,
    "npz": read_npz,
    "graphml": read_graphml,
    "gml": read_gml,
    "json": read_node_link,
    "preflib": _read_preflib,
}
_SUFFIXES = {name: name for name in READERS} | {
    "tsv": "csv",
    "tsp": "tsplib",
    "atsp": "tsplib",
    "asn": "dimacs",
    **dict.fromkeys(("soc", "soi", "toc", "toi"), "preflib"),
}
_OPENINGS = {
    "%%MatrixMarket": "mtx",
    "<?xml": "graphml",
    "<graphml": "graphml",
    "{": "json",
    "graph [": "gml",
    "graph\n[": "gml",
    'Creator "': "gml",
}
_GRAPH_FORMATS = ("graphml", "gml", "json")


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    layout: Literal["matrix", "edges", "choices"] | None = None,
    header: bool | None = None,
    row_labels: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    zeros: Literal["keep", "drop"] | None = None,
    weight: str | int | None = None,
    top_nodes: Iterable[Hashable] | None = None,
    max_bytes: int = 2**30,
    top: str | int | Sequence[str | int] | None = None,
    bottom: str | int | Sequence[str | int] | None = None,
    choices: Iterable[str | int] | None = None,
    choice_costs: Sequence[Any] | None = None,
    ignore: Iterable[str | int] | None = None,
    missing: Iterable[Any] | None = None,
    marks: Mapping[str, Any] | None = None,
    nan_policy: Literal["raise", "omit"] | None = None,
    exact: bool = False,
    forbid: str | int | Iterable[str | int] | None = None,
    keep: Literal["first", "last", "all"] | None = None,
    rename: Mapping[str, str] | None = None,
    unlisted_cost: Any = None,
    transpose: bool = False,
) -> BipartiteGraph:
    """Read a problem from a file, which may be gzipped, or from standard input.

    An option that is None is worked out from the file. Where the file can be read in two ways, an
    error or a warning says so and names the option that settles it.

    Parameters
    ----------
    path : str or path
        The file, or "-" for standard input.
    format : str, optional
        "csv" (any delimited text), "xlsx", "orlib", "orlib-dense", "orlib-sparse", "tsplib",
        "dimacs", "mtx", "npy", "npz", "graphml", "gml", "json" (node-link) or "preflib".
    layout : {"matrix", "edges", "choices"}, optional
        Whether a table is a matrix, has a row for each edge, or has each row's choices.
    header, row_labels : bool, optional
        Whether a table's first row, and a matrix's first column, hold labels.
    delimiter, decimal, encoding : str, optional
        The character between cells; the decimal mark, "." or ","; the text encoding.
    sheet : str, optional
        The sheet of a workbook, or the array of an npz file.
    zeros : {"keep", "drop"}, optional
        Whether a weight of zero is an edge. By default it is, with a warning if a Matrix Market
        file stores zeros, or if a table's zeros seem to mean "no pair".
    weight : str or int, optional
        The column of an edge list, or the edge attribute of a graph file, that holds the weights.
    top_nodes : collection, optional
        The top side of a graph file.
    max_bytes : int
        Larger contents, once unpacked, are refused.
    top, bottom : str, int or list, optional
        The columns of a table that name the vertices. Any column is given by its name, or by its
        number from 1. A list joins columns, such as first and last names. A matrix has only `top`.
    choices, choice_costs : list, optional
        The columns that hold each row's choices, best first; and the cost of each rank, which is
        otherwise the rank itself.
    ignore : list, optional
        Columns to leave out, or the labels of rows to leave out.
    missing : list, optional
        More marks for a forbidden pair, such as ``"x"``.
    marks : dict, optional
        The weights for which marks or words stand, such as ``{"x": 1}``.
    nan_policy : {"raise", "omit"}, optional
        Whether NaN is an error, as by default, or a missing edge.
    exact : bool
        Keep decimals as they are typed, as `decimal.Decimal`, rather than round them to floats.
    forbid : str or list, optional
        A column of an edge list that forbids each pair for which it has anything but a blank, a no
        or a zero. With ``"COLUMN=MARK"``, only that mark forbids.
    keep : {"first", "last", "all"}, optional
        Which row counts where somebody, or some pair, has several. With "all", a second Ana
        becomes "Ana (2)", and a pair has the best of its weights.
    rename : dict, optional
        The right spelling of labels, such as ``{"Acron": "Acorn"}``.
    unlisted_cost : number, optional
        The weight of every pair that has no row, has a blank cell, or was not chosen.
    transpose : bool
        Read each column of a table as a row, as when people's choices run down the page. The other
        options then speak of the table as it is after that.

    Raises
    ------
    ValueError
        Naming the file, the place and the cure, if the file is malformed or ambiguous.
    """
    reading = Reading.of(locals())
    graph = read_as(Path(path), format, reading)
    reading.warn_of_doubts(path)
    return graph


def read_as(path: Path, format: str | None, reading: Reading) -> BipartiteGraph:
    """Read a bipartite graph from a file, leaving notes and doubts in `reading`."""
    if format is not None and format not in READERS:
        raise ValueError(f"format is {brief(format)}; use one of {', '.join(READERS)}")
    with errors_naming(path):
        raw = load(path, reading)
        format = format or recognise(path, raw, reading)
        reading.format = format
        reading.notes.insert(0, format)
        _refuse_idle_options(format, reading)
        data = _with_zeros_settled(_convert(format, raw, reading), format, reading)
        is_typed = reading.exact and format not in ("npy", "npz")
        return BipartiteGraph(_as_decimals(data) if is_typed else data)


@contextmanager
def errors_naming(path: Path) -> Iterator[None]:
    """Put the file's name before any error about its contents."""
    name = "standard input" if str(path) == "-" else path
    try:
        yield
    except ReadError as error:
        raise error.at(name) from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _as_decimals(data: GraphData) -> GraphData:
    """Turn floats that were parsed from text back into the shortest decimals that give them."""
    if data.unit != FLOATS or data.edges.weights.dtype == object:
        return data
    weights = data.edges.weights.reshape(-1)
    if (places := decimal_places(weights)) is not None:
        stored, unit = np.rint(weights * 10**places), Unit(Decimal, 10**places)
        extent = measure(stored)
    else:
        stored, unit, extent = read_list([Decimal(repr(x)) for x in weights.tolist()], str, None)
    edges = data.edges.with_weights(stored.reshape(data.edges.weights.shape))
    return data._replace(edges=edges, unit=unit, extent=extent)


def _convert(format: str, raw: bytes, reading: Reading) -> GraphData:
    try:
        return READERS[format](raw, reading)
    except (ValueError, MemoryError, ImportError):
        raise
    except Exception as error:  # other libraries' parsers raise all sorts on a damaged file
        raise ValueError(
            f"cannot be read as {format} ({error}); repair it, or give {option('format')}"
        ) from error


def recognise(path: Path, raw: bytes, reading: Reading) -> str:
    """Return the format of a file, by its first bytes, its name or its first words."""
    if raw.startswith(b"\x93NUMPY"):
        return "npy"
    if raw.startswith(b"PK\x03\x04"):
        return "xlsx" if b"xl/workbook" in raw else "npz"
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or encrypted Excel file; save it as xlsx or CSV")
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix[1:]
    if suffix in _SUFFIXES:
        return _SUFFIXES[suffix]
    text = decode(raw, reading.trial())
    opening = text[:1000].lstrip()
    for start, format in _OPENINGS.items():
        if opening.startswith(start):
            return format
    if preflib.looks_like_preflib(text):
        return "preflib"
    if looks_like_tsplib(text):
        return "tsplib"
    if looks_like_dimacs(text[:100_000]):
        return "dimacs"
    return "orlib" if looks_like_orlib(text) else "csv"


def _refuse_idle_options(format: str, reading: Reading) -> None:
    tables = ("csv", "xlsx")
    for_tables = (
        "layout header row_labels decimal top bottom choices ignore missing marks "
        "forbid keep rename transpose"
    )
    formats_of = dict.fromkeys(for_tables.split(), tables) | {
        "nan_policy": (*tables, "mtx", "npy", "npz"),
        "choice_costs": (*tables, "preflib"),
        "unlisted_cost": (*tables, "preflib"),
        "delimiter": ("csv",),
        "sheet": ("xlsx", "npz"),
        "weight": (*tables, *_GRAPH_FORMATS),
        "top_nodes": _GRAPH_FORMATS,
    }
    for name, formats in formats_of.items():
        if getattr(reading, name) is not None and format not in formats:
            raise ValueError(f"{option(name)} does not apply to {format} files; leave it out")
    if reading.encoding is not None and format in ("xlsx", "npy", "npz"):
        reading.doubt(f"{option('encoding')} has no effect on {format} files; leave it out")


def _with_zeros_settled(data: GraphData, format: str, reading: Reading) -> GraphData:
    if reading.zeros == "drop":
        edges = data.edges.without(data.edges.weights == 0)
        reading.notes.append("zeros dropped")
        if not reading.maximize and are_ranks(data._replace(edges=edges)):
            reading.ranks = data._replace(edges=edges)
        return data._replace(edges=edges, extent=measure(edges.weights))
    is_open = reading.zeros is None and format == "mtx" and not data.edges.is_matrix
    if is_open and (count := (data.edges.weights == 0).sum()):
        reading.doubt(
            f"{count} stored zeros were read as edges",
            Cure("if they are none", {"zeros": "drop"}),
            Cure("if that is right", {"zeros": "keep"}),
        )
    return data
