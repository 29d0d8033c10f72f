"""All the optimal matchings: listed one by one, or described edge by edge."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import compress
from typing import Any, Literal, NamedTuple

import numpy as np

from matchgraph.analysis.residual import Residual, exact_proof, residual_in
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels import cycles, runner
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.certificate import Proof
from matchgraph.model.digraphs import strong_components
from matchgraph.model.edges import group_by
from matchgraph.model.instance import Instance
from matchgraph.model.matching import Matching

Size = Literal["full", "maximum", "any"] | int | None


class OptimalEdges(NamedTuple):
    """A problem's edges, as ``(top, bottom)`` pairs, by the optimal matchings that use them."""

    always: list[tuple[Any, Any]]
    sometimes: list[tuple[Any, Any]]
    never: list[tuple[Any, Any]]

    @property
    def unique(self) -> bool:
        """Whether there is only one optimal matching."""
        return not self.sometimes


def all_optimal(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Size = None,
    unmatched_cost: Any = None,
    limit: Any = None,
) -> Iterator[Matching]:
    """Yield every optimal matching once, with a delay that is polynomial in the problem's size.

    The parameters are those of `solve`. Floats tie only if their exact sums are equal, so
    ``0.1 + 0.2`` does not tie with ``0.3``; use decimals or fractions where it should.

    Examples
    --------
    >>> sorted(matching.pairs for matching in mg.all_optimal([[1, 2], [2, 3]]))
    [[(0, 0), (1, 1)], [(0, 1), (1, 0)]]
    """
    data = read_problem(problem, top_nodes, weight)
    instance, proof = exact_proof(data, read_goal(data, maximize, size, unmatched_cost, limit))
    residual = residual_in(instance, proof)
    return (_with_edges(instance, proof, residual, edges) for edges in _edge_sets(residual))


def optimal_edges(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Size = None,
    unmatched_cost: Any = None,
    limit: Any = None,
) -> OptimalEdges:
    """Sort the edges into those in every optimal matching, in some but not all, and in none.

    It takes one solve and linear time. Parameters and ties are as in `all_optimal`.

    Examples
    --------
    >>> mg.optimal_edges([[1, 1, 9], [9, 9, 2]])
    OptimalEdges(always=[(1, 2)], sometimes=[(0, 0), (0, 1)], never=[(0, 2), (1, 0), (1, 1)])
    """
    data = read_problem(problem, top_nodes, weight)
    goal = read_goal(data, maximize, size, unmatched_cost, limit)
    residual = residual_in(*exact_proof(data, goal))
    tails, heads, costs = residual.arcs()
    is_tight = costs == 0
    component = strong_components(residual.hubs[1] + 1, tails[is_tight], heads[is_tight])
    can_change = (is_tight & (component[tails] == component[heads]))[: len(residual.rows)]
    top, bottom = data.top, data.bottom
    ends = zip(residual.rows.tolist(), residual.edges.cols.tolist(), strict=True)
    pairs = [(top[row], bottom[col]) for row, col in ends]
    groups = residual.is_matched & ~can_change, can_change, ~residual.is_matched & ~can_change
    return OptimalEdges(*(list(compress(pairs, group.tolist())) for group in groups))


def _edge_sets(residual: Residual) -> Iterator[Array]:
    """Yield the matched edges of each optimum.

    Turning a cycle of tight arcs round gives another optimum. One of its arcs is then frozen: first
    as it now is, for all the optima that agree, and afterwards as it was, for all the others.
    """
    tails, heads, costs = residual.arcs()
    tight = (costs == 0).nonzero()[0]
    edges = tight[tight < len(residual.rows)]  # these come first among the arcs
    node_count, ends = residual.hubs[1] + 1, np.concatenate([tails[tight], heads[tight]])
    start, order = group_by(ends, node_count)
    arcs = cycles.TurnableArcs(
        tails[tight],
        heads[tight],
        np.zeros(len(tight), bool),
        start,
        np.tile(np.arange(len(tight)), 2)[order],
    )
    depth, cursor, path = np.empty((3, node_count), np.int64)
    row_count = residual.edges.shape[0]
    yield edges[arcs.head[: len(edges)] < row_count]
    stack: list[tuple[int, Array | None]] = []  # a frozen arc, and its cycle while that is turned
    while True:
        first, last = runner.choose(cycles.find_cycle, len(tight))(arcs, depth, cursor, path)
        cycle: Array | None = path[first:last].copy()
        if first < last:
            stack.append((path[first], cycle))
            arcs.frozen[path[first]] = True
        else:
            while stack and stack[-1][1] is None:
                arcs.frozen[stack.pop()[0]] = False
            if not stack:
                return
            arc, cycle = stack.pop()
            stack.append((arc, None))
        arcs.tail[cycle], arcs.head[cycle] = arcs.head[cycle], arcs.tail[cycle]
        if first < last:
            yield edges[arcs.head[: len(edges)] < row_count]


def _with_edges(instance: Instance, proof: Proof, residual: Residual, edges: Array) -> Matching:
    """Return another optimum, which the same potentials prove."""
    col_of_row = np.full(residual.edges.shape[0], NONE)
    col_of_row[residual.rows[edges]] = residual.edges.cols[edges]
    (data, goal, answer), weights = proof, instance.true_values(residual.edges.weights[edges])
    return Matching(data, goal, answer._replace(col_of_row=col_of_row, weights=weights))
