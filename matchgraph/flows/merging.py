"""A network in which identical points are one node, and the way back for its flow."""

from typing import NamedTuple

import numpy as np

from matchgraph import routes, tuning
from matchgraph.flows.network import Flow, Network, sums
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.points.edges import as_points
from matchgraph.points.repeats import classes_of, may_repeat

_REPEATS = routes.optional("repeated points")


class Merged(NamedTuple):
    network: Network
    given: Network
    nodes: Array  # by given node: the one that it is part of
    arcs: Array  # likewise, by given arc that is no edge

    def restored(self, flow: Flow) -> Flow:
        """Share each amount out among the parts of its node or arc, which are filled in turn.

        The parts have the same costs and get the same potential, so the proof still holds.
        """
        others = _shared(flow.others, self.arcs, self.given.capacities)
        rooms = self.given._replace(capacities=others).throughputs()[1]
        tails, cols = self.network.edges.ends_of(flow.positions)
        heads, count = cols + self.network.edges.shape[0], self.network.first_hub
        totals = sums(flow.amounts, tails, count) + sums(flow.amounts, heads, count)
        loads = _shared(totals, self.nodes[: len(rooms)], rooms)
        positions, amounts = self._edges_between_parts(flow.amounts, cols, loads)
        if (cut := flow.cut) is not None:
            # An edge that fills its column is full, but the edges between their parts are not.
            cut = cut.copy()
            cut[heads[cut[tails]]] = True
            cut = cut[self.nodes]
        potentials = flow.potentials[self.nodes]
        return flow._replace(
            positions=positions, amounts=amounts, others=others, potentials=potentials, cut=cut
        )

    def _edges_between_parts(
        self, amounts: Array, cols: Array, loads: Array
    ) -> tuple[Array, Array]:
        """Split the merged edges, which end at `cols`, so that each given vertex has its load.

        All units of flow are laid end to end twice: in the order of the rows, and in that of the
        columns. Each merged edge is one stretch of either line, and so is each given vertex of its
        own side's line. Cutting at the ends of all those stretches leaves the given edges.
        """
        row_count, col_count = self.given.edges.shape
        by_col, stops = cols.argsort(kind="stable"), amounts.cumsum()
        col_stops = amounts[by_col].cumsum()
        shifts = col_stops[by_col.argsort()] - stops  # by edge: from the first line to the second
        members, ends = [], []
        for side in np.split(np.arange(len(loads)), [row_count]):
            used = side[loads[side] > 0]
            members.append(used[self.nodes[used].argsort(kind="stable")])
            ends.append(loads[members[-1]].cumsum())
        col_ends = ends[1] - shifts[by_col[col_stops.searchsorted(ends[1])]]
        cuts = np.unique(np.concatenate([stops, ends[0], col_ends]))
        tails = members[0][ends[0].searchsorted(cuts)]
        heads = members[1][ends[1].searchsorted(cuts + shifts[stops.searchsorted(cuts)])]
        positions = tails * col_count + heads - row_count
        order = positions.argsort()
        return positions[order], np.diff(cuts, prepend=0)[order]


def merged(network: Network) -> Merged | None:
    """Join the vertices that have the same point, the same hub and the same cost, if that pays."""
    if network.edges.is_stored or not network.edges.weights.size:
        return None
    edges, hub, arcs = as_points(network.edges), network.first_hub, network.arcs
    sides = edges.weights.tops, edges.weights.bottoms
    vertices = np.minimum(arcs.tails, arcs.heads)
    is_own = vertices < hub
    if not _has_idle_capacities(network) or np.bincount(vertices[is_own], None, 1).max() > 1:
        return None
    if not routes.takes(_REPEATS, lambda: any(map(may_repeat, sides))):
        return None
    terms = np.full((hub, 2), NONE, np.int64)
    costs = arcs.costs.astype(float).view(np.int64) if arcs.costs.dtype.kind == "f" else arcs.costs
    terms[vertices[is_own]] = np.column_stack([np.maximum(arcs.tails, arcs.heads), costs])[is_own]
    rows, first_rows = classes_of(sides[0], terms[: edges.shape[0]])
    cols, first_cols = classes_of(sides[1], terms[edges.shape[0] :])
    cells = len(first_rows) * len(first_cols)
    if not routes.takes(_REPEATS, lambda: cells * tuning.LEAST_MERGING_GAIN <= edges.weights.size):
        return None

    hubs = len(first_rows) + len(first_cols) + np.arange(len(network.supplies) - hub)
    nodes = np.concatenate([rows, cols + len(first_rows), hubs]).astype(np.int32)
    keys = np.where(is_own, nodes[vertices], len(nodes) + np.arange(len(vertices)))
    _, firsts, joined = np.unique(keys, return_index=True, return_inverse=True)
    fewer = arcs._replace(tails=nodes[arcs.tails], heads=nodes[arcs.heads]).at(firsts)
    distinct = edges.between(first_rows, first_cols)
    is_tiny = cells <= tuning.TINY_POINT_MATRIX
    small = network.with_edges(distinct.built() if is_tiny else distinct, None)
    small = small.with_arcs(fewer._replace(capacities=sums(arcs.capacities, joined, len(firsts))))
    small = small._replace(supplies=sums(network.supplies, nodes, hubs[-1] + 1))
    return Merged(small, network, nodes, joined)


def _has_idle_capacities(network: Network) -> bool:
    """Return whether no edge could carry more than it may, since one of its ends cannot."""
    if (capacity := network.edge_capacity) is None or np.ndim(capacity):
        return capacity is None
    sides = np.split(network.throughputs()[1], network.edges.shape[:1])
    return bool(min(map(np.max, sides)) <= capacity)


def _shared(totals: Array, owners: Array, rooms: Array) -> Array:
    """Fill each owner's parts in turn. The last takes anything that has no room."""
    order = owners.argsort(kind="stable")
    owners, rooms = owners[order], rooms[order]
    before = rooms.cumsum() - rooms
    left = np.maximum(totals[owners] - (before - before[owners.searchsorted(owners)]), 0)
    shares = np.empty_like(rooms)
    shares[order] = np.where(np.diff(owners, append=NONE) != 0, left, np.minimum(left, rooms))
    return shares
