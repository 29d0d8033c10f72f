"""Saying why the bounds cannot be met, with a cure that works."""

from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.capacities.layout import Demands, Layout
from matchgraph.flows.network import Network
from matchgraph.flows.precision import free_of_charge
from matchgraph.flows.rounds import solve_in_doubles
from matchgraph.kernels.arrays import Array, union
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.errors import counted, listing
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import is_finite
from matchgraph.model.pairs import labels_at


class Shortage(NamedTuple):
    """Vertices of one side that need more than their neighbours can give."""

    side: str
    vertices: list[Any]
    neighbors: list[Any]
    need: Any
    supply: Any

    def error(self, message: str, most: Any) -> "errors.InfeasibleError":
        return errors.InfeasibleError(message, most, self.vertices, self.neighbors, self.side)


class Capacities:
    """Questions about how much some edges can carry, whatever that costs."""

    def __init__(self, data: GraphData, costs: Instance, edge_capacity: Any = 1) -> None:
        self._data, self._costs, self._capacity = data, costs._replace(prices=None), edge_capacity
        if isinstance(edge_capacity, np.ndarray):
            self._capacity = edge_capacity[is_finite(costs.edges.weights)]
        if costs.edges.is_stored:
            self._costs = free_of_charge(self._costs)

    def most(self, capacities: Array) -> Any:
        """Return the most that can be carried within these capacities of the vertices."""
        return solve_in_doubles(self._network(capacities)).amounts.sum()

    def shortages(self, bounds: DegreeBounds) -> list[Shortage]:
        """Return for each side, if there are any, vertices whose needs cannot be met.

        After Mendelsohn and Dulmage, some flow is within the bounds if neither side has any.
        """
        is_row, found = np.arange(len(bounds.most)) < len(self._data.top), []
        for side, is_own in enumerate((is_row, ~is_row)):
            if need := bounds.least[is_own].sum():
                network = self._network(np.where(is_own, bounds.least, bounds.most))
                network.supplies[-2:], network.capacities[-1] = (need, -need), need + 1
                # The cut is smallest on the side from which the flow is sent.
                if (cut := solve_in_doubles(network, from_cols=bool(side)).cut) is not None:
                    is_short = (cut[: len(is_row)] == is_row) & (bounds.least > 0)
                    need = bounds.least[is_own & is_short].sum()
                    found.append(self._named(side, is_short[is_own], need, bounds.most[~is_own]))
        return found

    def _network(self, capacities: Array) -> Network:
        bounds = DegreeBounds(0 * capacities, capacities)
        return Layout(self._costs, Demands(bounds, "maximum", (), self._capacity)).network

    def _named(self, side: int, is_short: Array, need: Any, most: Array) -> Shortage:
        edges, capacity = self._costs.edges, self._capacity
        if edges.is_stored:
            listed = edges.compressed()
            own, other = (listed.rows(), listed.cols)[:: -1 if side else 1]
            is_theirs, others = is_short[own], other[is_short[own]]
            counts = np.ones(len(others), int)
            capacity = capacity[is_theirs] if isinstance(capacity, np.ndarray) else capacity
        elif self._costs.extent.has_holes:  # so only the edges of these points are listed
            theirs = (edges.transposed() if side else edges).between(
                is_short, np.ones(len(most), bool)
            )
            others, counts = np.unique(theirs.compressed().cols, return_counts=True)
        else:  # all points are neighbours
            others, counts = np.arange(len(most)), np.full(len(most), is_short.sum())
        offers = np.zeros(len(most), object)
        np.add.at(
            offers, others, counts.astype(object) * (most[others] if capacity is None else capacity)
        )
        labels = self._data.top, self._data.bottom
        vertices, neighbors = (
            list(compress(labels[side], is_short)),
            labels_at(labels[1 - side], union(others)),
        )
        return Shortage(
            ("top", "bottom")[side], vertices, neighbors, need, np.minimum(offers, most).sum()
        )


def explain(
    data: GraphData, costs: Instance, given: DegreeBounds, bounds: DegreeBounds, size: str | int
) -> "errors.InfeasibleError":
    """`bounds` are the `given` ones, with a side filled if the size is "full"."""
    capacities = Capacities(data, costs)
    most = int(capacities.most(given.most))
    for tried, cure in (
        (given, "Lower a minimum, or raise a capacity or add edges"),
        (bounds, 'Raise a capacity or add edges, or pass size="maximum" to fill as many as can be'),
    ):
        for short in capacities.shortages(tried):
            message = (
                f"the limits cannot be met: {short.side} vertices {listing(short.vertices)} need "
                f"{counted(short.need, 'partner')} in all, and their neighbors "
                f"{listing(short.neighbors)} can give {short.supply}. {cure}"
            )
            error = short.error(message, most)
            error._shortfall = errors.Shortfall(tried is not given, short.need, short.supply)
            return error
    fewest = given.least.sum() - capacities.most(given.least)  # a pair can meet two minimums
    message = f"there is no choice of {size} pairs: the limits allow from {fewest} to {most}"
    return errors.InfeasibleError(message, most, [], [], "top")
