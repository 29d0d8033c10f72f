"""`read` and the command line."""

import json

import pytest
from support import PUBLIC_DATA, ROOT, needs_public_data

import matchgraph as mg
from matchgraph.cli import main

PUBLISHED = {"100": 305, "200": 475, "400": 804, "800": 1552, "p800": 2239, "p5000": 48533}


@pytest.fixture
def save(tmp_path):
    def write(text, name="costs.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return str(tmp_path / name)

    return write


@needs_public_data
@pytest.mark.parametrize(("name", "cost"), PUBLISHED.items())
def test_published_optima(capsys, name, cost):
    path = PUBLIC_DATA / "orlib" / f"assign{name}.txt"
    assert main(["solve", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == cost
    matching = mg.solve(mg.read(path).to_networkx())
    assert (matching.cost, matching.verify()) == (cost, True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "1,2.5\n3,\n",
        "1; 2.5\r\n\r\n3; inf\r\n",
        '"1"\t2.5\r3\t-',
        "1  2.5\n3 NA",
        "1,2.5,\n3,,\n,,",
    ],
)
def test_ways_to_write_one_matrix(save, text, encoding):
    matching = mg.solve(mg.read(save(text, encoding=encoding)))
    assert (matching.pairs, matching.cost) == ([(0, 1), (1, 0)], 5.5)


def test_labels_stay_as_typed_and_integers_stay_exact(save):
    matching = mg.solve(mg.read(save(f",007,b\nb,{10**30 + 1},{10**30}\n1.0,0,0\n")))
    assert (matching.pairs, matching.cost) == ([("b", "b"), ("1.0", "007")], 10**30)


def test_both_layouts_of_or_library(save):
    dense, sparse = save(" 2\n 4 1 2\n 6\n", "a.txt"), save("2\n1 2 1\n2 1 2\n2 1 7\n", "b.txt")
    assert mg.solve(mg.read(dense)).pairs == mg.solve(mg.read(sparse)).pairs == [(1, 2), (2, 1)]
    either = save("3\n1 1 5\n2 2 5\n3 3 5\n", "c.txt")
    assert [mg.solve(mg.read(either, f"orlib-{way}")).cost for way in ("dense", "sparse")] == [
        8,
        15,
    ]


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("1,2\n3,x\n", "a.csv", "line 2, column 2: 'x'"),
        ("1,2\n\n3,nan\n", "a.csv", "line 3, column 2"),
        ("1,2\n3,1_0\n", "a.csv", "not a number"),
        ("1,2\n3,1e999\n", "a.csv", "too large"),
        ("1;2\n3;4,5\n", "a.csv", "'4,5' is not a number"),
        ("1,2\n3\n", "a.csv", "line 2 has 1 cells"),
        (",0,1\n0,5,6\n1,7,8\n", "a.csv", "labels or weights"),
        ("from,to,cost\n1,1,5\n2,2,6\n", "a.csv", "labels or weights"),
        ("1,x,3\ny,5,6\n7,8,9\n", "a.csv", "line 1, column 2"),
        (",x,x\na,1,2\n", "a.csv", "column 3: the label 'x' is used twice"),
        (" \n", "a.csv", "empty"),
        ("1,\0", "a.csv", "not a text file"),
        ("4\n1 2 3 4 5\n", "a.txt", "16 costs, and 5 follow"),
        ("2\n1 1 5\n2 3 5\n", "a.txt", "line 3 names vertex 3"),
        ("2\n1 1 5\n2 2 5\n1 2\n", "a.txt", "line 4 has 2 numbers"),
        ("3\n1 1 5\n2 2 5\n3 3 5\n", "a.txt", "orlib-dense or orlib-sparse"),
        ("99999999999\n1 1 5\n", "a.txt", "too large"),
    ],
)
def test_a_bad_file_is_explained(save, text, name, message):
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        mg.read(save(text, name))


def test_the_shipped_example(capsys):
    path = str(ROOT / "docs" / "examples" / "couriers.csv")
    assert main(["solve", path]) == 0
    assert capsys.readouterr().out in (ROOT / "README.md").read_text(encoding="utf-8")
    assert main(["solve", path, "--json", "--maximize", "--size", "1"]) == 0
    assert json.loads(capsys.readouterr().out) == {"cost": 41, "pairs": [["Scooter", "Airport"]]}


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("1,inf\n2,inf\n", 3, "--size maximum"),
        ("1,2\n3,x\n", 2, "line 2"),
        (None, 2, "No such file"),
    ],
)
def test_failures_have_their_own_exit_codes(capsys, save, text, code, message):
    assert main(["solve", save(text) if text else "absent.csv", "--json"]) == code
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
