"""Many-to-many matching as a flow from the rows' hub, through the edges, to the columns' hub."""

import math
from typing import Any

import numpy as np

from matchgraph import routes, tuning
from matchgraph.capacities.bidding import CapacityAuction, Start, transposed_with_origins
from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.engine.epsilon_scaling import typical_spread
from matchgraph.kernels import flow, flow_push_relabel, progress, runner
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import SparseEdges, group_by, starts_of
from matchgraph.model.instance import Flow, scale_of

_PUSH_RELABEL, _AUCTION = map(routes.optional, ("push-relabel", "capacity auction"))


class StuckError(Exception):
    """The bounds cannot be met. `reached` marks the nodes on one side of a cut that shows it."""

    def __init__(self, reached: Array) -> None:
        super().__init__()
        self.reached = reached


def select(
    costs: SparseEdges, bounds: DegreeBounds, size: int | None, base: Array | None = None
) -> Flow:
    """Return the cheapest edges within the bounds: `size` of them, or with None any number.

    With `base`, each vertex also costs the square of that plus its number of partners.
    """
    if not bounds.most.all():
        is_open = costs.by_row(bounds.most[: costs.shape[0]] > 0)
        is_open &= costs.by_col(bounds.most[costs.shape[0] :] > 0)
        if not is_open.all():
            return _with_closed(
                costs, bounds, is_open, select(costs.where(is_open), bounds, size, base)
            )
    network = _build(costs, bounds, size, base)
    first_potentials, spread = network.potential.copy(), 0.0
    if size is None and base is None and costs.weights.dtype != object:
        spread = typical_spread(costs.weights, costs.row_start[:-1], costs.row_start[1:])
        if not spread and routes.takes(_PUSH_RELABEL):
            _push_and_relabel(network)
    patience = tuning.FLOW_PATIENCE * len(costs.cols) + tuning.LEAST_FLOW_PATIENCE
    may_bid = spread and routes.takes(_AUCTION)
    if not _augment_to_feasibility(network, patience if may_bid else math.inf):
        auction = CapacityAuction(costs, bounds, spread)
        for budget in auction.pauses():
            network = _build_from(costs, bounds, auction.start())
            first_potentials = network.potential.copy()
            if _augment_to_feasibility(network, budget):
                break
    row_count, vertex_count = costs.shape[0], sum(costs.shape)
    potentials = network.potential - network.potential[-1]
    potentials[:row_count] *= -1
    chosen = (network.room[: 2 * len(costs.cols) : 2] == 0).nonzero()[0]
    scale = scale_of(first_potentials, network.potential, costs.weights[chosen], potentials)
    return Flow(chosen, potentials[:vertex_count], scale)


def select_from_larger_side(
    costs: SparseEdges, bounds: DegreeBounds, size: int | None, base: Array | None = None
) -> Flow:
    """Return the cheapest flow, searching from the larger side, whose edge lists are shorter."""
    row_count, col_count = costs.shape
    if row_count >= col_count:
        return select(costs, bounds, size, base)
    turned, origins = transposed_with_origins(costs)
    base = None if base is None else np.roll(base, col_count)
    found = select(turned, bounds.turned(col_count), size, base)
    return Flow(np.sort(origins[found.edges]), np.roll(found.potentials, row_count), found.scale)


def _with_closed(costs: SparseEdges, bounds: DegreeBounds, is_open: Array, found: Flow) -> Flow:
    """Lower the potentials of the vertices with no places, until none of their edges is wanted."""
    rows, cols = np.split(potentials := found.potentials, costs.shape[:1])
    excess = (costs.by_row(rows) + costs.by_col(cols) - costs.weights)[~is_open]
    tails, heads = costs.ends_of((~is_open).nonzero()[0])
    falls = np.zeros_like(potentials)
    np.maximum.at(falls, np.where(bounds.most[tails] == 0, tails, len(rows) + heads), excess)
    scale = max(found.scale, scale_of(potentials - falls))
    return Flow(is_open.nonzero()[0][found.edges], potentials - falls, scale)


def _push_and_relabel(network: flow.Network) -> None:
    heights, queue = np.empty((2, len(network.excess)), np.int32)
    units = np.arange(network.outlet).repeat(network.excess[: network.outlet].clip(0))
    find_heights = runner.choose(flow_push_relabel.find_heights, len(network.cost))
    push = runner.choose(flow_push_relabel.push, len(network.cost))
    while len(units):
        find_heights(network, heights, queue)
        units = units[: push(network, heights, units, len(network.cost) // 2)]
        progress.stop_if_asked()


def _augment_to_feasibility(network: flow.Network, budget: float) -> bool:
    """Search from every excess, then from every lack; give up with False if `budget` runs out.

    So no search passes through the outlet, whose arcs are as many as the vertices.
    """
    reach = flow.new_reach(count := len(network.excess), network.cost.dtype)
    augment = runner.choose_for(flow.successive_shortest_paths, network.cost)
    for way in (1, -1):
        source = 0
        while source < count:
            if budget <= 0:
                return False
            portion = int(min(budget, runner.WORK_PER_CALL))
            source, work = augment(network, reach, source, way, portion)
            if source == NONE:
                raise StuckError((reach.distance == -math.inf) == (way > 0))
            budget -= work
            progress.report("matching", source, count)
    return True


def _build(
    costs: SparseEdges, bounds: DegreeBounds, size: int | None, base: Array | None
) -> flow.Network:
    """Return the network, whose first arcs are the edges.

    Each row starts with all the flow that it may take, which its searches pass on or hand back.
    So a search starts from one row and stays local. With a free size, there is only one hub.
    """
    (row_count, col_count), edge_count = costs.shape, len(costs.cols)
    vertex_count = row_count + col_count
    row_hub, col_hub = vertex_count, vertex_count + (size is not None)
    degrees = np.diff(costs.row_start)
    least_rows, least_cols = np.split(bounds.least, [row_count])
    most = bounds.most.copy()
    # One unit that can never be used is as good as any number of them.
    most[:row_count] = np.maximum(np.minimum(most[:row_count], degrees + 1), least_rows)

    excess = np.concatenate(
        [most[:row_count], -least_cols, np.zeros(col_hub + 1 - vertex_count, int)]
    )
    excess[row_hub] += (size or 0) - most[:row_count].sum()
    excess[col_hub] += least_cols.sum() - (size or 0)
    vertices, room = np.arange(vertex_count), most - bounds.least
    charges, potentials = (
        np.zeros(vertex_count, costs.weights.dtype),
        _first_potentials(costs, size),
    )
    if base is not None:
        room[row_count:] = np.minimum(
            room[row_count:], np.bincount(costs.cols, minlength=col_count)
        )
        vertices, charges = _rising_charges(base + bounds.least, room)
        charges[vertices < row_count] *= -1  # a row hands flow back, and so saves the charge
        room = np.ones(len(vertices), int)
        potentials[:row_count] += 2 * (base + most)[:row_count]
    unused = np.zeros(edge_count + len(vertices), np.int32)
    arcs = _arcs(costs, vertices, charges, room, unused, col_hub)
    return flow.Network._make([*arcs, excess, potentials, row_hub if size is None else NONE])


def _build_from(costs: SparseEdges, bounds: DegreeBounds, start: Start) -> flow.Network:
    """Return the network of free size, in which each vertex wants a load to suit its potential."""
    row_count, hub = costs.shape[0], sum(costs.shape)
    least, most = (
        bounds.least,
        np.maximum(np.minimum(bounds.most, costs.degrees() + 1), bounds.least),
    )
    loads = Flow(start.chosen.nonzero()[0], start.potentials, 0).loads(costs)
    wanted = np.select(
        [start.potentials < 0, start.potentials > 0], [most, least], loads.clip(least, most)
    )
    excess, potentials = np.append(loads - wanted, 0), np.append(start.potentials, 0)
    excess[:row_count] *= -1
    potentials[:row_count] *= -1
    passed_on = np.concatenate([(most - wanted)[:row_count], (wanted - least)[row_count:]])
    used = np.concatenate([start.chosen, passed_on], dtype=np.int32)
    arcs = _arcs(costs, np.arange(hub), np.zeros(hub), most - least, used, hub)
    return flow.Network._make([*arcs, excess, potentials, hub])


def _rising_charges(loads: Array, room: Array) -> tuple[Array, Array]:
    """For each further partner of a vertex, return the vertex and what its square gains."""
    vertices = np.repeat(np.arange(len(room)), room)
    earlier = loads[vertices] + np.arange(len(vertices)) - starts_of(room)[vertices]
    return vertices, 2.0 * earlier + 1


def _arcs(
    costs: SparseEdges, vertices: Array, charges: Array, room: Array, used: Array, col_hub: int
) -> list[Array]:
    """Return a `Network`'s first fields: the edges, then arcs from `vertices` to their hubs."""
    row_count = costs.shape[0]
    hubs = np.where(vertices < row_count, sum(costs.shape), col_hub)
    tails = np.concatenate([costs.rows(), vertices], dtype=np.int32)
    heads = np.concatenate([costs.cols + row_count, hubs], dtype=np.int32)
    lengths = np.concatenate([costs.weights, charges])
    room = np.concatenate([np.ones(len(costs.cols), np.int32), room], dtype=np.int32)
    tail, head, cost, room = (
        np.stack(pair, axis=1).reshape(-1)
        for pair in ((tails, heads), (heads, tails), (lengths, -lengths), (room - used, used))
    )
    starts, by_tail = group_by(2 * tail + (room == 0), 2 * col_hub + 2)
    slot_of_arc = np.empty_like(by_tail)
    slot_of_arc[by_tail] = np.arange(len(by_tail))
    return [head, cost, room, by_tail, slot_of_arc, starts[::2].copy(), starts[1::2].copy()]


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
