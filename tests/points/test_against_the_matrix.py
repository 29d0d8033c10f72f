"""Every metric and option on points, against the dense solver on the same distances."""

import math
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import matchgraph as mg
from matchgraph import routes, tuning
from matchgraph.points import audit

pytestmark = pytest.mark.filterwarnings("ignore:no .stratum. is on both sides")

METRICS = ["euclidean", "sqeuclidean", "cityblock", "cosine", "haversine"]
CLOUDS = {
    "uniform": lambda rng, n, d: rng.random((n, d)),
    "shifted": lambda rng, n, d: rng.random((n, d)) + rng.random(d),
    "clustered": lambda rng, n, d: (
        rng.random((4, d))[rng.integers(4, size=n)] + rng.normal(0, 0.01, (n, d))
    ),
    "grid": lambda rng, n, d: rng.integers(1, 12, (n, d)),
    "repeated": lambda rng, n, d: rng.integers(1, 4, (n, d)) / 10,
    "line": lambda rng, n, d: rng.random((n, 1)) * np.arange(1, d + 1) + 1,
    "one place": lambda rng, n, d: np.ones((n, d)),
    "two scales": lambda rng, n, d: rng.random((n, d)) * rng.choice([1e-7, 1], (n, 1)),
    "far away": lambda rng, n, d: rng.random((n, d)) + 1e7,
    "strays": lambda rng, n, d: (rng.random((n, d)) + 1e5) * (rng.random((n, 1)) > 0.015) + 1,
    "wide": lambda rng, n, d: rng.uniform(-90, 90, (n, d)) * np.arange(1, d + 1),
}


@contextmanager
def by_tree(lists_few=False):
    """Send small problems the way of large ones."""
    stored = ["many dimensions", "few points", *["near pairs"] * (not lists_few)]
    with pytest.MonkeyPatch.context() as patch, routes.switched_off(*stored):
        for name in ("TINY_POINT_MATRIX", "MOST_COARSE_CELLS", "MOST_SAMPLE_CELLS"):
            patch.setattr(tuning, name, 200)
        patch.setattr(audit, "_MOST_SHARE_READ", 0.5 if lists_few else 1)
        yield


def graphs(most):
    return st.builds(draw_graph, st.integers(0, 2**32), st.just(most))


def draw_graph(seed, most):
    rng = np.random.default_rng(seed)
    metric, kind = (
        rng.choice([*METRICS, "sqeuclidean", "chebyshev"]).item(),
        rng.choice(list(CLOUDS)),
    )
    dimension = 2 if metric == "haversine" else rng.choice([1, 2, 2, 2, 3, 5, 9, 20])
    count = int(most ** (rng.random() ** 0.3))
    counts = count, rng.choice([count, count, count + 3, rng.integers(1, most)])
    kinds = kind, rng.choice([kind, kind, kind, "uniform"])
    clouds = [CLOUDS[each](rng, n, dimension) for each, n in zip(kinds, counts, strict=True)]
    if metric == "haversine":
        clouds = [np.fmod(cloud, [90, 180]) for cloud in clouds]
    gates = {}
    if rng.random() < 0.2:
        gates["strata"] = [rng.permutation(count) % 3 for count in counts]
    if rng.random() < 0.2:
        gates["calipers"] = {0: np.ptp(clouds[0][:, 0]) * rng.choice([0, 0.1, 0.5])}
    return mg.BipartiteGraph.from_points(*clouds, metric, **gates), rng


def matrix_of(graph):
    return graph._data.edges.weights[:]


def stored(graph):
    return mg.BipartiteGraph.from_matrix(matrix_of(graph), nan_policy="omit")


def options_for(matrix, rng):
    matrix = np.nan_to_num(matrix)

    def weight():
        return np.quantile(matrix, rng.random() ** 3, method="nearest").item()

    rows, cols = matrix.shape
    prices = [
        weight(),
        (weight(), 0),
        (weight() * rng.random(rows), weight() * rng.random(cols)),
        rng.choice([1e9, 1e18]).item(),
        (0, 1e9 * (rng.random(cols) < 0.3)),
        Fraction(1, 3),
    ]
    sizes = ["full", "maximum", "any", int(rng.integers(min(rows, cols) + 2))]
    choices = {
        "maximize": (0.25, [True]),
        "size": (0.5, sizes),
        "unmatched_cost": (0.4, prices),
        "limit": (0.4, [weight(), float(np.median(matrix))]),
        "exact": (0.2, [True]),
        "seed": (0.1, [1]),
    }
    return {
        name: values[rng.integers(len(values))]
        for name, (chance, values) in choices.items()
        if rng.random() < chance
    }


def assert_same_answer(solver, graph, options, lists_few):
    try:
        expected = solver(stored(graph), **options)
    except mg.InfeasibleError as error:
        expected = error
    if isinstance(expected, mg.InfeasibleError):
        with by_tree(lists_few), pytest.raises(mg.InfeasibleError) as caught:
            solver(graph, **options)
        assert (caught.value.max_size, caught.value.side) == (expected.max_size, expected.side)
        return
    with by_tree(lists_few):
        found = solver(graph, **options)
        assert found.verify()
    if options.get("exact"):
        assert found.objective == expected.objective
    else:
        assert math.isclose(found.objective, expected.objective, rel_tol=1e-10, abs_tol=1e-13)
    assert len(found) == len(expected) or options.get("size", "any") == "any"


@given(graphs(600), st.booleans())
def test_solve(compiled, drawn, lists_few):
    graph, rng = drawn
    options = options_for(matrix_of(graph), rng)
    method = "recurrent" if rng.random() < 0.1 else "auto"
    assert_same_answer(mg.solve, graph, options | {"method": method}, lists_few)


@given(graphs(200), st.booleans())
def test_b_matching(compiled, drawn, lists_few):
    graph, rng = drawn
    options = options_for(matrix_of(graph), rng)
    capacities = [(1, 3), (3, 1), (1, rng.integers(1, 9, graph.shape[1])), (2, 2), (1, None)]
    options["capacity"] = capacities[rng.integers(len(capacities))]
    options["minimum"] = (0, int(rng.random() < 0.15))
    assert_same_answer(mg.b_matching, graph, options, lists_few)


@given(graphs(200), st.booleans())
def test_edge_cover(compiled, drawn, lists_few):
    graph, rng = drawn
    options = options_for(matrix_of(graph), rng)
    options = {name: options[name] for name in options.keys() & {"limit", "exact"}}
    assert_same_answer(mg.edge_cover, graph, options, lists_few)


@given(graphs(200))
def test_transport(compiled, drawn):
    graph, rng = drawn
    supply, demand = (rng.integers(0, 9, count) * rng.choice([1, 0.1]) for count in graph.shape)
    try:
        expected = mg.transport(stored(graph), supply, demand).cost
    except mg.InfeasibleError:
        with by_tree(), pytest.raises(mg.InfeasibleError):
            mg.transport(graph, supply, demand)
        return
    with by_tree():
        found = mg.transport(graph, supply, demand)
        assert found.verify()
    assert math.isclose(found.cost, expected, rel_tol=1e-9, abs_tol=1e-12)


@pytest.mark.bounds
def test_gates_run_both_ways(both_modes):
    rng = np.random.default_rng(1)
    gates = {"strata": (np.arange(33) % 2, np.arange(70) % 2), "calipers": {1: 0.2}}
    graph = mg.BipartiteGraph.from_points(rng.random((33, 2)), rng.random((70, 2)), **gates)
    assert_same_answer(mg.solve, graph, {"size": "maximum"}, False)
    assert_same_answer(mg.b_matching, graph, {"capacity": (2, 1), "size": "maximum"}, False)


@pytest.mark.bounds
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("maximize", [False, True])
def test_the_kernels_run_both_ways(both_modes, metric, maximize):
    rng = np.random.default_rng(1)
    graph = mg.BipartiteGraph.from_points(rng.random((33, 2)), rng.random((36, 2)) + 0.3, metric)
    limit = np.quantile(matrix_of(graph), 0.7 if maximize else 0.3)
    for options in ({}, {"limit": limit, "size": "maximum"}):
        assert_same_answer(mg.solve, graph, options | {"maximize": maximize}, False)


@pytest.mark.bounds
def test_scans_run_both_ways(both_modes):
    tops, bottoms = np.random.default_rng(1).random((2, 40, 9))
    assert_same_answer(mg.solve, mg.BipartiteGraph.from_points(tops, bottoms + 0.2), {}, False)


@pytest.mark.parametrize("kind", CLOUDS)
@pytest.mark.parametrize("metric", ["sqeuclidean", "cityblock"])
def test_the_tree_at_its_own_sizes(compiled, kind, metric):
    rng = np.random.default_rng(2)
    tops, bottoms = CLOUDS[kind](rng, 1030, 2), CLOUDS[kind](rng, 1040, 2)
    graph = mg.BipartiteGraph.from_points(tops, bottoms, metric)
    found = mg.solve(graph)
    assert found.verify()
    assert found.cost == pytest.approx(mg.solve(matrix_of(graph)).cost, rel=1e-12)


@given(graphs(600), st.booleans())
def test_the_verifier_finds_what_a_pass_over_the_matrix_finds(compiled, drawn, maximize):
    graph, rng = drawn
    sign, matrix = -1 if maximize else 1, matrix_of(graph)
    best = mg.solve(stored(graph), maximize=maximize, size="maximum")
    rows, cols = (sign * np.array(list(side.values()), float) for side in best.potentials)
    rows += rng.choice([0, 1e-15, 1e-3]) * np.nan_to_num(matrix).max() * rng.random(len(rows))
    worst = rng.choice([math.inf, sign * np.quantile(np.nan_to_num(matrix), 0.5, method="nearest")])
    distances = graph._data.edges.up_to(sign, worst).weights
    with by_tree():
        parts = audit.pairs_below(distances, rows, cols, best.rows * len(cols) + best.cols)
        found = np.sort(np.concatenate(list(parts)))
    is_below = (sign * matrix - cols < rows[:, None]) & (sign * matrix <= worst)
    assert found.tolist() == np.flatnonzero(is_below).tolist()
