"""The verifier on broken answers, and `check` on other people's."""

import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import weighted

import matchgraph as mg
from matchgraph.general import Pairing
from matchgraph.testing import all_matchings, brute_force, general_graphs

# Two cheap triangles, which only a dear edge joins.
TRIANGLES = weighted((0, 1, 2), (1, 2, 2), (0, 2, 2), (3, 4, 2), (4, 5, 2), (3, 5, 2), (2, 3, 9))


def broken(pairing, **changes):
    return Pairing(pairing._data, pairing._goal, pairing._answer._replace(**changes))


def test_each_part_of_the_proof_is_checked():
    pairing = mg.general.solve(TRIANGLES)
    answer, first = pairing._answer, np.eye(6, dtype=int)[0]
    outside = answer.inside.copy()
    outside[answer.inside.argmax()] = -1
    for changes, fault in [
        ({"mate": np.array([1, 2, 3, 2, 5, 4])}, "mate's mate"),
        ({"mate": np.array([4, 5, 3, 2, 0, 1])}, "blossom|none of that weight"),
        ({"mate": np.array([1, 0, -1, -1, 5, 4]), "weights": answer.weights[:2]}, "should have 3"),
        ({"weights": answer.weights + 1}, "none of that weight"),
        ({"potentials": answer.potentials + first}, "better than its duals"),
        ({"potentials": answer.potentials - first}, "not tight"),
        ({"halves": answer.halves + 1}, "not tight"),
        ({"halves": -answer.halves}, "not positive"),
        ({"inside": outside}, "holds 2 vertices"),
        ({"parents": np.arange(len(answer.parents))}, "not nested"),
    ]:
        with pytest.raises(mg.VerificationError, match=fault):
            broken(pairing, **changes).verify()


def test_the_size_and_the_prices_are_checked():
    star = mg.general.solve(nx.star_graph(4), size="maximum")
    with pytest.raises(mg.VerificationError, match="should have 2"):
        broken(star, barrier=np.zeros(5, bool)).verify()
    empty = mg.general.solve(TRIANGLES, unmatched_cost=Fraction(1, 2))
    for shift, fault in ((1, "beyond its price"), (-1, "worth matching")):
        with pytest.raises(mg.VerificationError, match=fault):
            broken(empty, potentials=empty._answer.potentials + shift).verify()


@given(general_graphs(["tied", "negative", "floats", "huge integers"], max_nodes=7), st.data())
def test_only_an_optimum_passes(graph, data):
    options = {
        "size": data.draw(st.sampled_from(["any", "maximum"])),
        "maximize": data.draw(st.booleans()),
    }
    pairs, total = data.draw(st.sampled_from(all_matchings(graph, general=True)))
    best, verdict = (
        brute_force(graph, general=True, **options),
        mg.general.check(graph, pairs, **options),
    )
    is_as_large = options["size"] == "any" or len(pairs) == len(best.matchings[0])
    if pairs not in best.matchings and is_as_large and abs(total - best.objective) < 1e-9:
        return  # a tie but for rounding
    assert verdict.valid
    assert verdict.optimal == (pairs in best.matchings)
    if verdict.optimal:
        return
    assert nx.is_matching(graph, set(pairs) - set(verdict.remove) | set(verdict.add))
    pairing, mate = mg.general.solve(graph, **options), np.full(len(graph), -1)
    for u, v in pairs:
        mate[u], mate[v] = v, u
    weights = pairing._data.edges.weights_of(np.where(mate > np.arange(len(mate)), mate, -1))
    with pytest.raises(mg.VerificationError):
        broken(pairing, mate=mate, weights=weights).verify()


@given(general_graphs(["tied", "negative", "fractions", "decimals"]), st.booleans())
def test_the_public_duals_prove_the_answer(graph, maximize):
    pairing = mg.general.solve(graph, size="any", maximize=maximize)
    blossoms, sign = pairing.blossoms, -1 if maximize else 1
    members = [set(blossom.vertices) for blossom in blossoms]
    for at, blossom in reversed(list(enumerate(blossoms))):
        if blossom.parent is not None:
            members[blossom.parent] |= members[at]
    duals = [(sign * Fraction(b.dual), inside) for b, inside in zip(blossoms, members, strict=True)]
    y = {vertex: Fraction(value) for vertex, value in pairing.potentials.items()}
    for u, v, weight in graph.edges(data="weight"):
        shared = sum(dual for dual, inside in duals if {u, v} <= inside)
        assert sign * (Fraction(weight) - y[u] - y[v] + shared) >= 0
    assert (
        sum(y.values()) - sum(dual * (len(inside) // 2) for dual, inside in duals) == pairing.cost
    )


@pytest.mark.parametrize(
    ("pairs", "reason"),
    [
        ([(0, 1), (1, 2)], "vertex 1 is in two pairs"),
        ([(0, 9)], "9 is no vertex"),
        ([(0, 0)], "(0, 0) is no edge"),
        ({0: 5, 5: 0}, "(0, 5) is no edge"),
        ([(1, 0)], "its size is 1"),
    ],
)
def test_what_is_no_matching_is_invalid(pairs, reason):
    verdict = mg.general.check(TRIANGLES, pairs)
    assert not verdict.valid
    assert reason in verdict.reason


def test_results_and_errors_can_be_pickled(compiled):
    pairing = mg.general.solve(np.ones((5, 5)) / 3, exact=True)
    again = pickle.loads(pickle.dumps(pairing))
    assert again == pairing
    assert again.verify()
    with pytest.raises(mg.InfeasibleError) as caught:
        mg.general.solve(nx.star_graph(3))
    assert pickle.loads(pickle.dumps(caught.value)).odd_components == [[1], [2], [3]]


def test_check_solver_tries_general_graphs():
    goal = {"takes": "general", "maximize": True, "size": "any", "max_examples": 40}
    mg.testing.check_solver(nx.max_weight_matching, "integers", **goal)
    with pytest.raises(mg.testing.CounterExample, match="not optimal"):
        mg.testing.check_solver(nx.maximal_matching, "integers", **goal)
