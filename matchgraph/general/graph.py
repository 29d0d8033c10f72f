"""`Graph`, and the conversion of any problem to its contents."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from matchgraph._lazy import is_networkx_graph
from matchgraph.inputs import symmetric
from matchgraph.inputs.graph import BipartiteGraph, read_problem, reweighted
from matchgraph.inputs.networks import (
    DEFAULT_WEIGHT,
    Weight,
    read_networkx_edges,
    warn_of_overlooked_weights,
)
from matchgraph.inputs.sparse import is_sparse
from matchgraph.inputs.tensors import as_array, is_tensor
from matchgraph.inputs.weights import read_column
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.errors import InvalidWeightError
from matchgraph.model.export import write_networkx

_EDGE_LIST_CURE = (
    "If this is a list of edges (u, v, weight), pass BipartiteGraph.from_edges(*zip(*edges))"
)


class Graph:
    """Vertices with labels, and weighted edges between any two, as `read` returns them."""

    __slots__ = ("_data",)

    def __init__(self, data: GraphData, /) -> None:
        if not isinstance(data, GraphData):
            raise TypeError("get a Graph from read; solve takes networkx graphs and matrices too")
        self._data = data

    @property
    def vertices(self) -> Sequence[Hashable]:
        """The labels of the vertices, in order."""
        return self._data.top

    def to_networkx(self) -> Any:
        """Return all vertices, and all edges with their ``weight``; a ``MultiGraph`` if need be."""
        data, edges = self._data, self._data.edges.compressed()
        edges = edges.where(edges.rows() < edges.cols)
        weights = data.unit.numbers(edges.weights)
        return write_networkx(data, edges.rows(), edges.cols, weights, data.has_parallel_edges)

    def __repr__(self) -> str:
        count = self._data.edges.count() // 2
        return f"<Graph: {len(self.vertices)} vertices, {count} edges>"


def read_general(problem: Any, weight: Weight) -> GraphData:
    """Convert any kind of problem. The result shares no memory with it."""
    if is_networkx_graph(problem):
        data = read_networkx_edges(problem, weight)
        warn_of_overlooked_weights(problem, weight)
        return data
    problem = as_array(problem) if is_tensor(problem) else problem
    if isinstance(problem, Graph):
        data = problem._data
    elif isinstance(problem, BipartiteGraph):
        given = read_problem(problem, None, DEFAULT_WEIGHT)
        is_matrix = given.edges.is_matrix
        data = (symmetric.from_matrix if is_matrix else symmetric.from_edge_list)(given)
        data = data._replace(plane=problem._data.plane)
    elif _is_flat(problem):
        data = symmetric.from_condensed(read_column(problem, lambda index: f"weight {index}"))
    else:
        data = _read_matrix(problem)
    if weight == DEFAULT_WEIGHT:
        return data
    edges = data.edges.compressed()  # so that a function is called once for each edge
    upper = data._replace(edges=edges.where(edges.rows() < edges.cols))
    return symmetric.from_edge_list(reweighted(upper, weight))


def _is_flat(problem: Any) -> bool:
    if isinstance(problem, list | tuple):
        return bool(problem) and not hasattr(problem[0], "__len__")
    return isinstance(problem, np.ndarray) and problem.ndim == 1


def _read_matrix(matrix: Any) -> GraphData:
    """NaN may stand on the diagonal and in a triangle that is not used, and nowhere else."""
    try:
        given = read_problem(matrix, None, DEFAULT_WEIGHT)
    except TypeError as error:
        if isinstance(matrix, list | tuple) and {*map(np.size, matrix[:5])} <= {2, 3}:
            raise TypeError(f"{error}. {_EDGE_LIST_CURE}") from None
        raise
    except InvalidWeightError:
        data = symmetric.from_matrix(BipartiteGraph.from_matrix(matrix, nan_policy="omit")._data)
    else:
        is_nested = hasattr(matrix, "keys") and not given.edges.is_matrix
        if is_nested and set(given.top) != set(given.bottom):
            return symmetric.from_edge_list(given)
        return _from_matrix(given, matrix)
    is_stray = data.edges.weights != data.edges.weights
    if is_stray.ndim == 2:
        np.fill_diagonal(is_stray, False)
    if is_stray.any():
        name = edge_name(data.top, data.top, *data.edges.ends(int(is_stray.argmax())))
        raise InvalidWeightError(
            f"the weight at {name} is NaN; use inf or None for a missing edge, or pass "
            "BipartiteGraph.from_matrix(..., nan_policy='omit')"
        )
    return data


def _from_matrix(given: GraphData, matrix: Any) -> GraphData:
    try:
        data = symmetric.from_matrix(given)
    except ValueError as error:
        if isinstance(matrix, list | tuple) and given.edges.shape[1] in (2, 3):
            raise ValueError(f"{error}. {_EDGE_LIST_CURE}") from None
        raise
    if is_sparse(matrix) and data.edges.count() > given.edges.count():
        symmetric.warn_of_one_way_arcs(
            given.edges,
            "pass A.multiply(A.T != 0) to keep only mutual ones, or A.maximum(A.T) to keep all",
        )
    return data
