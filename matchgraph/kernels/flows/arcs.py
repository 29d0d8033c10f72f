"""The arcs of a network, as every method for flows takes them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array


class Arcs(NamedTuple):
    """An arc's *reduced cost* is its cost, plus its tail's potential, less its head's.

    Flows are optimal if that is negative only on full arcs, and positive only on empty ones.
    """

    tails: Array
    heads: Array
    costs: Array
    capacities: Array
    flows: Array

    @classmethod
    def joined(cls, parts: Sequence["Arcs"]) -> "Arcs":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def at(self, which: Any) -> "Arcs":
        """Return the arcs of a slice, as a view; or copies of some, by indices or marks."""
        if isinstance(which, slice):
            return Arcs(*(field[which] for field in self))
        indices = which.nonzero()[0] if which.dtype == bool else which
        return Arcs(*(field.take(indices) for field in self))

    def reduced_costs(self, potentials: Array) -> Array:
        return self.costs + potentials.take(self.tails) - potentials.take(self.heads)

    def are_violated(self, reduced_costs: Array) -> Array:
        return np.where(
            reduced_costs < 0, self.flows < self.capacities, (reduced_costs > 0) & (self.flows > 0)
        )

    def excesses(self, supplies: Array) -> Array:
        """Return what each node has yet to send, or if negative to receive."""
        excesses, used = supplies.copy(), (self.flows != 0).nonzero()[0]
        np.subtract.at(excesses, self.tails[used], self.flows[used])
        np.add.at(excesses, self.heads[used], self.flows[used])
        return excesses


def reach(arcs: Arcs, is_reached: Array, links: Array, queue: Array) -> None:
    """Mark every node to which the marked ones can send flow. `links` is as in `link`."""
    firsts, count = links[2 * len(arcs.tails) :], 0
    for node in range(len(is_reached)):
        firsts[node], queue[count] = NONE, node
        count += is_reached[node]
    for arc in range(len(arcs.tails)):
        if arcs.flows[arc] < arcs.capacities[arc]:
            link(links, firsts, arcs.tails[arc], 2 * arc)
        if arcs.flows[arc] > 0:
            link(links, firsts, arcs.heads[arc], 2 * arc + 1)
    while count > 0:
        count -= 1
        end = firsts[queue[count]]
        while end != NONE:
            node, end = other_node(arcs, end), links[end]
            if not is_reached[node]:
                is_reached[node], queue[count] = True, node
                count += 1


def link(links: Array, firsts: Array, node: int, end: int) -> None:
    """Add an end of an arc to a node's list. Arc k has the tail 2k and the head 2k + 1.

    `links` has the next on the list for each end, and then `firsts`, which has one for each node.
    """
    links[end], firsts[node] = firsts[node], end


def other_node(arcs: Arcs, end: int) -> int:
    return arcs.tails[end >> 1] if end & 1 else arcs.heads[end >> 1]


def find_components(arcs: Arcs, roots: Array) -> None:
    """Give each of the first nodes the least one that it is joined to by arcs among them.

    On entry each is its own root. This is union-find with path halving.
    """
    for arc in range(len(arcs.tails)):
        low, high = arcs.tails[arc], arcs.heads[arc]
        while low != high and max(low, high) < len(roots):
            low, high = min(low, high), max(low, high)
            above = roots[high]
            roots[high] = low if above == high else roots[above]
            high = roots[high]
    for node in range(len(roots)):
        roots[node] = roots[roots[node]]
