"""Following the advice: the commands that a refusal or a warning offers are run as printed."""

import logging
import re
import shlex
from pathlib import Path

import pytest
from dressing import table
from hypothesis import given
from hypothesis import strategies as st
from misread import CASES
from support import at_least
from test_layouts import DOUBTED, READ_IN_SILENCE, REFUSED, is_the_problem, outcome
from test_tables import AMBIGUOUS, BAD

from matchgraph.cli import main
from matchgraph.formats.advice import ReadError, flags
from matchgraph.formats.header_rules import HEADER
from matchgraph.formats.layout_rules import LAYOUT, ROW_LABELS
from matchgraph.formats.options import Reading
from matchgraph.formats.read import read_as


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(line):
        code = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert all(each.count("\n") <= 10 for each in re.split("^matchgraph: ", err, flags=re.M))
        return code, out, err

    return command


def offers(said):
    return re.findall(r"^    matchgraph (.*)$", said, re.MULTILINE)


@pytest.mark.parametrize("name", CASES)
def test_a_table_is_read_rightly_or_an_offered_command_is(run, save, name):
    case = CASES[name]
    save(case.text.replace(" / ", "\n") + "\n", "t.csv")
    save(case.places, "places.csv")
    _, out, said = run(case.command)
    assert re.search(case.said, said) if case.said else said == ""
    assert not re.search("vert(ex|ices)|neighbo", out + said)
    answers = [out] * (case.said is None) + [run(each)[1] for each in offers(said)]
    assert any(re.search(case.answer, each.strip(), re.DOTALL) for each in answers), answers


def test_a_heading_that_no_row_reaches_is_named_and_left_out(run, save):
    save("Name,Mill,Quay,Notes\nAna,4,7\nBen,2,9\n", "t.csv")
    _, out, said = run("solve t.csv")
    assert "no row reaches 'Notes'" in said
    assert "cost 9," in out


@pytest.mark.parametrize("command", ["pair", "tour --time-limit 0.1"])
@pytest.mark.parametrize(("mate", "warns"), [(208, True), (209, False)])
def test_a_minus_one_between_two_of_one_set_is_found_anywhere(run, save, command, mate, warns):
    costs = [[abs(row - column) for column in range(210)] for row in range(210)]
    costs[209][mate] = costs[mate][209] = -1
    save("\n".join(",".join(map(str, row)) for row in costs), "t.csv")
    _, _, said = run(f"{command} t.csv")
    assert ("--missing -1" in said) == warns


TABLES = [(text, {}) for text, *_ in DOUBTED + AMBIGUOUS + BAD]
TABLES += [(text, options) for text, options, _ in REFUSED]


@pytest.mark.parametrize(("text", "options"), TABLES)
def test_every_offered_command_gives_an_answer(run, save, text, options):
    save(text, "t.csv")
    _, _, said = run(shlex.join(["solve", "t.csv", "--size", "maximum", *flags(options)]))
    assert said
    for offer in offers(said):
        code, out, _ = run(offer)
        assert (code, "proved optimal" in out) == (0, True), offer


def cures_for(path):
    reading = Reading()
    try:
        read_as(Path(path), None, reading)
    except ReadError as error:
        reading.doubts.append(error.doubt)
    return [cure.options for doubt in reading.doubts for cure in doubt.cures]


@at_least(200)
@given(st.integers(0, 10**9))
def test_every_cure_for_a_dressed_table_gives_a_graph(save, seed):
    path = save(table(seed).text)
    for options in cures_for(path):
        graph, said = outcome(path, **options)
        assert graph is not None, (options, said)


def test_most_misread_tables_are_cured_by_one_offer(save):
    cured = []
    for known in map(table, range(500)):
        graph, _ = outcome(path := save(known.text))
        if graph is None or not is_the_problem(graph, known):
            graphs = filter(None, (outcome(path, **each)[0] for each in cures_for(path)))
            cured.append(any(is_the_problem(each, known) for each in graphs))
    assert sum(cured) > 0.8 * len(cured) > 0


def test_every_rule_decides_some_table(run, save, caplog):
    caplog.set_level(logging.DEBUG, "matchgraph.tables")
    for case in CASES.values():
        save(case.text.replace(" / ", "\n"), "t.csv")
        save(case.places, "places.csv")
        run(case.command)
    texts = [text for text, *_ in [*TABLES, *READ_IN_SILENCE.values()]]
    for text in texts + [table(seed).text for seed in range(400)]:
        outcome(save(text))
    used = {message.rpartition(" by ")[2] for message in caplog.messages}
    rules = [rule for question in (HEADER, LAYOUT, ROW_LABELS) for rule in question.rules]
    assert [rule.test.__name__ for rule in rules if rule.test.__name__ not in used] == []
