"""How far each weight can move before the optimum changes."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from matchgraph.analysis.breakpoints import Breakpoints
from matchgraph.analysis.residual import exact_proof, residual_in
from matchgraph.dispatch import solve_goal
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.model.accuracy import resolution
from matchgraph.model.errors import brief
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import as_kind
from matchgraph.rounding.working import own_weights

Range = tuple[Any, Any]


class Sensitivity(Mapping[tuple[Any, Any], Range]):
    """For each edge ``(u, v)``, the ``(low, high)`` of its weight over which `matching` is optimal.

    Both ends are included. Without a limit, one or both are infinite. A range is computed when
    it is first asked for, by one search that also settles the other edges of that bottom vertex.
    """

    def __init__(self, matching: Matching, /) -> None:
        self._matching = matching
        self._instance, (data, goal, answer) = exact_proof(*matching._proof()[:2])
        self._proof = data, goal, answer._replace(col_of_row=matching._col_of_row)
        self._breakpoints = Breakpoints(residual_in(self._instance, self._proof))
        self._residual = self._breakpoints.residual
        self._top, self._bottom = matching._data.top, matching._data.bottom
        self._col_of = {label: col for col, label in enumerate(self._bottom)}
        self._shared = self._col_of.keys() & self._top
        self._limit = _as_weight(goal.limit, self._residual.unit.kind)
        self._ranges: dict[Hashable, dict[Hashable, Range]] = {}
        self._least_own = math.inf  # while nothing can round
        if self._instance.may_round and self._residual.reduced.dtype != object:
            size = None if goal.size == "any" else len(matching)
            own = own_weights(self._instance, matching._col_of_row, size)
            self._least_own = resolution(
                own if len(own) else np.zeros(1), self._instance.extent.finest
            )[0]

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
        found, unit = self._breakpoints.of_column(col), self._residual.unit
        if self._least_own < math.inf and not found.is_accurate(self._least_own):
            # Paths that tie in doubles may differ by more than the accuracy allows, so try those.
            edges = self._residual.edges.where(
                self._breakpoints.edges_in_doubt(col, found.distances)
            )
            residual = residual_in(
                self._instance._replace(edges=edges, may_round=False), self._proof
            )
            found, unit = Breakpoints(residual).of_column(col), residual.unit
        breakpoints, big_m, goal = found.breakpoints, self._instance.big_m, self._matching._goal
        if big_m is not None:
            breakpoints = big_m.times(unit.denominator // self._instance.denominator).reopened(
                breakpoints
            )
        is_upper = found.is_matched != goal.maximize
        ends = np.where(is_upper, math.inf, -math.inf).astype(object)
        ends[found.has_breakpoint] = unit.numbers(goal.sign * breakpoints + 0)
        return {
            self._top[row]: self._range(end, upper, upper != goal.maximize)
            for row, upper, end in zip(
                found.rows.tolist(), is_upper.tolist(), ends.tolist(), strict=True
            )
        }

    def _range(self, end: Any, is_upper: bool, is_matched: bool) -> Range:
        """A matched edge can worsen only as far as the limit, beyond which it would be absent."""
        if is_matched and self._limit is not None:
            end = (min if is_upper else max)(end, self._limit)
        return (-math.inf, end) if is_upper else (end, math.inf)


def sensitivity(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
) -> Sensitivity:
    """Solve, and tell for each edge the range of weights over which that answer stays optimal.

    The ranges are exact, for one weight changed at a time. The parameters are those of `solve`.
    An edge beyond the `limit` is absent, and has no range. A matched edge's range ends there.

    Examples
    --------
    >>> ranges = mg.sensitivity([[1, 4], [5, 2]])
    >>> ranges[0, 0], ranges[0, 1]
    ((-inf, 7), (-2, inf))
    """
    data = read_problem(problem, top_nodes, weight)
    return Sensitivity(
        solve_goal(data, read_goal(data, maximize, size, unmatched_cost, limit, exact))
    )


def _as_weight(limit: Fraction | float | None, kind: type) -> Any:
    """Return a limit in the type of the ranges, unless that would do more than round it."""
    if not isinstance(limit, Fraction):
        return limit
    return as_kind(limit, kind) if kind is float or as_kind(limit, kind) == limit else limit
