"""Composed allocations against the fastest of OR-Tools, LEMON's two solvers and POT.

A peer is handed a finished network of integers, and only its solve is timed. Our time is that of
the whole call, from the user's matrix.
"""

import ctypes
import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

import matchgraph as mg
from benchmarks.allocations import Allocation, compose
from benchmarks.lemon import built_with_lemon
from benchmarks.search import Outcome, Report, summary, time_peers, timed

_STEPS = 10**7  # into which floats are rounded, both weights and amounts


class Network(NamedTuple):
    """Its first arcs are the edges."""

    supplies: Any
    tails: Any
    heads: Any
    capacities: Any
    costs: Any


def edges_of(weights: Any) -> tuple[Any, Any, Any]:
    if scipy.sparse.issparse(weights):
        edges = weights.tocoo()
        return edges.row, edges.col, edges.data
    rows, cols = np.indices(weights.shape).reshape(2, -1)
    return rows, cols, weights.ravel()


def network_of(problem: Allocation) -> Network:
    """Put the options into a network, as someone who knows flows well would."""
    (rows, cols, weights), (n, m) = edges_of(problem.weights), problem.weights.shape
    options, most = problem.options or {}, np.concatenate(_whole_amounts(problem))
    least, prices = (
        np.concatenate([*map(np.broadcast_to, options.get(name, (0, 0)), (n, m))])
        for name in ("minimum", "unmatched_cost")
    )
    is_row, size = np.arange(n + m) < n, options.get("size", "full")
    totals = most[:n].sum(), most[n:].sum()
    if size == "full":
        least = np.where(np.repeat(np.equal(totals, min(totals)), [n, m]), most, least)
    costs = weights - prices[rows] - prices[n + cols]
    if costs.dtype.kind == "f":
        costs = np.rint(costs * (_STEPS / (abs(costs).max() or 1))).astype(int)

    vertices = (least < most).nonzero()[0]
    rooms, charges = (most - least)[vertices], np.zeros(len(vertices), int)
    if options.get("balance"):  # an arc for each place, which costs what the load's square gains
        rooms = np.minimum(most, np.bincount(np.append(rows, n + cols), None, n + m)) - least
        vertices, rooms = np.arange(n + m).repeat(rooms), np.ones(rooms.sum(), int)
        charges = 2 * (least[vertices] + np.arange(len(vertices)) - vertices.searchsorted(vertices))
        costs, charges = costs * (4 * most.max() + 4), charges + 1

    source, sink = n + m, n + m + (size != "any")
    moved = size if isinstance(size, int) else min(totals) * (size != "any")
    supplies = np.append(np.where(is_row, least, -least), [0, 0])
    supplies[source] += moved - least[:n].sum()
    supplies[sink] -= moved - least[n:].sum()
    unlimited = np.minimum(most[rows], most[n + cols])
    inward, outward = (
        np.where(is_row[vertices], source, vertices),
        np.where(is_row[vertices], vertices, sink),
    )
    arcs: list[Any] = [
        (rows, n + cols, unlimited if problem.options is None else np.ones(len(rows)), costs),
        (inward, outward, rooms, charges),
    ]
    if size == "maximum":
        arcs.append(([source], [sink], [moved], [(abs(costs).max() + 1) * (min(n, m) + 1)]))
    return Network(
        supplies, *(np.concatenate(each).astype(int) for each in zip(*arcs, strict=True))
    )


def _whole_amounts(problem: Allocation) -> list[Any]:
    if problem.most[0].dtype.kind == "i":
        return list(problem.most)
    total = math.prod(problem.weights.shape) * 1000  # so that equal shares stay equal
    return [np.diff(np.rint(total * each.cumsum()).astype(int), prepend=0) for each in problem.most]


def by_or_tools(network: Network) -> tuple[float, Any]:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(*network[1:])
    solver.set_nodes_supplies(np.arange(len(network.supplies)), network.supplies)
    started = time.perf_counter()
    is_solved = solver.solve() == solver.OPTIMAL
    return time.perf_counter() - started if is_solved else math.inf, solver.flows(arcs * is_solved)


def by_lemon(network: Network, by_scaling: bool) -> tuple[float, Any]:
    solve, flows = ctypes.CDLL(str(_lemon())).min_cost_flow, np.zeros(len(network.costs), int)
    solve.restype = ctypes.c_double
    supplies, *arcs = (ctypes.c_void_p(each.ctypes.data) for each in (*network, flows))
    nodes, count = map(ctypes.c_longlong, (len(network.supplies), len(flows)))
    seconds = solve(ctypes.c_bool(by_scaling), nodes, supplies, count, *arcs)
    return seconds if seconds >= 0 else math.inf, flows


def by_pot(problem: Allocation) -> tuple[float, Any]:
    """A dummy row or column takes the difference between the totals."""
    import ot

    (n, m), (supply, demand) = problem.weights.shape, (each * 1.0 for each in problem.most)
    costs, surplus = problem.weights * 1.0, round(supply.sum() - demand.sum())
    if surplus:
        costs = np.pad(costs, [(0, int(surplus < 0)), (0, int(surplus > 0))])
        supply, demand = np.append(supply, -surplus)[: len(costs)], np.append(demand, surplus)
    total, demand = supply.sum(), demand[: costs.shape[1]]  # it finds large totals infeasible
    started = time.perf_counter()
    plan = ot.emd(supply / total, demand / total, costs, numItermax=10**9)
    return time.perf_counter() - started, total * plan[:n, :m].ravel()


def _suits_pot(problem: Allocation) -> bool:
    options, is_dense = problem.options, isinstance(problem.weights, np.ndarray)
    if options is None or not is_dense:
        return is_dense
    is_plain = options.keys() <= {"size", "seed"} and options["size"] in ("full", "maximum")
    return is_plain and min(each.max() for each in problem.most) == 1


def _lemon() -> Any:
    return built_with_lemon("lemon_flow.cpp", "-shared", "-fPIC")


def objective(problem: Allocation, rows: Any, cols: Any, weights: Any, flows: Any) -> list[float]:
    """Return the amount moved, the cost less the prices saved, and the sum of squared loads."""
    options = problem.options or {}
    if problem.most[0].dtype.kind == "f":
        flows = flows / flows.sum()
    cost = float((weights - sum(options.get("unmatched_cost", ()))) @ (flows * 1.0))
    squares = sum((np.bincount(ends, flows) ** 2).sum() for ends in (rows, cols))
    return [flows.sum() * (options.get("size") != "any"), cost, squares * ("balance" in options)]


def peers_of(problem: Allocation) -> dict[str, Callable[[], tuple[float, Any]]]:
    """Return calls that each give a peer's time and its objective."""
    network, edges = network_of(problem), edges_of(problem.weights)
    calls = {"POT": partial(by_pot, problem)} if _suits_pot(problem) else {}
    calls["OR-Tools"] = partial(by_or_tools, network)
    if _lemon():
        calls["LEMON simplex"] = partial(by_lemon, network, False)
        calls["LEMON scaling"] = partial(by_lemon, network, True)

    def judged(call: Callable[[], tuple[float, Any]]) -> tuple[float, Any]:
        seconds, flows = call()
        if seconds < 0.05:
            seconds = sorted([seconds, call()[0], call()[0]])[1]
        return seconds, objective(problem, *edges, flows[: len(edges[0])])

    return {name: partial(judged, call) for name, call in calls.items()}


def race(problem: Allocation, peers: tuple[dict[str, float], list[Any]]) -> Outcome:
    """Time our solve. Raise unless its proof holds, and the peers agree up to their rounding."""
    seconds, found = timed(problem.solve)
    verifying, _ = timed(found.verify)
    if problem.options is None:
        plan = found.to_sparse().tocoo()
        rows, cols, flows = plan.row, plan.col, plan.data
    else:
        rows, cols, flows = found.rows, found.cols, np.ones(len(found))
    weights = problem.weights[rows, cols] if len(rows) else np.empty(0)
    ours = objective(problem, rows, cols, weights, flows)
    doubt = 0 if problem.weights.dtype.kind == "i" else flows.sum() / _STEPS
    doubt += 1e-5 * (flows.dtype.kind == "f" and problem.options is None)
    for theirs in peers[1]:
        if not np.allclose(ours, theirs, 1e-9, doubt * abs(problem.weights).max()):
            raise RuntimeError(f"on {problem.name} we found {ours}, and a peer {theirs}")
    return Outcome(problem.name, max(problem.weights.shape), seconds, peers[0], verifying)


def search(seed: int, count: int) -> Report:
    import ot  # noqa: F401, since each forked child would otherwise import it

    mg.precompile()
    problems = (compose(seed, index) for index in range(count))
    outcomes = [race(problem, time_peers(peers_of(problem))) for problem in problems]
    groups = {
        name: [each for each in outcomes if name in each.name or name == "all"]
        for name in ("all", "dense", "sparse", "transport")
    }
    return Report(summary(groups, "OR-Tools"), outcomes)
