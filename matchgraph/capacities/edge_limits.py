"""Reading `edge_capacity`: the most that may go along each edge."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from matchgraph._lazy import is_networkx_graph
from matchgraph.capacities.amounts import read_amounts
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.per_vertex import is_scalar
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels, edge_name
from matchgraph.model.errors import InvalidWeightError, brief, listing
from matchgraph.model.numbers import Weights


def read_edge_limits(problem: Any, data: GraphData, given: Any) -> tuple[Array, Weights]:
    """Return the pairs that have their own capacity, and the capacities, the usual one first.

    A pair is row << 32 | column.
    """
    if isinstance(given, str):
        rows, cols, values = _by_pair(data, _attributes(problem, given))
    elif is_scalar(given):
        return np.empty(0, np.int64), read_amounts([given], lambda _: "edge_capacity")
    elif (
        isinstance(given, Mapping)
        and not hasattr(given, "nnz")
        and all(map(is_scalar, given.values()))
    ):
        rows, cols, values = _by_pair(data, given)
    else:
        rows, cols, values = _from_table(data, given)

    def place(index: int) -> str:
        name = edge_name(data.top, data.bottom, rows[index - 1], cols[index - 1])
        return f"the capacity of edge {name}"

    return rows.astype(np.int64) << 32 | cols, read_amounts([None, *values], place)


def _attributes(problem: Any, name: str) -> dict[Any, Any]:
    if not is_networkx_graph(problem) or problem.is_multigraph():
        raise ValueError(
            f"edge_capacity is {brief(name)}, which can name an attribute only in a networkx graph "
            "without parallel edges; give a number, a dict by pair or a matrix"
        )
    found = {(u, v): value for u, v, value in problem.edges(data=name) if value is not None}
    if not found and problem.number_of_edges():
        present = list(dict.fromkeys(key for *_, each in problem.edges(data=True) for key in each))
        raise ValueError(f"no edge has the attribute {brief(name)}; they have {listing(present)}")
    return found


def _by_pair(data: GraphData, given: Mapping[Any, Any]) -> tuple[Array, Array, list[Any]]:
    tops, bottoms = ({label: at for at, label in enumerate(side)} for side in data[:2])
    ends = []
    for pair in given:
        is_pair = isinstance(pair, tuple) and len(pair) == 2
        ways = (
            [way for way in (pair, pair[::-1]) if way[0] in tops and way[1] in bottoms]
            if is_pair
            else []
        )
        if not ways:
            raise ValueError(
                f"edge_capacity has the key {brief(pair)}; give pairs of labels, (top, bottom)"
            )
        ends.append((tops[ways[0][0]], bottoms[ways[0][1]]))
    rows, cols = np.array(ends, np.int64).reshape(-1, 2).T
    return rows, cols, list(given.values())


def _from_table(data: GraphData, given: Any) -> tuple[Array, Array, list[Any]]:
    try:
        table = read_problem(given, None, "weight")
    except InvalidWeightError as error:
        fault = str(error).replace("weight", "edge_capacity", 1).split("; ")[0]
        raise ValueError(f"{fault}; give a number from 0 up, or inf for no limit") from None
    is_plain = isinstance(table.top, range) and isinstance(table.bottom, range)
    if is_plain and table.edges.shape != data.edges.shape:
        shapes = ("{} x {}".format(*each.edges.shape) for each in (table, data))
        raise ValueError(
            "edge_capacity is {}, and the problem is {}; make them agree".format(*shapes)
        )
    edges = table.edges.compressed()
    rows, cols = edges.rows().astype(np.int64), edges.cols.astype(np.int64)
    if not is_plain:
        rows, cols = _places(table.top, data.top)[rows], _places(table.bottom, data.bottom)[cols]
    return rows, cols, table.unit.numbers(edges.weights)


def _places(labels: Labels, among: Labels) -> Array:
    place: Callable[[Any], int | None] = {label: at for at, label in enumerate(among)}.get
    if strangers := [label for label in labels if place(label) is None]:
        raise ValueError(
            f"edge_capacity names {listing(strangers)}, which is no such vertex; correct it"
        )
    return np.array(list(map(place, labels)), np.int64)
