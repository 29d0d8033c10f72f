"""Weighted bipartite matching: fast, exact, and able to prove each answer.

>>> mg.solve([[4, 1], [2, 6]])
<Matching: 2 pairs, cost 3, [(0, 1), (1, 0)]>
"""

from matchgraph.formats.read import read
from matchgraph.model.errors import InfeasibleError, VerificationError
from matchgraph.model.graph import BipartiteGraph
from matchgraph.model.matching import Matching
from matchgraph.solvers.batch import solve_many
from matchgraph.solvers.growth import Step, cost_curve, grow
from matchgraph.solvers.precompile import precompile
from matchgraph.solvers.solve import solve

__version__ = "0.1.0"

__all__ = [
    "BipartiteGraph",
    "InfeasibleError",
    "Matching",
    "Step",
    "VerificationError",
    "cost_curve",
    "grow",
    "precompile",
    "read",
    "solve",
    "solve_many",
]
