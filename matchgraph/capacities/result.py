"""`BMatching`: the answer of `b_matching`."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities import certificate
from matchgraph.capacities.limits import Limits
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges, read_only
from matchgraph.model.errors import VerificationError, brief, listing
from matchgraph.model.export import write_networkx
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Choice
from matchgraph.model.matching import Potentials
from matchgraph.model.numbers import INTEGERS, Unit, measure
from matchgraph.rounding.gaps import Gap


class Evidence(NamedTuple):
    edges: SparseEdges  # those that count
    unit: Unit  # of their weights
    limits: Limits  # for size "full", with the filled side's least raised to its most
    best: Choice
    largest: Choice | None  # for size "maximum": the proof that no more edges can be had
    gap: Gap | None  # if the potentials of `best` are for the weights with this gap closed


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
        return read_only(self._evidence.edges.cols[self._evidence.best.edges].astype(np.intp))

    @property
    def cost(self) -> Any:
        """The total weight of the pairs, in the weights' own type."""
        return self._evidence.unit.total(self._weights())

    @property
    def potentials(self) -> Potentials:
        """Dicts ``(top, bottom)`` by label. An edge better than its ends' sum is chosen, and one
        that is worse is not.
        """
        best, (kind, denominator) = self._proved(), self._evidence.unit
        unit = Unit(kind, denominator * best.factor)
        return Potentials.by_label(self._data, self._goal, best.potentials, unit, self._weights())

    def to_networkx(self) -> Any:
        """Return a graph of all vertices and the chosen edges, like `BipartiteGraph`'s."""
        return write_networkx(
            self._data, self.rows, self.cols, self._evidence.unit.numbers(self._weights())
        )

    def verify(self) -> bool:
        """Check the proof of optimality and return True, or raise `VerificationError`."""
        edges, _, limits, _, largest, _ = self._evidence
        data, goal, size = self._data._replace(edges=edges), self._goal, self._goal.size
        is_free = size in ("any", "full")  # the limits themselves fix a full size
        certificate.verify(data, goal, limits, self._proved(), is_free)
        if largest is not None:
            gains = np.full(len(edges.cols), -1)
            counting = data._replace(
                edges=edges._replace(weights=gains), unit=INTEGERS, extent=measure(gains)
            )
            largest = largest._replace(edges=self._evidence.best.edges)
            certificate.verify(counting, Goal(), limits, largest, True)
        elif not is_free and len(self) != size:
            raise VerificationError(f"there are {len(self)} pairs, and there should be {size}")
        return True

    def __len__(self) -> int:
        return len(self._evidence.best.edges)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return iter(self.pairs)

    def __repr__(self) -> str:
        return f"<BMatching: {len(self)} pairs, cost {brief(self.cost)}, {listing(self.pairs, 4)}>"

    def _weights(self) -> Array:
        return self._evidence.edges.weights[self._evidence.best.edges]

    def _proved(self) -> Choice:
        """Return the chosen edges with potentials for the true weights."""
        best, gap = self._evidence.best, self._evidence.gap
        if gap is None:
            return best
        potentials, factor = gap.lifted(best.potentials, len(self._data.top))
        return best._replace(potentials=potentials, factor=best.factor * factor)
