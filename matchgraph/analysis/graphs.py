"""A matching's residual graph and equality graph, as networkx graphs."""

from decimal import Decimal
from typing import Any

from matchgraph._lazy import nx
from matchgraph.analysis.residual import Residual, residual_of
from matchgraph.model.export import write_networkx
from matchgraph.model.matching import Matching
from matchgraph.points.storage import with_matrix


def residual_graph(matching: Matching) -> Any:
    """Return the `networkx.DiGraph` in which alternating paths are directed paths.

    An unmatched edge leads from top to bottom, and a matched one back. A shortest path from any
    free top vertex to any free bottom one is the next step of `grow`.

    Nodes have ``bipartite`` and ``free``. Arcs have ``matched``; ``weight``, which is what using
    the arc adds to the cost (negated when maximising); and ``reduced_cost``, which is never
    negative and gives the same shortest paths, so Dijkstra's method applies.

    Examples
    --------
    >>> mg.residual_graph(mg.solve([[1, 5]])).adj[1][0]
    {'weight': -1, 'reduced_cost': 0, 'matched': True}
    """
    residual, weights = _read(matching)
    top, bottom = matching._data.node_names()
    graph = nx.DiGraph()
    for index, (node, is_free) in enumerate(
        zip([*top, *bottom], residual.is_unmatched.tolist(), strict=True)
    ):
        graph.add_node(node, bipartite=int(index >= len(top)), free=is_free)
    for row, col, is_matched, weight, reduced in zip(
        residual.rows.tolist(),
        residual.edges.cols.tolist(),
        residual.is_matched.tolist(),
        weights,
        residual.unit.numbers(residual.reduced),
        strict=True,
    ):
        ends = (bottom[col], top[row]) if is_matched else (top[row], bottom[col])
        length = _negated(weight) if is_matched != matching._goal.maximize else weight
        graph.add_edge(*ends, weight=length, reduced_cost=reduced, matched=is_matched)
    return graph


def equality_graph(matching: Matching) -> Any:
    """Return the `networkx.Graph` of all vertices and the edges that the potentials make tight.

    Every optimal matching lies within it, though not every edge of it need be in one: for that,
    see `optimal_edges`. With floats, tight means within the rounding of the solve.
    """
    residual, weights = _read(matching)
    tight = (residual.reduced == 0).nonzero()[0]
    tight_weights = [weights[edge] for edge in tight.tolist()]
    return write_networkx(
        matching._data, residual.rows[tight], residual.edges.cols[tight], tight_weights
    )


def _read(matching: Matching) -> tuple[Residual, list[Any]]:
    if not isinstance(matching, Matching):
        raise TypeError(f"expected a Matching, not a {type(matching).__name__}; call solve first")
    data, goal, answer = matching._proof()
    residual = residual_of((with_matrix(data), goal, answer))
    return residual, residual.weight_unit.numbers(residual.edges.weights)


def _negated(weight: Any) -> Any:
    return weight.copy_negate() if isinstance(weight, Decimal) else 0 - weight  # without rounding
