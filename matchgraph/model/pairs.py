"""What every kind of matching can do: list its pairs, add up its cost, compare and show itself."""

import html
from abc import abstractmethod
from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import brief, counted, listing
from matchgraph.model.export import write_networkx
from matchgraph.model.goal import Goal
from matchgraph.model.numbers import Unit, as_kind, common_kind, exact_sum

_MOST_ROWS_SHOWN = 10


class Pairs:
    """An answer in the user's own labels and numbers. A subclass says which edges were chosen."""

    __slots__ = ("_answer", "_data", "_goal")

    _name: str  # the public class, of which there may be private subclasses

    def __init__(self, data: GraphData, goal: Goal, answer: Any, /) -> None:
        """`data` is the graph as the user gave it. `answer` has the pairs' `weights` and `unit`."""
        self._data, self._goal, self._answer = data, goal, answer

    @property
    def pairs(self) -> list[tuple[Any, Any]]:
        """The labels at the two ends of each chosen edge, in the order of the first ends."""
        return self._pairs_named(*self._labels)

    @property
    def cost(self) -> Any:
        """The total weight of the pairs, in the weights' own type."""
        return self._answer.unit.total(self._answer.weights)

    @property
    def objective(self) -> Any:
        """`cost` plus the prices of what is left unmatched, or less them when maximising."""
        if self._goal.prices is None:
            return self.cost
        return as_kind(self._exact_objective(), objective_kind(self._goal, self._answer.unit))

    def to_networkx(self) -> Any:
        """Return a graph of all the vertices and the chosen edges, with their ``weight``."""
        weights = self._answer.unit.numbers(self._answer.weights)
        return write_networkx(self._data, *self._ends(), weights)

    def __len__(self) -> int:
        return len(self._answer.weights)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return iter(self.pairs)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pairs):
            return NotImplemented
        return self.cost == other.cost and self._sorted_pairs() == other._sorted_pairs()

    def __hash__(self) -> int:
        return hash(tuple(self._sorted_pairs()))

    def __repr__(self) -> str:
        objective = "" if self._goal.prices is None else f", objective {brief(self.objective)}"
        summary = f"{counted(len(self), 'pair')}, cost {brief(self.cost)}{objective}"
        return f"<{self._name}: {summary}, {listing(self.pairs, 4)}>"

    def _repr_html_(self) -> str:
        """Show the first pairs as a table in a notebook."""
        rows = [self._columns(), *self._weighted_pairs()[:_MOST_ROWS_SHOWN]]
        rows += [("\N{VERTICAL ELLIPSIS}",) * len(rows[0])] * (len(self) > _MOST_ROWS_SHOWN)
        body = "".join(
            "<tr>" + "".join(f"<{tag}>{_escaped(cell)}</{tag}>" for cell in row) + "</tr>"
            for tag, row in zip(["th"] + ["td"] * len(rows), rows, strict=False)
        )
        caption = f"{counted(len(self), 'pair')}, cost {_escaped(self.cost)}"
        return f"<table><caption>{caption}</caption>{body}</table>"

    @abstractmethod
    def _ends(self) -> tuple[Array, Array]:
        """Return the positions of the pairs' first ends, and of their second ends."""

    @abstractmethod
    def _prices_paid(self, prices: Array) -> Array:
        """Return the terms that these stored prices of all vertices add to the objective."""

    def _exact_objective(self) -> Fraction:
        total = Fraction(exact_sum(self._answer.weights), self._answer.unit.denominator)
        if (prices := self._goal.prices) is None:
            return total
        paid = exact_sum(self._prices_paid(prices.stored))
        return total + self._goal.sign * Fraction(paid, prices.unit.denominator)

    @property
    def _labels(self) -> tuple[Labels, Labels]:
        return self._data.top, self._data.bottom

    def _columns(self) -> tuple[Hashable, ...]:
        return self._data.headings[:3]

    def _pairs_named(self, top: Labels, bottom: Labels) -> list[tuple[Any, Any]]:
        return list(zip(*map(labels_at, (top, bottom), self._ends()), strict=True))

    def _sorted_pairs(self) -> list[tuple[Any, Any]]:
        """The order of one vertex's partners depends on how the edges were given."""
        return list(map(self.pairs.__getitem__, np.lexsort(self._ends()[::-1]).tolist()))

    def _weighted_pairs(self) -> list[tuple[Any, Any, Any]]:
        weights = self._answer.unit.numbers(self._answer.weights)
        return [(*pair, weight) for pair, weight in zip(self.pairs, weights, strict=True)]


def objective_kind(goal: Goal, unit: Unit) -> type:
    """Return the type of a sum of weights in this unit and prices."""
    kind = common_kind([unit.kind, int if goal.prices is None else goal.prices.unit.kind])
    return Fraction if kind is float and goal.exact else kind


def _escaped(value: Any) -> str:
    text = brief(value) if isinstance(value, int) else str(value)[:60]
    return html.escape(text).replace("$", "<span>$</span>")  # or a notebook would see mathematics


def labels_at(labels: Labels, positions: Array) -> list[Any]:
    if labels == range(len(labels)):
        return positions.tolist()
    return list(map(labels.__getitem__, positions.tolist()))
