"""Tours and cycle covers: where their points lie, or else with each cycle as a ring."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import counted
from matchgraph.pictures.places import frame, name_points, places_of
from matchgraph.pictures.style import BLUE, FONT_SIZE, ORANGE, VERMILION, short_number
from matchgraph.routing.best_tour import cycles_of
from matchgraph.routing.covers import CycleCover
from matchgraph.routing.tour import Tour, walk_of

_MOST_ARROWS = 150


def draw_route(ax: Any, route: Tour | CycleCover, pos: Any) -> None:
    cost = f"cost {short_number(route.cost)}"
    if isinstance(route, Tour):
        data, stops, _ = walk_of(route)
        if not stops:
            raise ValueError("this tour has no stops to draw")
        walks, title = [stops], f"{counted(len(route.nodes), 'stop')}, {cost}"
        title += "" if route.optimal else f", at least {short_number(route.lower_bound)}"
    else:
        matching = route._proof()
        data, title = matching._data, f"{counted(len(route.cycles), 'cycle')}, {cost}"
        walks = [[*cycle, cycle[0]] for cycle in cycles_of(matching.cols)]
    given = places_of(data, pos)
    points = _in_rings(len(data.top), walks) if given is None else given
    size = _draw_walks(
        ax, data, points, walks, [stops[0], stops[-1]] if isinstance(route, Tour) else []
    )
    if isinstance(route, Tour):
        ends = [("start", stops[0], VERMILION, "o"), ("end", stops[-1], ORANGE, "s")]
        for name, node, colour, shape in ends[: 1 + (stops[0] != stops[-1])]:
            ax.scatter(*points[node], max(2 * size, 40), colour, marker=shape, zorder=4, label=name)
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=FONT_SIZE)
    frame(ax, data.plane if pos is None else None, title)


def _draw_walks(
    ax: Any, data: GraphData, points: Array, walks: list[list[int]], foremost: list[int]
) -> float:
    """Return the size of a dot."""
    size = float(np.clip(1500 / max(len(points), 1), 1, 40))
    for walk in walks:
        ax.plot(*points[walk].T, color=BLUE, linewidth=0.2 * size**0.5 + 0.4)
        for tail, head in zip(
            points[walk], points[walk[1:]] if len(points) <= _MOST_ARROWS else (), strict=False
        ):
            arrow = {"arrowstyle": "-|>", "color": BLUE, "mutation_scale": 15, "linewidth": 0}
            ax.annotate("", 0.3 * tail + 0.7 * head, tail, arrowprops=arrow)
    ax.scatter(*points.T, size, BLUE, zorder=3)
    arcs = np.array([arc for walk in walks for arc in pairwise(walk)], int).reshape(-1, 2)
    name_points(ax, data.top, points, points[arcs], foremost)
    return size


def _in_rings(count: int, walks: list[list[int]]) -> Array:
    """Put each walk round a circle, clockwise from the top, and the circles in rows."""
    points, cycles = np.zeros((count, 2)), [list(dict.fromkeys(walk)) for walk in walks]
    radii = [max(len(cycle), 3) / (2 * math.pi) for cycle in cycles]
    width = math.sqrt(sum((2 * radius + 1) ** 2 for radius in radii))
    left = top = height = 0.0
    for radius, cycle in sorted(zip(radii, cycles, strict=True), reverse=True):
        if left >= width:
            left, top, height = 0.0, top - height, 0.0
        angles = np.linspace(0, 2 * math.pi, len(cycle), endpoint=False)
        points[cycle] = radius * np.stack([1 + np.sin(angles), np.cos(angles) - 1], 1) + [left, top]
        left, height = left + 2 * radius + 1, max(height, 2 * radius + 1)
    return points
