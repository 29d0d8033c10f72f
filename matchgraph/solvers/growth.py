"""`grow` and `cost_curve`: the recurrent method, step by step or all at once."""

import math
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, prepare
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import Unit
from matchgraph.recurrent.precise import PreciseRecurrence, best_totals


class Step(NamedTuple):
    """One step of `grow`.

    Attributes
    ----------
    size : int
        The number of edges after the step.
    cost : number
        The best total weight of that many edges.
    path : list
        The augmenting path, as labels: a free top vertex, then bottom and top in turn, ending at
        a free bottom vertex. Its first, third, ... edges came in and the others went out.
    matching : Matching
        The matching after the step, with the proof that it is the best of its size.
    min1, min2 : number or None
        With ``explain=True``, the total weights of the two candidates: the matching before plus
        one edge, and the matching before augmented along three or more edges. A candidate that
        does not exist is ``inf``, or ``-inf`` when maximising.
    """

    size: int
    cost: Any
    path: list[Any]
    matching: Matching
    min1: Any = None
    min2: Any = None


def grow(
    problem: Any,
    explain: bool = False,
    *,
    top_nodes: Iterable[Hashable] | None = None,
    weight: Weight = "weight",
    maximize: bool = False,
    limit: Any = None,
) -> Iterator[Step]:
    """Yield the best matching of 1 edge, of 2 edges, and so on up to the largest size.

    This is Matsiy's recurrent method. Each matching is the best over every choice of vertices,
    and comes from the one before by a single shortest augmenting path. A step is computed when
    it is asked for.

    Parameters
    ----------
    problem, top_nodes, weight, maximize, limit
        As in `solve`.
    explain : bool
        Also find the method's two candidates, ``min1`` and ``min2``, at the price of a
        separate search for each step.

    Examples
    --------
    >>> costs = [[1, 3, 20, 25], [4, 15, 22, 9], [18, 21, 5, 8], [24, 26, 7, 30]]
    >>> for step in mg.grow(costs, explain=True):
    ...     print(step.size, step.min1, step.min2, step.matching.pairs)
    1 1 inf [(0, 0)]
    2 6 7 [(0, 0), (2, 2)]
    3 15 12 [(0, 1), (1, 0), (2, 2)]
    4 42 22 [(0, 1), (1, 0), (2, 3), (3, 2)]
    """
    if not isinstance(explain, bool | np.bool_ | int):
        raise TypeError(f"explain is {brief(explain)}; pass True or False, and top_nodes by name")
    data = read_problem(problem, top_nodes, weight)
    goal = read_goal(data, maximize, limit=limit)
    return _steps(data, goal, prepare(data, goal), explain)


def cost_curve(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    limit: Any = None,
) -> list[Any]:
    """Return the best total weight of a matching of each size, from 0 up to the largest.

    It takes one run of the recurrent method, without the matchings that `grow` builds on the
    way. The curve is convex, or concave when maximising. The parameters are those of `solve`.

    Examples
    --------
    >>> mg.cost_curve([[1, 3, 20, 25], [4, 15, 22, 9], [18, 21, 5, 8], [24, 26, 7, 30]])
    [0, 1, 6, 12, 22]
    """
    data = read_problem(problem, top_nodes, weight)
    instance = prepare(data, read_goal(data, maximize, limit=limit))
    totals, denominator = best_totals(instance)
    return Unit(data.unit.kind, denominator).numbers(instance.sign * totals + 0)


def _steps(data: GraphData, goal: Goal, instance: Instance, explain: bool) -> Iterator[Step]:
    run = PreciseRecurrence(instance)
    unit = Unit(data.unit.kind, run.instance.denominator)
    while True:
        candidates = run.candidates() if explain else []
        if (taken := run.step()) is None:
            return
        solution, costs, new_pairs = taken
        step_goal = goal._replace(size=len(costs))
        matching = Matching(data, step_goal, run.working.answer(data, goal, solution, costs))
        path = chain.from_iterable((data.top[row], data.bottom[col]) for row, col in new_pairs)
        totals = (
            goal.sign * math.inf if each is None else unit.total(goal.sign * each)
            for each in candidates
        )
        yield Step(len(costs), matching.cost, list(path), matching, *totals)
