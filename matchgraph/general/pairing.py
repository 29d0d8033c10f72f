"""`Pairing`: a matching in a general graph, in the user's own labels and numbers."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.general import certificate
from matchgraph.general.certificate import Answer
from matchgraph.kernels import wide
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.export import write_frame
from matchgraph.model.numbers import as_kind
from matchgraph.model.pairs import Pairs, labels_at, objective_kind


class Blossom(NamedTuple):
    """An odd set of vertices in a proof, all but one of which are matched to each other.

    Attributes
    ----------
    dual : number
        It is above zero.
    parent : int or None
        The place in `Pairing.blossoms` of the next larger blossom that holds this one.
    vertices : list
        Its vertices that are in no smaller blossom. Nesting can be thousands deep, so listing all
        for each would take too much room.
    """

    dual: Any
    parent: int | None
    vertices: list[Any]


class Pairing(Pairs):
    """An optimal matching in a general graph, with the proof that it is one.

    It is immutable. Its length is the number of pairs, and iterating gives the pairs. Two are equal
    when their pairs and their costs are. The two in each pair are in the graph's order.
    """

    __slots__ = ()

    _answer: Answer
    _name = "Pairing"

    @property
    def unmatched(self) -> list[Any]:
        """The labels of the vertices that are in no pair."""
        return labels_at(self._data.top, (self._answer.mate == NONE).nonzero()[0])

    @property
    def potentials(self) -> dict[Hashable, Any]:
        """Each vertex's dual, as a fraction where the type of `objective` cannot hold it.

        The potentials of an edge's ends, less the duals of the `blossoms` that hold both, equal
        its weight if it is matched, and are otherwise at most that. When maximising, the duals are
        added, and the sum is at least the weight.
        """
        values = self._numbers(self._answer.potentials, self._goal.sign)
        return dict(zip(self._data.top, values, strict=True))

    @property
    def blossoms(self) -> list[Blossom]:
        """The rest of the dual solution. Each blossom comes before those inside it."""
        answer = self._answer
        parents = [None if parent == NONE else parent for parent in answer.parents.tolist()]
        found = list(map(Blossom, self._numbers(answer.halves, 2), parents, iter(list, None)))
        for label, blossom in zip(self._data.top, answer.inside.tolist(), strict=True):
            if blossom != NONE:
                found[blossom].vertices.append(label)
        return found

    def to_dict(self) -> dict[Hashable, Hashable]:
        """Return a dict from each matched vertex to its partner."""
        pairs = self.pairs
        return dict(pairs) | {second: first for first, second in pairs}

    def to_frame(self, library: str | None = None) -> Any:
        """Return a data frame with a row for each pair, as `matchgraph.Matching.to_frame` does."""
        return write_frame(self._data, self._weighted_pairs(), library, False)

    def verify(self) -> bool:
        """Check the proof of optimality in near-linear time, and return True.

        Raises
        ------
        VerificationError
            Naming the edge, vertex or blossom at which the proof fails.
        """
        answer = self._answer
        potentials, halves = map(wide.unpacked, (answer.potentials, answer.halves))
        certificate.verify(
            self._data, self._goal, answer._replace(potentials=potentials, halves=halves)
        )
        return True

    def _ends(self) -> tuple[Array, Array]:
        firsts = self._answer.firsts()
        return firsts, self._answer.mate[firsts]

    def _prices_paid(self, prices: Array) -> Array:
        return prices[(self._answer.mate == NONE).nonzero()[0]]

    def _numbers(self, stored: Array, factor: int) -> list[Any]:
        answer, kind = self._answer, objective_kind(self._goal, self._answer.unit)

        def number(value: int) -> Any:
            exact: Fraction = factor * value / answer.denominator
            own = as_kind(exact, kind)
            return own if own == exact or (answer.scale and abs(own) < np.inf) else exact

        return list(map(number, wide.unpacked(stored).tolist()))
