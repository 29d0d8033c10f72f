"""Drop-in replacements for the matching functions of networkx, scipy, lap and POT.

They take the same arguments, return the same shapes and raise the same types of error, so changing
the import is the whole migration. Where several matchings are optimal, they may pick another.
"""

from matchgraph.compat.for_lap import lapjv
from matchgraph.compat.for_networkx import (
    hopcroft_karp_matching,
    max_weight_matching,
    maximum_matching,
    min_weight_matching,
    minimum_weight_full_matching,
    to_vertex_cover,
)
from matchgraph.compat.for_pot import emd, emd2
from matchgraph.compat.for_scipy import (
    linear_sum_assignment,
    maximum_bipartite_matching,
    min_weight_full_bipartite_matching,
)

__all__ = [
    "emd",
    "emd2",
    "hopcroft_karp_matching",
    "lapjv",
    "linear_sum_assignment",
    "max_weight_matching",
    "maximum_bipartite_matching",
    "maximum_matching",
    "min_weight_full_bipartite_matching",
    "min_weight_matching",
    "minimum_weight_full_matching",
    "to_vertex_cover",
]
