"""An allocation with any rules, as linear constraints on variables that are 0 or 1."""

from typing import Any

import numpy as np

from matchgraph.capacities.layout import Demands
from matchgraph.capacities.sifting import Constraints, Outcome, Search, Variables, sparse
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.digraphs import strong_components
from matchgraph.model.edges import SparseEdges, runs
from matchgraph.rules.quotas import EdgeFinder
from matchgraph.rules.reading import Rules
from matchgraph.rules.stating import UNLIMITED


class Model:
    """Its first variables are the *choices*: an edge, or one for each row of a party.

    Then each column that has a quorum has a variable for being open. If loads are to be even, each
    place of a vertex that may stay empty has one too.
    """

    def __init__(
        self,
        edges: SparseEdges,
        demands: Demands,
        rules: Rules,
        counts_places: bool = False,
        shuffle: Any = None,
    ) -> None:
        self.edges, self._ends = edges, (edges.rows().astype(np.int64), edges.cols.astype(np.int64))
        (row_count, col_count), (least, most) = edges.shape, demands.bounds
        most = np.maximum(np.minimum(most, edges.degrees()), least)
        self._choice_of, choosers, targets = self._choices(rules, shuffle)
        quorums = np.max(
            [np.zeros(col_count, int), *(each.least for each in rules.quorums)], axis=0
        )
        gates = np.where(quorums > 1, len(targets) + (quorums > 1).cumsum() - 1, NONE)
        self._first_place = len(targets) + np.count_nonzero(quorums > 1)
        places = np.arange(len(most)).repeat((most - least) * counts_places)
        self._count = self._first_place + len(places)
        self._squares = 2 * runs(least, most if counts_places else least) + 1
        is_whole = np.arange(self._count) < self._first_place
        self._variables = Variables(choosers, targets, gates[targets], is_whole)
        self._is_allowed, self._constraints = np.ones(self._count, bool), list[Constraints]()

        vertices = np.append(self._ends[0], self._ends[1] + row_count)
        loads = self._sums(vertices, np.tile(np.arange(len(edges.cols)), 2), len(most))
        taken = self._matrix(places, self._first_place + np.arange(len(places)), 1, len(most))
        self._require(loads - taken, least, least if counts_places else most)
        self._require_quorums(loads[row_count:], gates, quorums, most[row_count:])
        self._require_quotas(rules)
        if isinstance(demands.size, int):
            self.fix_size(demands.size)

    def minimise(self, costs: Array, known: Array | None, deadline: float, order: Array) -> Outcome:
        """The last three arguments are as in `Search`."""
        constraints = Constraints.joined(self._constraints)
        return Search(self._variables, constraints, self._is_allowed, costs, deadline).run(
            known, order
        )

    def fix_size(self, size: int) -> None:
        self._require(self.objective(np.ones(len(self.edges.cols)))[None], size, size)

    def cap(self, costs: Array, total: float) -> None:
        self._require(costs[None], -np.inf, total)

    def forbid(self, is_unwanted: Array) -> None:
        """Rule out the edges that are marked."""
        self._is_allowed &= self.objective(is_unwanted) == 0

    def objective(self, by_edge: Array) -> Array:
        """Return the cost of each variable, given that of each edge."""
        is_possible = self._choice_of != NONE
        return np.bincount(self._choice_of[is_possible], by_edge[is_possible], self._count) + 0.0

    def unevenness(self) -> Array:
        """Return the costs whose total is the sum of the squared loads, less a constant."""
        return np.append(np.zeros(self._first_place), self._squares)

    def positions(self, values: Array) -> Array:
        """Return the edges that a solution chooses."""
        return np.flatnonzero(np.append(values, 0)[self._choice_of] > 0.5)

    def _choices(self, rules: Rules, shuffle: Any) -> tuple[Array, Array, Array]:
        """Return each edge's choice, or NONE if some of its party lack such an edge.

        Also return each choice's party and column. Parties that share a row are one.
        """
        (rows, cols), (row_count, col_count) = self._ends, self.edges.shape
        members = np.concatenate([rows[:0], *(each.rows for each in rules.parties)])
        next_members = np.concatenate(
            [rows[:0], *(np.roll(each.rows, 1) for each in rules.parties)]
        )
        parties = strong_components(row_count, members, next_members).astype(np.int64)
        if shuffle is not None:  # so the order of the variables, which settles ties, is random
            parties = shuffle.permutation(row_count)[parties]
        keys, choices, counts = np.unique(
            parties[rows] * col_count + cols, return_inverse=True, return_counts=True
        )
        choosers, targets = np.divmod(keys, max(col_count, 1))
        is_whole = counts == np.bincount(parties)[choosers]
        numbers = np.where(is_whole, is_whole.cumsum() - 1, NONE)
        return numbers[choices], choosers[is_whole], targets[is_whole]

    def _require_quorums(self, loads: Any, gates: Array, least: Array, most: Array) -> None:
        gated = (gates != NONE).nonzero()[0]
        for bound, low, high in ((least, 0, np.inf), (most, -np.inf, 0)):
            opened = self._matrix(np.arange(len(gated)), gates[gated], bound[gated], len(gated))
            self._require(loads[gated] - opened, low, high)

    def _require_quotas(self, rules: Rules) -> None:
        finder = EdgeFinder(self.edges)
        for quota in rules.quotas:
            positions, sets = finder.of(quota)
            most = np.where(quota.most == UNLIMITED, np.inf, quota.most)
            self._require(self._sums(sets, positions, len(most)), quota.least, most)

    def _require(self, matrix: Any, least: Any, most: Any) -> None:
        self._constraints.append(Constraints.of(matrix, least, most))

    def _sums(self, sets: Array, positions: Array, count: int) -> Any:
        """Return a row for each set, which counts its edges that are chosen."""
        choices = self._choice_of[positions]
        return self._matrix(sets[choices != NONE], choices[choices != NONE], 1, count)

    def _matrix(self, rows: Array, variables: Array, values: Any, height: int) -> Any:
        entries = np.broadcast_to(values, rows.shape).astype(float)
        return sparse().csr_array(
            (entries, (rows.astype(np.int32), variables.astype(np.int32))), (height, self._count)
        )
