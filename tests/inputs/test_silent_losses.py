"""Python input that is easy to take for something else: it is taken rightly, or with a word."""

import datetime
from fractions import Fraction

import networkx as nx
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import matchgraph as mg
from matchgraph import BipartiteGraph

pytestmark = pytest.mark.filterwarnings("error")
SURVEY = {"who": ["Ana", "Ben"], "first": ["art", "art"], "second": ["law", None]}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(SURVEY),
        pd.DataFrame(SURVEY).set_index("who"),
        pd.DataFrame(SURVEY)[["second", "who", "first"]],
        pl.DataFrame(SURVEY),
        pa.table(SURVEY),
    ],
)
def test_the_rows_of_a_frame_choose(frame):
    matching = mg.solve(BipartiteGraph.from_choices(frame))
    assert (matching.pairs, matching.cost) == ([("Ana", "law"), ("Ben", "art")], 3)


def test_a_frame_of_lists_by_chooser_keeps_its_meaning():
    frame = pd.DataFrame({"Ana": ["art", "law"], "Ben": ["law", "art"]})
    assert mg.solve(BipartiteGraph.from_choices(frame)).pairs == [("Ana", "art"), ("Ben", "law")]


def test_a_blank_is_no_choice_and_an_inner_list_is_a_tie():
    graph = BipartiteGraph.from_choices({"a": [["art", "law"], "bio"], "b": ["art", "", " "]})
    assert graph.bottom == ("art", "law", "bio")
    assert mg.solve(graph).cost == 2


def test_a_slip_in_a_choice_is_pointed_out():
    with pytest.warns(UserWarning, match="'Acron'.*did you mean 'Acorn'"):
        BipartiteGraph.from_choices({"a": ["Acorn"], "b": ["Acron"], "c": ["Acorn"]})


def test_one_way_arcs_are_not_swaps_in_silence():
    arcs = nx.DiGraph([(0, 1), (1, 2), (2, 1), (3, 2)])
    matrix = sparse.csr_array(nx.to_scipy_sparse_array(arcs))
    for problem in (arcs, matrix):
        with pytest.warns(UserWarning, match="mutual"):
            mg.general.solve(problem, size="maximum")
    for mutual in (arcs.to_undirected(reciprocal=True), matrix.multiply(matrix.T != 0)):
        assert mg.general.solve(mutual, size="maximum").pairs == [(1, 2)]


@pytest.mark.parametrize("names", [range(4), "abcd"])
def test_a_list_of_edges_is_not_taken_for_a_matrix(names):
    a, b, c, d = names
    edges = [(a, b, 5), (b, c, 1), (c, d, 5)]
    with pytest.raises((ValueError, TypeError), match=r"from_edges\(\*zip"):
        mg.general.solve(edges)
    assert mg.general.solve(BipartiteGraph.from_edges(*zip(*edges, strict=True))).cost == 10


@pytest.mark.parametrize("dtype", [pl.Datetime("ns"), pl.Duration("ns"), pl.Time, pl.Int128])
def test_labels_that_differ_stay_apart(dtype):
    labels = pl.Series([1, 2]).cast(dtype)
    long = pl.DataFrame({"at": labels, "job": ["x", "y"], "cost": [1, 2]})
    wide = pl.DataFrame({"at": labels, "x": [1, 5], "y": [5, 2]})
    assert mg.solve(BipartiteGraph.from_frame(long, "at", "job", "cost")).cost == 3
    assert mg.solve(BipartiteGraph.from_frame(wide, "at")).cost == 3


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]"])
def test_a_weight_of_single_precision_is_within_its_own_limit(dtype):
    assert len(mg.solve(pd.DataFrame({"x": [0.1]}, dtype=dtype), limit=0.1, size="maximum")) == 1


@pytest.mark.parametrize(
    "labels",
    [
        pd.Series(["a", "b"], dtype=pd.ArrowDtype(pa.string())),
        pd.Series([datetime.date(2026, 1, 1), datetime.date(2026, 1, 2)]),
        pd.Series(pd.to_datetime(["2026-01-01", "2026-01-02"])),
        pd.Series([datetime.date(2026, 1, n) for n in (1, 2)], dtype=pd.ArrowDtype(pa.date32())),
    ],
)
def test_a_column_of_text_or_dates_names_the_rows(labels):
    matching = mg.solve(pd.DataFrame({"who": labels, "x": [1, 5], "y": [5, 2]}))
    assert matching.pairs == list(zip(labels, "xy", strict=True))


def test_a_lazy_frame_is_collected_once():
    calls = []
    frame = pl.LazyFrame({"x": [1, 5], "y": [5, 2]}).map_batches(lambda df: calls.append(1) or df)
    assert (mg.solve(frame).cost, calls) == (3, [1])


@pytest.mark.parametrize("weight", [Fraction(1, 3), 10**40])
@pytest.mark.parametrize("library", ["pyarrow", "polars"])
def test_a_frame_does_not_round_in_silence(library, weight):
    matching = mg.solve([[weight]])
    with pytest.raises(ValueError, match="pandas"):
        matching.to_frame(library)
    assert matching.to_frame("pandas")["weight"][0] == weight
