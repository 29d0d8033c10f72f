"""`BMatching`: the answer of `b_matching`."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities import certificate
from matchgraph.capacities.degree_bounds import UNLIMITED, DegreeBounds
from matchgraph.kernels.arrays import Array
from matchgraph.model.big_m import BigM
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges, read_only
from matchgraph.model.errors import VerificationError, brief, counted, listing
from matchgraph.model.export import write_frame, write_networkx
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Flow
from matchgraph.model.matching import Potentials, objective_kind, objective_of
from matchgraph.model.numbers import Unit, exact_array, measure
from matchgraph.model.points import PointEdges


class Loads(NamedTuple):
    """For each side, a dict from label to number of partners."""

    top: dict[Hashable, int]
    bottom: dict[Hashable, int]


class Certificate(NamedTuple):
    edges: Edges  # those that count
    unit: Unit  # of their weights
    capacities: Array  # by vertex, as they were stated
    bounds: DegreeBounds  # for size "full", with the filled side's least raised to its most
    best: Flow
    largest: Flow | None  # for size "maximum": the proof that no more edges can be had
    big_m: BigM | None  # if the potentials of `best` are for the weights with this smaller M

    def proved(self) -> Flow:
        """Return the chosen edges with potentials for the true weights."""
        if self.big_m is None:
            return self.best
        potentials, factor = self.big_m.lifted(self.best.potentials, self.edges.shape[0])
        return self.best._replace(potentials=potentials, factor=self.best.factor * factor)


class BMatching:
    """Edges that keep every vertex within its bounds, with the proof that they are the best.

    Its length is the number of pairs, and iterating gives the pairs.
    """

    __slots__ = ("_certificate", "_data", "_goal")

    def __init__(self, data: GraphData, goal: Goal, certificate: Certificate, /) -> None:
        self._data, self._goal, self._certificate = data, goal, certificate

    @property
    def pairs(self) -> list[tuple[Any, Any]]:
        """The ``(top, bottom)`` labels of the chosen edges, in top order."""
        top, bottom = self._data.top, self._data.bottom
        return [
            (top[i], bottom[j]) for i, j in zip(self.rows.tolist(), self.cols.tolist(), strict=True)
        ]

    @property
    def rows(self) -> Array:
        """The position of each pair's top vertex."""
        return read_only(self._certificate.edges.ends_of(self._certificate.best.edges)[0])

    @property
    def cols(self) -> Array:
        """The position of each pair's bottom vertex."""
        return read_only(self._certificate.edges.ends_of(self._certificate.best.edges)[1])

    @property
    def cost(self) -> Any:
        """The total weight of the pairs, in the weights' own type."""
        return self._certificate.unit.total(self._weights())

    @property
    def objective(self) -> Any:
        """`cost` plus the prices of the empty places, or less them when maximising."""
        if (prices := self._goal.prices) is None:
            return self.cost
        paid = exact_array(prices.stored, 1) * self._empty_places().astype(object)
        return objective_of(self._goal, self._weights(), self._certificate.unit, paid)

    @property
    def loads(self) -> Loads:
        """Dicts ``(top, bottom)`` from each label to its number of partners."""
        return Loads(*self._by_label(self._loads()))

    @property
    def unmatched_top(self) -> list[Any]:
        """The labels of the top vertices that are in no pair."""
        return [label for label, load in self.loads.top.items() if not load]

    @property
    def unmatched_bottom(self) -> list[Any]:
        """The labels of the bottom vertices that are in no pair."""
        return [label for label, load in self.loads.bottom.items() if not load]

    @property
    def unfilled_top(self) -> dict[Hashable, int]:
        """The top vertices that are below a capacity, with their numbers of empty places."""
        return self._unfilled(0)

    @property
    def unfilled_bottom(self) -> dict[Hashable, int]:
        """The bottom vertices that are below a capacity, with their numbers of empty places."""
        return self._unfilled(1)

    @property
    def potentials(self) -> Potentials:
        """Dicts ``(top, bottom)`` by label. An edge better than its ends' sum is chosen, and one
        that is worse is not.
        """
        best, unit = self._certificate.proved(), self._certificate.unit
        unit = Unit(objective_kind(self._goal, unit), unit.denominator * best.factor)
        return Potentials.by_label(
            self._data, self._goal, best.potentials, unit, self._weights(), self._certificate.big_m
        )

    def to_frame(self, library: str | None = None, *, wide: bool = False) -> Any:
        """Return a data frame with a row for each pair, as `Matching.to_frame` does."""
        return write_frame(self._data, self._weighted_pairs(), library, wide)

    def to_networkx(self) -> Any:
        """Return a graph of all vertices and the chosen edges, like `BipartiteGraph`'s."""
        return write_networkx(
            self._data, self.rows, self.cols, self._certificate.unit.numbers(self._weights())
        )

    def verify(self) -> bool:
        """Check the proof of optimality and return True, or raise `VerificationError`."""
        edges, unit, _, bounds, _, largest, _ = self._certificate
        unit, goal, size = unit._replace(kind=self._data.unit.kind), self._goal, self._goal.size
        data = self._data._replace(edges=edges, unit=unit)
        if not isinstance(edges, PointEdges):
            data = data._replace(extent=measure(edges.weights)._replace(finest=data.extent.finest))
        is_free = size in ("any", "full")  # the bounds themselves fix a full size
        certificate.verify(data, goal, bounds, self._certificate.proved(), is_free)
        if largest is not None:
            largest = largest._replace(edges=self._certificate.best.edges)
            certificate.verify_largest(data, goal, bounds, largest)
        elif not is_free and len(self) != size:
            raise VerificationError(f"there are {len(self)} pairs, and there should be {size}")
        return True

    def __len__(self) -> int:
        return len(self._certificate.best.edges)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return iter(self.pairs)

    def __repr__(self) -> str:
        count = counted(len(self), "pair")
        objective = "" if self._goal.prices is None else f", objective {brief(self.objective)}"
        return f"<BMatching: {count}, cost {brief(self.cost)}{objective}, {listing(self.pairs, 4)}>"

    def _weighted_pairs(self) -> list[tuple[Any, Any, Any]]:
        weights = self._certificate.unit.numbers(self._weights())
        return [(*pair, weight) for pair, weight in zip(self.pairs, weights, strict=True)]

    def _loads(self) -> Array:
        return self._certificate.best.loads(self._certificate.edges)

    def _empty_places(self) -> Array:
        capacities = self._certificate.capacities
        return np.where(capacities == UNLIMITED, 0, capacities - self._loads())

    def _unfilled(self, side: int) -> dict[Hashable, int]:
        places = self._by_label(self._empty_places())[side]
        return {label: count for label, count in places.items() if count}

    def _by_label(self, values: Array) -> list[dict[Hashable, int]]:
        sides = zip(self._data[:2], np.split(values, [len(self._data.top)]), strict=True)
        return [dict(zip(labels, part.tolist(), strict=True)) for labels, part in sides]

    def _weights(self) -> Array:
        return self._certificate.edges.weights.take(self._certificate.best.edges)
