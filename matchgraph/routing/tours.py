"""`shortest_tour`: the shortest route through every node."""

import math
import time
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.engine.max_cardinality import explain_shortfall
from matchgraph.inputs.arcs import read_arcs
from matchgraph.inputs.labels import nearest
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
from matchgraph.routing.best_tour import BestTour, cycles_of
from matchgraph.routing.covers import stranded
from matchgraph.routing.open_routes import closed_up, opened
from matchgraph.routing.searching import search
from matchgraph.routing.tour import Tour, Walk, legs_of


def shortest_tour(
    problem: Any,
    time_limit: float | None = None,
    *,
    start: Hashable = None,
    end: Hashable = None,
    closed: bool = True,
    weight: Weight = "weight",
    progress: bool = False,
) -> Tour:
    """Return the shortest route through every node, by default a round trip.

    A hundred nodes usually take a second or so. The time can grow exponentially, so beyond two
    hundred set a time limit, which still gives a good tour and says how good.

    Parameters
    ----------
    problem, weight
        As in `cycle_cover`.
    time_limit : float, optional
        Seconds after which to return the best tour so far, with a lower bound. The first cover
        and its patching into a tour are always completed.
    start, end : node, optional
        Where the route begins and ends. A round trip begins by default at the first node. An `end`
        other than the start makes the route open.
    closed : bool
        False for an open route, which does not return. An end that is not given may be any node.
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
    deadline = time.monotonic() + read_time_limit(time_limit)
    data = read_arcs(problem, weight)
    first, last = _place_of(start, "start", data), _place_of(end, "end", data)
    if not closed and first == last is not None and len(data.top) > 1:
        raise ValueError(f"the route starts and ends at {brief(start)}; leave out closed=False")
    with shown(progress):
        if closed and last in (None, first):
            order, bound = _best_order(data, deadline)
            place = order.index(first) if first and order else 0
            stops = order[place:] + order[: place + 1]
        else:
            stops, bound = _best_open_order(data, first, last, deadline)
            order = stops
    legs = legs_of(prepare(data, read_goal(data)).edges, stops)
    cost = data.unit.total(legs) if order or bound is None else math.inf
    nodes = [data.top[node] for node in stops[: len(order)]]
    tour = Tour(nodes, cost, cost if bound is None else bound, bound is None)
    object.__setattr__(tour, "_source", Walk(data, stops, legs))
    return tour


def _best_order(data: GraphData, deadline: float) -> tuple[list[int], Any]:
    """Return the best tour that is found in time, if any, and unless it is optimal a bound."""
    instance = prepare(data, read_goal(data))
    if not data.top:
        return [], None
    try:
        partition = Partition(instance, "full")
    except NoPathError:
        raise stranded(explain_shortfall(data, instance.edges, len(data.top)), "tour") from None
    _require_strongly_connected(data, instance.edges)
    best = BestTour(partition)
    if (bound := search(best, deadline)) == math.inf:
        raise _no_tour(data, "every cycle cover has more than one cycle")
    unit = Unit(data.unit.kind, partition.instance.denominator)
    (lower_bound,) = unit.numbers(partition.instance.true_values(np.array([Fraction(bound)])))
    if best.successor is None:
        return [], lower_bound
    (order,) = cycles_of(best.successor)
    return order, None if bound >= best.cost else lower_bound


def _best_open_order(
    data: GraphData, first: int | None, last: int | None, deadline: float
) -> tuple[list[int], Any]:
    if len(data.top) < 2:
        return list(range(len(data.top))), None
    try:
        order, bound = _best_order(closed_up(data, first, last), deadline)
    except errors.InfeasibleError:
        ends = zip((" from", " to"), (first, last), strict=True)
        way = "".join(f"{word} {brief(data.top[node])}" for word, node in ends if node is not None)
        raise _no_tour(data, f"no route{way} visits every node once") from None
    return order and opened(order, len(data.top)), bound


def _place_of(label: Hashable, name: str, data: GraphData) -> int | None:
    if label is None or label in data.top:
        return None if label is None else data.top.index(label)
    twin = nearest(label, data.top)
    cure = f"the nodes are {listing(data.top)}" if twin is None else f"did you mean {brief(twin)}?"
    raise ValueError(f"{name} is {brief(label)}, which is no node; {cure}")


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
