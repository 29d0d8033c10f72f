"""Points as users give them, and what the rest of the package does with their graph."""

import json
import math
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist
from support import run_python

import matchgraph as mg
from matchgraph.cli import main

from_points = mg.BipartiteGraph.from_points

RIDERS = "name,lat,lon,age\nAnn,51.5074,-0.1278,31\nBo,40.7128,-74.006,45\n"
CARS = "lon,lat,car\n-71.0589,42.3601,red\n2.3522,48.8566,blue\n139.69,35.69,grey\n"


def clouds(count, dimension=2):
    return np.random.default_rng(0).random((2, count, dimension))


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "cosine"])
@pytest.mark.parametrize("dimension", [2, 4, 11])
def test_the_metrics_are_those_of_scipy(both_modes, metric, dimension):
    tops, bottoms = clouds(11, dimension) - 0.4
    network = from_points(tops, bottoms, metric).to_networkx()
    weights = [[network.edges[i, 11 + j]["weight"] for j in range(11)] for i in range(11)]
    assert np.allclose(weights, cdist(tops, bottoms, metric), rtol=1e-12, atol=1e-15)


@pytest.mark.parametrize(
    ("start", "end", "degrees"),
    [([0, 179], [0, -179], 2), ([90, 0], [0, 77], 90), ([0, 0], [0, 180], 180)],
)
def test_haversine_gives_kilometres(start, end, degrees):
    found = mg.solve(from_points([start], [end], "haversine"))
    assert found.cost == pytest.approx(6371.0088 * math.radians(degrees))


@pytest.mark.parametrize(
    ("tops", "pairs"),
    [
        ({"a": (0, 5), "b": (5, 0)}, [("a", "q"), ("b", "p")]),
        (pd.DataFrame({"y": [0, 5], "x": [5, 0]}, index=["a", "b"]), [("a", "p"), ("b", "q")]),
        (pl.DataFrame({"who": ["a", "b"], "x": [0, 5], "y": [5, 0]}), [("a", "q"), ("b", "p")]),
        (np.array([[0, 5], [5, 0]], np.uint8), [(0, "q"), (1, "p")]),
        ([], []),
    ],
)
def test_labels_are_kept_and_columns_are_matched_by_name(tops, pairs):
    bottoms = pd.DataFrame({"x": [4, 0], "y": [0, 4]}, index=["p", "q"])
    assert mg.solve(from_points(tops, bottoms)).pairs == pairs


def test_numbers_are_points_on_a_line():
    scores = pd.Series([0.75, 0.25], ["a", "b"])
    assert mg.solve(from_points(scores, [0, 0.5, 0.875]), limit=0.2, size="maximum").cost == 0.125


@pytest.mark.parametrize(
    ("tops", "metric", "message"),
    [
        ([[1, 2], [3, math.nan]], "euclidean", "tops: .*1"),
        (pd.DataFrame({"x": [1], "y": [math.inf]}, ["Ann"]), "euclidean", "'y' of point 'Ann'"),
        ([[1, 2, 3]], "euclidean", "tops has 3 coordinates and bottoms has 2"),
        ([[1, 2], [3]], "euclidean", "tops: .*row of numbers"),
        ([[1, 1], [0, 0]], "cosine", "point 1 .*no direction"),
        ([[120, 30]], "haversine", "latitude first"),
        ([[1e200, 0]], "sqeuclidean", "larger unit"),
        ([[1, 2]], "manhattan", "'cityblock'"),
    ],
)
def test_bad_points_are_named(tops, metric, message):
    with pytest.raises(ValueError, match=message):
        from_points(tops, [[1, 2]], metric)


def test_the_graph_owns_its_points_and_can_be_pickled():
    tops, bottoms = clouds(30)
    graph, cost = from_points(tops, bottoms), mg.solve(cdist(tops, bottoms)).cost
    tops[:] = 0
    found = pickle.loads(pickle.dumps(mg.solve(pickle.loads(pickle.dumps(graph)))))
    assert (found.cost, found.verify()) == (pytest.approx(cost), True)


@pytest.mark.parametrize(
    "function",
    [
        lambda problem: mg.cost_curve(problem)[3],
        lambda problem: next(mg.ranked(problem)).cost,
        lambda problem: mg.bottleneck(problem).cost,
        lambda problem: mg.DynamicMatching(problem).matching.cost,
        lambda problem: mg.solve_many([problem, problem])[1].cost,
        lambda problem: next(mg.all_optimal(problem)).cost,
        lambda problem: mg.sensitivity(problem)[0, 1],
        lambda problem: bool(mg.check(problem, mg.solve(problem))),
        lambda problem: len(mg.equality_graph(mg.solve(problem))),
        lambda problem: mg.solve(problem).to_networkx().size("weight"),
        lambda problem: mg.solve(problem).to_frame()["weight"].sum(),
        lambda problem: mg.b_matching(problem, (2, 2)).to_frame()["weight"].sum(),
    ],
)
def test_other_functions_build_the_matrix(function):
    points = clouds(9)
    assert function(from_points(*points)) == pytest.approx(function(cdist(*points)))


@pytest.mark.parametrize("function", [mg.cost_curve, mg.bottleneck, mg.DynamicMatching])
def test_a_matrix_that_cannot_fit_is_refused(function):
    with pytest.raises(MemoryError, match="solve"):
        function(from_points(*clouds(500_000, 1)))


@pytest.mark.parametrize(
    ("dimension", "solver", "options"),
    [
        (2, mg.solve, {}),
        (2, mg.solve, {"limit": 0.3, "size": "maximum"}),
        (2, mg.solve, {"size": 3000}),
        (2, mg.b_matching, {"capacity": (2, 2), "unmatched_cost": 0.01}),
        (12, mg.solve, {}),
    ],
)
def test_no_matrix_is_built(compiled, dimension, solver, options):
    graph = from_points(*clouds(6000, dimension))
    solver(graph, **options)  # compiles
    tracemalloc.start()
    try:
        assert solver(graph, **options).verify()
        assert tracemalloc.get_traced_memory()[1] < 8 * 6000**2 / 4
    finally:
        tracemalloc.stop()


def test_verify_finds_a_better_pair_among_all_of_them(compiled):
    tops, bottoms = clouds(3000)
    found = mg.solve(from_points(tops, bottoms + 0.1, "sqeuclidean"))
    moved = bottoms + 0.1
    row, col = found.pairs[1234]
    moved[col] = 2 * tops[row] - moved[col]  # as far from its partner, and nearer to others
    other = from_points(tops, moved, "sqeuclidean")._data
    with pytest.raises(mg.VerificationError, match=f"{col}.* is better than"):
        mg.Matching(other, *found._proof()[1:]).verify()


def test_ctrl_c_stops_a_large_solve():
    script = """
        import _thread, numpy as np, matchgraph as mg
        from matchgraph.kernels import progress
        stages = []
        progress.report = lambda stage, *_: (stages.append(stage), _thread.interrupt_main())
        try:
            mg.solve(mg.BipartiteGraph.from_points(*np.random.default_rng(0).random((2, 10**5, 2))))
        except KeyboardInterrupt:
            print(len(stages))
    """
    assert run_python(script) == "1"


def test_the_picture_joins_each_pair():
    ax = Figure().subplots()
    mg.draw(from_points({"a": (0, 0), "b": (9, 9)}, [[9, 8], [3, 4], [50, 50]]), ax=ax)
    segments = [each.tolist() for each in ax.collections[0].get_segments()]
    assert segments == [[[0, 0], [3, 4]], [[9, 9], [9, 8]]]
    assert {"a", "b"} < {text.get_text() for text in ax.texts}


@pytest.fixture
def run(save, capsys):
    def command(flags, riders=RIDERS, cars=CARS, code=0, name="solve"):
        files = [save(riders, "riders.csv"), "--points", save(cars, "cars.csv")]
        assert main([name, *files, *flags.split()]) == code
        return capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("flags", "cars"),
    [
        ("--coordinates lat lon", CARS),
        ("--coordinates lon lat", CARS),
        ("--ignore age", CARS),
        ("--coordinates lat:N lon:E", CARS.replace("lon,lat", "E,N")),
        ("--coordinates lat lon --capacity 1:2", CARS.replace(",", ";").replace(".", ",")),
    ],
)
def test_two_tables_on_the_command_line(run, flags, cars):
    report = json.loads(run(f"{flags} --metric haversine --json", cars=cars).out)
    assert [pair[:2] for pair in report["pairs"]] == [["Ann", "blue"], ["Bo", "red"]]
    assert report["cost"] == pytest.approx(343.56 + 306.11, abs=0.02)


@pytest.mark.parametrize(
    ("flags", "riders", "message"),
    [
        ("", RIDERS, "name the coordinates with --coordinates"),
        ("--coordinates lat long", RIDERS, "no column is named 'long'"),
        ("--coordinates lat lon", RIDERS.replace("40.7128", ""), "riders.csv: line 3"),
        ("--coordinates lat lon --top name", RIDERS.replace("Bo", "Ann"), "'Ann' is used twice"),
        ("--coordinates lat lon", "lat;lon\n1;2\n3;4,500\n", "line 3, column 2: '4,500' could"),
    ],
)
def test_a_bad_table_is_named(run, flags, riders, message):
    assert message in run(flags, riders, code=2).err


def test_degrees_without_a_metric_bring_a_warning(run):
    assert "--metric haversine" in run("--coordinates lat lon").err


def test_a_row_of_totals_brings_a_warning_whose_cure_works(run):
    tables = "name,x,y\nAnn,1,2\nBo,3,4\nTotal,4,6\n", "x,y\n1,2\n3,4\n9,9\n"
    assert "--ignore" in run("", *tables).err
    out, err = run("--ignore Total", *tables)
    assert ("2 pairs, cost 0" in out, err) == (True, "")


def test_an_ignored_row_is_left_out_of_both_tables(run):
    table = "name,x,y\nAnn,1,2\nBo,3,4\nTotal,4,6\n"
    out, err = run("--ignore Total", table, table)
    assert ("read 2 x 2" in out, "2 pairs, cost 0" in out, err) == (True, True, "")


@pytest.mark.parametrize("limit", [400, 320])
def test_the_command_draws_a_map(run, tmp_path, limit):
    flags = f"--coordinates lat lon --metric haversine --limit {limit} -o {tmp_path / 'map.svg'}"
    run(flags, name="draw")
    assert "longitude" in (tmp_path / "map.svg").read_text("utf-8")
