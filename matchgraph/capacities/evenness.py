"""The flow with the most even loads: the least sum of their squares."""

from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.flows.network import Flow, Network
from matchgraph.flows.precision import cheapest_flow, free_of_charge
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import runs
from matchgraph.model.numbers import Extent


class Evenest(NamedTuple):
    """A vertex's arc is replaced by one for each unit, which costs what the square then gains."""

    network: Network
    arcs: Array  # by arc of that: the one that it is a piece of
    flow: Flow


def evenest(
    network: Network, is_load: Array, minimums: Array, usual: Array, shuffle: Any = None
) -> Evenest:
    """Return the best flow in a network of listed edges, whatever its costs.

    The arguments are by arc, but for a bypass: whether its square counts, what it carries beside
    its flow, and a guess at its flow. Units far above that share one arc, at too low a cost, until
    that proves to matter.
    """
    network, count = network._replace(costs=free_of_charge(network.costs)), len(is_load)
    capacities = network.capacities[:count]
    windows = np.minimum(usual + 2, capacities - 1) * is_load
    while True:
        arcs = np.arange(count).repeat(windows + 1)
        units = runs(np.zeros(count, np.int64), windows + 1)
        is_rest = units == windows[arcs]
        gains = (2 * (minimums[arcs] + units) + 1) * is_load[arcs]
        pieces = network.arcs.at(np.append(arcs, np.arange(count, len(network.tails))))
        pieces.capacities[: len(arcs)] = np.where(is_rest, capacities[arcs] - units, 1)
        pieces.costs[: len(arcs)] = gains
        costs = network.costs._replace(extent=Extent(int(gains.max(initial=0)), 1, 0))
        squared = network._replace(costs=costs).with_arcs(pieces)
        flow = cheapest_flow(squared, shuffle=shuffle)
        rests = pieces.at(is_rest.nonzero()[0])
        is_short = is_load & (rests.capacities > 1) & (rests.reduced_costs(flow.potentials) <= 0)
        if flow.unsent or not is_short.any():
            return Evenest(squared, arcs, flow)
        reached = windows + flow.others[: len(arcs)][is_rest]
        # The others may be next, since the flow had no reason to spread among such arcs.
        grown = np.where(is_short, reached + 2, 0).clip(2 * windows, 8 * windows + 8)
        windows = np.minimum(grown, capacities - 1) * is_load


def mean_loads(vertices: Array, shape: tuple[int, int], total: int) -> Array:
    """Return twice the mean load on the side of each of these vertices, rounded up."""
    means = [-(-2 * total // max(count, 1)) for count in shape]
    return np.where(vertices < shape[0], *means) * (vertices != NONE)


def ideal_bounds(bounds: DegreeBounds, row_count: int, size: int) -> tuple[DegreeBounds, list[int]]:
    """Return the bounds of the most even loads of this total, were every edge there.

    Each side is filled to a level, or one above it. Also return the two levels.
    """
    sides = [np.split(each, [row_count]) for each in bounds]
    levels = [_level(least, most, size) for least, most in zip(*sides, strict=True)]
    low = np.repeat(levels, [row_count, len(bounds.most) - row_count])
    return DegreeBounds(low.clip(*bounds), (low + 1).clip(*bounds)), levels


def _level(least: Array, most: Array, size: int) -> int:
    """Return the lowest level from which one more unit for each vertex would reach the size."""
    return bisect_left(range(size), size, key=lambda level: np.clip(level + 1, least, most).sum())
