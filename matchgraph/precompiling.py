"""`precompile`: paying for compilation ahead of time."""

import math
from itertools import islice

import numpy as np

from matchgraph.analysis.optima import all_optimal
from matchgraph.analysis.sensitivity import sensitivity
from matchgraph.capacities.b_matching import b_matching
from matchgraph.engine import full
from matchgraph.engine.largest import reachable_from_free_rows
from matchgraph.inputs.graph import BipartiteGraph
from matchgraph.kernels import runner, stack
from matchgraph.recurrent.growth import cost_curve
from matchgraph.resolving.dynamic import DynamicMatching
from matchgraph.resolving.ranked import ranked
from matchgraph.routing.tours import shortest_tour
from matchgraph.solvers.solve import solve


def precompile() -> None:
    """Compile every kernel now, or load it from the cache on disk.

    Otherwise that happens when a kernel is first needed. Call this while building an image, or
    before a loop whose first turn must be as fast as the rest.
    """
    runner.compiled(stack.solve_stack)
    solve(np.eye(2))
    side = np.arange(math.isqrt(full.MOST_CELLS_UNLISTED) + 1)
    hard = np.outer(side, side)  # reaches the auction
    for dtype in (np.float64, np.float32, np.int64):
        matrix = hard.astype(dtype)
        solve(matrix, size="maximum")
        solve(matrix[:200], size="maximum")
        solve(np.where(hard % 2, 2**60, hard % 9).astype(dtype))  # has a gap to close
        solve((hard % 7 * (2**60 / 7)).astype(dtype), exact=True)  # is refined
    # A graph of 110 + 110 has too many edges to be run uncompiled.
    tops, bottoms = np.indices((110, 110)).reshape(2, -1)
    graph = BipartiteGraph.from_edges(tops, bottoms, tops + bottoms)
    cost_curve(graph)
    b_matching(graph, capacity=1)
    sensitivity(graph)[0, 0]
    list(islice(all_optimal(graph), 2))
    shortest_tour(hard[:110, :110], time_limit=0)
    list(islice(ranked(graph), 2))
    DynamicMatching(graph).remove_top(0)
    DynamicMatching(np.diag([1e-30, *side[1:110]]) + 200 * ~np.eye(110, dtype=bool))  # a tiny pair
    reachable_from_free_rows(graph._data.edges.compressed(), np.full(110, -1))
