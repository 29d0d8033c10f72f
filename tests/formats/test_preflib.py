"""PrefLib's formats."""

import pytest

import matchgraph as mg

NAMES = "".join(f"# ALTERNATIVE NAME {at}: {name}\n" for at, name in enumerate("ABCD", 1))


def preflib(kind, body, voters=4):
    return (
        f"# DATA TYPE: {kind}\n# NUMBER ALTERNATIVES: 4\n# NUMBER VOTERS: {voters}\n{NAMES}{body}"
    )


@pytest.mark.parametrize(
    ("kind", "body", "cost"),
    [
        ("soc", "3: 1,2,3,4\n1: 4,3,2,1\n", 7),
        ("soi", "2: 1,2,3\n1: 3,1,4\n1: 4,2\n", 5),
        ("toc", "3: {1,2},3,4\n1: 4,{1, 2, 3}\n", 5),
        ("toi", "2: {1,2}\n2: 1,{3,4}\n", 6),
        ("cat", "2: {1,2},{},{3,4}\n2: {},1,{2,3,4}\n", 8),
    ],
)
@pytest.mark.parametrize("suffix", [None, "txt"])
def test_each_voter_chooses(save, kind, body, cost, suffix):
    graph = mg.read(save(preflib(kind, body), f"votes.{suffix or kind}"))
    assert (list(graph.top), set(graph.bottom)) == ([1, 2, 3, 4], set("ABCD"))
    assert mg.solve(graph).cost == cost


def test_the_older_header(save):
    graph = mg.read(save("2\n1,Acorn\n2,Birch\n2,2,1\n2,1,2\n", "votes.soc"), choice_costs=[0, 7])
    assert (graph.bottom, mg.solve(graph).cost) == (("Acorn", "Birch"), 7)


def test_weighted_arcs(save):
    graph = mg.read(save(preflib("wmd", "1,2,1.5\n2,1,2\n3,4,1\n"), "swaps.wmd"))
    assert mg.solve(graph, size="maximum").cost == 4.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (preflib("soi", "4: 1,5\n"), "line 8: there is no alternative 5"),
        (preflib("soi", "3: 1,2\n"), "promises 4 voters, and the lines have 3"),
        (preflib("toi", "4: {1,2\n"), "line 8 is .*write an order"),
        (preflib("wmd", "1,2\n"), "line 8 is .*write an arc"),
        ("1: 1,2\n", "NUMBER ALTERNATIVES"),
    ],
)
def test_a_damaged_file_is_explained(save, text, message):
    with pytest.raises(ValueError, match=message):
        mg.read(save(text, "votes.soi"))
