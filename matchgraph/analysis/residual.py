"""What a proof of optimality says about each edge and vertex."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchgraph.dispatch import solve_goal
from matchgraph.kernels.arrays import Array
from matchgraph.model.accuracy import SAME_VALUE, allowance
from matchgraph.model.certificate import Answer, Proof
from matchgraph.model.data import GraphData
from matchgraph.model.duals import TwoDoubles
from matchgraph.model.edges import SparseEdges
from matchgraph.model.goal import Goal, weight_kind
from matchgraph.model.instance import Instance, in_python_numbers, prepare, unmatched
from matchgraph.model.numbers import Unit, exact_array, multiplied, python_numbers
from matchgraph.model.pairs import objective_kind
from matchgraph.rounding.working import WorkingProblem, fits_doubles


class Residual(NamedTuple):
    """Vertices are numbered as *nodes*: the rows, then the columns, then a hub for each side.

    A hub stands for being unmatched. If the size is free, one hub serves both sides. Any other
    matching of an allowed size differs from this one by cycles of `arcs`, and costs more by their
    reduced costs.
    """

    edges: SparseEdges  # those that count, with their stored weights
    rows: Array  # by edge
    is_matched: Array  # by edge
    potential_sums: Array  # by edge, of its two ends
    reduced: Array  # by edge; zero within rounding is zero
    is_unmatched: Array  # by vertex
    slack: Array  # by vertex: what it would add to the objective to leave it out
    unit: Unit  # of the numbers above but the stored weights
    weight_unit: Unit
    hubs: tuple[int, int]

    def arcs(self) -> tuple[Array, Array, Array]:
        """Return tails, heads and reduced costs: an arc for each edge, then for each vertex."""
        row_count, col_count = self.edges.shape
        vertices = np.arange(row_count + col_count)
        is_row = vertices < row_count
        # With nothing matched, all arcs lead from the rows' hub towards the columns' hub.
        tails = np.concatenate([self.rows, np.where(is_row, self.hubs[0], vertices)])
        heads = np.concatenate(
            [self.edges.cols + row_count, np.where(is_row, vertices, self.hubs[1])]
        )
        is_used = np.concatenate([self.is_matched, ~self.is_unmatched])
        costs = np.concatenate([self.reduced, self.slack])
        return np.where(is_used, heads, tails), np.where(is_used, tails, heads), costs


def residual_of(proof: Proof) -> Residual:
    """Return what a proof says, to within its allowance for rounding."""
    return residual_in(prepare(*proof[:2]), proof)


def exact_proof(data: GraphData, goal: Goal) -> tuple[Instance, Proof]:
    """Solve without rounding. The potentials are those of the instance, which may shrink M."""
    answer = solve_goal(data, goal._replace(exact=True))._answer
    answer = answer._replace(unit=answer.unit._replace(kind=weight_kind(data, goal)))
    given, shrunk = WorkingProblem.of(prepare(data, goal))
    factor = answer.denominator // shrunk.denominator
    if answer.big_m == (shrunk.big_m and shrunk.big_m.times(factor)):
        return shrunk, (data, goal, answer)
    return given, (data, goal, answer.completed())  # its route worked with another M, or with none


def residual_in(instance: Instance, proof: Proof) -> Residual:
    """Return the residual graph of an optimum whose potentials are in the units of `instance`."""
    data, goal, answer = proof
    edges = instance.edges.compressed()
    row_count, vertex_count = len(data.top), sum(data.edges.shape)
    prices = np.zeros(vertex_count, int) if instance.prices is None else instance.prices
    rows = edges.rows().astype(np.int64)
    sums, reduced, slack, denominator = _reduce(
        instance._replace(edges=edges, prices=prices),
        answer,
        (rows, edges.cols + np.int64(row_count)),
    )
    if goal.size != "any":  # then only the differences within a side count
        for side in np.split(slack, [row_count]):
            side -= side.min() if len(side) else 0
    if slack.dtype != sums.dtype:
        slack, denominator = (slack / denominator).astype(float), instance.denominator
    tolerance = allowance(answer.scale)
    tolerance = Fraction(tolerance) * denominator if sums.dtype == object else tolerance
    is_matched = answer.col_of_row[rows] == edges.cols
    is_unmatched = unmatched(answer.col_of_row, edges.shape[1])
    reduced[is_matched | (reduced <= tolerance)] = slack[is_unmatched | (slack <= tolerance)] = 0
    return Residual(
        edges,
        rows,
        is_matched,
        sums,
        reduced,
        is_unmatched,
        slack,
        Unit(objective_kind(goal, answer.unit), denominator),
        data.unit._replace(denominator=instance.denominator),
        (vertex_count, vertex_count + (goal.size != "any")),
    )


def _reduce(
    instance: Instance, answer: Answer, ends: tuple[Array, Array]
) -> tuple[Array, Array, Array, int]:
    """Return sums of potentials, reduced costs, prices less potentials, and their denominator.

    With float weights and exact potentials, the first two are plain floats, and right to about
    their last place however much has cancelled.
    """
    (weights, prices), sign = instance.stores(), instance.sign
    potentials = np.concatenate([answer.top_potentials, answer.bottom_potentials])
    denominator = answer.denominator
    is_plain = potentials.dtype != object and denominator == instance.denominator
    if is_plain and fits_doubles(instance) and (instance.may_round or instance.stays_exact):
        weights = weights.astype(float)
    else:
        potentials, factor = python_numbers(potentials)
        denominator *= factor
        if instance.may_round and fits_doubles(instance):
            sums, reduced = _in_doubles(sign * weights.astype(float), ends, potentials, denominator)
            return sums, reduced, exact_array(prices, denominator) - potentials, denominator
        exact = in_python_numbers(instance)
        common = math.lcm(denominator, exact.denominator)
        more = common // exact.denominator
        weights, prices = (multiplied(store, more) for store in exact.stores())
        potentials, denominator = potentials * (common // denominator), common
    sums = potentials[ends[0]] + potentials[ends[1]]
    return sums, sign * weights - sums, prices - potentials, denominator


def _in_doubles(
    costs: Array, ends: tuple[Array, Array], potentials: Array, denominator: int
) -> tuple[Array, Array]:
    sums, reduced, doubt = TwoDoubles.of(potentials, denominator).reduce(costs, ends)
    unsure = (doubt > SAME_VALUE * np.minimum(abs(sums), abs(reduced))).nonzero()[0]
    exact_sums = potentials[ends[0][unsure]] + potentials[ends[1][unsure]]
    exact_costs, factor = python_numbers(costs[unsure])
    sums[unsure] = exact_sums / denominator
    reduced[unsure] = (exact_costs * denominator - exact_sums * factor) / (denominator * factor)
    return sums, reduced
