"""The cheapest flow that uses one more given edge, from an optimum, by one search for a path."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from matchgraph.flows.network import Flow, Network
from matchgraph.kernels import runner
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows import path
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.kernels.flows.start import fill
from matchgraph.kernels.heap import empty_heap
from matchgraph.model import accuracy
from matchgraph.model.edges import group_by
from matchgraph.model.instance import magnitude
from matchgraph.model.numbers import exact_array, is_finite
from matchgraph.rounding.working import fits_doubles


class Forced(NamedTuple):
    positions: Array
    potentials: Array
    scale: float
    factor: int


def force(network: Network, best: Flow, edge: int, held: Array) -> Forced | None:
    """Return the optimum that uses `edge` and keeps the `held` ones, or None if there is none.

    The edges are stored and carry 0 or 1, and the other arcs form a forest. Of `best`, only the
    positions and the proof are read.
    """
    costs = network.costs
    if not is_finite(network.edges.weights.take([edge])).all():
        return None
    if fits_doubles(costs) and (costs.may_round or best.potentials.dtype != object):
        potentials = best.potentials
        if potentials.dtype == object:
            potentials = np.array(
                [float(Fraction(each, best.factor)) for each in potentials.tolist()]
            )
        found = _around(network, best.positions, potentials, edge, held)
        if found is None:
            return None
        scale = max(best.scale, float(magnitude(potentials, found[1])))
        own = network.edges.weights.take(found[0])
        if accuracy.stayed_exact(costs, scale) or accuracy.is_accurate(costs, scale, own):
            return Forced(*found, scale * accuracy.may_have_rounded(costs, scale), 1)
    present, edges = network.edges.present(), network.edges.compressed()
    weights, prices = (
        exact_array(each, best.factor) for each in (edges.weights, network.arcs.costs)
    )
    exact = network._replace(costs=costs._replace(edges=edges.with_weights(weights), prices=prices))
    used, edge_there, held = (present.searchsorted(each) for each in (best.positions, edge, held))
    found = _around(exact, used, exact_array(best.potentials, 1), int(edge_there), held)
    return found and Forced(present[found[0]], found[1], best.scale, best.factor)


def _around(
    network: Network, used: Array, potentials: Array, edge: int, held: Array
) -> tuple[Array, Array] | None:
    """Return the used edges and the potentials once a unit has gone round the cheapest cycle."""
    edges, (row_count, _) = network.edges, network.edges.shape
    row, col = edges.ends(edge)
    is_used, count = np.zeros(edges.weights.size, bool), len(potentials)
    is_used[used] = True
    trail = path.Trail(
        np.full(count, math.inf, potentials.dtype),
        np.empty(count, np.int64),
        empty_heap(count, potentials.dtype),
    )
    is_exact, sign = potentials.dtype == object, network.costs.sign
    search = (
        runner.plain(path.search) if is_exact else runner.choose(path.search, edges.weights.size)
    )
    ways = _ways(network, used, held, potentials.dtype)
    search(
        edges.flat(sign if is_exact else float(sign)),
        is_used,
        ways,
        potentials,
        trail,
        row_count + col,
        row,
    )
    if (length := trail.distances[row]) == math.inf:
        return None
    nodes = [row]
    while nodes[-1] != row_count + col:
        nodes.append(int(trail.tails[nodes[-1]]))
    steps = np.sort([step for step in pairwise([*nodes, row]) if max(step) < network.first_hub])
    crossed = edges.positions_between(steps[:, 0], steps[:, 1] - row_count)
    is_used[crossed] = ~is_used[crossed]
    potentials = potentials + np.minimum(trail.distances, np.array(length, potentials.dtype))
    return is_used.nonzero()[0], potentials - potentials[-1]


def _ways(network: Network, used: Array, held: Array, dtype: np.dtype) -> path.Ways:
    rows, cols = network.edges.ends_of(used)
    ones, weights = np.ones(len(used), np.int64), network.edges.weights.take(used).astype(dtype)
    ends = rows.astype(np.int32), (cols + network.edges.shape[0]).astype(np.int32)
    pairs = Arcs(*ends, network.costs.sign * weights, ones, ones)
    # With no costs every other arc is tight, and so carries what the edges below it do.
    others, zeros = network.arcs, np.zeros(len(network.supplies), np.int64)
    state = zeros, pairs.excesses(network.supplies), network.throughputs()[1]
    runner.choose(fill, len(others.tails))(
        others._replace(costs=0 * others.capacities), *state, True
    )
    others = others._replace(costs=others.costs.astype(dtype))
    forward = others.at(others.flows < others.capacities)
    back = Arcs.joined([pairs.at(~np.isin(used, held)), others.at(others.flows > 0)])
    start, order = group_by(np.append(forward.tails, back.heads), len(zeros))
    heads, costs = np.append(forward.heads, back.tails), np.append(forward.costs, -back.costs)
    return path.Ways(start, heads[order], costs[order])
