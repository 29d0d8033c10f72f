"""A routing problem as a bipartite graph: a node is a top as a start, and a bottom as an end."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from matchgraph._lazy import is_networkx_graph
from matchgraph.inputs.graph import BipartiteGraph, read_problem
from matchgraph.inputs.networks import (
    Weight,
    read_networkx_arcs,
    warn_of_overlooked_weights,
)
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges
from matchgraph.model.errors import warn
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import measure


def read_arcs(problem: Any, weight: Weight) -> GraphData:
    """Convert a graph or a square matrix, leaving out self-loops and the diagonal."""
    if is_networkx_graph(problem):
        warn_of_overlooked_weights(problem, weight)
        return read_networkx_arcs(problem, weight)
    data = read_problem(_with_blank_diagonal(problem), None, weight)
    if isinstance(problem, BipartiteGraph) and data.top == data.bottom:
        data = data._replace(plane=problem._data.plane)
    top, bottom, edges = data.top, data.bottom, data.edges
    if len(top) != len(bottom):
        raise ValueError(
            f"the matrix is {len(top)} x {len(bottom)}; give a row and a column for every node"
        )
    if isinstance(problem, Mapping) and set(top) != set(bottom):
        raise ValueError(
            "the dict leads to other nodes than it leads from; give each node an entry"
        )
    if set(top) == set(bottom) and tuple(top) != tuple(bottom):
        raise ValueError("the rows and the columns list the nodes in different orders; align them")
    if has_a_triangle_of_zeros(edges) and not isinstance(problem, BipartiteGraph):
        warn(
            "all weights on one side of the diagonal are zero, so travel that way is free; if each "
            "distance holds both ways, pass the matrix plus its transpose"
        )
    positions = np.arange(len(top))
    edges = edges.without(edges.by_row(positions) == edges.by_col(positions))
    return data._replace(bottom=top, edges=edges, extent=measure(edges.weights))


def has_a_triangle_of_zeros(edges: Edges) -> bool:
    """Return whether a matrix of three rows or more is all zeros on just one side."""
    if (
        not edges.is_matrix
        or edges.shape[0] < 3
        or edges.weights[0, -1] != 0 != edges.weights[-1, 0]
    ):
        return False
    is_upper = ~np.tri(edges.shape[0], dtype=bool)
    halves = [cells[is_upper] == 0 for cells in (edges.weights, edges.weights.T)]
    return any(zeros.all() and others.mean() < 0.5 for zeros, others in (halves, halves[::-1]))


def _with_blank_diagonal(matrix: Any) -> Any:
    """Keep a NaN or some text on the diagonal from being refused, or from deciding the type."""
    if isinstance(matrix, np.ndarray) and matrix.ndim == 2 and matrix.dtype.kind in "fO":
        require_room(len(matrix), matrix.shape[1], 10 * matrix.size)
        return np.ma.array(matrix, mask=_diagonal(*matrix.shape))
    if isinstance(matrix, list | tuple) and all(isinstance(row, list | tuple) for row in matrix):
        return [
            [None if i == j else cell for j, cell in enumerate(row)] for i, row in enumerate(matrix)
        ]
    if hasattr(matrix, "iloc") and matrix.ndim == 2:
        return matrix.mask(_diagonal(*matrix.shape), 0)
    return matrix


def _diagonal(row_count: int, col_count: int) -> Any:
    return np.eye(row_count, col_count, dtype=bool)
