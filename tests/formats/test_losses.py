"""Files of which a library's own reader would lose a part, and typed cells."""

import datetime
import io
import json
import re
import warnings
import zipfile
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


def workbook_with(path, cell, recalculates=False):
    """Save [[cell, 1], [2, 6]], where the first cell is given as its markup."""
    book, plain = openpyxl.Workbook(), io.BytesIO()
    book.active.append([777, 1])
    book.active.append([2, 6])
    book.calculation.fullCalcOnLoad = recalculates
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(r'<c r="A1".*?</c>', cell, source.read(name).decode()))
    return path


def test_a_formula_counts_only_if_it_has_been_worked_out(tmp_path):
    path, zero = tmp_path / "costs.xlsx", '<c r="A1"><f>2*2</f><v>0</v></c>'
    assert mg.solve(mg.read(workbook_with(path, zero), header=False), maximize=True).cost == 6
    with pytest.warns(UserWarning, match="line 1, column 1: the formula was read as 0"):
        mg.read(workbook_with(path, zero, recalculates=True), header=False)
    with pytest.raises(ValueError, match="no stored result"):
        mg.read(workbook_with(path, '<c r="A1"><f t="array" ref="A1">SUM(B1:B2)</f></c>'))
    blank = workbook_with(path, '<c r="A1" t="str"><f>""</f><v></v></c>')
    assert mg.solve(mg.read(blank, header=False), maximize=True).cost == 3


def test_a_number_too_large_for_a_float_is_no_missing_edge(save):
    text = "%%MatrixMarket matrix coordinate real general\n% 1e999\n1 2 2\n1 1 2\n1 2 1e400\n"
    with pytest.raises(ValueError, match="line 5: '1e400' is too large"):
        mg.read(save(text, "costs.mtx"))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "\u5f20\u4f1f \u738b\u82b3 \u674e\u5a1c"),
        ("cp932", "\u4f50\u85e4 \u9234\u6728 \u305f\u306a\u304b"),
        ("cp949", "\uae40\ubbfc\uc900 \uc774\uc11c\uc5f0 \ubc15\uc9c0\ud638"),
        ("big5", "\u9673\u6021\u541b \u6797\u5fd7\u660e \u738b\u5c0f\u7f8e"),
        ("cp1251", "\u0410\u043d\u043d\u0430 \u041e\u043b\u0435\u0433 \u042f\u043d\u0430"),
        ("cp1252", "Bj\u00f6rn Ren\u00e9e Jo\u00e3o"),
        ("cp1250", "Pawe\u0142ek Ma\u0142gosia Zofia"),
    ],
)
def test_names_in_a_code_page_are_read_or_the_cure_is_offered(save, encoding, names):
    path = save("".join(f"{name},job,1\n" for name in names.split()), encoding=encoding)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        top = mg.read(path).top
    offered = re.findall(r"encoding='(.*?)'", " ".join(str(each.message) for each in said))
    assert tuple(names.split()) in [top, *(mg.read(path, encoding=each).top for each in offered)]
