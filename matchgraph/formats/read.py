"""`read`: choosing a reader for a file."""

import os
import warnings
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from matchgraph.formats.dimacs import looks_like_dimacs, read_dimacs
from matchgraph.formats.graph_files import read_gml, read_graphml, read_node_link
from matchgraph.formats.matrix_market import read_matrix_market
from matchgraph.formats.numpy_files import read_npy, read_npz
from matchgraph.formats.options import Reading, option
from matchgraph.formats.orlib import looks_like_orlib, read_orlib
from matchgraph.formats.source import decode, load
from matchgraph.formats.table import read_table
from matchgraph.formats.tsplib import looks_like_tsplib, read_tsplib
from matchgraph.formats.workbook import read_workbook
from matchgraph.inputs.graph import BipartiteGraph
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import brief
from matchgraph.model.numbers import measure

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
}
_SUFFIXES = {name: name for name in READERS} | {
    "tsv": "csv",
    "tsp": "tsplib",
    "atsp": "tsplib",
    "asn": "dimacs",
}
_OPENINGS = {
    "%%MatrixMarket": "mtx",
    "<?xml": "graphml",
    "<graphml": "graphml",
    "{": "json",
    "graph [": "gml",
    "graph\n[": "gml",
}
_GRAPH_FORMATS = ("graphml", "gml", "json")


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    layout: Literal["matrix", "edges"] | None = None,
    header: bool | None = None,
    row_labels: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    zeros: Literal["keep", "drop"] | None = None,
    weight: str | None = None,
    top_nodes: Iterable[Hashable] | None = None,
    max_bytes: int = 2**30,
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
        "dimacs", "mtx", "npy", "npz", "graphml", "gml" or "json" (node-link).
    layout : {"matrix", "edges"}, optional
        Whether a table is a matrix, or has a row for each edge.
    header, row_labels : bool, optional
        Whether a table's first row, and a matrix's first column, hold labels.
    delimiter, decimal, encoding : str, optional
        The character between cells; the decimal mark, "." or ","; the text encoding.
    sheet : str, optional
        The sheet of a workbook, or the array of an npz file.
    zeros : {"keep", "drop"}, optional
        Whether a weight of zero is an edge. By default it is, and a Matrix Market file that stores
        zeros brings a warning.
    weight : str, optional
        The column of an edge list, or the edge attribute of a graph file, that holds the weights.
    top_nodes : collection, optional
        The top side of a graph file.
    max_bytes : int
        Larger contents, once unpacked, are refused.

    Raises
    ------
    ValueError
        Naming the file, the place and the cure, if the file is malformed or ambiguous.
    """
    reading = Reading(
        layout,
        header,
        row_labels,
        delimiter,
        decimal,
        encoding,
        sheet,
        zeros,
        weight,
        top_nodes,
        max_bytes,
    )
    graph = read_as(Path(path), format, reading)
    for doubt in reading.doubts:
        warnings.warn(f"{path}: {doubt}", stacklevel=2)
    return graph


def read_as(path: Path, format: str | None, reading: Reading) -> BipartiteGraph:
    """Do as `read`, leaving notes and doubts in `reading`."""
    if format is not None and format not in READERS:
        raise ValueError(f"format is {brief(format)}; use one of {', '.join(READERS)}")
    try:
        raw = load(path, reading)
        format = format or _recognise(path, raw, reading)
        reading.notes.insert(0, format)
        _refuse_idle_options(format, reading)
        return BipartiteGraph(_with_zeros_settled(_convert(format, raw, reading), format, reading))
    except ValueError as error:
        raise ValueError(f"{'standard input' if str(path) == '-' else path}: {error}") from None


def _convert(format: str, raw: bytes, reading: Reading) -> GraphData:
    try:
        return READERS[format](raw, reading)
    except (ValueError, MemoryError, ImportError):
        raise
    except Exception as error:  # other libraries' parsers raise all sorts on a damaged file
        raise ValueError(
            f"cannot be read as {format} ({error}); repair it, or give {option('format')}"
        ) from error


def _recognise(path: Path, raw: bytes, reading: Reading) -> str:
    if raw.startswith(b"\x93NUMPY"):
        return "npy"
    if raw.startswith(b"PK\x03\x04"):
        return "xlsx" if b"xl/workbook" in raw else "npz"
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or encrypted Excel file; save it as xlsx or CSV")
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix[1:]
    if suffix in _SUFFIXES:
        return _SUFFIXES[suffix]
    text = decode(raw, replace(reading, notes=[]))
    opening = text[:1000].lstrip()
    for start, format in _OPENINGS.items():
        if opening.startswith(start):
            return format
    if looks_like_tsplib(text):
        return "tsplib"
    if looks_like_dimacs(text[:100_000]):
        return "dimacs"
    return "orlib" if looks_like_orlib(text) else "csv"


def _refuse_idle_options(format: str, reading: Reading) -> None:
    tables = ("csv", "xlsx")
    formats_of = dict.fromkeys(("layout", "header", "row_labels", "decimal"), tables) | {
        "delimiter": ("csv",),
        "sheet": ("xlsx", "npz"),
        "weight": (*tables, *_GRAPH_FORMATS),
        "top_nodes": _GRAPH_FORMATS,
    }
    for name, formats in formats_of.items():
        if getattr(reading, name) is not None and format not in formats:
            raise ValueError(f"{option(name)} does not apply to {format} files; leave it out")


def _with_zeros_settled(data: GraphData, format: str, reading: Reading) -> GraphData:
    if reading.zeros == "drop":
        edges = data.edges.without(data.edges.weights == 0)
        reading.notes.append("zeros dropped")
        return data._replace(edges=edges, extent=measure(edges.weights))
    is_open = reading.zeros is None and format == "mtx" and isinstance(data.edges, SparseEdges)
    if is_open and (count := (data.edges.weights == 0).sum()):
        cure = f"{option('zeros', 'keep')} or {option('zeros', 'drop')}"
        reading.doubts.append(f"{count} stored zeros were read as edges; to be sure, give {cure}")
    return data
