"""`cheapest_flow`: the optimum of any network, as accurately as the rule for rounding asks."""

from typing import Any

import numpy as np

from matchgraph.flows import rearranging
from matchgraph.flows.listed import Optimiser
from matchgraph.flows.merging import merged
from matchgraph.flows.network import Flow, Network
from matchgraph.flows.pivoting import pivot_to_optimum
from matchgraph.flows.rounds import solve_in_doubles
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.model.accuracy import EXACT_SCALE
from matchgraph.model.instance import Instance, magnitude
from matchgraph.model.numbers import Extent
from matchgraph.rounding.reduced import ReducedCosts
from matchgraph.rounding.refinement import Solver, solve_accurately


def cheapest_flow(network: Network, leeway: int = 0, shuffle: Any = None) -> Flow:
    """If more than `leeway` of the supplies is unsent, the flow need not be accurate.

    With a numpy Generator as `shuffle`, the rows and columns are taken in a random order.
    """
    if shuffle is not None:
        mixed = rearranging.permuted(network, *map(shuffle.permutation, network.edges.shape))
        return mixed.restored(cheapest_flow(mixed.network, leeway))
    if (fewer := merged(network)) is not None:
        return fewer.restored(accurate_flow(fewer.network, leeway))
    return accurate_flow(network, leeway)


def accurate_flow(network: Network, leeway: int = 0) -> Flow:
    """Solve the network as it stands."""
    return solve_accurately(network.costs, _FlowSolver(network, leeway))


def free_of_charge(costs: Instance) -> Instance:
    """Return the same stored edges, as a list in which nothing costs anything."""
    edges = costs.edges.compressed()
    prices = None if costs.prices is None else np.zeros(len(costs.prices))
    return Instance(
        edges.with_weights(np.zeros(len(edges.cols))), 1, prices, 1, Extent(0, 1, 0), False
    )


def arcs_of(network: Network, flow: Flow, positions: Array, costs: Array) -> Arcs:
    """Return some edges, among them all that are used, and then the other arcs, at these costs.

    A bypass is left out, and so keeps its flow.
    """
    (rows, cols), most = network.edges.ends_of(positions), network.throughputs()[1]
    tails, heads = rows.astype(np.int32), (cols + network.edges.shape[0]).astype(np.int32)
    capacities = network.capacities_at(positions, np.minimum(most[tails], most[heads]) + 1)
    amounts = np.zeros_like(capacities)
    amounts[positions.searchsorted(flow.positions)] = flow.amounts
    edges, others = Arcs(tails, heads, costs[:0], capacities, amounts), network.arcs
    arcs = Arcs.joined([edges, others._replace(costs=costs, flows=flow.others)])
    return arcs.at(slice(len(costs) - network.has_bypass))


def with_flows(flow: Flow, positions: Array, arcs: Arcs) -> Flow:
    """Return `flow` with the amounts on some arcs that `arcs_of` gave."""
    amounts, others = np.split(arcs.flows, [len(positions)])
    used, others = amounts.nonzero()[0], np.append(others, flow.others[len(others) :])
    return flow._replace(positions=positions[used], amounts=amounts[used], others=others)


class _FlowSolver(Solver[Flow]):
    def __init__(self, network: Network, leeway: int) -> None:
        self._network, self._leeway = network, leeway

    def in_doubles(self, doubles: Instance) -> Flow:
        return solve_in_doubles(self._network._replace(costs=doubles))

    def in_python_numbers(self, exact: Instance, instance: Instance) -> Flow:
        """Find a feasible flow in machine numbers, and pivot from there on all the edges."""
        network, present = self._network, instance.edges.present()
        if isinstance(capacity := network.edge_capacity, np.ndarray):
            network = network._replace(edge_capacity=capacity.take(present))
        flow = solve_in_doubles(network._replace(costs=free_of_charge(exact)))
        flow = flow._replace(positions=present[flow.positions])
        if flow.unsent > self._leeway:
            return flow
        costs = np.append(exact.sign * exact.edges.weights, exact.stores()[1])
        arcs, potentials = (
            arcs_of(self._network, flow, present, costs),
            np.zeros(len(network.supplies), object),
        )
        pivot_to_optimum(arcs, potentials)
        factor = exact.denominator // instance.denominator
        return with_flows(flow, present, arcs)._replace(
            potentials=potentials, scale=0.0, factor=factor
        )

    def own_weights(self, instance: Instance, found: Flow) -> Array | None:
        if found.unsent > self._leeway:
            return None
        network = self._network
        spare = network.arcs.at(found.others < network.capacities)
        could_grow = (spare.heads < network.first_hub).any() and (
            spare.tails < network.first_hub
        ).any()
        paid = spare.costs[spare.costs != 0]
        weights = instance.edges.weights.take(found.positions)
        return np.concatenate([weights, paid if len(paid) else np.zeros(int(could_grow))])

    def reduced_costs(self, instance: Instance) -> "_FlowCosts":
        return _FlowCosts(self._network)


class _FlowCosts(ReducedCosts[Flow]):
    """Each round goes on from the flow of the last."""

    def __init__(self, network: Network) -> None:
        self._network, costs = network, network.arcs.costs
        own = network.costs._replace(prices=costs[: len(costs) - network.has_bypass])
        super().__init__(own, len(network.supplies))

    def start(self, doubles: Instance, shift: int, rough: Flow, place: int) -> None:
        heights = np.rint(np.ldexp(rough.potentials, -place))
        units = np.append(-heights[: self.shape[0]], heights[self.shape[0] : sum(self.shape)])
        self._gather(doubles, shift, units, place, rough.positions)
        self._flow = rough
        self._choose(self._leading_arcs())
        self._raise_nodes(heights)

    def answer(self) -> Flow:
        heights, factor = self._exact_heights()
        return self._flow._replace(potentials=heights, scale=0.0, factor=factor)

    def _solve_round(self, cap: float, violation: int) -> Array | None:
        arcs, rises = self._leading_arcs(), np.zeros(self.node_count, np.int64)
        is_solved = Optimiser(self.shape).improve(arcs, rises, 2.0**violation)
        if not is_solved or magnitude(rises) > EXACT_SCALE:
            return None
        self._choose(arcs)
        return rises.astype(float)

    def _ends(self) -> tuple[Array, Array]:
        return self._arcs.tails, self._arcs.heads

    def _leading_arcs(self) -> Arcs:
        costs = np.append(self.reduced.leading, np.zeros(int(self._network.has_bypass)))
        return arcs_of(self._network, self._flow, self.positions, costs.astype(np.int64))

    def _choose(self, arcs: Arcs) -> None:
        self._arcs, self._flow = arcs, with_flows(self._flow, self.positions, arcs)
        self.can_grow, self.can_shrink = arcs.flows < arcs.capacities, arcs.flows > 0
