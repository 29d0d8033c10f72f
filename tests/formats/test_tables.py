"""Tables as people really save them."""

import gzip

import numpy as np
import openpyxl
import pytest
from support import PUBLIC_DATA, needs_public_data

import matchgraph as mg
from matchgraph.formats import table

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "who,east,west\nAda,1500.5,\nBo,2,-3\n"
EDGES = {("Ada", "east"): 1500.5, ("Bo", "east"): 2, ("Bo", "west"): -3}


def edges_of(path, **options):
    graph = mg.read(path, **options)
    names = dict(zip(graph.to_networkx(), [*graph.top, *graph.bottom], strict=True))
    return {(names[u], names[v]): w for u, v, w in graph.to_networkx().edges(data="weight")}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "who;east;west\r\nAda;1.500,5;-\r\n\r\nBo; 2 ;-3\r\n;;\r\n",
        "Fares, in euro\r\r\teast\twest\rAda\t1\u00a0500,5\t\u221e\rBo\t2\t\u22123",
        'Fares,,,\nDate,2026,,\n,,,\nwho,east,west,\n"Ada","1,500.50",NA,\nBo,2,-3,\n',
        "sep=;\n;who;east;west\n;Ada;1'500.5;inf\n;Bo;2;-3\n",
        "     east    west\nAda  1.5005e3  inf\nBo   2       -3\n",
        "who,where,fare\nAda, east, 1500.5\nAda,west,\nBo,east,2\nBo,west,-3\n",
        "Ada east 1500.5\nBo east 2\nBo west -3\n",
        "cost|who|where|note\n1500.5|Ada|east|a\n2|Bo|east|b\n-3|Bo|west|c\n",
    ],
)
def test_every_form_gives_the_same_graph(save, text, encoding):
    assert edges_of(save(text, encoding=encoding)) == EDGES


@pytest.mark.parametrize(
    ("name", "encoding"), [("Zo\u00eb M\u00fcller", "cp1252"), ("\u0410\u043d\u044f", "cp1251")]
)
def test_windows_code_pages(save, name, encoding):
    assert mg.read(save(CLEAN.replace("Ada", name), encoding=encoding)).top == (name, "Bo")


def test_labels_stay_as_typed_and_integers_stay_exact(save):
    matching = mg.solve(mg.read(save(f",007,b\nb,{10**30 + 1},{10**30}\n1.0,0,0\n")))
    assert (matching.pairs, matching.cost) == ([("b", "b"), ("1.0", "007")], 10**30)
    assert edges_of(save("from,to,cost\n007,007,5\n7,007,6\n")) == {
        ("007", "007"): 5,
        ("7", "007"): 6,
    }
    assert (
        mg.read(save("        Old Town  Dock\nVan 1   4         5\nVan 2   6         7\n")).top[0]
        == "Van 1"
    )


def test_labels_on_one_side_or_none(save):
    assert edges_of(save("1,,2.5\n3,,\n")) == {(0, 0): 1, (0, 2): 2.5, (1, 0): 3}
    assert edges_of(save("x,y\n9,1\n4,2\n"))[1, "x"] == 4
    assert edges_of(save("a,9,1\nb,4,2\n"))["b", 0] == 4


AMBIGUOUS = [
    (
        ",7,8\n4,5,\n6,7,8\n9,1,1\n",
        "row_labels",
        {"header": True, "row_labels": True},
        ("6", "7"),
        7,
    ),
    (",7,8\n4,5,\n6,7,8\n9,1,1\n", "header", {"header": False, "row_labels": False}, (1, 0), 4),
    ("a,b,c\n1,1,5\n2,2,6\n", "layout", {"layout": "edges"}, ("2", "2"), 6),
    ("1,1,5\n" * 11, "layout", {"layout": "matrix"}, (10, 2), 5),
    ('"1,200",3\n4,5\n', "decimal", {"decimal": "."}, (0, 0), 1200),
    ("1,200;3\n4;5\n", "decimal", {"decimal": ","}, (0, 0), 1.2),
    ("1.200;3\n4;5\n", "decimal", {"decimal": ","}, (0, 0), 1200),
    ("a,x\nb,y\n", "header", {"header": False}, ("a", "x"), 1),
    ("u,v,km,min\na,x,1,2\na,y,3,4\n", "weight", {"weight": "min"}, ("a", "y"), 4),
]


@pytest.mark.parametrize(("text", "named", "options", "edge", "weight"), AMBIGUOUS)
def test_an_ambiguous_table_names_the_option_that_settles_it(
    save, text, named, options, edge, weight
):
    with pytest.raises(ValueError, match=f"{named}="):
        mg.read(save(text))
    assert edges_of(save(text), **options)[edge] == weight


def test_a_short_table_of_three_numeric_columns_is_a_matrix_with_a_warning(save):
    with pytest.warns(UserWarning, match="layout='edges'"):
        assert mg.read(save("1,2,3\n4,5,6\n7,8,9\n")).shape == (3, 3)


BAD = [
    ("1,2\n3,x\n", "line 2, column 2: 'x'"),
    ("1,2\n\n3,nan\n", "line 3, column 2"),
    ("1,2\n3,1_0\n", "not a number"),
    ("1,2\n3,1e999\n", "too large"),
    ("1.5;2\n3;4,5\n", "line 2, column 2: '4,5' does not fit"),
    ("1,2\n3\n4,5\n", "line 2 has 1 cell"),
    ("1,x,3\ny,5,6\n7,8,9\n", "line 1, column 2"),
    (CLEAN.replace("2,", "2O,"), "line 3, column 2: '2O'"),
    (",x,x\na,1,2\n", "column 3: the label 'x' is used twice"),
    ("a,x,1\n,y,2\nc,z,3\n", "line 2, column 1: the label is empty"),
    (" \n", "empty"),
    ("1,2,3,4,5,6,7,\0", "not a text file"),
]


@pytest.mark.parametrize(("text", "message"), BAD)
def test_a_bad_table_is_explained(save, text, message):
    with pytest.raises(ValueError, match=rf"costs\.csv: .*{message}"):
        mg.read(save(text))


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ","), (" ", ".")])
@pytest.mark.parametrize(
    "odd", ["7", "", "inf", "-", "1e999", "nan", "1_0", str(2**60 + 1), "1.5e3"]
)
@pytest.mark.parametrize("scale", [1, 0.25])
def test_reading_in_bulk_changes_nothing(save, monkeypatch, labelled, delimiter, mark, odd, scale):
    cells = (np.arange(200).reshape(40, 5) * scale).astype(str).tolist()
    cells[33][4] = odd
    if labelled:
        cells = [list("_abcde"), *([f"r{index}", *row] for index, row in enumerate(cells))]
    path = save("\n".join(delimiter.join(row).replace(".", mark) for row in cells))

    def outcome():
        try:
            return [(edge, weight, type(weight)) for edge, weight in edges_of(path).items()]
        except ValueError as error:
            return str(error)

    cell_by_cell, used, read_numbers = outcome(), [], table.read_numbers
    monkeypatch.setattr(table, "_LEAST_BULK_BYTES", 0)
    monkeypatch.setattr(table, "_LEAST_BULK_COLUMNS", 0)
    monkeypatch.setattr(table, "read_numbers", lambda *a: used.append(read_numbers(*a)) or used[0])
    assert outcome() == cell_by_cell
    assert odd not in ("7", "inf") or used[0] is not None


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "fares.xlsx"
    for row in (["Fares"], [], [None, "east", "west"], ["Ada", 1500.5], ["Bo", 2, "-3"]):
        book.active.append(row)
    other = book.create_sheet("other")
    book.save(path)
    assert edges_of(path) == EDGES
    other.append([1, "=1+1"])
    book.save(path)
    assert edges_of(path, sheet="Sheet") == EDGES
    with pytest.raises(ValueError, match="sheet="):
        mg.read(path)
    with pytest.raises(ValueError, match="line 1, column 2: the formula"):
        mg.read(path, sheet="other")


def test_gzip_and_the_limit_on_size(save):
    assert edges_of(save(gzip.compress(CLEAN.encode()), "costs.csv.gz")) == EDGES
    for content in (b"1,2\n" * 1000, gzip.compress(b"1,2\n" * 1000)):
        with pytest.raises(ValueError, match="max_bytes="):
            mg.read(save(content), max_bytes=500)
    with pytest.raises(ValueError, match="gzip data is damaged"):
        mg.read(save(gzip.compress(CLEAN.encode())[:-9]))


@needs_public_data
def test_the_shared_samples_and_the_published_table():
    paths = [path for path in (PUBLIC_DATA.parent / "files").iterdir() if path.suffix != ".md"]
    matchings = [mg.solve(mg.read(path)) for path in paths]
    assert [matching.cost for matching in matchings] == [16.75] * 5
    published = mg.solve(mg.read(PUBLIC_DATA / "lap" / "cost_eps.csv.gz"))
    assert published.cost == pytest.approx(224.8899507294651, rel=1e-14)


def test_what_may_have_been_misread_brings_a_warning(save):
    with pytest.warns(UserWarning, match="'Total' can be matched"):
        mg.read(save(CLEAN + "Total,1502.5,-3\n"))
    path = save(CLEAN.replace("Ada", "\u6bd6\u96f6"), encoding="gbk")
    with pytest.warns(UserWarning, match="encoding="):
        mg.read(path)
    assert mg.read(path, encoding="gbk").top[0] == "\u6bd6\u96f6"


def test_a_no_break_space_does_not_make_a_second_vertex(save):
    assert mg.read(save("Van 1,x,1\nVan\u00a01,y,2\n")).top == ("Van 1",)


def test_an_error_in_a_transposed_table_names_the_cell_as_it_is_in_the_file(save):
    path = save("Site,Ana,Ben,Cy\nMill,4,2,3\nQuay,7,9,1..5\n")
    with pytest.raises(ValueError, match="line 3, column 4"):
        mg.read(path, transpose=True)


@pytest.mark.parametrize(
    "text",
    [
        "1,2\n3,4,5\n6,7,8\n",  # a short first row, and no size
        "5\n6,7\n3,9,4\n",  # a triangle that lacks its diagonal
        "A,5,6,3\nB,7,9\nC,4\n",
    ],
)
def test_uneven_rows_are_not_filled_up_on_a_guess(save, text):
    with pytest.raises(ValueError, match="most have"):
        mg.general.read(save(text))


def test_a_choice_that_was_left_blank_is_not_the_one_above_it(save):
    with pytest.raises(ValueError, match="line 3, column 2: the label is empty"):
        mg.read(save("Student,Project,Rank\nAna,Acorn,1\nAna,,2\nBen,Birch,1\nBen,,2\n"))
