"""Solving an allocation: as a flow if that keeps every rule, and else as an integer program."""

from typing import Any

import numpy as np

from matchgraph.capacities import conflicts
from matchgraph.capacities.certificate import Certificate
from matchgraph.capacities.criteria import RankedBMatching, as_a_sum
from matchgraph.capacities.degree_bounds import DegreeBounds, with_a_side_filled, within_degrees
from matchgraph.capacities.layout import Demands
from matchgraph.capacities.problem import Allocation
from matchgraph.capacities.programs import solve_as_program
from matchgraph.capacities.result import BMatching
from matchgraph.capacities.selection import Wishes, prove
from matchgraph.capacities.shortage import explain
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.instance import Instance, prepare
from matchgraph.points import storage


def allocate(
    problem: Allocation,
    shuffle: np.random.Generator | None = None,
    familiar: tuple[Array, Array] | None = None,
) -> BMatching:
    """Return the optimum, or raise `InfeasibleError`. The other arguments are as in `Wishes`."""
    wishes = Wishes(problem.balance, shuffle, familiar)
    if problem.criterion == "sum":
        found = _as_flow(problem, wishes)
    else:
        evenness = Wishes(problem.balance == "first" and "first")
        found = _as_flow(problem._replace(criterion="sum"), evenness)
        if _keeps_the_rules(found):  # so it settles the size
            found = _by_criterion(problem, found, wishes)
    if _keeps_the_rules(found):
        return found
    problem = problem._replace(data=found._data)
    costs = prepare(problem.data, problem.goal)
    demands = _demands(problem, costs)
    if (best := solve_as_program(problem, costs, demands, wishes, found)) is None:
        raise _refusal(problem, costs, demands)
    return best


def _keeps_the_rules(found: BMatching) -> bool:
    return not any(found._problem.rules.broken(found.rows, found.cols))


def _by_criterion(problem: Allocation, usual: BMatching, wishes: Wishes) -> BMatching:
    summed, edges = as_a_sum(usual, problem.criterion)
    best = _as_flow(summed, wishes)._answer
    return RankedBMatching(problem._replace(data=usual._data), usual, best, edges)


def _as_flow(problem: Allocation, wishes: Wishes) -> BMatching:
    """Return the least sum under the quotas that nest."""

    def certified(data: GraphData) -> Certificate:
        costs = prepare(data, problem.goal)
        demands = _demands(problem, costs)
        if problem.balance == "first" and demands.size == "any":
            usual = prove(data, problem.goal, costs, demands)
            demands = demands if usual is None else demands._replace(size=len(usual.rows))
        if (proof := prove(data, problem.goal, costs, demands, wishes)) is None:
            raise _refusal(problem._replace(data=data), costs, demands)
        return proof

    data, proof = storage.with_or_without(problem.data, problem.goal, certified)
    return BMatching(problem._replace(data=data), proof)


def _demands(problem: Allocation, costs: Instance) -> Demands:
    size = problem.goal.size
    bounds: DegreeBounds = within_degrees(problem.stated, costs, size == "full")
    if size == "full":
        bounds = with_a_side_filled(bounds, costs.edges.shape[0])
    return Demands(bounds, size, problem.rules.quotas)


def _refusal(problem: Allocation, costs: Instance, demands: Demands) -> Any:
    given = demands.bounds._replace(least=problem.stated.least)
    if problem.rules.each() and (error := conflicts.explain(problem, costs, demands)) is not None:
        return error
    return explain(problem.data, costs, given, demands.bounds, problem.goal.size)
