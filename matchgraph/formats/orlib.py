"""OR-Library's assignment files: n, then all n * n costs or a line `i j cost` for each edge."""

from typing import Any

import numpy as np

from matchgraph.formats.numerals import numbers_by_line
from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.inputs.weights import read_list
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.errors import brief
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.memory import require_room


def looks_like_orlib(text: str) -> bool:
    """Return whether the first line is a lone count, and no delimiter follows."""
    first_line = text.lstrip().partition("\n")[0].strip()
    return first_line.isdigit() and not any(mark in text for mark in ",;")


def read_orlib(raw: bytes, reading: Reading, layout: str | None = None) -> GraphData:
    """Convert a file. Vertices count from 1. `layout` is "dense", "sparse" or None."""
    lines = numbers_by_line(decode(raw, reading))
    first_line = next(iter(lines))
    count = lines[first_line].pop(0)
    if type(count) is not int or count < 0:
        raise ValueError(f"line {first_line} should start with the number of rows, not {count}")
    require_room(count, count)
    lines = {line: numbers for line, numbers in lines.items() if numbers}
    values = [number for numbers in lines.values() for number in numbers]

    edges: Edges
    if (layout or _find_layout(count, lines, len(values))) == "dense":
        if len(values) != count * count:
            raise ValueError(
                f"line {first_line} promises {count} x {count} = {count * count} costs, and "
                f"{len(values)} follow; correct it, or check that the file is whole"
            )
        stored, unit, extent = read_list(values, str)
        edges = DenseEdges(stored.reshape(count, count))
    else:
        if fault := _first_bad_edge(count, lines):
            raise ValueError(fault)
        stored, unit, extent = read_list(values[2::3], str)
        rows, cols = np.array(values[0::3], int) - 1, np.array(values[1::3], int) - 1
        edges = SparseEdges.from_pairs((count, count), rows, cols, stored)
    reading.notes.append("a full matrix" if edges.is_matrix else "a list of edges")
    labels = range(1, count + 1)
    parallel = isinstance(edges, SparseEdges) and edges.has_repeats()
    return GraphData(labels, labels, edges, unit, extent, parallel)


def _find_layout(count: int, lines: dict[int, list[Any]], value_count: int) -> str:
    if value_count != count * count:
        triples = sum(len(numbers) == 3 for numbers in lines.values())
        return "sparse" if 2 * triples > len(lines) else "dense"
    if not lines or _first_bad_edge(count, lines):
        return "dense"
    raise ValueError(
        "the file reads both as a full matrix and as lines of `i j cost`; "
        "give the format as orlib-dense or orlib-sparse"
    )


def _first_bad_edge(count: int, lines: dict[int, list[Any]]) -> str | None:
    for line, numbers in lines.items():
        if len(numbers) != 3:
            return f"line {line} has {len(numbers)} numbers; an edge is written `i j cost`"
        for vertex in numbers[:2]:
            if type(vertex) is not int or not 1 <= vertex <= count:
                return f"line {line} names vertex {brief(vertex)}; number them from 1 to {count}"
    return None
