"""`shortest_tour`: the shortest closed route through every node."""

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.engine.max_cardinality import explain_shortfall
from matchgraph.inputs.arcs import read_arcs
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal, read_time_limit
from matchgraph.kernels.progress import shown
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.digraphs import strong_components
from matchgraph.model.edges import Edges
from matchgraph.model.errors import brief, listing
from matchgraph.model.instance import NoPathError, prepare
from matchgraph.model.numbers import Unit, is_finite
from matchgraph.reoptimisation.partition import Partition
from matchgraph.routing.best_tour import BestTour
from matchgraph.routing.covers import named_cycles, stranded
from matchgraph.routing.searching import search


@dataclass(frozen=True, repr=False)
class Tour:
    """The result of `shortest_tour`.

    Attributes
    ----------
    nodes : list
        Every node once, in order, from the problem's first node; the tour then returns there.
        Empty if time ran out before any tour was found.
    cost : number
        The tour's total weight, or ``inf`` if there is none yet.
    lower_bound : number
        No tour is shorter than this.
    optimal : bool
        Whether the search ended, and so ruled out every shorter tour. The search is the proof: it
        is too long to keep, so a tour has no ``verify``.
    """

    nodes: list[Any]
    cost: Any
    lower_bound: Any
    optimal: bool

    def __repr__(self) -> str:
        status = "optimal" if self.optimal else f"lower bound {brief(self.lower_bound)}"
        return f"<Tour: cost {brief(self.cost)}, {status}, {listing(self.nodes)}>"


def shortest_tour(
    problem: Any,
    time_limit: float | None = None,
    *,
    weight: Weight = "weight",
    progress: bool = False,
) -> Tour:
    """Return the shortest closed route through every node.

    A hundred nodes usually take a second or so. The time can grow exponentially, so beyond two
    hundred set a time limit, which still gives a good tour and says how good.

    Parameters
    ----------
    problem, weight
        As in `cycle_cover`.
    time_limit : float, optional
        Seconds after which to return the best tour so far, with a lower bound. The first cover
        and its patching into a tour are always completed.
    progress : bool
        Count the steps of the search on standard error.

    Raises
    ------
    InfeasibleError
        If there is no tour.

    Examples
    --------
    >>> mg.shortest_tour([[0, 1, 9, 4], [1, 0, 3, 9], [9, 3, 0, 2], [5, 9, 2, 0]])
    <Tour: cost 10, optimal, [0, 3, 2, 1]>
    """
    seconds = read_time_limit(time_limit)
    deadline = time.monotonic() + seconds
    data = read_arcs(problem, weight)
    instance = prepare(data, read_goal(data))
    if not data.top:
        return Tour([], data.unit.number(0), data.unit.number(0), True)
    with shown(progress):
        try:
            partition = Partition(instance, "full")
        except NoPathError:
            raise stranded(explain_shortfall(data, instance.edges, len(data.top)), "tour") from None
        _require_strongly_connected(data, instance.edges)
        best = BestTour(partition)
        bound = search(best, deadline)
    if bound == math.inf:
        raise _no_tour(data, "every cycle cover has more than one cycle")
    unit = Unit(data.unit.kind, partition.instance.denominator)
    (lower_bound,) = unit.numbers(partition.instance.true_values(np.array([Fraction(bound)])))
    if best.successor is None:
        return Tour([], math.inf, lower_bound, False)
    (nodes,) = named_cycles(data.top, best.successor)
    cost = data.unit.total(instance.edges.weights_of(best.successor))
    is_optimal = bool(bound >= best.cost)
    return Tour(nodes, cost, cost if is_optimal else lower_bound, is_optimal)


def _require_strongly_connected(data: GraphData, edges: Edges) -> None:
    """Branch and bound would take exponential time to find this out."""
    node_count = len(data.top)
    if sum(int(is_finite(block).sum()) for _, _, block in edges.blocks()) > (node_count - 1) ** 2:
        return  # too few arcs are missing to cut any node off
    arcs = edges.compressed()
    component = strong_components(node_count, arcs.rows(), arcs.cols)
    if component.any():
        other = data.top[int((component != component[0]).argmax())]
        raise _no_tour(data, f"no round trip joins {brief(data.top[0])} and {brief(other)}")


def _no_tour(data: GraphData, reason: str) -> "errors.InfeasibleError":
    return errors.InfeasibleError(
        f"there is no tour: {reason}; add arcs", len(data.top), [], [], "top"
    )
