"""`BMatching`: the answer of `b_matching`."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities import certificate
from matchgraph.capacities.limits import UNLIMITED, Limits
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges, read_only
from matchgraph.model.errors import VerificationError, brief, counted, listing
from matchgraph.model.export import write_frame, write_networkx
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Choice
from matchgraph.model.matching import Potentials, objective_kind, objective_of
from matchgraph.model.numbers import Unit, exact_array, measure
from matchgraph.model.points import PointEdges
from matchgraph.rounding.gaps import Gap


class Loads(NamedTuple):
    """For each side, a dict from label to number of partners."""

    top: dict[Hashable, int]
    bottom: dict[Hashable, int]


class Evidence(NamedTuple):
    edges: Edges  # those that count
    unit: Unit  # of their weights
    capacities: Array  # by vertex, as they were stated
    limits: Limits  # for size "full", with the filled side's least raised to its most
    best: Choice
    largest: Choice | None  # for size "maximum": the proof that no more edges can be had
    gap: Gap | None  # if the potentials of `best` are for the weights with this gap closed

    def proved(self) -> Choice:
        """Return the chosen edges with potentials for the true weights."""
        if self.gap is None:
            return self.best
        potentials, factor = self.gap.lifted(self.best.potentials, self.edges.shape[0])
        return self.best._replace(potentials=potentials, factor=self.best.factor * factor)


class BMatching:
    """Edges that keep every vertex within its limits, with the proof that they are the best.

    Its length is the number of pairs, and iterating gives the pairs.
    """

    __slots__ = ("_data", "_evidence", "_goal")

    def __init__(self, data: GraphData, goal: Goal, evidence: Evidence, /) -> None:
        self._data, self._goal, self._evidence = data, goal, evidence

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
        return read_only(self._evidence.edges.ends_of(self._evidence.best.edges)[0])

    @property
    def cols(self) -> Array:
        """The position of each pair's bottom vertex."""
        return read_only(self._evidence.edges.ends_of(self._evidence.best.edges)[1])

    @property
    def cost(self) -> Any:
        """The total weight of the pairs, in the weights' own type."""
        return self._evidence.unit.total(self._weights())

    @property
    def objective(self) -> Any:
        """`cost` plus the prices of the empty places, or less them when maximising."""
        if (prices := self._goal.prices) is None:
            return self.cost
        paid = exact_array(prices.stored, 1) * self._empty_places().astype(object)
        return objective_of(self._goal, self._weights(), self._evidence.unit, paid)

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
        best, unit = self._evidence.proved(), self._evidence.unit
        unit = Unit(objective_kind(self._goal, unit), unit.denominator * best.factor)
        return Potentials.by_label(
            self._data, self._goal, best.potentials, unit, self._weights(), self._evidence.gap
        )

    def to_frame(self, library: str | None = None, *, wide: bool = False) -> Any:
        """Return a data frame with a row for each pair, as `Matching.to_frame` does."""
        return write_frame(self._data, self._weighted_pairs(), library, wide)

    def to_networkx(self) -> Any:
        """Return a graph of all vertices and the chosen edges, like `BipartiteGraph`'s."""
        return write_networkx(
            self._data, self.rows, self.cols, self._evidence.unit.numbers(self._weights())
        )

    def verify(self) -> bool:
        """Check the proof of optimality and return True, or raise `VerificationError`."""
        edges, unit, _, limits, _, largest, _ = self._evidence
        unit, goal, size = unit._replace(kind=self._data.unit.kind), self._goal, self._goal.size
        data = self._data._replace(edges=edges, unit=unit)
        if not isinstance(edges, PointEdges):
            data = data._replace(extent=measure(edges.weights)._replace(finest=data.extent.finest))
        is_free = size in ("any", "full")  # the limits themselves fix a full size
        certificate.verify(data, goal, limits, self._evidence.proved(), is_free)
        if largest is not None:
            largest = largest._replace(edges=self._evidence.best.edges)
            certificate.verify_largest(data, goal, limits, largest)
        elif not is_free and len(self) != size:
            raise VerificationError(f"there are {len(self)} pairs, and there should be {size}")
        return True

    def __len__(self) -> int:
        return len(self._evidence.best.edges)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return iter(self.pairs)

    def __repr__(self) -> str:
        count = counted(len(self), "pair")
        objective = "" if self._goal.prices is None else f", objective {brief(self.objective)}"
        return f"<BMatching: {count}, cost {brief(self.cost)}{objective}, {listing(self.pairs, 4)}>"

    def _weighted_pairs(self) -> list[tuple[Any, Any, Any]]:
        weights = self._evidence.unit.numbers(self._weights())
        return [(*pair, weight) for pair, weight in zip(self.pairs, weights, strict=True)]

    def _loads(self) -> Array:
        return self._evidence.best.loads(self._evidence.edges)

    def _empty_places(self) -> Array:
        capacities = self._evidence.capacities
        return np.where(capacities == UNLIMITED, 0, capacities - self._loads())

    def _unfilled(self, side: int) -> dict[Hashable, int]:
        places = self._by_label(self._empty_places())[side]
        return {label: count for label, count in places.items() if count}

    def _by_label(self, values: Array) -> list[dict[Hashable, int]]:
        sides = zip(self._data[:2], np.split(values, [len(self._data.top)]), strict=True)
        return [dict(zip(labels, part.tolist(), strict=True)) for labels, part in sides]

    def _weights(self) -> Array:
        return self._evidence.edges.weights.take(self._evidence.best.edges)
