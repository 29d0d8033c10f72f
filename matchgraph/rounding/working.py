"""The working problem: the user's numbers in the form that the kernels solve, and the way back."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model import accuracy
from matchgraph.model.big_m import BigM
from matchgraph.model.certificate import Answer
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal, weight_kind
from matchgraph.model.instance import Instance, Solution, in_python_numbers, unmatched
from matchgraph.model.numbers import Unit
from matchgraph.rounding.big_m import shrink_big_m


class WorkingProblem(NamedTuple):
    """Two instances with the same optima, in the same order."""

    given: Instance
    instance: Instance  # with a smaller big M, or else in Python's numbers

    @classmethod
    def of(
        cls, given: Instance, suits: Callable[[Instance], bool] | None = None, headroom: int = 1
    ) -> "WorkingProblem":
        """Shrink any big M. If the result does not suit the caller's doubles, use Python's numbers.

        `headroom` is as in `shrink_big_m`.
        """
        shrunk = shrink_big_m(given, headroom)
        return cls(given, shrunk if suits is None or suits(shrunk) else in_python_numbers(given))

    def answer(
        self,
        data: GraphData,
        goal: Goal,
        found: Solution,
        costs: Array | None = None,
        cover: tuple[Array, Array] | None = None,
    ) -> Answer:
        """Restore a solution of `instance`. The working `costs` of its pairs spare a search."""
        if costs is None:
            weights, source = self.given.edges.weights_of(found.col_of_row), self.given
        else:
            weights, source = goal.sign * self.instance.true_values(costs), self.instance
        unit = Unit(weight_kind(data, goal), source.denominator)
        denominator, scale, big_m = self.terms_of(found)
        potentials = found.row_potential, found.col_potential
        return Answer(
            found.col_of_row, weights, unit, *potentials, denominator, scale, cover, big_m
        )

    def terms_of(self, found: Any) -> tuple[int, float, BigM | None]:
        """Return the denominator, the scale and the big M by which to read a proof's potentials."""
        instance = self.instance
        scale = found.scale if accuracy.may_have_rounded(instance, found.scale) else 0.0
        big_m = instance.big_m and instance.big_m.times(found.factor)
        return instance.denominator * found.factor, scale, big_m


def fits_doubles(instance: Instance) -> bool:
    """Return whether the kernels can read the numbers, and add them without overflow."""
    is_numeric = all(store.dtype != object for store in instance.stores())
    return is_numeric and instance.extent.largest <= accuracy.LARGEST_FLOAT


def own_weights(instance: Instance, col_of_row: Array, size: int | None) -> Array:
    """Return the weights of a matching's pairs, and the prices that it pays."""
    has_room = unmatched(col_of_row, instance.edges.shape[1])
    weights = instance.edges.weights_of(col_of_row)
    if instance.prices is not None:
        paid = instance.prices[has_room]
        return np.concatenate([weights, paid[paid != 0] if paid.any() else paid[:1]])
    could_grow = size is None and all(map(np.any, np.split(has_room, instance.edges.shape[:1])))
    return np.append(weights, 0) if could_grow else weights  # staying out weighs nothing
