"""General graphs: their inputs, and the calls of LEMON, rustworkx and ourselves."""

import subprocess
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist

import matchgraph as mg
from benchmarks.inputs import HEAVIEST
from benchmarks.lemon import built_with_lemon
from benchmarks.measure import SelfTimed

GOALS: dict[str, dict[str, Any]] = {
    "full": {},
    "heaviest": {"maximize": True, "size": "any"},
    "largest": {"size": "maximum"},
}


def sparse(family: str, n: int, heaviest: int = HEAVIEST) -> Any:
    """Return a symmetric array of integers that has a full matching, unless `heaviest` is 1."""
    rng = np.random.default_rng(0)
    points, planted = rng.random((n, 2)), rng.permutation(n).reshape(2, -1)
    if family == "Delaunay":
        triangles = Delaunay(points).simplices
        ends = np.stack([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()])
    elif family == "band":
        ends = np.stack(
            [np.arange(n).repeat(4), (np.arange(n)[:, None] + [1, 2, 3, 4]).ravel() % n]
        )
    elif family == "power law":
        share = np.arange(1.0, n + 1) ** -0.8
        ends = np.hstack([rng.choice(n, (2, 9 * n // 2), p=share / share.sum()), planted])
    elif heaviest == 1:
        ends = rng.integers(n, size=(2, 3 * n))
    else:
        ends = np.hstack([rng.integers(n, size=(2, 9 * n // 2)), planted])
    ends = np.sort(ends[:, ends[0] != ends[1]], axis=0).astype(np.int64)
    rows, cols = np.divmod(np.unique(ends[0] * n + ends[1]), n)
    weights = rng.integers(1, heaviest + 1, len(rows))
    if family == "Delaunay":
        weights = 1 + (np.linalg.norm(points[rows] - points[cols], axis=1) * 1e8).astype(int)
    upper = scipy.sparse.csr_array(
        (weights, (rows.astype(np.int32), cols.astype(np.int32))), (n, n)
    )
    return upper + upper.T


def complete(family: str, n: int) -> Any:
    rng = np.random.default_rng(0)
    points, factors = rng.random((n, 2)), rng.integers(1, 1000, n)
    if family == "products":
        return np.outer(factors, factors)
    if family == "clustered":
        points += 20 * rng.random((n // 20, 2))[rng.integers(n // 20, size=n)]
    upper = np.triu(rng.random((n, n)) if family == "uniform" else cdist(points, points), 1)
    return 1 + ((upper + upper.T) * HEAVIEST).astype(int)


def network(n: int) -> Any:
    return nx.from_scipy_sparse_array(sparse("random", n))


def ours(problem: Any, goal: str) -> Any:
    return mg.general.solve(problem, **GOALS[goal]).cost


def our_pairs(graph: Any) -> Any:
    return mg.general.solve(graph, **GOALS["heaviest"]).pairs


def by_rustworkx(graph: Any) -> Any:
    import rustworkx

    copy = rustworkx.networkx_converter(graph)
    pairs = rustworkx.max_weight_matching(copy, weight_fn=lambda edge: int(edge["weight"]))
    return [(copy[u], copy[v]) for u, v in pairs]


def by_lemon(problem: Any, goal: str) -> SelfTimed:
    edges = scipy.sparse.triu(problem, 1, "coo")
    lines = map("{} {} {}".format, edges.row.tolist(), edges.col.tolist(), edges.data.tolist())
    text = "\n".join([f"{edges.shape[0]} {edges.nnz} {goal}", *lines])
    printed = subprocess.check_output([str(lemon_driver())], input=text, text=True)
    total, seconds = printed.split()
    return SelfTimed(int(total), float(seconds))


def lemon_driver() -> Path | None:
    return built_with_lemon("lemon.cpp")
