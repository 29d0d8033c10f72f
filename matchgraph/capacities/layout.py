"""The network of an allocation or a transport problem."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.certificate import Multipliers
from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.capacities.nesting import Forests
from matchgraph.flows.network import Network
from matchgraph.kernels.arrays import NONE, Array, inverted
from matchgraph.kernels.survey import HAS_NAN
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import with_holes
from matchgraph.rules.quotas import QuotaSets


class Demands(NamedTuple):
    """What any choice must respect."""

    bounds: DegreeBounds
    size: str | int  # the total; "maximum"; or any other word, for whatever the bounds allow
    quotas: tuple[QuotaSets, ...] = ()  # only those that nest are heeded
    edge_capacity: Any = 1  # as in `Network`
    leeway: int = 0  # an amount so small that it is only rounding


class Layout:
    """Each bound of the `Forests` is a node, with an arc to its parent that carries its amount.

    Above a side's forest is its hub; if the size is free, both sides have the same. A unit on a
    vertex's arc saves the vertex's price. An edge joins the smallest bounds that hold it. Where
    such a bound has children too, its own edges end at one more child, which is never full.
    """

    def __init__(self, costs: Instance, demands: Demands) -> None:
        forests = self._forests = Forests(costs.edges, demands.bounds, demands.quotas)
        self.edges, count = forests.edges, forests.vertex_count
        parts, part_vertices = forests.parts
        carriers = np.append(parts, np.arange(count, dtype=np.int32))
        self._bounds = np.append(carriers, forests.groups)  # those that have an arc, children first
        inner = np.unique(forests.parents[parts])
        leaves, shape = self._number_nodes(inner)
        costs = _without(costs._replace(edges=self.edges), forests.forbidden)
        edges, self._origins = self._between(costs.edges, leaves, shape)

        totals = [side.sum() for side in np.split(demands.bounds.most, self.edges.shape[:1])]
        ceilings = np.full(len(forests.most), max(totals) + 1, forests.most.dtype)
        ceilings[:count] = demands.bounds.most + 1
        ceilings[parts] = ceilings[part_vertices]
        least = np.append(np.zeros(len(inner), ceilings.dtype), forests.least[self._bounds])
        most = np.append(ceilings[inner], np.minimum(forests.most, ceilings)[self._bounds])
        most = np.maximum(most, least)

        source, size = self._source, demands.size
        self._sink = sink = source + (size == "maximum" or not isinstance(size, str))
        hubs, parents = np.where(forests.is_of_rows, source, sink), forests.parents
        self._parents = np.where(parents == NONE, hubs, self._nodes[parents])
        children = np.append(leaves[inner], self._nodes[self._bounds])
        parents = np.append(self._nodes[inner], self._parents[self._bounds])
        is_inward = forests.is_of_rows[np.append(inner, self._bounds)]
        ends = np.where(is_inward, parents, children), np.where(is_inward, children, parents)
        vertices = np.append(
            np.full(len(inner), NONE), np.where(self._bounds < count, self._bounds, NONE)
        )

        supplies = np.zeros(sink + 1, ceilings.dtype)
        if sink != source:  # a size above the total cannot be met, by however much
            supplies[source] = min(totals) if isinstance(size, str) else min(size, min(totals) + 1)
            supplies[sink] = -supplies[source]
        costs = costs._replace(edges=edges, prices=_savings(costs.prices, vertices))
        self.network = Network.of(costs, demands.edge_capacity, supplies, ends, (least, most))
        # By arc of the network but a bypass: its vertex or NONE, and the least that it carries.
        self.arc_vertices, self.arc_minimums = vertices[least < most], least[least < most]
        if size == "maximum":
            self.network = self.network.with_bypass(source, sink, min(totals) + 1)
        self._fills_rows = totals[0] <= totals[1]

    def positions(self, of_network: Array) -> Array:
        """Return the positions among `edges` of some of the network's edges."""
        return of_network if self._origins is None else np.sort(self._origins[of_network])

    def located(self, rows: Array, cols: Array) -> Array:
        """Return the positions in the network of the edges between these pairs."""
        positions, origins = self.edges.positions_between(rows, cols), self._origins
        return positions if origins is None else np.sort(inverted(origins, len(origins))[positions])

    def multipliers(self, potentials: Array) -> Multipliers:
        """Turn the potentials of the nodes into those of the vertices and the quotas."""
        forests, count = self._forests, self._forests.vertex_count
        own, above = potentials[self._nodes], potentials[self._parents[count:]]
        own = np.where(forests.is_of_rows, -own, own)
        quotas = own[count:] - np.where(forests.is_of_rows[count:], -above, above)
        quotas[self._nodes[count:] == NONE] = 0
        return Multipliers(own[:count], quotas, (-potentials[self._source], potentials[self._sink]))

    def counting(self, cut: Array | None) -> Multipliers:
        """Return the proof that no flow is larger. With no cut, the smaller side is full."""
        if cut is None:
            is_of_rows, count = self._forests.is_of_rows, self._forests.vertex_count
            is_full = is_of_rows[:count] == self._fills_rows
            return Multipliers(-1.0 * is_full, np.zeros(len(is_of_rows) - count), (0, 0))
        found = self.multipliers(-1.0 * cut)
        found.vertices[: self.edges.shape[0]] -= 1
        return found._replace(levels=(0, 0))

    def sides_of(self, cut: Array) -> Array:
        """Return for each vertex whether it is in a cut of the network."""
        return cut[self._nodes[: self._forests.vertex_count]]

    def _number_nodes(self, inner: Array) -> tuple[Array, tuple[int, int]]:
        """Set each bound's node. Return the node at which its own edges end, and their shape."""
        forests = self._forests
        carriers = np.append(np.arange(forests.vertex_count), forests.parts[0])
        rows, cols = carriers[forests.is_of_rows[carriers]], carriers[~forests.is_of_rows[carriers]]
        leaves = np.full(len(forests.most), NONE, np.int32)
        leaves[np.append(rows, cols)] = np.arange(len(carriers))
        self._nodes = leaves.copy()
        self._nodes[inner] = NONE
        hubs = self._bounds[self._nodes[self._bounds] == NONE]
        self._nodes[hubs] = len(carriers) + np.arange(len(hubs))
        self._source = len(carriers) + len(hubs)
        return leaves, (len(rows), len(cols))

    def _between(
        self, edges: Edges, leaves: Array, shape: tuple[int, int]
    ) -> tuple[Edges, Array | None]:
        """Return the edges between the leaves, and their former positions if those differ."""
        if not (ends := self._forests.ends):
            return edges, None
        flat, weights = edges.flat(), edges.weights.reshape(-1)
        cols = (
            flat.cols
            if 1 not in ends
            else (leaves - np.int32(shape[0])).take(ends[1]).view(np.uint32)
        )
        if 0 not in ends:
            return SparseEdges(shape, flat.row_start, cols, weights), None
        if flat.dense and 1 not in ends:
            cols = np.tile(np.arange(shape[1], dtype=np.uint32), edges.shape[0])
        moved = SparseEdges.from_pairs(shape, leaves.take(ends[0]), cols, np.arange(len(cols)))
        return moved.with_weights(weights.take(moved.weights)), moved.weights


def _without(costs: Instance, forbidden: list[Array]) -> Instance:
    """Make some edges missing, and leave the others where they are."""
    if not forbidden:
        return costs
    weights, holes = costs.edges.weights, np.zeros(costs.edges.weights.shape, bool)
    holes.put(np.concatenate(forbidden), True)
    extent = costs.extent._replace(flags=costs.extent.flags | HAS_NAN)
    return costs._replace(edges=costs.edges.with_weights(with_holes(weights, holes)), extent=extent)


def _savings(prices: Array | None, vertices: Array) -> Array:
    """Return the cost of a unit on the arc of each of these vertices, or on one of NONE."""
    if prices is None:
        return np.zeros(len(vertices), np.int64)
    if prices.dtype.kind == "i" and prices.min(initial=0) == np.iinfo(np.int64).min:
        prices = prices.astype(object)  # since that has no negative
    return -np.append(prices, np.zeros(1, prices.dtype))[vertices]
