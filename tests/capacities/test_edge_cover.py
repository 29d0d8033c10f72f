"""`edge_cover`, against enumeration and against a flow."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from support import EXACT, matrices

import matchgraph as mg


def cheapest_cover(cells):
    edges = [(i, ~j, w) for i, row in enumerate(cells) for j, w in enumerate(row) if w is not None]
    count = len(cells) + len(cells[0])
    covers = (
        some
        for size in range(count)
        for some in combinations(edges, size)
        if len({end for *ends, _ in some for end in ends}) == count
    )
    return min((sum(weight for *_, weight in some) for some in covers), default=None)


def assert_are_stars(cover):
    assert all(1 in map(len, each) for each in cover.sets)
    assert sum(len(tops) * len(bottoms) for tops, bottoms in cover.sets) == len(cover)
    assert cover.unmatched_top == cover.unmatched_bottom == []


@given(matrices(*EXACT, most=4))
def test_it_agrees_with_enumeration(cells):
    cells = [[None if w is None else abs(w) for w in row] for row in cells[:3]]
    if not (cells and cells[0]):
        return
    if (best := cheapest_cover(cells)) is None:
        with pytest.raises(mg.InfeasibleError, match="have no edge"):
            mg.edge_cover(cells)
        return
    cover = mg.edge_cover(cells)
    assert (cover.cost, cover.verify()) == (best, True)
    assert_are_stars(cover)


@pytest.mark.parametrize("levels", [1, 3, 1000, 0.5])
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int64])
def test_it_agrees_with_a_flow(levels, dtype):
    weights = np.random.default_rng(0).random((150, 400)) * levels
    weights = (weights if levels < 1 else weights // 1).astype(dtype)
    cover = mg.edge_cover(weights)
    assert cover.verify()
    assert cover.cost == pytest.approx(mg.b_matching(weights, None, minimum=1, size="any").cost)
    assert_are_stars(cover)


def test_a_cover_can_be_asked_what_if():
    change = mg.what_if(mg.edge_cover([[1, 2, 9], [8, 7, 3]]), 1, 1)
    assert (change.extra_cost, change.removed, change.matching.verify()) == (5, [(0, 1)], True)


def test_faults():
    with pytest.raises(ValueError, match=r"\(0, 1\) is negative"):
        mg.edge_cover([[1, -2]])
    with pytest.raises(mg.InfeasibleError, match=r"bottom vertices \[2\].*raise the limit"):
        mg.edge_cover([[1, 2, 9]], limit=5)
    assert mg.edge_cover([]).pairs == []
