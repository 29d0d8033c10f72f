"""Telling what a table is: the right reading or a message, and never another answer in silence."""

import ast
import re
import warnings

import pytest
from dressing import table
from hypothesis import example, given
from hypothesis import strategies as st
from support import at_least

import matchgraph as mg
from matchgraph.cli import main

SEEDS = st.integers(0, 10**9)


def outcome(path, **options):
    """Return the graph or None, and all that was said about the file."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return mg.read(path, **options), [str(each.message) for each in caught]
        except ValueError as error:
            return None, [str(error)]


def is_the_problem(graph, known):
    network = graph.to_networkx()
    weights = sorted(weight for *_, weight in network.edges(data="weight"))
    sides = [
        sum(
            side == at and network.degree(node) > 0
            for node, side in network.nodes(data="bipartite")
        )
        for at in (0, 1)
    ]
    return sorted(sides) == sorted(known.shape) and weights == pytest.approx(known.weights)


def offered(message):
    """The options of each reading that a message names."""
    calls = re.findall(r": ((?:layout|header|row_labels|top)=.*?) \(--", message)
    calls = [each for each in calls if "keep=" not in each]
    return [
        {
            each.arg: ast.literal_eval(each.value)
            for each in ast.parse(f"f({call})").body[0].value.keywords
        }
        for call in calls
    ]


@at_least(400)
@given(SEEDS)
@example(seed=4057964)  # the first column is the mean of the others by chance
def test_a_plain_table_is_read_in_silence(save, seed):
    known = table(seed, plain=True)
    graph, said = outcome(save(known.text))
    assert (said, is_the_problem(graph, known)) == ([], True)


@at_least(1000)
@example(seed=27010)  # ids that repeat, before labels that do not
@example(seed=37028687)  # two edges, to bottoms numbered 101 and 102
@given(SEEDS)
def test_a_dressed_table_is_read_rightly_or_brings_a_message(save, seed):
    known = table(seed)
    graph, said = outcome(save(known.text))
    assert said or is_the_problem(graph, known)


def test_most_dressed_tables_need_no_help(save):
    tables = [
        known
        for known in map(table, range(400))
        if not any("summary" in each or each == "Age" for each in known.dressings)
    ]
    outcomes = [(outcome(save(known.text))[0], known) for known in tables]
    assert sum(
        graph is not None and is_the_problem(graph, known) for graph, known in outcomes
    ) > 0.9 * len(tables)


@at_least(400)
@given(SEEDS)
def test_the_options_that_are_offered_settle_the_layout(save, seed):
    path = save(table(seed).text)
    for options in [each for message in outcome(path)[1] for each in offered(message)]:
        assert not any(map(offered, outcome(path, **options)[1])), options


# name: the table, the options of `read`, whether to maximise, and the best total
READ_IN_SILENCE = {
    "ids": ("Student ID,A,B,C\n20231,1,5,3\n20417,4,2,6\n20112,4,2,1\n", {}, True, 15),
    "numeric labels": (",101,205,317\n7,1,5,3\n3,4,2,6\n9,4,2,1\n", {}, False, 4),
    "saved by pandas": (",0,1\n0,5,6\n1,7,9\n", {}, False, 13),
    "blank diagonal": (",5,3,9\n4,,6,4\n4,1,,2\n2,2,2,\n", {}, False, 10),
    "i * j": ("0,1,2,3\n0,2,4,6\n0,3,6,9\n0,4,8,12\n", {}, False, 10),
    "index": (
        ",id_l,id_r,p\n0,1,11,0.9\n1,1,12,0.8\n2,2,11,0.85\n3,2,12,0.1\n",
        {"weight": "p", "row_labels": True},
        True,
        1.65,
    ),
    "addresses": (
        "reviewer,email,paper,score\ns1,a@x.org,p1,3\ns1,a@x.org,p2,1\ns2,b@x.org,p1,2\ns2,b@x.org,p2,5\n",
        {},
        False,
        3,
    ),
    "four numeric columns": (
        "reviewer,paper,score,conflict\n1,101,3,0\n1,102,1,0\n2,101,2,1\n2,102,5,0\n",
        {"ignore": "conflict"},
        True,
        8,
    ),
    "times": ("swimmer,Back,Free\ns1,1:02.5,58.1\ns2,1:04.0,57.2\n", {}, False, 119.7),
    "times as labels": ("who,9:00,10:00\ns1,1,5\ns2,4,2\n", {}, False, 3),
    "times as ends": ("who,slot,cost\ns1,9:00,3\ns1,10:00,1\ns2,10:00,4\n", {}, False, 7),
    "two spellings": (
        "who,job,cost\ns1,Caf\u00e9,1\ns2,Cafe\u0301,1\ns1,Dock,5\ns2,Dock,9\n",
        {},
        False,
        6,
    ),
    "notes": ("who,A,B,Notes\ns1,1,5,\ns2,4,2,part time\n", {}, False, 3),
    "labels last": ("A,B,Name\n1,5,s1\n4,2,s2\n", {}, False, 3),
    "percent": ("who,A,B\ns1,10%,50%\ns2,40%,20 %\n", {}, False, 0.3),
    "dollars": ('who,A,B\ns1,$10.50,"$1,200.00"\ns2,$40.00,$20.00\n', {}, False, 30.5),
    "euros": (
        "who;A;B\ns1;10,50 \u20ac;1.200,00 \u20ac\ns2;40 \u20ac;-20,00 \u20ac\n",
        {},
        False,
        -9.5,
    ),
    "accounts": ("who,A,B\ns1,($1.50),$5\ns2,$4,-$2\n", {}, False, -3.5),
    "minutes": ("who,A,B\ns1,1 min,5 mins\ns2,4 min,2 min\n", {}, False, 3),
    "ordinals": ("who,A,B\ns1,1st choice,2nd choice\ns2,1st choice,3rd choice\n", {}, False, 3),
    "crosses": ("who,A,B,C\ns1,x,2,3\ns2,1,X,3\ns3,1,2,x\n", {"missing": "x"}, False, 6),
    "ticks": ("who,Mon,Tue,Wed\ns1,x,,x\ns2,,x,\ns3,x,,\n", {"marks": {"x": 1}}, False, 3),
    "words": (
        "who,A,B\ns1,keen,maybe\ns2,keen,never\n",
        {"marks": {"keen": 1, "maybe": 4}, "missing": ["never"]},
        False,
        5,
    ),
    "yes and no": ("who,A,B\ns1,yes,yes\ns2,yes,no\n", {"missing": ["no"]}, False, 2),
    "a number as a mark": ("who,A,B\ns1,999,5\ns2,999,2\ns3,1,999\n", {"missing": [999]}, True, 6),
    "NaN": ("1,nan\n2,3\n", {"nan_policy": "omit"}, True, 4),
    "ignored": ("who,A,B,Total\ns1,1,5,6\ns2,4,2,6\nTotal,5,7,12\n", {"ignore": "Total"}, True, 9),
    "columns by number": (
        "7,a,x,1\n8,a,y,2\n9,b,x,5\n",
        {"top": 2, "bottom": 3, "weight": 4},
        False,
        7,
    ),
    "choices": ("Name,2nd choice,1st choice\ns1,law,art\ns2,,art\ns3,art,med\n", {}, False, 4),
    "ragged choices": (
        "Name,First choice,Second choice\ns1,art,law\ns2,art\ns3,med\n",
        {"choice_costs": [0, 10]},
        False,
        10,
    ),
}


@pytest.mark.parametrize("name", READ_IN_SILENCE)
def test_a_table_that_has_one_reading(save, name):
    text, options, maximize, total = READ_IN_SILENCE[name]
    graph, said = outcome(save(text), **options)
    assert (said, mg.solve(graph, maximize=maximize).cost) == ([], pytest.approx(total))


DOUBTED = [
    ("0,1,2,3\n5,1,7,8\n3,9,7,8\n4,4,4,4\n", 8, "with a header.*--no-header"),
    ("who,job,cost,hours\ns1,A,$3,1\ns1,B,$1,9\ns2,A,$2,9\ns2,B,$5,1\n", 3, "--weight hours"),
    (
        "who,job,cost\ns1,Dock,1\ns2,dock,1\ns1,Old Town,5\ns2,OldTown,9\n",
        2,
        "'Dock' and 'dock'",
    ),
    ("who,A,B\ns1,1,5\ns2,4,2\nAverage,5,7\n", 3, "--ignore Average"),
    ("who,A,B,C\nAda,1,5,2\nBo,4,2,3\nCy,3,3,1\nToplam,8,10,6\n", 4, "'Toplam'.*summary"),
    ("who,A,B,Age\ns1,1,5,19\ns2,4,2,21\n", 3, "--ignore Age"),
    ("Name,1st choice,2nd choice\ns1,4,2\ns2,4,7\ns3,2,4\n", 4, "the choices of"),
    ("Name,1st choice,2nd choice\ns1,art,art\ns2,law,art\n", 2, "chose 'art' twice"),
    ("who,A,B\ns1,TRUE,FALSE\ns2,FALSE,TRUE\n", 0, "--missing FALSE"),
]


@pytest.mark.parametrize(("text", "total", "warning"), DOUBTED)
def test_a_table_in_doubt_is_read_with_a_warning(save, text, total, warning):
    graph, said = outcome(save(text))
    assert mg.solve(graph).cost == total
    assert re.search(warning, " ".join(said))


REFUSED = [
    ("who,A,B\ns1,1,5\ns2,4,2\ns1,3,3\n", {}, "line 4, column 1: the label 's1' is used twice"),
    (
        "Timestamp,Name,1st choice,2nd choice\n2026/10/01 9:00,s1,a,b\n"
        "2026/10/01 9:05,s1,b,a\n2026/10/01 9:07,s2,b,a\n",
        {},
        "'s1' is used twice",
    ),
    ("who,A,B\ns1,x,2\ns2,1,x\n", {}, "line 2, column 2.*--missing x.*--marks x=1"),
    ("who,A,B\ns1,$1,\u20ac2\ns2,$1,$3\n", {}, "not in the same unit"),
    ("who,A,B\ns1,10%,50\ns2,40%,20%\n", {}, "not in the same unit"),
    ("who,A,B\ns1,1,5\n", {"layout": "matrix", "weight": "A"}, "different layouts"),
    ("who,A,B\ns1,1,5\n", {"top": "who", "row_labels": False}, "without names"),
    ("who,A,B\ns1,1,5\n", {"top": "Who?"}, "no column is named"),
    ("who,A,B\ns1,1,5\n", {"top": "who", "ignore": "who"}, "two options"),
    ("who,A,B\ns1,1,5\n", {"ignore": "C"}, "no column or label"),
    ("who,A,B\ns1,1,5\n", {"choice_costs": [1, 2], "weight": "A"}, "different layouts"),
    ("who,1st choice,2nd choice\ns1,a,b\n", {"choice_costs": [1]}, "costs for 1 rank"),
]


@pytest.mark.parametrize(("text", "options", "message"), REFUSED)
def test_a_table_that_is_refused(save, text, options, message):
    with pytest.raises(ValueError, match=message):
        mg.read(save(text), **options)


def test_the_first_line_names_the_columns_used_and_left_out(save, capsys):
    assert main(["solve", save(READ_IN_SILENCE["addresses"][0])]) == 0
    first = capsys.readouterr().out.splitlines()[0]
    assert "from 'reviewer' to 'paper', with weights in 'score'; 'email' left out" in first
    assert main(["solve", save(READ_IN_SILENCE["ids"][0]), "--maximize"]) == 0
    assert (
        "row labels in 'Student ID' and weights in 'A', 'B', 'C'; nothing left"
        in capsys.readouterr().out
    )


@pytest.mark.parametrize(
    "day", ["2026-09-1{}", "9/1{}/2026", "1{} Sep 2026", "Sep 1{}, 2026", "Mon 1{} September 2026"]
)
def test_times_of_submission_are_not_the_labels(save, day):
    rows = [f'"{day.format(n)} 08:05",{name},art,law' for n, name in enumerate(["Ann", "Bo", "Cy"])]
    graph, said = outcome(save("\n".join(["Sent,Student,1st choice,2nd choice", *rows])))
    assert (graph.top, said) == (("Ann", "Bo", "Cy"), [])


def test_a_header_alone_is_not_solved_in_silence(save):
    path = save("courier,place,minutes\n")
    assert "may be a header" in outcome(path)[1][0]
    assert outcome(save("Ann,mop\n"), header=False)[1] == []
