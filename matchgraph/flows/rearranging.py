"""The same network with its nodes in another order, and the way back for its flow."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from matchgraph.flows.network import Flow, Network
from matchgraph.kernels.arrays import Array, inverted
from matchgraph.model.edges import Edges


class Rearranged(NamedTuple):
    network: Network
    order: Array  # by node: its number before
    origins: Array | None  # by edge of a list: its position before
    is_reversed: bool

    def restored(self, flow: Flow) -> Flow:
        """Return a flow of `network` as one of the network that it was made from."""
        if self.origins is None:
            shape, (rows, cols) = (
                self.network.edges.shape,
                self.network.edges.ends_of(flow.positions),
            )
            ends, way = (
                (self.order[rows], self.order[cols + shape[0]]),
                -1 if self.is_reversed else 1,
            )
            (tails, heads), (row_count, col_count) = ends[::way], shape[::way]
            positions = tails * col_count + heads - row_count
        else:
            positions = self.origins[flow.positions]
        places, in_order = inverted(self.order, len(self.order)), positions.argsort()
        return flow._replace(
            positions=positions[in_order],
            amounts=flow.amounts[in_order],
            potentials=(-flow.potentials if self.is_reversed else flow.potentials)[places],
            cut=None if flow.cut is None else flow.cut[places] ^ self.is_reversed,
        )


def transposed(network: Network) -> Rearranged:
    """Reverse every arc, so that the columns become the rows."""
    vertices = np.roll(np.arange(network.first_hub), network.edges.shape[1])
    turned = network._replace(supplies=-network.supplies, tails=network.heads, heads=network.tails)
    return _rearranged(turned, vertices, lambda edges: edges.transposed(), True)


def permuted(network: Network, rows: Array, cols: Array) -> Rearranged:
    """Put `rows[i]` in the i-th place, and `cols` likewise."""
    vertices = np.append(rows, cols + len(rows))
    return _rearranged(network, vertices, lambda edges: edges.permuted(rows, cols), False)


def _rearranged(
    network: Network, vertices: Array, move: Callable[[Edges], Edges], is_reversed: bool
) -> Rearranged:
    order = np.append(vertices, np.arange(len(vertices), len(network.supplies)))
    edges, capacity, origins = network.edges, network.edge_capacity, None
    if isinstance(capacity, np.ndarray):
        capacity = move(edges.with_weights(capacity)).weights
    if edges.is_matrix:
        moved = move(edges)
    else:
        numbered = move(edges.with_weights(np.arange(edges.weights.size)))
        moved, origins = numbered.with_weights(edges.weights[numbered.weights]), numbered.weights
    places = inverted(order, len(order))
    network = network.with_edges(moved, capacity)._replace(
        supplies=network.supplies[order], tails=places[network.tails], heads=places[network.heads]
    )
    return Rearranged(network, order, origins, is_reversed)
