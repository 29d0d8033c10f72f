import contextlib
import pickle
from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, FAMILIES, as_sparse, at_least, matrices, total, weighted

import matchgraph as mg
from matchgraph.testing import capacities

GRAPH = weighted(("a", "x", 1), ("b", "x", 2), ("b", "y", 7), ("c", "x", 3), ("c", "y", 4))


@at_least(400)
@given(matrices(*EXACT, "floats", "stand-ins", most=3), st.booleans(), st.data())
def test_every_size_agrees_with_enumeration(both_modes, cells, maximize, data):
    sides = len(cells), len(cells[0])
    most, least = data.draw(capacities(sides)).values()
    size = data.draw(st.sampled_from(["full", "maximum", "any", 0, 1, 2, 4]))
    edges = [(i, j) for i, row in enumerate(cells) for j, w in enumerate(row) if w is not None]

    def fits(pairs):
        degrees = [Counter(pair[side] for pair in pairs) for side in (0, 1)]
        return all(
            least[s][v] <= degrees[s][v] <= most[s][v] for s in (0, 1) for v in range(sides[s])
        )

    allowed = [list(pairs) for k in range(10) for pairs in combinations(edges, k) if fits(pairs)]
    wanted = {"full": min(map(sum, most)), "maximum": max(map(len, allowed), default=0)}.get(
        size, size
    )
    allowed = [pairs for pairs in allowed if wanted in ("any", len(pairs))]
    options = {"capacity": most, "minimum": least, "size": size, "maximize": maximize}
    if not allowed:
        with pytest.raises(mg.InfeasibleError) as caught:
            mg.b_matching(cells, **options)
        check_shortage(caught.value, edges, least, most, size)
        return
    result = mg.b_matching(cells, **options)
    assert result.pairs in allowed
    check_verdict(cells, data.draw(st.sampled_from(allowed)), allowed, options)
    assert result.verify()
    best = (max if maximize else min)(total(cells, pairs) for pairs in allowed)
    if isinstance(result.cost, float):
        assert abs(total(cells, result) - best) < 1e-9
    else:
        assert Fraction(result.cost) == total(cells, result) == best


def check_verdict(cells, pairs, allowed, options):
    """`check` finds an allowed choice optimal, or else a better one that is allowed too."""
    sign, verdict = (-1) ** options["maximize"], mg.check(cells, pairs, exact=True, **options)
    costs = [sign * total(cells, each) for each in allowed]
    assert verdict.valid
    assert verdict.optimal == (sign * total(cells, pairs) == min(costs))
    if not verdict.optimal:
        better = sorted(set(pairs) - set(verdict.remove) | set(verdict.add))
        assert sign * total(cells, pairs) - costs[allowed.index(better)] == verdict.gain > 0


def check_shortage(error, edges, least, most, size):
    if not error.vertices:
        assert isinstance(size, int)
        return
    side = int(error.side == "bottom")
    is_filled = size == "full" and sum(most[side]) <= sum(most[1 - side])
    need = sum((most if is_filled else least)[side][vertex] for vertex in error.vertices)
    links = Counter(edge[1 - side] for edge in edges if edge[side] in error.vertices)
    assert sorted(links) == error.neighbors
    assert need > sum(min(count, most[1 - side][other]) for other, count in links.items())


@pytest.mark.parametrize("capacity", [(1, 7), (3, 10), (2, 13)])
@pytest.mark.parametrize("size", ["full", "maximum"])
def test_networkxs_flow_agrees(compiled, capacity, size):
    matrix = FAMILIES["rounded"](np.random.default_rng(0), 120, 20)
    network = nx.DiGraph()
    network.add_edges_from(("s", i, {"capacity": capacity[0]}) for i in range(120))
    network.add_edges_from((~j, "t", {"capacity": capacity[1]}) for j in range(20))
    network.add_edges_from(
        (i, ~j, {"capacity": 1, "weight": int(w)}) for (i, j), w in np.ndenumerate(matrix)
    )
    cost = nx.cost_of_flow(network, nx.max_flow_min_cost(network, "s", "t"))
    for problem in (matrix, as_sparse(matrix), matrix / 8):
        result = mg.b_matching(problem, capacity=capacity, size=size)
        assert (result.cost * (8 if isinstance(result.cost, float) else 1), result.verify()) == (
            cost,
            True,
        )


def test_capacity_one_is_an_ordinary_matching():
    matrix = FAMILIES["shifted"](np.random.default_rng(0), 60, 70)
    assert mg.b_matching(matrix, capacity=1).pairs == mg.solve(matrix).pairs


def test_limits_by_label_and_views_of_the_result():
    result = mg.b_matching(GRAPH, capacity={"x": None, "y": 2}, minimum={"y": 1})
    assert (result.pairs, result.cost) == ([("a", "x"), ("b", "x"), ("c", "y")], 7)
    assert result.to_networkx().degree["x"] == 2
    top, bottom = result.potentials
    assert all((w <= top[u] + bottom[v]) for u, v, w in result.to_networkx().edges(data="weight"))
    assert pickle.loads(pickle.dumps(result)).verify()
    assert len(mg.b_matching(GRAPH, capacity=None, limit=3)) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity": -1}, "capacity of the top vertices is -1"),
        ({"capacity": {"x": 1.5}}, "bottom vertex 'x' is 1.5"),
        ({"capacity": {"q": 2}}, r"names \['q'\]"),
        ({"capacity": 1, "minimum": {"y": 2}}, "'y' has minimum 2 and capacity 1"),
        ({"capacity": (1, 3), "minimum": {"y": 3}}, r"\['y'\] need 3 partners.*can give 2"),
        ({"capacity": (1, 3), "size": 4}, "allow from 0 to 3"),
    ],
)
def test_limits_that_are_wrong_or_cannot_be_met(options, message):
    with pytest.raises(ValueError, match=message):
        mg.b_matching(GRAPH, **options)


@pytest.mark.parametrize("size", ["full", "maximum", "any", 2])
def test_the_verifier_accepts_no_other_choice(size):
    result = mg.b_matching(GRAPH, capacity=(1, 2), size=size, maximize=True)
    edges = np.array([(0, 0, 1), (1, 0, 2), (1, 1, 7), (2, 0, 3), (2, 1, 4)])
    accepted = []
    for mask in range(32):
        rows, cols, weights = edges[np.flatnonzero(mask >> np.arange(5) & 1)].T
        forged = result._answer._replace(
            rows=rows, cols=cols, weights=weights, amounts=rows * 0 + 1
        )
        other = mg.BMatching(result._problem, forged)
        with contextlib.suppress(mg.VerificationError):
            accepted.append(other.verify() and other.pairs)
    assert accepted == [result.pairs]


def test_the_verifier_reads_the_users_own_graph():
    graph = weighted(("a", "x", 1), ("a", "x", 2), ("a", "y", 5), ("b", "y", 9), kind=nx.MultiGraph)
    limited = mg.b_matching(graph, 2, top_nodes="ab", size="maximum", limit=6)
    assert (limited.cost, limited.verify()) == (6, True)
    for limit, fault in (
        (None, "may be worth|is better|escapes"),
        (Fraction(4), "beyond the limit"),
    ):
        problem = limited._problem._replace(goal=limited._goal._replace(limit=limit))
        with pytest.raises(mg.VerificationError, match=fault):
            mg.BMatching(problem, limited._answer).verify()
