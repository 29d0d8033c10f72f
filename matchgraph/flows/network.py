"""The model: nodes with supplies, and arcs with bounds and costs."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.model.edges import Edges
from matchgraph.model.instance import Instance


class Network(NamedTuple):
    """Its nodes are the rows, then the columns, and then one *hub* or more.

    Most arcs are the edges, from rows to columns, which may be far too many to list. The other
    arcs come from hubs to rows, go from columns to hubs, or join two hubs. It is fastest if those
    nearer the edges come first, both hubs and arcs. Amounts are whole numbers: int64 if no sum of
    them can overflow, and else Python's.
    """

    costs: Instance  # the edges, and in place of prices the cost of each other arc
    edge_capacity: Any  # one amount for all, or an array like the weights; None for no limit
    supplies: Array  # by node; negative for a demand
    tails: Array  # of the other arcs
    heads: Array
    capacities: Array
    has_bypass: bool = False  # the last arc must carry as little as it can, whatever that costs

    @classmethod
    def of(
        cls,
        costs: Instance,
        edge_capacity: Any,
        supplies: Array,
        ends: tuple[Array, Array],
        bounds: tuple[Array, Array],
    ) -> "Network":
        """Make a network from arcs that have lower bounds too, which become supplies."""
        (least, most), (tails, heads) = bounds, (each.astype(np.int32) for each in ends)
        assert costs.prices is not None
        arcs = Arcs(tails, heads, costs.prices, most - least, least)
        rest = arcs.at((least < most).nonzero()[0])
        costs, supplies = costs._replace(prices=rest.costs), arcs.excesses(supplies)
        return cls(costs, edge_capacity, supplies, rest.tails, rest.heads, rest.capacities)

    def with_bypass(self, source: int, sink: int, capacity: Any) -> "Network":
        """Return the network in which the edges carry all they can of the source's supply."""
        arcs = self.arcs
        fields = zip(arcs, (source, sink, 0, capacity, 0), strict=True)
        more = Arcs(*(np.append(old, np.array([new], old.dtype)) for old, new in fields))
        return self.with_arcs(more)._replace(has_bypass=True)

    def with_arcs(self, arcs: Arcs) -> "Network":
        costs = self.costs._replace(prices=arcs.costs)
        return self._replace(
            costs=costs, tails=arcs.tails, heads=arcs.heads, capacities=arcs.capacities
        )

    def with_edges(self, edges: Edges, capacity: Any) -> "Network":
        return self._replace(costs=self.costs._replace(edges=edges), edge_capacity=capacity)

    @property
    def edges(self) -> Edges:
        return self.costs.edges

    @property
    def arcs(self) -> Arcs:
        """The arcs that are not edges, with no flow."""
        assert self.costs.prices is not None
        empty = np.zeros_like(self.capacities)
        return Arcs(self.tails, self.heads, self.costs.prices, self.capacities, empty)

    @property
    def first_hub(self) -> int:
        return sum(self.edges.shape)

    @property
    def has_unit_edges(self) -> bool:
        return isinstance(self.edge_capacity, int) and self.edge_capacity == 1

    def throughputs(self) -> tuple[Array, Array]:
        """Return the least and the most that the edges of each row and column can carry in all."""
        row_count, hub = self.edges.shape[0], self.first_hub
        least = np.concatenate([self.supplies[:row_count], -self.supplies[row_count:hub]])
        most = np.concatenate([least, self.supplies[hub:]])
        np.add.at(most, np.minimum(self.tails, self.heads), self.capacities)
        return least, most[:hub]

    def capacities_at(self, positions: Array, ceilings: Array) -> Array:
        """Return the capacities of these edges, or the ceilings where those are less."""
        own = self.edge_capacity
        if own is None:
            return ceilings
        return np.minimum(ceilings, own.take(positions) if isinstance(own, np.ndarray) else own)


class Flow(NamedTuple):
    """A cheapest flow, and potentials that prove it. `Arcs` gives their sign.

    If the supplies cannot all be sent, the flow is the cheapest of those that send what it does.
    """

    positions: Array  # of the edges that are used, in increasing order
    amounts: Array  # on those
    others: Array  # the amounts on the other arcs
    potentials: Array  # by node; the last one's is zero
    scale: float  # as in `Solution`
    unsent: Any = 0
    # If some flow is unsent, or else takes the bypass: the nodes that it can reach.
    cut: Array | None = None
    factor: int = 1  # as in `Solution`


def sums(amounts: Array, groups: Array, count: int) -> Array:
    """Return the total amount of each group, exactly."""
    totals = np.zeros(count, amounts.dtype)
    np.add.at(totals, groups, amounts)
    return totals
