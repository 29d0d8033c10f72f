"""Choosing amounts on the edges within the vertices' bounds, as a flow in a network."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.certificate import Certificate
from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.flows import rearranging
from matchgraph.flows.network import Flow, Network
from matchgraph.flows.optima import optima_of
from matchgraph.flows.precision import cheapest_flow
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import starts_of
from matchgraph.model.goal import Goal, weight_kind
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import Extent, Unit
from matchgraph.rounding.working import WorkingProblem
from matchgraph.solvers.shuffling import Shuffle


class Demands(NamedTuple):
    """What any choice must respect."""

    bounds: DegreeBounds
    size: str | int  # the total; "maximum"; or any other word, for whatever the bounds allow
    edge_capacity: Any = 1  # as in `Network`
    leeway: int = 0  # an amount so small that it is only rounding


def prove(
    data: GraphData,
    goal: Goal,
    costs: Instance,
    demands: Demands,
    balance: bool = False,
    seed: Any = None,
) -> Certificate | None:
    """Return the best choice with its proof, or None if there is no choice."""
    working = WorkingProblem.of(costs)
    flow = _select(working.instance, demands, balance, seed)
    if flow.unsent > demands.leeway:
        return None
    edges, count = costs.edges, sum(costs.edges.shape)
    is_row = np.arange(count) < edges.shape[0]
    potentials = np.where(is_row, -flow.potentials[:count], flow.potentials[:count])
    counting = None
    if demands.size == "maximum":
        most = demands.bounds.most
        # With no cut, the side that has fewer places is full.
        cut = (
            np.full(count, most[is_row].sum() > most[~is_row].sum())
            if flow.cut is None
            else flow.cut
        )
        counting = -1.0 * (cut[:count] != is_row)
    pairs = *edges.ends_of(flow.positions), edges.weights.take(flow.positions)
    unit, terms = Unit(weight_kind(data, goal), costs.denominator), working.terms_of(flow)
    return Certificate(
        *pairs,
        unit,
        potentials,
        *terms,
        demands.bounds.most,
        demands.bounds,
        counting,
        flow.amounts,
    )


def _select(costs: Instance, demands: Demands, balance: bool, seed: Any) -> Flow:
    network = network_of(costs._replace(may_round=costs.may_round and not balance), demands)
    if seed is None:
        return _best_flow(network, demands.leeway, balance)
    shuffle = Shuffle(seed, costs.edges.shape)
    mixed = rearranging.permuted(network, shuffle.rows, shuffle.cols)
    return mixed.restored(_best_flow(mixed.network, demands.leeway, balance))


def network_of(costs: Instance, demands: Demands) -> Network:
    """Each vertex has an arc to its side's hub, on which a unit saves the vertex's price.

    If the size is free, both sides have the same hub.
    """
    (least, most), size, row_count = demands.bounds, demands.size, costs.edges.shape[0]
    vertices, source = np.arange(len(most)), len(most)
    sink = source + (size == "maximum" or not isinstance(size, str))
    supplies = np.zeros(sink + 1, most.dtype)
    if sink != source:
        total = min(most[:row_count].sum(), most[row_count:].sum())
        # A size above the total cannot be met, by however much.
        supplies[source] = total if isinstance(size, str) else min(size, total + 1)
        supplies[sink] = -supplies[source]
    is_row = vertices < row_count
    ends = np.where(is_row, source, vertices), np.where(is_row, vertices, sink)
    savings = np.zeros(source, np.int64) if costs.prices is None else _negated(costs.prices)
    costs = costs._replace(prices=savings)
    network = Network.of(costs, demands.edge_capacity, supplies, ends, (least, most))
    return network.with_bypass(source, sink, supplies[source] + 1) if size == "maximum" else network


def _negated(prices: Array) -> Array:
    is_lopsided = prices.dtype.kind == "i" and prices.min(initial=0) == np.iinfo(np.int64).min
    return -prices.astype(object) if is_lopsided else -prices


def _best_flow(network: Network, leeway: int, balance: bool) -> Flow:
    best = cheapest_flow(network, leeway)
    if not balance or best.unsent:
        return best
    optima = optima_of(network, best)
    rows, cols = network.edges.ends_of(optima.fixed.positions)
    fixed = np.bincount(np.append(rows, cols + network.edges.shape[0]), None, network.first_hub)
    return optima.completed(cheapest_flow(with_squared_loads(optima.network, fixed)))


def with_squared_loads(network: Network, fixed: Array) -> Network:
    """Let each vertex cost the square of its load, of which its `fixed` part is on other edges.

    Its arc becomes one for each unit that it may carry, which costs what the square then gains.
    """
    arcs, least = network.arcs, network.throughputs()[0]
    vertices = np.minimum(arcs.tails, arcs.heads)
    # The supplies leave out the fixed edges, so they may ask for fewer than no others.
    forced = np.maximum(-least[vertices], 0)
    degrees = network.edges.compressed().degrees()[vertices]
    counts = np.minimum(arcs.capacities, degrees - least[vertices]) - forced
    supplies = arcs._replace(flows=forced).excesses(network.supplies)
    units = arcs.at(np.arange(len(counts)).repeat(counts))
    firsts = (fixed + np.maximum(least, 0))[vertices] - starts_of(counts)[:-1]
    gains = 2 * (firsts.repeat(counts) + np.arange(len(units.tails))) + 1
    network = network.with_arcs(units._replace(costs=gains, capacities=np.ones_like(gains)))
    costs = network.costs._replace(extent=Extent(int(gains.max(initial=0)), 1, 0))
    return network._replace(costs=costs, supplies=supplies)
