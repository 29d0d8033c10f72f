"""The networkx backend. Every `import networkx` imports this file, so it imports nothing."""


def describe() -> dict[str, object]:
    """Return what networkx shows of this backend in its own documentation."""
    return {
        "backend_name": "matchgraph",
        "project": "matchgraph",
        "package": "matchgraph",
        "short_summary": "Fast, exact matching in bipartite and general graphs.",
        "functions": {
            "hopcroft_karp_matching": {},
            "max_weight_matching": {},
            "min_weight_matching": {},
            "minimum_weight_full_matching": {},
            "to_vertex_cover": {},
        },
    }
