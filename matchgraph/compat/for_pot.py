"""The exact solvers of the package POT. Like those, they refuse sums that differ by asserting."""

from typing import Any

import numpy as np

from matchgraph.capacities.plan import Transport
from matchgraph.capacities.transport import transport
from matchgraph.inputs.graph import BipartiteGraph, read_problem
from matchgraph.inputs.sparse import is_sparse
from matchgraph.inputs.tensors import as_array
from matchgraph.kernels.arrays import Array

_SAME_SUM = 1.5e-6


def emd(
    a: Any,
    b: Any,
    M: Any,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: Any = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """Return the optimal transport plan between two histograms, as a matrix.

    The answer is always optimal, so `numItermax`, `numThreads` and `potentials_init` are ignored.
    Tensors are read as arrays, and the results are numpy's, without gradients. Where there is no
    plan, it raises `InfeasibleError` rather than warn.

    Parameters
    ----------
    a, b : 1-D array-like
        The histograms; an empty one stands for equal weights. `b` is scaled to the sum of `a`.
    M : 2-D array-like or scipy sparse array
        The cost of moving one unit. If it is sparse, so is the plan.
    log : bool
        Also return a dict with the ``cost``, and the potentials ``u`` and ``v``.
    center_dual : bool
        Shift the potentials so that ``a @ u == b @ v``.
    check_marginals : bool
        Raise `AssertionError` unless the sums agree to six decimal places.

    Examples
    --------
    >>> mg.compat.emd([0.5, 0.5], [0.5, 0.5], [[0, 1], [1, 0]])
    array([[0.5, 0. ],
           [0. , 0.5]])
    """
    solved = _Solved(a, b, M, check_marginals)
    return (solved.matrix(), solved.log(center_dual)) if log else solved.matrix()


def emd2(
    a: Any,
    b: Any,
    M: Any,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: Any = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """Return the cost of the optimal transport between two histograms: the earth mover's distance.

    The arguments are those of `emd`. If `b` has a column for each of several histograms, return a
    list. With `log` or `return_matrix`, each result is a list of the cost and a dict, which has the
    plan as ``G`` if that was asked for.

    Examples
    --------
    >>> float(mg.compat.emd2([1.0, 0.0], [0.5, 0.5], [[0, 4], [4, 0]]))
    2.0
    """

    def result(histogram: Any) -> Any:
        solved = _Solved(a, histogram, M, check_marginals)
        if not (log or return_matrix):
            return solved.cost()
        return [
            solved.cost(),
            solved.log(center_dual) | ({"G": solved.matrix()} if return_matrix else {}),
        ]

    return (
        list(map(result, as_array(b).T)) if b is not None and as_array(b).ndim == 2 else result(b)
    )


class _Solved:
    """Results have the type of the first histogram, if that holds floats."""

    def __init__(self, a: Any, b: Any, costs: Any, check_marginals: bool) -> None:
        self._is_sparse = is_sparse(costs)
        data = read_problem(costs if self._is_sparse else as_array(costs), None, "weight")
        given = [as_array([] if each is None else each) for each in (a, b)]
        self._dtype = next((each.dtype for each in given if each.size), np.dtype(float))
        self._a, self._b = (
            each.astype(float) if each.size else np.full(count, 1 / max(count, 1))
            for each, count in zip(given, data.edges.shape, strict=True)
        )
        if (self._a.shape, self._b.shape) != tuple((count,) for count in data.edges.shape):
            raise AssertionError("Dimension mismatch, check dimensions of M with a and b")
        sums = self._a.sum(), self._b.sum()
        if check_marginals and abs(sums[0] - sums[1]) >= _SAME_SUM:
            raise AssertionError(
                "a and b vector must have the same sum, not {} and {}".format(*sums)
            )
        if 0 < sums[1] < np.inf and 0 <= sums[0] < np.inf:
            self._b = self._b * (sums[0] / sums[1])
        self._plan: Transport = transport(BipartiteGraph(data), self._a, self._b)

    def cost(self) -> Any:
        return self._floats(self._plan.cost)[()]

    def matrix(self) -> Any:
        plan = self._plan.to_sparse()
        if self._dtype.kind == "f" or not (plan.data % 1).any():
            plan = plan.astype(self._dtype)
        return plan.tocoo() if self._is_sparse else plan.toarray()

    def log(self, is_centred: bool) -> dict[str, Any]:
        u, v = (np.array(list(side.values()), float) for side in self._plan.potentials)
        if is_centred and (total := self._a.sum() + self._b.sum()):
            shift = (self._b @ v - self._a @ u) / total
            u, v = u + shift, v - shift
        fields = {"cost": self._plan.cost, "u": self._floats(u), "v": self._floats(v)}
        return fields | {"warning": None, "result_code": 1}

    def _floats(self, values: Any) -> Array:
        return np.asarray(values, self._dtype if self._dtype.kind == "f" else float)
