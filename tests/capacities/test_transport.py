import pickle
from decimal import Decimal
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, FAMILIES, as_sparse, at_least, matrices, weighted

import matchgraph as mg
from matchgraph import routes

COSTS = {"north": {"a": 4, "b": 6}, "south": {"a": 5, "b": 3}}
SUPPLY, DEMAND = {"north": 30, "south": 20}, {"a": 25, "b": 25}


def every_plan(cells, supply, demand, most):
    edges = [(i, j) for i, row in enumerate(cells) for j, w in enumerate(row) if w is not None]
    for amounts in product(*(range(min(supply[i], demand[j], most(i, j)) + 1) for i, j in edges)):
        plan = np.zeros((len(supply), len(demand)), int)
        for edge, amount in zip(edges, amounts, strict=True):
            plan[edge] = amount
        if (plan.sum(1) <= supply).all() and (plan.sum(0) <= demand).all():
            cost = sum(Fraction(cells[i][j]) * int(plan[i, j]) for i, j in edges)
            yield int(plan.sum()), cost


@at_least(200)
@given(matrices(*EXACT, "stand-ins", "extreme floats", most=3), st.booleans(), st.data())
def test_every_kind_of_number_agrees_with_enumeration(both_modes, cells, maximize, data):
    cells = cells[:2] if len(cells[0]) == 3 else cells
    supply, demand = ([data.draw(st.integers(0, 3)) for _ in side] for side in (cells, cells[0]))
    limits = {(0, 0): data.draw(st.integers(0, 2))} if data.draw(st.booleans()) else {}
    amount = data.draw(st.none() | st.integers(0, 4))
    unit = data.draw(st.sampled_from([1, Fraction(1, 3), Decimal("0.1"), 10**30, 0.25]))
    plans = list(every_plan(cells, supply, demand, lambda *edge: limits.get(edge, 3)))
    moved = min(sum(supply), sum(demand)) if amount is None else amount
    costs = [cost for size, cost in plans if size == moved]
    sides = [[each * unit for each in side] for side in (supply, demand)]
    options = {"maximize": maximize, "exact": True, "amount": amount and amount * unit}
    options["edge_capacity"] = {edge: most * unit for edge, most in limits.items()} or None
    if not costs:
        with pytest.raises(mg.InfeasibleError, match="pass amount=") as caught:
            mg.transport(cells, *sides, **options)
        assert caught.value.max_size == max(plans)[0] * unit
        return
    plan = mg.transport(cells, *sides, **options)
    assert Fraction(plan.cost) == (max if maximize else min)(costs) * Fraction(unit)
    assert sum(map(Fraction, plan.flows.values())) == plan.amount == moved * unit
    assert plan.verify()


def by_networkx(costs, supply, demand, most):
    network, moved = nx.DiGraph(), min(supply.sum(), demand.sum())
    network.add_nodes_from([("s", {"demand": -moved}), ("t", {"demand": moved})])
    network.add_edges_from(("s", i, {"capacity": each}) for i, each in enumerate(supply))
    network.add_edges_from((~j, "t", {"capacity": each}) for j, each in enumerate(demand))
    for i, j in np.argwhere(np.isfinite(costs)).tolist():
        network.add_edge(i, ~j, weight=int(costs[i, j]), capacity=most)
    try:
        return nx.network_simplex(network)[0]
    except nx.NetworkXUnfeasible:
        return None


@pytest.mark.bounds
@given(
    st.integers(0, 2**32),
    st.sets(st.sampled_from(["cost scaling", "coarse network", "parts"])),
    st.data(),
)
def test_every_route_agrees_with_networkxs_simplex(both_modes, seed, names, data):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 30, 2)
    costs = np.ceil(
        FAMILIES[rng.choice(["ties", "rounded", "product", "constant"])](rng, n, m) * 1.0
    )
    costs[rng.random((n, m)) < rng.choice([0, 0.3, 0.8])] = np.inf
    supply, demand = (rng.integers(rng.choice([3, 1000]), size=count) for count in (n, m))
    if rng.random() < 0.5:
        demand = rng.multinomial(supply.sum(), np.ones(m) / m)
    most, divisor = rng.choice([200, 10**6]), data.draw(st.sampled_from([1, 7]))
    expected = by_networkx(costs, supply, demand, most)
    problem = as_sparse(costs / divisor) if data.draw(st.booleans()) else costs / divisor
    amounts = supply / divisor, demand / divisor
    with routes.forced(*names):
        if expected is None:
            with pytest.raises(mg.InfeasibleError):
                mg.transport(problem, *amounts, edge_capacity=most / divisor)
            return
        plan = mg.transport(problem, *amounts, edge_capacity=most / divisor)
    assert plan.cost * divisor**2 == pytest.approx(expected, abs=1e-6)
    assert plan.verify()


@pytest.mark.bounds
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"amount": 20},
        {"maximize": True},
        {"limit": 0.6},
        {"edge_capacity": 0.3},
        {"exact": True},
    ],
)
def test_points_agree_with_their_matrix(compiled, metric, options):
    rng = np.random.default_rng(0)
    graph = mg.BipartiteGraph.from_points(rng.random((150, 2)), rng.random((220, 2)), metric)
    amounts = rng.integers(1, 9, 150) / 8, rng.integers(9, size=220) / 8
    with routes.forced("coarse network"):
        plan = mg.transport(graph, *amounts, **options)
        assert plan.verify()
    assert plan.cost == pytest.approx(mg.transport(graph, *amounts, **options).cost, rel=1e-12)


def test_the_views_of_a_plan():
    plan = mg.transport(COSTS, SUPPLY, DEMAND)
    assert plan.flows == {("north", "a"): 25, ("north", "b"): 5, ("south", "b"): 20}
    assert (plan.cost, plan.amount, plan.loads) == (190, 50, (SUPPLY, DEMAND))
    assert plan.to_sparse().toarray().tolist() == [[25, 5], [0, 20]]
    assert plan.to_frame("pandas").iloc[1].tolist() == ["north", "b", 6, 5]
    assert plan.to_frame("pandas", wide=True).loc["north", "b"] == 5
    assert plan.to_networkx()["north"]["b"] == {"weight": 6, "amount": 5}
    assert "<th>amount</th>" in plan._repr_html_()
    top, bottom = plan.potentials
    assert sum(SUPPLY[u] * top[u] for u in top) + sum(DEMAND[v] * bottom[v] for v in bottom) == 190
    assert pickle.loads(pickle.dumps(plan)) == plan != mg.transport(COSTS, SUPPLY, DEMAND, amount=9)
    assert len({plan, mg.transport(COSTS, pd.Series(SUPPLY), 25)}) == 1


def test_no_limit_and_huge_amounts_cost_nothing_more():
    assert (
        mg.transport(COSTS, None, DEMAND).cost == mg.transport(COSTS, 10**400, DEMAND).cost == 175
    )
    assert mg.transport(COSTS, 1e300, [0.1, 0.2]).flows == {
        ("north", "a"): 0.1,
        ("south", "b"): 0.2,
    }
    assert mg.transport(COSTS, [3 * 10**40, 2 * 10**40], 25 * 10**39).cost == 19 * 10**40
    assert mg.transport([[1.0, 1.0]] * 2, 1e308, 1e308, amount=1e308).verify()


def test_totals_that_differ_by_rounding_are_equal_even_in_parts():
    costs = [[1, None], [1, None], [None, 1]]
    plan = mg.transport(costs, [0.1, 0.2, 0.7], [0.3, 0.7])
    assert (plan.flows, plan.verify()) == (
        pytest.approx({(0, 0): 0.1, (1, 0): 0.2, (2, 1): 0.7}),
        True,
    )
    thirds = mg.transport(np.eye(9)[:3], 1 / 3, 1 / 9)
    assert len(thirds) == 9
    narrow = np.random.default_rng(0).dirichlet(np.ones(50), 2).astype(np.float32)
    plan = mg.transport(np.eye(50), *narrow)
    assert plan.to_sparse().sum(0) == pytest.approx(narrow[1], rel=1e-6)


def test_a_tiny_weight_is_not_lost_beside_the_others():
    costs = np.array([[1e-30, 2e-30, 1], [2e-30, 4e-30, 1], [1, 1, 0.5]])
    plan = mg.transport(costs, 0.1, 0.1)
    assert (plan.pairs, plan.verify()) == ([(0, 1), (1, 0), (2, 2)], True)


@pytest.mark.parametrize(
    "limits",
    [
        {("a", "north"): 10},
        [[10, np.inf], [np.inf, None]],
        {"north": {"a": 10}},
        pd.DataFrame({"a": [99, 10]}, ["south", "north"]),
    ],
    ids=["pairs", "matrix", "nested", "frame"],
)
def test_each_form_of_edge_capacity(limits):
    assert mg.transport(COSTS, SUPPLY, DEMAND, edge_capacity=limits).cost == 250


def test_an_attribute_as_edge_capacity():
    graph = weighted(*((u, v, w) for u in COSTS for v, w in COSTS[u].items()))
    graph["a"]["north"]["capacity"] = 10
    assert (
        mg.transport(graph, SUPPLY, DEMAND, top_nodes=SUPPLY, edge_capacity="capacity").cost == 250
    )
    with pytest.raises(ValueError, match=r"no edge has the attribute 'cap'.*'capacity'"):
        mg.transport(graph, SUPPLY, DEMAND, top_nodes=SUPPLY, edge_capacity="cap")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"supply": [1, -0.5]}, "supply of top vertex 'south' is -0.5"),
        ({"demand": np.array([np.nan, 1])}, "demand of bottom vertex 'a' is NaN"),
        ({"demand": -np.inf}, "demand of the bottom vertices is -inf"),
        ({"supply": {"north": 1}}, "no value for top vertex 'south'"),
        ({"supply": {"nroth": 1, "south": 1}}, "did you mean 'north'"),
        ({"supply": [1, 2, 3]}, "3 values for 2 top vertices"),
        ({"supply": None, "demand": None}, "both the supply and the demand are unlimited"),
        ({"amount": -1}, "amount is -1"),
        ({"amount": 51}, "51 cannot be moved; pass amount=50"),
        ({"edge_capacity": {("north", "b"): -1}}, r"edge \('north', 'b'\) is -1"),
        ({"edge_capacity": {("north", "south"): 1}}, "give pairs of labels"),
        ({"edge_capacity": [[1, 2, 3]]}, "is 1 x 3, and the problem is 2 x 2"),
        ({"limit": 4}, r"\['b'\] need 25 in all, and they reach \['south'\], which can give 20"),
    ],
)
def test_bad_amounts_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        mg.transport(COSTS, **{"supply": SUPPLY, "demand": DEMAND} | options)


@pytest.mark.parametrize("stranded", [0.3, 1e-30])
def test_a_demand_that_cannot_be_reached_is_named_and_the_advice_works(stranded):
    costs, demand = [[1, 2, None], [2, 1, None]], [0.1, 0.9 - stranded, stranded]
    with pytest.raises(mg.InfeasibleError, match=r"\[2\] need .* they have no edges") as caught:
        mg.transport(costs, 0.5, demand)
    assert (caught.value.side, caught.value.vertices) == ("bottom", [2])
    amount = caught.value.max_size if "amount=" in str(caught.value) else None
    assert mg.transport(
        costs, 0.5, [*demand[:2], stranded if amount else 0], amount=amount
    ).verify()


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_nothing_to_move(shape):
    plan = mg.transport(np.empty(shape), 0.5, 1)
    assert (plan.flows, plan.cost, plan.verify()) == ({}, 0, True)


@pytest.mark.parametrize("edge_capacity", [None, 2])
def test_the_verifier_accepts_no_other_plan(edge_capacity):
    plan = mg.transport([[4, 6], [5, 3]], [3, 2], [3, 3], edge_capacity=edge_capacity)
    cells, accepted = np.array([(0, 0, 4), (0, 1, 6), (1, 0, 5), (1, 1, 3)]), []
    for amounts in map(np.array, product(range(-1, 4), repeat=4)):
        rows, cols, weights = cells[amounts != 0].T
        forged = plan._answer._replace(
            rows=rows, cols=cols, weights=weights, amounts=amounts[amounts != 0]
        )
        other = mg.Transport(plan._data, plan._goal, forged, plan._terms, plan._grain)
        try:
            accepted.append(other.verify() and other.flows)
        except mg.VerificationError:
            continue
    assert accepted == [plan.flows]
