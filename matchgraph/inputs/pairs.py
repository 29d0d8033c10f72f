"""Reading a matching that somebody else wrote down."""

from collections.abc import Hashable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from matchgraph.inputs.labels import as_list
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import brief


class NotAMatchingError(ValueError):
    """The pairs are not a matching of the graph."""


def read_pairs(data: GraphData, given: Any) -> Array:
    """Return each row's column or NONE, from pairs, a networkx dict or set, or scipy's arrays.

    Whether the pairs are edges is left to the caller. In a general graph, the first vertex of each
    pair is its row.
    """
    pairs = _as_pairs(given)
    if data.is_general:
        return _read_within_one_side(data.top, pairs)
    try:
        ends = _positions(pairs, data.top, data.bottom)
    except NotAMatchingError as error:
        try:  # `to_dict` and `to_networkx` rename sides that share a label
            ends = _positions(pairs, *data.node_names())
        except NotAMatchingError:
            raise error from None
    col_of_row = np.full(len(data.top), NONE, np.int32)
    has_mate = np.zeros(len(data.bottom), bool)
    for row, col in dict.fromkeys(ends):
        if col_of_row[row] != NONE:
            raise NotAMatchingError(f"top vertex {brief(data.top[row])} is in two pairs")
        if has_mate[col]:
            raise NotAMatchingError(f"bottom vertex {brief(data.bottom[col])} is in two pairs")
        col_of_row[row], has_mate[col] = col, True
    return col_of_row


def _read_within_one_side(labels: Labels, pairs: list[Any]) -> Array:
    position = {label: index for index, label in enumerate(labels)}
    for label in chain.from_iterable(pairs):
        if label not in position:
            raise NotAMatchingError(f"{brief(label)} is no vertex")
    col_of_row, seen = np.full(len(labels), NONE, np.int32), set[int]()
    for ends in dict.fromkeys(tuple(sorted(map(position.__getitem__, pair))) for pair in pairs):
        for vertex in seen.intersection(ends):
            raise NotAMatchingError(f"vertex {brief(labels[vertex])} is in two pairs")
        seen.update(ends)
        col_of_row[ends[0]] = ends[1]
    return col_of_row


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


def _positions(pairs: list[Any], top: Labels, bottom: Labels) -> list[tuple[int, int]]:
    row_of = {label: row for row, label in enumerate(top)}
    col_of = {label: col for col, label in enumerate(bottom)}
    either_way = row_of.keys().isdisjoint(col_of)
    ends = []
    for pair in pairs:
        u, v = pair[::-1] if either_way and pair[0] in col_of else pair
        if u not in row_of or v not in col_of:
            label, side = (u, "top") if u not in row_of else (v, "bottom")
            raise NotAMatchingError(
                f"in the pair {brief(pair)}, {brief(label)} is no {side} vertex"
            )
        ends.append((row_of[u], col_of[v]))
    return ends
