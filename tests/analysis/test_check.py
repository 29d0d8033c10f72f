from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, WORKED_EXAMPLE, at_least, matrices, total, weighted

import matchgraph as mg
from matchgraph.testing import all_matchings, brute_force

GRAPH = weighted(("a", "x", 1), ("a", "y", 2), ("b", "x", 2), ("b", "y", 9), ("b", "z", 30))


@at_least(400)
@given(
    matrices(*EXACT, most=4), st.booleans(), st.sampled_from([None, 1, Fraction(5, 2)]), st.data()
)
def test_verdicts_agree_with_enumeration(cells, maximize, price, data):
    pairs, cost = data.draw(st.sampled_from(all_matchings(cells)))
    size = data.draw(st.sampled_from([len(pairs), "any", "maximum", "full"]))
    options = {"maximize": maximize, "size": size, "unmatched_cost": price}
    verdict = mg.check(cells, pairs, **options)
    assert verdict.valid == (size != "full" or len(pairs) == min(len(cells), len(cells[0])))
    if not verdict.valid:
        return
    assert Fraction(verdict.cost) == cost
    assert verdict.optimal == bool(verdict) == (pairs in brute_force(cells, **options).matchings)
    if verdict.optimal:
        top, bottom = verdict.potentials
        assert all(Fraction(top[i]) + Fraction(bottom[j]) == cells[i][j] for i, j in pairs)
        return
    better = sorted(set(pairs) - set(verdict.remove) | set(verdict.add))
    assert mg.check(cells, better, **options).valid
    growth = len(better) - len(pairs)
    gain = (total(cells, better) - cost) * (1 if maximize else -1) + 2 * growth * (price or 0)
    assert Fraction(verdict.gain) == gain
    assert gain > 0 or (size, growth) == ("maximum", 1)
    steps = [set(step) for path in (verdict.path, verdict.second_path) for step in pairwise(path)]
    assert sorted(map(sorted, steps)) == sorted(
        sorted(set(p)) for p in verdict.add + verdict.remove
    )


def test_an_improving_cycle_and_an_improving_path():
    cycle = mg.check(GRAPH, {"a": "x", "b": "y"})
    assert (set(cycle.path), cycle.path[0], cycle.gain) == (set("abxy"), cycle.path[-1], 6)
    path = mg.check(GRAPH, [("a", "y"), ("b", "z")])
    assert (path.path, path.add, path.remove) == (["x", "b", "z"], [("b", "x")], [("b", "z")])
    assert "gains 28" in path.reason


def test_a_fixed_size_may_need_two_paths():
    verdict = mg.check([[1, None], [None, 5]], [(1, 1)], size=1)
    assert (verdict.path, verdict.second_path, verdict.gain) == ([0, 0], [1, 1], 4)


def test_every_form_of_answer():
    best = mg.solve(GRAPH)
    for pairs in (best, best.to_dict(), dict(best), {("y", "a"), ("b", "x")}, iter(best.pairs)):
        assert mg.check(GRAPH, pairs).optimal
    assert mg.check(GRAPH, nx.min_weight_matching(GRAPH)).optimal
    best = mg.solve(WORKED_EXAMPLE)
    for pairs in ((best.rows, best.cols), np.array(best.pairs), best.to_dict(), dict(best)):
        assert mg.check(WORKED_EXAMPLE, pairs).optimal


@pytest.mark.parametrize(
    ("pairs", "options", "reason"),
    [
        ([("a", "x"), ("b", "x")], {}, "bottom vertex 'x' is in two pairs"),
        ({"a": "x", "y": "a"}, {}, "top vertex 'a' is in two pairs"),
        ([("a", "z"), ("b", "x")], {}, "('a', 'z') is no edge"),
        ([("a", "x"), ("b", "y")], {"limit": 5}, "('b', 'y') is no edge within the limit"),
        ([("a", "b")], {}, "'b' is no bottom vertex"),
        ([("q", "x")], {}, "'q' is no top vertex"),
        ([("a", "x", 1)], {}, "is not a pair"),
        ([("a", "x")], {}, "its size is 1"),
    ],
)
def test_an_invalid_matching_is_told_why(pairs, options, reason):
    verdict = mg.check(GRAPH, pairs, **options)
    assert (verdict.valid, verdict.optimal) == (False, False)
    assert reason in verdict.reason


def test_something_that_is_not_pairs_at_all():
    with pytest.raises(TypeError, match="cannot read pairs"):
        mg.check(WORKED_EXAMPLE, [1, 0, 3, 2])


def test_rounding_is_forgiven_but_a_stand_in_hides_nothing():
    close, diagonal = [[0.1, 0.3], [0.0, 0.2]], [(0, 0), (1, 1)]
    assert mg.check(close, diagonal).optimal
    assert mg.check(close, diagonal, exact=True).gain == Fraction(1, 2**55)
    assert mg.check([[3.0, 1e18], [2.0, 1e18]], diagonal).gain == 1
    assert mg.check([[2e-300, 1e-300], [1e-300, 2e-300]], diagonal).gain == 2e-300
