"""TSPLIB's travelling salesman files, as a square matrix without its diagonal."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from matchgraph.formats.numerals import numbers_by_line
from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.inputs.weights import read_list
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import INTEGERS, LARGEST_EXACT_DOUBLE, Unit, measure

_KEYWORD = re.compile(r"^[ \t]*([A-Z][A-Z_]{2,})\b[ \t]*:?(.*)$", re.MULTILINE)
_HEADER = re.compile(r"\s*(NAME|TYPE|COMMENT|DIMENSION|EDGE_WEIGHT_TYPE)\s*:")

# For a symmetric matrix, one triangle by columns is the other by rows.
_TRIANGLES: dict[str, tuple[Callable[..., Any], int]] = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def looks_like_tsplib(text: str) -> bool:
    return bool(_HEADER.match(text))


def read_tsplib(raw: bytes, reading: Reading) -> GraphData:
    """Convert a file. Nodes count from 1."""
    entries = _Entries(decode(raw, reading))
    entries.choice("TYPE", ("TSP", "ATSP"), default="TSP")
    if "FIXED_EDGES_SECTION" in entries.found:
        raise ValueError("FIXED_EDGES_SECTION is not supported; remove it to solve without it")
    count = entries.dimension()
    require_room(count, count, 4 * 8 * count * count)
    kind = entries.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *_DISTANCES))
    reading.notes.append(f"{kind} weights, without the diagonal")
    if kind == "EXPLICIT":
        matrix, unit = _explicit(entries, count)
    else:
        matrix, unit = _DISTANCES[kind](_coordinates(entries, count)), INTEGERS
        if not (matrix < LARGEST_EXACT_DOUBLE).all():
            raise ValueError("the coordinates are too large for whole distances; rescale them")
        matrix = matrix.astype(np.int64)
    absent = np.eye(count, dtype=bool)
    if "EDGE_DATA_SECTION" in entries.found:
        absent |= ~_listed_edges(entries, count)
        reading.notes.append("only the listed edges")
    edges = DenseEdges(matrix).without(absent)
    labels = range(1, count + 1)
    return GraphData(labels, labels, edges, unit, measure(edges.weights))


class _Entries:
    """The keywords of a file, each with the rest of its line and the lines up to the next one."""

    def __init__(self, text: str) -> None:
        self.found: dict[str, tuple[int, str, str]] = {}
        keywords = list(_KEYWORD.finditer(text))
        stops = [keyword.start() for keyword in keywords[1:]] + [len(text)]
        for keyword, stop in zip(keywords, stops, strict=False):
            line = text.count("\n", 0, keyword.start()) + 1
            if keyword[1] == "EOF":
                break
            if keyword[1] in self.found and keyword[1] != "COMMENT":
                raise ValueError(f"line {line} repeats {keyword[1]}; keep one")
            self.found[keyword[1]] = line, keyword[2], text[keyword.end() : stop]

    def choice(self, name: str, allowed: tuple[str, ...], default: str | None = None) -> str:
        if default and name not in self.found:
            return default
        line, word = self._first_word(name)
        if word not in allowed:
            raise ValueError(
                f"line {line}: {name} is {brief(word)}; use one of {', '.join(allowed)}"
            )
        return word

    def dimension(self) -> int:
        line, word = self._first_word("DIMENSION")
        if not re.fullmatch("[0-9]{1,18}", word):
            raise ValueError(f"line {line}: DIMENSION is {brief(word)}; give the number of nodes")
        return int(word)

    def numbers(self, name: str) -> dict[int, list[Any]]:
        line, rest, body = self._entry(name)
        return numbers_by_line(rest + body, line)

    def _first_word(self, name: str) -> tuple[int, str]:
        line, rest, _ = self._entry(name)
        return line, next(iter(rest.split()), "")  # a remark may follow

    def _entry(self, name: str) -> tuple[int, str, str]:
        if name not in self.found:
            raise ValueError(f"there is no {name}; add it, or check that the file is whole")
        return self.found[name]


def _explicit(entries: _Entries, count: int) -> tuple[Array, Unit]:
    layout = entries.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES))
    values = [value for line in entries.numbers("EDGE_WEIGHT_SECTION").values() for value in line]
    indices, offset = _TRIANGLES.get(layout, (None, 0))
    wanted = count * count if indices is None else count * (count + 1) // 2 - count * abs(offset)
    if len(values) != wanted:
        raise ValueError(
            f"{layout} needs {wanted} weights for {count} nodes, and EDGE_WEIGHT_SECTION has "
            f"{len(values)}; correct DIMENSION, or check that the file is whole"
        )
    stored, unit, _ = read_list(values, str)
    if indices is None:
        return stored.reshape(count, count), unit
    matrix, (rows, cols) = np.zeros((count, count), stored.dtype), indices(count, offset)
    matrix[rows, cols] = matrix[cols, rows] = stored
    return matrix, unit


def _listed_edges(entries: _Entries, count: int) -> Array:
    """Each run that -1 ends is a node and its neighbours, or else pairs of nodes."""
    is_pairs = entries.choice("EDGE_DATA_FORMAT", ("EDGE_LIST", "ADJ_LIST")) == "EDGE_LIST"
    runs: list[list[int]] = [[]]
    for line, nodes in entries.numbers("EDGE_DATA_SECTION").items():
        for node in nodes:
            if node == -1:
                runs.append([])
            elif type(node) is int and 1 <= node <= count:
                runs[-1].append(node - 1)
            else:
                raise ValueError(f"line {line} names node {brief(node)}; use 1 to {count}")
    listed = np.zeros((count, count), bool)
    for run in filter(None, runs):
        if is_pairs and len(run) % 2:
            raise ValueError("EDGE_DATA_SECTION ends in half an edge; check that the file is whole")
        listed[(run[::2], run[1::2]) if is_pairs else (run[0], run[1:])] = True
    return listed if entries.choice("TYPE", ("TSP", "ATSP"), "TSP") == "ATSP" else listed | listed.T


def _coordinates(entries: _Entries, count: int) -> Array:
    points: dict[int, list[Any]] = {}
    for line, (node, *point) in entries.numbers("NODE_COORD_SECTION").items():
        if len(point) != 2 or not all(x is not None and abs(x) < 1e100 for x in point):
            raise ValueError(f"line {line} should be a node's number and its two coordinates")
        if type(node) is not int or not 1 <= node <= count or node in points:
            raise ValueError(
                f"line {line} names node {brief(node)}; list each of 1 to {count} once"
            )
        points[node] = point
    if len(points) != count:
        raise ValueError(
            f"DIMENSION is {count}, and NODE_COORD_SECTION has {len(points)} nodes; "
            "correct it, or check that the file is whole"
        )
    return np.array([points[node] for node in sorted(points)], float).reshape(count, 2)


def _squared(points: Array) -> Array:
    x, y = points.T
    return np.subtract.outer(x, x) ** 2 + np.subtract.outer(y, y) ** 2


def _geographic(points: Array) -> Array:
    """Coordinates are degrees.minutes. The rough pi and the radius are TSPLIB's own."""
    degrees = np.trunc(points)
    latitude, longitude = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(np.subtract.outer(longitude, longitude))
    difference, total = (np.cos(op.outer(latitude, latitude)) for op in (np.subtract, np.add))
    cosine = ((1 + across) * difference - (1 - across) * total) / 2
    return np.floor(6378.388 * np.arccos(cosine.clip(-1, 1)) + 1)


_DISTANCES: dict[str, Callable[[Array], Array]] = {
    "EUC_2D": lambda points: np.floor(np.sqrt(_squared(points)) + 0.5),
    "CEIL_2D": lambda points: np.ceil(np.sqrt(_squared(points))),
    "ATT": lambda points: np.ceil(np.sqrt(_squared(points) / 10)),
    "GEO": _geographic,
}
