"""The object through which networkx calls us."""

import functools
from collections.abc import Callable
from typing import Any

from matchgraph import compat
from matchgraph.compat.for_networkx import best_pairs, read_edges
from matchgraph.inputs.networks import Weight
from matchgraph.kernels.survey import HAS_NAN, HAS_PLUS_INFINITY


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
    """Weights that are no finite numbers are left to networkx, but for -inf as no gain."""
    try:
        data = read_edges(graph, weight)
    except (TypeError, ValueError) as error:
        raise NotImplementedError(str(error)) from error
    is_harmless = size == "any" and not data.extent.flags & (HAS_NAN | HAS_PLUS_INFINITY)
    if data.extent.has_holes and not is_harmless:
        raise NotImplementedError("a weight is not finite")
    return best_pairs(data, maximize, size)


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
        graph = arguments[0] if arguments else options["G"]
        if name.endswith("_weight_matching") and (graph.is_directed() or graph.is_multigraph()):
            return "the graph is directed or a multigraph"
        return True
