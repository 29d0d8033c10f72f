"""What each optional route earns: a workload that takes it, timed with it and without it."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

import matchgraph as mg
from benchmarks import contenders as c
from benchmarks import general, inputs, points, studies
from benchmarks.workloads import Workload
from matchgraph import routes

LEAST_GAIN = 1.5  # a route that earns less is not worth its code

# Importing these declares their routes.
for _module in ("solvers.solve", "capacities.b_matching", "general.solving", "routing.tours"):
    import_module(f"matchgraph.{_module}")

Case = tuple[str, Callable[[], Any], c.Contender]


def _cost(problem: Any, **options: Any) -> Any:
    if isinstance(problem, tuple):
        problem = mg.BipartiteGraph.from_points(*problem)
    return mg.solve(problem, **options).cost


def _without(route: str, contender: c.Contender, problem: Any) -> Any:
    with routes.switched_off(route):
        return contender(problem)


def _dense(family: str, n: int, m: int, **options: Any) -> Case:
    name = ", ".join([family, f"{n} x {m}", *(f"`{key}={options[key]!r}`" for key in options)])
    return name, partial(inputs.dense, family, n, m), partial(_cost, **options)


def _clouds(n: int, m: int, dimension: int, **options: Any) -> Case:
    name = ", ".join([f"{n} x {m} points", f"{dimension}-D", *(f"`{key}`" for key in options)])
    return name, partial(points.clouds, "uniform", n, m, dimension), partial(_cost, **options)


def _with_places(capacity: tuple[int, int], size: str = "full") -> c.Contender:
    return partial(c.our_b_matching, capacity=capacity, size=size)


def _seats(people: int, rooms: int) -> Any:
    """Return people's ranks of rooms, with a column for each seat."""
    appeal = np.random.default_rng(0).gumbel(size=(people, rooms)) - np.log(np.arange(1, rooms + 1))
    return np.argsort(np.argsort(-appeal)).repeat(people // rooms, axis=1)


def _vertex_sums(count: int, is_general: bool = False) -> Any:
    graph = (general.sparse if is_general else inputs.sparse)("random", count).tocoo()
    own = np.random.default_rng(0).integers(1, 10_000, (2, count))
    graph.data = own[0, graph.row] + own[int(not is_general), graph.col]
    return graph.tocsr()


def _pairing_cost(problem: Any, size: int) -> Any:
    return mg.general.solve(problem, size=size).cost


_SQUARED = partial(points.ours, metric="sqeuclidean")
_SHORT = partial(inputs.sparse, "nearest", 50_000, feasible=False)

CASES: dict[str, Case] = {
    "small matrix": (
        "1000 calls, 10 x 10",
        partial(inputs.stack, 1000, 10),
        partial(c.one_by_one, solve=mg.solve),
    ),
    "price search": (
        "sums of vertex weights, 5000 rows, `size=4500`",
        partial(_vertex_sums, 5000),
        partial(_cost, size=4500),
    ),
    "blossoms by price": (
        "sums of vertex weights, 5000 vertices, `size=2250`",
        partial(_vertex_sums, 5000, is_general=True),
        partial(_pairing_cost, size=2250),
    ),
    "idle prices": _clouds(20_000, 5000, 2, unmatched_cost=1e9),
    "idle limit": _dense("uniform", 4000, 4000, limit=0.5, size="maximum"),
    "equal weights": (
        "100,000 rows",
        partial(inputs.unweighted, 100_000),
        partial(_cost, size="maximum"),
    ),
    "two parts": ("nearest, no full matching", _SHORT, partial(_cost, size="maximum")),
    "every path pays": ("the same, price 10^12", _SHORT, partial(_cost, unmatched_cost=10**12)),
    "many dimensions": _clouds(3000, 3000, 16),
    "few points": _clouds(1000, 1000, 2, size=500),
    "near pairs": _clouds(5000, 50_000, 5, limit=0.1, size="maximum"),
    "far points": ("3 of 4000", partial(studies.untidy, "outliers", 4000), _SQUARED),
    "repeated points": ("100 sites", partial(studies.untidy, "100 sites", 10_000), _SQUARED),
    "point scans": _clouds(5000, 5000, 128),
    "common worst": _dense("needed 1e9", 2000, 2000),
    "few cells": _dense("distances", 4000, 4000, unmatched_cost=0.02),
    "whole rows": _dense("distances", 900, 1000),
    "from the columns": _dense("distances", 5000, 500, unmatched_cost=0.5),
    "shortlists": _dense("uniform", 3800, 4000),
    "banded": ("sorted points", partial(inputs.lattice, "sorted points", 100_000), _cost),
    "tied rows": ("2000 people, 100 rooms", partial(_seats, 2000, 100), _cost),
    "degenerate": _dense("distances on a line", 2000, 2000),
    "greedy first": (
        "heaviest, random, 1000",
        partial(general.sparse, "random", 1000),
        partial(general.ours, goal="heaviest"),
    ),
    "double cover": (
        "complete products, 200",
        partial(general.complete, "products", 200),
        partial(general.ours, goal="full"),
    ),
    "coarse network": (
        "distances, 20,000 x 40, 1:500",
        partial(inputs.dense_integers, "distances", 20_000, 40),
        _with_places((1, 500)),
    ),
    "cost scaling": (
        "nearest, 20,000 x 20,000, 3:3",
        partial(inputs.sparse, "nearest", 20_000),
        _with_places((3, 3), "maximum"),
    ),
    "parts": (
        "20,000 against 400,000 in strata",
        partial(studies.cohort, 20_000, 400_000),
        partial(studies.ours, limit=0.5),
    ),
    "branch and cut": ("40 random cities", partial(points.cities, 40, 0), c.tour_length),
}


def special_routes() -> Iterator[Workload]:
    if missing := routes.OPTIONAL - CASES.keys():
        raise RuntimeError(f"these routes have no workload: {sorted(missing)}")
    for route, (name, build, ours) in CASES.items():
        peers: dict[str, c.Contender] = {"without": partial(_without, route, ours)}
        yield Workload(f"{route}: {name}", build, peers, {"without": LEAST_GAIN}, ours)
