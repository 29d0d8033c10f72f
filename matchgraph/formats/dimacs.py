"""DIMACS assignment files: `p asn NODES ARCS`, `n ID` for each top node, `a TOP BOTTOM COST`."""

import re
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
_FIELD_COUNTS = {"p asn": 2, "n": 1, "a": 3}


def looks_like_dimacs(text: str) -> bool:
    return bool(re.search(r"^\s*p\s+asn\s", text, re.MULTILINE))


def read_dimacs(raw: bytes, reading: Reading) -> GraphData:
    """Convert a file. Vertices keep their numbers."""
    lines = _lines_by_kind(decode(raw, reading))
    if len(lines["p asn"]) != 1:
        raise ValueError("there should be one line `p asn NODES ARCS`")
    ((first_line, (node_count, arc_count)),) = lines["p asn"].items()
    require_room(node_count, 0)
    if arc_count != len(lines["a"]):
        raise ValueError(
            f"line {first_line} promises {arc_count} arcs, and there are {len(lines['a'])}; "
            "correct it, or check that the file is whole"
        )
    for line, numbers in (lines["n"] | lines["a"]).items():
        if not all(1 <= node <= node_count for node in numbers[:2]):
            raise ValueError(f"line {line} names a node outside 1 to {node_count}; correct it")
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


def _lines_by_kind(text: str) -> dict[str, dict[int, list[Any]]]:
    lines: dict[str, dict[int, list[Any]]] = {kind: {} for kind in _FORMS}
    for number, line in enumerate(text.split("\n"), start=1):
        words = line.split()
        if not words or words[0].startswith("c"):
            continue
        kind_length = 2 if words[0] == "p" else 1
        kind = " ".join(words[:kind_length])
        if kind not in _FORMS:
            raise ValueError(f"line {number} starts with {brief(kind)}; use c, p asn, n or a")
        numbers = numbers_by_line(" ".join(words[kind_length:]), number).get(number, [])
        are_counts = all(type(value) is int and value >= 0 for value in numbers[:2])
        if len(numbers) != _FIELD_COUNTS[kind] or not are_counts:
            raise ValueError(f"line {number} should read `{_FORMS[kind]}`")
        lines[kind][number] = numbers
    return lines
