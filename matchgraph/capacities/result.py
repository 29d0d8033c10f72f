"""`BMatching`: the answer of `b_matching`."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities import certificate
from matchgraph.capacities.limits import Limits
from matchgraph.capacities.network import Selection
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges, read_only
from matchgraph.model.errors import VerificationError, brief, listing
from matchgraph.model.export import write_networkx
from matchgraph.model.goal import Goal
from matchgraph.model.matching import Potentials
from matchgraph.model.numbers import Unit


class Evidence(NamedTuple):
    costs: SparseEdges  # of the edges that count
    unit: Unit  # of the costs and the potentials
    limits: Limits  # for size "full", with the filled side's least raised to its most
    best: Selection
    largest: Selection | None  # for size "maximum": the proof that no more edges can be had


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
        return read_only(self._evidence.costs.rows()[self._evidence.best.is_chosen].astype(np.intp))

    @property
    def cols(self) -> Array:
        """The position of each pair's bottom vertex."""
        return read_only(self._evidence.costs.cols[self._evidence.best.is_chosen].astype(np.intp))

    @property
    def cost(self) -> Any:
        """The total weight of the pairs, in the weights' own type."""
        return self._evidence.unit.total(self._weights())

    @property
    def potentials(self) -> Potentials:
        """Dicts ``(top, bottom)`` by label. An edge better than its ends' sum is chosen, and one
        that is worse is not.
        """
        unit, stored = self._evidence.unit, self._evidence.best.potentials
        if unit.kind is float and stored.dtype == object:
            unit = unit._replace(kind=Fraction)
        values, top = unit.numbers(self._goal.sign * stored + 0), self._data.top
        return Potentials(
            dict(zip(top, values, strict=False)),
            dict(zip(self._data.bottom, values[len(top) :], strict=True)),
        )

    def to_networkx(self) -> Any:
        """Return a graph of all vertices and the chosen edges, like `BipartiteGraph`'s."""
        return write_networkx(
            self._data, self.rows, self.cols, self._evidence.unit.numbers(self._weights())
        )

    def verify(self) -> bool:
        """Check the proof of optimality and return True, or raise `VerificationError`."""
        costs, _, limits, (is_chosen, potentials, scale), largest = self._evidence
        size = self._goal.size
        tolerance = 4 * (len(potentials) + 4) * math.ulp(2 * scale) if scale else 0
        is_free = size in ("any", "full")  # the limits themselves fix a full size
        certificate.verify(self._data, costs, limits, is_chosen, potentials, is_free, tolerance)
        if largest is not None:
            counting = costs._replace(weights=np.full(len(costs.cols), -1))
            certificate.verify(self._data, counting, limits, is_chosen, largest.potentials, True)
        elif not is_free and len(self) != size:
            raise VerificationError(f"there are {len(self)} pairs, and there should be {size}")
        return True

    def __len__(self) -> int:
        return int(self._evidence.best.is_chosen.sum())

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return iter(self.pairs)

    def __repr__(self) -> str:
        return f"<BMatching: {len(self)} pairs, cost {brief(self.cost)}, {listing(self.pairs, 4)}>"

    def _weights(self) -> Array:
        return self._goal.sign * self._evidence.costs.weights[self._evidence.best.is_chosen] + 0
