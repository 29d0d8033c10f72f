"""The networkx backend. Every `import networkx` imports this file, so it imports nothing."""

_BIPARTITE_ONLY = {"additional_docs": "Only bipartite graphs with finite weights are taken."}


def describe() -> dict[str, object]:
    """Return what networkx shows of this backend in its own documentation."""
    return {
        "backend_name": "matchgraph",
        "project": "matchgraph",
        "package": "matchgraph",
        "short_summary": "Fast, exact matching in bipartite graphs.",
        "functions": {
            "hopcroft_karp_matching": {},
            "max_weight_matching": _BIPARTITE_ONLY,
            "min_weight_matching": _BIPARTITE_ONLY,
            "minimum_weight_full_matching": {},
            "to_vertex_cover": {},
        },
    }
