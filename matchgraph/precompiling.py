"""`precompile`: paying for compilation ahead of time."""

import math
from itertools import islice

import numpy as np

from matchgraph import general, tuning
from matchgraph.analysis.optima import all_optimal
from matchgraph.analysis.sensitivity import sensitivity
from matchgraph.analysis.what_if import what_if
from matchgraph.capacities.b_matching import b_matching
from matchgraph.engine.max_cardinality import find_largest
from matchgraph.inputs.graph import BipartiteGraph
from matchgraph.kernels import runner
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.reoptimisation.dynamic import DynamicMatching
from matchgraph.reoptimisation.ranked import ranked
from matchgraph.routing.tours import shortest_tour
from matchgraph.solvers.growth import cost_curve
from matchgraph.solvers.solve import solve


def precompile() -> None:
    """Compile the kernels now, or load them from the cache on disk.

    Otherwise that happens when a kernel is first needed. Call this while building an image, or
    before a loop whose first turn must be as fast as the rest. Only the blossoms on integers of
    over 128 bits are left until they are needed.
    """
    with runner.always_compiling():
        solve(np.eye(2))
        solve(np.eye(2), size="maximum")
        _solve_matrices()
        _solve_graphs()
        _solve_points()
        _find_flows()
        _find_tours()
        _solve_general_graphs()


def _solve_matrices() -> None:
    side = np.arange(math.isqrt(tuning.MOST_SMALL_CELLS) + 1)
    hard = np.outer(side, side)  # reaches the auction
    for dtype in (np.float64, np.float32, np.int64):
        matrix = hard.astype(dtype)
        find_largest(DenseEdges(matrix))
        DenseEdges(matrix).transposed()
        solve(matrix)
        solve(np.where(hard % 2, 2**60, hard % 9).astype(dtype))  # has a big M
        solve((hard % 7 * (2**60 / 7)).astype(dtype), exact=True)  # is refined


def _solve_graphs() -> None:
    tops, bottoms = np.indices((130, 130)).reshape(2, -1)
    graph = BipartiteGraph.from_edges(tops, bottoms, tops + bottoms)
    cost_curve(graph)
    sensitivity(graph)[0, 0]
    list(islice(all_optimal(graph), 2))
    list(islice(ranked(graph), 2))
    DynamicMatching(graph).remove_top(0)
    DynamicMatching(np.diag([1e-30, 1, 2]) + 200 * ~np.eye(3, dtype=bool))  # has a tiny pair
    rows = np.arange(3000).repeat(3)
    cols = (rows + np.arange(len(rows)) % 3 - 1).clip(0, 2999)
    solve(BipartiteGraph.from_edges(rows, cols, cols**2 % 997))  # a band, which is swept


def _solve_general_graphs() -> None:
    for exact in (False, True):
        general.solve(np.ones((3, 3)) / 3, exact=exact)
        general.solve(np.ones((3, 3)) / 3, exact=exact, size=0)
    steps = np.arange(2 * tuning.LEAST_DOUBLE_COVER - 1)
    path = BipartiteGraph.from_edges(steps, steps + 1, steps)
    general.solve(path)
    path._data.edges.compressed().is_plainly_symmetric()


def _solve_points() -> None:
    tops, bottoms = np.random.default_rng(0).random((2, 1100, 2))
    solve(BipartiteGraph.from_points(tops, bottoms + 0.5), exact=True).verify()
    solve(BipartiteGraph.from_points(tops, bottoms), limit=0.2, size="maximum")


def _find_flows() -> None:
    for dtype in (np.float64, np.float32, np.int64):
        b_matching(np.eye(2, dtype=dtype), 1, limit=0, size="maximum")
        b_matching(np.eye(2, dtype=dtype), 1)
    tops = np.arange(2 * tuning.LEAST_SCALED_NODES)
    b_matching(
        BipartiteGraph.from_edges(tops // 2, tops**2 % 997, tops % 7), (1, 3), size="maximum"
    )
    edges = np.arange(tuning.LEAST_SPLIT_NODES)  # in strata of two rows and two columns
    b_matching(BipartiteGraph.from_edges(edges // 2, edges // 4 * 2 + edges % 2, edges % 7), 1)
    what_if(b_matching(np.eye(2), 1), 0, 0)
    b_matching(BipartiteGraph.from_points(*np.random.default_rng(0).random((2, 1100, 2))), 2)


def _find_tours() -> None:
    cities = np.random.default_rng(0).random((30, 2))
    distances = np.linalg.norm(cities[:, None] - cities, axis=2)
    shortest_tour(distances)
    shortest_tour(np.triu(distances) + 2 * np.tril(distances))
