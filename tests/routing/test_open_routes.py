"""Routes with a fixed start or end, against enumeration; and routes through points."""

import math
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import matchgraph as mg


@given(st.integers(0, 2**32), st.integers(2, 6), st.booleans(), st.booleans(), st.data())
def test_an_open_route_agrees_with_enumeration(seed, count, is_symmetric, as_graph, data):
    rng = np.random.default_rng(seed)
    costs = rng.integers(1, 20, (count, count)) - rng.choice([0.0, 30.0])
    costs[rng.random(costs.shape) < rng.choice([0, 0.4])] = math.inf
    costs = np.minimum(costs, costs.T) if is_symmetric else costs
    start, end = data.draw(st.permutations([None, None, *range(count)]))[:2]
    best = min(
        sum(costs[leg] for leg in pairwise(order))
        for order in permutations(range(count))
        if start in (None, order[0]) and end in (None, order[-1])
    )
    graph = nx.from_numpy_array(np.where(costs < math.inf, costs, 0), create_using=nx.DiGraph)
    problem, ends = graph if as_graph else costs, {"start": start, "end": end, "closed": False}
    if best == math.inf:
        with pytest.raises(mg.InfeasibleError, match="visits every node once"):
            mg.shortest_tour(problem, **ends)
        return
    route = mg.shortest_tour(problem, **ends)
    assert (route.cost, route.optimal, sorted(route.nodes)) == (best, True, list(range(count)))
    assert (start in (None, route.nodes[0]), end in (None, route.nodes[-1])) == (True, True)
    assert route.to_frame().weight.tolist() == [*(costs[leg] for leg in pairwise(route.nodes)), 0]


def test_forty_cities_from_a_fixed_start():
    places = np.random.default_rng(0).random((40, 2))
    route = mg.shortest_tour(mg.BipartiteGraph.from_points(places), start=7, closed=False)
    free_return = cdist(places, places)
    free_return[:, 7] = 0
    assert (route.nodes[0], route.optimal) == (7, True)
    assert route.cost == pytest.approx(mg.shortest_tour(free_return).cost)


def test_a_round_trip_from_a_start_and_as_a_frame():
    minutes = [[0, 1, 9, 4], [1, 0, 3, 9], [9, 3, 0, 2], [5, 9, 2, 0]]
    for ends in ({"start": 2}, {"start": 2, "end": 2}):
        frame = mg.shortest_tour(minutes, **ends).to_frame().to_dict("list")
        assert frame == {"stop": [1, 2, 3, 4], "node": [2, 1, 0, 3], "weight": [3, 1, 4, 2]}
    assert mg.shortest_tour(minutes, start=0, end=3).nodes == [0, 1, 2, 3]
    assert mg.shortest_tour([[0]], closed=False).nodes == [0]


def test_faults():
    graph = nx.complete_graph(["Ayr", "Bath", "Crewe"])
    with pytest.raises(ValueError, match="did you mean 'Bath'"):
        mg.shortest_tour(graph, start="Bth")
    with pytest.raises(ValueError, match="leave out closed=False"):
        mg.shortest_tour(graph, start="Ayr", end="Ayr", closed=False)
    with pytest.warns(UserWarning, match="plus its transpose"):
        mg.shortest_tour([[0, 0, 0], [9, 0, 0], [1, 2, 0]])
    with pytest.raises(MemoryError, match="GiB of memory"):
        mg.shortest_tour(np.broadcast_to(1.0, (10**6, 10**6)))
