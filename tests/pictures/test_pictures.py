from fractions import Fraction
from itertools import combinations
from math import inf

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from support import FAMILIES, WORKED_EXAMPLE, run_python, weighted

import matchgraph as mg
from matchgraph.pictures.style import BLUE, ORANGE, VERMILION

matplotlib.use("Agg")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def ax():
    yield pyplot.subplots()[1]
    pyplot.close("all")


def lines(ax, colour):
    """The (top, bottom) heights of the lines of one colour."""
    return sorted(
        (start[1], end[1])
        for each in ax.collections
        if hasattr(each, "get_segments")
        and matplotlib.colors.same_color(each.get_color()[0, :3], colour)
        for start, end in each.get_segments()
    )


def test_the_graph_shows_the_pairs(ax):
    assert mg.draw(WORKED_EXAMPLE, ax=ax) is ax
    assert lines(ax, BLUE) == mg.solve(WORKED_EXAMPLE).pairs


def test_a_step_shows_its_path(ax):
    mg.draw(list(mg.grow(WORKED_EXAMPLE))[2], ax=ax)
    assert [lines(ax, colour) for colour in (BLUE, ORANGE, VERMILION)] == [
        [(2, 2)],
        [(0, 0)],
        [(0, 1), (1, 0)],
    ]


def test_an_infeasible_problem_shows_its_violator(ax):
    mg.draw([[4, inf, inf], [6, inf, inf], [1, 2, 3]], ax=ax)
    assert lines(ax, VERMILION) == [(0, 0), (1, 0)]


def test_the_matrix_and_the_curve(ax):
    mg.draw(WORKED_EXAMPLE, "matrix", ax=ax)
    assert ax.images[0].get_array().tolist() == WORKED_EXAMPLE
    assert [(round(box.get_y()), round(box.get_x())) for box in ax.patches] == mg.solve(
        WORKED_EXAMPLE
    ).pairs
    assert mg.draw(WORKED_EXAMPLE, "curve").lines[0].get_ydata().tolist() == [0, 1, 6, 12, 22]


@pytest.mark.parametrize("kind", ["graph", "matrix", "curve"])
@pytest.mark.parametrize(
    "problem",
    [
        weighted(
            (r"$\broken{$", "a_b^c", Fraction(1, 3)),
            ("x" * 300, "$5 or $6", 10**30),
            ("x" * 300, "a_b^c", 1),
        ),
        FAMILIES["shifted"](np.random.default_rng(0), 100, 90),
        np.empty((0, 2)),
    ],
)
def test_awkward_problems_render(ax, kind, problem):
    mg.draw(mg.solve(problem), kind, ax=ax).figure.canvas.draw()
    assert len(ax.texts) < 200


def names_drawn(ax):
    """The texts of a picture, none of which may cover another."""
    ax.figure.canvas.draw()
    for side in ("left", "right"):
        boxes = [each.get_window_extent() for each in ax.texts if each.get_ha() == side]
        heights = np.sort([box.y0 for box in boxes])
        assert (np.diff(heights) > 0.8 * min(box.height for box in boxes)).all()
    return {each.get_text() for each in ax.texts}


def named(costs):
    return {f"s{i}": {f"p{j}": w for j, w in enumerate(row)} for i, row in enumerate(costs)}


def test_sixty_vertices_keep_their_names(ax):
    problem = named(np.random.default_rng(0).random((60, 60)))
    matching = mg.solve(problem)
    assert names_drawn(mg.draw(matching)) >= set(matching.to_dict())
    labels = {each.get_text() for each in mg.draw(matching, "matrix").get_yticklabels()}
    assert labels == {f"{top} \N{RIGHTWARDS ARROW} {bottom}" for top, bottom in matching}


@pytest.mark.parametrize("count", [60, 500])
def test_the_culprits_keep_their_names_in_any_crowd(ax, count):
    costs = np.where(np.eye(count), 1.0, inf)
    costs[np.arange(7, 57, 2), np.arange(7, 57, 2)] = inf
    costs[7:57:2, 0] = 1
    with pytest.raises(mg.InfeasibleError) as caught:
        mg.solve(named(costs))
    for axes in (ax, None):
        assert names_drawn(mg.draw(named(costs), ax=axes)) >= {*caught.value.vertices, "p0"}


def test_an_allocation_shows_its_loads_and_who_is_left_out(ax):
    graph = mg.BipartiteGraph.from_choices({"a": ["art"], "b": ["art"], "c": ["law"], "d": []})
    mg.draw(graph, ax=ax, capacity=(1, 2), size="maximum")
    assert names_drawn(ax) >= {"art (2)", "law (1 of 2)", "d"}
    assert lines(ax, BLUE) == [(0, 0.5), (1, 0.5), (2, 2.5)]
    assert len(mg.draw(mg.b_matching(graph, (1, 2), size="maximum"), "matrix").patches) == 3


def test_two_hundred_students_keep_their_names_and_show_their_ranks():
    rng = np.random.default_rng(0)
    choices = {f"Student {i}": [f"P{j}" for j in rng.permutation(20)[:4]] for i in range(200)}
    placed = mg.b_matching(mg.BipartiteGraph.from_choices(choices), (1, 9), size="maximum")
    ax = mg.draw(placed)
    ax.figure.canvas.draw()
    names = [text for text in ax.texts if text.get_text() in choices]
    boxes = [text.get_window_extent() for text in names]
    assert len(names) == 200
    assert min(text.get_size() for text in names) >= 7
    assert max(box.count_overlaps(boxes) for box in boxes) == 1
    firsts = sum(choices[top][0] == bottom for top, bottom in placed.pairs)
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert (legend[0], legend[-1]) == (f"first choice: {firsts}", "left out: 20")
    pyplot.close(ax.figure)


def test_an_animation_has_a_frame_for_each_step(ax, tmp_path):
    from PIL import Image

    mg.animate(WORKED_EXAMPLE, ax=ax).save(tmp_path / "run.gif", writer="pillow")
    with Image.open(tmp_path / "run.gif") as image:
        assert image.n_frames == 4


def test_a_notebook_gets_a_short_escaped_table():
    assert (
        "<td>&lt;b&gt;</td><td>x&amp;y</td><td>3</td>"
        in mg.solve(weighted(("<b>", "x&y", 3)))._repr_html_()
    )
    assert mg.solve(np.eye(500))._repr_html_().count("<tr>") == 12


def test_missing_extras_are_named(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"PK\x03\x04xl/workbook")
    script = """
        import sys, matchgraph as mg
        sys.modules["matplotlib"] = sys.modules["openpyxl"] = None
        for call in (lambda: mg.draw([[1]]), lambda: mg.read("a.xlsx")):
            try:
                call()
            except ImportError as error:
                print(str(error).split()[-1])
    """
    assert run_python(script, tmp_path).split() == ['".[plot]"', '".[xlsx]"']


def test_partners_stand_side_by_side():
    weights = np.random.default_rng(0).random((41, 41))
    labels = [f"Player {each}" for each in range(41)]
    pairing = mg.general.solve(
        {
            u: dict(zip(labels, row, strict=True))
            for u, row in zip(labels, weights + weights.T, strict=True)
        }
    )
    ax = mg.draw(pairing)
    ax.figure.canvas.draw()
    boxes = {
        each.get_text(): each.get_window_extent() for each in ax.texts if each.get_text() in labels
    }
    assert len(boxes) == 41
    assert max(box.count_overlaps(boxes.values()) for box in boxes.values()) == 1
    assert all(
        boxes[first].y0 == pytest.approx(boxes[second].y0, abs=2) for first, second in pairing
    )
    pyplot.close(ax.figure)


def test_one_set_of_points_is_drawn_where_it_lies(ax):
    places = np.random.default_rng(0).random((9, 2))
    graph = mg.BipartiteGraph.from_points(places)
    pairing, route = mg.general.solve(graph), mg.shortest_tour(graph, start=3, closed=False)
    segments = mg.draw(pairing, ax=ax).collections[0].get_segments()
    assert np.array_equal(segments, places[pairing.pairs])
    ax.clear()
    assert np.array_equal(mg.draw(route, ax=ax).lines[0].get_xydata(), places[route.nodes])


def test_a_cycle_cover_is_drawn_as_rings(ax):
    cover = mg.cycle_cover(np.random.default_rng(1).random((12, 12)))
    rings = [line.get_xydata() for line in mg.draw(cover, ax=ax).lines]
    assert [len(ring) - 1 for ring in rings] == list(map(len, cover.cycles))
    assert len(np.unique(np.concatenate(rings), axis=0)) == 12


def crowded(count, seed):
    points = np.random.default_rng(seed).normal(size=(count, 2)) ** 3
    return {f"place {seed}-{number}": point for number, point in enumerate(points)}


def crowded_result(kind):
    costs = np.random.default_rng(0).random((10, 12))
    one_set = mg.BipartiteGraph.from_points(crowded(25, 0))
    return {
        "matching": lambda: mg.solve(costs),
        "allocation": lambda: mg.b_matching(costs, 2),
        "transport": lambda: mg.transport(costs, 6, 5),
        "points": lambda: mg.solve(mg.BipartiteGraph.from_points(crowded(20, 0), crowded(25, 1))),
        "pairing": lambda: mg.general.solve(one_set),
        "tour": lambda: mg.shortest_tour(one_set),
    }[kind]()


@pytest.mark.parametrize(
    "kind", ["matching", "allocation", "transport", "points", "pairing", "tour"]
)
def test_no_two_texts_overlap(ax, kind):
    mg.draw(crowded_result(kind), ax=ax).figure.canvas.draw()
    boxes = [
        text.get_window_extent() for text in ax.texts if text.get_visible() and text.get_text()
    ]
    assert len(boxes) >= 12
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_name_with_no_room_appears_in_a_larger_figure(ax):
    figure, shown = mg.draw(crowded_result("tour"), ax=ax).figure, []
    for inches in (4, 20):
        figure.set_size_inches(inches, inches)
        figure.canvas.draw()
        shown.append(sum(text.get_visible() for text in ax.texts))
    assert shown[0] < shown[1]


def test_a_weight_keeps_its_whole_part(ax):
    assert "12346" in [text.get_text() for text in mg.draw([[12345.678]], ax=ax).texts]


@pytest.mark.parametrize(
    ("analyse", "cure"),
    [
        (mg.sensitivity, "its .matching"),
        (mg.DynamicMatching, "its .matching"),
        (mg.optimal_edges, "the problem"),
        (lambda costs: mg.check(costs, [(0, 0), (1, 1)]), "the problem"),
    ],
)
def test_a_result_with_no_picture_says_what_to_draw(analyse, cure):
    with pytest.raises(TypeError, match=f"has no picture; draw {cure}"):
        mg.draw(analyse([[1, 2], [4, 3]]))
