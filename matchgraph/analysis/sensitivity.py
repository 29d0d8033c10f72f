"""How far each weight can move before the optimum changes."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, Literal

import numpy as np

from matchgraph.analysis.distances import ShortestPaths
from matchgraph.analysis.residual import residual_of
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import brief
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import is_finite
from matchgraph.solvers.solve import solve_goal

Range = tuple[Any, Any]


class Sensitivity(Mapping[tuple[Any, Any], Range]):
    """For each edge ``(u, v)``, the ``(low, high)`` of its weight over which `matching` is optimal.

    Both ends are included, and one or both are infinite. A range is computed when it is first
    asked for, by one search that also settles the other edges of the same bottom vertex.
    """

    def __init__(self, matching: Matching, /) -> None:
        self._matching = matching
        self._residual = residual = residual_of(matching._proof())
        self._top, self._bottom = matching._data.top, matching._data.bottom
        self._col_of = {label: col for col, label in enumerate(self._bottom)}
        self._edges_by_col = residual.edges._replace(
            weights=np.arange(len(residual.rows))
        ).transposed()
        self._shared = self._col_of.keys() & self._top
        self._ranges: dict[Hashable, dict[Hashable, Range]] = {}
        count = residual.hubs[1] + 1
        self._paths = ShortestPaths(SparseEdges.from_pairs((count, count), *residual.arcs()))

    @property
    def matching(self) -> Matching:
        """The optimum to which the ranges refer."""
        return self._matching

    def __getitem__(self, edge: tuple[Any, Any]) -> Range:
        try:
            return self._ranges[edge[1]][edge[0]]
        except KeyError:
            pass
        is_reversible = not self._shared
        for u, v in (edge, edge[::-1])[: 1 + is_reversible]:
            if v in self._col_of and u in self._ranges_of(v):
                return self._ranges[v][u]
        raise KeyError(f"there is no edge {brief(edge)}")

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        tops = map(self._top.__getitem__, self._residual.rows.tolist())
        return zip(
            tops, map(self._bottom.__getitem__, self._residual.edges.cols.tolist()), strict=True
        )

    def __len__(self) -> int:
        return len(self._residual.rows)

    def __repr__(self) -> str:
        return f"<Sensitivity: {len(self)} edges around {self._matching!r}>"

    def _ranges_of(self, bottom: Hashable) -> dict[Hashable, Range]:
        if bottom not in self._ranges:
            self._ranges[bottom] = self._compute(self._col_of[bottom])
        return self._ranges[bottom]

    def _compute(self, col: int) -> dict[Hashable, Range]:
        """An edge comes in, or goes out, along the shortest cycle through it."""
        residual, by_col = self._residual, self._edges_by_col
        edges = by_col.weights[by_col.row_start[col] : by_col.row_start[col + 1]]
        vertex, rows, is_matched = (
            len(self._top) + col,
            residual.rows[edges],
            residual.is_matched[edges],
        )
        distance = self._paths.distances_from(vertex)
        back, sums = distance[rows], residual.potential_sums[edges]
        can_enter = is_finite(back) & ~is_matched
        # An unmatched edge may get this cheap, and the matched one this dear.
        has_limit, limits = can_enter.copy(), sums.copy()
        limits[can_enter] -= back[can_enter]
        detours = (back[can_enter] + residual.reduced[edges][can_enter]).tolist()
        if (to_hub := distance[residual.hubs[1]]) < math.inf:
            detours.append(to_hub + residual.slack[vertex])
        if detours:
            has_limit[is_matched] = True
            limits[is_matched] += min(detours)

        maximize, sign = self._matching._goal.maximize, self._matching._goal.sign
        is_upper = is_matched != maximize
        ends = np.where(is_upper, math.inf, -math.inf).astype(object)
        ends[has_limit] = residual.unit.numbers(sign * limits[has_limit] + 0)
        return {
            self._top[row]: (-math.inf, end) if upper else (end, math.inf)
            for row, upper, end in zip(rows.tolist(), is_upper.tolist(), ends.tolist(), strict=True)
        }


def sensitivity(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    exact: bool = False,
) -> Sensitivity:
    """Solve, and tell for each edge the range of weights over which that answer stays optimal.

    The ranges are exact, for one weight changed at a time. The parameters are those of `solve`.

    Examples
    --------
    >>> ranges = mg.sensitivity([[1, 4], [5, 2]])
    >>> ranges[0, 0], ranges[0, 1]
    ((-inf, 7), (-2, inf))
    """
    data = read_problem(problem, top_nodes, weight)
    return Sensitivity(
        solve_goal(data, read_goal(data, maximize, size, unmatched_cost, None, exact))
    )
