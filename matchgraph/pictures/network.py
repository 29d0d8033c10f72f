"""A matching in a general graph, on a networkx layout."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from matchgraph._lazy import nx
from matchgraph.general.pairing import Pairing
from matchgraph.model.errors import brief, counted
from matchgraph.model.instance import prepare
from matchgraph.pictures.style import BLUE, FONT_SIZE, GREY, VERMILION, plain, short_number, thinned

_MOST_FAINT_EDGES = 3000
_MOST_LAID_OUT = 3000  # vertices; a spring layout takes time in their square
_MOST_NAMED = 80
_MOST_WEIGHTS_SHOWN = 15


def draw_pairing(ax: Any, pairing: Pairing, pos: Mapping[Any, Any] | None) -> None:
    from matplotlib.collections import LineCollection

    labels, mate, firsts = pairing._data.top, pairing._answer.mate, pairing._answer.firsts()
    edges = prepare(pairing._data, pairing._goal).edges.compressed()
    edges = edges.where(edges.rows() < edges.cols)
    faint = np.asarray(thinned(np.stack([edges.rows(), edges.cols], 1), _MOST_FAINT_EDGES))  # type: ignore[arg-type]
    pairs = np.stack([firsts, mate[firsts]], 1)
    points = _laid_out(len(labels), faint, pairs) if pos is None else _given(labels, pos)
    size = float(np.clip(2000 / max(len(labels), 1), 2, 60))
    ax.add_collection(LineCollection(points[faint], colors=GREY, linewidths=0.6, alpha=0.4))
    ax.add_collection(LineCollection(points[pairs], colors=BLUE, linewidths=0.3 * size**0.5 + 0.6))
    ax.scatter(*points[mate >= 0].T, size, BLUE, zorder=3)
    ax.scatter(*points[mate < 0].T, 1.5 * size, "white", edgecolors=VERMILION, zorder=3)
    text = {"fontsize": FONT_SIZE, "ha": "center", "parse_math": False, "zorder": 4}
    named = (
        range(len(labels)) if len(labels) <= _MOST_NAMED else (mate < 0).nonzero()[0][:_MOST_NAMED]
    )
    for vertex in named:
        ax.annotate(
            plain(labels[vertex]), points[vertex], (0, 6), textcoords="offset points", **text
        )
    if len(pairs) <= _MOST_WEIGHTS_SHOWN:
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        for middle, (*_, weight) in zip(
            points[pairs].mean(1), pairing._weighted_pairs(), strict=True
        ):
            ax.text(*middle, short_number(weight), color=BLUE, va="center", bbox=box, **text)
    title = f"{counted(len(pairs), 'pair')}, cost {short_number(pairing.cost)}"
    ax.set_title(title, parse_math=False)
    ax.margins(0.08)
    ax.set_aspect("equal", "datalim")
    ax.set_axis_off()


def _laid_out(count: int, faint: Any, pairs: Any) -> Any:
    if count > _MOST_LAID_OUT:
        raise ValueError(f"{count:,} vertices are too many to lay out; give their places as pos")
    graph = nx.empty_graph(count)
    graph.add_edges_from(faint.tolist())
    graph.add_edges_from(pairs.tolist(), weight=2)
    places = nx.spring_layout(graph, seed=0)
    return np.array([places[vertex] for vertex in range(count)]).reshape(-1, 2)


def _given(labels: Any, pos: Any) -> Any:
    try:
        return np.array([pos[label] for label in labels], float).reshape(len(labels), 2)
    except (KeyError, IndexError, ValueError) as error:
        raise ValueError(f"pos should give each vertex an x and a y ({brief(error)})") from None
