"""`bottleneck`: the matching whose worst edge is best."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from matchgraph.dispatch import solve_goal
from matchgraph.engine.max_cardinality import explain_shortfall, find_largest
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import Array, union
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.errors import VerificationError, brief
from matchgraph.model.instance import prepare
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import is_finite


class BottleneckMatching(Matching):
    """A `Matching` whose worst edge is as good as can be, and which is the best of those."""

    __slots__ = ()

    @property
    def bottleneck(self) -> Any:
        """The weight of the worst edge, or None if there are no pairs."""
        weights = self._answer.unit.numbers(self._answer.weights)
        return (min if self._goal.maximize else max)(weights, default=None)

    def verify(self) -> bool:
        """Check that no matching within the bottleneck is better, and none as large beats it."""
        super().verify()
        if len(self):
            edges = self._data.edges.compressed()
            maximize, matched = self._goal.maximize, self._answer.weights.tolist()
            worst = edges.weights.dtype.type(min(matched) if maximize else max(matched))
            better = edges.where(edges.weights > worst if maximize else edges.weights < worst)
            _, _, crowded, scarce = find_largest(better)  # only a hint: the cover is checked here
            uncovered = better.by_row(crowded) & ~better.by_col(scarce)
            if uncovered.any() or (~crowded).sum() + scarce.sum() >= len(self):
                raise VerificationError(
                    f"a matching may beat the bottleneck {brief(self.bottleneck)}"
                )
        return True


def bottleneck(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum"] | int = "full",
    limit: Any = None,
    exact: bool = False,
) -> BottleneckMatching:
    """Return the matching whose heaviest edge is lightest, and the cheapest among those.

    When maximising, its lightest edge is heaviest. The result is a `Matching` that also has that
    edge's weight as ``bottleneck``. The parameters are those of `solve`.

    Examples
    --------
    >>> matching = mg.bottleneck([[1, 5], [5, 6]])
    >>> matching.bottleneck, matching.cost
    (5, 10)
    """
    data = read_problem(problem, top_nodes, weight)
    goal = read_goal(data, maximize, size, limit=limit, exact=exact)
    if goal.size == "any":
        raise ValueError("with size='any' the empty matching wins; use 'maximum' or a number")
    edges = prepare(data, goal).edges
    wanted = goal.size
    if isinstance(wanted, str):
        wanted = min(edges.shape) if wanted == "full" else find_largest(edges).size
    if wanted:
        worst = _least_threshold(edges, goal.maximize, wanted)
        if worst is None:
            raise explain_shortfall(data, edges, wanted)
        goal = goal._replace(limit=Fraction(worst) / data.unit.denominator)
    return BottleneckMatching(*solve_goal(data, goal)._proof())


def _least_threshold(edges: Edges, maximize: bool, size: int) -> Any:
    """Return the best stored weight within which `size` pairs can be had, or None.

    Thresholds are tried on ever more of the best edges, then bisected among those.
    """
    exists = is_finite(edges.weights)
    keys = _keys(edges.weights, maximize)
    present = keys.reshape(-1) if exists.all() else keys[exists]
    count = 4 * sum(edges.shape)
    while len(present):
        count = min(count, len(present))
        with np.errstate(invalid="ignore"):
            within = exists & (keys <= np.partition(present, count - 1)[count - 1])
        best = edges.with_weights(keys).where(within)
        if _has_matching(best, size):
            steps = union(best.weights)
            first = bisect_left(
                steps, True, key=lambda key: _has_matching(best.where(best.weights <= key), size)
            )
            return _keys(steps[first : first + 1], maximize).item()
        if count == len(present):
            break
        count *= 4
    return None


def _has_matching(edges: SparseEdges, size: int) -> bool:
    return find_largest(edges).size >= size


def _keys(weights: Array, maximize: bool) -> Array:
    """Return values that are least where the weights are best. Applied twice, it undoes itself."""
    if not maximize:
        return weights
    return ~weights if weights.dtype.kind == "i" else -weights  # the least int64 has no negative
