"""`edge_cover`: every vertex gets a partner, by way of one matching."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from matchgraph.capacities.certificate import Certificate, Multipliers
from matchgraph.capacities.degree_bounds import DegreeBounds, within_degrees
from matchgraph.capacities.problem import Allocation
from matchgraph.capacities.result import BMatching
from matchgraph.dispatch import solve_goal
from matchgraph.inputs.graph import owned, read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model import errors
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.errors import listing
from matchgraph.model.goal import weight_kind
from matchgraph.model.instance import prepare
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.numbers import Unit, Weights, measure
from matchgraph.points.edges import as_points
from matchgraph.points.tree import search_of
from matchgraph.rules.stating import UNLIMITED


def edge_cover(
    problem: Any,
    *,
    top_nodes: Iterable[Hashable] | None = None,
    weight: Weight = "weight",
    limit: Any = None,
    exact: bool = False,
) -> BMatching:
    """Return the cheapest edges that give every vertex a partner, with none that could be spared.

    So the result's `sets` are stars: one vertex with one or more partners. In a study this is
    called optimal full matching.

    Parameters
    ----------
    problem, top_nodes, weight, limit, exact
        As in `solve`. No weight may be negative.

    Raises
    ------
    InfeasibleError
        Naming the vertices that have no edge.

    Examples
    --------
    >>> mg.edge_cover([[1, 2, 9], [8, 7, 3]]).sets
    [([0], [0, 1]), ([1], [2])]
    """
    data = owned(read_problem(problem, top_nodes, weight, keeps_points=True), problem)
    goal = read_goal(data, False, "any", None, limit, exact)
    costs = prepare(data, goal)
    useful, cheapest = _useful_edges(costs.edges)
    for position in np.flatnonzero(useful.weights < 0)[:1].tolist():
        name = edge_name(data.top, data.bottom, *useful.ends(position))
        raise ValueError(
            f"the weight of {name} is negative, so the cheapest cover may have needless edges; "
            "for such a cover, use b_matching(..., None, minimum=1, size='any')"
        )
    _require_partners(data, cheapest, limit is not None)
    ends = useful.rows().astype(np.int64)[cheapest], useful.cols.astype(np.int64)[cheapest]
    prices = useful.weights[cheapest]

    # A vertex that a matching leaves out takes its cheapest edge, so that weight is its price.
    # The potentials of the best such matching prove the cover too.
    graph = data
    if costs.edges.is_stored:
        extent = measure(useful.weights)._replace(finest=costs.extent.finest)
        graph = data._replace(edges=useful, extent=extent, has_parallel_edges=False)
    priced = goal._replace(prices=Weights(prices, data.unit, measure(prices)))
    matching = solve_goal(graph._replace(lopsided_components=None), priced)
    proof = matching._answer.completed()
    is_free = np.ones(len(prices), bool)
    is_free[matching.rows] = is_free[matching.cols + len(data.top)] = False
    pairs = np.append(matching.rows, ends[0][is_free]), np.append(matching.cols, ends[1][is_free])
    rows, cols = _needed(*pairs, len(data.top))

    positions = costs.edges.positions_between(rows, cols)
    stated = DegreeBounds(np.ones(len(prices), np.int64), np.full(len(prices), UNLIMITED))
    potentials = np.append(proof.top_potentials, proof.bottom_potentials)
    certificate = Certificate(
        *costs.edges.ends_of(positions),
        costs.edges.weights.take(positions),
        Unit(weight_kind(data, goal), costs.denominator),
        np.ones_like(positions),
        within_degrees(stated, costs, False),
        Multipliers(potentials, potentials[:0], (0, 0)),
        proof.denominator,
        proof.scale,
        nodes=np.concatenate([-proof.top_potentials, proof.bottom_potentials, [0]]),
    )
    return BMatching(
        Allocation(matching._data if graph is data else data, goal, stated), certificate
    )


def _useful_edges(edges: Edges) -> tuple[SparseEdges, Array]:
    """Return a list of edges, and the position there of each vertex's cheapest, or NONE.

    Of a matrix, the list has each cell that weighs no more than the cheapest of its two ends do
    together. No other is in the matching. Of points, it has only the cheapest.
    """
    if isinstance(edges, DenseEdges) and edges.weights.size and edges.weights.dtype != object:
        rows, cols = (np.fmin.reduce(edges.weights, axis) for axis in (1, 0))
        with np.errstate(invalid="ignore"):
            edges = edges.passing(lambda some, block: block - rows[some, None] <= cols.clip(0))
    elif not edges.is_stored and edges.weights.size:
        (tails, heads), (more_heads, more_tails) = map(_nearest, (edges, edges.transposed()))
        positions = np.append(tails, more_tails) * edges.shape[1] + np.append(heads, more_heads)
        edges = as_points(edges).at(np.unique(positions))
    listed, cheapest = edges.compressed(), []
    for ends, count in zip((listed.rows(), listed.cols), listed.shape, strict=True):
        least, positions = np.zeros(count, listed.weights.dtype), np.full(count, NONE)
        least[ends] = listed.weights
        np.minimum.at(least, ends, listed.weights)
        best = np.flatnonzero(listed.weights == least[ends])
        positions[ends[best]] = best
        cheapest.append(positions)
    return listed, np.concatenate(cheapest)


def _nearest(edges: Edges) -> list[Array]:
    """Return the rows and columns of each row's cheapest edge, among points."""
    found = []
    for rows, cols, values in search_of(edges.weights, 1).best_values(
        np.full(edges.shape[0], np.inf)
    ):
        order = np.lexsort((values, rows))
        firsts = order[np.diff(rows[order], prepend=NONE) > 0]
        found.append((rows[firsts], cols[firsts]))
    return list(map(np.concatenate, zip(*found, strict=True)))


def _require_partners(data: GraphData, cheapest: Array, has_limit: bool) -> None:
    sides = zip(("top", "bottom"), data[:2], np.split(cheapest, [len(data.top)]), strict=True)
    for side, labels, own in sides:
        if alone := [labels[vertex] for vertex in np.flatnonzero(own == NONE).tolist()]:
            cure = "drop them, or " + ("raise the limit" if has_limit else "allow them a partner")
            message = f"no cover exists: {side} vertices {listing(alone)} have no edge; {cure}"
            raise errors.InfeasibleError(message, 0, alone, [], side)


def _needed(rows: Array, cols: Array, row_count: int) -> tuple[Array, Array]:
    """Drop repeats, and in turn each edge whose ends both have another. Those weigh nothing."""
    rows, cols = np.divmod(np.unique(rows.astype(np.int64) << 32 | cols), 1 << 32)
    loads, is_kept = np.bincount(np.append(rows, cols + row_count)), np.ones(len(rows), bool)
    for pair in np.flatnonzero((loads[rows] > 1) & (loads[cols + row_count] > 1)).tolist():
        ends = [rows[pair], cols[pair] + row_count]
        if loads[ends[0]] > 1 and loads[ends[1]] > 1:
            loads[ends] -= 1
            is_kept[pair] = False
    return rows[is_kept], cols[is_kept]
