"""Residual and equality graphs, all optima, sensitivity and the Dulmage-Mendelsohn parts."""

from fractions import Fraction
from itertools import islice
from math import inf

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    EXACT,
    FAMILIES,
    PUBLIC_DATA,
    as_networkx,
    at_least,
    matrices,
    needs_public_data,
    total,
    weighted,
)

import matchgraph as mg
from matchgraph.analysis.distances import ShortestPaths
from matchgraph.testing import all_matchings, brute_force

ANY_NUMBERS = matrices(*EXACT, "tied", "floats", "stand-ins", most=4)
OPTIONS = st.fixed_dictionaries(
    {
        "maximize": st.booleans(),
        "size": st.sampled_from(["full", "maximum", "any", 1, 2]),
        "unmatched_cost": st.sampled_from([None, None, 1, (0, 2)]),
    }
)


def edges_of(cells):
    return [(i, j) for i, row in enumerate(cells) for j, w in enumerate(row) if w is not None]


@given(matrices("tied", "negative", "fractions", "large integers", "floats"), st.booleans())
def test_a_shortest_residual_path_is_the_next_step(cells, maximize):
    steps = list(mg.grow(cells, maximize=maximize))
    for step, following in zip(steps, [*steps[1:], None], strict=False):
        graph = mg.residual_graph(step.matching)
        free = [
            {v for v, at in graph.nodes.items() if at == {"bipartite": side, "free": True}}
            for side in (0, 1)
        ]
        lengths, paths = (
            nx.multi_source_dijkstra(graph, free[0], weight="reduced_cost") if free[0] else ({}, {})
        )
        ends = free[1] & lengths.keys()
        assert bool(ends) == (following is not None)
        assert sum(matched for *_, matched in graph.edges(data="matched")) == step.size
        if ends:
            length = nx.path_weight(graph, paths[min(ends, key=lengths.get)], "weight")
            change = (following.cost - step.cost) * (-1 if maximize else 1)
            assert abs(length - change) <= 1e-9


@given(ANY_NUMBERS, st.booleans())
def test_the_equality_graph_holds_every_optimum_and_only_tight_edges(cells, maximize):
    matching = mg.solve(cells, maximize=maximize, size="maximum")
    tight = {(u, v - len(cells)) for u, v in mg.equality_graph(matching).edges}
    top, bottom = matching.potentials
    assert all(
        tight >= set(pairs)
        for pairs in brute_force(cells, maximize=maximize, size="maximum").matchings
    )
    assert all(
        abs(Fraction(cells[i][j]) - Fraction(top[i]) - Fraction(bottom[j])) < 1e-9 for i, j in tight
    )


def test_graphs_of_derived_matchings_and_of_other_things():
    dynamic = mg.DynamicMatching(weighted(("a", "x", 1), ("a", "y", 2)))
    dynamic.set_weight("a", "x", Fraction(5, 2))
    arcs = mg.residual_graph(dynamic.matching).edges(data="weight")
    assert list(arcs) == [("a", "x", Fraction(5, 2)), ("y", "a", -2)]
    with pytest.raises(TypeError, match="call solve"):
        mg.equality_graph([[1]])


@pytest.mark.bounds
@at_least(250)
@given(ANY_NUMBERS, OPTIONS)
def test_all_optima_agree_with_enumeration(both_modes, cells, options):
    optimum = brute_force(cells, **options)
    if optimum is None:
        with pytest.raises(mg.InfeasibleError):
            mg.all_optimal(cells, **options)
        return
    found = list(mg.all_optimal(cells, **options))
    assert sorted(matching.pairs for matching in found) == sorted(optimum.matchings)
    assert found[-1].verify()
    always, sometimes, never = edges = mg.optimal_edges(cells, **options)
    uses = {edge: sum(edge in pairs for pairs in optimum.matchings) for edge in edges_of(cells)}
    assert always == [edge for edge, count in uses.items() if count == len(found)]
    assert never == [edge for edge, count in uses.items() if count == 0]
    assert (len(always + sometimes + never), edges.unique) == (len(uses), len(found) == 1)


def test_optima_come_lazily_and_without_recursion():
    assert len(set(islice(mg.all_optimal(np.ones((200, 200))), 1500))) == 1500
    assert len(list(mg.all_optimal(nx.cycle_graph(20_000)))) == 2


def test_floats_tie_only_exactly():
    assert mg.optimal_edges([[0.1, 0.3], [0.0, 0.2]]).unique
    assert [matching.cost for matching in mg.all_optimal([[0.25, 0.75], [0.0, 0.5]])] == [0.75] * 2


@at_least(250)
@given(ANY_NUMBERS, OPTIONS)
def test_ranges_agree_with_enumeration(both_modes, cells, options):
    if brute_force(cells, **options) is None:
        return
    ranges = mg.sensitivity(cells, **options)
    best, sign, price = (
        ranges.matching.pairs,
        -1 if options["maximize"] else 1,
        options["unmatched_cost"],
    )
    saved = sum(price) if isinstance(price, tuple) else 2 * (price or 0)
    rivals = [
        pairs
        for pairs, _ in all_matchings(cells)
        if options["size"] == "any" or len(pairs) == len(best)
    ]

    def objective(pairs):
        return sign * total(cells, pairs) - saved * len(pairs)

    assert list(ranges) == edges_of(cells)
    for (i, j), (low, high) in ranges.items():
        gaps = [objective(p) - objective(best) for p in rivals if ((i, j) in p) != ((i, j) in best)]
        direction = sign if (i, j) in best else -sign
        open_end, end = (low, high) if direction > 0 else (high, low)
        assert open_end == -direction * inf
        expected = Fraction(cells[i][j]) + direction * min(gaps) if gaps else direction * inf
        assert end == (
            pytest.approx(float(expected), rel=1e-14, abs=1e-9)
            if isinstance(end, float)
            else expected
        )


def test_one_range_costs_one_search(monkeypatch):
    ranges = mg.sensitivity(
        weighted(("a", "x", 1), ("a", "y", 4), ("b", "x", 5), ("b", "y", 2), ("b", "z", 9))
    )
    searches, search = [], ShortestPaths.distances_from
    monkeypatch.setattr(
        ShortestPaths, "distances_from", lambda *a: searches.append(1) or search(*a)
    )
    assert (ranges["a", "x"], ranges["x", "b"], len(searches)) == ((-inf, 7), (-1, inf), 1)
    assert ("a", "z") not in ranges


@given(matrices("tied", most=5))
def test_the_parts_agree_with_enumeration(cells):
    everything = [pairs for pairs, _ in all_matchings(cells)]
    under, well, over, blocks, rank = mg.dulmage_mendelsohn(cells)
    largest = [pairs for pairs in everything if len(pairs) == max(map(len, everything))]
    assert rank == len(largest[0])
    for side, count, part in ((0, len(cells), over), (1, len(cells[0]), under)):
        left_out = {
            v for v in range(count) for pairs in largest if all(p[side] != v for p in pairs)
        }
        assert part[side] == left_out
        assert sorted([*under[side], *well[side], *over[side]]) == list(range(count))
    row_at, col_at = (
        {v: k for k, part in enumerate([under, *blocks, over]) for v in part[s]} for s in (0, 1)
    )
    usable = {edge for pairs in largest for edge in pairs}
    for i, j in edges_of(cells):
        assert row_at[i] <= col_at[j]
        assert (row_at[i] == col_at[j]) == ((i, j) in usable)
    graph = as_networkx(cells)
    assert all(
        nx.is_connected(graph.subgraph([*top, *(len(cells) + j for j in bottom)]))
        for top, bottom in blocks
    )


@needs_public_data
@pytest.mark.parametrize(
    ("name", "keep_zeros", "rank"),
    [
        ("west0479", True, 479),
        ("lp_e226", True, 223),
        ("ash219", True, 85),
        ("zenios", False, 266),
        ("zenios", True, 2873),
    ],
)
def test_published_structural_ranks(name, keep_zeros, rank):
    matrix = mg.read(PUBLIC_DATA / "mtx" / f"{name}.mtx", zeros="keep" if keep_zeros else "drop")
    assert mg.dulmage_mendelsohn(matrix).rank == rank


@pytest.mark.parametrize("shape", [(30, 30), (25, 35), (35, 25)])
@pytest.mark.parametrize("scale", [1, 10**30])
def test_ranges_of_a_larger_problem_agree_with_solving_again(compiled, shape, scale):
    matrix = FAMILIES["rounded"](np.random.default_rng(0), *shape).astype(object) * scale
    ranges = mg.sensitivity(matrix)
    for (i, j), (low, high) in list(ranges.items())[::23] + [
        (p, ranges[p]) for p in ranges.matching
    ]:
        changed = matrix.copy()
        changed[i, j] = end = low if high == inf else high
        assert mg.check(changed, ranges.matching)
        changed[i, j] = end + (-1 if high == inf else 1)
        assert not mg.check(changed, ranges.matching)
