"""Matchings in graphs that need not be bipartite, by Edmonds's blossoms.

>>> mg.general.solve(nx.cycle_graph(3))
<Pairing: 1 pair, cost 1, [(0, 1)]>
"""

from matchgraph.general.decomposition import GallaiEdmonds, gallai_edmonds
from matchgraph.general.files import read
from matchgraph.general.graph import Graph
from matchgraph.general.growth import Step, cost_curve, grow
from matchgraph.general.judging import check
from matchgraph.general.pairing import Blossom, Pairing
from matchgraph.general.solving import solve

__all__ = [
    "Blossom",
    "GallaiEdmonds",
    "Graph",
    "Pairing",
    "Step",
    "check",
    "cost_curve",
    "gallai_edmonds",
    "grow",
    "read",
    "solve",
]
