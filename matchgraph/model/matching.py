"""`Matching`: an answer in the user's own labels and numbers."""

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import NONE, Array, inverted
from matchgraph.model import certificate
from matchgraph.model.accuracy import MOST_RATIO, typical
from matchgraph.model.certificate import Answer, Proof
from matchgraph.model.data import GraphData
from matchgraph.model.edges import read_only
from matchgraph.model.export import write_frame
from matchgraph.model.goal import Goal, may_round
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import Unit
from matchgraph.model.pairs import Pairs, labels_at, objective_kind


class Potentials(NamedTuple):
    """The dual solution: for each side, a dict from label to potential."""

    top: dict[Hashable, Any]
    bottom: dict[Hashable, Any]

    @classmethod
    def by_label(
        cls, data: GraphData, goal: Goal, stored: Array, unit: Unit, weights: Array, big_m: Any
    ) -> "Potentials":
        """Label the potentials of the rows and columns, which prove an answer of these weights.

        Exact ones become floats if those would show most of the weights; or across a big_m, which
        was closed for the sake of the small weights, all of them.
        """
        weights = weights if big_m is None else np.zeros(1)
        values = goal.sign * stored + 0  # no -0.0
        if unit.kind is float and stored.dtype == object:
            scale = unit.number(np.abs(stored).max(initial=0))
            may_be_floats = may_round(data, goal.exact) and scale < math.inf
            if not (may_be_floats and scale / MOST_RATIO <= typical(weights, data.extent.finest)):
                unit = unit._replace(kind=Fraction)
        top, bottom = map(unit.numbers, np.split(values, [len(data.top)]))
        return cls(
            dict(zip(data.top, top, strict=True)), dict(zip(data.bottom, bottom, strict=True))
        )


class Matching(Pairs):
    """An optimal matching, with the proof that it is one.

    Solvers make these. It is immutable: every list and dict that it hands out is new. Its length
    is the number of pairs, and iterating gives the pairs. Two are equal when their pairs and
    their costs are.

    Examples
    --------
    >>> matching = mg.solve([[4, 1, 3], [2, 0, 5]])
    >>> matching
    <Matching: 2 pairs, cost 3, [(0, 1), (1, 0)]>
    >>> matching.unmatched_bottom
    [2]
    >>> matching.verify()
    True
    """

    __slots__ = ()

    _answer: Answer
    _name = "Matching"

    @property
    def rows(self) -> Array:
        """The positions of the matched top vertices, in increasing order."""
        return read_only((self._col_of_row != NONE).nonzero()[0])

    @property
    def cols(self) -> Array:
        """The positions of their partners among the bottom vertices."""
        col_of_row = self._col_of_row
        return read_only(col_of_row[col_of_row != NONE].astype(np.intp, copy=False))

    @property
    def unmatched_top(self) -> list[Any]:
        """The labels of the top vertices that are in no pair."""
        return labels_at(self._labels[0], (self._col_of_row == NONE).nonzero()[0])

    @property
    def unmatched_bottom(self) -> list[Any]:
        """The labels of the bottom vertices that are in no pair."""
        return labels_at(self._labels[1], self._is_free_col().nonzero()[0])

    @property
    def potentials(self) -> Potentials:
        """The dual solution, as a pair ``(top, bottom)`` of dicts by label.

        ``top[u] + bottom[v]`` equals the weight of a matched edge ``(u, v)``. It is at most the
        weight of any other edge, or at least that when maximising. The values have the type of
        `objective`, but are fractions where floats could not hold the proof.
        """
        data, goal, answer = self._proof()
        values = np.concatenate([answer.top_potentials, answer.bottom_potentials])
        unit = Unit(objective_kind(self._goal, answer.unit), answer.denominator)
        return Potentials.by_label(data, goal, values, unit, answer.weights, self._answer.big_m)

    def to_dict(self) -> dict[Hashable, Hashable]:
        """Return networkx's form: a dict from each matched vertex to its partner.

        Sides that share a label are renamed as in `BipartiteGraph.to_networkx`.
        """
        pairs = self._pairs_named(*self._data.node_names())
        return dict(pairs) | {bottom: top for top, bottom in pairs}

    def to_frame(self, library: str | None = None, *, wide: bool = False) -> Any:
        """Return a data frame with a row for each pair, under the input's own column names.

        Parameters
        ----------
        library : {"pandas", "polars", "pyarrow"}, optional
            By default that of the input, or else the first of these that is installed.
        wide : bool
            Give a row for each top vertex and a column for each bottom one instead, with the
            weights of the pairs and nulls elsewhere.
        """
        return write_frame(self._data, self._weighted_pairs(), library, wide)

    def permutation_matrix(self) -> Array:
        """Return a dense integer array, tops by bottoms, with 1 at each pair and 0 elsewhere."""
        shape = len(self._data.top), len(self._data.bottom)
        require_room(*shape, 8 * shape[0] * shape[1])
        matrix = np.zeros(shape, np.int64)
        matrix[self.rows, self.cols] = 1
        return matrix

    def verify(self) -> bool:
        """Check the proof of optimality in one pass over the edges, and return True.

        The check is exact for exact numbers. For floats it allows for the rounding of the solve.

        Raises
        ------
        VerificationError
            Naming the edge or vertex at which the proof fails. `solve` does not copy a large
            array, so this also happens if that array has been changed since.
        """
        certificate.verify(*self._proof())
        return True

    @property
    def _mates(self) -> tuple[Array, Array]:
        return self._col_of_row, inverted(self._col_of_row, len(self._labels[1]))

    @property
    def _col_of_row(self) -> Array:
        return self._answer.col_of_row

    def _proof(self) -> Proof:
        """Return the problem of which this is an optimum, and the answer in its terms."""
        return self._data, self._goal, self._answer.completed()

    def _ends(self) -> tuple[Array, Array]:
        return self.rows, self.cols

    def _prices_paid(self, prices: Array) -> Array:
        return prices[np.concatenate([self._col_of_row == NONE, self._is_free_col()])]

    def _is_free_col(self) -> Array:
        return self._mates[1] == NONE
