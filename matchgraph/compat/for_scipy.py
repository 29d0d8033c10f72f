"""scipy's two assignment solvers. Errors start with scipy's own words, which programs match on."""

import warnings
from typing import Any

import numpy as np

from matchgraph.engine import small
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sparse import is_sparse, read_sparse
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import InfeasibleError, InvalidWeightError
from matchgraph.solvers.solve import solve_goal

_NAN_CURE = "use inf for a forbidden pair"


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> tuple[Array, Array]:
    """Return the row and column indices of the best assignment, with the rows in order.

    Examples
    --------
    >>> mg.compat.linear_sum_assignment([[4, 1], [2, 6]])
    (array([0, 1]), array([1, 0]))
    """
    if small.is_small_matrix(cost_matrix) and (found := small.indices(cost_matrix, bool(maximize))):
        return found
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
    if not is_sparse(biadjacency):
        raise TypeError("graph must be sparse; for a dense matrix use linear_sum_assignment")
    if biadjacency.format not in ("csr", "csc", "coo"):
        raise TypeError("graph must be in CSC, CSR, or COO format; convert it with tocsr()")
    data = read_sparse(biadjacency, _NAN_CURE)
    if (is_zero := data.edges.weights == 0).any():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
        data = data._replace(edges=data.edges.without(is_zero))
    return _indices(data, maximize, "no full matching exists")


def read_matrix(matrix: Any) -> GraphData:
    """Read a dense matrix by position alone, refusing what scipy refuses for its shape or type."""
    if is_sparse(matrix):
        raise TypeError("the matrix is sparse; use min_weight_full_bipartite_matching")
    if isinstance(matrix, list | tuple):  # kept as it is, lest numpy round its integers
        dimensions = 1 + np.ndim(matrix[0]) if matrix else 1
    else:
        matrix = np.asanyarray(matrix)
        dimensions = matrix.ndim
    if dimensions != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {dimensions}-D array")
    try:
        return read_dense(matrix, _NAN_CURE)
    except TypeError as error:
        raise TypeError(f"Cannot cast array data to real numbers: {error}") from None


def _indices(data: GraphData, maximize: Any, if_infeasible: str) -> tuple[Array, Array]:
    try:
        matching = solve_goal(data, read_goal(data, bool(maximize)))
    except InfeasibleError as error:
        error.args = (f"{if_infeasible}: {error}".replace("pass size", "use solve with size"),)
        raise
    return matching.rows.copy(), matching.cols.copy()
