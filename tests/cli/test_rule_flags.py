"""Rules, reasons and the workbook that is handed on, without Python."""

import json

import openpyxl
import pytest

from matchgraph.cli import main

SURVEY = """Name,1st choice,2nd choice,3rd choice
Ana,Robots,Vision,Logic
Ben,Robots,Vision,Logic
Cy,Robots,Logic,Vision
Dee,Vision,Robots,Logic
"""
PROJECTS = "Project,Places,Tutor\nRobots,3,Kim\nVision,3,Kim\nLogic,4,Lee\n"
TUTORS = "Tutor,Max\nKim,2\nLee,4\n"
BIDS = "Who,P1,P2\nAna,1,2\nBen,1,4\nCy,9,8\nDee,7,9\n"


@pytest.fixture
def run(capfd):
    """It listens to the descriptors, so that it hears HiGHS too."""

    def command(*arguments, code=0):
        assert main(["solve", *map(str, arguments)]) == code
        return capfd.readouterr()

    return command


@pytest.fixture
def place(run, save):
    def command(*flags, projects=PROJECTS, code=0):
        out, err = run(save(SURVEY), "--capacities", save(projects, "p.csv"), *flags, code=code)
        return json.loads(out) if "--json" in flags else out + err

    return command


@pytest.mark.parametrize(
    ("projects", "tutors", "cost"),
    [
        (PROJECTS, TUTORS, 7),
        (PROJECTS.replace("Tutor", "Led by"), TUTORS, 7),
        (PROJECTS, "Kim;2\nLee;4\n", 7),
        (PROJECTS.replace("Kim", "1").replace("Lee", "2"), "Tutor,Max\n1,2\n2,4\n", 7),
        (PROJECTS.replace("Vision,3,Kim", "Vision,3,"), TUTORS, 5),
        (PROJECTS.replace("Vision,3,Kim", "Vision,3,Lee; Kim"), "Tutor,Max\nKim,3\nLee,1\n", 6),
        (PROJECTS, "Tutor,Min,Max\nKim,,inf\nLee,3,4\n", 9),
    ],
)
def test_groups_are_limited_from_a_second_file(place, save, projects, tutors, cost):
    report = place("--groups", save(tutors, "t.csv"), "--json", projects=projects)
    assert (report["cost"], report["optimal"]) == (cost, True)


def test_every_table_may_be_a_sheet_of_one_workbook(run, tmp_path):
    book, kinds = openpyxl.Workbook(), "Name,Year\nAna,final\nBen,first\nCy,final\nDee,first\n"
    book.remove(book.active)
    for name, text in {"p": PROJECTS, "answers": SURVEY, "t": TUTORS, "k": kinds}.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(path := tmp_path / "all.xlsx")
    sheets = "--capacities-sheet", "p", "--groups-sheet", "t", "--kinds-sheet", "k"
    assert "cost 7, proved optimal" in run(path, *sheets, "--each", "final=0:1").out


@pytest.mark.parametrize(
    "kinds",
    [
        "Who,Level\nAna,senior\nBen,Senior\nCy,junior\nDee,\n",
        "Senior,Who\nyes,Ana\nyes,Ben\nno,Cy\nno,Dee\n",
        "Who,senior\nAna,x\nBen,x\nCy,\n",
        "Who,senior\nAna,1\nBen,1\nCy,0\nDee,0\n",
        "Ana,senior\nBen,senior\n",
    ],
)
def test_each_paper_gets_a_senior(run, save, kinds):
    flags = save(BIDS), "--maximize", "--capacity", "2:2", "--json"
    assert json.loads(run(*flags).out)["cost"] == 33
    report = json.loads(run(*flags, "--kinds", save(kinds, "k.csv"), "--each", "senior=1").out)
    assert (report["cost"], report["proved"]) == (23, True)


def test_friends_by_name_or_from_a_file(place, save):
    named = place("--together", "Ana", "Dee", "--apart", "Ben", "Cy", "--json")
    together, apart = save("One,Other\nAna,Dee\n", "f.csv"), save("Ben,Cy\n", "g.csv")
    assert place("--together", together, "--apart", apart, "--json") == named
    got = dict(named["pairs"])
    assert (got["Ana"] == got["Dee"], got["Ben"] == got["Cy"], named["cost"]) == (True, False, 6)


def test_an_answer_from_highs_is_not_called_proved(place):
    text, report = place("--quorum", 2), place("--quorum", 2, "--json")
    assert "cost 5, optimal according to HiGHS" in text
    assert "proved" not in text
    assert (report["optimal"], report["proved"], report["lower_bound"]) == (True, False, 5)


def test_no_time_to_find_an_answer(place):
    assert "pass a larger --time-limit" in place("--quorum", 2, "--time-limit", 1e-9, code=3)


def test_criteria_and_even_loads(run, save):
    ranks = save("Name,x,y,z\nAna,1,2,\nBen,,1,2\nCy,2,,3\n")
    assert "cost 6, proved optimal by worst-first" in run(ranks, "--criterion", "worst-first").out
    flags = "--capacity", "2:1", "--json"
    for spelling in (["--balance", "first"], ["--balance=first"], ["--balance-first"]):
        report = json.loads(run(*spelling, ranks, *flags).out)
        assert [load for _, load in report["loads_top"]] == [1, 1, 1]


def test_why_tells_each_better_choice(place, save):
    flags = "--groups", save(TUTORS, "t.csv"), "--why", "Cy"
    (why,) = place(*flags, "--json")["why"]
    (choice,) = why["choices"]
    assert (why["got"], choice["choice"], choice["extra_cost"]) == (["Logic"], "Robots", 1)
    told = "Cy got Logic.\n  Robots would make the total 1 worse: Cy moves from Logic to Robots, "
    assert told in place(*flags)


def test_why_names_the_rule_in_the_way(place, save):
    text = place("--groups", save(TUTORS.replace("2", "0"), "t.csv"), "--why", "Dee")
    assert "Vision is impossible: it conflicts with the rule at most 0 for 'Kim'" in text


def test_why_serves_a_plain_assignment(run, save):
    out = run(save("Who,art,law\nAnn,1,2\nBo,1,5\n"), "--why", "Ann").out
    assert "art would make the total 3 worse: Ann moves from law to art, Bo moves" in out


def test_the_workbook_has_a_sheet_for_each_side_and_a_summary(place, save, tmp_path):
    place("--groups", save(TUTORS, "t.csv"), "--output", tmp_path / "out.xlsx")
    by_student, by_project, summary = (
        list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx")
    )
    pairs = {row[:2] for row in by_student[1:] if row[0]}
    assert {row[1::-1] for row in by_project[1:] if row[1]} == pairs
    assert len(pairs) == 4
    assert ("Logic", "Cy", 2, 2, 2) in by_project
    assert {("left out", "nobody"), ("rule", "at most 2 for 'Kim': has 2")} <= set(summary)


@pytest.mark.parametrize(
    ("flag", "content", "message"),
    [
        ("--groups", "Tutor,Max\nKimm,2\nLee,4\n", "did you mean 'Kimm'?"),
        ("--groups", "Tutor,Max\nKim,two\nLee,4\n", "'two' is not a count"),
        ("--together", "Ana,Ben\nCy,Deee\n", "line 2: 'Deee' is not in the problem; did you"),
        ("--apart", "ANA,BEN\nCy,Dee\n", "line 1: 'ANA' is not in the problem; did you"),
        ("--apart", "Ana,Ben\nCy\n", "line 2 has only 'Cy'"),
        ("--kinds", "Ana,senior\n", "--kinds needs a quota"),
    ],
)
def test_a_bad_file_of_rules(place, save, flag, content, message):
    assert message in place(flag, save(content, "rules.csv"), code=2)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--why", "Bem"], "did you mean 'Ben'?"),
        (["--together", "Ana"], "two names or more, or a file"),
        (["--groups", "t.csv"], "--groups needs --capacities"),
        (["--each", "senior=1"], "give it with --kinds"),
    ],
)
def test_a_bad_flag(run, save, flags, message):
    assert message in run(save(SURVEY), *flags, code=2).err


def test_a_conflict_is_told_in_the_names_of_the_file(place, save):
    text = place("--groups", save("Tutor,Max\nKim,2\nLee,1\n", "t.csv"), code=3)
    assert "at most 2 for 'Kim', at most 1 for 'Lee'" in text
