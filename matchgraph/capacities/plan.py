"""`Transport`: the answer of `transport`."""

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph._forks import forks_wait
from matchgraph.capacities.amounts import Grain
from matchgraph.capacities.certificate import Certificate
from matchgraph.capacities.result import Loads, ProvedFlow
from matchgraph.capacities.verifier import Terms, verify
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, counted, listing
from matchgraph.model.export import write_frame
from matchgraph.model.goal import Goal
from matchgraph.model.numbers import as_kind, common_kind, python_numbers


class Transport(ProvedFlow):
    """Amounts on edges that meet the supplies and demands, with the proof that they cost least.

    Its length is the number of edges that are used, and iterating gives their pairs. Two are equal
    when their flows and their costs are.
    """

    __slots__ = ("_grain", "_terms")

    _name = "Transport"

    def __init__(
        self, data: GraphData, goal: Goal, answer: Certificate, terms: Terms, grain: Grain, /
    ) -> None:
        super().__init__(data, goal, answer)
        self._terms, self._grain = terms, grain

    @property
    def flows(self) -> dict[tuple[Hashable, Hashable], Any]:
        """The amount that goes from each top vertex to each bottom one, where that is not zero."""
        return dict(zip(self.pairs, self._amounts(), strict=True))

    @property
    def amount(self) -> Any:
        """The total that is moved."""
        return self._grain.number(self._goal.size)

    @property
    def cost(self) -> Any:
        """The sum of each flow times its edge's weight, rounded once at most."""
        proof, grain = self._answer, self._grain
        weights, factor = python_numbers(proof.weights)
        total = sum(map(math.prod, zip(weights.tolist(), proof.amounts.tolist(), strict=True)))
        kind = common_kind([proof.unit.kind, grain.kind])
        return as_kind(Fraction(total, factor * proof.unit.denominator) * grain.size, kind)

    @property
    def loads(self) -> Loads:
        """Dicts ``(top, bottom)`` from each label to the amount that it sends or takes."""
        return Loads(*self._by_label(self._grain.numbers(self._answer.loads(len(self._data.top)))))

    def to_frame(self, library: str | None = None, *, wide: bool = False) -> Any:
        """Return a data frame with a row for each flow: its ends, its weight and its amount.

        With `wide`, it is a table of the amounts. `library` is as in `Matching.to_frame`.
        """
        return write_frame(self._data, self._weighted_pairs(), library, wide, self._columns())

    def to_sparse(self) -> Any:
        """Return the amounts as a scipy CSR array, of integers or else of floats."""
        with forks_wait:
            from scipy.sparse import csr_array

        is_whole = self._grain.kind is int and self._answer.amounts.dtype != object
        amounts = np.array(self._amounts(), np.int64 if is_whole else float)
        return csr_array((amounts, (self.rows, self.cols)), shape=self._data.edges.shape)

    def to_networkx(self) -> Any:
        """Return a graph of all the vertices and the used edges, with ``weight`` and ``amount``."""
        graph, names = super().to_networkx(), self._data.node_names()
        for (top, bottom), amount in zip(self._pairs_named(*names), self._amounts(), strict=True):
            graph[top][bottom]["amount"] = amount
        return graph

    def verify(self) -> bool:
        """Check the proof of optimality and return True, or raise `VerificationError`."""
        verify(self._data, self._goal, self._answer, self._terms)
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Transport):
            return False if isinstance(other, ProvedFlow) else NotImplemented
        return self.flows == other.flows and self.cost == other.cost

    __hash__ = ProvedFlow.__hash__

    def __repr__(self) -> str:
        summary = f"{brief(self.amount)} on {counted(len(self), 'edge')}, cost {brief(self.cost)}"
        return f"<Transport: {summary}, {listing(self.pairs, 4)}>"

    def _amounts(self) -> list[Any]:
        return self._grain.numbers(self._answer.amounts)

    def _columns(self) -> tuple[Hashable, ...]:
        names = super()._columns()
        return *names, "flow" if "amount" in names else "amount"

    def _weighted_pairs(self) -> list[Any]:
        rows = zip(super()._weighted_pairs(), self._amounts(), strict=True)
        return [(*pair, amount) for pair, amount in rows]
