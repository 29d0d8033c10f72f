"""`read`: choosing a reader for a file."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from matchgraph.formats.orlib import looks_like_orlib, read_orlib
from matchgraph.formats.table import read_table
from matchgraph.formats.text import read_text
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.graph import BipartiteGraph

READERS: dict[str, Callable[[str], GraphData]] = {
    "csv": read_table,
    "orlib": read_orlib,
    "orlib-dense": partial(read_orlib, layout="dense"),
    "orlib-sparse": partial(read_orlib, layout="sparse"),
}


def read(path: str | os.PathLike[str], format: str | None = None) -> BipartiteGraph:
    """Read a problem from a file.

    Parameters
    ----------
    path : str or path
    format : {"csv", "orlib", "orlib-dense", "orlib-sparse"}, optional
        By default a file whose first line is a lone count is an OR-Library file, unless its name
        ends in ``.csv`` or ``.tsv``, and any other is a CSV matrix.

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
        if format is None:
            is_table = path.suffix.lower() in (".csv", ".tsv") or not looks_like_orlib(text)
            format = "csv" if is_table else "orlib"
        return BipartiteGraph(READERS[format](text))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
