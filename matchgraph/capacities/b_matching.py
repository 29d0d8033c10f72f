"""`b_matching`: students to projects, reviewers to papers."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, Literal

import numpy as np

from matchgraph.capacities.certificate import Certificate
from matchgraph.capacities.cloning import Clones
from matchgraph.capacities.degree_bounds import (
    UNLIMITED,
    DegreeBounds,
    read_degree_bounds,
    with_a_side_filled,
    within_degrees,
)
from matchgraph.capacities.network import StuckError
from matchgraph.capacities.result import BMatching
from matchgraph.capacities.selection import select_best, select_by_count
from matchgraph.capacities.shortage import explain
from matchgraph.inputs.graph import BipartiteGraph, read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sides import require_settled_sides
from matchgraph.kernels.progress import shown
from matchgraph.model.data import GraphData
from matchgraph.model.errors import TooManyPairsError, brief
from matchgraph.model.goal import Goal, weight_kind
from matchgraph.model.instance import NoPathError, prepare
from matchgraph.model.numbers import Unit, exact_array
from matchgraph.points import storage
from matchgraph.rounding.working import WorkingProblem
from matchgraph.routes import follow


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
    if data.edges.is_stored and not isinstance(problem, BipartiteGraph):
        # The caller may reuse an array, and `verify` will read it.
        data = data._replace(edges=data.edges.with_weights(data.edges.weights.copy()))
    with shown(progress):
        return allocate(data, goal, stated, balance, seed)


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
    """Solve a problem that has been read. Points are copied within their tree, or else stored."""
    select = partial(_select, goal=goal, stated=stated, balance=balance, seed=seed)
    if data.edges.is_stored:
        return BMatching(data, goal, select(data))
    reach = storage.Reach(data, goal, has_minimums=bool(stated.least.any()))
    stored = follow(storage.ROUTES, reach)
    if stored is None and not balance and seed is None and _can_be_copied(data, goal, stated):
        with suppress(TooManyPairsError):
            return BMatching(data, goal, select(data))
    stored = stored or reach.stored()
    proof = select(stored)
    if reach.is_priced:
        proof = _within_prices(proof.completed(len(data.top)), goal)
    return BMatching(storage.with_finest_of(data, stored), goal, proof)


def _select(
    data: GraphData, goal: Goal, stated: DegreeBounds, balance: bool, seed: Any
) -> Certificate:
    instance = prepare(data, goal)
    edges = instance.edges.compressed() if balance or seed is not None else instance.edges
    given = within_degrees(stated, edges)
    bounds = with_a_side_filled(given, edges.shape[0]) if goal.size == "full" else given
    count = goal.size if isinstance(goal.size, int) else None
    working = WorkingProblem.of(instance._replace(edges=edges))
    try:
        largest = select_by_count(edges, bounds, -1) if goal.size == "maximum" else None
        best = select_best(working.instance, bounds, largest or count, balance, seed)
    except (StuckError, NoPathError):
        raise explain(data, edges.compressed(), given, bounds, goal.size) from None
    pairs = *edges.ends_of(best.edges), edges.weights.take(best.edges)
    unit, counting = (
        Unit(weight_kind(data, goal), instance.denominator),
        largest and largest.potentials,
    )
    terms = working.terms_of(best)
    return Certificate(*pairs, unit, best.potentials, *terms, stated.most, bounds, counting)


def _can_be_copied(data: GraphData, goal: Goal, stated: DegreeBounds) -> bool:
    bounds = with_a_side_filled(stated, len(data.top)) if goal.size == "full" else stated
    clones = Clones.of(bounds, data.edges)
    return clones is not None and (clones.filled is None or goal.size in ("full", "any"))


def _within_prices(proof: Certificate, goal: Goal) -> Certificate:
    """Extend a proof to the pairs that were not stored, because they do not pay.

    Such a pair fits the potentials once none of those is above its price.
    """
    prices = np.zeros(len(proof.potentials)) if goal.prices is None else goal.prices.stored
    if proof.potentials.dtype == object:
        prices = exact_array(prices, proof.denominator)
    return proof._replace(potentials=np.minimum(proof.potentials, prices))
