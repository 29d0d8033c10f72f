"""Points as studies bring them: strata, calipers, other metrics, one table, repeats and strays."""

import logging
import math

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import matchgraph as mg
from matchgraph import routes, tuning
from matchgraph.inputs.metrics import METRICS
from matchgraph.points.edges import PointEdges

points = mg.BipartiteGraph.from_points


def study(count=300, seed=0):
    rng = np.random.default_rng(seed)
    treated = rng.random(count) < 0.2
    columns = {
        "id": [f"p{row}" for row in range(count)],
        "treated": treated.astype(int),
        "age": rng.integers(30, 70, count) + 3 * treated,
        "bmi": rng.normal(26, 4, count) + treated,
        "smoker": rng.random(count) < 0.3,
        "sex": rng.choice(["f", "m"], count),
        "site": rng.integers(2, size=count),
    }
    return pd.DataFrame(columns)


def best_by_scipy(matrix):
    rows, cols = linear_sum_assignment(matrix)
    return matrix[rows, cols].sum()


@pytest.fixture
def no_matrix(monkeypatch):
    def built(edges):
        assert edges.weights.size <= 2**20
        return original(edges)

    original = PointEdges.built
    monkeypatch.setattr(PointEdges, "built", built)


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("is_one_table", [True, False])
def test_a_study_agrees_with_a_matrix_built_by_hand(library, is_one_table):
    table, names = study(), ["age", "bmi", "smoker"]
    sides = table[table.treated == 1], table[table.treated == 0]
    a, b = (side[names].to_numpy(float) for side in sides)
    pooled = ((len(a) - 1) * np.cov(a.T) + (len(b) - 1) * np.cov(b.T)) / (len(a) + len(b) - 2)
    matrix = cdist(a, b, "mahalanobis", VI=np.linalg.inv(pooled))
    matrix[abs(a[:, :1] - b[:, 0]) > 8] = math.inf
    for name in ("sex", "site"):
        matrix[sides[0][name].to_numpy()[:, None] != sides[1][name].to_numpy()] = math.inf

    frames = [library(each.to_dict("list")) for each in (table, *sides)]
    given = (frames[0], "treated") if is_one_table else frames[1:]
    terms = {"coordinates": names, "strata": ["sex", "site"], "calipers": {"age": 8}}
    found = mg.solve(points(*given, "mahalanobis", **terms))
    assert found.verify()
    assert found.cost == pytest.approx(best_by_scipy(matrix))
    assert [top for top, _ in found.pairs] == sides[0].id.tolist()


@pytest.mark.parametrize(
    "options", [{"size": "maximum"}, {"size": 900}, {"unmatched_cost": (3, 0)}]
)
def test_strata_are_optimised_apart(compiled, monkeypatch, options):
    monkeypatch.setattr(tuning, "NODES_IN_A_PART", 100)
    graph = points(study(3000), "treated", strata=["sex", "site"], calipers={"age": 1})
    with routes.forced("parts"):
        found = mg.b_matching(graph, (3, 1), **options)
    assert found.verify()
    assert found.objective == pytest.approx(mg.b_matching(graph, (3, 1), **options).objective)


def test_by_default_every_other_column_is_a_coordinate():
    table = study().drop(columns="site")
    named = points(table, "treated", strata="sex", coordinates=["age", "bmi", "smoker"])
    assert mg.solve(points(table, "treated", strata="sex")) == mg.solve(named)


def test_a_caliper_need_not_count_in_the_distance():
    tops, bottoms = [[0, 10]], [[1, 13], [5, 12], [9, 10]]
    for width, partner in ((3, 0), (2, 1), (0, 2)):
        graph = points(tops, bottoms, coordinates=[0], calipers={1: width})
        assert (mg.solve(graph).pairs, mg.solve(graph).cost) == ([(0, partner)], 1 + 4 * partner)


@pytest.mark.parametrize("metric", sorted(METRICS.keys() - {"haversine", "mahalanobis"}))
def test_each_name_means_what_it_does_in_scipy(metric):
    tops, bottoms = np.split(np.random.default_rng(0).random((25, 12)), [10])
    if metric in ("dice", "jaccard", "hamming", "rogerstanimoto", "sokalsneath", "yule"):
        tops, bottoms = tops.round(), bottoms.round()
    found = mg.solve(points(tops, bottoms, metric))
    assert found.cost == pytest.approx(best_by_scipy(cdist(tops, bottoms, metric)))


def in_a_periodic_box(tops, bottoms):
    return sum(
        np.minimum(gaps := abs(a[:, None] - b), 1 - gaps) ** 2
        for a, b in zip(tops.T, bottoms.T, strict=True)
    )


def test_a_function_needs_no_matrix(compiled, no_matrix):
    tops, bottoms = np.split(np.random.default_rng(0).random((2300, 2)), [1100])
    best = best_by_scipy(in_a_periodic_box(tops, bottoms))
    with routes.switched_off("many dimensions"):
        found = mg.solve(points(tops, bottoms, in_a_periodic_box))
        assert found.verify()
    assert found.cost == pytest.approx(best)


def test_a_function_may_be_lopsided_and_may_forbid_pairs():
    def uphill(tops, bottoms):
        return np.where(tops <= bottoms.T, bottoms.T - tops, math.inf)

    graph = points([0, 5, 9], [6, 4], uphill)
    for forced in ((), ("few points",)):
        with routes.forced(*forced):
            assert mg.solve(graph).pairs == [(0, 1), (1, 0)]


def test_standardised_differences():
    table = study(1000)
    graph = points(table, "treated", "mahalanobis", coordinates=["bmi"], calipers={"age": 1})
    found = mg.b_matching(graph, (2, 1), size="maximum")
    frame = mg.standardised_differences(found).set_index("covariate")
    values, pairs = table.set_index("id")[["bmi", "age"]], found.to_frame()
    treated, controls = (values[table.treated.to_numpy() == mark] for mark in (1, 0))
    spread = ((treated.var() + controls.var()) / 2) ** 0.5
    partners = values.loc[pairs.control].groupby(pairs.treated.to_numpy()).mean()
    after = (values.loc[partners.index] - partners).mean() / spread
    assert frame.before.tolist() == pytest.approx(list((treated.mean() - controls.mean()) / spread))
    assert frame.after.tolist() == pytest.approx(after.tolist())
    assert (frame.after.abs() < frame.before.abs() / 3).all()


@pytest.mark.parametrize(
    ("change", "terms", "message"),
    [
        ({"bmi": lambda t: t.bmi.mask(t.id == "p7")}, {}, "'bmi' of point 'p7' is nan"),
        ({"sex": lambda t: t.sex.mask(t.id == "p7")}, {}, "point 'p7' has no 'sex'"),
        ({"treated": lambda t: t.treated.mask(t.id == "p7")}, {}, "point 'p7' has no 'treated'"),
        ({"treated": lambda t: t.treated + 1}, {}, "mark the treated with 1"),
        ({"site": lambda t: 2 * t.age + 1}, {}, r"one of the columns \['age', 'site'\]"),
        ({"site": 3}, {}, r"the columns \['site'\] do not vary"),
        ({}, {"calipers": {"agee": 2}}, "did you mean 'age'"),
        ({}, {"calipers": {"age": -2}}, "from 0 up"),
        ({}, {"strata": ([1, 2], [1]), "coordinates": "age"}, "give one for each"),
        ({}, {"metric": "mahalanobs"}, "did you mean 'mahalanobis'"),
        ({}, {"metric": "mahal"}, "one of 'euclidean'"),
        ({}, {"metric": lambda a, b: 1.0}, "must return their matrix"),
        ({}, {"metric": lambda a, b: cdist(a, b) * math.nan}, r"gives nan for \('p"),
    ],
)
def test_a_fault_is_named(change, terms, message):
    with pytest.raises(ValueError, match=message):
        points(
            study().assign(**change),
            "treated",
            **{"metric": "mahalanobis", "strata": "sex"} | terms,
        )


def test_text_is_no_coordinate_and_a_metric_is_no_side():
    with pytest.raises(TypeError, match=r"\['id', 'sex'\] hold no numbers"):
        points(study(), "treated")
    with pytest.raises(ValueError, match="pass metric='cosine'"):
        points([[1, 2]], "cosine")


def test_strata_may_be_two_frames_and_may_have_a_caliper():
    table = study()
    sides = [table[table.treated == mark] for mark in (1, 0)]
    frames = points(*sides, coordinates="age", strata=[side[["sex", "site"]] for side in sides])
    numbers = (side[["id", "age", "sex", "site"]] for side in sides)
    named = points(*numbers, strata=["sex", "site"], calipers={"site": 1})
    assert mg.solve(frames).cost == mg.solve(named).cost


def test_strata_that_never_meet_are_doubted():
    with pytest.warns(UserWarning, match="write them alike"):
        points([0], [1], strata=([1], ["1"]))


@pytest.mark.parametrize("names", [("x", "y"), ("ra", "dec"), ("Longitude", "y")])
def test_haversine_knows_which_column_goes_across(names):
    tops, bottoms = (
        pd.DataFrame(each, columns=names) for each in ([[10, 60]], [[11.5, 60], [10, 61]])
    )
    assert mg.solve(points(tops, bottoms, "haversine")).cost == pytest.approx(83.4, abs=0.05)


def test_haversine_does_not_guess_in_silence():
    frame = pd.DataFrame([[10, 60]], columns=["a", "b"])
    with pytest.warns(UserWarning, match="'a' was taken as the latitude"):
        points(frame, frame, "haversine")


def test_whole_years_are_merged(compiled, no_matrix):
    rng = np.random.default_rng(0)
    ages = rng.integers(40, 70, 3000), rng.integers(35, 76, 13_000)
    found = mg.b_matching(points(*ages), (4, 1), limit=3, size="maximum")
    counts = [np.bincount(each, minlength=76) for each in ages]
    gaps = abs(np.arange(76)[:, None] - np.arange(76))
    plan = mg.transport(gaps, 4 * counts[0], counts[1], amount=len(found), limit=3)
    assert (found.verify(), found.cost) == (True, plan.cost)


@pytest.mark.parametrize("options", [{}, {"size": 3780}, {"unmatched_cost": 0.01}])
def test_repeated_sites_are_merged(compiled, no_matrix, caplog, options):
    rng = np.random.default_rng(0)
    tops, bottoms = rng.random((20, 2))[rng.integers(20, size=(2, 4200))]
    with caplog.at_level(logging.DEBUG, "matchgraph.routes"):
        assert mg.solve(points(tops, bottoms, "sqeuclidean"), **options).verify()
    assert "repeated points" in caplog.messages


@pytest.mark.parametrize("strays", [(1, 0), (0, 1), (2, 3), (5, 0)])
@pytest.mark.parametrize("spare", [0, 100])
def test_a_stray_zero_needs_no_matrix(compiled, no_matrix, strays, spare):
    sides = np.split(
        np.random.default_rng(0).random((3000 + spare, 2)) * 1000 + [5e5, 5.4e6], [1500]
    )
    for side, count in zip(sides, strays, strict=True):
        side[:count] = 0
    found = mg.solve(points(*sides, "sqeuclidean"))
    assert found.verify()
    weights = cdist(*sides, "sqeuclidean")
    exact = mg.solve(weights, exact=True)
    own, best = (np.sort(weights[each.rows, each.cols]) for each in (found, exact))
    assert own == pytest.approx(best, rel=1e-9)


def test_a_stray_zero_is_solved_exactly_too(compiled):
    tops, bottoms = np.random.default_rng(0).random((2, 1100, 2)) * 1000 + [5e5, 5.4e6]
    tops[:3] = 0
    assert mg.solve(points(tops, bottoms, "sqeuclidean"), exact=True).verify()


def test_points_that_cannot_fit_are_refused_at_once():
    from scipy.sparse import coo_array

    for huge in (range(10**12), coo_array((10**6, 10**6))):
        with pytest.raises(MemoryError, match="Take a sample"):
            points(huge, [1, 2])
