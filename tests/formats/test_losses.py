"""Files of which a library's own reader would lose a part, and typed cells."""

import datetime
import io
import json
from decimal import Decimal

import numpy as np
import openpyxl
import pytest

import matchgraph as mg

pytestmark = pytest.mark.filterwarnings("error")

MTX = "%%MatrixMarket matrix coordinate {} general\n% made by hand\n1 1 1\n{}\n"
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" {} attr.name="weight" attr.type="double"><default>2.5</default></key>
<graph edgedefault="undirected"><node id="a"/><node id="x"/><edge source="a" target="{}"/></graph>
</graphml>"""
TOUR = (
    "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nEDGE_DATA_FORMAT: {}\n"
    "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\nEDGE_DATA_SECTION\n{}\nEOF\n"
)


def cost(path, **options):
    return mg.solve(mg.read(path, **options)).cost


@pytest.fixture
def workbook(tmp_path):
    def write(rows, change=lambda sheet: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        change(book.active)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


def test_a_typed_number_is_never_read_as_text(workbook):
    assert cost(workbook([["who", "A", "B"], ["s1", 1.125, "9,5"], ["s2", 9, "1,5"]])) == 2.625
    assert cost(workbook([["who", "A"], ["s1", 1.125]]), decimal=",") == 1.125


def test_typed_times_truths_and_dates(workbook):
    time, day = datetime.time, datetime.datetime(2026, 3, 2)
    rows = [
        ["who", day, day.replace(day=3)],
        ["s1", time(0, 1, 2, 500_000), time(1)],
        ["s2", datetime.timedelta(hours=30), time(0, 0, 57)],
    ]
    graph = mg.read(workbook(rows))
    assert (mg.solve(graph).cost, graph.bottom) == (119.5, ("2026-03-02", "2026-03-03"))
    assert mg.solve(graph, maximize=True).cost == 31 * 3600
    with pytest.warns(UserWarning, match="missing='False'"):
        graph = mg.read(workbook([["who", "A", "B"], ["s1", True, False], ["s2", True, True]]))
    assert mg.solve(graph, maximize=True).cost == 2


def test_hidden_rows_and_columns_bring_a_warning(workbook):
    rows = [["who", "A", "B"], ["s1", 1, 5], ["s2", 4, 2], ["s3", 1, 1]]
    path = workbook(rows, lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True))
    with pytest.warns(UserWarning, match=r"hidden row \[4\]"):
        mg.read(path)
    assert cost(path, ignore="s3") == 3
    with pytest.warns(UserWarning, match=r"hidden column \[3\]"):
        mg.read(workbook(rows, lambda sheet: setattr(sheet.column_dimensions["C"], "hidden", True)))


def test_decimals_can_stay_as_typed(save):
    assert cost(save("who,A,B\ns1,0.1,5\ns2,4,0.2\n"), exact=True) == Decimal("0.3")
    assert cost(save("0.10000000000000000001,5\n5,1e-2\n"), exact=True) == Decimal(
        "0.11000000000000000001"
    )
    assert cost(save("who,A\ns1,0.7%\n"), exact=True) == Decimal("0.007")
    assert cost(save(MTX.format("real", "1 1 0.1"), "a.mtx"), exact=True) == Decimal("0.1")
    assert cost(save(MTX.format("real", "1 1 1e-30"), "a.mtx"), exact=True) == Decimal("1e-30")


@pytest.mark.parametrize(("written", "weight"), [("1e-05", 1e-5), ("-2E+3", -2000), ("1.5e2", 150)])
def test_gml_numbers_with_exponents(save, written, weight):
    nodes = 'node [ id 0 label "1e5" ] node [ id 1 label "x" ]'
    text = f'Creator "igraph"\ngraph [ {nodes} edge [ source 0 target 1 weight {written} ] ]'
    matching = mg.solve(mg.read(save(text, "saved")))
    assert (matching.pairs, matching.cost) == ([("1e5", "x")], weight)


@pytest.mark.parametrize("scope", ['for="edge"', 'for="all"', ""])
def test_graphml_defaults_of_any_scope(save, scope):
    assert cost(save(GRAPHML.format(scope, "x"), "a.graphml")) == 2.5


def node_link(*edges):
    keys = ("source", "target", "score")
    return json.dumps(
        {
            "multigraph": False,
            "nodes": [{"id": "a"}, {"id": "x"}],
            "edges": [dict(zip(keys, edge, strict=False)) for edge in edges],
        }
    )


def test_what_a_graph_file_leaves_in_doubt(save):
    with pytest.warns(UserWarning, match="--weight score"):
        mg.read(save(node_link(("a", "x", 4)), "a.json"))
    assert cost(save(node_link(("a", "x", 4), ("a", "x", 9)), "a.json"), weight="score") == 4
    for text, name in ((node_link(("a", "y")), "a.json"), (GRAPHML.format("", "y"), "a.graphml")):
        with pytest.warns(UserWarning, match=r"\['y'\], which the file does not declare"):
            mg.read(save(text, name))
    with pytest.raises(ValueError, match=r'edge 1, .* has no "target"'):
        mg.read(save(node_link(("a",)), "a.json"))


@pytest.mark.parametrize(
    ("field", "value", "weight"),
    [
        ("real", "1.0D+03", 1000),
        ("real", "+1.5", 1.5),
        ("integer", "1e3", 1000),
        ("integer", "+7", 7),
        ("real", "2.5 % a remark", 2.5),
    ],
)
def test_matrix_market_values_are_read_whole(save, field, value, weight):
    assert cost(save(MTX.format(field, f"1 1 {value}"), "a.mtx")) == weight


@pytest.mark.parametrize(("field", "value"), [("real", "1,9"), ("real", "1.5 2"), ("pattern", "3")])
def test_other_matrix_market_values_are_refused_by_line(save, field, value):
    with pytest.raises(ValueError, match="line 4 is"):
        mg.read(save(MTX.format(field, f"1 1 {value}"), "a.mtx"))


def test_a_symmetric_matrix_that_is_stored_whole_brings_a_warning(save):
    with pytest.warns(UserWarning, match="one triangle"):
        mg.read(
            save("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 5\n2 1 5\n", "a.mtx")
        )


@pytest.mark.parametrize(
    ("form", "section"),
    [("EDGE_LIST", "1 3\n3 2\n2 4\n4 1\n-1"), ("ADJ_LIST", "1 3 4 -1\n2 3 4 -1\n-1")],
)
def test_a_tour_uses_only_the_edges_that_are_listed(save, form, section):
    assert mg.shortest_tour(mg.read(save(TOUR.format(form, section), "a.tsp"))).cost == 18


def test_nan_in_an_array_may_forbid_a_pair(save):
    np.save(stream := io.BytesIO(), np.array([[np.nan, 1], [2, 0]]))
    with pytest.raises(ValueError, match="--nan-policy omit"):
        mg.read(save(stream.getvalue(), "a.npy"))
    assert cost(save(stream.getvalue(), "a.npy"), nan_policy="omit") == 3
