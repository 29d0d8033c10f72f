"""The formats other than tables and TSPLIB."""

import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from support import PUBLIC_DATA, WORKED_EXAMPLE, needs_public_data, weighted

import matchgraph as mg

PUBLISHED = {"100": 305, "200": 475, "400": 804, "800": 1552, "p800": 2239, "p5000": 48533}
MTX = "%%MatrixMarket matrix coordinate "


def saved(write, *arguments, **options):
    write(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


@needs_public_data
@pytest.mark.parametrize(("name", "cost"), PUBLISHED.items())
def test_published_optima(name, cost):
    graph = mg.read(PUBLIC_DATA / "orlib" / f"assign{name}.txt")
    for matching in (mg.solve(graph), mg.solve(graph.to_networkx())):
        assert (matching.cost, matching.verify()) == (cost, True)


@needs_public_data
def test_published_dimacs_and_matrix_market_answers():
    graph = mg.read(PUBLIC_DATA / "dimacs" / "sample.asn")
    assert mg.solve(graph, maximize=True, size="any").cost == 180
    assert len(mg.solve(graph, size="maximum")) == 7
    for name, zeros, rank in [
        ("west0479", "keep", 479),
        ("lp_e226", "keep", 223),
        ("ash219", "keep", 85),
        ("zenios", "drop", 266),
        ("zenios", "keep", 2873),
    ]:
        graph = mg.read(PUBLIC_DATA / "mtx" / f"{name}.mtx", zeros=zeros)
        assert len(mg.solve(graph, size="maximum")) == rank


def test_both_layouts_of_or_library(save):
    dense, sparse = save(" 2\n 4 1 2\n 6\n", "a.txt"), save("2\n1 2 1\n2 1 2\n2 1 7\n", "b.txt")
    assert mg.solve(mg.read(dense)).pairs == mg.solve(mg.read(sparse)).pairs == [(1, 2), (2, 1)]
    either = save("3\n1 1 5\n2 2 5\n3 3 5\n", "c.txt")
    assert [mg.solve(mg.read(either, f"orlib-{way}")).cost for way in ("dense", "sparse")] == [
        8,
        15,
    ]


def test_dimacs(save):
    path = save("c two jobs\np asn 5 3\nn 4\nn 1\na 4 2 7\na 1 2 1\na 1 5 3\n", "jobs")
    assert (mg.solve(mg.read(path)).pairs, mg.read(path).bottom) == ([(1, 5), (4, 2)], (2, 3, 5))


def test_stored_zeros_in_matrix_market_are_a_choice(save):
    path = save(f"{MTX}integer symmetric\n2 2 3\n1 1 0\n2 1 5\n2 2 0\n", "zeros")
    with pytest.warns(UserWarning, match="2 stored zeros"):
        assert mg.solve(mg.read(path)).pairs == [(1, 1), (2, 2)]
    assert mg.solve(mg.read(path, zeros="drop")).cost == 10


def test_numpy_files(save):
    matrix = np.array(WORKED_EXAMPLE)
    several = saved(np.savez_compressed, a=matrix * 2, b=matrix)
    sparse = saved(scipy.sparse.save_npz, scipy.sparse.csr_array(matrix))
    for content in (saved(np.save, matrix), saved(np.savez, matrix), sparse):
        assert mg.solve(mg.read(save(content, "any"))).cost == 22
    assert mg.solve(mg.read(save(several, "any"), sheet="b")).cost == 22


@pytest.mark.parametrize("name", ["graph.graphml", "graph.gml", "graph.json", "nameless"])
@pytest.mark.parametrize("key", ["edges", "links"])
def test_graph_files(save, name, key):
    graph = weighted(("a", "x", 4), ("a", "y", 1), ("b", "y", 2))
    nx.set_edge_attributes(graph, 5, "km")
    lines = {"graph.graphml": nx.generate_graphml, "graph.gml": nx.generate_gml}.get(name)
    path = save(
        "\n".join(lines(graph)) if lines else json.dumps(nx.node_link_data(graph, edges=key)), name
    )
    assert repr(mg.solve(mg.read(path))) == repr(mg.solve(graph))
    assert mg.solve(mg.read(path, weight="km", top_nodes="xy")).pairs == [("x", "a"), ("y", "b")]


def test_graphml_defaults_count(save):
    graph = nx.Graph([("a", "x")], edge_default={"weight": 7})
    graph.add_edge("a", "y", weight=5)
    assert mg.solve(mg.read(save("\n".join(nx.generate_graphml(graph)), "g.graphml"))).cost == 5


HUGE_NPY = saved(
    np.lib.format.write_array_header_1_0,
    {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 2},
)


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("4\n1 2 3 4 5\n", "a.txt", "16 costs, and 5 follow"),
        ("2\n1 1 5\n2 3 5\n", "a.txt", "line 3 names vertex 3"),
        ("2\n1 1 5\n2 2 5\n1 2\n", "a.txt", "line 4 has 2 numbers"),
        ("3\n1 1 5\n2 2 5\n3 3 5\n", "a.txt", "orlib-dense or orlib-sparse"),
        ("99999999999\n1 1 5\n", "a.txt", "too large"),
        ("p asn 99999999999 0\n", "a.asn", "too large"),
        ("p asn 2 2\nn 1\na 1 2 5\n", "a.asn", "promises 2 arcs"),
        ("p asn 2 1\nn 1\na 2 1 5\n", "a.asn", "line 3 should lead"),
        ("p asn 2 1\nn 1\na 1 3 5\n", "a.asn", "line 3 names a node"),
        ("p asn 2 1\nn 1\na 1 2\n", "a.asn", "line 3 should read"),
        (f"{MTX}real general\n9 9 99999999999\n1 1 1\n", "a.mtx", "cannot hold"),
        (f"{MTX}real general\n99999999999 9 1\n1 1 1\n", "a.mtx", "too large"),
        (f"{MTX}real general\n2 2 1\n3 1 1\n", "a.mtx", "Line 3"),
        (f"{MTX}complex general\n1 1 1\n1 1 1 1\n", "a.mtx", "complex"),
        (HUGE_NPY, "a.npy", "cannot hold"),
        (saved(np.save, np.array([[None]])), "a.npy", "pickled"),
        (saved(np.savez, np.array([[None]])), "a.npz", "pickled"),
        (saved(np.savez, a=np.eye(2), b=np.eye(2)), "a.npz", "sheet="),
        (b"PK\x03\x04 broken", "a.xlsx", "cannot be read as"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "a.graphml", "entities"),
        ("<graphml", "a.graphml", "cannot be read as graphml"),
        ("graph [ node [", "a.gml", "cannot be read as gml"),
        ("[1]", "a.json", '"nodes"'),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "bytes",
)
def test_a_bad_file_is_explained(save, content, name, message):
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        mg.read(save(content, name))


@pytest.mark.parametrize(
    "options", [{"format": "xls"}, {"sheet": "a"}, {"layout": "tall"}, {"encoding": "x"}]
)
def test_bad_options(save, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        mg.read(save("1,2\n3,4\n"), **options)


def test_graphml_saved_again_as_utf16(save):
    text = saved(lambda stream: nx.write_graphml(weighted(("a", "x", 4)), stream)).decode()
    assert mg.solve(mg.read(save(text, "g.graphml", "utf-16"))).cost == 4
