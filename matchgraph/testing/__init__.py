"""A kit for cross-validating matching code: strategies, a brute-force oracle and judges."""

from matchgraph.model.errors import require_extra

require_extra("hypothesis", "testing", "matchgraph.testing")

from matchgraph.testing.general import general_graphs, nested_blossoms
from matchgraph.testing.oracle import Optimum, all_matchings, brute_force
from matchgraph.testing.properties import CounterExample, check_solver
from matchgraph.testing.rivals import Comparison, cross_check
from matchgraph.testing.scales import mixed_scale_problems
from matchgraph.testing.strategies import (
    bipartite_graphs,
    capacities,
    cost_matrices,
    planted_matrices,
    weights,
)

__all__ = [
    "Comparison",
    "CounterExample",
    "Optimum",
    "all_matchings",
    "bipartite_graphs",
    "brute_force",
    "capacities",
    "check_solver",
    "cost_matrices",
    "cross_check",
    "general_graphs",
    "mixed_scale_problems",
    "nested_blossoms",
    "planted_matrices",
    "weights",
]
