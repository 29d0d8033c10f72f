"""What is asked of a graph: the direction, the size, the prices and the limit."""

from fractions import Fraction
from typing import Any, NamedTuple

from matchgraph._lazy import nx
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


def refuse_ambiguity(data: GraphData, goal: Goal) -> None:
    """Raise if turning a component over could change the answer to a problem that has one."""
    lopsided = data.lopsided_components
    if lopsided is None:
        return
    if goal.size == "full" and lopsided > 1:
        consequence, cure = "whether a full matching exists", 'Pass top_nodes, or size="maximum"'
    elif goal.prices and _sides_matter(goal.prices.stored.tolist(), len(data.top), lopsided):
        consequence, cure = "which prices apply", "Pass top_nodes"
    else:
        return
    raise nx.AmbiguousSolution(
        f"the graph is disconnected, and {consequence} depends on which side of each component "
        f"is the top. {cure}"
    )


def _sides_matter(prices: list[Any], top_count: int, lopsided: int) -> bool:
    # A balanced component leaves out as many tops as bottoms, so only their sum counts there.
    groups = [prices] if lopsided else [prices[:top_count], prices[top_count:]]
    return any(len(set(group)) > 1 for group in groups)
