"""Each mechanism of the engine, on inputs that are shown to reach it."""

import tracemalloc

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import maximum_bipartite_matching
from support import FAMILIES, as_sparse, distances

import matchgraph as mg
from matchgraph import routes, tuning
from matchgraph.engine import banded, price_search
from matchgraph.engine.shortlist_paths import ShortlistPaths
from matchgraph.engine.whole_row_paths import WholeRowPaths
from matchgraph.kernels import runner
from matchgraph.solvers import small_batches

SEEDS = st.integers(0, 2**32)


def calls_of(monkeypatch, owner, name):
    """Return a list that gains what each call returns."""
    results, original = [], getattr(owner, name)

    def recorded(*arguments):
        results.append(original(*arguments))
        return results[-1]

    monkeypatch.setattr(owner, name, recorded)
    return results


@st.composite
def frames(draw):
    """A small array of any type, and options of the kinds that a tracker passes."""
    rng, shape = np.random.default_rng(draw(SEEDS)), draw(st.tuples(*[st.integers(1, 14)] * 2))
    dtype = draw(st.sampled_from(["f8", "f4", "f2", "i8", "u1"]))
    is_float, maximize = dtype[0] == "f", draw(st.booleans())
    matrix = (rng.integers(0, 11, shape) / (10 if is_float else 1)).astype(dtype)
    if is_float and draw(st.booleans()):
        matrix[rng.random(shape) < 0.6] = -np.inf if maximize else np.inf
    levels = st.sampled_from([0, 0.1, 0.3, 0.35, 1, -0.25] if is_float else [0, 1, 2.5, 0.3, 7, -1])
    options = {"maximize": maximize, "limit": draw(st.none() | levels)}
    if draw(st.booleans()):
        return matrix, options | {"unmatched_cost": draw(levels | st.tuples(levels, levels))}
    return matrix, options | {"size": draw(st.sampled_from(["maximum", "any"]))}


@pytest.mark.bounds
@given(frames())
def test_the_short_route_takes_prices_and_limits(both_modes, frame):
    matrix, options = frame
    short = mg.solve(matrix, **options)
    exact = mg.solve(mg.BipartiteGraph.from_matrix(matrix), method="recurrent", **options)
    assert short.verify()
    assert short.objective == pytest.approx(exact.objective, abs=1e-12)
    assert type(short.objective) is type(exact.objective)
    assert options.get("size") != "maximum" or len(short) == len(exact)
    assert mg.solve_many([matrix, matrix], **options)[1] == short


@pytest.mark.parametrize("options", [{"unmatched_cost": 0.35}, {"limit": 0.7, "size": "maximum"}])
def test_a_trackers_frame_is_solved_in_one_call(options):
    rng = np.random.default_rng(0)
    overlaps = np.where(rng.random((50, 45)) < 0.04, rng.random((50, 45)), 1.0)
    assert isinstance(mg.solve(overlaps, **options), small_batches.BatchMatching)


@pytest.mark.parametrize("price", [(1, 1e-30), (1e-30, 1), 1e-30])
@pytest.mark.parametrize("cells", [[[1.0, 3.0]], [[0.0, -1.0], [-1.0, 0.5]], [[1, 3], [3, 1]]])
def test_a_tiny_price_counts_in_the_short_route(cells, price):
    matching = mg.solve(np.array(cells), unmatched_cost=price)
    assert matching.verify()
    assert matching.pairs in mg.testing.brute_force(cells, unmatched_cost=price).matchings


def test_a_pair_that_only_breaks_even_is_not_made():
    assert mg.solve(np.array([[1.0, 0.5], [1.0, 1.0]]), unmatched_cost=0.5).pairs == [(0, 1)]


@pytest.mark.bounds
@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
@pytest.mark.parametrize("price", [None, 0.3])
def test_the_reverse_auction_prices_the_free_columns(compiled, listed, monkeypatch, convert, price):
    matrix = FAMILIES["shifted"](np.random.default_rng(1), 260, 300)
    handed_over = calls_of(monkeypatch, ShortlistPaths, "take_over")
    matching = mg.solve(convert(matrix), unmatched_cost=price)
    clipped = matrix if price is None else np.minimum(matrix, 2 * price)
    assert matching.verify()
    assert matching.objective == pytest.approx(
        clipped[linear_sum_assignment(clipped)].sum() + 40 * (price or 0)
    )
    assert handed_over


def band(rng, n, offsets, spare=0):
    rows = np.repeat(np.arange(n), len(offsets))
    cols = rows + np.tile(offsets, n)
    inside = (cols >= 0) & (cols < n + spare)
    matrix = np.full((n, n + spare), np.inf)
    matrix[rows[inside], cols[inside]] = rng.integers(1, 1000, inside.sum())
    return matrix


@pytest.mark.bounds
@given(SEEDS, st.integers(0, 6), st.integers(0, 2), st.sampled_from([0, 0, 1, 3]), st.data())
def test_a_sweep_finds_the_optimum(both_modes, monkeypatch, seed, below, above, spare, data):
    rng = np.random.default_rng(seed)
    matrix = band(rng, 40, np.arange(-below, above + 1), spare)
    matrix = data.draw(st.sampled_from([matrix, matrix / 7, np.ceil(matrix / 400)]))
    if data.draw(st.booleans()):
        matrix = matrix[rng.permutation(40)][:, rng.permutation(40 + spare)]
    monkeypatch.setattr(tuning, "WIDEST_BAND", 3)
    with routes.forced("banded"):
        matching = mg.solve(as_sparse(matrix))
    assert matching.verify()
    assert matching.cost == pytest.approx(matrix[linear_sum_assignment(matrix)].sum())


@pytest.mark.bounds
@pytest.mark.parametrize("offsets", [range(-4, 1), range(-8, 2)])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_a_long_band_is_swept(compiled, tried, offsets, is_shuffled):
    rng, n = np.random.default_rng(0), 30_000
    diagonals = [rng.integers(1, 10**6, n - abs(offset)) for offset in offsets]
    matrix = scipy.sparse.diags_array(diagonals, offsets=list(offsets), dtype=int).tocsr()
    if is_shuffled:
        matrix = matrix[rng.permutation(n)][:, rng.permutation(n)]
    assert mg.solve(matrix).verify()
    assert tried()[-1] == "banded"


def test_a_sweep_that_proves_slow_leaves_the_work_to_the_auction(compiled, monkeypatch, tried):
    monkeypatch.setattr(tuning, "SWEEP_PATIENCE", 0)
    with routes.forced("banded"):
        assert mg.solve(as_sparse(band(np.random.default_rng(0), 99, np.arange(-3, 4)))).verify()
    assert tried()[-2:] == ["banded", "auction"]


@pytest.mark.bounds
@given(SEEDS, st.integers(0, 60), st.integers(0, 60), st.sampled_from([0.5, 1.5, 3, 20]))
def test_the_largest_size_is_scipys(both_modes, seed, n, m, degree):
    pattern = np.random.default_rng(seed).random((n, m)) < degree / (m + 1)
    graph = scipy.sparse.csr_array(pattern.astype(float))
    size = (maximum_bipartite_matching(graph) >= 0).sum()
    by_row = mg.compat.maximum_bipartite_matching(graph, "column")
    by_col = mg.compat.maximum_bipartite_matching(graph.tocsc())
    assert (by_row.shape, by_col.shape, by_row.dtype) == ((n,), (m,), np.int32)
    assert pattern[by_row >= 0, by_row[by_row >= 0]].sum() == len({*by_row} - {-1}) == size
    assert pattern[by_col[by_col >= 0], by_col >= 0].sum() == len({*by_col} - {-1}) == size
    for problem in (graph * 0.1, np.where(pattern, 0.1, -np.inf)):
        for wish, count in (("maximum", size), ("any", size), (size // 2, size // 2)):
            matching = mg.solve(problem, size=wish, maximize=True)
            assert matching.verify()
            assert len(matching) == count
    assert len(mg.solve(graph, size="any")) == 0


@pytest.mark.parametrize("dtype", ["f8", "f4", "i8"])
@pytest.mark.parametrize("tall", [False, True])
@pytest.mark.parametrize(
    "options", [{"unmatched_cost": 150}, {"limit": 300, "size": "maximum"}, {"limit": 7000}]
)
def test_prices_and_limits_do_not_copy_a_large_matrix(compiled, dtype, tall, options):
    matrix = (10_000 * distances(np.random.default_rng(0), 1500, 1500 - 100 * tall)).astype(dtype)
    if tall and "size" not in options and "limit" in options:
        options = options | {"size": "maximum", "limit": 500}  # covering its columns transposes it
    expected = mg.solve(as_sparse(matrix), **options)
    mg.solve(matrix, **options)
    tracemalloc.start()
    matching = mg.solve(matrix, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert matching.verify()
    assert matching.objective == pytest.approx(expected.objective, rel=1e-12)
    assert peak < matrix.nbytes / 3


def test_a_wide_limit_that_binds_is_kept(compiled):
    matrix = np.random.default_rng(0).random((600, 600))
    matrix[7] += 0.5
    matching = mg.solve(matrix, limit=0.5, size="maximum")
    assert matching.verify()
    assert matching.unmatched_top == [7]


def test_once_numba_is_loaded_small_problems_use_cached_kernels(monkeypatch):
    graph = as_sparse(FAMILIES["uniform"](np.random.default_rng(0), 9, 9))
    monkeypatch.setattr(runner, "_mode", "always")
    expected = mg.solve(graph)
    monkeypatch.setattr(runner, "_mode", "auto")
    monkeypatch.setattr(runner, "_compiled", {"another": None})
    monkeypatch.setattr(runner, "_plain_seconds", 0.0)
    runner._is_on_disk.cache_clear()
    assert mg.solve(graph) == expected
    assert runner._plain_seconds == 0


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_rows_full_of_ties_leave_the_wanted_columns_to_others(compiled, listed, monkeypatch, order):
    rng = np.random.default_rng(0)
    lateness = np.maximum(0, np.arange(400) - rng.integers(200, size=(200, 1)))
    matrix = (lateness * rng.integers(1, 10, (200, 1)))[:, order].copy()
    ranked = calls_of(monkeypatch, WholeRowPaths, "spare_the_cheap_cols")
    with routes.switched_off("whole rows", "shortlists"):
        matching = mg.solve(matrix)
    assert matching.verify()
    assert matching.cost == matrix[linear_sum_assignment(matrix)].sum()
    assert ranked[0].scans < 200**2 / 10


def test_a_short_band_on_which_all_matchings_tie_is_swept(compiled, tried):
    tops, bottoms = np.random.default_rng(0).integers(1, 10**4, (2, 1000))
    is_edge = abs(np.subtract.outer(np.arange(1000), np.arange(1000))) <= 1
    matching = mg.solve(scipy.sparse.csr_array(is_edge * np.add.outer(tops, bottoms)))
    assert matching.cost == tops.sum() + bottoms.sum()
    assert tried()[-1] == "banded"


def test_a_graph_with_few_easy_pairs_is_not_swept_as_a_band(compiled, monkeypatch):
    count = tuning.PROBED_ROWS
    kept = (np.random.default_rng(0).random((count, count)) < 0.02) | np.eye(count, dtype=bool)
    products = kept * np.outer(np.arange(1, count + 1), np.arange(1, count + 1))
    orders = calls_of(monkeypatch, banded, "_from_end_to_end")
    assert mg.solve(scipy.sparse.csr_array(products)).verify()
    assert not orders


def test_rare_cells_worse_than_the_common_one_are_seen_in_time(compiled, tried):
    rng, count = np.random.default_rng(0), 800
    matrix = np.full((count, count), 0.5)
    matrix[np.arange(count), rng.integers(count, size=count)] = rng.random(count)
    assert mg.solve(matrix).cost == pytest.approx(matrix[linear_sum_assignment(matrix)].sum())
    assert "common worst" not in tried()


@pytest.mark.bounds
@given(SEEDS, st.sampled_from(sorted(FAMILIES)), st.booleans(), st.sampled_from([0, 0.1, 3]))
def test_a_price_search_ends_at_the_recurrences_cost(
    compiled, monkeypatch, seed, family, up, steps
):
    monkeypatch.setattr(tuning, "RECURRENCE_PATIENCE", steps)
    monkeypatch.setattr(tuning, "RESUMED_PATIENCE", steps)
    rng = np.random.default_rng(seed)
    problem = FAMILIES[family](rng, *(shape := rng.integers(2, 50, 2)))
    if rng.random() < 0.5:
        kept = (rng.random(shape) < 0.2) | np.eye(*shape, dtype=bool)
        problem = as_sparse(np.where(kept, problem, np.inf))
    options = {"size": int(rng.integers(min(shape))), "maximize": up}
    if rng.random() < 0.3:
        options["unmatched_cost"] = tuple(rng.integers(9, size=count) for count in shape)
    with routes.forced("price search"):
        found = mg.solve(problem, **options)
    expected = mg.solve(problem, method="recurrent", **options)
    assert found.verify()
    assert found.objective == pytest.approx(expected.objective, rel=1e-10, abs=1e-10)


def test_sums_of_vertex_weights_skip_most_steps_of_a_fixed_size(compiled, monkeypatch):
    rng, count = np.random.default_rng(0), 3000
    rows, cols = np.divmod(np.unique(rng.integers(count**2, size=10 * count)), count)
    own = rng.integers(1, 10_000, (2, count))
    graph = scipy.sparse.csr_array((own[0, rows] + own[1, cols], (rows, cols)), (count, count))
    starts = calls_of(monkeypatch, price_search, "_assignment_of")
    assert mg.solve(graph, size=2700).verify()
    assert 2600 < (starts[-1].col_of_row >= 0).sum() <= 2700
