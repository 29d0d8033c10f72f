"""Points: their clouds, and the ways of matching them with a matrix, with POT and with none."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import matchgraph as mg
from benchmarks.measure import SelfTimed
from matchgraph.kernels.arrays import Array

Clouds = tuple[Array, Array]


def clouds(family: str, n: int, m: int, dimension: int = 2) -> Clouds:
    rng = np.random.default_rng(0)
    tops, bottoms = rng.random((n, dimension)), rng.random((m, dimension))
    if family == "clustered":
        centres = rng.random((20, dimension))
        tops, bottoms = (
            rng.normal(centres[rng.integers(20, size=count)], 0.02) for count in (n, m)
        )
    if family == "unlike":
        bottoms = rng.normal(0.5, 0.2, bottoms.shape)
    return tops, bottoms + 0.5 * (family == "shifted")


def cities(count: int, seed: int) -> Array:
    places = np.random.default_rng(seed).random((count, 2))
    return cdist(places, places)


def ours(points: Clouds, metric: Any) -> Any:
    return mg.solve(mg.BipartiteGraph.from_points(*points, metric)).cost


def by_matrix(points: Clouds, metric: str) -> SelfTimed:
    return _warmly(lambda: mg.solve(cdist(*points, metric)).cost)


def by_pot(points: Clouds) -> Any:
    from ot.lp import emd2_lazy

    count = len(points[0])
    return count * emd2_lazy(*points, numItermax=10**9, return_matrix=False)


def ours_in_caliper(points: Clouds, caliper: float, partners: int) -> Any:
    return _most_pairs(mg.BipartiteGraph.from_points(*points), partners, limit=caliper)


def transported(points: Clouds) -> Any:
    """Return the cost of moving one cloud onto the other, where each point has a random mass."""
    rng, graph = np.random.default_rng(0), mg.BipartiteGraph.from_points(*points, "sqeuclidean")
    return mg.transport(graph, *(rng.dirichlet(np.full(len(side), 3)) for side in points)).cost


def by_query(points: Clouds, caliper: float, partners: int) -> SelfTimed:
    return _warmly(lambda: _by_query(points, caliper, partners))


def _by_query(points: Clouds, caliper: float, partners: int) -> Any:
    near = KDTree(points[0]).sparse_distance_matrix(
        KDTree(points[1]), caliper, output_type="ndarray"
    )
    shape = len(points[0]), len(points[1])
    return _most_pairs(scipy.sparse.csr_array((near["v"], (near["i"], near["j"])), shape), partners)


def _most_pairs(problem: Any, partners: int, **options: Any) -> Any:
    if partners == 1:
        return mg.solve(problem, size="maximum", **options).cost
    return mg.b_matching(problem, (partners, 1), size="maximum", **options).cost


def _warmly(contender: Callable[[], Any]) -> SelfTimed:
    """A slow peer is timed by its first call, which must not pay for loading our own kernels."""
    mg.solve(cdist(*clouds("shifted", 1200, 1200)))
    started = time.perf_counter()
    return SelfTimed(contender(), time.perf_counter() - started)
