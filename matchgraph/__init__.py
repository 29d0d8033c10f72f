"""Weighted matching: fast, exact, and able to prove each answer.

>>> mg.solve([[4, 1], [2, 6]])
<Matching: 2 pairs, cost 3, [(0, 1), (1, 0)]>
"""

# Every `import networkx` in this environment imports this file, to ask about the backend. So it
# loads nothing beyond the standard library until a name is used.

from importlib import import_module
from typing import TYPE_CHECKING

from matchgraph import _forks  # noqa: F401

__version__ = "0.1.0"

__all__ = [
    "BMatching",
    "BipartiteGraph",
    "BottleneckMatching",
    "CycleCover",
    "Decomposition",
    "DynamicMatching",
    "InfeasibleError",
    "Matching",
    "OptimalEdges",
    "Sensitivity",
    "Step",
    "Tour",
    "Verdict",
    "VerificationError",
    "all_optimal",
    "animate",
    "b_matching",
    "bottleneck",
    "check",
    "cost_curve",
    "cycle_cover",
    "draw",
    "dulmage_mendelsohn",
    "equality_graph",
    "grow",
    "optimal_edges",
    "precompile",
    "ranked",
    "read",
    "read_capacities",
    "residual_graph",
    "sensitivity",
    "shortest_tour",
    "solve",
    "solve_many",
]

if TYPE_CHECKING:
    from matchgraph import compat as compat
    from matchgraph import general as general
    from matchgraph import testing as testing
    from matchgraph._api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name in ("compat", "general", "testing"):
            return import_module(f"matchgraph.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'matchgraph' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module("matchgraph._api"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "compat", "general"]
