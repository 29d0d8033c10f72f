"""The object through which networkx calls us."""

import functools
from collections.abc import Callable
from typing import Any

from matchgraph import compat
from matchgraph.inputs.networks import Weight, read_networkx
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sides import coloured_sides
from matchgraph.model.data import GraphData
from matchgraph.solvers.solve import solve_goal


def _served(function: Callable[..., Any]) -> Any:
    """Wrap a function so that it leaves no trace in the graph's cache of conversions.

    Our "conversion" is the graph itself. Left there, it would make networkx warn at the next call
    that it may be stale, which it cannot be.
    """

    @functools.wraps(function)
    def serve(G: Any, *arguments: Any, **options: Any) -> Any:
        (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("matchgraph", None)
        return function(G, *arguments, **options)

    return staticmethod(serve)


def _max_weight_matching(
    G: Any, maxcardinality: bool = False, weight: Weight = "weight"
) -> set[tuple[Any, Any]]:
    return _best_pairs(G, weight, True, "maximum" if maxcardinality else "any")


def _min_weight_matching(G: Any, weight: Weight = "weight") -> set[tuple[Any, Any]]:
    return _best_pairs(G, weight, False, "maximum")


def _best_pairs(graph: Any, weight: Weight, maximize: bool, size: str) -> set[tuple[Any, Any]]:
    data = _read(graph, weight)
    return set(solve_goal(data, read_goal(data, maximize, size)))


def _read(graph: Any, weight: Weight) -> GraphData:
    return read_networkx(graph, coloured_sides(graph), weight)


class Interface:
    """networkx looks up each function by name, beside the three hooks."""

    hopcroft_karp_matching = _served(compat.hopcroft_karp_matching)
    max_weight_matching = _served(_max_weight_matching)
    min_weight_matching = _served(_min_weight_matching)
    minimum_weight_full_matching = _served(compat.minimum_weight_full_matching)
    to_vertex_cover = _served(compat.to_vertex_cover)

    @staticmethod
    def convert_from_nx(graph: Any, *arguments: Any, **options: Any) -> Any:
        """Return the graph itself. A copy would be cached, and miss `G[u][v]["weight"] = x`."""
        return graph

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result

    @staticmethod
    def can_run(name: str, arguments: tuple[Any, ...], options: dict[str, Any]) -> bool | str:
        """Return True, or the reason for leaving a call to networkx."""
        names = {
            "max_weight_matching": ("G", "maxcardinality", "weight"),
            "min_weight_matching": ("G", "weight"),
        }.get(name)
        if names is None:
            return True
        given = dict(zip(names, arguments, strict=False)) | options
        if given["G"].is_directed() or given["G"].is_multigraph():
            return "the graph is directed or a multigraph"
        try:
            data = _read(given["G"], given.get("weight", "weight"))
        except (TypeError, ValueError) as error:
            return str(error)
        if data.extent.has_holes and not callable(given.get("weight")):
            return "a weight is not finite"
        return True
