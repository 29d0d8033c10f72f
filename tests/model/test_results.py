"""`Matching`, the errors, and the verifier's power to say no."""

import pickle
from fractions import Fraction
from math import inf, ulp

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, WORKED_EXAMPLE, matrices, total, weighted

import matchgraph as mg
from matchgraph.model.duals import Duals
from matchgraph.testing import all_matchings

GRAPH = weighted(("a", "x", 4), ("a", "y", 1), ("b", "y", 2), ("b", "z", 9))


def test_every_view_of_a_matching():
    matching = mg.solve(GRAPH)
    assert matching.pairs == list(matching) == [("a", "x"), ("b", "y")]
    assert (len(matching), matching.cost, matching.objective) == (2, 6, 6)
    assert (matching.rows.tolist(), matching.cols.tolist()) == ([0, 1], [0, 1])
    assert (matching.unmatched_top, matching.unmatched_bottom) == ([], ["z"])
    assert matching.to_dict() == nx.bipartite.minimum_weight_full_matching(GRAPH)
    assert list(matching.to_networkx().edges(data="weight")) == [("a", "x", 4), ("b", "y", 2)]
    assert matching.permutation_matrix().tolist() == [[1, 0, 0], [0, 1, 0]]
    assert repr(matching) == "<Matching: 2 pairs, cost 6, [('a', 'x'), ('b', 'y')]>"


@given(matrices(*EXACT), st.booleans())
def test_public_potentials_are_a_dual_solution(cells, maximize):
    matching = mg.solve(cells, maximize=maximize, size="maximum")
    top, bottom = matching.potentials
    for i, row in enumerate(cells):
        for j, weight in enumerate(row):
            if weight is not None:
                slack = (weight - top[i] - bottom[j]) * (-1 if maximize else 1)
                assert slack == 0 if (i, j) in matching else slack >= 0


def test_a_matching_cannot_be_changed():
    matching = mg.solve(GRAPH)
    matching.pairs.clear()
    matching.potentials.top.clear()
    with pytest.raises(AttributeError):
        matching.cost = 0
    with pytest.raises(ValueError, match="read-only"):
        matching.cols[0] = 2
    assert matching == mg.solve(GRAPH) != mg.solve(GRAPH, maximize=True)
    assert len({matching, mg.solve(GRAPH)}) == 1
    assert matching.verify()


def test_results_and_errors_pickle_and_stay_short():
    matching = mg.solve(GRAPH, weight=lambda u, v, data: data["weight"], unmatched_cost=2)
    step = next(mg.grow(GRAPH))
    assert pickle.loads(pickle.dumps([matching, step])) == [matching, step]
    assert pickle.loads(pickle.dumps(matching)).verify()
    assert len(repr(mg.solve(np.eye(90)))) < 100
    with pytest.raises(nx.NetworkXUnfeasible) as caught:
        mg.solve(np.where(np.arange(90) < 50, np.eye(90), inf))
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, ValueError)
    assert (str(error), vars(error)) == (str(caught.value), vars(caught.value))
    assert len(str(error)) < 300


def forged(matching, goal=None, **changes):
    goal = matching._goal._replace(**goal or {})
    return mg.Matching(matching._data, goal, matching._answer._replace(**changes))


@given(matrices(*EXACT, "floats", "stand-ins", most=4), st.sampled_from(["any", "maximum", 1]))
def test_no_worse_matching_passes_with_the_proof_of_the_best(cells, size):
    if all(weight is None for row in cells for weight in row):
        size = "any"
    best = mg.solve(cells, size=size)
    for pairs, _ in all_matchings(cells):
        wrong_size = size != "any" and len(pairs) != len(best)
        if wrong_size or total(cells, pairs) - total(cells, best) > 1e-6:
            col_of_row = np.array([dict(pairs).get(row, -1) for row in range(len(cells))])
            stored = best._data.edges.weights_of(col_of_row)
            with pytest.raises(mg.VerificationError):
                forged(best, col_of_row=col_of_row, weights=stored).verify()


@pytest.mark.parametrize("scale", [1, 0.1, 1e-200, 10**30])
def test_each_kind_of_broken_answer_is_named(scale):
    cells = [[weight * scale for weight in row] for row in WORKED_EXAMPLE]
    full, two = mg.solve(cells), mg.solve(cells, size=2)
    top, bottom = full._answer.top_potentials, full._answer.bottom_potentials
    nothing = np.zeros(4, bool)
    for broken, message in [
        (forged(full, col_of_row=np.array([1, 1, 3, 2])), "1 is in two pairs"),
        (forged(full, col_of_row=np.array([1, 0, 3, 4])), "does not have"),
        (forged(full, weights=full._answer.weights * 2), "does not weigh"),
        (forged(full, top_potentials=top + scale), "better than"),
        (forged(full, bottom_potentials=bottom - scale), "not tight"),
        (forged(full, bottom_potentials=bottom - scale, scale=1e300), "not tight"),
        (forged(full, top_potentials=np.full(4, np.nan)), "not finite"),
        (forged(full, {"limit": -inf}), "beyond the limit"),
        (forged(full, {"size": "any"}), "beyond its price"),
        (forged(two, {"size": "full"}), "should have 4"),
        (forged(two, {"size": "maximum"}), "should have 4"),
        (forged(two, {"size": "maximum"}, cover=(np.arange(4) < 2, nothing)), "escapes the cover"),
    ]:
        with pytest.raises(mg.VerificationError, match=message):
            broken.verify()


def test_a_shared_array_that_changed_is_noticed():
    matrix = np.random.default_rng(0).random((600, 600))
    matching = mg.solve(matrix)
    cost = matching.cost
    matrix[0, (matching.cols[0] + 1) % 600] = -5
    with pytest.raises(mg.VerificationError, match=r"edge \(0, "):
        matching.verify()
    assert matching.cost == cost


def test_ties_with_the_limit_are_verified_in_doubles(monkeypatch):
    rng = np.random.default_rng(0)
    costs = 0.3 * abs(rng.integers(3, size=(100, 1)) - rng.integers(3, size=500))
    matching = mg.solve(costs, limit=0.0, size="maximum")
    monkeypatch.delattr(Duals, "_too_cheap_exactly")
    assert matching.verify()


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    "weight", [0.1, 0.5, 2**60 + 1, -(2**60) - 1, 10**30, Fraction(1, 3)], ids=str
)
def test_the_verifier_draws_the_limit_exactly(weight, maximize):
    hair = ulp(weight) if isinstance(weight, float) else Fraction(1, 10**40)
    hair = -hair if maximize else hair
    for limit, size in [(weight + hair, 1), (weight, 1), (weight - hair, 0)]:
        matching = mg.solve([[weight]], limit=limit, maximize=maximize, size="maximum")
        assert len(matching) == size
        assert matching.verify()
