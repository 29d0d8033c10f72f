import math
from fractions import Fraction
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    EXACT,
    FAMILIES,
    WORKED_EXAMPLE,
    as_networkx,
    as_sparse,
    best_by_size,
    matrices,
    total,
    weighted,
)

import matchgraph as mg
from matchgraph.testing import all_matchings


def test_the_worked_example(both_modes):
    steps = list(mg.grow(WORKED_EXAMPLE, explain=True))
    assert [(s.size, s.min1, s.min2, s.cost, s.path, s.matching.pairs) for s in steps] == [
        (1, 1, math.inf, 1, [0, 0], [(0, 0)]),
        (2, 6, 7, 6, [2, 2], [(0, 0), (2, 2)]),
        (3, 15, 12, 12, [1, 0, 0, 1], [(0, 1), (1, 0), (2, 2)]),
        (4, 42, 22, 22, [3, 2, 2, 3], [(0, 1), (1, 0), (2, 3), (3, 2)]),
    ]


@given(matrices(*EXACT, "floats", "stand-ins"), st.booleans(), st.booleans())
def test_each_step_is_optimal_and_follows_its_path(both_modes, cells, sparse, maximize):
    best = best_by_size(cells, maximize)
    inexact = any(isinstance(weight, float) for row in cells for weight in row)
    offset = len(cells) * sparse
    pairs = set()
    for step in mg.grow(as_networkx(cells) if sparse else cells, maximize=maximize):
        tops, bottoms = step.path[::2], [col - offset for col in step.path[1::2]]
        dropped = set(zip(tops[1:], bottoms, strict=False))
        assert dropped <= pairs
        pairs = pairs - dropped | set(zip(tops, bottoms, strict=True))
        assert pairs == {(top, bottom - offset) for top, bottom in step.matching}
        assert abs(total(cells, pairs) - best[step.size]) <= Fraction(inexact, 10**9)
        assert step.matching.verify()
        assert step.min1 is step.min2 is None
    assert len(pairs) == len(best) - 1


@given(matrices(*EXACT), st.booleans())
def test_min1_and_min2_by_enumeration(both_modes, cells, maximize):
    pick, none = (max, -math.inf) if maximize else (min, math.inf)
    before = set()
    for step in mg.grow(cells, maximize=maximize, explain=True):
        candidates = {True: [], False: []}
        for after in (set(pairs) for pairs, _ in all_matchings(cells)):
            changed = as_networkx(
                [
                    [1 if (i, j) in before ^ after else None for j in range(len(row))]
                    for i, row in enumerate(cells)
                ]
            )
            if len(after) == step.size and is_one_path(changed):
                candidates[before < after].append(total(cells, after))
        assert step.min1 == pick(candidates[True], default=none)
        assert step.min2 == pick(candidates[False], default=none)
        assert step.cost == pick(step.min1, step.min2)
        before = set(step.matching)


def is_one_path(graph):
    return nx.is_tree(graph.edge_subgraph(graph.edges))


@given(matrices(*EXACT), st.booleans())
def test_the_curve_of_exact_numbers(both_modes, cells, maximize):
    assert mg.cost_curve(cells, maximize=maximize) == best_by_size(cells, maximize)


@given(matrices("floats", "stand-ins"), st.booleans())
def test_the_curve_of_floats(both_modes, cells, maximize):
    best = list(map(float, best_by_size(cells, maximize)))
    assert mg.cost_curve(cells, maximize=maximize) == pytest.approx(best, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
def test_long_runs_prove_every_step(compiled, family, convert):
    problem = convert(FAMILIES[family](np.random.default_rng(1), 90, 140))
    steps = list(mg.grow(problem))
    assert all(step.matching.verify() for step in steps)
    assert mg.cost_curve(problem) == pytest.approx([0, *(step.cost for step in steps)])


def test_steps_are_lazy_but_input_errors_are_not():
    graph = mg.BipartiteGraph.from_edges(*[np.arange(100_000)] * 3)
    assert [step.cost for step in islice(mg.grow(graph), 3)] == [0, 1, 3]
    with pytest.raises(ValueError, match="NaN"):
        mg.grow([[math.nan]])


def test_paths_carry_labels():
    graph = weighted(("a", "x", 1), ("a", "y", 2), ("b", "x", 3))
    assert [step.path for step in mg.grow(graph)] == [["a", "x"], ["b", "x", "a", "y"]]


def test_nothing_grows_without_edges():
    assert list(mg.grow([[None]])) == list(mg.grow(np.empty((0, 3)))) == []
    assert mg.cost_curve([[None]]) == mg.cost_curve([]) == [0]
