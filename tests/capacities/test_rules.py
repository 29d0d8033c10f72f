import contextlib
import pickle
from dataclasses import replace

import numpy as np
import pytest
from enumeration import Judge, allocations
from hypothesis import given
from hypothesis import strategies as st
from ortools.sat.python import cp_model
from support import as_networkx, at_least

import matchgraph as mg
from matchgraph.capacities import sifting

WISHES = {"Ana": ["art", "law"], "Ben": ["art", "law"], "Cy": ["art", "bio"], "Di": ["bio", "art"]}
SURVEY = mg.BipartiteGraph.from_choices(WISHES)


@at_least(300)
@given(allocations("tied", "tied", "integers", "negative", "decimals", "large integers"), st.data())
def test_every_mixture_agrees_with_enumeration(both_modes, monkeypatch, problem, data):
    cells, options = problem
    monkeypatch.setattr(sifting, "_FEW_CHOICES", data.draw(st.sampled_from([0, 100])))
    monkeypatch.setattr(sifting, "_FIRST_FOR_A_VERTEX", 1)
    judge, seed = Judge(cells, options), data.draw(st.sampled_from([None, None, 5]))
    if not (allowed := judge.allowed()):
        with pytest.raises(mg.InfeasibleError) as caught:
            mg.b_matching(cells, **options)
        blamed = list(caught.value.rules)
        assert not judge.allowed(blamed)
        assert all(judge.allowed(blamed[:at] + blamed[at + 1 :]) for at in range(len(blamed)))
        if 'size="maximum"' in str(caught.value) and blamed:
            assert judge.allowed(size="maximum")
        return
    found = mg.b_matching(cells, seed=seed, **options)
    pairs = tuple(sorted(found))
    assert pairs in allowed
    assert found.verify()
    if options["size"] == "any" and not judge.is_by_cost():
        least = min(map(judge.cost, allowed))
        assert not found.optimal or len(pairs) in {
            len(each) for each in allowed if judge.cost(each) == least
        }
        allowed = [each for each in allowed if len(each) == len(pairs)]
    best = min(allowed, key=judge.key)
    if found.optimal:
        assert judge.key(pairs) == judge.key(best)
        assert found.lower_bound == found.objective
    else:  # the weights were too long for doubles
        assert abs(found.cost) > 2**40 or max(map(abs, judge.levels)) > 2**40
        assert judge.sign * (found.objective - found.lower_bound) >= judge.cost(pairs) - judge.cost(
            best
        )


@at_least(100)
@given(allocations("floats", "stand-ins", "huge integers", "huge fractions"))
def test_quotas_on_other_numbers_and_a_networkx_graph(problem):
    cells, options = problem
    quotas, count = [each for each in options["rules"] if isinstance(each, mg.Quota)], len(cells)
    judge = Judge(cells, options | {"rules": quotas, "size": "maximum"})
    renamed = [
        replace(each, bottom=each.bottom and [count + j for j in each.bottom]) for each in quotas
    ]
    options |= {"rules": renamed, "size": "maximum"}
    if allowed := judge.allowed():
        found = mg.b_matching(as_networkx(cells), exact=True, **options)
        pairs = [(i, j - count) for i, j in found]
        assert found.verify()
        assert found.potentials is None or judge.key(pairs) == min(map(judge.key, allowed))


def by_cp_sat(costs, places, rules):
    """An independent integer program: each row takes one column."""
    model, (n, m) = cp_model.CpModel(), costs.shape
    x = np.array([[model.new_bool_var("") for _ in range(m)] for _ in range(n)])
    for row in x:
        model.add_exactly_one(row.tolist())
    for col in x.T:
        model.add(sum(col) <= places)
    for rule in rules:
        if isinstance(rule, mg.Quorum):
            for col in x.T:
                domain = cp_model.Domain.from_intervals([[0, 0], [rule.minimum, n]])
                model.add_linear_expression_in_domain(sum(col), domain)
        elif isinstance(rule, mg.Quota):
            block = x[list(rule.top or range(n))][:, list(rule.bottom or range(m))]
            for part in {None: [block], "top": block, "bottom": block.T}[rule.each]:
                model.add_linear_constraint(
                    part.sum(), rule.minimum, n if rule.capacity is None else rule.capacity
                )
        else:
            for a, b in x[list(rule.tops)].T:
                model.add(a == b if isinstance(rule, mg.Together) else a + b <= 1)
    model.minimize((x * costs.astype(object)).sum())
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value


NESTED = [
    mg.Quota(bottom=[0, 1, 2], capacity=18),
    mg.Quota(bottom=[0, 1], capacity=9),
    mg.Quota(top=range(12), minimum=1, each="bottom"),
    mg.Apart(1, 2),
    mg.Apart(20, 21),
    mg.Quota(top=range(30, 36), bottom=[6, 7], minimum=1, each="top"),
    mg.Quota([40], [0], capacity=0),
]
HARD = [
    mg.Quorum(7),
    mg.Together(50, 51),
    mg.Together(51, 52),
    mg.Apart(21, 22),
    mg.Quota(range(40, 60), [0, 3], capacity=2),
]


@pytest.mark.bounds
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "rules", [NESTED, HARD, NESTED[:5] + HARD[1:]], ids=["nested", "hard", "both"]
)
def test_an_independent_integer_program_agrees(compiled, monkeypatch, rules, seed):
    monkeypatch.setattr(sifting, "_FEW_CHOICES", 100)
    monkeypatch.setattr(sifting, "_FIRST_FOR_A_VERTEX", 2)
    costs = np.random.default_rng(seed).integers(50, size=(60, 8)) + 6 * np.arange(8)
    found = mg.b_matching(costs, (1, 12), rules=rules)
    assert (found.cost, found.optimal, found.verify()) == (by_cp_sat(costs, 12, rules), True, True)
    assert (found.potentials is not None) == (rules is NESTED)
    floats = mg.b_matching(costs / 7e9, (1, 12), rules=rules)
    assert (floats.cost * 7e9, floats.optimal) == (pytest.approx(found.cost), True)


@pytest.mark.parametrize(
    "options", [{}, {"size": "maximum"}, {"balance": "first"}, {"criterion": "best-first"}]
)
@pytest.mark.parametrize(
    "rule", [mg.Quota(bottom=[0, 1], capacity=2), mg.Apart(0, 1), mg.Quota([2], [0, 2], capacity=0)]
)
def test_the_verifier_accepts_no_other_choice(rule, options):
    cells = np.array([[1, 4, 32], [2, 16, 64], [8, 256, 128]])
    found, accepted = mg.b_matching(cells, (1, 2), rules=[rule], **options), []
    for cols in map(np.array, np.ndindex(3, 3, 3)):
        other = pickle.loads(pickle.dumps(found))
        other._answer = other._answer._replace(cols=cols, weights=cells[range(3), cols])
        with contextlib.suppress(mg.VerificationError):
            accepted.append(other.verify() and other.pairs)
    assert accepted == [found.pairs]


def test_an_answer_without_a_proof_is_still_checked_against_every_rule():
    found = mg.b_matching([[1, 5], [3, 2]], (1, 2), rules=mg.Together(0, 1))
    assert (found.potentials, found.optimal, found.lower_bound) == (None, True, 4)
    found._answer = found._answer._replace(cols=np.array([0, 1]), weights=np.array([1, 2]))
    with pytest.raises(mg.VerificationError, match=r"break the rule Together\(0, 1\)"):
        found.verify()


@pytest.mark.parametrize("maximize", [False, True])
def test_the_time_limit_gives_an_honest_answer(monkeypatch, maximize):
    costs = np.random.default_rng(0).integers(50, size=(30, 8))
    options = {"rules": [mg.Quorum(7)], "maximize": maximize}
    best, solve = mg.b_matching(costs, (1, 9), **options), sifting.integer_program
    with pytest.raises(TimeoutError, match="larger time_limit"):
        mg.b_matching(costs, (1, 9), time_limit=0, **options)

    def cut_short(costs, *more, **problem):
        result, exact = solve(0 * costs, *more, **problem), solve(costs, *more, **problem)
        result.status, result.mip_dual_bound = 1, exact.fun - 2.5
        return result

    monkeypatch.setattr(sifting, "integer_program", cut_short)
    early = mg.b_matching(costs, (1, 9), time_limit=60, **options)
    assert (early.optimal, early.verify()) == (False, True)
    assert early.lower_bound == best.cost + (2 if maximize else -2)


@pytest.mark.parametrize(
    ("rules", "blamed", "message"),
    [
        (
            [mg.Quota(bottom=["art", "law"], capacity=1), mg.Apart("Cy", "Di")],
            [0],
            r"for top vertices \['Ana', 'Ben'\]. Relax it, or pass size=",
        ),
        (
            [mg.Together("Ana", "Ben"), mg.Quorum(2), mg.Apart("Ben", "Ana")],
            [2, 0],
            "Apart.*Together.*cannot all hold",
        ),
        (
            [mg.Quota(top=["Ana", "Ben"], minimum=1, each="bottom")],
            [0],
            r"for bottom vertices \['bio'\]. Relax it$",
        ),
    ],
)
def test_a_conflict_is_named(rules, blamed, message):
    with pytest.raises(mg.InfeasibleError, match=message) as caught:
        mg.b_matching(SURVEY, (1, 2), rules=rules)
    assert pickle.loads(pickle.dumps(caught.value)).rules == [rules[at] for at in blamed]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (
            lambda: mg.Together("Ana", "Bem"),
            "names 'Bem', which is no top vertex; did you mean 'Ben'",
        ),
        (lambda: mg.Quota(["art"]), "it is a bottom vertex"),
        (lambda: mg.Quorum({"Law": 2}), "did you mean 'law'"),
        (lambda: mg.Apart(["Ana", "Ben"]), r"Apart\(\*labels\)"),
        (lambda: mg.Quota(minimum=2, capacity=1), "lower its minimum"),
        (lambda: mg.Quota(capacity=1.5), "give a whole number"),
        (lambda: mg.Quota(each="paper"), "use 'top', 'bottom' or None"),
        (lambda: ("Ana", "Ben"), "give a list of Quota"),
    ],
)
def test_a_rule_that_is_wrong(rule, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mg.b_matching(SURVEY, (1, 2), rules=[rule()])


def test_everyone_gets_one_before_anyone_gets_two():
    treated, controls = np.array([0.0, 0.1, 0.9]), np.array([0.0, 0.05, 0.1, 0.2])
    gaps = mg.BipartiteGraph.from_points(treated, controls)
    for limit in (None, 0.75):
        loads = (
            mg.b_matching(gaps, (3, 1), size="maximum", limit=limit, balance=each).loads.top[2]
            for each in (True, "first")
        )
        assert list(loads) == [0, 1]


def test_a_criterion_on_too_many_weights_says_what_to_do():
    costs = np.random.default_rng(0).random((200, 200))
    worst = mg.b_matching(costs, 1, criterion="worst-first")
    assert (costs[worst.rows, worst.cols].max(), worst.verify()) == (
        mg.bottleneck(costs).bottleneck,
        True,
    )
    with pytest.raises(ValueError, match="40,000 different weights"):
        mg.b_matching(costs, 1, criterion="best-first")
    assert mg.b_matching(costs.round(1), 1, criterion="best-first").verify()
