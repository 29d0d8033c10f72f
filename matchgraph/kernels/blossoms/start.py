"""Before the search, and between its two stages."""

from typing import Any

from matchgraph.kernels.arrays import NONE, Array, as_index
from matchgraph.kernels.blossoms.state import (
    EVEN,
    HAS_PRICES,
    PAIRS,
    TREES,
    Graph,
    State,
    enqueue,
    enqueue_all,
    potential,
    set_rate,
)


def match_greedily(graph: Graph, state: State, hints: Array) -> None:
    """Make the potentials feasible, then raise each exposed vertex's until an edge is tight.

    `hints` names for each vertex the next along a path or cycle, whose alternate edges are tried
    first. Without hints, each potential starts at half its cheapest edge.
    """
    base, mate, count = state.vertices.base, state.vertices.mate, len(state.queue)
    for vertex in range(count):
        if len(hints):
            base[vertex] = min(base[vertex], _highest(graph, state, vertex, NONE)[0])
        elif graph.start[vertex] < graph.start[vertex + 1]:
            base[vertex] = _cheapest(graph, vertex) >> 1
        if state.counts[HAS_PRICES]:
            base[vertex] = min(base[vertex], graph.prices[vertex])
    for first in range(len(hints)):
        vertex = first
        while vertex != NONE and mate[vertex] == NONE and hints[vertex] != NONE:
            if not _tighten(graph, state, vertex, as_index(hints[vertex])):
                break
            vertex = as_index(hints[mate[vertex]])
    for vertex in range(count):
        if mate[vertex] == NONE:
            _tighten(graph, state, vertex, NONE)


def level_potentials(graph: Graph, state: State) -> None:
    """Put every potential equally far below its price: as high as the edges allow, or at it."""
    base, level = state.vertices.base, state.clock[0]
    for vertex in range(len(base)):
        for edge in range(graph.start[vertex], graph.start[vertex + 1]):
            net = graph.costs[edge] - graph.prices[vertex] - graph.prices[graph.ends[edge]]
            level = min(level, net >> 1)
    for vertex in range(len(base)):
        base[vertex] = graph.prices[vertex] + level


def plant(state: State) -> None:
    """Make a root of each exposed node. There are no trees yet."""
    groups = state.groups
    for vertex in range(len(state.queue)):
        group = as_index(state.vertices.group[vertex])
        if groups.exit[group] == vertex and state.vertices.mate[vertex] == NONE:
            groups.tree[group] = groups.before[group] = groups.after[group] = group
            set_rate(state, group, EVEN)
            state.counts[TREES] += 1
            enqueue_all(state, as_index(groups.node[group]))


def impose_prices(graph: Graph, state: State, level: Any) -> None:
    """Raise all prices alike until no potential is above its own, and let them count.

    Once no matching is larger, this turns the search to the question of who had best stay out.
    `level` has one element, in which to work.
    """
    for vertex in range(len(state.queue)):
        excess = potential(state, vertex) - graph.prices[vertex]
        level[0] = max(level[0], excess) if vertex else excess
    for vertex in range(len(state.queue)):
        graph.prices[vertex] += level[0]
        if state.groups.rate[state.vertices.group[vertex]] == EVEN:
            enqueue(state, vertex)
    state.counts[HAS_PRICES] = 1


def _cheapest(graph: Graph, vertex: int) -> Any:
    least = graph.costs[graph.start[vertex]]
    for edge in range(graph.start[vertex], graph.start[vertex + 1]):
        least = min(least, graph.costs[edge])
    return least


def _highest(graph: Graph, state: State, vertex: int, wanted: int) -> tuple[Any, int]:
    """Return the highest potential that a vertex may have, and an exposed end that is then tight.

    That is `wanted`, or with NONE any, if there is one.
    """
    base, mate = state.vertices.base, state.vertices.mate
    is_bounded = state.counts[HAS_PRICES] != 0
    highest, found = graph.prices[vertex] if is_bounded else base[vertex], NONE
    for edge in range(graph.start[vertex], graph.start[vertex + 1]):
        other = graph.ends[edge]
        value = graph.costs[edge] - base[other]
        if value < highest or not is_bounded:
            highest, found, is_bounded = value, NONE, True
        if value == highest and found == NONE and mate[other] == NONE:
            found = as_index(other) if wanted in (NONE, as_index(other)) else NONE
    return highest, found


def _tighten(graph: Graph, state: State, vertex: int, wanted: int) -> bool:
    state.vertices.base[vertex], other = _highest(graph, state, vertex, wanted)
    if other != NONE:
        state.vertices.mate[vertex], state.vertices.mate[other] = other, vertex
        state.counts[PAIRS] += 1
    return other != NONE
