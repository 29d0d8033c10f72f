"""`Tour`: the answer of `shortest_tour`."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, listing
from matchgraph.model.export import write_frame
from matchgraph.routing.covers import WithHiddenState

COLUMNS = "stop", "node", "weight"


class Walk(NamedTuple):
    """A route in the terms of its graph."""

    data: GraphData
    stops: list[int]  # the first comes again at the end, if the route is closed
    legs: Array  # the stored weight from each stop to the next


@dataclass(frozen=True, repr=False)
class Tour(WithHiddenState):
    """The result of `shortest_tour`.

    Attributes
    ----------
    nodes : list
        Every node once, in order. A closed tour then returns to the first. Empty if time ran out
        before any tour was found.
    cost : number
        The tour's total weight, or ``inf`` if there is none yet.
    lower_bound : number
        No tour is shorter than this.
    optimal : bool
        Whether the search ended, and so ruled out every shorter tour. The search is the proof: it
        is too long to keep, so a tour has no ``verify``.
    """

    nodes: list[Any]
    cost: Any
    lower_bound: Any
    optimal: bool

    def to_frame(self, library: str | None = None) -> Any:
        """Return a data frame with each ``stop``, its ``node`` and the ``weight`` of going on.

        The last weight is that of the way back, or zero if the route is open. `library` is as in
        `Matching.to_frame`.
        """
        return write_frame(walk_of(self).data, stops_of(self), library, False, COLUMNS)

    def __repr__(self) -> str:
        status = "optimal" if self.optimal else f"lower bound {brief(self.lower_bound)}"
        return f"<Tour: cost {brief(self.cost)}, {status}, {listing(self.nodes)}>"


def walk_of(tour: Tour) -> Walk:
    if (walk := getattr(tour, "_source", None)) is None:
        raise ValueError("this tour does not know its graph; take one from `shortest_tour`")
    return walk


def stops_of(tour: Tour) -> list[tuple[int, Any, Any]]:
    data, _, legs = walk_of(tour)
    weights = [*data.unit.numbers(legs), data.unit.number(0)]
    return list(zip(range(1, len(tour.nodes) + 1), tour.nodes, weights, strict=False))


def legs_of(edges: Any, stops: list[int]) -> Array:
    """Return the stored weights along some stops, among edges of which none are parallel."""
    tails, heads = np.array(list(pairwise(stops)), np.int64).reshape(-1, 2).T
    return edges.weights.take(edges.positions_between(tails, heads))[tails.argsort().argsort()]
