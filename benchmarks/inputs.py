"""Seeded problems, which every process can build for itself."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import matchgraph as mg

PUBLIC_DATA = Path(__file__).parents[2] / "shared" / "data"
DEGREE = 10
HEAVIEST = 999_999  # lapmod takes nothing larger


def dense(family: str, n: int, m: int | None = None, dtype: Any = None) -> Any:
    """Return an n x m matrix, square by default."""
    rng, shape = np.random.default_rng(0), (n, m or n)
    tops, bottoms = rng.random((n, 2)), rng.random((m or n, 2))
    families: dict[str, Callable[[], Any]] = {
        "uniform": lambda: rng.random(shape),
        "distances": lambda: cdist(tops, bottoms),
        "squared distances": lambda: cdist(tops, bottoms, "sqeuclidean"),
        "shifted distances": lambda: cdist(tops, bottoms + np.array([0.5, 0])),
        "shifted squared": lambda: cdist(tops, bottoms + np.array([0.5, 0]), "sqeuclidean"),
        "distances on a line": lambda: cdist(tops[:, :1], bottoms[:, :1]),
        "i*j": lambda: np.outer(np.arange(1.0, n + 1), np.arange(1.0, shape[1] + 1)),
        "integers 1 to 100": lambda: rng.integers(1, 101, shape),
        "90% inf": lambda: np.where(rng.random(shape) < 0.9, np.inf, rng.random(shape)),
        "90% 1e9": lambda: np.where(rng.random(shape) < 0.9, 1e9, rng.random(shape)),
        "needed 1e9": lambda: np.where((d := cdist(tops, bottoms)) > 1.2 / n**0.5, 1e9, d),
        "needed 1e18": lambda: np.where((d := cdist(tops, bottoms)) > 1.2 / n**0.5, 1e18, d),
        "constant": lambda: np.ones(shape),
        "uniform, one cell 1e-30": lambda: np.where(
            np.eye(*shape, 1 - n), 1e-30, rng.random(shape)
        ),
        "integers to 2^62": lambda: rng.integers(2**62, size=shape),
        "timestamps": lambda: abs(rng.integers(10**15, size=(n, 1)) - rng.integers(10**15, size=m)),
        "every exponent": lambda: np.exp(-((30 * cdist(tops, bottoms)) ** 2)),
        "blocks at 1 and 1e18": lambda: _blocks(cdist(tops, bottoms)),
    }
    return np.asarray(families[family](), dtype)


def gated(gate: float, n: int = 250) -> Any:
    """Return distances in which all but about three a row are replaced by `gate`."""
    return np.where((near := dense("distances", n)) < n**-0.5, near, gate)


def _blocks(costs: Any) -> Any:
    half = len(costs) // 2
    costs[:half, :half] = (1 + costs[:half, :half]) * 1e18
    costs[:half, half:] = costs[half:, :half] = np.inf
    return costs


def stack(count: int, n: int) -> Any:
    return np.random.default_rng(0).random((count, n, n))


def sparse(family: str, n: int, m: int | None = None, feasible: bool = True) -> Any:
    """Return about ten integer edges a row, to random columns or to the nearest in a square.

    If `feasible`, one edge of each row follows a random permutation. Otherwise the nearest
    neighbours are left as they are, and random edges avoid a tenth of the columns.
    """
    rng, m = np.random.default_rng(0), m or n
    tops, bottoms = rng.random((n, 2)), rng.random((m, 2))
    if family == "random":
        cols = rng.integers(0, m if feasible else m * 9 // 10, (n, DEGREE))
    else:
        cols = KDTree(bottoms).query(tops, DEGREE)[1]
    if feasible:
        cols[:, -1] = rng.permutation(m)[:n]
    rows, cols = np.divmod(np.unique(np.arange(n)[:, None] * m + cols), m)
    if family == "random":
        weights = rng.integers(1, HEAVIEST, len(rows))
    else:
        weights = (np.linalg.norm(tops[rows] - bottoms[cols], axis=1) * HEAVIEST / 1.5).astype(
            int
        ) + 1
    return scipy.sparse.csr_array((weights, (rows.astype(np.int32), cols.astype(np.int32))), (n, m))


def lattice(family: str, n: int) -> Any:
    """Return a square sparse graph of random integer weights, with a full matching."""
    rng, side = np.random.default_rng(0), round(n**0.5)
    if family == "power law":
        share = np.arange(1.0, n + 1) ** -0.8
        rows, cols = rng.choice(n, (2, 6 * n), p=share / share.sum())
        rows, cols = np.r_[rows, :n], np.r_[cols, rng.permutation(n)]
    else:
        offsets = {
            "band": range(-5, 6),
            "sorted points": range(-5, 6),
            "lower band": range(-4, 1),
            "lopsided band": range(-8, 2),
            "path": range(-1, 2),
            "grid": (-side, -1, 0, 1, side),
        }[family]
        rows = np.arange(n).repeat(len(offsets))
        cols = rows + np.tile(offsets, n)
    rows, cols = np.divmod(np.unique((rows * n + cols)[(cols >= 0) & (cols < n)]), n)
    weights = rng.integers(1, HEAVIEST, len(rows))
    if family == "sorted points":
        tops, bottoms = np.sort(rng.random((2, n))) * n
        weights = (abs(tops[rows] - bottoms[cols]) * 100).astype(int) + 1
    return scipy.sparse.csr_array((weights, (rows.astype(np.int32), cols.astype(np.int32))), (n, n))


def unweighted(n: int) -> Any:
    """Return a symmetric pattern of about six random entries a row."""
    ends = np.random.default_rng(0).integers(n, size=(2, 3 * n), dtype=np.int32)
    graph = scipy.sparse.csr_array((np.ones(6 * n), np.hstack([ends, ends[::-1]])), (n, n))
    graph.data[:] = 1
    return graph


def frames(boxes: int) -> Any:
    """Return 1 - IoU between 100 pairs of video frames, in which a tenth of the boxes are new."""
    rng, found = np.random.default_rng(0), []
    for _ in range(100):
        before = rng.random((boxes, 2)) * (3 * boxes) ** 0.5
        after = before + rng.normal(0, 0.15, before.shape)
        after[::10] = rng.random(after[::10].shape) * (3 * boxes) ** 0.5
        shared = (1 - abs(before[:, None] - rng.permutation(after))).clip(0).prod(axis=2)
        found.append(1 - shared / (2 - shared))
    return np.array(found)


def preferences(skew: float) -> Any:
    """Return 10,000 students' costs for 20 of 200 projects, the k-th as popular as k ** -skew."""
    rng = np.random.default_rng(0)
    appeal = rng.gumbel(size=(10_000, 200)) - skew * np.log(np.arange(1, 201))
    cols = np.sort(np.argsort(-appeal)[:, :20]).reshape(-1)
    costs = rng.integers(1, 1000, len(cols))
    return scipy.sparse.csr_array((costs, cols, np.arange(10_001) * 20), (10_000, 200))


def rankings(students: int, projects: int) -> Any:
    """Return each student's rank for every project, the k-th being as popular as 1 / k."""
    noise = np.random.default_rng(0).gumbel(size=(students, projects))
    return (np.log(np.arange(1, projects + 1)) - noise).argsort().argsort() + 1


def controls(n: int) -> Any:
    """Return the distances within a caliper from n treated units to 10 n controls in 5-D."""
    rng = np.random.default_rng(0)
    treated, pool = rng.normal(0.4, 1, (n, 5)), rng.normal(0, 1, (10 * n, 5))
    near = scipy.sparse.csr_array(KDTree(treated).sparse_distance_matrix(KDTree(pool), 0.6))
    return whole(near)


def dense_integers(family: str, n: int, m: int) -> Any:
    return whole(dense(family, n, m))


def whole(weights: Any) -> Any:
    """Return weights of about 1 as integers, which OR-Tools needs."""
    return (weights * HEAVIEST).astype(np.int64)


def survey(skew: float, as_grid: bool) -> Any:
    """Return the path of 10,000 answers that each rank 10 of 200 projects, as a list or a grid."""
    import pandas as pd

    rng = np.random.default_rng(0)
    order = np.argsort(skew * np.log(np.arange(1, 201)) - rng.gumbel(size=(10_000, 200)))
    projects = np.array([f"Project {number}" for number in range(1, 201)])
    if as_grid:
        ranks = pd.DataFrame(np.argsort(order) + 1, columns=projects, dtype="Int64")
        answers = ranks.where(ranks <= 10)
    else:
        answers = pd.DataFrame(projects[order[:, :10]], columns=range(1, 11)).add_prefix("Choice ")
    times = pd.date_range("2026-10-01", periods=10_000, freq="min")
    answers.insert(0, "Timestamp", times)
    answers.insert(1, "Name", [f"Student {number}" for number in range(10_000)])
    answers.to_csv(path := in_build_folder("survey.csv"), index=False)
    return path


def in_build_folder(name: str) -> Path:
    path = Path(__file__).parents[1] / "build" / name
    path.parent.mkdir(exist_ok=True)
    return path


def csv_file(n: int) -> Any:
    """Return the path of a uniform matrix, saved in the clone's build folder."""
    np.savetxt(path := in_build_folder(f"uniform-{n}.csv"), dense("uniform", n), "%.6f", ",")
    return path


def graph(n: int, complete: bool) -> Any:
    """Return a networkx graph whose top nodes are 0 to n - 1."""
    matrix = scipy.sparse.csr_array(dense("uniform", n)) if complete else sparse("random", n)
    return nx.bipartite.from_biadjacency_matrix(matrix)


def public(name: str) -> Any:
    """Return a published instance as an array, sparse if its file is."""
    if name == "cost_eps":
        return np.loadtxt(PUBLIC_DATA / "lap" / "cost_eps.csv.gz", delimiter=",")
    network = mg.read(PUBLIC_DATA / "orlib" / f"{name}.txt").to_networkx()
    nodes, n = list(network), len(network) // 2
    matrix = nx.bipartite.biadjacency_matrix(network, nodes[:n], nodes[n:])
    return matrix if name.startswith("assignp") else matrix.toarray()
