"""A network with fewer rows, whose optimum has nearly the same potentials for the other nodes."""

from dataclasses import replace

import numpy as np

from matchgraph.flows.network import Network, sums
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.model.edges import Edges
from matchgraph.points.edges import PointEdges
from matchgraph.points.spatial import GROUP, spatial_order

_LANDMARKS = 12


def coarsened(network: Network, by_likeness: bool) -> tuple[Network, Array]:
    """Merge the rows in groups, which add up their amounts. Also return each row's group.

    Points, which are in spatial order, become their centroid. Otherwise one row lends the group
    its edges, and the groups are random unless they are of rows of a matrix that are alike.
    """
    edges, capacity = network.edges, network.edge_capacity
    row_count, groups = edges.shape[0], np.arange(edges.shape[0]) // GROUP
    if isinstance(edges, PointEdges):
        points = edges.weights
        fewer: Edges = PointEdges(replace(points, tops=points.one_for_each_group(points.tops)))
    else:
        rng, is_kept = np.random.default_rng(0), np.zeros(row_count, bool)
        order = (
            spatial_order(_profiles(edges.weights, rng))
            if by_likeness
            else rng.permutation(row_count)
        )
        is_kept[order[::GROUP]] = True
        groups[order] = (is_kept.cumsum() - 1)[order[::GROUP]][groups]
        fewer = edges.between(is_kept, every_col := np.ones(edges.shape[1], bool))
        if isinstance(capacity, np.ndarray):
            capacity = edges.with_weights(capacity).between(is_kept, every_col).weights
    nodes = np.append(groups, fewer.shape[0] + np.arange(len(network.supplies) - row_count))
    if capacity is not None:  # no more than can be used, lest it overflow
        most = max(network.throughputs()[1].max(), 1)
        capacity = GROUP * (capacity.clip(max=most) if np.ndim(capacity) else min(capacity, most))
    coarse = network.with_edges(fewer, capacity)
    arcs = _merged(network.arcs, nodes.astype(np.int32), fewer.shape[0])
    supplies = sums(network.supplies, nodes, nodes[-1] + 1)
    return coarse.with_arcs(arcs)._replace(supplies=supplies), groups


def _profiles(matrix: Array, rng: np.random.Generator) -> Array:
    """Return a point for each row, from a few of its cells. Rows that are alike lie close."""
    cells = matrix.take(rng.integers(matrix.shape[1], size=_LANDMARKS), axis=1).astype(float)
    exists = np.isfinite(cells)
    cells[~exists] = 2 * np.abs(cells[exists]).max(initial=0)
    return cells - cells.mean(axis=1, keepdims=True)


def _merged(arcs: Arcs, nodes: Array, row_count: int) -> Arcs:
    """Join arcs into a group that come from one hub at one cost. The others keep their order."""
    arcs = arcs._replace(tails=nodes[arcs.tails], heads=nodes[arcs.heads])
    inward, kept = (arcs.heads < row_count).nonzero()[0], np.arange(len(arcs.tails))
    chosen = np.empty(row_count, int)
    chosen[arcs.heads[inward]] = inward
    like = chosen[arcs.heads[inward]]
    is_alike = (arcs.tails[inward] == arcs.tails[like]) & (arcs.costs[inward] == arcs.costs[like])
    kept[inward[is_alike]] = like[is_alike]
    arcs = arcs._replace(capacities=sums(arcs.capacities, kept, len(kept)))
    return arcs.at((kept == np.arange(len(kept))).nonzero()[0])
