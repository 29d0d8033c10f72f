"""Every form of a general problem, in Python and on the command line."""

import json
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.spatial.distance import squareform
from support import weighted

import matchgraph as mg
from matchgraph.cli import main

CELLS = np.array([[0, 5, 1, 7], [5, 0, 8, 2], [1, 8, 0, 6], [7, 2, 6, 0]])
UPPER, EYE, NAMES = np.triu(np.ones((4, 4), bool), 1), np.eye(4, dtype=bool), list("abcd")
FRAME = pd.DataFrame(CELLS, NAMES, NAMES)
GRAPH = nx.from_numpy_array(CELLS)

FORMS = {
    "matrix": CELLS,
    "lists": CELLS.tolist(),
    "upper": np.triu(CELLS),
    "lower": np.tril(CELLS),
    "upper beside NaN": np.where(UPPER, CELLS, np.nan),
    "lower beside inf": np.where(UPPER, np.inf, CELLS),
    "NaN on the diagonal": np.where(EYE, np.nan, CELLS),
    "the wrong infinity on the diagonal": np.where(EYE, -np.inf, CELLS),
    "masked": np.ma.array(CELLS, mask=~UPPER),
    "rounded differently": CELLS + UPPER * 1e-15,
    "float32": CELLS.astype("f4"),
    "decimals": [[Decimal(int(cell)) for cell in row] for row in CELLS],
    "condensed": squareform(CELLS),
    "condensed list": squareform(CELLS).tolist(),
    "sparse": scipy.sparse.csr_array(CELLS + 9 * EYE),
    "sparse triangle": scipy.sparse.tril(CELLS),
    "sparse, each edge either way": scipy.sparse.coo_array(
        ([1, 2, 5], ([0, 3, 0], [2, 1, 1])), (4, 4)
    ),
    "graph": GRAPH,
    "digraph": nx.DiGraph(GRAPH),
    "multigraph": weighted(*GRAPH.edges(data="weight"), (0, 2, 4), (1, 1, -9), kind=nx.MultiGraph),
    "loops": weighted(*GRAPH.edges(data="weight"), (1, 1, -9)),
    "edge lists": mg.BipartiteGraph.from_edges([0, 1, 0], [2, 3, 1], [1, 2, 5]),
    "dicts": {0: {2: 1, 1: 5}, 1: {3: 2}},
}


@pytest.mark.filterwarnings("ignore:3 arcs without a reverse")
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_answer(form):
    pairing = mg.general.solve(FORMS[form])
    assert sorted(map(sorted, pairing)) == [[0, 2], [1, 3]]
    assert float(pairing.cost) == pytest.approx(3)
    assert pairing.verify()


@pytest.mark.parametrize("frame", [FRAME, FRAME[NAMES[::-1]], FRAME.reset_index(drop=True)])
def test_a_frame_keeps_its_labels(frame):
    pairing = mg.general.solve(frame, unmatched_cost={"a": 9, "b": 0, "c": 9, "d": 0})
    assert (pairing.pairs, pairing.unmatched) == ([("a", "c")], ["b", "d"])
    assert pairing.to_dict() == {"a": "c", "c": "a"}
    assert pairing.to_frame().to_dict("records") == [{"first": "a", "second": "c", "weight": 1}]
    assert list(pairing.to_networkx().degree) == [("a", 1), ("b", 0), ("c", 1), ("d", 0)]


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (CELLS + np.eye(4, k=2), r"\(0, 2\) and \(2, 0\) differ"),
        (np.where(np.eye(4, k=3), np.inf, CELLS), r"\(0, 3\) and \(3, 0\) differ"),
        (scipy.sparse.csr_array(CELLS + np.eye(4, k=2)), r"\(0, 2\) and \(2, 0\) differ"),
        (np.where(CELLS == 8, np.nan, CELLS), r"\(1, 2\) is NaN"),
        (CELLS[:3], "3 x 4.*matchgraph.solve"),
        (FRAME.rename(columns={"d": "e"}), "'d' has no column"),
        ([1, 2, 3, 4], "pdist"),
    ],
)
def test_what_is_no_general_graph_is_refused(problem, message):
    with pytest.raises(ValueError, match=message):
        mg.general.solve(problem)


@pytest.mark.parametrize(
    "problem", [nx.Graph(), nx.empty_graph(1), [], np.zeros((1, 1)), np.empty(0)]
)
def test_there_may_be_nothing_to_pair(problem):
    pairing = mg.general.solve(problem)
    assert (pairing.pairs, pairing.cost, pairing.verify()) == ([], 0, True)
    assert mg.general.cost_curve(problem) == [0]


def test_a_weight_function_sees_each_edge_once():
    seen = []
    pairing = mg.general.solve(
        CELLS, weight=lambda u, v, data: seen.append((u, v)) or -data["weight"]
    )
    assert (pairing.cost, len(seen)) == (-15, 6)


def test_a_seed_gives_each_vertex_the_bye():
    byes = {mg.general.solve(nx.complete_graph(5), seed=seed).unmatched[0] for seed in range(40)}
    assert byes == set(range(5))


def test_the_bipartite_solver_points_here():
    with pytest.raises(ValueError, match=r"general\.solve"):
        mg.solve(nx.cycle_graph(3))


FILES = {
    "edges.csv": "player,opponent,gap\na,c,1\nd,b,2\na,b,5\na,b,6\n",
    "table.csv": FRAME.to_csv(),
    "triangle.csv": ",a,b,c,d\na,-,5,1,7\nb,,-,8,2\nc,,,-,6\nd,,,,-\n",
    "graph.edge": "c a comment\np edge 5 3\ne 1 3 1\ne 4 2 2\ne 1 2 5\n",
    "graph.graphml": "\n".join(nx.generate_graphml(GRAPH)),
    "graph.json": json.dumps(nx.node_link_data(GRAPH, edges="edges")),
    "graph.mtx": "%%MatrixMarket matrix coordinate integer symmetric\n4 4 3\n3 1 1\n4 2 2\n2 1 5\n",
}


@pytest.mark.parametrize("name", FILES)
def test_the_command_takes_every_kind_of_file(save, capsys, name):
    assert main(["pair", save(FILES[name], name), "--json"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["cost"], len(json.loads(out)["pairs"]), err) == (3, 2, "")
    assert mg.general.solve(mg.general.read(save(FILES[name], name)).to_networkx()).cost == 3


@pytest.mark.parametrize(
    ("command", "text", "code", "message"),
    [
        ("solve", "p edge 2 1\ne 1 2 5\n", 2, "matchgraph pair"),
        ("pair", "p edge 2 2\ne 1 2 5\n", 2, "promises 2 edges"),
        ("pair", "p edge 2 1\ne 1 3 5\n", 2, "line 2 names a node outside"),
        ("pair", "p edge 3 2\ne 1 2 5\ne 2 3\n", 2, "line 3 has no weight"),
        ("pair", "p edge 4 3\ne 1 2\ne 1 3\ne 1 4\n", 3, "only with [1]"),
    ],
)
def test_the_command_says_what_is_wrong(save, capsys, command, text, code, message):
    assert main([command, save(text, "graph.edge")]) == code
    assert message in capsys.readouterr().err


def test_a_pairing_is_drawn_with_its_names():
    pairing = mg.general.solve(nx.cycle_graph("abcde"))
    for options in ({}, {"pos": nx.circular_layout("abcde")}):
        ax = mg.draw(pairing, ax=Figure().subplots(), **options)
        assert ax.get_title() == "2 pairs, cost 2"
        assert set("abcde") <= {text.get_text() for text in ax.texts}
    with pytest.raises(ValueError, match="pos should give each vertex"):
        mg.draw(pairing, ax=Figure().subplots(), pos={})


@pytest.mark.bounds
@given(st.integers(0, 2**32), st.integers(1, 6), st.integers(0, 2))
def test_symmetry_is_told_in_one_pass(both_modes, seed, count, changes):
    rng = np.random.default_rng(seed)
    cells = np.triu(rng.integers(3, size=(count, count)), 1)
    cells += cells.T
    cells[tuple(rng.integers(count, size=(2, changes)))] = rng.integers(3, size=changes)
    edges = mg.BipartiteGraph.from_matrix(scipy.sparse.csr_array(cells))._data.edges
    assert edges.is_plainly_symmetric() == ((cells == cells.T).all() and not cells.diagonal().any())
