"""`b_matching`: students to projects, reviewers to papers."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal

import numpy as np

from matchgraph.capacities.allocating import allocate
from matchgraph.capacities.degree_bounds import (
    DegreeBounds,
    read_degree_bounds,
)
from matchgraph.capacities.problem import CRITERIA, Allocation
from matchgraph.capacities.result import BMatching
from matchgraph.inputs.graph import owned, read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal, read_time_limit
from matchgraph.inputs.sides import require_settled_sides
from matchgraph.kernels.progress import shown
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.goal import Goal
from matchgraph.rules.reading import read_rules
from matchgraph.rules.stating import UNLIMITED, Apart, Quorum, Quota, Together
from matchgraph.solvers.shuffling import generator_of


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
    rules: Iterable[Quota | Apart | Together | Quorum] = (),
    criterion: Literal["sum", "worst-first", "best-first"] = "sum",
    balance: bool | Literal["first"] = False,
    time_limit: float | None = None,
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
    rules : list of Quota, Apart, Together and Quorum
        Quotas that nest keep the speed and the proof. If the best answer to those breaks another
        rule, an integer program finds the best that keeps them all, without a proof.
    criterion : {"sum", "worst-first", "best-first"}
        The least total weight; or the fewest pairs of the worst weight, then of the next worst and
        so on; or the most pairs of the best weight, then of the next best. The size is settled
        first, as it is for "sum", and prices have no other part in those two.
    balance : bool or "first"
        Even loads are those with the least sum of squares. True takes the most even of the optima.
        "first" takes the most even of that size, and only then minds the weights.
    time_limit : float, optional
        Seconds for an integer program. After that, the best answer so far is not ``optimal``.

    Returns
    -------
    BMatching

    Raises
    ------
    InfeasibleError
        Naming vertices that need more partners than their ``neighbors`` can give, or a few
        ``rules`` that conflict.
    TimeoutError
        If the time ran out before any answer was found.

    Examples
    --------
    >>> mg.b_matching([[1, 5], [1, 2], [1, 9]], capacity=(1, 2))
    <BMatching: 3 pairs, cost 4, [(0, 0), (1, 1), (2, 0)]>
    """
    data = read_problem(problem, top_nodes, weight, keeps_points=True)
    goal = read_goal(data, maximize, size, unmatched_cost, limit, exact)
    if not isinstance(criterion, str) or criterion not in CRITERIA:
        raise ValueError(
            f"criterion is {brief(criterion)}; use one of {', '.join(map(repr, CRITERIA))}"
        )
    if balance not in (True, False, "first"):
        raise TypeError(f"balance is {brief(balance)}; pass True, False or 'first'")
    seconds, shuffle = read_time_limit(time_limit), None if seed is None else generator_of(seed)
    goal, stated = read_allocation(data, goal, capacity, minimum, unmatched_cost)
    if (read := read_rules(data, rules)).each():
        require_settled_sides(data.lopsided_components)
    balance = "first" if balance == "first" else bool(balance)
    with shown(progress):
        return allocate(
            Allocation(owned(data, problem), goal, stated, read, criterion, balance, seconds),
            shuffle,
        )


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
