"""The cost at which an edge enters or leaves an optimum, by the shortest cycle through it."""

import math
from typing import NamedTuple

import numpy as np

from matchgraph.analysis.distances import ShortestPaths
from matchgraph.analysis.residual import Residual
from matchgraph.kernels.arrays import Array
from matchgraph.model.accuracy import is_negligible, near_tie
from matchgraph.model.edges import SparseEdges
from matchgraph.model.numbers import is_finite


class Column(NamedTuple):
    """One column's edges. An unmatched one may fall to its breakpoint, and a matched one rise."""

    rows: Array
    is_matched: Array
    has_breakpoint: Array
    breakpoints: Array  # of those that have one
    potential_sums: Array  # likewise
    distances: Array  # by node, from the column

    def is_accurate(self, least_own: float) -> bool:
        """Return whether rounding in the terms of each breakpoint is negligible beside it."""
        terms = np.maximum(abs(self.potential_sums), abs(self.breakpoints - self.potential_sums))
        return bool(
            is_negligible(terms, np.maximum(abs(self.breakpoints), least_own), math.inf).all()
        )


class Breakpoints:
    """Finds the breakpoints of one column's edges by one search."""

    def __init__(self, residual: Residual) -> None:
        self.residual = residual
        self._by_col = residual.edges.with_weights(np.arange(len(residual.rows))).transposed()
        count = residual.hubs[1] + 1
        self._paths = ShortestPaths(SparseEdges.from_pairs((count, count), *residual.arcs()))

    def of_column(self, col: int) -> Column:
        residual, by_col = self.residual, self._by_col
        edges = by_col.weights[by_col.row_start[col] : by_col.row_start[col + 1]]
        rows, is_matched = residual.rows[edges], residual.is_matched[edges]
        vertex = residual.edges.shape[0] + col
        distance = self._paths.distances_from(vertex)
        back, sums = distance[rows], residual.potential_sums[edges]
        can_enter = is_finite(back) & ~is_matched
        has_breakpoint, breakpoints = can_enter.copy(), sums.copy()
        breakpoints[can_enter] -= back[can_enter]
        detours = (back[can_enter] + residual.reduced[edges][can_enter]).tolist()
        if (to_hub := distance[residual.hubs[1]]) < math.inf:
            detours.append(to_hub + residual.slack[vertex])
        if detours:
            has_breakpoint[is_matched] = True
            breakpoints[is_matched] += min(detours)
        return Column(
            rows,
            is_matched,
            has_breakpoint,
            breakpoints[has_breakpoint],
            sums[has_breakpoint],
            distance,
        )

    def edges_in_doubt(self, col: int, distances: Array) -> Array:
        """Return which edges are the column's, or on a path that doubles find nearly shortest."""
        residual = self.residual
        tails, heads, lengths = (each[: len(residual.rows)] for each in residual.arcs())
        with np.errstate(invalid="ignore"):
            slack = near_tie(distances.max(where=distances < math.inf, initial=0), len(distances))
            is_short = distances[tails] + lengths - distances[heads] <= slack
        return is_short | residual.is_matched | (residual.edges.cols == col)
