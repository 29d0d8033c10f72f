"""Every function on floats of mixed scale, against exact arithmetic."""

import math
from collections import Counter
from fractions import Fraction
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import as_sparse

import matchgraph as mg
from matchgraph.testing import all_matchings, brute_force, mixed_scale_problems

SMALL = mixed_scale_problems(max_side=4)
# With the fixture `listed`, these reach the shortlists, the auction and the common worst value.
ANY_SIZE = (
    SMALL
    | mixed_scale_problems(min_side=5, max_side=14)
    | mixed_scale_problems(min_side=33, max_side=48)
)
SIZES = st.sampled_from(["full", "maximum", "any", 2])
FLAG = st.booleans()
BILLIONTH = Fraction(1, 10**9)

pytestmark = pytest.mark.usefixtures("listed")


class Case:
    """A drawn problem, which is negated when it is maximised."""

    def __init__(self, drawn, maximize, sparse=False, size="maximum", priced=False):
        self.costs, price = drawn
        self.price = price if priced else None
        self.sign = -1 if maximize else 1
        self.problem = (as_sparse if sparse else np.asarray)(self.sign * self.costs)
        self.options = {"maximize": maximize, "size": size, "unmatched_cost": self.price}

    def cost(self, pairs):
        """The exact objective, as a cost, less the prices of all vertices."""
        return sum(Fraction(self.costs[pair]) - 2 * Fraction(self.price or 0) for pair in pairs)

    def tolerance(self, pairs, rival=()):
        """What the rule promises: a billionth of the least own weight that is not `rival`'s too."""
        own = [abs(self.costs[pair]) for pair in set(pairs) - set(rival)]
        if self.price and 2 * len(pairs) < sum(self.costs.shape):
            own.append(self.price)
        magnitudes = np.abs(self.costs[self.costs != 0])
        least = min(own, default=0) or magnitudes.min(initial=self.price or 1.0)
        return 16 * (len(pairs) + 1) * BILLIONTH * Fraction(least)

    def best(self, size=None):
        """The exact optimum, whose proof is checked here in plain fractions."""
        options = self.options if size is None else self.options | {"size": size}
        best = mg.solve(self.problem, exact=True, **options)
        u, v = ([self.sign * x for x in side.values()] for side in best.potentials)
        for i, j in np.argwhere(self.costs < math.inf).tolist():
            assert Fraction(self.costs[i, j]) >= u[i] + v[j]
        assert all(self.costs[i, j] == u[i] + v[j] for i, j in best)
        for side, free in ((u, best.unmatched_top), (v, best.unmatched_bottom)):
            level = Fraction(self.price or 0) if options["size"] == "any" else max(side)
            assert max(side) <= level
            assert all(side[vertex] == level for vertex in free)
        return best

    def excess(self, pairs, rival):
        """By how much `pairs` are worse than `rival`, beyond what is allowed where they differ."""
        return self.cost(pairs) - self.cost(rival) - self.tolerance(pairs, rival)

    def is_feasible(self):
        size, largest = self.options["size"], mg.dulmage_mendelsohn(self.costs).rank
        return largest >= {"full": min(self.costs.shape), "maximum": 0, "any": 0}.get(size, size)

    def require_best(self, matching, best):
        assert self.options["size"] == "any" or len(matching) == len(best)
        assert self.cost(matching) >= self.cost(best)
        assert self.excess(matching, best) <= 0
        assert matching.verify()


CASES = st.builds(Case, ANY_SIZE, FLAG, FLAG, SIZES, FLAG).filter(Case.is_feasible)
SMALL_CASES = st.builds(Case, SMALL, FLAG, FLAG, SIZES, FLAG).filter(Case.is_feasible)
PLAIN_CASES = st.builds(Case, ANY_SIZE, FLAG, FLAG)


def as_float(exact):
    return float(exact) if abs(exact) < 2**1024 - 2**970 else math.inf if exact > 0 else -math.inf


@given(CASES, st.sampled_from(["auto", "auto", "recurrent"]))
def test_solve(compiled, case, method):
    best = case.best()
    assert best.verify()
    case.require_best(mg.solve(case.problem, method=method, **case.options), best)


@given(SMALL_CASES)
def test_the_exact_route_agrees_with_enumeration(both_modes, case):
    optimum = brute_force(case.problem, **case.options)
    assert case.best().pairs in optimum.matchings
    found = list(mg.all_optimal(case.problem, **case.options))
    assert sorted(matching.pairs for matching in found) == sorted(optimum.matchings)
    assert found[-1].verify()


@given(CASES)
def test_all_optimal(compiled, case):
    found = list(islice(mg.all_optimal(case.problem, **case.options), 4))
    assert {case.cost(matching) for matching in found} == {case.cost(case.best())}
    assert len(set(found)) == len(found)
    assert found[-1].verify()


@given(PLAIN_CASES, FLAG)
def test_grow_and_cost_curve(compiled, case, explain):
    maximize, pairs = case.options["maximize"], set()
    curve = mg.cost_curve(case.problem, maximize=maximize)
    steps = list(mg.grow(case.problem, explain, maximize=maximize))
    assert len(steps) + 1 == len(curve) == len(case.best()) + 1
    earlier = 0  # a step cannot undo what was negligible for the steps before it
    for step in steps:
        tops, bottoms = step.path[::2], step.path[1::2]
        pairs = pairs - set(zip(tops[1:], bottoms, strict=False)) | set(
            zip(tops, bottoms, strict=True)
        )
        assert pairs == set(step.matching)
        assert step.matching.verify()
        earlier = max(earlier, case.tolerance(pairs))
        if step.size < 5 or step.size % 11 == 0 or step is steps[-1]:
            rival = case.best(step.size)
            best = case.cost(rival)
            assert case.excess(pairs, rival) <= earlier
            assert case.sign * curve[step.size] == pytest.approx(as_float(best), rel=1e-7, abs=0)
        if explain:
            winner = (max if maximize else min)(step.min1, step.min2)
            assert step.cost == pytest.approx(winner, rel=1e-14, abs=float(earlier))


@given(SMALL_CASES.filter(lambda case: case.options["size"] != 2))
def test_the_whole_ranking(both_modes, case):
    ranking = list(mg.ranked(case.problem, **case.options))
    everything = [pairs for pairs, _ in all_matchings(case.costs)]
    if case.options["size"] != "any":
        everything = [pairs for pairs in everything if len(pairs) == len(ranking[0])]
    assert sorted(matching.pairs for matching in ranking) == sorted(everything)
    require_order(case, ranking)


@given(CASES.filter(lambda case: case.options["size"] != 2))
def test_the_start_of_a_ranking(compiled, case):
    ranking = list(islice(mg.ranked(case.problem, **case.options), 3))
    case.require_best(ranking[0], case.best())
    require_order(case, ranking)
    if len(ranking) > 1 and len(ranking[0]):  # the runner-up is no worse than a drop of one pair
        costs = case.costs.copy()
        costs[ranking[0].pairs[0]] = math.inf
        size = "any" if case.options["size"] == "any" else len(ranking[0])
        if size == "any" or mg.dulmage_mendelsohn(costs).rank >= size:
            rival = mg.solve(costs, size=size, unmatched_cost=case.price, exact=True)
            assert case.excess(ranking[1], rival) <= case.tolerance(rival, ranking[1])


def require_order(case, ranking):
    for earlier, later in pairwise(ranking):
        terms = Counter(case.costs[pair] for pair in earlier)
        terms.subtract(case.costs[pair] for pair in later)
        rounding = sum(abs(Fraction(term) * count) for term, count in terms.items()) / 2**44
        assert case.excess(earlier, later) <= case.tolerance(later, earlier) + rounding
    assert all(matching.verify() for matching in ranking[:12] + ranking[-3:])


@given(PLAIN_CASES, st.integers(0, 2**32))
def test_dynamic_matching(compiled, case, seed):
    rng, maximize = np.random.default_rng(seed), case.options["maximize"]
    dynamic = mg.DynamicMatching(case.problem, maximize=maximize)
    pool = np.append(case.costs, [math.inf, 0.5, 1e18])
    for _ in range(6):
        pairs = dynamic.matching.pairs
        edge = tuple(rng.integers(case.costs.shape).tolist())
        edge = pairs[rng.integers(len(pairs))] if pairs and rng.random() < 0.6 else edge
        case.costs = case.costs.copy()
        case.costs[edge] = rng.choice(pool[-3:] if rng.random() < 0.2 else pool)
        case.problem = case.sign * case.costs
        dynamic.set_weight(*edge, case.problem[edge])
        best = mg.solve(case.problem, maximize=maximize, size="maximum", exact=True)
        case.require_best(dynamic.matching, best)
        assert dynamic.matching.cost == as_float(case.sign * case.cost(dynamic.matching))
    if len(edges := np.argwhere(case.costs < math.inf)):
        dynamic.force(*(edge := tuple(rng.choice(edges).tolist())))
        assert edge in dynamic.matching.pairs
        assert dynamic.matching.verify()


@given(
    PLAIN_CASES, st.sampled_from([(1, 2), (2, 2), (3, 1)]), st.sampled_from(["maximum", "any", 1])
)
def test_b_matching(compiled, case, capacity, size):
    assume((case.costs < math.inf).any())
    options = {"capacity": capacity, "size": size, "maximize": case.options["maximize"]}
    best, found = (mg.b_matching(case.problem, exact=exact, **options) for exact in (True, False))
    u, v = ([case.sign * x for x in side.values()] for side in best.potentials)
    chosen = set(best)
    for i, j in np.argwhere(case.costs < math.inf).tolist():
        reduced = Fraction(case.costs[i, j]) - u[i] - v[j]
        assert reduced <= 0 if (i, j) in chosen else reduced >= 0
    assert 0 <= case.cost(found) - case.cost(best) <= case.tolerance(found.pairs)
    assert best.verify()
    assert found.verify()


@given(CASES)
def test_sensitivity(compiled, case):
    ranges = mg.sensitivity(case.problem, **case.options)
    exact = mg.sensitivity(case.problem, exact=True, **case.options)
    assume(ranges.matching.pairs == exact.matching.pairs)
    tolerance = case.tolerance(ranges.matching.pairs)
    for edge in [edge for edge in ranges if edge[1] < 2]:
        for end, true_end in zip(ranges[edge], exact[edge], strict=True):
            if math.isinf(end):
                assert end == (true_end if isinstance(true_end, float) else as_float(true_end))
            else:
                assert abs(Fraction(end) - true_end) <= tolerance + 16 * BILLIONTH * abs(true_end)


@given(SMALL_CASES)
def test_exact_sensitivity_agrees_with_enumeration(both_modes, case):
    ranges = mg.sensitivity(case.problem, exact=True, **case.options)
    best = ranges.matching.pairs
    rivals = [pairs for pairs, _ in all_matchings(case.costs)]
    rivals = [p for p in rivals if case.options["size"] == "any" or len(p) == len(best)]
    for edge, ends in ranges.items():
        gaps = [case.cost(p) - case.cost(best) for p in rivals if (edge in p) != (edge in best)]
        weight = case.sign * Fraction(case.costs[edge])
        assert [abs(end - weight) for end in ends if not isinstance(end, float)] == sorted(gaps)[:1]


@given(SMALL_CASES, st.data())
def test_check_forgives_a_few_roundings_and_no_more(both_modes, case, data):
    size = len(case.best())
    rivals = [pairs for pairs, _ in all_matchings(case.costs)]
    rivals = [p for p in rivals if case.options["size"] == "any" or len(p) == size]
    pairs = data.draw(st.sampled_from(sorted(rivals, key=case.cost)[:4]))

    def is_clearly_better(other):
        changed = [abs(Fraction(case.costs[edge])) for edge in set(pairs) ^ set(other)]
        paid = 2 * Fraction(case.price or 0) * abs(len(other) - len(pairs))
        return case.cost(pairs) - case.cost(other) > (sum(changed) + paid) / 2**48

    verdict = mg.check(case.problem, pairs, **case.options)
    if case.cost(pairs) == min(map(case.cost, rivals)):
        assert verdict.optimal
    elif any(map(is_clearly_better, rivals)):
        assert not verdict.optimal


@given(CASES, st.integers(0, 2**32))
def test_a_matching_that_is_worse_by_some_roundings_is_rejected(compiled, case, seed):
    """Two pairs are undercut by the other two edges between their ends."""
    best = case.best()
    assume(len(best) > 1)
    (a, x), (b, y) = np.random.default_rng(seed).permutation(best.pairs)[:2].tolist()
    with np.errstate(over="ignore"):
        unit = np.spacing(max(abs(case.costs[a, x]), abs(case.costs[b, y])))
        costs = case.costs.copy()
        costs[a, y], costs[b, x] = costs[a, x] - 64 * unit, costs[b, y]
    assume(np.isfinite(costs[a, y]))
    assert not mg.check(case.sign * costs, best.pairs, **case.options).optimal


@given(st.builds(Case, ANY_SIZE, FLAG, st.just(False), SIZES, FLAG).filter(Case.is_feasible), FLAG)
def test_a_proof_fails_once_an_edge_undercuts_it(compiled, case, exact):
    matching = mg.solve(case.problem, exact=exact, progress=False, **case.options)
    assume(len(matching) > 1 and np.shares_memory(matching._data.edges.weights, case.problem))
    (a, x), (b, y) = matching.pairs[:2]
    least = max(abs(case.costs[a, x]), abs(case.costs[b, y]), np.finfo(float).tiny)
    with np.errstate(over="ignore"):
        margin = 1000 * np.spacing(matching._answer.scale) + 2 * np.spacing(least)
        cheaper = case.costs[a, x] - max(margin, matching._data.extent.integral)
    assume(np.isfinite(cheaper))
    case.problem[a, y], case.problem[b, x] = case.sign * cheaper, case.problem[b, y]
    with pytest.raises(mg.VerificationError):
        matching.verify()
