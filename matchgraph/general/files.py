"""`read`, for general graphs."""

import inspect
import os
from pathlib import Path
from typing import Any

from matchgraph.formats import read as formats
from matchgraph.formats.one_set import read_undirected
from matchgraph.formats.options import Reading
from matchgraph.general.graph import Graph


def read(path: str | os.PathLike[str], format: str | None = None, **options: Any) -> Graph:
    """Read a list of edges, a square table, a DIMACS ``.edge`` file or a graph file.

    The formats and options are those of `matchgraph.read`. One label is one vertex, in whichever
    column it stands.
    """
    inspect.signature(formats.read).bind(path, format, **options)
    reading = Reading.of(options)
    graph = Graph(read_undirected(Path(path), format, reading))
    reading.warn_of_doubts(path)
    return graph
