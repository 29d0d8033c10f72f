"""A matching in a general graph: at its vertices' places, or else with partners side by side."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from matchgraph.general.pairing import Pairing
from matchgraph.kernels.arrays import Array
from matchgraph.model.errors import counted
from matchgraph.model.instance import prepare
from matchgraph.pictures.places import frame, name_points, places_of
from matchgraph.pictures.style import (
    BLUE,
    FONT_SIZE,
    GREY,
    LETTER_INCHES,
    VERMILION,
    WHITE_BOX,
    axes_for_text,
    new_axes,
    plain,
    short_number,
)

_MOST_FAINT_EDGES = 3000
_MOST_LISTED = 3000  # vertices
_MOST_WEIGHTS_SHOWN = 15
_FROM_THE_MIDDLE = np.array([0.5, 0.4, 0.6, 0.3, 0.7])
_LINE_INCHES, _LINK_LETTERS, _GAP_LETTERS = 0.3, 11, 7


def draw_pairing(ax: Any, pairing: Pairing, pos: Mapping[Any, Any] | None) -> Any:
    """Return the axes."""
    title = f"{counted(len(pairing), 'pair')}, cost {short_number(pairing.cost)}"
    if (points := places_of(pairing._data, pos)) is None:
        ax = _side_by_side(ax, pairing)
        ax.set_title(title, size=11, parse_math=False)
    else:
        _at_places(ax := new_axes(ax, 6.4), pairing, points, has_faint_edges=pos is not None)
        frame(ax, pairing._data.plane if pos is None else None, title)
    if pairing.unmatched:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=FONT_SIZE)
    return ax


def _at_places(ax: Any, pairing: Pairing, points: Array, has_faint_edges: bool) -> None:
    from matplotlib.collections import LineCollection

    if has_faint_edges:
        edges = prepare(pairing._data, pairing._goal).edges.compressed()
        edges = edges.where(edges.rows() < edges.cols)
        faint = np.stack([edges.rows(), edges.cols], 1)[:: len(edges.cols) // _MOST_FAINT_EDGES + 1]
        ax.add_collection(LineCollection(points[faint], colors=GREY, linewidths=0.6, alpha=0.4))
    lines, is_free = points[np.stack(pairing._ends(), 1)], pairing._answer.mate < 0
    _draw_pairs(ax, lines, points[is_free], float(np.clip(2000 / max(len(points), 1), 2, 60)))
    placer = name_points(ax, pairing._data.top, points, lines, np.flatnonzero(is_free).tolist())
    if len(lines) <= _MOST_WEIGHTS_SHOWN:
        for line, text in zip(lines, _weights(pairing), strict=True):
            placer.along(line, text, _FROM_THE_MIDDLE, size=FONT_SIZE, color=BLUE)


def _side_by_side(ax: Any, pairing: Pairing) -> Any:
    """List the pairs in columns, and then those who are left out."""
    if (count := len(pairing._data.top)) > _MOST_LISTED:
        raise ValueError(f"{count:,} vertices are too many to list; give their places as pos")
    entries = [[*map(plain, each)] for each in (*pairing.pairs, *zip(pairing.unmatched))]
    longest = max((len(name) for entry in entries for name in entry), default=0)
    letters = 2 * longest + _LINK_LETTERS + _GAP_LETTERS
    height = max(math.ceil(math.sqrt(len(entries) * letters * LETTER_INCHES / _LINE_INCHES)), 1)
    columns = max(-(-len(entries) // height), 1)
    width = columns * letters * LETTER_INCHES + 1.2  # with room for the legend
    ax, size = axes_for_text(ax, width, height * _LINE_INCHES, 4)

    across, down = np.divmod(np.arange(len(entries)), height)
    middles, reach = np.stack([across + 0.5, down], 1), np.array([_LINK_LETTERS / 2 / letters, 0])
    lines = np.stack([middles - reach, middles + reach], 1)
    _draw_pairs(ax, lines[: len(pairing)], lines[len(pairing) :, 0], 3 * size)
    on_line = {"ha": "center", "va": "center", "size": 0.85 * size, "bbox": WHITE_BOX}
    for middle, text in zip(middles, _weights(pairing), strict=False):
        ax.text(*middle, text, color=BLUE, **on_line)
    style = {"textcoords": "offset points", "va": "center", "size": size, "parse_math": False}
    for entry, ends in zip(entries, lines, strict=True):
        for name, end, way, side in zip(entry, ends, (-1, 1), ("right", "left"), strict=False):
            ax.annotate(name, end, (0.7 * size * way, 0), ha=side, **style)
    ax.set(xlim=(0, columns), ylim=(height - 0.4, -0.6))
    ax.set_axis_off()
    return ax


def _draw_pairs(ax: Any, lines: Array, free: Array, size: float) -> None:
    from matplotlib.collections import LineCollection

    ax.add_collection(LineCollection(list(lines), colors=BLUE, linewidths=0.2 * size**0.5 + 0.6))
    ax.scatter(*lines.reshape(-1, 2).T, size, BLUE, zorder=3)
    ax.scatter(*free.T, 1.5 * size, "white", edgecolors=VERMILION, zorder=3, label="left out")


def _weights(pairing: Pairing) -> list[str]:
    return [short_number(weight, 4) for *_, weight in pairing._weighted_pairs()]
