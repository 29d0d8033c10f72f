"""Every optional route of `solve`, forced on small problems and judged by enumeration and scipy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from support import FAMILIES, as_sparse

import matchgraph as mg
from matchgraph import dispatch, routes, tuning
from matchgraph.points import storage
from matchgraph.testing import brute_force

TABLES = dispatch.JOB_ROUTES, dispatch.INSTANCE_ROUTES, dispatch.TASK_ROUTES, storage.ROUTES
NAMES = [route.name for table in TABLES for route in table if route.name in routes.OPTIONAL]
NAMES += ["small matrix"]


def problems(rng, most):
    """Yield a problem of each layout and with each kind of goal, as a matrix and as it is given."""
    for size in ("full", "maximum", "any", 2):
        for layout in ("matrix", "holes", "list", "equal", "points"):
            shape = rng.integers(1, most + 1, 2)
            if layout == "points":
                clouds = [rng.integers(0, 9, (count, 2)) / 4 for count in shape]
                matrix, problem = cdist(*clouds), mg.BipartiteGraph.from_points(*clouds)
            else:
                family = "constant" if layout == "equal" else rng.choice(list(FAMILIES))
                matrix = FAMILIES[family](rng, *shape) * 1.0
                matrix[rng.random(shape) < 0.4 * (layout != "matrix")] = np.inf
                problem = as_sparse(matrix) if layout in ("list", "equal") else matrix
            options = {"size": size}
            if rng.random() < (0.9 if size == "any" else 0.15):
                options["unmatched_cost"] = rng.choice([0.25, 2, 2.0**14]).item()
            if rng.random() < 0.3:
                options["limit"] = rng.choice([0.5, 2.5, 2000]).item()
            yield matrix.astype(float), problem, options


def objective_or_none(solve, *arguments, **options):
    try:
        found = solve(*arguments, **options)
    except mg.InfeasibleError:
        return None
    assert not hasattr(found, "verify") or found.verify()
    return None if found is None else float(found.objective)


@pytest.mark.parametrize("name", [None, *NAMES])
def test_a_forced_route_is_taken_and_agrees_with_enumeration(both_modes, monkeypatch, tried, name):
    monkeypatch.setattr(tuning, "MOST_COARSE_CELLS", 4)
    monkeypatch.setattr(tuning, "RECURRENCE_PATIENCE", 0)
    taken = set()
    for seed in range(6):
        for matrix, problem, options in problems(np.random.default_rng(seed), 5):
            expected = objective_or_none(brute_force, matrix, **options)
            with routes.forced(*[name] * bool(name)):
                found = objective_or_none(mg.solve, problem, **options)
            assert found == (expected and pytest.approx(expected, rel=1e-12, abs=1e-12))
            taken |= routes.OPTIONAL.intersection(tried())
    assert taken == {name} - {None}


@pytest.mark.bounds
@given(st.sets(st.sampled_from(NAMES), max_size=5), st.integers(0, 2**32))
def test_any_mixture_of_routes_agrees_with_the_recurrence_and_scipy(
    compiled, monkeypatch, names, seed
):
    monkeypatch.setattr(tuning, "MOST_COARSE_CELLS", 30)
    rng = np.random.default_rng(seed)
    cases = list(problems(rng, 60))
    for matrix, problem, options in map(cases.__getitem__, rng.choice(len(cases), 4)):
        expected = objective_or_none(mg.solve, matrix, method="recurrent", **options)
        with routes.forced(*names):
            found = objective_or_none(mg.solve, problem, **options)
        assert found == (expected and pytest.approx(expected, rel=1e-10, abs=1e-10))
        if options == {"size": "full"} and found is not None:
            assert found == pytest.approx(matrix[linear_sum_assignment(matrix)].sum())


def test_a_route_that_is_switched_off_is_passed_over(tried):
    mg.solve(np.eye(3))
    assert tried() == ["small matrix"]
    with routes.switched_off("small matrix"):
        mg.solve(np.eye(3))
    assert tried() == ["by weight", "one task", "whole rows"]
    with pytest.raises(ValueError, match="not among the optional"), routes.switched_off("auction"):
        pass
