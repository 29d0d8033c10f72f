"""DIMACS files.

An assignment has `p asn NODES ARCS`, `n ID` for each top node and `a TOP BOTTOM COST`. A general
graph has `p edge NODES EDGES` and `e U V WEIGHT`, where the weight may be left out.
"""

import re
from itertools import chain
from typing import Any

import numpy as np

from matchgraph.formats.numerals import numbers_by_line
from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.inputs.weights import read_list
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import brief
from matchgraph.model.memory import require_room

_FORMS = {"p asn": "p asn NODES ARCS", "n": "n ID", "a": "a TOP BOTTOM COST"}
_GENERAL_FORMS = {"p edge": "p edge NODES EDGES", "e": "e U V WEIGHT"}
_FIELD_COUNTS = {"p asn": [2], "n": [1], "a": [3], "p edge": [2], "e": [2, 3]}

_Lines = dict[str, dict[int, list[Any]]]  # by kind and line number: the numbers on the line


def looks_like_dimacs(text: str) -> bool:
    return bool(re.search(r"^\s*p\s+(asn|edge)\s", text, re.MULTILINE))


def read_dimacs(raw: bytes, reading: Reading) -> GraphData:
    """Convert a file. Vertices keep their numbers."""
    text = decode(raw, reading)
    if not re.search(r"^\s*p\s+edge\s", text, re.MULTILINE):
        return _read_assignment(*_checked(_lines_by_kind(text, _FORMS), _FORMS))
    if not reading.is_general:
        raise ValueError("this is a general graph; use matchgraph.general.read (matchgraph pair)")
    lines, node_count = _checked(_lines_by_kind(text, _GENERAL_FORMS), _GENERAL_FORMS)
    if len({len(numbers) for numbers in lines["e"].values()}) > 1:
        line = min(lines["e"], key=lambda line: len(lines["e"][line]))
        raise ValueError(f"line {line} has no weight, and others have; give all one, or none")
    rows, cols = (np.array([edge[end] - 1 for edge in lines["e"].values()], int) for end in (0, 1))
    stored, unit, extent = read_list([[*edge, 1][2] for edge in lines["e"].values()], str)
    edges, nodes = (
        SparseEdges.from_pairs((node_count,) * 2, rows, cols, stored),
        range(1, node_count + 1),
    )
    return GraphData(nodes, nodes, edges, unit, extent)


def _checked(lines: _Lines, forms: dict[str, str]) -> tuple[_Lines, int]:
    """Return the lines, and the number of nodes."""
    problem, *others = forms
    if len(lines[problem]) != 1:
        raise ValueError(f"there should be one line `{forms[problem]}`")
    ((first_line, (node_count, count)),) = lines[problem].items()
    require_room(node_count, 0)
    if count != len(lines[others[-1]]):
        raise ValueError(
            f"line {first_line} promises {count} {forms[problem].split()[-1].lower()}, and there "
            f"are {len(lines[others[-1]])}; correct it, or check that the file is whole"
        )
    for line, numbers in chain.from_iterable(lines[kind].items() for kind in others):
        if not all(1 <= node <= node_count for node in numbers[:2]):
            raise ValueError(f"line {line} names a node outside 1 to {node_count}; correct it")
    return lines, node_count


def _read_assignment(lines: _Lines, node_count: int) -> GraphData:
    is_top = np.zeros(node_count + 1, bool)
    is_top[[node for (node,) in lines["n"].values()]] = True
    for line, (top, bottom, _) in lines["a"].items():
        if not is_top[top] or is_top[bottom]:
            raise ValueError(
                f"line {line} should lead from a node that has an `n` line to one that has not"
            )
    sides = is_top.nonzero()[0], (~is_top).nonzero()[0][1:]
    rows, cols = (
        side.searchsorted([arc[end] for arc in lines["a"].values()])
        for end, side in enumerate(sides)
    )
    stored, unit, extent = read_list([cost for _, _, cost in lines["a"].values()], str)
    edges = SparseEdges.from_pairs((len(sides[0]), len(sides[1])), rows, cols, stored)
    top, bottom = (tuple(side.tolist()) for side in sides)
    return GraphData(top, bottom, edges, unit, extent, edges.has_repeats())


def _lines_by_kind(text: str, forms: dict[str, str]) -> _Lines:
    lines: _Lines = {kind: {} for kind in forms}
    for number, line in enumerate(text.split("\n"), start=1):
        words = line.split()
        if not words or words[0].startswith("c"):
            continue
        kind_length = 2 if words[0] == "p" else 1
        kind = " ".join(words[:kind_length])
        if kind not in forms:
            *kinds, last = "c", *forms
            raise ValueError(
                f"line {number} starts with {brief(kind)}; use {', '.join(kinds)} or {last}"
            )
        numbers = numbers_by_line(" ".join(words[kind_length:]), number).get(number, [])
        are_counts = all(type(value) is int and value >= 0 for value in numbers[:2])
        if len(numbers) not in _FIELD_COUNTS[kind] or not are_counts:
            raise ValueError(f"line {number} should read `{forms[kind]}`")
        lines[kind][number] = numbers
    return lines
