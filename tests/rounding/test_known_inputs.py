"""Particular inputs of mixed scale, with their right values, and the routes that they take."""

from decimal import Decimal
from fractions import Fraction
from itertools import islice
from math import inf

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from support import as_sparse, distances

import matchgraph as mg
from matchgraph.kernels import runner
from matchgraph.rounding.matchings import MatchingCosts


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def never_uncompiled(compiled, monkeypatch):
    monkeypatch.setattr(runner, "plain", None)


@pytest.fixture
def refinements(never_uncompiled, monkeypatch):
    """A list that grows by one with each answer that is refined."""
    calls, answer = [], MatchingCosts.answer
    monkeypatch.setattr(MatchingCosts, "answer", lambda a: calls.append(1) or answer(a))
    return calls


def gated(rng, n, gate):
    near = distances(rng, n, n)
    return np.where(near < n**-0.5, near, gate)


def two_blocks(rng, large, small):
    costs = np.full((large + small,) * 2, inf)
    costs[:large, :large] = (1 + distances(rng, large, large)) * 1e18
    costs[large:, large:] = distances(rng, small, small)
    return costs


def every_function(costs):
    """Run all that the rule serves, and return the answers that have proofs."""
    dynamic = mg.DynamicMatching(costs)
    dynamic.set_weight(5, 7, 0.05)
    mg.cost_curve(costs)
    assert mg.check(costs, next(mg.all_optimal(costs)))
    return [
        mg.solve(costs),
        mg.b_matching(costs, 2),
        dynamic.matching,
        *islice(mg.ranked(costs), 3),
        *(step.matching for step in islice(mg.grow(costs), 20)),
    ]


def test_many_different_huge_values_rank_in_order(both_modes, rng):
    costs = rng.integers(1, 10, (5, 5)) + 0.5
    costs[np.triu_indices(5, 2)] = 1e17 * np.arange(1, 7)
    costs[[3, 4, 4], [0, 0, 1]] = 1e17 * np.arange(7, 10)
    ranking = list(islice(mg.ranked(costs, unmatched_cost=1e18), 20))
    objectives = [matching.objective for matching in ranking]
    assert (objectives[0], objectives) == (24.5, sorted(objectives))
    assert all(matching.verify() for matching in ranking)


def test_a_price_far_above_the_weights_keeps_every_proof():
    for rng in map(np.random.default_rng, range(20)):
        points = rng.random((12, 2))
        costs = ((points[:, None] - points - rng.normal(0, 1e-3, (12, 2))) ** 2).sum(axis=2)
        assert all(each.verify() for each in islice(mg.ranked(costs, unmatched_cost=1e6), 10))


def test_a_proof_with_capacities_allows_for_the_weights_it_chose(both_modes):
    result = mg.b_matching([[3.0, 1e-5], [0.2, 2e-5]], (2, 3), size="any", maximize=True)
    assert (len(result), result.verify()) == (4, True)


@pytest.mark.parametrize(("large", "small"), [(300, 300), (600, 6)])
def test_each_block_is_solved_at_its_own_scale(never_uncompiled, rng, large, small):
    costs = two_blocks(rng, large, small)
    matching = mg.solve(costs)
    rows, cols = linear_sum_assignment(costs[large:, large:])
    assert (matching.cols[large:] == large + cols).all()
    assert matching.verify()
    spoilt = np.r_[matching.cols[:large], np.roll(matching.cols[large:], 1)]
    assert not mg.check(costs, (matching.rows, spoilt))
    costs[large + rows, large + np.roll(cols, 1)] = 0
    with pytest.raises(mg.VerificationError):
        matching.verify()


@pytest.mark.parametrize("gain", [2, 2**-6])
def test_an_offset_hides_no_gain_however_large_the_graph(compiled, gain):
    costs = np.full((1000, 1000), 1.7e12 + 100)
    np.fill_diagonal(costs, 1.7e12)
    costs[0, 1] = costs[1, 0] = 1.7e12 + gain / 2
    verdict = mg.check(costs, [(0, 1), (1, 0), *((i, i) for i in range(2, 1000))])
    assert (verdict.optimal, verdict.gain) == (False, gain)
    matching = mg.solve(costs)
    costs[0, 1] = costs[1, 0] = 1.7e12 - gain / 2
    with pytest.raises(mg.VerificationError):
        matching.verify()


def test_a_long_tie_does_not_hide_a_short_gain():
    """The optimum differs on a cycle of huge weights, which tie within rounding."""
    costs = np.full((3, 3), inf)
    costs[[0, 1, 2], [0, 1, 2]] = 5, 5, 2.0**70
    costs[[0, 1], [1, 0]] = 4, 5
    costs[[1, 2], [2, 0]] = 2.0**69, 2.0**69 - 2.0**17
    assert mg.check(costs, [(0, 0), (1, 1), (2, 2)]).gain == 1


def test_an_offset_beside_a_huge_value_keeps_its_small_differences(compiled, rng):
    real = distances(rng, 200, 200) + 1.7e9
    costs = np.where(real < 1.7e9 + 0.07, real, 1e12)
    assert mg.check(costs, mg.solve(costs), exact=True)


def test_an_offset_only_shifts_the_ranges(never_uncompiled, rng):
    shifted = rng.random((400, 400)) + 1.7e9
    ranges, plain = mg.sensitivity(shifted), mg.sensitivity(shifted - 1.7e9)
    for edge in [*plain.matching.pairs[:20], *((i, 0) for i in range(20))]:
        assert ranges[edge] == pytest.approx(np.add(plain[edge], 1.7e9), abs=3e-7, rel=0)


@pytest.mark.parametrize("number", [np.float32, lambda weight: Decimal(str(weight))])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_weight_written_as_the_limit_is_within_it(number, sign):
    cells = np.array(
        [[number(sign * weight) for weight in row] for row in [[0.3, 0.9], [0.9, 0.1]]]
    )
    matching = mg.solve(cells, limit=sign * 0.3, size="maximum", maximize=sign < 0)
    assert (len(matching), matching.verify()) == (2, True)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("tiny", [1e-7, 1e-300])
def test_tiny_cells_cause_no_refinement_step_after_step(refinements, rng, maximize, tiny):
    costs = rng.random((200, 200))
    costs[[3, 9]] += 0.5
    costs[[3, 9], [4, 1]] = tiny, 3 * tiny
    dynamic = mg.DynamicMatching(costs, maximize=maximize)
    answers = [step.matching for step in islice(mg.grow(costs, maximize=maximize), 60)]
    answers += islice(mg.ranked(costs, maximize=maximize), 20)
    for row in range(20, 40):
        dynamic.set_weight(row, row, 0.999 if maximize else 0.001)
        answers.append(dynamic.matching)
    assert len(refinements) <= (0 if maximize else 10)
    assert all(matching.verify() for matching in answers)


def test_few_rows_are_like_any_others(refinements, rng):
    costs = rng.random((8, 50_000))
    assert mg.solve(costs, maximize=True).cost == pytest.approx(costs.max(axis=1).sum())
    assert len(list(islice(mg.ranked(costs, maximize=True), 5))) == 5
    assert not refinements


@pytest.mark.parametrize("gate", [1e5, 1e18, np.finfo(float).max])
def test_a_gate_of_any_height_gives_what_a_low_one_gives(refinements, gate):
    low, high = (gated(np.random.default_rng(0), 120, height) for height in (100, gate))
    answers = every_function(low)
    refinements.clear()
    for expected, found in zip(answers, every_function(high), strict=True):
        wanted, got = (low[each.rows, each.cols].sum() for each in (expected, found))
        assert (got, found.verify()) == (pytest.approx(wanted, rel=1e-13), True)
    ranges = islice(mg.sensitivity(high).items(), 200)
    assert all(down <= high[edge] <= up for edge, (down, up) in ranges)
    assert len(refinements) == 3  # where ties are asked about: all_optimal, check, sensitivity


@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
def test_weights_through_every_exponent_stay_compiled(never_uncompiled, rng, convert):
    costs = np.exp(-((30 * distances(rng, 60, 60)) ** 2))
    assert all(answer.verify() for answer in every_function(convert(costs)))
    assert mg.check(costs, mg.solve(convert(costs)), exact=True)


def test_exact_floats_need_only_the_edges_near_the_optimum(never_uncompiled, monkeypatch, rng):
    sizes, answer = [], MatchingCosts.answer
    monkeypatch.setattr(MatchingCosts, "answer", lambda a: sizes.append(len(a.rows)) or answer(a))
    costs = distances(rng, 600, 600)
    matching = mg.solve(costs, exact=True)
    assert matching.cost == sum(map(Fraction, costs[linear_sum_assignment(costs)]))
    assert matching.verify()
    assert 600 < max(sizes) < 3 * 600


@pytest.mark.parametrize("top", [10**15, 2**62])
def test_long_integers_are_exact(never_uncompiled, rng, top):
    starts, ends = np.sort(rng.integers(0, top, (2, 300)))
    matching = mg.solve(abs(rng.permutation(starts)[:, None] - ends))
    assert matching.cost == sum(abs(starts - ends).tolist())  # on a line, in order is best
    assert matching.verify()


@pytest.mark.parametrize("shape", [(600, 600), (550, 700), (700, 550)])
@pytest.mark.parametrize(("worst", "maximize"), [(1.0, False), (0.0, True), (10**18, False)])
def test_a_matrix_that_is_mostly_its_worst_value(compiled, rng, shape, worst, maximize):
    others = rng.random(shape) if isinstance(worst, float) else rng.integers(1, 99, shape)
    costs = np.where(rng.random(shape) < 0.003, others, worst)
    matching = mg.solve(costs, maximize=maximize)
    assert matching.cost == pytest.approx(mg.solve(as_sparse(costs), maximize=maximize).cost)
    assert (len(matching), matching.verify()) == (min(shape), True)
    assert all(each.verify() for each in islice(mg.all_optimal(costs, maximize=maximize), 2))


def test_potentials_are_floats_unless_those_would_blur_the_proof(rng):
    costs = rng.random((30, 30)) + 1
    costs[0, 0] = 1e-200
    assert {type(value) for value in mg.solve(costs).potentials.top.values()} == {float}
    top, bottom = mg.solve([[1e18, 0.3], [1e18, 0.2]]).potentials
    assert (top[1] + bottom[1], type(top[1])) == (pytest.approx(0.2, abs=1e-14), Fraction)


@pytest.mark.parametrize("price", [1e2, 1e6, 1e9])
@pytest.mark.parametrize(("shape", "share"), [((900, 400), 1), ((20, 30), 0.3)])
def test_potentials_that_fall_from_a_large_price_keep_the_proof(shape, share, price):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        matrix, prices = rng.random(shape) + 0.1, price * (rng.random(shape[1]) < share)
        found = mg.solve(matrix, unmatched_cost=(0, prices))
        assert found.verify()
        rows, cols = linear_sum_assignment(matrix[:, prices > 0])
        assert found.cost == pytest.approx(matrix[:, prices > 0][rows, cols].sum(), rel=1e-14)


@pytest.mark.parametrize("weight", [1e15, -1e15, 10**12])
def test_equal_weights_that_look_like_a_big_m_keep_their_ranges(weight):
    graph = as_sparse(np.full((1, 3), weight))
    assert sorted(mg.sensitivity(graph).values()) == [(-inf, weight), (weight, inf), (weight, inf)]
    assert len(list(mg.all_optimal(graph))) == 3
