"""Hypothesis strategies for graphs that need not be bipartite."""

from itertools import combinations, pairwise
from typing import Any

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from matchgraph.testing.scales import mixed_scale_problems
from matchgraph.testing.strategies import DEFAULT_KINDS, Kinds, ShownGraph, Strategy, weights

_MIXED = "mixed scales"


def general_graphs(
    kinds: Kinds = DEFAULT_KINDS, *, min_nodes: int = 1, max_nodes: int = 9, complete: bool = False
) -> Strategy:
    """Return a strategy for networkx graphs with a ``weight`` on each edge, and nodes from 0.

    Parameters
    ----------
    kinds : str, strategy, or a sequence of those
        As in `cost_matrices`; or "mixed scales", for the floats of `mixed_scale_problems`.
    min_nodes, max_nodes : int
    complete : bool
        Leave no edge out, other than those that "mixed scales" does.
    """
    if not 1 <= min_nodes <= max_nodes:
        raise ValueError(f"the nodes run from {min_nodes} to {max_nodes}; give 1 <= min <= max")
    choices = [kinds] if isinstance(kinds, str | st.SearchStrategy) else kinds
    strategies = [
        weights(kind) if isinstance(kind, str) and kind != _MIXED else kind for kind in choices
    ]

    @st.composite
    def graphs(draw: st.DrawFn) -> Any:
        kind, count = draw(st.sampled_from(strategies)), draw(st.integers(min_nodes, max_nodes))
        graph, edges = nx.empty_graph(count, ShownGraph), list(combinations(range(count), 2))
        if not complete and draw(st.booleans()):
            edges = [edge for edge in edges if draw(st.booleans())]
        if isinstance(kind, str):
            matrix, _ = draw(mixed_scale_problems(min_side=count, max_side=count))
            graph.add_weighted_edges_from(
                (*e, matrix.item(e)) for e in edges if np.isfinite(matrix[e])
            )
        else:
            graph.add_weighted_edges_from((*edge, draw(kind)) for edge in edges)
        return graph

    return graphs()


@st.composite
def nested_blossoms(draw: st.DrawFn, *, max_depth: int = 4) -> tuple[Any, int]:
    """Return a strategy for a graph of nested blossoms, and its best full matching's cost.

    The optimum is built in through duals, so the sizes can be far beyond brute force. It ties with
    others, and the nodes come in a drawn order.
    """
    random = draw(st.randoms(use_true_random=True))
    tight: list[tuple[int, int]] = []
    sets: list[tuple[list[int], int]] = []  # each vertex and blossom, with what leaving it costs
    count = 0

    def build(depth: int) -> list[int]:
        """Return the vertices of a node that can be matched within, but for any one of them."""
        nonlocal count
        if depth:
            ring = [
                build(depth - 1),
                *(build(random.randrange(depth)) for _ in range(random.choice([2, 2, 4]))),
            ]
            tight.extend(
                (random.choice(a), random.choice(b)) for a, b in pairwise([*ring, ring[0]])
            )
            members = [vertex for child in ring for vertex in child]
        else:
            members, count = [count], count + 1
        sets.append((members, random.randint(1, 20)))
        return members

    for _ in range(draw(st.integers(1, 2))):
        first, second = (build(draw(st.integers(0, max_depth))) for _ in range(2))
        tight.append((random.choice(first), random.choice(second)))
    others = [tuple(random.sample(range(count), 2)) for _ in range(draw(st.integers(0, 2)) * count)]
    names, graph = random.sample(range(count), count), nx.empty_graph(count, ShownGraph)
    holders = [{at for at, (members, _) in enumerate(sets) if v in members} for v in range(count)]
    for edges, most_slack in ((others, 9), (tight, 0)):
        for u, v in edges:
            crossed = sum(sets[at][1] for at in holders[u] ^ holders[v])
            graph.add_edge(names[u], names[v], weight=crossed + random.randint(0, most_slack))
    return graph, sum(dual for _, dual in sets)
