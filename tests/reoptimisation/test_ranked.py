import pickle
from fractions import Fraction
from itertools import islice, pairwise
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, FAMILIES, as_networkx, as_sparse, at_least, matrices, total

import matchgraph as mg
from matchgraph.reoptimisation.partition import Partition
from matchgraph.testing import all_matchings


@pytest.mark.bounds
@at_least(250)
@given(
    matrices(*EXACT, "floats", "stand-ins", most=4),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["full", "maximum", "any", 0, 1, 2, 2, 3]),
    st.sampled_from([None, 1, 2.5, (-1, 40)]),
)
def test_the_whole_ranking_agrees_with_enumeration(
    both_modes, cells, sparse, maximize, size, price
):
    everything = [pairs for pairs, _ in all_matchings(cells)]
    wanted = {"full": min(len(cells), len(cells[0])), "maximum": max(map(len, everything))}
    expected = [pairs for pairs in everything if wanted.get(size, size) in ("any", len(pairs))]
    problem = as_networkx(cells) if sparse else cells
    options = {"maximize": maximize, "size": size, "unmatched_cost": price}
    if not expected:
        with pytest.raises(mg.InfeasibleError):
            mg.ranked(problem, **options)
        return
    ranking = list(mg.ranked(problem, **options))
    found = [list(zip(m.rows.tolist(), m.cols.tolist(), strict=True)) for m in ranking]
    assert sorted(found) == sorted(expected)
    saved = Fraction(sum(price) if isinstance(price, tuple) else 2 * (price or 0))
    costs = [(-1 if maximize else 1) * total(cells, pairs) - saved * len(pairs) for pairs in found]
    slack = Fraction(isinstance(ranking[0].cost, float), 10**9)
    assert all(earlier <= later + slack for earlier, later in pairwise(costs))
    assert all(matching.verify() for matching in ranking[:12] + ranking[-3:])


def test_a_fractional_price_beside_long_integers():
    cells = 2**60 + np.array([[3, -1], [-1, -3], [1, -1]])
    ranking = mg.ranked(cells, maximize=True, size=1, unmatched_cost=2.5)
    assert [each.cost - 2**60 for each in ranking] == [3, 1, -1, -1, -1, -3]


@pytest.mark.parametrize("family", ["uniform", "rounded", "constant"])
@pytest.mark.parametrize("shape", [(120, 120), (90, 130), (130, 90)])
@pytest.mark.parametrize("options", [{}, {"unmatched_cost": 0.02}, {"size": 60}])
def test_large_rankings(compiled, family, shape, options):
    matrix = FAMILIES[family](np.random.default_rng(0), *shape)
    dense, sparse = (list(islice(mg.ranked(p, **options), 40)) for p in (matrix, as_sparse(matrix)))
    objectives = [matching.objective for matching in dense]
    assert objectives == pytest.approx([matching.objective for matching in sparse])
    assert objectives == pytest.approx(sorted(objectives), rel=1e-14)
    assert objectives[0] == pytest.approx(mg.solve(matrix, **options).objective)
    assert len(set(dense)) == 40
    assert dense[-1].verify()


def test_bounds_spare_most_subproblems(monkeypatch):
    solved, solve = [], Partition.solve
    monkeypatch.setattr(Partition, "solve", lambda *a: solved.append(1) or solve(*a))
    ranking = mg.ranked(np.random.default_rng(0).random((60, 60)))
    next(ranking)
    assert not solved
    list(islice(ranking, 50))
    assert 50 <= len(solved) < 50 * 4


def test_limits_labels_pickles_and_later_edits():
    matrix = np.array([[1.0, 4.0, 9.0], [4.0, 6.0, inf]])
    ranking = mg.ranked(matrix, limit=8, unmatched_cost=3)
    matrix[:] = 0
    last = list(ranking)[-1]
    restored = pickle.loads(pickle.dumps(last))
    assert (restored, restored.objective, restored.verify()) == (last, 15, True)
    assert [matching.cost for matching in mg.ranked([[1, 4], [3, inf]], size=1)] == [1, 3, 4]
    assert [matching.pairs for matching in mg.ranked([])] == [[]]


def test_a_class_that_must_use_a_stand_in_keeps_an_exact_proof():
    ranking = list(mg.ranked([[-0.001], [1e18]], size="any"))
    assert [(each.cost, each.verify()) for each in ranking] == [
        (-0.001, True),
        (0, True),
        (1e18, True),
    ]
