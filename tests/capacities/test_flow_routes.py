"""The simplex, cost scaling and coarse networks, against networkx's minimum-cost flow."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from support import FAMILIES, as_sparse

import matchgraph as mg
from matchgraph import routes, tuning
from matchgraph.flows.scaling import CostScaling
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.points.edges import PointEdges

LARGE = 10**7


def by_networkx(costs, least, most, size):
    """Return the number of pairs and their cost, or None if the limits cannot be met."""
    n, m = costs.shape
    if size == "full":
        side = slice(n) if most[:n].sum() <= most[n:].sum() else slice(n, None)
        least = least.copy()
        least[side] = most[side]
    flow = nx.DiGraph()
    flow.add_node("hub", demand=least[:n].sum() - least[n:].sum())
    for vertex in range(n + m):
        flow.add_node(vertex, demand=least[vertex] * (-1 if vertex < n else 1))
        ends = ("hub", vertex) if vertex < n else (vertex, "hub")
        flow.add_edge(*ends, capacity=most[vertex] - least[vertex])
    cells = list(zip(*np.isfinite(costs).nonzero(), strict=True))
    for i, j in cells:
        flow.add_edge(i, n + j, capacity=1, weight=int(costs[i, j]) - LARGE * (size == "maximum"))
    try:
        used = nx.min_cost_flow(flow)
    except nx.NetworkXUnfeasible:
        return None
    chosen = [costs[i, j] for i, j in cells if used[i][n + j]]
    return len(chosen), sum(chosen)


@st.composite
def allocations(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, m = draw(st.integers(1, 25)), draw(st.integers(1, 25))
    family = FAMILIES[draw(st.sampled_from(["ties", "rounded", "product", "constant"]))]
    costs = np.ceil(family(rng, n, m) * 1.0) - draw(st.sampled_from([0, 50, 600]))
    costs[rng.random((n, m)) < draw(st.sampled_from([0, 0.5, 0.85]))] = np.inf
    ranges = st.sampled_from([(1, 2), (1, 2), (1, 4), (3, 4), (0, 5), (8, 30)])
    most = np.concatenate([rng.integers(*draw(ranges), count) for count in (n, m)])
    least = np.minimum(most, rng.random(n + m) < draw(st.sampled_from([0, 0, 0.2, 0.7])))
    return costs, least, most


@pytest.mark.bounds
@given(allocations(), st.sampled_from(["full", "maximum", "any"]), st.booleans(), st.data())
def test_every_route_agrees_with_a_flow(both_modes, monkeypatch, problem, size, sparse, data):
    costs, least, most = problem
    monkeypatch.setattr(tuning, "PIVOT_PATIENCE", data.draw(st.sampled_from([0, 100])))
    monkeypatch.setattr(tuning, "FIRST_SPARE_EDGES", data.draw(st.sampled_from([0, 5])))
    divisor, expected = data.draw(st.sampled_from([1, 7])), by_networkx(costs, least, most, size)
    options = {
        "capacity": tuple(np.split(most, [len(costs)])),
        "minimum": tuple(np.split(least, [len(costs)])),
        "size": size,
    }
    graph = as_sparse(costs / divisor) if sparse else costs / divisor
    if expected is None:
        with pytest.raises(mg.InfeasibleError, match="limits cannot be met"):
            mg.b_matching(graph, **options)
        return
    names = data.draw(st.sets(st.sampled_from(["cost scaling", "coarse network", "parts"])))
    with routes.forced(*names):
        found = mg.b_matching(graph, **options)
    assert found.verify()
    assert found.cost * divisor == pytest.approx(expected[1], abs=1e-9)
    assert size == "any" or len(found) == expected[0]


def test_relabelling_shifts_a_rank_past_32_bits(both_modes):
    one = np.ones(2, np.int64)
    arcs = Arcs(np.int32([0, 1]), np.int32([1, 2]), one << 42, one, 0 * one)
    solver = CostScaling(arcs, np.zeros(3, np.int64), 1)
    solver._state.excesses[:] = 1, 0, -1
    assert solver._relabel_all(42) is False
    assert (np.diff(solver._state.potentials) > solver._graph.costs.max()).all()


def test_the_array_may_be_reused():
    costs = np.array([[1.0, 5.0], [1.0, 2.0], [1.0, 9.0]])
    found = mg.b_matching(costs, (1, 2))
    costs[:] = 0
    assert (found.cost, found.verify()) == (4, True)


def by_or_tools(costs, most, size):
    """Return the cost of `size` pairs, or with None of as many as can be."""
    (n, m), flow = costs.shape, SimpleMinCostFlow()
    edges, source, sink = costs.tocoo(), n + m, n + m + 1
    for arcs in (
        (edges.row, n + edges.col, 1, edges.data),
        (source, np.arange(n), most[0], 0),
        (n + np.arange(m), sink, most[1], 0),
    ):
        flow.add_arcs_with_capacity_and_unit_cost(*np.broadcast_arrays(*arcs))
    flow.set_nodes_supplies([source, sink], np.array([1, -1]) * (size or n * most[0]))
    assert flow.solve_max_flow_with_min_cost() == flow.OPTIMAL
    return flow.optimal_cost()


@pytest.mark.parametrize("heaviest", [1, 5, 10**6])
@pytest.mark.parametrize("size", [None, 2000])
@pytest.mark.parametrize(
    ("shape", "most"), [((4000, 4000), (2, 2)), ((6000, 30), (1, 150)), ((30, 6000), (300, 2))]
)
def test_or_tools_agrees_on_networks_large_enough_for_scaling(
    compiled, shape, most, size, heaviest
):
    rng = np.random.default_rng(0)
    ends = tuple((rng.random(30_000) ** 2 * count).astype(int) for count in shape)
    costs = scipy.sparse.csr_array((np.ones(30_000, int), ends), shape)
    costs.data = rng.integers(1, heaviest + 1, costs.nnz)
    expected = by_or_tools(costs, most, size)
    for divisor in (1, 10):
        found = mg.b_matching(
            costs / divisor if divisor > 1 else costs, most, size=size or "maximum"
        )
        assert (found.cost * divisor, found.verify()) == (pytest.approx(expected, rel=1e-12), True)


def test_a_huge_capacity_takes_no_memory():
    with pytest.raises(mg.InfeasibleError, match="can give 4"):
        mg.b_matching([[1, 2], [3, 4]], 2**31 - 1)
    assert mg.b_matching([[1, 2], [3, 4]], 2**31 - 1, size="maximum", balance=True).cost == 10
    with pytest.raises(mg.InfeasibleError, match="allow from 0 to 2"):
        mg.b_matching([[1, 2], [3, 4]], 1, size=10**30)


def test_a_shortage_names_only_those_who_are_short():
    costs = np.ones((40, 90))
    costs[:3, 1:] = np.inf
    for problem, most, side in ((costs, (1, 2), "top"), (costs.T, (2, 1), "bottom")):
        with pytest.raises(mg.InfeasibleError) as caught:
            mg.b_matching(problem, most)
        assert (caught.value.side, caught.value.vertices, caught.value.neighbors) == (
            side,
            [0, 1, 2],
            [0],
        )


@pytest.mark.parametrize(
    "options",
    [
        {"capacity": 3},
        {"capacity": (1, 10**9), "minimum": (0, 1), "size": "maximum"},
        {"capacity": None, "minimum": 1, "size": "any"},
        {"capacity": (2, 3), "seed": 1},
        {"capacity": (2, 3), "balance": True},
        {"capacity": (2, 0), "size": "any"},
        {"capacity": (2, 3), "unmatched_cost": (0.01, np.arange(90) / 1000)},
        {"capacity": (2, 3), "size": 70, "maximize": True, "exact": True},
        {"capacity": (2, 3), "size": "maximum", "limit": 0.06},
    ],
)
@pytest.mark.parametrize("names", [(), ("coarse network", "cost scaling", "parts")])
def test_every_option_works_on_points_without_their_matrix(compiled, monkeypatch, options, names):
    rng = np.random.default_rng(0)
    graph = mg.BipartiteGraph.from_points(rng.random((130, 2)), rng.random((90, 2)))
    expected = mg.b_matching(graph, **options)
    monkeypatch.setattr(PointEdges, "built", None)
    with routes.forced(*names):
        found = mg.b_matching(graph, **options)
    assert (found.pairs, found.verify()) == (expected.pairs, True)
