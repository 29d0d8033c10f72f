"""Each solver's public call, from the shared input to the chosen pairs, conversions included."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
import scipy.optimize
import scipy.sparse
import scipy.sparse.csgraph

import matchgraph as mg

Contender = Callable[[Any], Any]

PLACES = 60  # on each project


def ours(problem: Any, **options: Any) -> Any:
    matching = mg.solve(problem, **options)
    return matching.rows, matching.cols


def ours_on_graph(graph: Any) -> Any:
    return mg.solve(graph, range(len(graph) // 2)).pairs


def networkx_on_graph(graph: Any) -> Any:
    tops = range(len(graph) // 2)
    mates = nx.bipartite.minimum_weight_full_matching(graph, tops, backend="networkx")
    return [(top, mates[top]) for top in tops]


def largest_size(graph: Any, function: Any) -> int:
    return len(function(graph, range(len(graph) // 2)))


def heaviest(graph: Any, backend: str) -> Any:
    return nx.max_weight_matching(graph, backend=backend)


def scipy_solver(problem: Any) -> Any:
    if scipy.sparse.issparse(problem):
        return scipy.sparse.csgraph.min_weight_full_bipartite_matching(problem)
    return scipy.optimize.linear_sum_assignment(problem)


def or_tools(problem: Any) -> Any:
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    edges, solver = scipy.sparse.coo_array(problem), SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(edges.row, edges.col, edges.data)
    solver.solve()
    return solver.optimal_cost()  # its pairs cost a Python call each, which would be unfair


def jonker_volgenant(matrix: Any, name: str) -> Any:
    import lap

    return getattr(lap, name)(matrix, extend_cost=True, return_cost=False)


def lapmod(matrix: Any) -> Any:
    import lap

    return lap.lapmod(matrix.shape[0], matrix.data.astype(float), matrix.indptr, matrix.indices)[0]


class EdgeChanger:
    """The first call solves. Each later one gives a random matched edge a random new weight."""

    def __init__(self) -> None:
        self.dynamic: mg.DynamicMatching | None = None
        self.rng = np.random.default_rng(1)

    def __call__(self, matrix: Any) -> Any:
        if self.dynamic is None:
            self.dynamic, self.heaviest = mg.DynamicMatching(matrix), matrix.max()
        else:
            row = int(self.rng.integers(matrix.shape[0]))
            weight = matrix.dtype.type(self.rng.random() * self.heaviest)
            self.dynamic.set_weight(row, int(self.matching.cols[row]), weight)
        self.matching: mg.Matching = self.dynamic.matching
        return self.matching.cost


class Verifier:
    """The first call solves. Each checks the proof."""

    matching: mg.Matching | None = None

    def __call__(self, matrix: Any) -> Any:
        self.matching = self.matching or mg.solve(matrix)
        return self.matching.verify()


def hundred_changes(matrix: Any) -> Any:
    """Set matched and other edges in turn to a short distance, or sometimes to the gate."""
    rng, dynamic, gate = np.random.default_rng(1), mg.DynamicMatching(matrix), matrix.max()
    for turn, (row, col) in enumerate(rng.integers(len(matrix), size=(100, 2)).tolist()):
        weight = gate if rng.random() < 0.3 else rng.random() * len(matrix) ** -0.5
        dynamic.set_weight(row, int(dynamic.matching.cols[row]) if turn % 2 else col, weight)
    return dynamic.matching


def two_partners(matrix: Any) -> Any:
    return mg.b_matching(matrix, 2).cost


def grown(matrix: Any, count: int) -> Any:
    return [step.cost for step in islice(mg.grow(matrix), count)]


def ranked(matrix: Any, count: int) -> Any:
    return [matching.cost for matching in islice(mg.ranked(matrix), count)]


def fastlap_ranked(matrix: Any, count: int) -> Any:
    import fastlap

    return [cost for cost, _, _ in fastlap.solve_lap_kbest(matrix, count)]


def tour_length(graph: Any) -> Any:
    return mg.shortest_tour(graph).cost


def all_ranges(matrix: Any) -> Any:
    ranges = mg.sensitivity(matrix)
    list(ranges.values())
    return ranges.matching


def scipy_without_each_pair(matrix: Any) -> Any:
    best = scipy_solver(matrix)
    for pair in zip(*best, strict=True):
        weight, matrix[pair] = matrix[pair], np.inf
        scipy_solver(matrix)
        matrix[pair] = weight
    return best


def first_optima(matrix: Any) -> Any:
    return [matching.cost for matching in islice(mg.all_optimal(matrix), 1000)]


def our_b_matching(matrix: Any, capacity: tuple[int, int], **options: Any) -> Any:
    return mg.b_matching(matrix, capacity, **options).cost


def or_tools_flow(matrix: Any, capacity: tuple[int, int] = (1, PLACES), size: str = "full") -> Any:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    (tops, bottoms), solver = matrix.shape, SimpleMinCostFlow()
    if scipy.sparse.issparse(matrix):
        edges = matrix.tocoo()
        rows, cols, costs = edges.row, edges.col, edges.data
    else:
        (rows, cols), costs = np.indices(matrix.shape).reshape(2, -1), matrix.reshape(-1)
    solver.add_arcs_with_capacity_and_unit_cost(rows, tops + cols, np.ones(len(rows), int), costs)
    supplies = np.repeat([capacity[0], -capacity[1]], matrix.shape)
    if size == "maximum":
        solver.set_nodes_supplies(np.arange(tops + bottoms), supplies)
        solver.solve_max_flow_with_min_cost()
        return solver.optimal_cost()
    sink, each = tops + bottoms, np.ones(bottoms, int)
    ends = tops + np.arange(bottoms), sink * each
    solver.add_arcs_with_capacity_and_unit_cost(*ends, capacity[1] * each, 0 * each)
    solver.set_nodes_supplies(np.r_[:tops, sink], np.r_[supplies[:tops], -capacity[0] * tops])
    solver.solve()
    return solver.optimal_cost()


def tracked(stack: Any, solve: Contender) -> float:
    """Return the number of pairs that a tracker's `solve` makes over all frames."""
    return np.count_nonzero(np.concatenate([solve(frame) for frame in stack]) >= 0) + 0.0


def by_lapjv(frame: Any, lapjv: Any) -> Any:
    return lapjv(frame, extend_cost=True, cost_limit=0.7)[1]


def by_price(frame: Any) -> Any:
    return mg.solve(frame, unmatched_cost=0.35).cols


def by_limit(frame: Any) -> Any:
    return mg.solve(frame, limit=0.7, size="maximum").cols


def scipy_largest(graph: Any, module: Any = scipy.sparse.csgraph) -> int:
    return int(np.count_nonzero(module.maximum_bipartite_matching(graph) >= 0))


def our_largest(graph: Any) -> int:
    return scipy_largest(graph, mg.compat)


def our_survey(path: Any, **options: Any) -> Any:
    return mg.b_matching(mg.read(path), (1, PLACES), **options).cost


def pandas_and_or_tools(path: Any) -> Any:
    import pandas as pd

    answers = pd.read_csv(path).iloc[:, 2:]
    if answers.columns[0].startswith("Choice"):
        students, places = np.indices(answers.shape).reshape(2, -1)
        projects, ranks = pd.factorize(answers.to_numpy().reshape(-1))[0], places + 1
    else:
        cells = answers.to_numpy(float)
        students, projects = np.nonzero(~np.isnan(cells))
        ranks = cells[students, projects].astype(int)
    return or_tools_flow(scipy.sparse.coo_array((ranks, (students, projects))))


def our_bottleneck(matrix: Any) -> Any:
    return mg.bottleneck(matrix).bottleneck


def fastlap_bottleneck(matrix: Any) -> Any:
    import fastlap

    return fastlap.solve_lbap(matrix)[0]


def our_read(path: Any) -> int:
    return sum(mg.read(path).shape)


def loadtxt(path: Any) -> int:
    return sum(np.loadtxt(path, delimiter=",").shape)


def one_by_one(stack: Any, solve: Contender) -> Any:
    return [solve(matrix) for matrix in stack]


def new_process(_: Any, script: str) -> float:
    """Run a script on a 20 + 20 graph `G` with an empty compile cache; return what it prints."""
    prelude = (
        "import networkx as nx; G = nx.Graph()\n"
        "G.add_weighted_edges_from((u, 20 + v, u * v % 17) for u in range(20) for v in range(20))\n"
    )
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        return float(
            subprocess.check_output([sys.executable, "-c", prelude + script], env=environment)
        )


def cost_of(problem: Any, result: Any) -> float:
    """Return the total weight of whatever a contender gave. This is not timed."""
    if isinstance(result, mg.Matching):
        return float(result.cost)
    if isinstance(problem, nx.Graph) and not isinstance(result, int):
        return float(sum(problem.edges[pair]["weight"] for pair in result))
    if isinstance(result, tuple):
        return float(problem[result].sum(dtype=float))
    if getattr(problem, "ndim", 0) == 3 and isinstance(result, list):
        return sum(map(cost_of, problem, result))
    return float(result[-1] if isinstance(result, list) else result)
