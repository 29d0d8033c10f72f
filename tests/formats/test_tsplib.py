import pytest

import matchgraph as mg
from matchgraph.cli import main

POINTS = "NODE_COORD_SECTION\n1 0 0\n2 30.4 40\n"


@pytest.fixture
def save(tmp_path):
    def write(kind, body, count=2):
        path = tmp_path / "route.txt"
        path.write_text(
            f"NAME : r\nTYPE: TSP (a remark)\nDIMENSION: {count}\nEDGE_WEIGHT_TYPE: {kind}\n{body}"
        )
        return str(path)

    return write


def weights(path):
    graph = mg.read(path)
    edges = graph.to_networkx().edges(data="weight")
    return {(u, v - len(graph.top)): weight for u, v, weight in edges}


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "9 12 13 14 12 9 23 24 13 23 9 34 14 24 34 9"),
        ("UPPER_ROW", "12 13 14\n23 24\n34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
    ],
)
@pytest.mark.parametrize("end", ["", "\n EOF\n", "\nDISPLAY_DATA_SECTION\n1 5 5\nEOF"])
def test_every_explicit_layout(save, layout, numbers, end):
    path = save(
        "EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout} \nEDGE_WEIGHT_SECTION\n{numbers}{end}", 4
    )
    nodes = range(1, 5)
    assert weights(path) == {
        (i, j): 10 * min(i, j) + max(i, j) for i in nodes for j in nodes if i != j
    }


@pytest.mark.parametrize(
    ("kind", "points", "distance"),
    [
        ("EUC_2D", POINTS, 50),
        ("EUC_2D", "NODE_COORD_SECTION\n2 2.5e0 0\n1 0 0", 3),
        ("CEIL_2D", POINTS, 51),
        ("ATT", POINTS, 16),
        ("GEO", "NODE_COORD_SECTION\n1 0 -0.30\n2 0 0.30", 112),  # a degree of the equator
    ],
)
def test_distances(save, kind, points, distance):
    assert weights(save(kind, points)) == {(1, 2): distance, (2, 1): distance}


@pytest.mark.parametrize(
    ("kind", "body", "count", "message"),
    [
        ("MAN_3D", POINTS, 2, "line 4: EDGE_WEIGHT_TYPE is 'MAN_3D'"),
        ("EUC_2D", POINTS, 3, "has 2 nodes"),
        ("EUC_2D", POINTS, "two", "line 3: DIMENSION"),
        ("EUC_2D", POINTS + "2 1 1", 2, "line 8 names node 2"),
        ("EUC_2D", POINTS + "3 1", 3, "line 8 should be"),
        ("EUC_2D", POINTS + "3 1 x", 3, "line 8: 'x'"),
        ("EUC_2D", POINTS + "3 1 1e30", 3, "too large"),
        ("EUC_2D", POINTS + "FIXED_EDGES_SECTION\n1 2\n-1", 2, "not supported"),
        ("EUC_2D", "", 2, "no NODE_COORD_SECTION"),
        ("EUC_2D", POINTS, 10**12, "too large"),
        (
            "EXPLICIT",
            "EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2",
            3,
            "needs 3 weights",
        ),
    ],
)
def test_a_bad_file_is_explained(save, kind, body, count, message):
    with pytest.raises(ValueError, match=message):
        mg.read(save(kind, body, count))


def test_the_tour_command(save, capsys):
    assert main(["tour", save("EUC_2D", POINTS), "--time-limit", "60"]) == 0
    assert capsys.readouterr().out.endswith("1     1\n2     2\n\ncost 100, proved optimal\n")
    assert main(["tour", save("EUC_2D", "NODE_COORD_SECTION\n1 0 0", 1)]) == 3
    assert "there is no tour" in capsys.readouterr().err
