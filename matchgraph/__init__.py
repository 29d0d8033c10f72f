"""Weighted matching: fast, exact, and able to prove each answer.

>>> mg.solve([[4, 1], [2, 6]])
<Matching: 2 pairs, cost 3, [(0, 1), (1, 0)]>
"""

# Every `import networkx` in this environment imports this file, to ask about the backend. So it
# does nothing until a name is used, and then imports only the module that defines it.

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_SUBPACKAGES = "compat", "general", "testing"
_MODULE_OF = {
    "Apart": "rules.stating",
    "BMatching": "capacities.result",
    "BipartiteGraph": "inputs.graph",
    "BottleneckMatching": "solvers.bottleneck",
    "Change": "analysis.what_if",
    "CycleCover": "routing.covers",
    "Decomposition": "analysis.decomposition",
    "DynamicMatching": "reoptimisation.dynamic",
    "InfeasibleError": "model.errors",
    "Matching": "model.matching",
    "OptimalEdges": "analysis.optima",
    "Quorum": "rules.stating",
    "Quota": "rules.stating",
    "Sensitivity": "analysis.sensitivity",
    "Step": "solvers.growth",
    "Together": "rules.stating",
    "Tour": "routing.tour",
    "Transport": "capacities.plan",
    "Verdict": "analysis.check",
    "VerificationError": "model.errors",
    "all_optimal": "analysis.optima",
    "animate": "pictures.draw",
    "b_matching": "capacities.b_matching",
    "bottleneck": "solvers.bottleneck",
    "check": "analysis.check",
    "cost_curve": "solvers.growth",
    "cycle_cover": "routing.covers",
    "draw": "pictures.draw",
    "dulmage_mendelsohn": "analysis.decomposition",
    "edge_cover": "capacities.edge_cover",
    "equality_graph": "analysis.graphs",
    "grow": "solvers.growth",
    "optimal_edges": "analysis.optima",
    "precompile": "precompiling",
    "ranked": "reoptimisation.ranked",
    "read": "formats.read",
    "read_capacities": "formats.capacity_tables",
    "residual_graph": "analysis.graphs",
    "sensitivity": "analysis.sensitivity",
    "shortest_tour": "routing.tours",
    "solve": "solvers.solve",
    "solve_many": "solvers.batch",
    "transport": "capacities.transport",
    "standardised_differences": "analysis.covariates",
    "what_if": "analysis.what_if",
}

if TYPE_CHECKING:
    from matchgraph import compat as compat
    from matchgraph import general as general
    from matchgraph import testing as testing
    from matchgraph.analysis.check import Verdict as Verdict
    from matchgraph.analysis.check import check as check
    from matchgraph.analysis.covariates import standardised_differences as standardised_differences
    from matchgraph.analysis.decomposition import Decomposition as Decomposition
    from matchgraph.analysis.decomposition import dulmage_mendelsohn as dulmage_mendelsohn
    from matchgraph.analysis.graphs import equality_graph as equality_graph
    from matchgraph.analysis.graphs import residual_graph as residual_graph
    from matchgraph.analysis.optima import OptimalEdges as OptimalEdges
    from matchgraph.analysis.optima import all_optimal as all_optimal
    from matchgraph.analysis.optima import optimal_edges as optimal_edges
    from matchgraph.analysis.sensitivity import Sensitivity as Sensitivity
    from matchgraph.analysis.sensitivity import sensitivity as sensitivity
    from matchgraph.analysis.what_if import Change as Change
    from matchgraph.analysis.what_if import what_if as what_if
    from matchgraph.capacities.b_matching import b_matching as b_matching
    from matchgraph.capacities.edge_cover import edge_cover as edge_cover
    from matchgraph.capacities.plan import Transport as Transport
    from matchgraph.capacities.result import BMatching as BMatching
    from matchgraph.capacities.transport import transport as transport
    from matchgraph.formats.capacity_tables import read_capacities as read_capacities
    from matchgraph.formats.read import read as read
    from matchgraph.inputs.graph import BipartiteGraph as BipartiteGraph
    from matchgraph.model.errors import InfeasibleError as InfeasibleError
    from matchgraph.model.errors import VerificationError as VerificationError
    from matchgraph.model.matching import Matching as Matching
    from matchgraph.pictures.draw import animate as animate
    from matchgraph.pictures.draw import draw as draw
    from matchgraph.precompiling import precompile as precompile
    from matchgraph.reoptimisation.dynamic import DynamicMatching as DynamicMatching
    from matchgraph.reoptimisation.ranked import ranked as ranked
    from matchgraph.routing.covers import CycleCover as CycleCover
    from matchgraph.routing.covers import cycle_cover as cycle_cover
    from matchgraph.routing.tour import Tour as Tour
    from matchgraph.routing.tours import shortest_tour as shortest_tour
    from matchgraph.rules.stating import Apart as Apart
    from matchgraph.rules.stating import Quorum as Quorum
    from matchgraph.rules.stating import Quota as Quota
    from matchgraph.rules.stating import Together as Together
    from matchgraph.solvers.batch import solve_many as solve_many
    from matchgraph.solvers.bottleneck import BottleneckMatching as BottleneckMatching
    from matchgraph.solvers.bottleneck import bottleneck as bottleneck
    from matchgraph.solvers.growth import Step as Step
    from matchgraph.solvers.growth import cost_curve as cost_curve
    from matchgraph.solvers.growth import grow as grow
    from matchgraph.solvers.solve import solve as solve
else:
    __all__ = list(_MODULE_OF)

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF and name not in _SUBPACKAGES:
            raise AttributeError(f"module 'matchgraph' has no attribute {name!r}")
        with import_module("matchgraph._forks").forks_wait:
            module = import_module(f"matchgraph.{_MODULE_OF.get(name, name)}")
            globals()[name] = module if name in _SUBPACKAGES else getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "compat", "general"]
