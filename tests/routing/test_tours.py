import json
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import count, permutations
from math import inf, nan

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, PUBLIC_DATA, as_sparse, needs_public_data, total

import matchgraph as mg
from matchgraph import routes
from matchgraph.cli import main
from matchgraph.routing import cover_search
from matchgraph.testing import cost_matrices

# The published length of the shortest tour, and the assignment bound.
INSTANCES = {
    "br17.atsp": (39, 0),
    "ftv33.atsp": (1286, 1185),
    "ftv44.atsp": (1613, 1521),
    "ftv70.atsp": (1950, 1766),
    "ft53.atsp": (6905, 5931),
    "ft70.atsp": (38673, 37978),
    "rbg323.atsp": (1326, 1326),
    "gr17.tsp": (2085, 1652),
    "bayg29.tsp": (1610, 1440),
    "att48.tsp": (10628, 8428),
    "ulysses16.tsp": (6859, 5598),
    "berlin52.tsp": (7542, 6287),
    "dsj1000.tsp": (18660188, 14810259),
    "pr1002.tsp": (259045, 214013),
    "pcb3038.tsp": (137694, 126582),
}
SQUARES = cost_matrices([*EXACT, "floats", "stand-ins"], square=True, max_side=6, missing=None)
RANDOM = np.random.default_rng(0).integers(1, 1000, (25, 25))
HARD = RANDOM + RANDOM.T // 2


def arcs(cycle):
    return list(zip(cycle, cycle[1:] + cycle[:1], strict=True))


def best(cells, candidates):
    usable = (c for c in candidates if all(i != j and cells[i][j] is not None for i, j in c))
    return min((total(cells, candidate) for candidate in usable), default=None)


@pytest.mark.bounds
@given(SQUARES, st.booleans())
def test_covers_and_tours_agree_with_enumeration(both_modes, cells, as_graph):
    n, problem = len(cells), cells
    if as_graph:
        problem = nx.empty_graph(n, nx.DiGraph)
        edges = [(i, j, w) for i, row in enumerate(cells) for j, w in enumerate(row)]
        problem.add_weighted_edges_from(edges)
    covers = [list(enumerate(order)) for order in permutations(range(n))]
    tours = [arcs([0, *order]) for order in permutations(range(1, n))]
    for solve, candidates in ((mg.cycle_cover, covers), (mg.shortest_tour, tours)):
        if (least := best(cells, candidates)) is None:
            with pytest.raises(mg.InfeasibleError, match="there is no"):
                solve(problem)
            continue
        result = solve(problem)
        assert solve is mg.shortest_tour or result.verify()
        cycles = result.cycles if solve is mg.cycle_cover else [result.nodes]
        assert sorted(node for cycle in cycles for node in cycle) == list(range(n))
        cost = total(cells, [arc for cycle in cycles for arc in arcs(cycle)])
        if isinstance(result.cost, float):
            assert (abs(cost - least) < 1e-9, result.cost) == (True, float(cost))
        else:
            assert Fraction(result.cost) == cost == least
        assert solve is mg.cycle_cover or (result.optimal and result.lower_bound == result.cost)


@pytest.mark.parametrize("convert", [list, np.array, pd.DataFrame])
@pytest.mark.parametrize("filler", [0, nan, -inf, -5])
def test_the_diagonal_is_ignored_whatever_it_holds(convert, filler):
    assert mg.cycle_cover(convert([[filler, 0, 7], [7, filler, 0], [0, 7, filler]])).cycles == [
        [0, 1, 2]
    ]


def test_undirected_graphs_and_weight_functions():
    graph = nx.MultiGraph(nx.cycle_graph("abcd"))
    graph.add_weighted_edges_from([("a", "b", 0), ("a", "a", -9)])
    assert mg.cycle_cover(graph) == mg.CycleCover([["a", "b"], ["c", "d"]], 2)
    assert mg.cycle_cover(graph, maximize=True).cost == 4
    assert mg.shortest_tour(graph).cost == 3
    one_way = mg.shortest_tour(graph, weight=lambda u, v, data: None if u + v == "ab" else 1)
    assert one_way.nodes == list("adcb")
    assert mg.shortest_tour(nx.Graph()) == mg.Tour([], 0, 0, True)


def test_a_cover_keeps_its_proof_out_of_sight():
    cover = pickle.loads(pickle.dumps(mg.cycle_cover(HARD)))
    assert (cover.verify(), list(vars(cover))) == (True, ["cycles", "cost"])
    with pytest.raises(mg.VerificationError, match="no proof"):
        replace(cover, cost=0).verify()
    cover.cycles[0].append(cover.cycles[1].pop())
    with pytest.raises(mg.VerificationError, match="not the ones"):
        cover.verify()


def test_a_graph_without_a_tour_says_why():
    with pytest.raises(mg.InfeasibleError, match="every cycle cover has more than one"):
        mg.shortest_tour(nx.petersen_graph())
    with pytest.raises(mg.InfeasibleError, match="no round trip joins 0 and 40"):
        mg.shortest_tour(nx.disjoint_union(nx.complete_graph(40), nx.complete_graph(40)))
    with pytest.raises(mg.InfeasibleError, match=r"nodes \[1, 2, 3\] lead only to \[0\]"):
        mg.shortest_tour(nx.star_graph(3))


@pytest.mark.parametrize("queue_bytes", [0, 20_000, 2**28])
def test_the_bound_is_valid_wherever_time_runs_out(monkeypatch, queue_bytes):
    shortest = mg.shortest_tour(as_sparse(HARD)).cost
    monkeypatch.setattr(cover_search, "_QUEUE_BYTES", queue_bytes)
    monkeypatch.setattr(cover_search.time, "monotonic", count().__next__)  # a tick a subproblem
    with routes.switched_off("branch and cut"):
        tours = [mg.shortest_tour(HARD, ticks) for ticks in (0, 3, 10, 30, 100, 300, None)]
    for tour in tours:
        assert mg.cycle_cover(HARD).cost <= tour.lower_bound <= shortest <= tour.cost
        assert tour.cost == total(HARD.tolist(), arcs(tour.nodes))
    assert (tours[0].optimal, tours[-1].optimal) == (False, True)


def test_time_may_run_out_before_any_tour_is_found(capsys):
    assert mg.shortest_tour(nx.petersen_graph(), 0, progress=True) == mg.Tour([], inf, 10, False)
    assert "subproblems" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.ones((2, 3)),), "2 x 3"),
        ((pd.DataFrame(np.eye(2), list("ab"), list("ba")),), "different orders"),
        ((RANDOM, -1), "time_limit"),
        ((RANDOM, nan), "time_limit"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        mg.shortest_tour(*arguments)


@needs_public_data
@pytest.mark.parametrize("name", INSTANCES)
def test_published_bounds(name):
    graph, (length, bound) = mg.read(PUBLIC_DATA / "tsplib" / name), INSTANCES[name]
    assert mg.cycle_cover(graph).cost == bound
    tour = mg.shortest_tour(graph, time_limit=0)
    assert bound == tour.lower_bound <= length <= tour.cost


@needs_public_data
@pytest.mark.parametrize("name", list(INSTANCES)[:-3])
def test_published_tours(capsys, name):
    assert main(["tour", str(PUBLIC_DATA / "tsplib" / name), "--json"]) == 0
    tour = json.loads(capsys.readouterr().out)
    assert (tour["cost"], tour["optimal"]) == (INSTANCES[name][0], True)
