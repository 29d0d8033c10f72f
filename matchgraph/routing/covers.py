"""`cycle_cover`: the assignment problem with no node assigned to itself."""

from dataclasses import dataclass
from typing import Any

from matchgraph.dispatch import solve_goal
from matchgraph.inputs.arcs import read_arcs
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import Array
from matchgraph.model import errors
from matchgraph.model.data import Labels
from matchgraph.model.errors import VerificationError, brief, listing
from matchgraph.model.matching import Matching
from matchgraph.routing.best_tour import cycles_of


class WithHiddenState:
    """Holds a result's source outside its fields, where `vars`, `asdict` and equality miss it."""

    __slots__ = ("_source",)

    def __setstate__(self, state: Any) -> None:
        for part in state if isinstance(state, tuple) else [state]:
            for name, value in part.items():
                object.__setattr__(self, name, value)


@dataclass(frozen=True, repr=False)
class CycleCover(WithHiddenState):
    """Cycles that visit every node once, each a list of nodes, and their total weight."""

    cycles: list[list[Any]]
    cost: Any

    def verify(self) -> bool:
        """Check the cycles and the cost, and the proof that no cover is better.

        The proof is that of a `Matching` from each node to its successor. Return True, or raise
        `VerificationError`.
        """
        matching = self._proof()
        matching.verify()
        if self.cycles != named_cycles(matching._data.top, matching.cols):
            raise VerificationError("the cycles are not the ones that were proved")
        if self.cost != matching.cost:
            raise VerificationError(
                f"the cycles cost {brief(matching.cost)}, not {brief(self.cost)}"
            )
        return True

    def _proof(self) -> Matching:
        if (matching := getattr(self, "_source", None)) is None:
            raise VerificationError("this cover has no proof; take one from `cycle_cover`")
        return matching

    def __repr__(self) -> str:
        return f"<CycleCover: cost {brief(self.cost)}, {listing(self.cycles, 3)}>"


def cycle_cover(problem: Any, *, weight: Weight = "weight", maximize: bool = False) -> CycleCover:
    """Return the cheapest set of cycles that visits every node once.

    This is the assignment problem with no node assigned to itself, and its cost is a lower bound
    on any tour. A cycle may have just two nodes, and so use an undirected edge both ways.

    Parameters
    ----------
    problem : networkx graph, one set of points, or square matrix of any kind that `solve` takes
        Entry ``(i, j)`` is the weight of going from ``i`` to ``j``. The diagonal and self-loops
        are ignored, whatever they hold.
    weight, maximize
        As in `solve`.

    Raises
    ------
    InfeasibleError
        If there is no such cover.

    Examples
    --------
    >>> mg.cycle_cover([[0, 1, 9, 4], [1, 0, 3, 9], [9, 3, 0, 2], [4, 9, 2, 0]])
    <CycleCover: cost 6, [[0, 1], [2, 3]]>
    """
    data = read_arcs(problem, weight)
    try:
        matching = solve_goal(data, read_goal(data, maximize))
    except errors.InfeasibleError as error:
        raise stranded(error, "cycle cover") from None
    cover = CycleCover(named_cycles(data.top, matching.cols), matching.cost)
    object.__setattr__(cover, "_source", matching)
    return cover


def named_cycles(labels: Labels, successor: Array) -> list[list[Any]]:
    return [[labels[node] for node in cycle] for cycle in cycles_of(successor)]


def stranded(error: "errors.InfeasibleError", wanted: str) -> "errors.InfeasibleError":
    reach = f"lead only to {listing(error.neighbors)}" if error.neighbors else "lead nowhere"
    error.args = (f"there is no {wanted}: the nodes {listing(error.vertices)} {reach}; add arcs",)
    return error
