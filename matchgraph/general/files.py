"""`read`, for general graphs."""

import inspect
import os
from pathlib import Path
from typing import Any

from matchgraph.formats import read as formats
from matchgraph.formats.options import Reading
from matchgraph.general.graph import Graph
from matchgraph.inputs import symmetric

_MATRIX_FORMATS = ("mtx", "npz")  # whose sparse files are matrices, and no lists of edges


def read(path: str | os.PathLike[str], format: str | None = None, **options: Any) -> Graph:
    """Read a list of edges, a square table, a DIMACS ``.edge`` file or a graph file.

    The formats and options are those of `matchgraph.read`. One label is one vertex, in whichever
    column it stands.
    """
    inspect.signature(formats.read).bind(path, format, **options)
    reading = Reading.of(options)
    graph = read_as(Path(path), format, reading)
    reading.warn_of_doubts(path)
    return graph


def read_as(path: Path, format: str | None, reading: Reading) -> Graph:
    """Read a general graph from a file, leaving notes and doubts in `reading`."""
    if reading.top_nodes is not None:
        raise ValueError("a general graph has no sides; leave top_nodes (--top-nodes) out")
    reading.is_general = True
    data = formats.read_as(path, format, reading)._data
    if data.is_general:
        return Graph(data)
    is_matrix = data.edges.is_matrix or reading.notes[0] in _MATRIX_FORMATS
    with formats.errors_naming(path):
        return Graph((symmetric.from_matrix if is_matrix else symmetric.from_edge_list)(data))
