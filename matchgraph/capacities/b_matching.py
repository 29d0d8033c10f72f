"""`b_matching`: students to projects, reviewers to papers."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any, Literal

import numpy as np

from matchgraph.capacities.cloning import Clones
from matchgraph.capacities.degree_bounds import (
    UNLIMITED,
    DegreeBounds,
    read_degree_bounds,
    within_degrees,
)
from matchgraph.capacities.network import StuckError
from matchgraph.capacities.points import select_among_points
from matchgraph.capacities.result import BMatching, Certificate
from matchgraph.capacities.selection import select_best, select_by_count
from matchgraph.capacities.shortage import explain
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sides import require_settled_sides
from matchgraph.model.accuracy import may_have_rounded
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.goal import Goal, weight_kind
from matchgraph.model.instance import NoPathError, prepare
from matchgraph.model.numbers import Unit
from matchgraph.model.points import PointEdges, TooManyPairsError
from matchgraph.rounding.big_m import shrink_big_m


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
) -> BMatching:
    """Return the best set of edges in which each vertex has a number of partners within limits.

    Each edge is used once at most.

    Parameters
    ----------
    problem, top_nodes, weight, maximize, limit, exact, seed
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
    stated = read_degree_bounds(data, capacity, minimum)
    if goal.size == "full" or any(
        isinstance(each, tuple | list) for each in (capacity, minimum, unmatched_cost)
    ):
        require_settled_sides(data.lopsided_components)
    if goal.prices is not None:
        stored = np.where(
            stated.most == UNLIMITED, np.zeros_like(goal.prices.stored), goal.prices.stored
        )
        goal = goal._replace(prices=goal.prices._replace(stored=stored))
    select = partial(_select, goal=goal, stated=stated, balance=balance, seed=seed)
    if isinstance(data.edges, PointEdges):
        data, certificate = select_among_points(data, goal, stated.least, select)
        return BMatching(data, goal, certificate)
    return BMatching(data, goal, select(data))


def _select(
    data: GraphData, goal: Goal, stated: DegreeBounds, balance: bool, seed: Any
) -> Certificate:
    instance, settles_ties = prepare(data, goal), balance or seed is not None
    edges = instance.edges
    if not isinstance(edges, PointEdges):
        edges = edges.compressed() if settles_ties else edges
        edges = edges._replace(weights=edges.weights.copy())  # the caller may reuse an array
    elif settles_ties or not _can_be_cloned(stated, edges, goal):
        raise TooManyPairsError
    given = within_degrees(stated, edges)
    limits = _with_a_side_filled(given, edges.shape[0]) if goal.size == "full" else given
    count = goal.size if isinstance(goal.size, int) else None
    try:
        largest = select_by_count(edges, limits, -1) if goal.size == "maximum" else None
        working = shrink_big_m(instance._replace(edges=edges))
        best = select_best(working, limits, largest or count, balance, seed)
    except (StuckError, NoPathError):
        raise explain(data, edges.compressed(), given, limits, goal.size) from None
    if not may_have_rounded(working, best.scale):
        best = best._replace(scale=0.0)
    kind = weight_kind(data, goal)
    unit, big_m = (
        Unit(kind, instance.denominator),
        working.big_m and working.big_m.times(best.factor),
    )
    return Certificate(edges, unit, stated.most, limits, best, largest, big_m)


def _can_be_cloned(stated: DegreeBounds, edges: PointEdges, goal: Goal) -> bool:
    limits = _with_a_side_filled(stated, edges.shape[0]) if goal.size == "full" else stated
    clones = Clones.of(limits, edges)
    return clones is not None and (clones.filled is None or goal.size in ("full", "any"))


def _with_a_side_filled(limits: DegreeBounds, row_count: int) -> DegreeBounds:
    is_row = np.arange(len(limits.most)) < row_count
    filled = is_row if limits.most[is_row].sum() <= limits.most[~is_row].sum() else ~is_row
    return limits._replace(least=np.where(filled, limits.most, limits.least))
