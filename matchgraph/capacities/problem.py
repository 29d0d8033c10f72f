"""An allocation, as it has been read."""

import math
from typing import NamedTuple

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.capacities.verifier import Terms
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal
from matchgraph.rules.quotas import QuotaSets
from matchgraph.rules.reading import Rules
from matchgraph.rules.stating import Quota

CRITERIA = "sum", "worst-first", "best-first"


class Allocation(NamedTuple):
    data: GraphData
    goal: Goal
    stated: DegreeBounds  # in which a capacity may be UNLIMITED
    rules: Rules = Rules()
    criterion: str = "sum"
    balance: bool | str = False
    seconds: float = math.inf  # for an integer program
    held: tuple[tuple[int, int], ...] = ()  # pairs that `what_if` has asked for

    @property
    def terms(self) -> Terms:
        return Terms(rules=self.rules, held=self.held, is_even_first=self.balance == "first")

    def holding(self, row: int, col: int) -> "Allocation":
        """Return the problem with a quota for this pair, and for each that is held already."""
        data, quotas = self.data, list(self.rules.quotas)
        for pair in (*self.held, (row, col)):
            rule = Quota([data.top[pair[0]]], [data.bottom[pair[1]]], minimum=1)
            ends = np.array(pair[:1]), np.array(pair[1:])
            quotas.append(QuotaSets.of(rule, data.edges.shape, ends, None, 1, 1))
        return self._replace(rules=self.rules._replace(quotas=tuple(quotas)), held=())
