"""What a proof of optimality says about each edge and vertex."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.certificate import Proof
from matchgraph.model.data import GraphData
from matchgraph.model.duals import TwoDoubles
from matchgraph.model.edges import SparseEdges
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, in_python_numbers, prepare, unmatched
from matchgraph.model.numbers import Unit, common_kind, exact_array, multiplied, python_numbers
from matchgraph.rounding.belief import fits_doubles, stays_exact
from matchgraph.rounding.gaps import close_gap
from matchgraph.rounding.rule import SAME_VALUE, allowance
from matchgraph.solvers.solve import solve_exactly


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
    """Solve without rounding. The potentials are those of the instance, whose gap is closed."""
    answer = solve_exactly(data, goal)._answer
    return close_gap(prepare(data, goal)), (data, goal, answer)


def residual_in(instance: Instance, proof: Proof) -> Residual:
    """Work in doubles if they are exact or the weights are floats, and else in Python numbers."""
    data, goal, answer = proof
    edges, row_count = instance.edges.compressed(), len(data.top)
    potentials = np.concatenate([answer.top_potentials, answer.bottom_potentials])
    vertex_count, rows = len(potentials), edges.rows().astype(np.int64)
    prices = np.zeros(vertex_count, int) if instance.prices is None else instance.prices
    ends = rows, edges.cols + np.int64(row_count)
    is_plain = potentials.dtype != object and answer.denominator == instance.denominator
    denominator = instance.denominator
    if fits_doubles(instance) and is_plain and (instance.may_round or stays_exact(instance)):
        sums = potentials[ends[0]] + potentials[ends[1]]
        reduced = goal.sign * edges.weights.astype(float) - sums
        slack = _levelled(prices - potentials, goal, row_count)
    else:
        potentials, factor = python_numbers(potentials)
        own = answer.denominator * factor
        if fits_doubles(instance) and instance.may_round:
            sums, reduced = _in_doubles(
                goal.sign * edges.weights.astype(float), ends, potentials, own
            )
            slack = _levelled(exact_array(prices, own) - potentials, goal, row_count)
            slack = (slack / own).astype(float)
        else:
            exact, factor = in_python_numbers(instance._replace(edges=edges, prices=prices))
            denominator = math.lcm(own, instance.denominator * factor)
            more = denominator // (instance.denominator * factor)
            weights, prices = (multiplied(store, more) for store in exact.stores())
            potentials = potentials * (denominator // own)
            sums = potentials[ends[0]] + potentials[ends[1]]
            reduced = goal.sign * weights - sums
            slack = _levelled(prices - potentials, goal, row_count)

    tolerance = allowance(answer.scale)
    tolerance = Fraction(tolerance) * denominator if sums.dtype == object else tolerance
    is_matched = answer.col_of_row[rows] == edges.cols
    is_unmatched = unmatched(answer.col_of_row, edges.shape[1])
    reduced[is_matched | (reduced <= tolerance)] = slack[is_unmatched | (slack <= tolerance)] = 0
    kind = common_kind([answer.unit.kind, int if goal.prices is None else goal.prices.unit.kind])
    return Residual(
        edges,
        rows,
        is_matched,
        sums,
        reduced,
        is_unmatched,
        slack,
        Unit(Fraction if kind is float and goal.exact else kind, denominator),
        data.unit._replace(denominator=instance.denominator),
        (vertex_count, vertex_count + (goal.size != "any")),
    )


def _in_doubles(
    costs: Array, ends: tuple[Array, Array], potentials: Array, denominator: int
) -> tuple[Array, Array]:
    """Return sums of exact potentials, and reduced costs, each right to about its last place."""
    sums, reduced, doubt = TwoDoubles.of(potentials, denominator).reduce(costs, ends)
    unsure = (doubt > SAME_VALUE * np.minimum(abs(sums), abs(reduced))).nonzero()[0]
    exact_sums = potentials[ends[0][unsure]] + potentials[ends[1][unsure]]
    exact_costs, factor = python_numbers(costs[unsure])
    sums[unsure] = exact_sums / denominator
    reduced[unsure] = (exact_costs * denominator - exact_sums * factor) / (denominator * factor)
    return sums, reduced


def _levelled(slack: Array, goal: Goal, row_count: int) -> Array:
    """With a fixed size, only the differences within a side count."""
    if goal.size != "any":
        for side in np.split(slack, [row_count]):
            side -= side.min() if len(side) else 0
    return slack
