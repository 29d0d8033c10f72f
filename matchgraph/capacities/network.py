"""Many-to-many matching as a flow from the rows' hub, through the edges, to the columns' hub."""

import math
from typing import Any

import numpy as np

from matchgraph.capacities.limits import Limits
from matchgraph.kernels import flow, progress, runner
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import SparseEdges, group_by, starts_of
from matchgraph.model.instance import Choice, magnitude


class StuckError(Exception):
    """The limits cannot be met. `reached` marks the nodes on one side of a cut that shows it."""

    def __init__(self, reached: Array) -> None:
        super().__init__()
        self.reached = reached


def select(
    costs: SparseEdges, limits: Limits, size: int | None, base: Array | None = None
) -> Choice:
    """Return the cheapest edges within the limits: `size` of them, or with None any number.

    With `base`, each vertex also costs the square of that plus its number of partners.
    """
    network = _build(costs, limits, size, base)
    first_potentials = network.potential.copy()
    reach = flow.new_reach(len(network.excess), network.cost.dtype)
    balance = runner.choose_for(flow.balance, network.cost)
    source = 0
    while source < len(network.excess):
        source = balance(network, reach, source, runner.WORK_PER_CALL)
        if source == NONE:
            raise StuckError(reach.distance == -math.inf)
        progress.report("matching", source, len(network.excess))
    row_count, vertex_count = costs.shape[0], sum(costs.shape)
    potentials = network.potential - network.potential[-1]
    potentials[:row_count] *= -1
    chosen = (network.room[: 2 * len(costs.cols) : 2] == 0).nonzero()[0]
    met = first_potentials, network.potential, potentials, costs.weights[chosen]
    scale = 0.0 if potentials.dtype == object else float(magnitude(*met))
    return Choice(chosen, potentials[:vertex_count], scale)


def select_from_larger_side(
    costs: SparseEdges, limits: Limits, size: int | None, base: Array | None = None
) -> Choice:
    """Do as `select`, searching from the side with more vertices, whose edge lists are shorter."""
    row_count, col_count = costs.shape
    if row_count >= col_count:
        return select(costs, limits, size, base)
    order = costs._replace(weights=np.arange(len(costs.cols))).transposed()
    turned = order._replace(weights=costs.weights[order.weights])
    limits = Limits(*(np.roll(bound, col_count) for bound in limits))
    found = select(turned, limits, size, None if base is None else np.roll(base, col_count))
    chosen = np.sort(order.weights[found.edges])
    return Choice(chosen, np.roll(found.potentials, row_count), found.scale)


def _build(
    costs: SparseEdges, limits: Limits, size: int | None, base: Array | None
) -> flow.Network:
    """Return the network, whose first arcs are the edges.

    Each row starts with all the flow that it may take, which its searches pass on or hand back.
    So a search starts from one row and stays local. With a free size, there is only one hub.
    """
    (row_count, col_count), edge_count = costs.shape, len(costs.cols)
    vertex_count = row_count + col_count
    row_hub, col_hub = vertex_count, vertex_count + (size is not None)
    degrees = np.diff(costs.row_start)
    least_rows, least_cols = np.split(limits.least, [row_count])
    most = limits.most.copy()
    # One unit that can never be used is as good as any number of them.
    most[:row_count] = np.maximum(np.minimum(most[:row_count], degrees + 1), least_rows)

    excess = np.concatenate(
        [most[:row_count], -least_cols, np.zeros(col_hub + 1 - vertex_count, int)]
    )
    excess[row_hub] += (size or 0) - most[:row_count].sum()
    excess[col_hub] += least_cols.sum() - (size or 0)
    vertices, room = np.arange(vertex_count), most - limits.least
    charges, potentials = (
        np.zeros(vertex_count, costs.weights.dtype),
        _first_potentials(costs, size),
    )
    if base is not None:
        room[row_count:] = np.minimum(
            room[row_count:], np.bincount(costs.cols, minlength=col_count)
        )
        vertices, charges = _rising_charges(base + limits.least, room)
        charges[vertices < row_count] *= -1  # a row hands flow back, and so saves the charge
        room = np.ones(len(vertices), int)
        potentials[:row_count] += 2 * (base + most)[:row_count]
    hubs = np.where(vertices < row_count, row_hub, col_hub)
    arcs = _paired_arcs(
        col_hub + 1,
        tails=np.concatenate([costs.rows(), vertices], dtype=np.int32),
        heads=np.concatenate([costs.cols + row_count, hubs], dtype=np.int32),
        costs=np.concatenate([costs.weights, charges]),
        room=np.concatenate([np.ones(edge_count, np.int32), room], dtype=np.int32),
    )
    return flow.Network._make([*arcs, excess, potentials])


def _rising_charges(loads: Array, room: Array) -> tuple[Array, Array]:
    """For each further partner of a vertex, return the vertex and what its square gains."""
    vertices = np.repeat(np.arange(len(room)), room)
    earlier = loads[vertices] + np.arange(len(vertices)) - starts_of(room)[vertices]
    return vertices, 2.0 * earlier + 1


def _paired_arcs(
    node_count: int, tails: Array, heads: Array, costs: Array, room: Array
) -> list[Array]:
    """Return the first fields of a `Network` for these arcs and their reverses."""
    head, cost, all_room = (
        np.stack(pair, axis=1).reshape(-1)
        for pair in ((heads, tails), (costs, -costs), (room, np.zeros_like(room)))
    )
    tail = np.stack([tails, heads], axis=1).reshape(-1)
    starts, by_tail = group_by(2 * tail + (all_room == 0), 2 * node_count)
    slot_of_arc = np.empty_like(by_tail)
    slot_of_arc[by_tail] = np.arange(len(by_tail))
    return [head, cost, all_room, by_tail, slot_of_arc, starts[:-1:2].copy(), starts[1::2].copy()]


def _first_potentials(costs: SparseEdges, size: int | None) -> Array:
    """Any will do that leave no reduced cost negative. These make about `size` edges pay."""
    level: Any = 0
    if size and len(costs.cols):
        rank = min(size, len(costs.cols)) - 1
        level = np.partition(costs.weights, rank)[rank]
    potentials = np.zeros(sum(costs.shape) + 1 + (size is not None), costs.weights.dtype)
    has_edges = (np.diff(costs.row_start) > 0).nonzero()[0]
    potentials[: costs.shape[0]] = potentials[sum(costs.shape)] = -level
    if len(has_edges):
        cheapest = np.minimum.reduceat(costs.weights, costs.row_start[has_edges])
        potentials[has_edges] = np.maximum(-cheapest, potentials[has_edges])
    return potentials
