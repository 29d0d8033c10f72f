"""An option means the same in every function that has it, and each gap has a reason."""

import inspect
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, matrices

import matchgraph as mg

OPTIONS = (
    *("top_nodes", "weight", "maximize", "size", "unmatched_cost", "limit", "exact"),
    *("seed", "progress", "capacity", "minimum"),
)

ONE_EACH = dict.fromkeys(["capacity", "minimum"], "b_matching is the function for several partners")
NO_SIDES = {"top_nodes": "a general graph has no sides"}
NO_CHOICE = {"seed": "no tie is left to break: the answer is unique, or all ties are given"}
LAZY = {"progress": "the caller's own loop shows it"}
A_FEW_SOLVES = {"progress": "it takes a few solves at most; watch one with solve"}
EVERY_SIZE = {
    "size": "it goes through every size",
    "unmatched_cost": "prices choose a size, and it goes through every size",
    "exact": "each size is accurate by the rule for rounding; give fractions for more",
}
IN_ORDER = {"seed": "a step follows from the one before; shuffle the input to vary it"}
ALWAYS_EXACT = {"exact": "it always solves exactly"}

GAPS = {
    mg.solve: ONE_EACH,
    mg.solve_many: ONE_EACH,
    mg.b_matching: {},
    mg.transport: dict.fromkeys(["capacity", "minimum"], "supply and demand are the bounds")
    | {
        "size": "amount is the size",
        "unmatched_cost": "a price is a weight, on the edges of one more vertex",
        "seed": "an amount can be split, so a tie need not be settled by lot",
    },
    mg.check: NO_CHOICE | A_FEW_SOLVES,
    mg.grow: ONE_EACH | EVERY_SIZE | IN_ORDER | LAZY,
    mg.cost_curve: ONE_EACH | EVERY_SIZE | NO_CHOICE | A_FEW_SOLVES,
    mg.ranked: ONE_EACH | NO_CHOICE | LAZY,
    mg.all_optimal: ONE_EACH | NO_CHOICE | LAZY | ALWAYS_EXACT,
    mg.optimal_edges: ONE_EACH | NO_CHOICE | A_FEW_SOLVES | ALWAYS_EXACT,
    mg.sensitivity: ONE_EACH | LAZY | {"seed": "it describes the matching that solve gives"},
    mg.bottleneck: ONE_EACH
    | A_FEW_SOLVES
    | {
        "unmatched_cost": "a price trades against a sum, and a bottleneck is no sum",
        "seed": "pass its bottleneck to solve as the limit, with a seed",
    },
    mg.DynamicMatching: ONE_EACH
    | {
        "size": "a change must always succeed, so the size is the largest, or set by the prices",
        "exact": "give fractions",
        "seed": "ties go to the pairs that are there already",
        "progress": "a change takes a few searches",
    },
    mg.general.solve: ONE_EACH | NO_SIDES,
    mg.general.check: ONE_EACH | NO_SIDES | NO_CHOICE | A_FEW_SOLVES,
    mg.general.grow: ONE_EACH | NO_SIDES | EVERY_SIZE | IN_ORDER | LAZY,
    mg.general.cost_curve: ONE_EACH | NO_SIDES | EVERY_SIZE | NO_CHOICE | A_FEW_SOLVES,
}


@pytest.mark.parametrize("function", GAPS, ids=lambda each: f"{each.__module__}.{each.__name__}")
def test_each_option_is_there_unless_there_is_a_reason(function):
    parameters = inspect.signature(function).parameters
    assert set(OPTIONS) - set(parameters) == set(GAPS[function])
    usual = inspect.signature(mg.solve).parameters
    for name in set(OPTIONS) & set(parameters) & set(usual) - {"size"}:
        assert parameters[name].default == usual[name].default


def test_the_table_has_every_function_that_optimises_a_matching():
    public = [getattr(kit, name) for kit in (mg, mg.general) for name in kit.__all__]
    others = mg.cycle_cover, mg.animate, mg.InfeasibleError, mg.VerificationError
    optimising = {
        f for f in public if f not in others and "maximize" in inspect.signature(f).parameters
    }
    assert optimising == set(GAPS)


def as_general(cells):
    graph = nx.empty_graph([*range(len(cells)), *(~j for j in range(len(cells[0])))])
    edges = [(i, ~j, w) for i, row in enumerate(cells) for j, w in enumerate(row) if w is not None]
    graph.add_weighted_edges_from(edges)
    return graph


UNDER_A_LIMIT = {
    "grow": lambda cells, **given: [step.cost for step in mg.grow(cells, **given)],
    "cost_curve": mg.cost_curve,
    "general.grow": lambda c, **given: [
        step.cost for step in mg.general.grow(as_general(c), **given)
    ],
    "general.cost_curve": lambda cells, **given: mg.general.cost_curve(as_general(cells), **given),
    "bottleneck": lambda cells, **given: mg.bottleneck(cells, size="maximum", **given).cost,
    "sensitivity": lambda cells, **given: list(mg.sensitivity(cells, size="maximum", **given)),
    "DynamicMatching": lambda cells, **given: mg.DynamicMatching(cells, **given).matching.cost,
}


@pytest.mark.parametrize("name", UNDER_A_LIMIT)
@given(matrices(*EXACT, "floats", most=4), st.booleans(), st.data())
def test_a_limit_is_the_same_as_leaving_the_worse_edges_out(name, cells, maximize, data):
    limit = data.draw(st.sampled_from([w for row in cells for w in row if w is not None] or [0]))
    kept = [
        [w if w is not None and (w >= limit if maximize else w <= limit) else None for w in row]
        for row in cells
    ]
    found = UNDER_A_LIMIT[name](cells, maximize=maximize, limit=limit)
    assert found == UNDER_A_LIMIT[name](kept, maximize=maximize)


def test_a_matched_edges_range_ends_at_the_limit():
    ranges = mg.sensitivity([[1, 4], [5, 2]], limit=6)
    assert (ranges[0, 0], ranges[0, 1]) == ((-np.inf, 6), (-2, np.inf))
    assert mg.sensitivity([[3, 1]], maximize=True, limit=2.5)[0, 0] == (2.5, np.inf)


def test_a_seed_for_a_batch_does_not_depend_on_the_workers():
    ties = np.ones((12, 5, 5))
    assert mg.solve_many(ties, seed=0) == [mg.solve(ties[0], seed=0)] * 12
    one, other = (
        mg.solve_many(ties, workers, seed=np.random.default_rng(1), chunksize=workers)
        for workers in (1, 5)
    )
    assert one == other
    assert len(set(one)) > 6
    with pytest.raises(ValueError, match="seed is -1"):
        mg.solve_many(ties, seed=-1)


def test_an_allocation_shows_progress_on_request(capsys):
    matrix = np.arange(12).reshape(3, 4)
    assert mg.b_matching(matrix, 2, progress=True) == mg.b_matching(matrix, 2)
    assert "matching" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("pairs", "options", "reason"),
    [
        ([(0, 0), (1, 1), (2, 0)], {}, "optimal, at cost 4"),
        ([(0, 1), (1, 0), (2, 0)], {}, "replacing [(1, 0), (0, 1)] by [(0, 0), (1, 1)] gains 3"),
        ([(0, 0), (1, 0), (2, 0)], {}, "bottom vertex 0 is in 3 pairs, and its capacity is 2"),
        ([(0, 0), (1, 0)], {}, "its size is 2, and size='full' asks for 3"),
        ([(0, 0)], {"minimum": (0, 1)}, "bottom vertex 1 is in 0 pairs, and its minimum is 1"),
        ([(0, 0), (1, 0)], {"size": "maximum"}, "makes it larger"),
        ([], {"unmatched_cost": 1}, "gains 1"),
    ],
)
def test_an_allocation_is_judged_within_its_capacities(pairs, options, reason):
    verdict = mg.check([[1, 5], [1, 2], [1, 9]], pairs, capacity=(1, 2), **options)
    assert reason in verdict.reason


@pytest.mark.parametrize(
    "solve",
    [
        mg.solve,
        lambda matrix: mg.solve(matrix.tolist()),
        mg.bottleneck,
        mg.general.solve,
        lambda matrix: mg.b_matching(matrix, 2),
        lambda matrix: next(islice(mg.ranked(matrix, size=1), 1, None)),
        lambda matrix: mg.DynamicMatching(matrix, unmatched_cost=9).matching,
    ],
)
def test_every_kind_of_matching_has_equality_and_a_notebook_table(solve):
    matrix = np.array([[4, 1], [1, 6]])
    found = solve(matrix)
    assert found == solve(matrix) != solve(2 * matrix)
    assert len({found, solve(matrix)}) == 1
    assert found._repr_html_().count("<tr>") == 1 + len(found)


def test_allocations_are_equal_in_whatever_order_their_edges_came():
    one, other = (
        mg.b_matching(mg.BipartiteGraph.from_edges([1, 1, 0, 0], cols, [1] * 4), 2)
        for cols in (list("xyxy"), list("xyyx"))
    )
    assert one.pairs != other.pairs
    assert (one, hash(one)) == (other, hash(other))
