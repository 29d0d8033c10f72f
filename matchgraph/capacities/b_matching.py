"""`b_matching`: students to projects, reviewers to papers."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal

import numpy as np

from matchgraph.capacities.certificate import Certificate
from matchgraph.capacities.degree_bounds import (
    UNLIMITED,
    DegreeBounds,
    read_degree_bounds,
    with_a_side_filled,
    within_degrees,
)
from matchgraph.capacities.result import BMatching
from matchgraph.capacities.selection import Demands, prove
from matchgraph.capacities.shortage import explain
from matchgraph.inputs.graph import BipartiteGraph, read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sides import require_settled_sides
from matchgraph.kernels.progress import shown
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.goal import Goal
from matchgraph.model.instance import prepare
from matchgraph.points import storage


def b_matching(
    problem: Any,
    capacity: Any,
    *,
    minimum: Any = 0,
    top_nodes: Iterable[Hashable] | None = None,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
    balance: bool = False,
    seed: int | np.random.Generator | None = None,
    progress: bool = False,
) -> BMatching:
    """Return the best set of edges in which each vertex has a number of partners within limits.

    Each edge is used once at most.

    Parameters
    ----------
    problem, top_nodes, weight, maximize, limit, exact, seed, progress
        As in `solve`.
    capacity : int, pair or dict
        The most partners of a vertex, or None for no limit. One number for all; or ``(top,
        bottom)``, each a number, a sequence in vertex order or a dict by label; or one dict, if
        the sides share no label. A vertex that a dict leaves out has capacity 1.
    minimum : int, pair or dict
        The fewest partners, in the same forms. A vertex that a dict leaves out has minimum 0.
    size : {"full", "maximum", "any"} or int, optional
        As in `solve`. "full" fills every vertex on the side with the smaller total capacity.
    unmatched_cost : number or pair, optional
        As in `solve`, charged for each place that stays empty. A vertex with no limit on its
        capacity has no places, and pays nothing.
    balance : bool
        Among the optima, take one with the most even loads: the least sum of their squares.

    Returns
    -------
    BMatching

    Raises
    ------
    InfeasibleError
        Naming vertices that need more partners than their ``neighbors`` can give.

    Examples
    --------
    >>> mg.b_matching([[1, 5], [1, 2], [1, 9]], capacity=(1, 2))
    <BMatching: 3 pairs, cost 4, [(0, 0), (1, 1), (2, 0)]>
    """
    data = read_problem(problem, top_nodes, weight, keeps_points=True)
    goal = read_goal(data, maximize, size, unmatched_cost, limit, exact)
    if balance not in (True, False):
        raise TypeError(f"balance is {brief(balance)}; pass True or False")
    goal, stated = read_allocation(data, goal, capacity, minimum, unmatched_cost)
    with shown(progress):
        return allocate(owned(data, problem), goal, stated, balance, seed)


def owned(data: GraphData, problem: Any) -> GraphData:
    """Copy weights that the caller may reuse, since `verify` will read them."""
    if not data.edges.is_stored or isinstance(problem, BipartiteGraph):
        return data
    return data._replace(edges=data.edges.with_weights(data.edges.weights.copy()))


def read_allocation(
    data: GraphData, goal: Goal, capacity: Any, minimum: Any, unmatched_cost: Any
) -> tuple[Goal, DegreeBounds]:
    """Return the bounds as they are stated, and the goal with no price on an unlimited vertex."""
    stated = read_degree_bounds(data, capacity, minimum)
    is_by_side = any(isinstance(each, tuple | list) for each in (capacity, minimum, unmatched_cost))
    if goal.size == "full" or is_by_side:
        require_settled_sides(data.lopsided_components)
    if (prices := goal.prices) is not None:
        stored = np.where(stated.most == UNLIMITED, np.zeros_like(prices.stored), prices.stored)
        goal = goal._replace(prices=prices._replace(stored=stored))
    return goal, stated


def allocate(
    data: GraphData, goal: Goal, stated: DegreeBounds, balance: bool = False, seed: Any = None
) -> BMatching:
    """Solve a problem that has been read."""

    def certified(graph: GraphData) -> Certificate:
        costs = prepare(graph, goal)
        given = bounds = within_degrees(stated, costs, goal.size == "full")
        if goal.size == "full":
            bounds = with_a_side_filled(given, len(data.top))
        proof = prove(graph, goal, costs, Demands(bounds, goal.size), balance, seed)
        if proof is None:
            raise explain(data, costs, given, bounds, goal.size)
        return proof._replace(capacities=stated.most)

    graph, proof = storage.with_or_without(data, goal, certified)
    return BMatching(graph, goal, proof)
