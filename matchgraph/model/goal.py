"""What is asked of a graph: the direction, the size, the prices and the limit."""

from fractions import Fraction
from typing import NamedTuple

from matchgraph.model.data import GraphData
from matchgraph.model.numbers import FLOATS, Weights


class Goal(NamedTuple):
    maximize: bool = False
    size: str | int = "full"
    prices: Weights | None = None  # of the top vertices, then of the bottom ones
    limit: Fraction | float | None = None  # a float only if infinite
    exact: bool = False

    @property
    def sign(self) -> int:
        """The factor that turns weights into costs to be minimised."""
        return -1 if self.maximize else 1


def may_round(data: GraphData, exact: bool) -> bool:
    """Return whether the problem is one of floats, to be solved in double precision."""
    return not exact and data.unit == FLOATS and data.edges.weights.dtype.kind == "f"


def weight_kind(data: GraphData, goal: Goal) -> type:
    """Return the type in which an answer gives its weights."""
    return Fraction if goal.exact and data.unit.kind is float else data.unit.kind
