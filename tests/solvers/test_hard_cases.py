"""Inputs on which other solvers go wrong, alone and inside large problems."""

import tracemalloc
from fractions import Fraction
from math import inf, nan

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from support import FAMILIES, as_sparse, run_python, weighted

import matchgraph as mg

B = 1e18
DIAGONAL, CROSSED = [(0, 0), (1, 1)], [(0, 1), (1, 0)]
ROUNDING = [[1.0, 0.1, 0.3, 1.0], [0.7, 0.4, 0.2, 0.7], [1.4, 0.5, 0.7, 1.4], [1.5, 0.6, 0.8, 1.5]]
HALF, THIRD = Fraction(1, 2), Fraction(1, 3)
STRANDED = [[4, inf, inf], [6, inf, inf], [1, 2, 3]]

# name: the problem, the options, pairs that the answer includes, and its cost
CASES = {
    "largest of an impossible": (STRANDED, {"size": "maximum"}, [(0, 0), (2, 1)], 6),
    "costly chain": ([[9, 0, inf], [inf, 9, 0], [inf, inf, 9]], {}, DIAGONAL, 27),
    "needed stand-in": ([[B, 3, B], [B, 2, B], [5, 5, B]], {}, [(1, 1), (2, 0)], B),
    "unused huge edge": ([[9.0, 1.0, B]], {}, [(0, 1)], 1.0),
    "unusable huge gain": ([[-B, 0.5, 0.25], [0.5, inf, inf], [inf, 0.5, 0.5]], {}, [(0, 2)], 1.25),
    "huge numbers": ([[1, 2, B, B], [2, 4, B, B], [3, 6, B, B], [B, B, 1, 1]], {}, CROSSED, B),
    "rounding": (ROUNDING, {}, [], pytest.approx(3.0)),
    "single precision": ([[1e8 + 1, 1e8], [1e8 + 2, 1e8]], {}, DIAGONAL, 2e8 + 1),
    "fixed tolerance": ([[2e-12, 1e-12], [1e-12, 2e-12]], {}, CROSSED, 2e-12),
    "int64": (np.array([[2**53 + 1, 2**53], [2**53, 2**53]]), {}, CROSSED, 2**54),
    "ints beside inf": ([[2**53 + 1, 2**53, inf], [2**53, 2**53, inf]], {}, CROSSED, 2**54),
    "narrow ints": (np.array([[0, 3], [3, 2]], np.uint8), {"maximize": True}, CROSSED, 6),
    "float overflow": ([[-1.5e308, -1e308], [1.5e308, 1.5e308]], {}, DIAGONAL, 0.0),
    "fractions": ([[HALF, THIRD], [THIRD, HALF]], {}, CROSSED, Fraction(2, 3)),
    "mask": (np.ma.array([[1, 5], [5, 1]], mask=[[1, 0], [0, 0]]), {}, CROSSED, 10),
    "limit during the solve": ([[1, 6], [6, 20]], {"limit": 5, "size": "maximum"}, [(0, 0)], 1),
    "limit": ([[1, 4], [4, 6]], {"limit": 5, "size": "maximum"}, CROSSED, 8),
    "price": ([[1, 4], [4, 6]], {"unmatched_cost": 2.5}, [(0, 0)], 1),
    "wide": ([[6, inf, 2, 7], [inf, 9, 3, inf]], {}, [(0, 0), (1, 2)], 9),
    "tall": ([[-9, -8], [-4, -2], [-7, -3]], {}, [(0, 1), (2, 0)], -15),
    "stored zeros": (as_sparse(np.array([[0, 5], [5, 0]])), {}, DIAGONAL, 0),
    "repeats": (scipy.sparse.csr_array(([3, 3, 5], [0, 0, 1], [0, 3])), {}, [(0, 1)], 5),
    "disconnected": (weighted(("a", "x", 1), ("b", "y", 2)), {}, [("a", "x"), ("b", "y")], 3),
    "reversed arc": (
        weighted(("x", "a", 1), ("a", "y", 4), kind=nx.DiGraph),
        {"top_nodes": ["a"]},
        [("a", "x")],
        1,
    ),
    "parallel edges": (
        weighted(("a", "x", 1), ("a", "x", 9), ("a", "y", 4), kind=nx.MultiGraph),
        {"top_nodes": ["a"]},
        [("a", "x")],
        1,
    ),
}


@pytest.mark.parametrize("method", ["auto", "recurrent"])
@pytest.mark.parametrize("name", CASES)
def test_small_case(both_modes, name, method):
    problem, options, pairs, cost = CASES[name]
    matching = mg.solve(problem, method=method, **options)
    assert set(pairs) <= set(matching)
    assert matching.cost == cost
    assert name == "rounding" or type(matching.cost) is type(cost)
    assert matching.verify()


@pytest.mark.parametrize("name", [name for name in CASES if isinstance(CASES[name][0], list)])
@pytest.mark.parametrize("sparse", [False, True])
def test_case_inside_a_large_problem(compiled, listed, name, sparse):
    cells, options, pairs, _ = CASES[name]
    block = FAMILIES["rounded"](np.random.default_rng(0), 280, 280)
    if any(isinstance(weight, float) and weight < inf for row in cells for weight in row):
        block = block / 999
    whole = [row + [None] * 280 for row in cells]
    whole += [[None] * len(cells[0]) + row for row in block.tolist()]
    if sparse:
        edges = [(i, j, weight) for i, row in enumerate(whole) for j, weight in enumerate(row)]
        whole = mg.BipartiteGraph.from_edges(*zip(*edges, strict=True))
    if len(cells) > len(cells[0]):
        options = options | {"size": "maximum"}
    matching = mg.solve(whole, **options)
    assert set(pairs) <= set(matching)
    in_block = [block[i - len(cells), j - len(cells[0])] for i, j in matching if i >= len(cells)]
    assert sum(in_block) == pytest.approx(mg.solve(block, **options).cost, rel=1e-12)
    assert matching.verify()


@pytest.mark.parametrize("stand_in", [1e9, B, np.finfo(float).max])
@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("shape", [(300, 300), (530, 560), (560, 530)])
@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
def test_needed_stand_ins_leave_the_real_costs_optimal(
    compiled, stand_in, maximize, shape, convert
):
    costs = FAMILIES["shifted"](np.random.default_rng(5), *shape)
    sign, far = -1 if maximize else 1, costs > 0.2
    matching = mg.solve(convert(sign * np.where(far, stand_in, costs)), maximize=maximize)
    real = [costs[pair] for pair in matching if not far[pair]]
    best = mg.solve(costs, limit=0.2, size="maximum")
    assert len(real) == len(best) < min(shape) == len(matching)
    assert sum(real) == pytest.approx(best.cost, rel=1e-13)
    assert matching.verify()


@pytest.mark.parametrize("offset", [2**46, 2**53, 2**62, 10**40])
def test_large_integers_in_a_large_matrix(compiled, listed, offset):
    costs = FAMILIES["rounded"](np.random.default_rng(6), 300, 300)
    matching = mg.solve((costs.astype(object) + offset).tolist())
    assert matching.cost == mg.solve(costs).cost + 300 * offset
    assert matching.verify()


@pytest.mark.parametrize("step", [2**47 + 1, 2**62 + 1])
def test_potentials_that_outgrow_the_weights_stay_exact(compiled, step):
    rows = np.arange(3000)
    tops, bottoms = np.r_[rows, rows[:-1]], np.r_[rows, rows[1:]]
    graph = mg.BipartiteGraph.from_edges(tops, bottoms, np.r_[rows * 0 + step, rows[1:] % 7])
    assert mg.solve(graph).verify()
    assert mg.cost_curve(graph)[-1] == 3000 * step


def test_an_impossible_problem_says_why():
    with pytest.raises(mg.InfeasibleError, match=r'\[0, 1\].*\[0\].*size="maximum"') as caught:
        mg.solve(STRANDED)
    assert (caught.value.vertices, caught.value.neighbors, caught.value.max_size) == (
        [0, 1],
        [0],
        2,
    )


def test_nan_is_named():
    with pytest.raises(ValueError, match=r"\(0, 1\) is NaN"):
        mg.solve(np.array([[1, nan, 1], [3, 3, 5], [5, 2, 1]]))


def test_a_price_counts_in_the_objective_only():
    assert mg.solve([[1, 4], [4, 6]], unmatched_cost=2.5).objective == 6


def test_very_many_repeats():
    count = 300_000
    matrix = scipy.sparse.csr_array(([1] * count + [5], [0] * count + [1], [0, count + 1]))
    assert mg.solve(matrix, maximize=True).cost == count


@pytest.mark.parametrize("size", ["full", "maximum", "any", 0])
@pytest.mark.parametrize(
    "problem",
    [np.empty((0, 0)), np.empty((0, 3)), [[], []], [], nx.Graph(), scipy.sparse.csr_array((0, 2))],
)
def test_empty_input(problem, size):
    matching = mg.solve(problem, size=size)
    assert (matching.pairs, matching.cost, matching.verify()) == ([], 0, True)
    assert matching.rows.dtype.kind == matching.cols.dtype.kind == "i"


def test_ties_do_not_move_with_the_hash_seed():
    script = """
        import networkx as nx, matchgraph as mg
        G = nx.Graph((u, v) for u in "abcdef" for v in "uvwxyz")
        print(mg.solve(G).pairs, mg.solve(G, set("abcdef")).pairs)
    """
    assert len({run_python(script, PYTHONHASHSEED=seed) for seed in "123"}) == 1


@pytest.mark.parametrize("options", [{}, {"size": "maximum"}, {"method": "recurrent"}])
def test_a_long_chain(compiled, options):
    rows = np.arange(100_000)
    graph = mg.BipartiteGraph.from_edges(np.r_[rows[:-1], rows], np.r_[rows[1:], rows])
    assert (mg.solve(graph, **options).cols == rows).all()


def test_dead_ends_are_explored_once(both_modes):
    edges = [(r, c) for r in range(120) for c in range(r // 2 * 2, min(r // 2 * 2 + 4, 120))]
    graph = mg.BipartiteGraph.from_edges(*zip(*edges, (120, 0), (120, 1), strict=True))
    assert len(mg.solve(graph, size="maximum")) == len(mg.solve(graph)) == 120


def test_separate_edges_take_linear_memory(compiled):
    matrix = scipy.sparse.eye_array(100_000, format="csr")
    mg.solve(matrix)
    tracemalloc.start()
    matching = mg.solve(matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(matching) == 100_000
    assert peak < 300 * 100_000


@pytest.mark.parametrize("shape", [(25, 367), (200, 200), (200, 260)])
def test_rounding_errors_do_not_compound(compiled, shape):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        costs = np.outer(rng.random(shape[0]), rng.random(shape[1]))
        top, bottom = (np.array(list(side.values())) for side in mg.solve(costs).potentials)
        assert (costs - top[:, None] - bottom).min() > -2e-14


def test_the_proof_holds_for_subnormal_floats(compiled):
    rng = np.random.default_rng(0)
    assert mg.solve(as_sparse(np.outer(rng.random(300), rng.random(330)) * 1e-310)).verify()
