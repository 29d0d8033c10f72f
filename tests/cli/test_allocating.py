"""Whole jobs on the command line: from a survey to a workbook."""

import json

import openpyxl
import pytest

import matchgraph as mg
from matchgraph.cli import main

SURVEY = """Timestamp,Name,Email,1st choice,2nd choice,3rd choice
2026/10/01 9:12:01,s1,s1@example.org,Robots,Compilers,Vision
2026/10/01 9:15:44,s2,s2@example.org,Robots,Vision,Compilers
2026/10/01 9:20:10,s3,s3@example.org,Robots,Compilers,Vision
2026/10/01 10:02:33,s4,s4@example.org,Vision,Robots,Compilers
2026/10/02 8:00:00,007,s5@example.org,Robots,Vision,Compilers
"""
GRID = "Name,Robots,Compilers,Vision\ns1,1,2,3\ns2,1,3,2\ns3,1,2,3\ns4,2,3,1\ns5,1,3,2\n"
PROJECTS = "Project,Places\nRobots,2\nCompilers,2\nVision,2\n"


@pytest.fixture
def run(capsys):
    def command(*arguments, code=0):
        assert main(list(map(str, arguments))) == code
        return capsys.readouterr()

    return command


@pytest.mark.parametrize("survey", [SURVEY, GRID])
def test_a_survey_is_placed_in_one_command(run, save, survey):
    out, err = run("solve", save(survey), "--capacities", save(PROJECTS, "projects.csv"))
    assert "5 pairs, cost 7, proved optimal\nfirst choice 3, second choice 2" in out
    assert ("left out: nobody\nempty places: 1 at" in out, err) == (True, "")


def test_the_report_as_json(run, save):
    flags = "--capacity", "1:1", "--size", "maximum", "--seed", 3, "--balance", "--json"
    report = json.loads(run("solve", save(SURVEY), "--choice-costs", 0, 5, 9, *flags).out)
    assert (report["cost"], report["choice_counts"], len(report["unmatched_top"])) == (
        5,
        [2, 1, 0],
        2,
    )
    assert (report["loads_bottom"][0], report["unfilled_bottom"]) == (["Robots", 1], [])


def test_limits_from_another_sheet_with_a_project_that_nobody_chose(run, tmp_path):
    book = openpyxl.Workbook()
    for line in SURVEY.splitlines():
        book.active.append(line.split(","))
    places = book.create_sheet("places")
    for row in (
        ["Teacher", "Project", "Min", "Max"],
        ["X", "Robots", None, "inf"],
        ["X", "Compilers", 2, 2],
        ["Y", "Vision", 0, 2.0],
        ["Y", "Art", 0, 4],
    ):
        places.append(row)
    book.save(path := tmp_path / "survey.xlsx")
    out = run("solve", path, "--capacities-sheet", "places").out
    assert "cost 7" in out
    assert "4 at 'Art'" in out
    limits = mg.read_capacities(path, sheet="places")
    assert (limits.capacity["Robots"], limits.minimum["Compilers"]) == (None, 2)


def test_the_result_as_a_workbook(run, save, tmp_path):
    path = tmp_path / "placed.xlsx"
    run("solve", save(SURVEY.replace("s1,", "=1+1,")), "--capacity", "1:5", "-o", path)
    rows = list(openpyxl.load_workbook(path).active.iter_rows())
    assert [[cell.value for cell in rows[at]] for at in (0, 1, 5)] == [
        ["Name", "choice", "rank"],
        ["=1+1", "Robots", 1],
        ["007", "Robots", 1],
    ]
    assert [cell.data_type for cell in rows[1]] == ["s", "s", "n"]
    run("solve", save("van,job,km\n1,7,0.5\n"), "--layout", "edges", "-o", path)
    assert list(openpyxl.load_workbook(path).active.values) == [
        ("van", "job", "km"),
        ("1", "7", 0.5),
    ]
    assert ".xlsx or .csv" in run("solve", save(GRID), "-o", tmp_path / "a.xls", code=2).err


@pytest.mark.parametrize(
    ("projects", "message"),
    [
        (PROJECTS.replace("Vision", "vision"), "did you mean 'vision'"),
        (PROJECTS.replace("Vision,2\n", ""), r"leave out ['Vision']"),
        (PROJECTS.replace("Vision,2", "Vision,"), "line 4, column 2"),
        (PROJECTS.replace("Vision,2", "Vision,1.5"), "whole number"),
        (PROJECTS + "Robots,1\n", "'Robots' is used twice"),
        ("Project,Room,Floor\nRobots,2,1\n", "which column"),
        ("a,1\nb,2\n", "has none of these"),
    ],
)
def test_a_bad_table_of_capacities_is_explained(run, save, projects, message):
    assert (
        message in run("solve", save(SURVEY), "--capacities", save(projects, "p.csv"), code=2).err
    )


def test_one_capacity_for_choosers_too_brings_a_warning(run, save):
    assert "--capacity 1:2" in run("solve", save(SURVEY), "--capacity", 2).err


def test_an_infeasible_run_has_json_too(run, save):
    report = json.loads(run("solve", save("1,inf\n2,inf\n"), "--json", code=3).out)
    assert (report["error"], report["vertices"], report["max_size"]) == ("infeasible", [0, 1], 1)
    assert "--size maximum" in report["reason"]


@pytest.mark.parametrize("flags", [[], ["--exact"]])
def test_decimals_add_up_as_typed(run, save, flags):
    path = save("who,A,B\ns1,0.1,5\ns2,4,0.2\n")
    assert "cost 0.3, proved" in run("solve", path, *flags).out
    assert (
        "1 pair, cost 0.1, objective 0.24,"
        in run("solve", path, "--unmatched-cost", 0.07, *flags).out
    )
    assert json.loads(run("rank", path, "--json", *flags).out)["matchings"][0]["cost"] == 0.3
    assert json.loads(run("grow", path, "--json").out)["steps"][1]["cost"] == 0.3


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        ("10%,50%,40%,20%", "0.3 (30%)"),
        ("$10.50,$99,$40,$20", "30.5 ($30.50)"),
        ("1:02.5,58.1,1:04.0,57.2", "119.7 (1:59.7)"),
    ],
)
def test_a_total_is_also_given_in_the_files_unit(run, save, cells, total):
    path = save("who,A,B\ns1,{},{}\ns2,{},{}\n".format(*cells.split(",")))
    assert f"cost {total}, proved" in run("solve", path).out


def test_an_allocation_can_be_drawn(run, save, tmp_path):
    run("draw", save(SURVEY), "--capacity", "1:2", "-o", tmp_path / "a.svg")
    assert "Robots (2)" in (tmp_path / "a.svg").read_text()
