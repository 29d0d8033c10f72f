"""The peers on composed graphs and points. Each call gives its seconds and its objective.

An option that a peer lacks is put into its input, as someone who knows the peer well would, and
that is not timed. The objective is the cost to be minimised, with the prices of those left out.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial.distance import cdist

from benchmarks import contenders, general, search
from benchmarks.composing import Composed
from benchmarks.composing_graphs import ComposedPoints
from benchmarks.search import timed

Peers = dict[str, Callable[[], tuple[float, float]]]


def _edges(problem: Composed) -> tuple[Any, Any, Any]:
    """Return the edges within the limit, each with what it adds to the objective."""
    edges, options = problem.matrix.tocoo(), problem.options
    kept = edges.data <= options.get("limit", math.inf)
    costs = edges.data * (-1 if "maximize" in options else 1) - 2 * options.get("unmatched_cost", 0)
    return edges.row[kept], edges.col[kept], costs[kept]


def _size(problem: Composed) -> Any:
    return problem.options.get("size", "any" if "unmatched_cost" in problem.options else "full")


def _all_prices(problem: Composed, vertex_count: int) -> int:
    return int(problem.options.get("unmatched_cost", 0)) * vertex_count


def _by_or_tools(problem: Composed) -> tuple[float, float]:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    (rows, cols, costs), (n, m), size = _edges(problem), problem.matrix.shape, _size(problem)
    if size == "full" and n == m:
        return timed(partial(contenders.or_tools, scipy.sparse.coo_array((costs, (rows, cols)))))
    source, sink, amount = n + m, n + m + 1, size if isinstance(size, int) else n
    tails = np.r_[rows, np.full(n, source), n + np.arange(m), source]
    heads = np.r_[n + cols, np.arange(n), np.full(m, sink), sink]
    capacities = np.r_[np.ones(len(tails) - 1, int), n * (size == "any")]
    costs = np.r_[costs, np.zeros(n + m + 1, int)]

    def solve() -> int:
        solver = SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, costs)
        solver.set_nodes_supplies(np.array([source, sink]), np.array([amount, -amount]))
        (solver.solve_max_flow_with_min_cost if size == "maximum" else solver.solve)()
        return int(solver.optimal_cost())

    seconds, cost = timed(solve)
    return seconds, cost + _all_prices(problem, n + m)


def _by_scipy(problem: Composed) -> tuple[float, float]:
    """A row that may stay out gets a column of its own. No weight may be zero."""
    (rows, cols, costs), (n, m), size = _edges(problem), problem.matrix.shape, _size(problem)
    shift = 1 - min(costs.min(), 0)
    matrix = scipy.sparse.csr_array(((costs + shift).astype(float), (rows, cols)), (n, m))
    if size != "full":
        dear = shift + (size == "maximum") * (int(costs.max()) + 1) * n
        matrix = scipy.sparse.hstack([matrix, dear * scipy.sparse.eye_array(n)], "csr")
    seconds, (rows, cols) = timed(partial(min_weight_full_bipartite_matching, matrix))
    chosen = matrix[rows[cols < m], cols[cols < m]].astype(np.int64) - shift
    return seconds, int(chosen.sum()) + _all_prices(problem, n + m)


def sparse_peers(problem: Composed) -> Peers:
    peers: Peers = {"OR-Tools": partial(_by_or_tools, problem)}
    if not isinstance(_size(problem), int):
        peers["scipy"] = partial(_by_scipy, problem)
    return peers


def _by_lemon(problem: Composed) -> tuple[float, float]:
    """LEMON cannot stop at a given size, so there it finds a full matching, of unknown worth."""
    (rows, cols, costs), size, count = _edges(problem), _size(problem), problem.matrix.shape[0]

    def run(weights: Any, goal: str) -> tuple[float, float]:
        matrix = scipy.sparse.coo_array((weights, (rows, cols)), (count, count))
        cost, seconds = general.by_lemon(matrix, goal)
        return seconds, cost

    if costs.min() == costs.max() and (size != "any" or costs[0] < 0):
        seconds, pairs = run(costs, "largest")
        cost = int(costs[0]) * (size if isinstance(size, int) else pairs)
    elif size == "full" or isinstance(size, int):
        seconds, cost = run(costs, "full")
        cost = cost if size == "full" else math.nan
    else:
        bonus = (size == "maximum") * (int(costs.max()) + 1) * count
        seconds, gain = run(bonus - costs, "heaviest")
        cost = -gain % bonus if bonus else -gain
    return seconds, cost + _all_prices(problem, count)


def general_peers(problem: Composed) -> Peers:
    return {"LEMON": partial(_by_lemon, problem)}


def _by_matrix(name: str, problem: ComposedPoints) -> tuple[float, float]:
    def solve() -> tuple[Composed, Any]:
        dense = Composed("", cdist(*problem.sides, problem.metric), problem.options)
        return dense, search.by_peer(name, dense)

    seconds, found = timed(solve)
    return seconds, search.objective(*found)


def point_peers(problem: ComposedPoints) -> Peers:
    return {name: partial(_by_matrix, name, problem) for name in search.PEERS}
