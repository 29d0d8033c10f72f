"""All the optima of a network, as another network, in which a second aim can choose among them."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchgraph.flows.network import Flow, Network
from matchgraph.flows.precision import arcs_of
from matchgraph.kernels.arrays import Array
from matchgraph.model.accuracy import PRICING_SLACK
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import Extent, exact_array, joined
from matchgraph.rounding.working import fits_doubles


class Optima(NamedTuple):
    """Every optimum agrees with a given one wherever a reduced cost is not zero, and any feasible
    flow that does so is an optimum.
    """

    network: Network  # of the tight edges and arcs, at no cost
    origins: Array  # by edge of that: its position in the whole
    arcs: Array  # by other arc of that: its index in the whole
    fixed: Flow  # the given optimum, without the tight edges

    def completed(self, flow: Flow) -> Flow:
        """Return the optimum with this flow on the tight edges. Its `others` are not updated."""
        positions = np.append(self.fixed.positions, self.origins[flow.positions])
        order = positions.argsort(kind="stable")
        amounts = np.append(self.fixed.amounts, flow.amounts)[order]
        return self.fixed._replace(positions=positions[order], amounts=amounts)


def optima_of(network: Network, best: Flow) -> Optima:
    """`best` is an exact optimum."""
    edges, positions = network.edges, _nearly_tight(network, best)
    costs = joined(edges.weights.take(positions), network.arcs.costs)
    costs = exact_array(costs, best.factor) if best.potentials.dtype == object else costs
    costs[: len(positions)] *= network.costs.sign
    arcs = arcs_of(network, best, positions, costs)
    is_tight = arcs.reduced_costs(best.potentials) == 0
    tight, count = arcs.at(is_tight), np.count_nonzero(is_tight[: len(positions)])
    supplies = -tight.excesses(np.zeros_like(network.supplies))
    ties, others = tight.at(slice(count)), tight.at(slice(count, None))
    row_start = ties.tails.searchsorted(np.arange(edges.shape[0] + 1))
    cols = (ties.heads - edges.shape[0]).astype(np.uint32)
    listed = SparseEdges(edges.shape, row_start, cols, np.zeros(count))
    free = Instance(listed, 1, np.zeros(len(others.tails)), 1, Extent(0, 1, 0), False)
    capacity = (
        ties.capacities if isinstance(network.edge_capacity, np.ndarray) else network.edge_capacity
    )
    face = Network(free, capacity, supplies, others.tails, others.heads, others.capacities)
    is_tie, is_tight_arc = np.split(is_tight, [len(positions)])
    is_fixed = ~is_tie[positions.searchsorted(best.positions)]
    fixed = best._replace(positions=best.positions[is_fixed], amounts=best.amounts[is_fixed])
    return Optima(face, positions[is_tie], is_tight_arc.nonzero()[0], fixed)


def _nearly_tight(network: Network, best: Flow) -> Array:
    """Return the edges that are used, and all that doubles cannot tell from tight."""
    edges, potentials, row_count = network.edges, best.potentials, network.edges.shape[0]
    if not fits_doubles(network.costs):
        return edges.present()
    doubt = 0.0
    if potentials.dtype == object:
        potentials = np.array([float(Fraction(each, best.factor)) for each in potentials.tolist()])
        doubt = PRICING_SLACK * np.abs(potentials).max() + 4 * np.spacing(0.0)
    rows, cols = potentials[:row_count], potentials[row_count : network.first_hub]
    return edges.near_tight(network.costs.sign, doubt - rows, cols, best.positions)
