"""Prices, even loads and random ties, against enumeration."""

from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, as_sparse, at_least, matrices, total

import matchgraph as mg
from matchgraph.testing import brute_force

CHOICES = {"a": ["art", "law"], "b": ["art", "law"], "c": ["art"], "d": []}


@at_least(400)
@given(matrices("tied", "tied", *EXACT, "stand-ins", most=3), st.booleans(), st.data())
def test_prices_balance_and_seeds_agree_with_enumeration(both_modes, cells, maximize, data):
    sides, sign = (len(cells), len(cells[0])), -1 if maximize else 1
    most = [[data.draw(st.integers(0, 3)) for _ in range(count)] for count in sides]
    least = [[data.draw(st.sampled_from([0, 0, 0, min(1, top)])) for top in side] for side in most]
    size = data.draw(st.sampled_from(["full", "maximum", "any", 1, 2, 4]))
    prices = data.draw(
        st.none() | st.just([[data.draw(st.integers(0, 2)) for _ in side] for side in most])
    )
    edges = [(i, j) for i, row in enumerate(cells) for j, w in enumerate(row) if w is not None]
    vertices = [(side, vertex) for side in (0, 1) for vertex in range(sides[side])]

    def loads(pairs):
        return Counter((side, pair[side]) for pair in pairs for side in (0, 1))

    def objective(pairs):
        paid = (
            sum(prices[s][v] * (most[s][v] - loads(pairs)[s, v]) for s, v in vertices)
            if prices
            else 0
        )
        return total(cells, pairs) + sign * paid

    def key(pairs):
        return sign * objective(pairs), sum(load**2 for load in loads(pairs).values())

    allowed = [
        pairs
        for k in range(10)
        for pairs in combinations(edges, k)
        if all(least[s][v] <= loads(pairs)[s, v] <= most[s][v] for s, v in vertices)
    ]
    wanted = {"full": min(map(sum, most)), "maximum": max(map(len, allowed), default=0)}.get(
        size, size
    )
    allowed = [pairs for pairs in allowed if wanted in ("any", len(pairs))]
    options = {"minimum": least, "size": size, "maximize": maximize, "unmatched_cost": prices}
    options["seed"] = data.draw(st.none() | st.integers(0, 99))
    if not allowed:
        with pytest.raises(mg.InfeasibleError):
            mg.b_matching(cells, most, balance=True, **options)
        return
    even, plain = (mg.b_matching(cells, most, balance=each, **options) for each in (True, False))
    assert tuple(sorted(even)) in allowed
    assert key(even.pairs) == min(map(key, allowed))
    assert abs(objective(plain.pairs) - objective(even.pairs)) < 1e-9
    assert even.objective == objective(even.pairs) or even.objective == float(objective(even.pairs))
    assert even.verify()
    assert plain.verify()


def test_balance_spreads_a_large_tie_evenly(compiled):
    result = mg.b_matching(np.ones((600, 7)), (1, None), balance=True)
    assert set(result.loads.bottom.values()) == {85, 86}


@given(
    matrices("tied", "fractions", "stand-ins", most=4), st.booleans(), st.integers(0, 99), st.data()
)
def test_a_seed_picks_an_optimum_with_its_proof(cells, sparse, seed, data):
    prices = data.draw(st.sampled_from([None, (list(range(len(cells))), 1)]))
    options = {"size": data.draw(st.sampled_from(["maximum", "any"])), "unmatched_cost": prices}
    edges = [(i, j, weight) for i, row in enumerate(cells) for j, weight in enumerate(row)]
    problem = mg.BipartiteGraph.from_edges(*zip(*edges, strict=True)) if sparse else cells
    matching = mg.solve(problem, seed=seed, exact=True, **options)
    assert matching.pairs in brute_force(cells, **options).matchings
    assert Fraction(matching.cost) == total(cells, matching)
    assert matching.verify()
    assert matching == mg.solve(problem, seed=seed, exact=True, **options)


@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
@pytest.mark.parametrize(
    "solver", [mg.solve, lambda costs, seed: mg.b_matching(costs, 1, seed=seed)]
)
def test_vertices_that_are_alike_have_the_same_chances(convert, solver):
    costs = convert(np.array([[1, 2, 3]] * 3))
    firsts = Counter(solver(costs, seed=seed).cols.argmin() for seed in range(300))
    assert all(70 < firsts[row] < 130 for row in range(3))
    with pytest.raises(ValueError, match="seed is 'a'"):
        solver(costs, seed="a")


def test_who_is_left_out_and_what_stays_empty():
    graph = mg.BipartiteGraph.from_choices(CHOICES).with_vertices(bottom=["med"])
    result = mg.b_matching(graph, {"art": 2, "law": None, "med": 3}, unmatched_cost=(10, 1))
    assert result.loads.bottom == {"art": 2, "law": 1, "med": 0}
    assert (result.unmatched_top, result.unmatched_bottom) == (["d"], ["med"])
    assert (result.unfilled_top, result.unfilled_bottom) == ({"d": 1}, {"med": 3})
    assert (result.cost, result.objective, result.verify()) == (4, 17, True)


def test_a_price_with_capacity_one_is_that_of_solve():
    costs = np.random.default_rng(0).random((30, 40))
    found, expected = (
        mg.b_matching(costs, 1, unmatched_cost=0.02),
        mg.solve(costs, unmatched_cost=0.02),
    )
    assert (found.pairs, found.objective) == (expected.pairs, expected.objective)


def test_the_advice_for_limits_that_cannot_be_met_works():
    with pytest.raises(mg.InfeasibleError, match="Lower a minimum") as caught:
        mg.b_matching([[1, 1]], (1, 1), minimum=(0, 1))
    assert "maximum" not in str(caught.value)
    with pytest.raises(mg.InfeasibleError, match='size="maximum"'):
        mg.b_matching([[1, None], [1, None]], 1)
    assert len(mg.b_matching([[1, None], [1, None]], 1, size="maximum")) == 1


@pytest.mark.parametrize("pair", [np.array([2, 1]), [2, 1]])
def test_two_numbers_beside_two_vertices_bring_a_warning(pair):
    with pytest.warns(UserWarning, match=r"as in \(1, \[2, 1\]\)"):
        mg.b_matching(np.ones((3, 2)), pair)
