"""A call that works in networkx, scipy or lap gives an equally good answer here."""

import array
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph

import matchgraph as mg
from matchgraph import compat


class Tensor:
    """What matters here of torch's: it hashes by identity, and numpy may be refused."""

    def __init__(self, values, has_gradient=False, is_narrow=False):
        self.values, self.has_gradient, self.is_narrow = np.asarray(values), has_gradient, is_narrow

    ndim = property(lambda self: self.values.ndim)

    def __array__(self, dtype=None, copy=None):
        if self.has_gradient:
            raise RuntimeError("Can't call numpy() on Tensor that requires grad")
        if self.is_narrow:
            raise TypeError("Got unsupported ScalarType BFloat16")
        return np.asarray(self.values, dtype)

    def __float__(self):
        return float(self.values)

    def __len__(self):
        return len(self.values)

    def __iter__(self):
        return (Tensor(each, self.has_gradient, self.is_narrow) for each in self.values)

    def detach(self):
        return Tensor(self.values, False, self.is_narrow)

    def cpu(self):
        return self

    def float(self):
        return Tensor(self.values.astype("f4"), self.has_gradient)

    def tolist(self):
        return self.values.tolist()


def cells(kind):
    return lambda matrix: [[kind(cell) for cell in row] for row in matrix.tolist()]


DRESSES = {
    **{name: lambda m, name=name: m.astype(name) for name in ("f2", ">f8", "i1", ">i4", "u8", "?")},
    "tuples": lambda m: tuple(map(tuple, m.tolist())),
    "rows": list,
    "arrays of the standard library": lambda m: [array.array("d", row) for row in m.tolist()],
    "Fortran": np.asfortranarray,
    "strided": lambda m: m.repeat(2, axis=1)[::-1, ::2],
    "broadcast": lambda m: np.broadcast_to(m[:1], m.shape),
    "memory view": memoryview,
    "frame": lambda m: pd.DataFrame(m, index=["same"] * len(m)),
    "tensor": Tensor,
    "tensor rows": lambda m: list(Tensor(m)),
    "tensor scalars": lambda m: [list(row) for row in Tensor(m)],
    "numpy scalars": cells(np.float32),
    "arrays of no dimensions": cells(np.array),
    "fractions": cells(Fraction),
    "decimals": cells(Decimal),
}
MATRICES = st.builds(
    lambda seed, n, m: np.random.default_rng(seed).integers(0, 9, (n, m)).astype(float),
    st.integers(0, 999),
    st.integers(1, 5),
    st.integers(1, 5),
)


@pytest.mark.parametrize("dress", DRESSES)
@settings(max_examples=15)
@given(MATRICES, st.sampled_from([False, True, 1, 0, np.True_, "yes", None]))
def test_matrices_for_scipy_and_lap(dress, matrix, maximize):
    given = DRESSES[dress](matrix)
    plain = (
        np.array([[float(cell) for cell in row] for row in np.asarray(given, object)])
        if "tensor" not in dress
        else matrix
    )
    theirs = plain[linear_sum_assignment(plain, bool(maximize))].sum()
    assert plain[compat.linear_sum_assignment(given, maximize)].sum() == theirs
    assert compat.lapjv(given, True)[0] == plain[linear_sum_assignment(plain)].sum()


@given(
    MATRICES,
    st.sampled_from([float, int, np.float32, np.int8, Fraction, Tensor]),
    st.integers(0, 9),
    st.sampled_from(["f8", "i8", "O"]),
)
def test_lapjv_leaves_out_no_pair_that_is_within_its_limit(matrix, kind, limit, dtype):
    total, x, y = compat.lapjv(matrix.astype(int).astype(dtype), cost_limit=kind(limit))
    clipped = np.minimum(matrix - limit, 0)
    assert total == matrix[x >= 0, x[x >= 0]].sum()
    assert total - limit * (x >= 0).sum() == clipped[linear_sum_assignment(clipped)].sum()
    assert (y[x[x >= 0]] == np.flatnonzero(x >= 0)).all()
    assert not (matrix[x < 0][:, y < 0] <= limit).any()


@given(MATRICES, st.sampled_from(["csr", "csc", "coo"]), st.sampled_from(["f4", "i1", "?", "u8"]))
def test_sparse_arrays_for_scipy(matrix, layout, dtype):
    graph = scipy.sparse.csr_matrix((matrix + 1).astype(dtype)).asformat(layout)
    ours, theirs = (each.min_weight_full_bipartite_matching(graph) for each in (compat, csgraph))
    assert graph.toarray()[ours].sum() == graph.toarray()[theirs].sum()


@given(
    MATRICES,
    st.sampled_from([float, int, np.float32, np.uint8, bool, Tensor]),
    st.sampled_from(
        [list, set, iter, dict.fromkeys, np.array, lambda top: [*top, *top], lambda top: [*top, 99]]
    ),
    st.sampled_from([lambda G: G, nx.freeze, lambda G: G.subgraph(G), nx.DiGraph]),
)
def test_graphs_for_networkx(matrix, number, collect, view):
    graph, n = nx.Graph(), len(matrix)
    graph.add_weighted_edges_from((i, n + j, number(w)) for (i, j), w in np.ndenumerate(matrix))

    def cost(backend):
        if backend == "networkx" and number is Tensor:
            nx.set_edge_attributes(
                graph,
                {e: float(w) for e, w in nx.get_edge_attributes(graph, "weight").items()},
                "weight",
            )
        try:
            mates = nx.bipartite.minimum_weight_full_matching(
                view(graph), collect(range(n)), backend=backend
            )
        except ValueError:
            return None
        return sum(float(graph[u][mates[u]]["weight"]) for u in range(n) if u in mates)

    assert cost("matchgraph") == cost("networkx")


@pytest.mark.parametrize("kind", [{}, {"has_gradient": True}, {"is_narrow": True}])
def test_tensors_serve_as_weights_labels_and_limits(kind):
    def tensor(values):
        return Tensor(np.array(values, "f4"), **kind)

    matrix = tensor([[0.3, 0.9], [0.9, 0.1]])
    assert len(mg.solve(matrix, limit=tensor(0.3), size=Tensor(2))) == 2
    assert mg.solve(matrix, unmatched_cost=tensor(0.1)).pairs == [(1, 1)]
    assert mg.solve(matrix, unmatched_cost=(tensor([0.5, 0]), 0)).pairs == [(0, 0)]
    assert mg.solve(mg.BipartiteGraph.from_matrix(matrix)).pairs == [(0, 0), (1, 1)]
    assert [each.cost for each in mg.solve_many(tensor([[[1]], [[2]]]))] == [1, 2]
    assert mg.general.solve(tensor([5, 1, 7])).pairs == [(0, 2)]
    ends = Tensor([0, 0, 1, 1]), list(Tensor([0, 1, 0, 1]))
    assert mg.solve(mg.BipartiteGraph.from_edges(*ends, tensor([1, 2, 2, 9]))).cost == 4
    graph = nx.Graph([(0, 1, {"weight": tensor(2.5)})])
    assert mg.solve(graph, Tensor([1])).cost == mg.general.solve(graph).cost == 2.5
