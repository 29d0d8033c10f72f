"""The simplex, cost scaling and coarse networks, against networkx's minimum-cost flow."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import FAMILIES, as_sparse

import matchgraph as mg
from matchgraph import routes, tuning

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
    names = data.draw(st.sets(st.sampled_from(["cost scaling", "coarse network"])))
    with routes.forced(*names):
        found = mg.b_matching(graph, **options)
    assert found.verify()
    assert found.cost * divisor == pytest.approx(expected[1], abs=1e-9)
    assert size == "any" or len(found) == expected[0]


def test_the_array_may_be_reused():
    costs = np.array([[1.0, 5.0], [1.0, 2.0], [1.0, 9.0]])
    found = mg.b_matching(costs, (1, 2))
    costs[:] = 0
    assert (found.cost, found.verify()) == (4, True)
