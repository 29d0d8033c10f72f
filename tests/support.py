"""Problems and helpers that several test files use."""

import os
import subprocess
import sys
import textwrap
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import settings

from matchgraph.testing import all_matchings, cost_matrices

ROOT = Path(__file__).parent.parent
PUBLIC_DATA = ROOT.parent / "shared" / "data"
needs_public_data = pytest.mark.skipif(
    not PUBLIC_DATA.is_dir(), reason="the public instances are not beside this checkout"
)

WORKED_EXAMPLE = [[1, 3, 20, 25], [4, 15, 22, 9], [18, 21, 5, 8], [24, 26, 7, 30]]


EXACT = [
    "tied",
    "negative",
    "large integers",
    "int64 limits",
    "huge integers",
    "fractions",
    "huge fractions",
    "decimals",
]


def at_least(examples):
    """Settings for more examples than the quick profile has, which never cut the deep one short."""
    return settings(max_examples=max(examples, settings().max_examples))


def matrices(*kinds, most=5):
    """None is a missing edge here, so that one matrix serves for both directions."""
    return cost_matrices(kinds, max_side=most, missing=None)


def total(cells, pairs):
    """Taken from the raw cells, so it also checks how the library read them."""
    return sum(Fraction(cells[i][j]) for i, j in pairs)


def best_by_size(cells, maximize=False):
    found = sorted(all_matchings(cells), key=lambda each: each[1], reverse=not maximize)
    best = {len(pairs): cost for pairs, cost in found}
    return [best[size] for size in range(len(best))]


def distances(rng, rows, cols, shift=0.0):
    return np.linalg.norm(rng.random((rows, 1, 2)) - rng.random((cols, 2)) + [shift, 0], axis=2)


FAMILIES = {
    "uniform": lambda rng, n, m: rng.random((n, m)),
    "float32": lambda rng, n, m: distances(rng, n, m).astype(np.float32),
    "ties": lambda rng, n, m: rng.integers(-3, 4, (n, m)),
    "constant": lambda rng, n, m: np.full((n, m), 0.1),
    "shifted": lambda rng, n, m: distances(rng, n, m, 0.5),
    "rounded": lambda rng, n, m: (1000 * distances(rng, n, m, 0.5)).astype(int),
    "product": lambda rng, n, m: np.outer(np.arange(n), np.arange(m)),
    "line": lambda rng, n, m: np.abs(rng.random((n, 1)) - rng.random(m)),
    "periodic": lambda rng, n, m: rng.random((n, m)) + np.arange(m) % 32 * 3.0,
    "negative": lambda rng, n, m: distances(rng, n, m) - rng.random(m),
}


def as_sparse(matrix):
    """The finite cells, with zeros stored."""
    rows, cols = np.array(np.isfinite(matrix).nonzero(), np.int32)  # older scipy insists
    return scipy.sparse.csr_array((matrix[rows, cols], (rows, cols)), shape=matrix.shape)


def as_networkx(cells):
    """Rows become the nodes 0 to n - 1 and columns the next ones. None is a missing edge."""
    graph = nx.Graph()
    graph.add_nodes_from(range(len(cells)), bipartite=0)
    for i, row in enumerate(cells):
        for j, weight in enumerate(row, start=len(cells)):
            graph.add_node(j, bipartite=1)
            if weight is not None:
                graph.add_edge(i, j, weight=weight)
    return graph


def weighted(*edges, kind=nx.Graph):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    return graph


def run_python(code, cwd=None, **environment):
    """What a script prints in a new interpreter."""
    inherited = {name: value for name, value in os.environ.items() if name != "MATCHGRAPH_COMPILE"}
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        env=inherited | environment,
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()
