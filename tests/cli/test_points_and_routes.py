"""Studies, routes and pairs from the tables that people have."""

import json

import pytest

from matchgraph.cli import main

STUDY = """id,case,age,bmi,sex,outcome
a,yes,50,25.0,f,1
b,yes,61,31.5,m,0
c,no,51,25.5,m,1
d,no,52,26.0,f,0
e,no,60,22.0,m,0
f,no,70,31.5,m,1
g,no,49,30.0,f,1
"""
CITIES = "city,population,Lat,Lon\nA,9,52.5,13.4\nB,4,48.1,11.6\nC,2,50.9,6.9\nD,5,53.5,10.0\n"


@pytest.fixture
def run(capsys, save):
    def command(name, table, *flags, code=0):
        assert main([name, save(table), *map(str, flags)]) == code
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in flags else out + err

    return command


def test_a_study_from_one_table(run):
    flags = "--treated", "case", "--coordinates", "bmi", "--strata", "sex", "--json"
    assert run("solve", STUDY, *flags)["pairs"] == [["a", "d"], ["b", "f"]]
    report = run("solve", STUDY, *flags, "--calipers", "age=1")
    assert report["pairs"] == [["a", "g"], ["b", "e"]]
    assert [row["covariate"] for row in report["standardised_differences"]] == ["bmi", "age"]
    sets = run("solve", STUDY, *flags, "--edge-cover")["sets"]
    assert sets == [[["a"], ["d", "g"]], [["b"], ["c", "e", "f"]]]


def test_a_study_from_two_tables_with_their_own_names(run, save):
    controls = save("who,years,gender\nx,50,m\ny,53,f\nz,58,f\n", "controls.csv")
    flags = "--coordinates", "age:years", "--strata", "sex:gender", "--calipers", "age:years=5"
    report = run("solve", "id,age,sex\na,50,f\n", "--points", controls, *flags, "--json")
    assert report["pairs"] == [["a", "y"]]


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        (STUDY.replace("26.0", ""), [], "line 5, column 4: '' is not a coordinate"),
        (STUDY.replace("26.0,f", "26.0,"), ["--strata", "sex"], "point 'd' has no 'sex'"),
        (STUDY.replace("yes", "A").replace("no", "B"), [], "--treated COLUMN=MARK"),
        (STUDY, ["--metric", "mahalanobs"], "did you mean 'mahalanobis'"),
        (STUDY, ["--edge-cover", "--capacity", 2], "--edge-cover takes only"),
    ],
)
def test_a_fault_in_a_study(run, table, flags, message):
    given = "--treated", "case", "--coordinates", "age", "bmi"
    assert message in run("solve", table, *given, *flags, code=2)


def test_the_mark_of_the_treated_can_be_named(run):
    flags = "--treated", "sex=f", "--coordinates", "age", "--json"
    assert [top for top, _ in run("solve", STUDY, *flags)["pairs"]] == ["a", "d", "g"]


@pytest.mark.parametrize(
    "table",
    [
        ",A,B,C,D\nA,0,,,\nB,1,0,,\nC,9,2,0,\nD,2,9,1,0\n",
        ",A,B,C,D\nA,0,1,9,2\nB,0,0,2,9\nC,0,0,0,1\nD,0,0,0,0\n",
        ",D,C,B,A\nA,2,9,1,0\nB,9,2,0,1\nC,1,0,2,9\nD,0,1,9,2\n",
        "A,B,C,D\n0,1,9,2\n1,0,2,9\n9,2,0,1\n2,9,1,0\n",
        "from,to,km\nA,B,1\nA,C,9\nA,D,2\nB,C,2\nB,D,9\nC,D,1\n",
        "from,to,km\nA,B,1\nB,A,1\nA,D,2\nD,A,2\nC,B,2\nB,C,2\nC,D,1\nD,C,1\n",
        "stop,x,y\nA,0,0\nB,1,0\nC,1,2\nD,0,2\n",
    ],
)
def test_tour_and_pair_read_the_same_tables(run, table):
    tour = run("tour", table, "--json")
    assert (tour["cost"], "".join(tour["nodes"]) in ("ABCD", "ADCB")) == (6, True)
    assert run("pair", table, "--json")["cost"] == 2


def test_one_way_roads(run):
    ring = "from,to,km\nA,B,1\nB,C,1\nC,A,9\n"
    assert "csv --both-ways" in run("tour", ring)
    assert run("tour", ring, "--start", "C", "--open", "--json")["cost"] == 10
    assert run("tour", ring, "--start", "C", "--open", "--both-ways", "--json")["cost"] == 2
    zeros = ",A,B,C\nA,0,0,0\nB,4,0,0\nC,1,2,0\n"
    assert "csv --no-both-ways" in run("tour", zeros)
    assert run("tour", zeros, "--no-both-ways", "--json")["cost"] == 1


def test_minus_one_may_mean_no_road(run):
    table = ",A,B,C,D\nA,-1,1,-1,2\nB,1,-1,2,-1\nC,-1,2,-1,1\nD,2,-1,1,-1\n"
    assert "csv --missing -1" in run("tour", table)
    assert run("tour", table, "--missing", -1, "--json")["cost"] == 6


def test_a_matrix_whose_stops_are_called_x_and_y_stays_a_matrix(run):
    assert run("tour", ",x,y,z\nx,0,1,2\ny,1,0,3\nz,2,3,0\n", "--json")["cost"] == 6
    assert "--layout matrix" in run("tour", "x,y,z\n0,1,2\n1,0,3\n2,3,0\n", code=2)


def test_cities_by_their_degrees(run, tmp_path):
    assert run("tour", CITIES, "--json")["cost"] == pytest.approx(1577.3, abs=0.1)
    assert run("tour", CITIES, "--start", "B", "--end", "A", "--json")["nodes"] == list("BCDA")
    assert "--start: 'b' is not in the problem; did you" in run(
        "tour", CITIES, "--start", "b", code=2
    )
    for command in ("tour", "pair"):
        run(command, CITIES, "--output", tmp_path / "picture.png")
        assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_both_ranks_count_in_a_pair(run):
    head = "Name,First choice,Second choice,Third choice\n"
    rows = "Ana,Ben,Cy,Di\nBen,Di,Cy,Ana\nCy,Di,Ana,Ben\nDi,Ben,Ana,Cy\n"
    report = run("pair", head + rows, "--json")
    assert (report["pairs"], report["cost"]) == ([["Ana", "Cy"], ["Ben", "Di"]], 6)
    one_sided = run("pair", head + rows.replace("Di,Ana,Ben", "Di,,"), "--json")
    assert one_sided["cost"] == 8


def test_a_header_alone_is_no_pair(run):
    assert "may be a header" in run("pair", "from,to,km\n", code=2)
    assert run("pair", "Ana,Ben\n", "--json")["pairs"] == [["Ana", "Ben"]]
