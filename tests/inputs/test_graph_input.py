"""networkx graphs and edge lists."""

import networkx as nx
import numpy as np
import pytest
from support import weighted

import matchgraph as mg

TWO_EDGES = weighted(("a", "x", 1), ("b", "y", 2))


@pytest.mark.parametrize(
    ("top", "message"),
    [
        (["a"], r"\('b', 'y'\) joins two bottom"),
        (["a", "x"], r"\('a', 'x'\) joins two top"),
        (["a", "b", "q"], r"holds \['q'\]"),
    ],
)
def test_wrong_sides_are_named(top, message):
    with pytest.raises(ValueError, match=message):
        mg.solve(TWO_EDGES, top)


@pytest.mark.parametrize("graph", [nx.cycle_graph(5), nx.Graph([(0, 0)])])
def test_an_odd_cycle_is_refused(graph):
    with pytest.raises(ValueError, match="not bipartite"):
        mg.solve(graph)


def test_top_nodes_beat_the_attribute_which_beats_the_colouring():
    graph = TWO_EDGES.copy()
    nx.set_node_attributes(graph, {"a": 1, "x": 0, "b": 0}, "bipartite")
    assert mg.solve(graph).pairs == [("x", "a"), ("b", "y")]
    assert mg.solve(graph, iter(["y", "a"])).pairs == [("y", "b"), ("a", "x")]
    graph.nodes["y"]["bipartite"] = 2
    with pytest.raises(ValueError, match="'y' has bipartite=2"):
        mg.solve(graph)


def test_a_colouring_is_ambiguous_only_where_it_changes_the_answer():
    stars = weighted(("a", "x", 1), ("a", "y", 2), ("u", "b", 3), ("v", "b", 4))
    with pytest.raises(nx.AmbiguousSolution, match="top_nodes"):
        mg.solve(stars)
    with pytest.raises(nx.AmbiguousSolution, match="prices"):
        mg.solve(stars, unmatched_cost=(1, 5))
    assert mg.solve(stars, size="maximum").cost == mg.solve(stars, unmatched_cost=9).cost == 4
    assert mg.solve(weighted(("a", "x", 1), ("a", "y", 2), ("b", "z", 5))).cost == 6
    assert mg.solve(TWO_EDGES, unmatched_cost=(1, 5)).objective == 3
    hopeless = nx.Graph([(0, 1), (0, 2), (0, 3), (3, 4), (3, 5)])
    hopeless.add_nodes_from("pq")
    with pytest.raises(mg.InfeasibleError):
        mg.solve(hopeless)


def test_weights_by_name_by_function_and_by_default():
    graph = nx.Graph([("a", "x", {"km": 5}), ("a", "y", {"km": 3, "toll": 9}), ("a", "z")])
    assert mg.solve(graph, weight="km").pairs == [("a", "z")]
    with pytest.warns(UserWarning, match="pass weight='km'"):
        assert mg.solve(graph).cost == 1
    assert mg.solve(graph, weight=None).cost == 1
    assert mg.solve(graph, weight=lambda u, v, data: data.get("km")).pairs == [("a", "y")]
    with pytest.raises(ValueError, match=r"'kms'.*\['km', 'toll'\]"):
        mg.solve(graph, weight="kms")


def test_the_best_parallel_edge_counts_in_each_direction():
    arcs = weighted(("a", "x", 1), ("x", "a", 9), ("a", "y", 4), kind=nx.MultiDiGraph)
    graph = mg.BipartiteGraph.from_networkx(arcs, ["a"])
    assert (mg.solve(graph).cost, mg.solve(graph, maximize=True).cost) == (1, 9)
    limited = mg.solve(graph, maximize=True, limit=2)
    assert limited.verify()
    assert graph.to_networkx().number_of_edges("a", "x") == 2


@pytest.mark.parametrize(
    ("bad", "error"), [("7", TypeError), (np.nan, ValueError), (1j, TypeError)]
)
def test_a_bad_weight_names_its_edge(bad, error):
    with pytest.raises(error, match=r"\('b', 'y'\)"):
        mg.solve(weighted(("a", "x", 1), ("b", "y", bad)))


def test_views_and_awkward_labels():
    graph = weighted(((0, 1), frozenset("x"), 2), ((0, 1), "", 1), (-1, "", 4), (-1, 0, 0))
    view = graph.subgraph(node for node in graph if node != 0)
    assert mg.solve(view, [(0, 1), -1]).pairs == [((0, 1), frozenset("x")), (-1, "")]


def test_a_round_trip_keeps_isolated_vertices():
    graph = mg.BipartiteGraph.from_matrix([[1, None], [None, None]]).to_networkx()
    assert dict(graph.nodes(data="bipartite")) == {0: 0, 1: 0, 2: 1, 3: 1}
    assert list(graph.edges(data="weight")) == [(0, 2, 1)]
    assert mg.BipartiteGraph.from_networkx(graph).shape == (2, 2)


@pytest.mark.parametrize("wrap", [list, np.array, iter])
def test_edge_lists(wrap):
    graph = mg.BipartiteGraph.from_edges(wrap([70, -2, 70]), wrap(["y", "y", "x"]), wrap([1, 2, 3]))
    assert (graph.top, graph.bottom) == ((-2, 70), ("y", "x"))
    assert mg.solve(graph).pairs == [(-2, "y"), (70, "x")]


def test_one_label_on_both_sides_loses_nothing():
    matching = mg.solve(mg.BipartiteGraph.from_edges("ab", "ba"))
    assert matching.to_dict()["top", "a"] == ("bottom", "b")
    assert len(matching.to_dict()) == len(matching.to_networkx()) == 4


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (("ab", "x", [1]), "2 tops, 1 bottoms"),
        ((["a", None], "xy"), r"tops\[1\] is None"),
        (("ab", "xy", np.array([1, np.nan])), r"edge 1, \('b', 'y'\), is NaN"),
        ((np.zeros((2, 2), int), "xy"), "tops has shape"),
    ],
)
def test_bad_edge_lists(columns, message):
    with pytest.raises(ValueError, match=message):
        mg.BipartiteGraph.from_edges(*columns)
