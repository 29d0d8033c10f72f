"""`grow` and `cost_curve`: the recurrent method, step by step or all at once."""

import math
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import Array, Assignment
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, in_python_numbers, net_costs, prepare, present
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import Unit
from matchgraph.recurrent.recurrence import Recurrence
from matchgraph.rounding import precision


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
) -> Iterator[Step]:
    """Yield the best matching of 1 edge, of 2 edges, and so on up to the largest size.

    This is Matsiy's recurrent method. Each matching is the best over every choice of vertices,
    and comes from the one before by a single shortest augmenting path. A step is computed when
    it is asked for.

    Parameters
    ----------
    problem, top_nodes, weight, maximize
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
    goal = read_goal(data, maximize)
    return _steps(data, goal, prepare(data, goal), explain)


def cost_curve(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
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
    instance = prepare(data, read_goal(data, maximize))
    totals, factor = _curve_in_doubles(instance), 1
    if totals is None:
        exact, factor = in_python_numbers(instance)
        totals = _totals(_finished_run(exact).step_costs())
    return Unit(data.unit.kind, instance.denominator * factor).numbers(instance.sign * totals + 0)


def _steps(data: GraphData, goal: Goal, instance: Instance, explain: bool) -> Iterator[Step]:
    in_doubles = precision.fits_doubles(instance, for_any_path=explain)
    working, factor = (instance, 1) if in_doubles else in_python_numbers(instance)
    run = Recurrence.from_empty(net_costs(working, None))
    scale = 0.0  # of the rounding in the steps so far
    while True:
        before = run.state()
        candidates = [run.min1(), run.min2()] if explain else []
        if not run.grow_to(run.size + 1):
            return
        solution, weights = run.solution(), goal.sign * run.matched_costs()
        if in_doubles and not precision.is_trustworthy(instance, solution, weights):
            run, factor = _go_on_exactly(instance, *before)
            in_doubles = False
            continue
        scale = max(scale, solution.scale)
        solution = solution._replace(scale=scale, factor=factor)
        step_goal = goal._replace(size=run.size)
        matching = present(data, step_goal, instance, solution, weights, factor)
        unit = Unit(data.unit.kind, instance.denominator * factor)
        path = chain.from_iterable((data.top[r], data.bottom[c]) for r, c in run.last_path())
        totals = (
            goal.sign * math.inf if costs is None else unit.total(goal.sign * costs)
            for costs in candidates
        )
        yield Step(run.size, matching.cost, list(path), matching, *totals)


def _go_on_exactly(instance: Instance, state: Assignment, clock: float) -> tuple[Recurrence, int]:
    """Carry a run in doubles over to Python integers; also return the factor between them."""
    exact, factor = in_python_numbers(instance)

    def whole(values: Array) -> Array:
        return np.array([round(Fraction(value) * factor) for value in values.tolist()], object)

    state = state._replace(
        cost_of_row=whole(state.cost_of_row), col_potential=whole(state.col_potential)
    )
    return Recurrence(net_costs(exact, None), state, round(Fraction(clock) * factor)), factor


def _curve_in_doubles(instance: Instance) -> Array | None:
    """Return the best cost of every size, or None if doubles are too coarse for it."""
    if not precision.fits_doubles(instance):
        return None
    run = _finished_run(instance)
    steps = run.step_costs()
    if precision.stayed_exact(instance, run.solution()):
        return _totals(steps.astype(np.int64))
    if not instance.may_round:
        return None
    # A total is as precise as its largest step, which matters if a hugely negative one cancels.
    totals = np.concatenate([[0.0], steps.cumsum()])
    reach = np.maximum(np.abs(totals[1:]), instance.extent.finest) * precision.TOWERING
    return totals if (reach >= -steps[:1]).all() else None


def _finished_run(instance: Instance) -> Recurrence:
    run = Recurrence.from_empty(net_costs(instance, None))
    run.grow_to(min(instance.edges.shape))
    return run


def _totals(steps: Array) -> Array:
    return np.array(list(accumulate(steps.tolist(), initial=0)), object)
