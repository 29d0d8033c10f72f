"""A kit for cross-validating matching code: strategies, a brute-force oracle and judges."""

from importlib.util import find_spec

if find_spec("hypothesis") is None:
    raise ImportError(
        "matchgraph.testing needs Hypothesis; install the extra named testing, "
        'with pip install ".[testing]" in the clone'
    )

from matchgraph.testing.oracle import Optimum, all_matchings, brute_force
from matchgraph.testing.properties import CounterExample, check_solver
from matchgraph.testing.rivals import Comparison, cross_check
from matchgraph.testing.strategies import bipartite_graphs, cost_matrices, planted_matrices, weights

__all__ = [
    "Comparison",
    "CounterExample",
    "Optimum",
    "all_matchings",
    "bipartite_graphs",
    "brute_force",
    "check_solver",
    "cost_matrices",
    "cross_check",
    "planted_matrices",
    "weights",
]
