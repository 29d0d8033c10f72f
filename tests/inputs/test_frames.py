"""Frames, labelled arrays, mappings and choices, in and out."""

import datetime
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import xarray as xr
from support import run_python

import matchgraph as mg
from matchgraph import BipartiteGraph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LIBRARIES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
LONG = {"reviewer": [1, 1, 2, 2], "paper": [101, 102, 101, 102], "score": [3, 1, 2, 5]}


class Tensor:
    """Like torch's where it matters here: it iterates by scalars that hash by identity."""

    def __init__(self, values):
        self._values = np.asarray(values)

    ndim = property(lambda self: self._values.ndim)
    shape = property(lambda self: self._values.shape)

    def tolist(self):
        return self._values.tolist()

    item = tolist

    def __iter__(self):
        return map(Tensor, self._values)

    def __len__(self):
        return len(self._values)


def columns_of(frame):
    return pa.table(frame).to_pydict()


@LIBRARIES
def test_a_long_frame_goes_in_and_out_under_its_own_names(frame):
    graph = BipartiteGraph.from_frame(frame(LONG), "reviewer", "paper", "score")
    best = {"reviewer": [1, 2], "paper": [102, 101], "score": [1, 2]}
    for result in (
        mg.solve(graph),
        mg.bottleneck(graph),
        mg.b_matching(graph, 1),
        next(mg.ranked(graph)),
        mg.DynamicMatching(graph).matching,
    ):
        assert (type(result.to_frame()), columns_of(result.to_frame())) == (type(frame(LONG)), best)
    assert mg.solve(BipartiteGraph.from_frame(frame(LONG), "reviewer", "paper")).cost == 2


@LIBRARIES
def test_a_wide_frame_keeps_its_labels_and_its_nulls(frame):
    cells = {"who": ["a", "b"], "x": [None, 2**60 + 1], "y": [1, 0]}
    given = pd.DataFrame(cells, dtype=object) if frame is pd.DataFrame else frame(cells)
    for problem in (
        given,
        BipartiteGraph.from_frame(given),
        BipartiteGraph.from_frame(given, "who"),
    ):
        matching = mg.solve(problem)
        assert (matching.pairs, matching.cost) == ([("a", "y"), ("b", "x")], 2**60 + 2)
    assert columns_of(matching.to_frame("polars", wide=True)) == cells | {"y": [1, None]}
    assert matching.to_frame("pandas", wide=True).loc["a", "y"] == 1


@pytest.mark.parametrize("frame", [pl.DataFrame, pa.table])
def test_a_null_is_no_edge_but_nan_is_an_error(frame):
    cells = {"u": ["a", "a"], "v": ["x", "y"], "w": [None, 2.5]}
    assert mg.solve(BipartiteGraph.from_frame(frame(cells), "u", "v", "w")).cost == 2.5
    assert mg.solve(frame({"x": [None, 2.0], "y": [1.0, 0.0]})).pairs == [(0, "y"), (1, "x")]
    with_nan = frame(cells | {"w": [np.nan, 2.5]})
    with pytest.raises(ValueError, match=r"from_frame.*nan_policy"):
        BipartiteGraph.from_frame(with_nan, "u", "v", "w")
    assert (
        mg.solve(BipartiteGraph.from_frame(with_nan, "u", "v", "w", nan_policy="omit")).cost == 2.5
    )


@LIBRARIES
def test_a_long_frame_passed_as_a_matrix_is_pointed_to_the_right_call(frame):
    call = r"from_frame\(frame, 'reviewer', 'paper', 'score'\)"
    for given, options in (
        (LONG, {}),
        (LONG, {"weight": "score"}),
        (LONG | {"reviewer": list("aabb"), "paper": list("xyxy")}, {}),
    ):
        with pytest.raises((ValueError, TypeError), match=call):
            mg.solve(frame(given), **options)
    assert len(mg.solve(BipartiteGraph.from_matrix(frame(LONG)))) == 3
    assert len(mg.solve(frame(dict(zip("ABC", LONG.values(), strict=True))))) == 3
    with pytest.warns(UserWarning, match="'Student ID' was read as a vertex"):
        mg.solve(frame({"Student ID": [20231, 20417], "art": [1, 2], "law": [4, 2]}))


@LIBRARIES
@pytest.mark.parametrize(
    ("names", "message"),
    [
        (("reviewer", "Paper"), "no column is named 'Paper'"),
        (("paper", "paper"), "different columns"),
        (("reviewer", "gaps"), "'gaps' is empty in row 1"),
    ],
)
def test_a_bad_column_is_named(frame, names, message):
    with pytest.raises(ValueError, match=message):
        BipartiteGraph.from_frame(frame(LONG | {"gaps": ["x", None, "x", "y"]}), *names)


def test_a_graph_does_not_change_with_its_frame():
    frame = pd.DataFrame(np.array([[1.0, 5.0], [5.0, 1.0]]))
    graph = BipartiteGraph.from_frame(frame)
    frame.iloc[0, 0] = 99
    assert mg.solve(graph).cost == 2


def test_series_labelled_arrays_and_dicts():
    series = pd.DataFrame(LONG).set_index(["reviewer", "paper"])["score"]
    nested = {1: {101: 3, 102: 1}, 2: {101: 2, 102: 5}}
    for problem in (
        series,
        series.to_xarray(),
        nested,
        series.to_dict(),
        BipartiteGraph.from_frame(series.to_frame(), "reviewer", "paper", "score"),
    ):
        assert repr(mg.solve(problem)) == "<Matching: 2 pairs, cost 3, [(1, 102), (2, 101)]>"
    assert mg.solve(xr.DataArray([[1, 2]], dims=["van", "job"])).to_frame().columns.tolist() == [
        "van",
        "job",
        "weight",
    ]
    assert mg.solve({"a": {"x": 1}, "b": {}}, size="maximum").unmatched_top == ["b"]
    assert mg.cycle_cover({"a": {"b": 1}, "b": {"c": 1}, "c": {"a": 1}}).cycles == [["a", "b", "c"]]
    with pytest.raises(TypeError, match="from_choices"):
        mg.solve({"a": ["x", "y"]})


def test_choices():
    choices = {"b": ["art", None, "law"], "a": ("art",), "c": []}
    matching = mg.solve(BipartiteGraph.from_choices(choices), size="maximum")
    assert columns_of(matching.to_frame("polars")) == {
        "top": ["b", "a"],
        "bottom": ["law", "art"],
        "rank": [3, 1],
    }
    assert matching.unmatched_top == ["c"]
    graph = BipartiteGraph.from_choices(choices, [0, 1, Fraction(5, 2)])
    assert mg.solve(graph, size="maximum").cost == Fraction(5, 2)
    for doubtful, warning in (
        ({"a": ["x", "x"]}, "twice"),
        ({"a": ["Art"], "b": ["art"]}, "two different labels"),
    ):
        with pytest.warns(UserWarning, match=warning):
            BipartiteGraph.from_choices(doubtful)
    for bad in ({"a": "art"}, {"a": {"art", "law"}}, [["art"]]):
        with pytest.raises(TypeError, match="list"):
            BipartiteGraph.from_choices(bad)


def test_a_vertex_with_no_edges_can_be_declared():
    graph = BipartiteGraph.from_matrix([[2**60, 1]]).with_vertices(top=["idle"], bottom=[1, "new"])
    matching = mg.solve(graph, size="maximum")
    assert (graph.shape, matching.unmatched_top, matching.unmatched_bottom) == (
        (2, 3),
        ["idle"],
        [0, "new"],
    )
    assert matching.verify()


def test_a_tensors_scalars_are_labels_by_their_values():
    ends = Tensor([0, 0, 1, 1]), Tensor([0, 1, 0, 1]), Tensor([1, 2, 2, 9])
    for given in (ends, map(list, ends)):
        assert (
            repr(mg.solve(BipartiteGraph.from_edges(*given)))
            == "<Matching: 2 pairs, cost 4, [(0, 1), (1, 0)]>"
        )
    rows, cols = Tensor([0, 1]), Tensor([1, 0])
    for pairs in ((rows, cols), list(zip(rows, cols, strict=True)), Tensor([[0, 1], [1, 0]])):
        assert mg.check([[1, 2], [2, 9]], pairs)


def test_dates_stay_dates():
    days = np.array(["2026-03-02", "2026-03-03"], "datetime64[ns]")
    assert BipartiteGraph.from_edges(days, [0, 1]).top[0] == datetime.datetime(2026, 3, 2)
    assert BipartiteGraph.from_edges(days + 1, [0, 1]).top[0] == days[0] + 1


@pytest.mark.parametrize("convert", ["todia", "tobsr"])
def test_a_format_that_pads_with_zeros_brings_a_warning(convert):
    matrix = scipy.sparse.csr_array([[5, 0, 1, 0], [0, 3, 4, 0], [2, 7, 0, 0], [0, 0, 0, 1]])
    padded = matrix.todia() if convert == "todia" else matrix.tobsr((2, 2))
    with pytest.warns(UserWarning, match="eliminate_zeros") as caught:
        mg.solve(padded)
    assert caught[0].filename == __file__
    (cured := padded.tocsr()).eliminate_zeros()
    assert mg.solve(cured).cost == 7


@pytest.mark.parametrize("name", ["score", "value", "Weight"])
def test_a_graph_whose_numbers_have_another_name(name):
    graph = nx.Graph([("a", "x", {name: 4, "colour": "red"})])
    with pytest.warns(UserWarning, match=f"weight='{name}'"):
        mg.solve(graph)
    assert (mg.solve(graph, weight=name).cost, mg.solve(graph, weight=None).cost) == (4, 1)
    assert mg.compat.minimum_weight_full_matching(graph) == {"a": "x", "x": "a"}  # as networkx


def test_no_library_of_frames_is_needed():
    script = """
        import sys, matchgraph as mg
        sys.modules["pandas"] = sys.modules["pyarrow"] = None
        import polars as pl
        print(mg.solve(pl.DataFrame({"x": [None, 2.0], "y": [1.0, 0.0]})).to_frame().shape)
        sys.modules["polars"] = None
        try:
            mg.solve({"a": {"x": 1}}).to_frame()
        except ImportError as error:
            print(str(error).split()[-1])
    """
    assert run_python(script).split() == ["(2,", "3)", "pandas"]
