"""What a proof of optimality says about each edge and vertex."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.certificate import Proof
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Solution, in_python_numbers, prepare
from matchgraph.model.numbers import Unit, common_kind, exact_array, multiplied
from matchgraph.rounding import precision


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
    """Work in doubles where the proof does, and otherwise in Python numbers."""
    data, goal, answer = proof
    instance = prepare(data, goal)
    edges = instance.edges.compressed()
    potentials = np.concatenate([answer.top_potentials, answer.bottom_potentials])
    vertex_count, (row_count, _) = len(potentials), edges.shape
    prices = np.zeros(vertex_count, int) if instance.prices is None else instance.prices
    denominator, rounding = answer.denominator, 0.0
    is_plain = potentials.dtype != object and denominator == instance.denominator
    if is_plain and precision.fits_doubles(instance, for_any_path=True):
        weights, prices = edges.weights.astype(float), prices.astype(float)
    else:
        exact, factor = in_python_numbers(instance._replace(edges=edges, prices=prices))
        denominator = math.lcm(denominator, instance.denominator * factor)
        more = denominator // (instance.denominator * factor)
        weights, prices = multiplied(exact.edges.weights, more), multiplied(exact.prices, more)  # type: ignore[arg-type]
        potentials = exact_array(potentials, denominator // answer.denominator)
    if answer.scale and instance.may_round and not instance.extent.integral:
        rounding = 4 * (vertex_count + 4) * math.ulp(answer.scale)

    def snapped(values: Array, is_zero: Array) -> Array:
        tolerance: Any = Fraction(rounding) * denominator if values.dtype == object else rounding
        values[is_zero | (values <= tolerance)] = 0
        return values

    rows = edges.rows().astype(np.int64)
    is_matched = answer.col_of_row[rows] == edges.cols
    sums = potentials[rows] + potentials[row_count:][edges.cols]
    slacks = np.split(prices - potentials, [row_count])
    if goal.size != "any":
        slacks = [slack - slack.min() if len(slack) else slack for slack in slacks]
    is_unmatched = Solution(
        answer.col_of_row, answer.top_potentials, answer.bottom_potentials, 0.0
    ).is_unmatched()
    kind = common_kind([answer.unit.kind, int if goal.prices is None else goal.prices.unit.kind])
    return Residual(
        edges,
        rows,
        is_matched,
        sums,
        snapped(goal.sign * weights - sums, is_matched),
        is_unmatched,
        snapped(np.concatenate(slacks), is_unmatched),
        Unit(Fraction if kind is float and goal.exact else kind, denominator),
        data.unit._replace(denominator=instance.denominator),
        (vertex_count, vertex_count + (goal.size != "any")),
    )
