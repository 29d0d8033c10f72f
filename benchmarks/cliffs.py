"""Composed graphs and points against their peers, each at two sizes, with the time of `verify`."""

import math
import re
import statistics
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import matchgraph as mg
from benchmarks import general, graph_peers
from benchmarks.composing_graphs import ComposedPoints, compose_graph, compose_points
from benchmarks.search import Outcome, Report, summary, time_peers, timed

_GROWTH = 10
_STEEP = 3  # a time is flagged if it grows this many times faster than the peer's

# A peer is at its best with no option to emulate, and LEMON has its own solver for equal weights.
_KINDS = {
    "no options": ", (full|maximised),",
    "equal weights": "all equal",
    "varied weights": "^(?!.*all equal)",
}


class Family(NamedTuple):
    compose: Callable[[int, int, int], Any]
    rows: int  # at the smaller size
    solve: Callable[[Any], Any]
    peers: Callable[[Any], graph_peers.Peers]
    usual_peer: str


def _solve_points(problem: ComposedPoints) -> mg.Matching:
    graph = mg.BipartiteGraph.from_points(*problem.sides, metric=problem.metric)
    return mg.solve(graph, **problem.options)


FAMILIES = {
    "composed-sparse": Family(
        partial(compose_graph, is_bipartite=True),
        5000,
        lambda problem: mg.solve(problem.matrix, **problem.options),
        graph_peers.sparse_peers,
        "OR-Tools",
    ),
    "composed-general": Family(
        partial(compose_graph, is_bipartite=False),
        5000,
        lambda problem: mg.general.solve(problem.matrix, **problem.options),
        graph_peers.general_peers,
        "LEMON",
    ),
    "composed-points": Family(compose_points, 500, _solve_points, graph_peers.point_peers, "scipy"),
}


def race(
    family: Family, problem: Any, rows: int, peers: tuple[dict[str, float], list[Any]]
) -> Outcome:
    """Time our solve and its proof. Raise unless that holds, and the peers found the same cost."""
    if rows == family.rows:  # so that nothing is imported or loaded while it is timed
        family.solve(problem).verify()
    seconds, found = timed(partial(family.solve, problem))
    checking, _ = timed(found.verify)
    ours = found.objective * (-1 if "maximize" in problem.options else 1)
    for theirs in peers[1]:
        if not (math.isnan(theirs) or math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=1e-9)):
            raise RuntimeError(f"on {problem.name} we found {ours}, and a peer {theirs}")
    return Outcome(f"{problem.name}, {rows:,} rows", rows, seconds, peers[0], checking)


def steep(small: list[Outcome], large: list[Outcome]) -> list[str]:
    """List the problems whose time grows much faster than both their size and their peer's time."""
    lines = []
    for before, after in zip(small, large, strict=True):
        ours = after.ours / before.ours
        theirs = ours * after.ratio / before.ratio
        if ours > _STEEP * max(theirs, _GROWTH):
            lines.append(f"| {after.name} | {ours:.0f} | {theirs:.0f} |")
    growth = statistics.median(b.ours / a.ours for a, b in zip(small, large, strict=True))
    head = [f"Ten times the size takes {growth:.0f} times as long in the median.", ""]
    table = ["| steep growth | ours | the fastest peer's |", "|---" * 3 + "|", *lines]
    return head + (table if lines else ["No time grows steeply."])


def search(name: str, seed: int, count: int) -> Report:
    family = FAMILIES[name]
    if family.usual_peer == "LEMON" and not general.lemon_driver():
        return Report("This needs a C++ compiler and LEMON.", [])
    mg.precompile()
    sizes: dict[int, list[Outcome]] = {family.rows: [], _GROWTH * family.rows: []}
    for index in range(count):
        for rows, outcomes in sizes.items():
            problem = family.compose(seed, index, rows)
            outcomes.append(race(family, problem, rows, time_peers(family.peers(problem))))
    small, large = sizes.values()
    groups = {"all": small + large} | {f"{rows:,} rows": each for rows, each in sizes.items()}
    groups |= {
        kind: [each for each in small + large if re.search(pattern, each.name)]
        for kind, pattern in _KINDS.items()
    }
    text = "\n".join([summary(groups, family.usual_peer), "", *steep(small, large)])
    return Report(text, small + large)
