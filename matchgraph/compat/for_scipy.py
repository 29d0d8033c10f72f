"""scipy's matching functions. Errors start with scipy's own words, which programs match on."""

import warnings
from typing import Any

import numpy as np

from matchgraph.dispatch import solve_goal
from matchgraph.engine.max_cardinality import match_most
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sparse import is_sparse, read_sparse, stored_entries
from matchgraph.inputs.tensors import as_array
from matchgraph.kernels.arrays import Array, inverted
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.errors import InvalidWeightError
from matchgraph.solvers import small_batches

_NAN_CURE = "use inf for a forbidden pair"


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> tuple[Array, Array]:
    """Return the row and column indices of the best assignment, with the rows in order.

    Examples
    --------
    >>> mg.compat.linear_sum_assignment([[4, 1], [2, 6]])
    (array([0, 1]), array([1, 0]))
    """
    request = small_batches.read_request(cost_matrix, bool(maximize), None, None, None)
    if request and (matching := small_batches.solve_one(cost_matrix, request)) is not None:
        return matching.rows.copy(), matching.cols.copy()
    try:
        return _indices(read_matrix(cost_matrix), maximize, "cost matrix is infeasible")
    except InvalidWeightError as error:
        raise ValueError(f"matrix contains invalid numeric entries: {error}") from None


def min_weight_full_bipartite_matching(
    biadjacency: Any, maximize: bool = False
) -> tuple[Array, Array]:
    """Return the row and column indices of the best full matching of a sparse array.

    As in scipy, and unlike in `matchgraph.solve`, a stored zero is dropped with a warning.
    """
    _require_sparse(biadjacency, "for a dense matrix use linear_sum_assignment")
    data = read_sparse(biadjacency, _NAN_CURE)
    if (is_zero := data.edges.weights == 0).any():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
        data = data._replace(edges=data.edges.without(is_zero))
    return _indices(data, maximize, "no full matching exists")


def maximum_bipartite_matching(graph: Any, perm_type: str = "row") -> Array:
    """Return a largest matching of a sparse array's stored entries, whatever their values.

    With "row" it gives each column's row, and with "column" each row's column; -1 for none.

    Examples
    --------
    >>> from scipy.sparse import csr_array
    >>> mg.compat.maximum_bipartite_matching(csr_array([[0, 0, 1], [1, 0, 1]]), "column")
    array([2, 0], dtype=int32)
    """
    _require_sparse(graph, "convert it with scipy.sparse.csr_array")
    edges = stored_entries(graph)
    col_of_row = match_most(edges.with_weights(np.zeros(len(edges.cols), np.int64)))
    return col_of_row if perm_type == "column" else inverted(col_of_row, edges.shape[1])


def _require_sparse(graph: Any, cure: str) -> None:
    if not is_sparse(graph):
        raise TypeError(f"graph must be sparse; {cure}")
    if graph.format not in ("csr", "csc", "coo"):
        raise TypeError("graph must be in CSC, CSR, or COO format; convert it with tocsr()")


def read_matrix(matrix: Any) -> GraphData:
    """Read a dense matrix by position alone, refusing what scipy refuses for its shape or type."""
    if is_sparse(matrix):
        raise TypeError("the matrix is sparse; use min_weight_full_bipartite_matching")
    if isinstance(matrix, list | tuple):  # kept as it is, lest numpy round its integers
        dimensions = _nesting(matrix)
    else:
        matrix = as_array(matrix)
        dimensions = matrix.ndim
    if dimensions != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {dimensions}-D array")
    try:
        return read_dense(matrix, _NAN_CURE)
    except TypeError as error:
        raise TypeError(f"Cannot cast array data to real numbers: {error}") from None


def _nesting(value: Any) -> int:
    if isinstance(value, list | tuple):
        return 1 + (_nesting(value[0]) if value else 0)
    return value.ndim if hasattr(value, "ndim") else np.ndim(value)


def _indices(data: GraphData, maximize: Any, if_infeasible: str) -> tuple[Array, Array]:
    try:
        matching = solve_goal(data, read_goal(data, bool(maximize)))
    except errors.InfeasibleError as error:
        error.args = (f"{if_infeasible}: {error}".replace("pass size", "use solve with size"),)
        raise
    return matching.rows.copy(), matching.cols.copy()
