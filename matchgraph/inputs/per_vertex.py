"""Arguments that give a value to each vertex, such as prices and capacities."""

from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.labels import as_list, misspellings, nearest
from matchgraph.inputs.tensors import plain_scalar
from matchgraph.inputs.weights import Place
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import brief, listing, warn


class PerVertex(NamedTuple):
    """The values of the top vertices and then the bottom ones, a side's single value only once."""

    values: Any  # a list, or an array of int64
    repeats: Array  # by value: the number of vertices that it stands for
    place: Place


def read_per_vertex(data: GraphData, given: Any, name: str, default: Any = None) -> PerVertex:
    """Read one value, a pair for the sides, or a mapping, which needs a `default` for gaps."""
    if data.is_general:
        return _read_for_one_side(data.top, given, name)
    if is_scalar(given) or (hasattr(given, "keys") and set(data.top).isdisjoint(data.bottom)):
        given = given, given
    elif hasattr(given, "keys") or len(given) != 2:
        raise ValueError(
            f"{name} should be one number or a pair (top, bottom); each half of the pair is a "
            "number, a sequence in vertex order or a mapping by label"
        )
    elif not isinstance(given, tuple) and all(map(is_scalar, given)):
        _doubt_pair(data, given, name)
    if default is not None:  # so a misspelt label would otherwise pass unseen
        is_shared = given[0] is given[1] and hasattr(given[0], "keys")
        for half, labels in zip(given, data[:2], strict=True):
            _refuse_strangers(half, [*data.top, *data.bottom] if is_shared else labels, name)
    top, top_repeats = _side_values(given[0], data.top, name, "top ", default)
    bottom, bottom_repeats = _side_values(given[1], data.bottom, name, "bottom ", default)

    def place(index: int) -> str:
        side, labels, repeats = "top", data.top, top_repeats
        if index >= len(top):
            side, labels, repeats, index = "bottom", data.bottom, bottom_repeats, index - len(top)
        whose = f"{side} vertex {brief(labels[index])}" if repeats == 1 else f"the {side} vertices"
        return f"the {name} of {whose}"

    repeats = np.repeat([top_repeats, bottom_repeats], [len(top), len(bottom)])
    return PerVertex(_joined(top, bottom), repeats, place)


def read_side(labels: Labels, given: Any, name: str, side: str) -> tuple[Any, Place]:
    """Return a value for each vertex of one side. An array stays one, and so keeps its type."""
    _refuse_strangers(given, labels, name)
    if isinstance(given, np.ndarray) and given.shape == (len(labels),):
        values: Any = given
    elif getattr(given, "ndim", 1) > 1:
        raise ValueError(
            f"{name} has the shape {given.shape}; give one value for each {side} vertex"
        )
    else:
        values, repeats = _side_values(given, labels, name, f"{side} ", None)
        values = values * repeats
    if is_scalar(given):
        return values, lambda _: f"the {name} of the {side} vertices"
    return values, lambda index: f"the {name} of {side} vertex {brief(labels[index])}"


def _refuse_strangers(given: Any, labels: Any, name: str) -> None:
    if hasattr(given, "keys") and (strangers := [*set(given.keys()).difference(labels)]):
        twin = nearest(strangers[0], labels)
        raise ValueError(
            f"{name} names {listing(strangers)}, which is no such vertex; "
            + (
                f"did you mean {brief(twin)}? Otherwise"
                if isinstance(twin, str)
                else "correct it, or"
            )
            + " declare a vertex that has no edges with BipartiteGraph.with_vertices"
        )


def single_values(given: Any) -> list[Any]:
    """Return the one value that a valid argument gives to each side's vertices, or else None."""
    halves = [given] * 2 if is_scalar(given) or hasattr(given, "keys") else given
    return [plain_scalar(half) if is_scalar(half) else None for half in halves]


def _read_for_one_side(labels: Labels, given: Any, name: str) -> PerVertex:
    values, repeats = _side_values(given, labels, name, "", None)

    def place(index: int) -> str:
        return f"the {name} of vertex {brief(labels[index])}" if repeats == 1 else name

    return PerVertex(_joined(values, values), np.full(2 * len(values), repeats), place)


def _doubt_pair(data: GraphData, given: Any, name: str) -> None:
    """Two numbers in a list or array could as well be meant for a side of two vertices."""
    first, second = as_list(given)
    if first != second and 2 in data.edges.shape:
        cure = f"(1, [{first}, {second}])" if len(data.bottom) == 2 else f"([{first}, {second}], 1)"
        warn(
            f"{name} was read as {first} for every top vertex and {second} for every bottom one. "
            f"Pass a tuple to say so, or give each side its own, as in {cure}"
        )


def _side_values(given: Any, labels: Labels, name: str, side: str, default: Any) -> tuple[Any, int]:
    if is_scalar(given):
        return [plain_scalar(given)], len(labels)
    if hasattr(given, "keys"):
        values = []
        for label in labels:
            try:
                values.append(given[label])
            except KeyError:
                if default is None:
                    raise ValueError(
                        f"{name} has no value for {side}vertex {brief(label)}; add one"
                    ) from None
                values.append(default)
        _doubt_spelling(given, labels, name)
        return values, 1
    if len(given) != len(labels):
        raise ValueError(
            f"{name} has {len(given)} values for {len(labels)} {side}vertices; "
            "give one for each, or a single number"
        )
    if type(given) is np.ndarray and given.ndim == 1 and given.dtype.kind == "i":
        return given.astype(np.int64, copy=False), 1
    return given.tolist() if hasattr(given, "tolist") else list(given), 1


def _doubt_spelling(given: Any, labels: Labels, name: str) -> None:
    """A vertex that a mapping leaves out may be a misspelling of one that it has."""
    if len(given) < len(labels) and not isinstance(labels, range):
        counts = {label: 1 + (label in given) for label in labels}
        for slip, label in islice(misspellings(counts).items(), 1):
            warn(f"{name} has no value for {brief(slip)}; did you mean {brief(label)}?")


def _joined(top: Any, bottom: Any) -> Any:
    lists = [each for each in (top, bottom) if isinstance(each, list)]
    are_words = (type(value) is int and abs(value) < 2**63 for each in lists for value in each)
    if len(lists) < 2 and all(are_words):
        return np.concatenate([np.asarray(each, np.int64) for each in (top, bottom)])
    return [
        value
        for each in (top, bottom)
        for value in (each if isinstance(each, list) else each.tolist())
    ]


def is_scalar(given: Any) -> bool:
    return isinstance(given, str) or not hasattr(given, "__len__") or getattr(given, "ndim", 1) == 0
