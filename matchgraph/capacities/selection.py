"""Choosing amounts on the edges as a flow, by one aim after another, with the proof."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.certificate import Certificate, Multipliers
from matchgraph.capacities.evenness import evenest, ideal_bounds, mean_loads
from matchgraph.capacities.layout import Demands, Layout
from matchgraph.flows.network import Flow, Network
from matchgraph.flows.optima import optima_of
from matchgraph.flows.precision import cheapest_flow
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal, weight_kind
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import Extent, Unit
from matchgraph.rounding.working import WorkingProblem


class Wishes(NamedTuple):
    """What counts beside the cost."""

    balance: bool | str = False  # "first" needs a size that is not free
    shuffle: np.random.Generator | None = None
    familiar: tuple[Array, Array] | None = None  # pairs to keep among ties, in place of a balance


def prove(
    data: GraphData, goal: Goal, costs: Instance, demands: Demands, wishes: Wishes | None = None
) -> Certificate | None:
    """Return the best choice with its proof, or None if there is no choice."""
    wishes = wishes or Wishes()
    if wishes.balance is True or wishes.familiar is not None:
        costs = costs._replace(may_round=False)  # since ties must be told from near ties
    # The potentials for a smaller big M can be turned back only if they are all of vertices.
    working = WorkingProblem(costs, costs) if demands.quotas else WorkingProblem.of(costs)
    choose = _evenest_first if wishes.balance == "first" else _cheapest
    layout, flow, counting, evenness = choose(working.instance, demands, wishes)
    if flow.unsent > demands.leeway:
        return None
    edges = costs.edges if costs.edges.is_stored else layout.edges
    positions = layout.positions(flow.positions)
    rows, cols = edges.ends_of(positions)
    denominator, scale, big_m = working.terms_of(flow)
    return Certificate(
        rows,
        cols,
        edges.weights.take(positions),
        Unit(weight_kind(data, goal), costs.denominator),
        flow.amounts,  # where the positions have been sorted anew, these are all 1
        demands.bounds,
        layout.multipliers(flow.potentials),
        denominator,
        scale,
        big_m,
        nodes=flow.potentials,
        counting=counting,
        evenness=evenness,
    )


class _Choice(NamedTuple):
    layout: Layout
    flow: Flow
    counting: Multipliers | None = None
    evenness: Multipliers | None = None


def _cheapest(costs: Instance, demands: Demands, wishes: Wishes) -> _Choice:
    layout = Layout(costs, demands)
    familiar = wishes.familiar and layout.located(*wishes.familiar)
    best = _best_flow(layout.network, wishes.shuffle, familiar, demands.leeway)
    if wishes.balance is True and familiar is None and not best.unsent:
        optima, vertices = optima_of(layout.network, best), layout.arc_vertices
        usual = mean_loads(vertices, costs.edges.shape, len(best.positions))
        terms = vertices != NONE, layout.arc_minimums, usual
        is_load, minimums, usual = (each[optima.arcs] for each in terms)
        even = evenest(optima.network, is_load, minimums, usual, wishes.shuffle)
        best = optima.completed(even.flow)
    return _Choice(layout, best, layout.counting(best.cut) if demands.size == "maximum" else None)


def _evenest_first(costs: Instance, demands: Demands, wishes: Wishes) -> _Choice:
    """Find the most even loads, and then the cheapest of all the flows that have such."""
    layout, shape = Layout(costs, demands), costs.edges.shape
    size = demands.size
    if not isinstance(size, int):
        size = int(min(map(np.sum, np.split(demands.bounds.most, shape[:1]))))
    if costs.edges.is_matrix and not costs.extent.has_holes:  # which spares listing every pair
        bounds, levels = ideal_bounds(demands.bounds, shape[0], size)
        ideal = demands._replace(bounds=bounds, size="full" if demands.size == "full" else size)
        found = _cheapest(costs, ideal, wishes)
        if not found.flow.unsent:
            zeros = layout.multipliers(np.zeros(len(layout.network.supplies)))
            evenness = zeros._replace(levels=(2 * levels[0] + 1, 2 * levels[1] + 1))
            counting = layout.counting(None) if demands.size == "maximum" else None
            return found._replace(counting=counting, evenness=evenness)

    edges, vertices = layout.network.edges, layout.arc_vertices
    listed, origins = edges.compressed(), edges.present()
    network = layout.network.with_edges(listed, 1)
    usual = mean_loads(vertices, shape, min(size, len(origins)))
    even = evenest(network, vertices != NONE, layout.arc_minimums, usual)
    if even.flow.unsent:
        return _Choice(layout, even.flow)
    optima = optima_of(even.network, even.flow)
    true_costs = network.costs._replace(
        edges=optima.network.edges.with_weights(listed.weights[optima.origins]),
        prices=network.arcs.costs[even.arcs[optima.arcs]],
    )
    familiar = None
    if wishes.familiar is not None:
        familiar = np.isin(origins[optima.origins], layout.located(*wishes.familiar)).nonzero()[0]
    best = _best_flow(optima.network._replace(costs=true_costs), wishes.shuffle, familiar)
    positions = optima.completed(best).positions
    return _Choice(
        layout,
        best._replace(positions=origins[positions], amounts=np.ones_like(positions)),
        layout.counting(even.flow.cut) if demands.size == "maximum" else None,
        layout.multipliers(even.flow.potentials),
    )


def _best_flow(network: Network, shuffle: Any, familiar: Array | None, leeway: int = 0) -> Flow:
    """Among the optima, take one with the most of the `familiar` edges, if those are given."""
    best = cheapest_flow(network, leeway, shuffle)
    if familiar is None or best.unsent:
        return best
    optima = optima_of(network, best)
    ties = optima.network
    edges = ties.edges.with_weights(1.0 - 2 * np.isin(optima.origins, familiar))
    costs = ties.costs._replace(edges=edges, extent=Extent(1, 1, 0))
    return optima.completed(cheapest_flow(ties._replace(costs=costs)))
