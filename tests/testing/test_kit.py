"""`matchgraph.testing` itself."""

import pickle
from fractions import Fraction
from math import inf

import networkx as nx
import numpy as np
import pytest
from hypothesis import find, given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from support import WORKED_EXAMPLE, as_networkx, run_python

import matchgraph as mg
from matchgraph import testing
from matchgraph.compat import linear_sum_assignment as ours


@given(st.booleans(), st.booleans(), st.booleans(), st.data())
def test_strategies_keep_their_promises(feasible, disconnected, square, data):
    options = {"feasible": feasible, "disconnected": disconnected, "square": square}
    cells = data.draw(testing.cost_matrices(missing=None, **options))
    assert (testing.brute_force(cells) is not None) == feasible
    assert not (disconnected and nx.is_connected(as_networkx(cells)))
    assert not square or len(cells) == len(cells[0])


def test_strategies_shrink_to_the_smallest_case():
    assert find(testing.cost_matrices(feasible=False), lambda cells: True) == [[inf]]
    assert find(testing.cost_matrices("integers"), lambda cells: len(cells) > 1) == [[0], [0]]
    graph = find(testing.bipartite_graphs("integers"), lambda graph: graph.size("weight") > 9)
    assert repr(graph) == "<Graph with sides {0: 0, 1: 1} and edges [(0, 1, 10)]>"


@pytest.mark.parametrize(
    "options", [{"kinds": "primes"}, {"min_side": 9}, {"complete": True, "feasible": False}]
)
def test_impossible_strategies_are_refused(options):
    with pytest.raises(ValueError, match=r"use one of|max_side|complete=True"):
        testing.cost_matrices(**options)


@given(testing.planted_matrices())
def test_a_planted_optimum_is_the_one_found(planted):
    cells, pairs = planted
    assert mg.solve(cells).pairs == pairs == list(zip(*linear_sum_assignment(cells), strict=True))


def test_brute_force_on_known_answers():
    assert len(testing.all_matchings(WORKED_EXAMPLE)) == 209
    assert [testing.brute_force(WORKED_EXAMPLE, size=k).objective for k in (1, 2, 3, 4)] == [
        1,
        6,
        12,
        22,
    ]
    assert testing.brute_force([[1, 4], [4, 6]], unmatched_cost=2.5) == (6, [[(0, 0)]])
    assert testing.brute_force([[1, 4], [4, 6]], unmatched_cost=9, maximize=True, limit=6) == (
        -12,
        [[(1, 1)]],
    )
    with pytest.raises(ValueError, match="too many"):
        testing.brute_force(np.ones((12, 12), int))


@given(testing.bipartite_graphs(awkward_labels=True), st.booleans())
def test_the_rivals_agree_on_ordinary_graphs(graph, maximize):
    comparison = testing.cross_check(graph, maximize=maximize)
    assert comparison, comparison
    assert {"matchgraph", "networkx", "scipy"} <= comparison.findings.keys()


SIZES = st.sampled_from(["full", "maximum", "any"])


@given(testing.general_graphs("integers"), st.booleans(), SIZES)
def test_networkx_agrees_on_general_graphs(graph, maximize, size):
    comparison = testing.cross_check(graph, maximize=maximize, size=size, general=True)
    assert comparison, comparison
    assert list(comparison.findings) == ["matchgraph", "networkx"]


@given(testing.bipartite_graphs("integers"), st.booleans(), SIZES)
def test_the_rivals_agree_on_every_size(graph, maximize, size):
    comparison = testing.cross_check(graph, maximize=maximize, size=size)
    assert comparison, comparison


def test_an_odd_cycle_makes_a_graph_general():
    graph = nx.cycle_graph(3)
    graph.add_edges_from([(0, 3), (0, 4), (0, 5)])
    assert testing.cross_check(graph).findings["networkx"] == "found only 2 pairs"
    with pytest.raises(ValueError, match="bipartite"):
        testing.cross_check(graph, general=False)
    with pytest.raises(ValueError, match="the rivals know"):
        testing.cross_check(graph, size=1)


def test_networkx_is_refuted_where_it_rounds():
    graph, hair = nx.complete_graph(4), Fraction(1, 10**30)
    verdicts = []
    for partner in (1, 2, 3):  # networkx sees a tie, and so takes the same pairs each time
        nx.set_edge_attributes(graph, 1, "weight")
        graph[0][partner]["weight"] = 1 - hair
        verdicts.append(testing.cross_check(graph).wrong)
    assert sorted(verdicts) == [[], ["networkx"], ["networkx"]]


def test_a_disagreement_is_explained():
    comparison = testing.cross_check([[2**53 + 1, 2**53], [2**53, 2**53]])
    assert (comparison.agree, comparison.wrong) == (False, ["networkx", "scipy"])
    assert "scipy: not optimal: replacing" in str(comparison)
    assert testing.cross_check([[0, 5], [5, 0]]).findings["scipy sparse"] == "optimal, at cost 0"
    assert testing.cross_check(np.empty((0, 3)))


def greedy(matrix):
    pairs = {}
    for cell in np.argsort(matrix, axis=None, kind="stable").tolist():
        row, col = divmod(cell, matrix.shape[1])
        if row not in pairs and col not in pairs.values():
            pairs[row] = col
    return pairs


def test_a_greedy_solver_is_caught_on_a_minimal_example():
    with pytest.raises(testing.CounterExample, match="not optimal") as caught:
        testing.check_solver(greedy, complete=True)
    assert caught.value.problem.shape == (2, 2)
    assert caught.value.problem.sum() == 1
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_solver_that_rounds_large_integers_is_caught():
    testing.check_solver(linear_sum_assignment, ["tied", "floats"], max_examples=100)
    with pytest.raises(testing.CounterExample, match="gains 1") as caught:
        testing.check_solver(linear_sum_assignment, max_examples=100)
    assert caught.value.problem.size == 2
    assert caught.value.problem.min() > 2**53


def overwrites(matrix):
    answer = ours(matrix)
    matrix[:] = 7
    return answer


@pytest.mark.parametrize(
    ("solver", "reason"),
    [
        (overwrites, "changed its input"),
        (lambda matrix: ours(np.minimum(matrix, 1e9)), "no full matching exists"),
        (lambda matrix: ours(matrix) if len(matrix) < 2 else 1 / 0, "raised ZeroDivisionError"),
        (lambda matrix: None, "returned None"),
    ],
)
def test_other_faults_are_caught(solver, reason):
    with pytest.raises(testing.CounterExample, match=reason):
        testing.check_solver(solver, "tied")


def test_a_missing_extra_is_named():
    script = """
        import sys, matchgraph as mg
        sys.modules["hypothesis"] = None
        try:
            mg.testing
        except ImportError as error:
            print(error)
    """
    assert "[testing]" in run_python(script)
