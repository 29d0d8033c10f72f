"""What the pictures of vertices in a plane share: their places, their names and the frame."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels, Plane
from matchgraph.model.errors import brief
from matchgraph.pictures.style import FONT_SIZE, plain

MOST_NAMED = 80


def places_of(data: GraphData, pos: Any) -> Array | None:
    """Return the places that are given, or else those of the points; None if there are neither."""
    if pos is None:
        return None if data.plane is None else data.plane.tops
    try:
        return np.array([pos[label] for label in data.top], float).reshape(len(data.top), 2)
    except (KeyError, IndexError, ValueError) as error:
        raise ValueError(f"pos should give each vertex an x and a y ({brief(error)})") from None


def name_points(
    ax: Any, labels: Labels, points: Array, lines: Array, foremost: Iterable[int] = ()
) -> Any:
    """Name the `foremost` points, and then the rest if they are few. Return the `LabelPlacer`."""
    from matchgraph.pictures.labels import LabelPlacer

    is_crowd = len(points) > MOST_NAMED
    named = list(dict.fromkeys([*foremost, *range(0 if is_crowd else len(points))]))[:MOST_NAMED]
    placer = LabelPlacer(ax, points[named], lines[: 0 if is_crowd else None])
    for vertex in named:
        placer.beside(points[vertex], plain(labels[vertex]), FONT_SIZE - (len(points) > 30))
    return placer


def frame(ax: Any, plane: Plane | None, title: str) -> None:
    """Only points in a plane get axes."""
    ax.set_title(title, size=11, parse_math=False)
    ax.margins(0.12)
    if plane is None:
        ax.set_aspect("equal", "datalim")
        ax.set_axis_off()
    else:
        label_axes(ax, plane)


def label_axes(ax: Any, plane: Plane) -> None:
    """Name the axes, and draw equal distances alike. On a map that holds at the median latitude."""
    ax.set_xlabel(plain(plane.axes[0]), parse_math=False)
    ax.set_ylabel(plain(plane.axes[1]), parse_math=False)
    heights = np.append(plane.tops[:, 1], plane.bottoms[:, 1])
    middle = np.radians(np.median(heights)) if plane.is_map and len(heights) else 0
    ax.set_aspect(1 / max(np.cos(middle), 0.1), "datalim")
