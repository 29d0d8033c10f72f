import pickle
from fractions import Fraction

import numpy as np
import pytest
from enumeration import Judge, allocations
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, FAMILIES, as_sparse, at_least, matrices

import matchgraph as mg


def check_change(matching, judge, pair, allowed):
    allowed = [each for each in allowed if pair in each]
    if not allowed:
        with pytest.raises(mg.InfeasibleError, match="no matching holds"):
            mg.what_if(matching, *pair)
        return None
    change = mg.what_if(matching, *pair)
    pairs = tuple(sorted(change.matching))
    assert pairs in allowed
    assert set(pairs) == set(matching) - set(change.removed) | set(change.added)
    assert change.added[:1] in ([], [pair])
    extra = judge.cost(pairs) - judge.cost(matching.pairs)
    assert change.extra_cost == (float(extra) if isinstance(change.extra_cost, float) else extra)
    best = min(judge.key(each, False) for each in allowed)
    # The rule for rounding allows a billionth of the smallest weight in the answer.
    least = max(1, min(abs(judge.cells[row][col]) for row, col in pairs))
    assert judge.key(pairs, False) == best or (
        isinstance(change.extra_cost, float)
        and judge.cost(pairs) - best[1] < Fraction(least) / 10**9
    )
    assert pickle.loads(pickle.dumps(change.matching)).verify()
    return change.matching, allowed


def any_pair(cells):
    return st.tuples(st.integers(0, len(cells) - 1), st.integers(0, len(cells[0]) - 1))


@at_least(200)
@given(matrices(*EXACT, "floats", "stand-ins", most=3), st.booleans(), st.data())
def test_a_matching_agrees_with_enumeration(both_modes, cells, maximize, data):
    shape = len(cells), len(cells[0])
    goal = {
        "maximize": maximize,
        "size": data.draw(st.sampled_from(["maximum", "any", 1])),
        "unmatched_cost": data.draw(st.sampled_from([None, (2, 0), (list(range(shape[0])), 1)])),
    }
    limits = {"capacity": [[1] * n for n in shape], "minimum": [[0] * n for n in shape]}
    judge = Judge(cells, goal | limits | {"rules": [], "criterion": "sum", "balance": False})
    if allowed := judge.allowed():
        check_change(mg.solve(cells, **goal), judge, data.draw(any_pair(cells)), allowed)


@at_least(250)
@given(allocations("tied", "integers", "negative", "decimals"), st.data())
def test_an_allocation_agrees_with_enumeration_twice_over(both_modes, problem, data):
    cells, options = problem
    judge = Judge(cells, options)
    if allowed := judge.allowed():
        matching = mg.b_matching(cells, **options)
        if not judge.is_by_cost():
            allowed = [each for each in allowed if len(each) == len(matching)]
        pair = data.draw(any_pair(cells))
        if (changed := check_change(matching, judge, pair, allowed)) and pair not in matching:
            check_change(changed[0], judge, data.draw(any_pair(cells)), changed[1])


@pytest.mark.parametrize("criterion", ["best-first", "worst-first"])
@pytest.mark.parametrize("pair", [(0, 2), (1, 2)])
def test_a_criterion_holds_under_rules_that_do_not_nest(criterion, pair):
    cells, rules = [[0, 0, 0]] * 3 + [[1, 0, 0]], [mg.Apart(0, 1), mg.Apart(0, 3)]
    placed = mg.b_matching(cells, (1, 2), rules=rules, size="maximum", criterion=criterion)
    change = mg.what_if(placed, *pair)
    assert (change.matching.cost, change.matching.verify()) == (0, True)


def test_the_size_under_a_criterion_heeds_every_rule():
    rules = [mg.Quota(), mg.Apart(0, 1), mg.Apart(2, 0)]
    options = {"rules": rules, "size": "maximum", "criterion": "worst-first"}
    assert len(mg.b_matching([[0], [None], [0]], (1, 2), **options)) == 1


@pytest.mark.bounds
@pytest.mark.parametrize("family", ["uniform", "float32", "rounded", "ties"])
@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
def test_one_search_finds_what_a_new_solve_does(compiled, family, convert):
    costs = convert(FAMILIES[family](np.random.default_rng(0), 90, 40))
    rules = [
        mg.Quota(bottom=range(9), capacity=11),
        mg.Apart(3, 4),
        mg.Quota([5], range(20), capacity=0),
    ]
    placed, matched = mg.b_matching(costs, (1, 3), rules=rules), mg.solve(costs)
    for pair in ((3, 7), (80, 39)):
        held = mg.Quota(*pair, minimum=1)
        for old, new in (
            (placed, mg.b_matching(costs, (1, 3), rules=[*rules, held])),
            (matched, mg.b_matching(costs, 1, rules=[held])),
        ):
            change = mg.what_if(old, *pair)
            assert (old.cost + change.extra_cost, change.matching.verify()) == (
                pytest.approx(new.cost),
                True,
            )


def test_points_and_other_kinds_of_matching():
    rng = np.random.default_rng(0)
    points = mg.BipartiteGraph.from_points(rng.random((30, 2)), rng.random((40, 2)))
    expected = mg.what_if(mg.solve(points), 0, 0).extra_cost
    last_step = list(mg.grow(points))[-1].matching
    for matching in (mg.b_matching(points, 1), last_step, mg.DynamicMatching(points).matching):
        change = mg.what_if(matching, 0, 0)
        assert (change.extra_cost, change.matching.verify()) == (pytest.approx(expected), True)


def test_the_words():
    wishes = {"Ana": ["art", "law"], "Ben": ["law", "art"], "Cy": ["art", "bio"], "Di": ["art"]}
    survey = mg.BipartiteGraph.from_choices(wishes)
    placed = mg.b_matching(survey, (1, {"art": 2}), rules=[mg.Quota("Ben", "art", capacity=0)])
    assert (
        str(mg.what_if(placed, "Ana", "art")) == "nothing changes, since the pair is chosen already"
    )
    with pytest.raises(mg.InfeasibleError, match=r"conflicts with the rule Quota\(top=\['Ben'\]"):
        mg.what_if(placed, "Ben", "art")
    with pytest.raises(mg.InfeasibleError, match="it is no edge"):
        mg.what_if(placed, "Ana", "bio")
    with pytest.raises(ValueError, match="did you mean 'Ana'"):
        mg.what_if(placed, "ana", "bio")
    few = mg.solve({"Ana": {"art": 1}, "Ben": {"art": 3}})
    assert str(mg.what_if(few, "Ben", "art")) == "Ben gets art, Ana loses art; the total is 2 worse"
