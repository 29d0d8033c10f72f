"""Reading a matching that somebody else wrote down."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from matchgraph.inputs.labels import as_list
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import brief, counted


class NotAMatchingError(ValueError):
    """The pairs are not a matching of the graph."""


def read_pairs(data: GraphData, given: Any, least: Any = 0, most: Any = 1) -> Array:
    """Return the rows above the columns, from pairs, a networkx dict or set, or scipy's arrays.

    Each vertex must have from `least` to `most` partners; those are numbers, or arrays by vertex.
    Whether the pairs are edges is left to the caller. In a general graph, the first vertex of each
    pair is its row.
    """
    pairs = _as_pairs(given)
    try:
        ends = _positions(pairs, data.top, data.bottom, data.is_general)
    except NotAMatchingError as error:
        try:  # `to_dict` and `to_networkx` rename sides that share a label
            ends = _positions(pairs, *data.node_names(), data.is_general)
        except NotAMatchingError:
            raise error from None
    found = np.array(sorted(set(ends)), np.int64).reshape(-1, 2).T
    first_col = 0 if data.is_general else len(data.top)
    heads = found[1] + first_col
    heads = heads[heads != found[0]]  # a loop is no edge, which is the caller's to say
    loads = np.bincount(np.append(found[0], heads), minlength=first_col + len(data.bottom))
    least, most = (np.broadcast_to(each, len(loads)) for each in (least, most))
    for vertex in ((loads < least) | (loads > most)).nonzero()[0][:1].tolist():
        load, name = loads[vertex], data.vertex_name(vertex)
        if load > most[vertex] == 1:
            raise NotAMatchingError(f"{name} is in two pairs")
        bound = (
            f"capacity is {most[vertex]}" if load > most[vertex] else f"minimum is {least[vertex]}"
        )
        raise NotAMatchingError(f"{name} is in {counted(load, 'pair')}, and its {bound}")
    return found


def _as_pairs(given: Any) -> list[tuple[Hashable, ...]]:
    if isinstance(given, Mapping):
        return list(zip(as_list(given.keys()), as_list(given.values()), strict=True))
    if isinstance(given, tuple) and [hasattr(half, "ndim") for half in given] == [True] * 2:
        if given[0].ndim != 1 or given[0].shape != given[1].shape:
            raise NotAMatchingError("the arrays of rows and of columns differ in shape")
        return list(zip(as_list(given[0]), as_list(given[1]), strict=True))
    try:
        pairs = [
            tuple(as_list(pair)) for pair in (given.tolist() if hasattr(given, "tolist") else given)
        ]
        set(pairs)  # labels are hashable
    except TypeError:
        raise TypeError(
            f"cannot read pairs from {brief(given)}; give (top, bottom) pairs, a dict of partners "
            "or a tuple of two index arrays"
        ) from None
    if odd := [pair for pair in pairs if len(pair) != 2]:
        raise NotAMatchingError(f"{brief(odd[0])} is not a pair")
    return pairs


def _positions(
    pairs: list[Any], top: Labels, bottom: Labels, is_general: bool
) -> list[tuple[int, int]]:
    row_of = {label: row for row, label in enumerate(top)}
    col_of = {label: col for col, label in enumerate(bottom)}
    either_way = row_of.keys().isdisjoint(col_of)
    ends = []
    for pair in pairs:
        u, v = pair[::-1] if either_way and pair[0] in col_of else pair
        if u not in row_of or v not in col_of:
            label, side = (u, "top") if u not in row_of else (v, "bottom")
            kind = "vertex" if is_general else f"{side} vertex"
            raise NotAMatchingError(f"in the pair {brief(pair)}, {brief(label)} is no {kind}")
        row, col = row_of[u], col_of[v]
        ends.append((col, row) if is_general and col < row else (row, col))
    return ends
