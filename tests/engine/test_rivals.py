"""Cross-checks against networkx and scipy, at sizes that reach the shortlists and the auction."""

from collections import defaultdict

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import maximum_bipartite_matching, min_weight_full_bipartite_matching
from support import FAMILIES, as_networkx, as_sparse, at_least, matrices

import matchgraph as mg
from matchgraph import tuning
from matchgraph.kernels import runner, threads

pytestmark = pytest.mark.usefixtures("compiled", "listed")


def cost_or_none(solve):
    try:
        return solve()
    except ValueError:
        return None


def our_cost(problem, **options):
    try:
        matching = mg.solve(problem, **options)
    except mg.InfeasibleError:
        return None
    assert matching.verify()
    return matching.objective


def scipy_cost(matrix, maximize=False):
    return cost_or_none(lambda: matrix[linear_sum_assignment(matrix, maximize)].sum(dtype=float))


@st.composite
def large_matrices(draw, families=tuple(FAMILIES), most=330):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(most // 3, most))
    m = draw(st.sampled_from([n, n, n + 1, n - 7, n * 3 // 2, n // 3]))
    matrix = FAMILIES[draw(st.sampled_from(families))](rng, n, m)
    density = draw(st.sampled_from([1, 1, 0.4, 9 / n, 3 / n]))
    return matrix if density == 1 else np.where(rng.random((n, m)) < density, matrix, np.inf)


@given(matrices("tied", "negative", "floats", most=9))
def test_networkx_agrees(cells):
    graph, top = as_networkx(cells), range(len(cells))

    def theirs():
        mates = nx.bipartite.minimum_weight_full_matching(graph, top)
        return sum(graph[u][mates[u]]["weight"] for u in top if u in mates)

    assert our_cost(graph) == pytest.approx(cost_or_none(theirs))


@at_least(250)
@given(large_matrices(), st.booleans(), st.booleans())
def test_linear_sum_assignment_agrees(matrix, sparse, maximize):
    if maximize:
        matrix = np.where(matrix == np.inf, -np.inf, matrix)
    ours = our_cost(as_sparse(matrix) if sparse else matrix, maximize=maximize)
    theirs = scipy_cost(matrix, maximize)
    assert ours == (theirs and pytest.approx(theirs, rel=1e-11, abs=1e-11))


@given(large_matrices(families=("ties", "rounded"), most=150))
def test_the_sparse_scipy_solver_agrees_on_integers(matrix):
    problem = as_sparse(matrix + 4)  # that solver takes a zero for no edge
    theirs = cost_or_none(lambda: problem[min_weight_full_bipartite_matching(problem)].sum())
    assert our_cost(problem) == theirs


@given(large_matrices(), st.booleans(), st.sampled_from([0.0, 0.1, 0.4, 300.0]))
def test_prices_agree_with_a_padded_matrix(matrix, sparse, price):
    n, m = matrix.shape
    padded = np.full((n + m, n + m), price)
    padded[:n, :m], padded[n:, m:] = matrix, 0
    ours = our_cost(as_sparse(matrix) if sparse else matrix, unmatched_cost=price)
    assert ours == pytest.approx(scipy_cost(padded), rel=1e-11, abs=1e-9)


@given(large_matrices(), st.booleans(), st.sampled_from([0, 0, 1, 40]))
def test_fixed_sizes_agree_with_a_padded_matrix(matrix, sparse, short):
    n, m = matrix.shape
    matrix = np.where((np.arange(n)[:, None] < n // 2) & (np.arange(m) > n // 3), np.inf, matrix)
    size = max(0, (maximum_bipartite_matching(as_sparse(matrix)) >= 0).sum() - short)
    padded = np.zeros((n + m - size, n + m - size))
    padded[:n, :m], padded[n:, m:] = matrix, np.inf
    ours = our_cost(as_sparse(matrix) if sparse else matrix, size=size if short else "maximum")
    assert ours == pytest.approx(scipy_cost(padded), rel=1e-11, abs=1e-9)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("shape", [(70, 70), (60, 70), (20, 20)])
@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
def test_compiled_and_uncompiled_runs_give_the_same_pairs(monkeypatch, family, shape, convert):
    problem = convert(FAMILIES[family](np.random.default_rng(2), *shape))
    results = []
    for mode in ("always", "never"):
        monkeypatch.setattr(runner, "_mode", mode)
        matchings = mg.solve(problem), mg.solve(problem, size=15)
        results.append([(matching.pairs, matching.potentials) for matching in matchings])
    assert results[0] == results[1]


@pytest.mark.parametrize("budget", ["PHASE_PATIENCE", "EARLY_PATHS_PATIENCE", "MOST_STALLS"])
@pytest.mark.parametrize("cols", [300, 340])
def test_the_warm_start_may_be_cut_short_anywhere(monkeypatch, tried, budget, cols):
    matrix = FAMILIES["shifted"](np.random.default_rng(3), 300, cols)
    monkeypatch.setattr(tuning, budget, 0)
    assert our_cost(matrix) == pytest.approx(scipy_cost(matrix), rel=1e-12)
    assert tried()[-1] == "auction"


@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
def test_kernels_resume_where_they_stopped(monkeypatch, convert):
    problem = convert(FAMILIES["shifted"](np.random.default_rng(4), 300, 300))
    whole = mg.solve(problem).cost, mg.cost_curve(problem)
    budgets, choose = defaultdict(set), runner.choose

    def recording(kernel, size):
        def run(*arguments):
            budgets[kernel.__name__].add(str(arguments[-1]))
            return choose(kernel, size)(*arguments)

        return run

    monkeypatch.setattr(runner, "WORK_PER_CALL", 997)
    monkeypatch.setattr(runner, "choose", recording)
    assert (pytest.approx(mg.solve(problem).cost), mg.cost_curve(problem)) == whole
    assert {max(map(int, budgets[name])) for name in ("bid", "augment_rows", "advance")} == {997}


@pytest.mark.parametrize("family", FAMILIES)
def test_the_number_of_cores_changes_nothing(monkeypatch, family):
    matrix = FAMILIES[family](np.random.default_rng(7), 900, 900)
    results = []
    for cores in (1, 2, 5):
        monkeypatch.setattr(threads, "usable_cores", lambda cores=cores: cores)
        results.append(mg.solve(matrix))
    assert results[0] == results[1] == results[2]
    assert results[0].verify()
