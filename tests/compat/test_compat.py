"""The drop-in functions, where they agree with the originals and where they do better."""

import inspect
from math import inf, nan

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from support import weighted

import matchgraph as mg
from matchgraph import compat
from matchgraph.testing import bipartite_graphs, brute_force, check_solver, cost_matrices


def tops(graph):
    return {node for node, side in graph.nodes(data="bipartite") if side == 0}


@pytest.mark.parametrize(
    "name",
    [
        "minimum_weight_full_matching",
        "hopcroft_karp_matching",
        "maximum_matching",
        "to_vertex_cover",
    ],
)
def test_signatures_are_networkxs(name):
    ours, theirs = (
        [(p.name, p.default) for p in inspect.signature(function).parameters.values()]
        for function in (getattr(compat, name), getattr(nx.bipartite, name).orig_func)
    )
    assert ours == theirs


def test_the_weighted_solvers_pass_the_kit():
    check_solver(compat.linear_sum_assignment, max_examples=60)
    check_solver(lambda a: compat.linear_sum_assignment(a, True), maximize=True, max_examples=30)
    check_solver(
        lambda graph: compat.minimum_weight_full_matching(graph, tops(graph)),
        takes="graph",
        awkward_labels=True,
        max_examples=30,
    )


@given(bipartite_graphs("tied", max_side=8, awkward_labels=True))
def test_largest_matchings_and_covers_agree_with_networkx(both_modes, graph):
    top = tops(graph)
    ours, theirs = (module.maximum_matching(graph, top) for module in (compat, nx.bipartite))
    assert len(ours) == len(theirs)
    assert nx.is_matching(graph, ours)
    cover = compat.to_vertex_cover(graph, theirs, top)
    assert cover == compat.to_vertex_cover(graph, ours, top)  # König's cover is the same for all
    assert len(cover) == len(ours) // 2
    for cover in (cover, compat.to_vertex_cover(graph, {}, top)):  # noqa: B020
        assert all(u in cover or v in cover for u, v in graph.edges)


def test_a_long_chain_needs_no_recursion():
    n = 50_000
    graph = nx.Graph((i, n + j) for i in range(n) for j in (i + 1, i) if j < n)
    mates = compat.hopcroft_karp_matching(graph)
    assert all(mates[i] == n + i for i in range(n))
    assert len(compat.to_vertex_cover(graph, mates)) == n


@pytest.mark.parametrize("name", ["minimum_weight_full_matching", "hopcroft_karp_matching"])
def test_errors_have_networkxs_types(name):
    function = getattr(compat, name)
    with pytest.raises(nx.AmbiguousSolution):
        function(nx.Graph([(0, 1), (2, 3)]))
    with pytest.raises(nx.NetworkXError, match="not bipartite"):
        function(nx.cycle_graph(3))
    assert function(nx.Graph()) == {}


def test_networkxs_wrong_answers_are_put_right():
    solve = compat.minimum_weight_full_matching
    parallel = weighted(("a", "x", 1), ("a", "x", 9), ("a", "y", 4), kind=nx.MultiGraph)
    reversed_arc = weighted(("x", "a", 1), ("a", "y", 4), kind=nx.DiGraph)
    assert solve(parallel, ["a"]) == solve(reversed_arc, ["a"]) == {"a": "x", "x": "a"}
    assert solve(reversed_arc, ["a"], lambda u, v, data: -data["weight"])["a"] == "y"
    with pytest.raises(ValueError, match="attributes present"):
        solve(parallel, ["a"], "wieght")
    with pytest.raises(ValueError, match="joins two"):
        solve(nx.Graph([("a", "x"), ("b", "y")]), ["a"])


@pytest.mark.parametrize("shape", [(3, 3), (2, 5), (5, 2), (700, 700), (600, 900), (900, 600)])
@pytest.mark.parametrize("value", [0, 0.1, -7])
def test_a_constant_matrix_gives_the_identity(shape, value):
    rows, cols = compat.linear_sum_assignment(np.full(shape, value))
    assert rows.tolist() == cols.tolist() == list(range(min(shape)))
    assert rows.dtype == cols.dtype == np.intp
    assert rows.flags.writeable
    assert cols.flags.writeable


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[2**53 + 1, 2**53], [2**53, 2**53]]),
        [[2**53 + 1, 2**53, inf], [2**53, 2**53, inf]],
        np.ma.array([[1, 5], [5, 1]], mask=[[1, 0], [0, 0]]),
        pd.DataFrame([[5, 1], [1, 5]], index=["a", "a"]),
    ],
)
def test_matrices_that_need_care(matrix):
    assert compat.linear_sum_assignment(cost_matrix=matrix)[1].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("matrix", "error"),
    [
        ([], ValueError),
        ([[1], [1, 2]], ValueError),
        ([[1j]], TypeError),
        (scipy.sparse.eye(2), TypeError),
    ],
)
def test_errors_have_scipys_types(matrix, error):
    with pytest.raises(error):
        compat.linear_sum_assignment(matrix)


def test_the_sparse_solver_drops_stored_zeros_as_scipy_does():
    matrix = scipy.sparse.csr_array(([0, 5, 5, 0], [0, 1, 0, 1], [0, 2, 4]))
    with pytest.warns(UserWarning, match="explicit zero"):
        assert compat.min_weight_full_bipartite_matching(matrix)[1].tolist() == [1, 0]
    assert matrix.nnz == 4
    for wrong in (matrix.toarray(), matrix.tolil()):
        with pytest.raises(TypeError):
            compat.min_weight_full_bipartite_matching(wrong)


@given(cost_matrices(feasible=True, max_side=4), st.sampled_from([inf, 3, 0.1, -5, 700.5]))
def test_lapjv_charges_half_the_limit_to_each_vertex(cells, limit):
    cost, x, y = compat.lapjv(cells, extend_cost=True, cost_limit=limit)
    pairs = [(row, col) for row, col in enumerate(x.tolist()) if col >= 0]
    assert sorted((row, col) for col, row in enumerate(y.tolist()) if row >= 0) == pairs
    assert (type(cost), x.dtype, len(y)) == (float, np.int32, len(cells[0]))
    assert cost == pytest.approx(sum(cells[i][j] for i, j in pairs), abs=1e-9)
    price = None if limit == inf else limit / 2
    objective = cost + (price or 0) * ((x < 0).sum() + (y < 0).sum())
    assert objective == pytest.approx(brute_force(cells, unmatched_cost=price).objective, abs=1e-9)


def test_lapjv_shapes_and_errors():
    assert [part.tolist() for part in compat.lapjv(np.eye(2), return_cost=False)] == [[1, 0]] * 2
    assert compat.lapjv(np.empty((0, 2)))[2].tolist() == [-1, -1]
    with pytest.raises(ValueError, match="extend_cost"):
        compat.lapjv(np.ones((2, 3)))
    with pytest.raises(ValueError, match="cost_limit"):
        compat.lapjv(np.eye(2), cost_limit=nan)
    with pytest.raises(mg.InfeasibleError):
        compat.lapjv([[1, inf], [2, inf]])
