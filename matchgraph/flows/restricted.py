"""A network on the edges listed so far, with its costs rounded to machine integers.

It is always feasible: a node that the first flow leaves unbalanced gets a *slack arc*, to or from
one more node. Those arcs and the bypass cost a *penalty*, which is raised if it proves too low.
"""

import itertools
import math

import numpy as np

from matchgraph.flows.guessing import Guess, has_ties, is_tall
from matchgraph.flows.listed import Optimiser
from matchgraph.flows.network import Network
from matchgraph.flows.pivoting import kernel_for
from matchgraph.flows.pricing import Listing, Pricer
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows.arcs import Arcs, reach
from matchgraph.kernels.flows.start import fill, level_rows
from matchgraph.model.instance import magnitude

_PENALTY = 64  # in the largest listed cost
_FIRST_BITS, _MOST_BITS = 55, 57  # of a cost; the rest of a word is for sums along paths
_ROWS_SAMPLED = 512


class Restricted:
    """Its arcs are the network's own, then the slack arcs, then the edges at `positions`.

    Costs and potentials are in units of 2**place.
    """

    def __init__(self, network: Network, pricer: Pricer, guess: Guess) -> None:
        self._network, self._pricer, self.positions = network, pricer, guess.best.positions
        edges, others = guess.best.arcs, network.arcs
        costs, potentials = others.costs.astype(float), np.append(guess.potentials, 0)
        self._largest = float(magnitude(edges.costs, costs)) or 1.0
        self._spread = _typical_spread(edges, potentials) or self._largest
        self._penalty = max(_PENALTY * self._largest, 4 * float(magnitude(potentials)))
        if network.has_bypass:
            source, sink = others.tails[-1], others.heads[-1]
            if not guess.uses_bypass and potentials[source] == potentials[sink]:
                potentials[source] -= self._penalty / 2
            least = 0 if guess.uses_bypass else self._penalty / 2
            costs[-1] = max(potentials[sink] - potentials[source], least)
        finest = 0 if network.costs.extent.integral else -1074
        self.place = max(math.frexp(self._penalty)[1] - _FIRST_BITS, finest)
        self.potentials = self._units(potentials)
        edges = edges._replace(costs=self._units(edges.costs))
        others = others._replace(costs=self._units(costs))
        slack = self._slack_arcs(self._fill(edges, others))
        self._own_costs = np.append(costs, slack.costs)
        self._slack = slice(len(costs), len(self._own_costs))
        self.arcs = Arcs.joined([others, slack._replace(costs=self._units(slack.costs)), edges])
        self._is_optimal = not self.unsent
        self._optimiser = Optimiser(network.edges.shape, has_ties(network), is_tall(network))
        if guess.more is not None and self.unsent:
            self.add(guess.more)

    @property
    def edges(self) -> Arcs:
        return self.arcs.at(slice(self._slack.stop, None))

    @property
    def others(self) -> Array:
        """The flows on the network's own arcs."""
        return self.arcs.flows[: self._slack.start]

    @property
    def unsent(self) -> int:
        return self.arcs.flows[self._slack].sum() // 2

    def add(self, listing: Listing) -> None:
        self._largest = max(self._largest, float(magnitude(listing.arcs.costs)))
        self._make_room_for(self._largest)
        more = listing.arcs._replace(costs=self._units(listing.arcs.costs))
        self.arcs = Arcs.joined([self.arcs, more])
        self.positions = np.append(self.positions, listing.positions)
        self._is_optimal = False

    def optimise(self) -> None:
        while not self._is_optimal:
            spread = math.ldexp(self._spread, -self.place)
            self._is_optimal = self._optimiser.improve(self.arcs, self.potentials, spread)
            if not self._is_optimal:
                self._round_to(self.place + 4)

    def raise_penalty(self) -> None:
        self._penalty = max(16 * self._penalty, _PENALTY * self._largest)
        self._own_costs[self._slack.start - self._network.has_bypass :] += self._penalty
        self._make_room_for(float(magnitude(self._own_costs)))
        self.arcs.costs[: self._slack.stop] = self._units(self._own_costs)
        self._is_optimal = False

    def cut(self) -> Array | None:
        """Return the nodes that the unsent flow, or else the bypassing flow, can reach.

        Return None if it can reach its goal, so that only the penalty is to blame.
        """
        arcs, count = self.arcs, len(self.potentials)
        stuck = self._slack if self.unsent else slice(self._slack.start - 1, self._slack.start)
        sources, sinks = (ends[stuck][arcs.flows[stuck] > 0] for ends in (arcs.tails, arcs.heads))
        is_reached, closed = np.zeros(count, bool), slice(stuck.start, self._slack.stop)
        is_reached[sources], is_reached[-1] = True, False
        arcs = arcs._replace(capacities=arcs.capacities.copy(), flows=arcs.flows.copy())
        arcs.capacities[closed] = arcs.flows[closed] = 0
        spaces = np.empty(2 * len(arcs.tails) + count, np.int32), np.empty(count + 1, np.int32)
        kernel_for(reach, arcs)(arcs, is_reached, *spaces)
        return None if is_reached[sinks].any() else is_reached[:-1]

    def _fill(self, edges: Arcs, others: Arcs) -> Array:
        """Give the rows potentials, and all arcs flows that suit them. Return the excesses."""
        network, pricer, potentials = self._network, self._pricer, self.potentials
        inward = others.at((others.heads < network.edges.shape[0]).nonzero()[0])
        potentials[inward.heads] = np.iinfo(np.int64).max
        np.minimum.at(potentials, inward.heads, potentials[inward.tails] + inward.costs)
        kernel_for(level_rows, edges)(edges, potentials, pricer.least, pricer.most)
        excesses, rooms = network.supplies.copy(), pricer.most.copy()
        for are_tight, arcs in itertools.product((False, True), (edges, others)):
            kernel_for(fill, edges)(arcs, potentials, excesses, rooms, are_tight)
        return excesses

    def _slack_arcs(self, excesses: Array) -> Arcs:
        """Each has the penalty as its reduced cost, and room to spare, so it starts in the tree."""
        nodes = excesses.nonzero()[0].astype(np.int32)
        has_excess, extra = excesses[nodes] > 0, np.int32(len(excesses))
        levels, amounts = np.ldexp(self.potentials[nodes], self.place), np.abs(excesses[nodes])
        ends = np.where(has_excess, nodes, extra), np.where(has_excess, extra, nodes)
        return Arcs(
            *ends, self._penalty + np.where(has_excess, -levels, levels), amounts + 1, amounts
        )

    def _units(self, values: Array) -> Array:
        return np.rint(np.ldexp(values, -self.place) if self.place else values).astype(np.int64)

    def _make_room_for(self, cost: float) -> None:
        if math.frexp(cost)[1] - self.place > _MOST_BITS:
            self._round_to(math.frexp(cost)[1] - _FIRST_BITS)

    def _round_to(self, place: int) -> None:
        self.potentials >>= min(place - self.place, 63)
        self.place = place
        costs = np.append(self._own_costs, self._pricer.costs_at(self.positions))
        self.arcs.costs[:] = self._units(costs)


def _typical_spread(edges: Arcs, potentials: Array) -> float:
    """Return the median by which a row's last edge is worse than its first; 0 if none is."""
    rows = edges.tails[:: len(edges.tails) // _ROWS_SAMPLED + 1]
    best, worst = (
        edges.costs[at] - potentials[edges.heads[at]]
        for at in (edges.tails.searchsorted(rows), edges.tails.searchsorted(rows, "right") - 1)
    )
    spreads = np.sort((worst - best)[worst > best])
    return float(spreads[len(spreads) // 2]) if len(spreads) else 0.0
