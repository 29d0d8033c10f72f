from math import inf

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from support import run_python, weighted

from matchgraph.testing import bipartite_graphs, general_graphs

pytestmark = pytest.mark.filterwarnings("error")


KINDS = ["tied", "negative", "integers"]


@given(bipartite_graphs(KINDS, awkward_labels=True) | general_graphs(KINDS))
def test_general_matchings_agree_with_networkx(graph):
    for function, arguments in [
        (nx.max_weight_matching, ()),
        (nx.max_weight_matching, (True,)),
        (nx.min_weight_matching, ()),
    ]:
        ours, theirs = (function(graph, *arguments, backend=b) for b in ("matchgraph", "networkx"))
        assert type(ours) is set
        assert nx.is_matching(graph, ours)
        assert len({sum(graph.edges[e]["weight"] for e in pairs) for pairs in (ours, theirs)}) == 1
        assert len(ours) == len(theirs) or (function, arguments) == (nx.max_weight_matching, ())


def test_a_weight_changed_in_place_is_seen():
    graph = weighted(("a", "x", 1), ("a", "y", 2))
    solve = nx.bipartite.minimum_weight_full_matching
    assert solve(graph, backend="matchgraph") == {"a": "x", "x": "a"}
    graph["a"]["x"]["weight"] = 3
    assert solve(graph, backend="matchgraph") == {"a": "y", "y": "a"}


def test_results_are_fresh_and_hold_the_graphs_own_nodes():
    graph, top = nx.complete_bipartite_graph(2, 3), np.arange(2)
    first = nx.bipartite.maximum_matching(graph, top, backend="matchgraph")
    assert {type(node) for pair in first.items() for node in pair} == {int}
    first.clear()
    again = nx.bipartite.maximum_matching(graph, top, backend="matchgraph")
    assert again == {0: 2, 1: 3, 2: 0, 3: 1}
    assert nx.bipartite.to_vertex_cover(graph, again, top, backend="matchgraph") == {0, 1}


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(3), nx.Graph([(0, 0), (0, 1)]), weighted((0, 1, -inf), (1, 2, 1))]
)
@pytest.mark.parametrize("weight", ["weight", "absent", None])
def test_every_graph_that_networkx_takes_is_served(graph, weight):
    assert len(nx.max_weight_matching(graph, weight=weight, backend="matchgraph")) == 1


@pytest.mark.parametrize("value", [inf, float("nan"), "heavy"])
def test_weights_that_are_no_finite_numbers_are_declined(value):
    with pytest.raises(NotImplementedError):
        nx.max_weight_matching(weighted((0, 1, value)), backend="matchgraph")


def test_the_graph_is_read_once_a_call():
    calls = []
    nx.max_weight_matching(
        nx.cycle_graph(5), weight=lambda *edge: calls.append(edge) or 1, backend="matchgraph"
    )
    assert len(calls) == 5


def test_networkxs_own_algorithms_reach_us_by_priority():
    script = """
        import networkx as nx
        from matchgraph.backend import interface
        calls, best_pairs = [], interface.best_pairs
        interface.best_pairs = lambda *arguments: calls.append(1) or best_pairs(*arguments)
        G = nx.complete_graph(6)
        for use in (nx.approximation.christofides, nx.eulerize, nx.min_edge_cover, nx.k_factor):
            calls.clear()
            use(G, 2) if use is nx.k_factor else use(G)
            print(len(calls))
    """
    assert run_python(script, NETWORKX_BACKEND_PRIORITY="matchgraph").split() == ["1"] * 4


def test_priority_needs_no_change_to_the_program():
    script = """
        import sys, warnings, networkx as nx
        warnings.simplefilter("error")
        G = nx.complete_bipartite_graph(2, 2)
        nx.set_edge_attributes(G, 2**53, "weight")
        G[0][2]["weight"] += 1
        for _ in range(2):
            print(nx.bipartite.minimum_weight_full_matching(G)[0], len(nx.min_weight_matching(G)))
        print(len(nx.max_weight_matching(nx.cycle_graph(5))), "scipy" in sys.modules)
    """
    assert run_python(script, NETWORKX_BACKEND_PRIORITY="matchgraph") == "3 2\n3 2\n2 False"


@pytest.mark.parametrize("imports", ["networkx", "networkx, matchgraph", "matchgraph, networkx"])
def test_importing_networkx_stays_light(imports):
    script = f"""
        import sys, warnings
        warnings.simplefilter("error")
        import {imports}
        print(sorted({{"numpy", "numba"}} & set(sys.modules)))
        print(networkx.utils.backends.backend_info["matchgraph"]["package"])
    """
    assert run_python(script) == "[]\nmatchgraph"


@pytest.mark.parametrize("first", ["from matchgraph import *", "import matchgraph.compat"])
def test_our_own_import_may_be_what_loads_networkx(first):
    script = f"""
        import warnings
        warnings.simplefilter("error")
        {first}
        import networkx as nx
        print(nx.max_weight_matching(nx.path_graph(2), backend="matchgraph"))
    """
    assert run_python(script) == "{(0, 1)}"
