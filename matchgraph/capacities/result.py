"""`BMatching`: the answer of `b_matching`."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.certificate import Certificate
from matchgraph.capacities.problem import Allocation
from matchgraph.capacities.verifier import verify
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.digraphs import strong_components
from matchgraph.model.edges import read_only
from matchgraph.model.export import write_frame
from matchgraph.model.goal import Goal
from matchgraph.model.matching import Potentials
from matchgraph.model.numbers import Unit, exact_array
from matchgraph.model.pairs import Pairs, labels_at, objective_kind
from matchgraph.rules.stating import UNLIMITED


class Loads(NamedTuple):
    """For each side, a dict from label to its number of partners, or its amount."""

    top: dict[Hashable, Any]
    bottom: dict[Hashable, Any]


class ProvedFlow(Pairs):
    """What `BMatching` and `Transport` share."""

    __slots__ = ()

    _answer: Certificate

    @property
    def rows(self) -> Array:
        """The position of each pair's top vertex."""
        return read_only(self._answer.rows)

    @property
    def cols(self) -> Array:
        """The position of each pair's bottom vertex."""
        return read_only(self._answer.cols)

    @property
    def potentials(self) -> Any:
        """Dicts ``(top, bottom)`` by label. An edge better than its ends' sum is full, and one
        that is worse is not used.
        """
        return potentials_of(self._data, self._goal, self._answer)

    def _ends(self) -> tuple[Array, Array]:
        return self.rows, self.cols

    def _prices_paid(self, prices: Array) -> Array:
        return prices[:0]

    def _by_label(self, values: Any) -> list[dict[Hashable, Any]]:
        values, (top, bottom) = (
            values if isinstance(values, list) else values.tolist(),
            self._labels,
        )
        return [
            dict(zip(top, values, strict=False)),
            dict(zip(bottom, values[len(top) :], strict=True)),
        ]


class BMatching(ProvedFlow):
    """Edges that keep every vertex within its limits, with the proof that they are the best.

    Its length is the number of pairs, and iterating gives the pairs. Two are equal when their
    pairs and their costs are. In `objective`, a vertex's price is paid for each empty place.
    """

    __slots__ = ("_bound", "_problem")

    _name = "BMatching"

    def __init__(self, problem: Allocation, answer: Certificate, bound: Any = None, /) -> None:
        """`bound` is given if the search for the best was cut short."""
        super().__init__(problem.data, problem.goal, answer)
        self._problem, self._bound = problem, bound

    @property
    def optimal(self) -> bool:
        """False if a search among rules that no network holds ended before it was sure."""
        return self._bound is None

    @property
    def lower_bound(self) -> Any:
        """An `objective` that no allocation can beat, so an upper bound when maximising."""
        return self.objective if self._bound is None else self._bound

    @property
    def loads(self) -> Loads:
        """Dicts ``(top, bottom)`` from each label to its number of partners."""
        return Loads(*self._by_label(self._answer.loads(len(self._data.top))))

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
    def sets(self) -> list[tuple[list[Any], list[Any]]]:
        """The groups that the pairs join together, each as its top labels and its bottom labels."""
        count, ends = len(self._data.top), (self.rows, self.cols + len(self._data.top))
        groups = strong_components(
            sum(self._data.edges.shape), *map(np.concatenate, (ends, ends[::-1]))
        )
        found: dict[int, tuple[list[Any], list[Any]]] = {}
        for side, labels in enumerate(self._labels):
            members = np.unique(ends[side])
            for group, label in zip(
                groups[members].tolist(), labels_at(labels, members - side * count), strict=True
            ):
                found.setdefault(group, ([], []))[side].append(label)
        return list(found.values())

    def to_frame(self, library: str | None = None, *, wide: bool = False) -> Any:
        """Return a data frame with a row for each pair, as `Matching.to_frame` does."""
        return write_frame(self._data, self._weighted_pairs(), library, wide)

    def verify(self) -> bool:
        """Check every limit and rule, and the proof of optimality; or raise `VerificationError`.

        An answer that needed an integer program has no proof, and its `potentials` are None.
        """
        verify(self._data, self._goal, self._answer, self._problem.terms)
        return True

    def _unfilled(self, side: int) -> dict[Hashable, int]:
        places = self._by_label(self._empty_places())[side]
        return {label: count for label, count in places.items() if count}

    def _prices_paid(self, prices: Array) -> Array:
        return exact_array(prices, 1) * self._empty_places().astype(object)

    @property
    def _is_proved(self) -> bool:
        return self._answer.multipliers is not None

    def _empty_places(self) -> Array:
        capacities, loads = self._problem.stated.most, self._answer.loads(len(self._data.top))
        return np.where(capacities == UNLIMITED, 0, capacities - loads)


def potentials_of(data: GraphData, goal: Goal, answer: Certificate) -> Potentials | None:
    proof = answer.completed(len(data.top))
    if proof.multipliers is None:
        return None
    unit = Unit(objective_kind(goal, proof.unit), proof.denominator)
    return Potentials.by_label(
        data, goal, proof.multipliers.vertices, unit, proof.weights, answer.big_m
    )
