"""`read`: choosing a reader for a file."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from matchgraph.formats.orlib import looks_like_orlib, read_orlib
from matchgraph.formats.table import read_table
from matchgraph.formats.text import read_text
from matchgraph.formats.tsplib import looks_like_tsplib, read_tsplib
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.graph import BipartiteGraph

READERS: dict[str, Callable[[str], GraphData]] = {
    "csv": read_table,
    "orlib": read_orlib,
    "orlib-dense": partial(read_orlib, layout="dense"),
    "orlib-sparse": partial(read_orlib, layout="sparse"),
    "tsplib": read_tsplib,
}


def read(path: str | os.PathLike[str], format: str | None = None) -> BipartiteGraph:
    """Read a problem from a file.

    Parameters
    ----------
    path : str or path
    format : {"csv", "orlib", "orlib-dense", "orlib-sparse", "tsplib"}, optional
        By default, a file that starts with a TSPLIB keyword is one, a file whose first line is a
        lone count is an OR-Library file, and any other, or any ``.csv`` or ``.tsv``, is a matrix.

    Raises
    ------
    ValueError
        Naming the file and the line, if the file is malformed or can be read in two ways.
    """
    if format is not None and format not in READERS:
        raise ValueError(f"format is {brief(format)}; use one of {', '.join(READERS)}")
    path = Path(path)
    try:
        text = read_text(path)
        return BipartiteGraph(READERS[format or _recognise(path, text)](text))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _recognise(path: Path, text: str) -> str:
    if path.suffix.lower() in (".csv", ".tsv"):
        return "csv"
    if path.suffix.lower() in (".tsp", ".atsp") or looks_like_tsplib(text):
        return "tsplib"
    return "orlib" if looks_like_orlib(text) else "csv"
