import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import maximum_bipartite_matching
from support import EXACT, FAMILIES, as_networkx, as_sparse, at_least, matrices, total

import matchgraph as mg
from matchgraph.testing import all_matchings


@at_least(250)
@given(
    matrices(*EXACT, "floats"),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["full", "maximum", 2]),
)
def test_it_agrees_with_enumeration(cells, sparse, maximize, size):
    everything = [pairs for pairs, _ in all_matchings(cells)]
    wanted = {"full": min(len(cells), len(cells[0])), "maximum": max(map(len, everything))}.get(
        size, size
    )
    problem, sign = as_networkx(cells) if sparse else cells, -1 if maximize else 1

    def merit(pairs):
        return max((sign * total(cells, [pair]) for pair in pairs), default=None), sign * total(
            cells, pairs
        )

    merits = [merit(pairs) for pairs in everything if len(pairs) == wanted]
    if not merits:
        with pytest.raises(mg.InfeasibleError):
            mg.bottleneck(problem, maximize=maximize, size=size)
        return
    matching = mg.bottleneck(problem, maximize=maximize, size=size, exact=True)
    worst, cost = merit(list(zip(matching.rows, matching.cols, strict=True)))
    assert (worst, cost) == min(merits)
    assert matching.bottleneck == (worst and sign * worst)
    assert matching.verify()


@pytest.mark.parametrize("family", FAMILIES)
def test_nothing_full_is_left_below_the_bottleneck(compiled, family):
    matrix = FAMILIES[family](np.random.default_rng(0), 150, 160)
    matching = pickle.loads(pickle.dumps(mg.bottleneck(matrix)))
    assert matching.bottleneck == matrix[matching.rows, matching.cols].max()
    below = as_sparse(np.where(matrix < matching.bottleneck, 1, np.inf))
    assert (maximum_bipartite_matching(below) >= 0).sum() < len(matching) == 150
    assert matching.verify()


def test_the_cheapest_matching_does_not_pass_for_the_bottleneck():
    with pytest.raises(mg.VerificationError, match="bottleneck 6"):
        mg.BottleneckMatching(*mg.solve([[1, 5], [5, 6]])._proof()).verify()
    with pytest.raises(ValueError, match="'maximum'"):
        mg.bottleneck([[1]], size="any")
