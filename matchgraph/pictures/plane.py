"""Points in a plane, joined by their pairs."""

from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.pictures.places import MOST_NAMED, label_axes, name_points
from matchgraph.pictures.style import BLUE, FONT_SIZE, GREY, ORANGE, VERMILION, plain

_MOST_AS_VECTORS = 5000  # points; more are drawn as pixels, even in an svg or a pdf


def draw_plane(
    ax: Any,
    data: GraphData,
    pairs: tuple[Array, Array],
    marked: list[Array],
    mark: str,
    widths: Any = 1.0,
) -> None:
    """`marked` holds, for each side, the positions of the points to ring with the legend `mark`."""
    from matplotlib.collections import LineCollection

    assert data.plane is not None
    tops, bottoms, _, is_map = data.plane
    count = len(tops) + len(bottoms)
    size, style = float(np.clip(4000 / max(count, 1), 0.3, 45)), {"zorder": 3, "linewidths": 0}
    pixels = {"rasterized": count > _MOST_AS_VECTORS}
    lines = np.stack([tops[pairs[0]], bottoms[pairs[1]]], axis=1)
    lines, whose = _cut_at_the_date_line(lines) if is_map else (lines, slice(None))
    widths = 0.25 * size**0.5 * np.broadcast_to(widths, len(pairs[0]))[whose]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=widths, **pixels))
    # A square that is smaller than a pixel is not drawn at all.
    for points, name, colour, shape in (
        (tops, data.headings.top, BLUE, "o"),
        (bottoms, data.headings.bottom, ORANGE, "s" if size > 4 else "o"),
    ):
        ax.scatter(*points.T, size, colour, marker=shape, label=plain(name), **style, **pixels)
    if count <= MOST_NAMED:
        first = [*marked[0], *(len(tops) + marked[1])]
        name_points(ax, [*data.top, *data.bottom], np.concatenate([tops, bottoms]), lines, first)
    if len(ringed := np.concatenate([tops[marked[0]], bottoms[marked[1]]])):
        ring = {"edgecolors": VERMILION, "linewidths": 0.2 * size**0.5, "label": mark}
        ax.scatter(*ringed.T, 3.5 * size, "none", **ring, **pixels)
    legend = ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=FONT_SIZE)
    for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=True):
        handle.set_sizes([30])
        text.set_parse_math(False)
    ax.margins(0.1 if count <= MOST_NAMED else 0.05)
    label_axes(ax, data.plane)


def _cut_at_the_date_line(lines: Array) -> tuple[Array, Any]:
    """A pair whose short way leaves the map at one edge is drawn from each of its ends.

    Also return each line's pair.
    """
    turns = np.zeros((len(lines), 2))
    turns[:, 0] = 360 * np.round((lines[:, 1, 0] - lines[:, 0, 0]) / 360)
    wraps = turns[:, 0] != 0
    (starts, ends), turns = lines[wraps].transpose(1, 0, 2), turns[wraps]
    halves = [(starts, (starts + ends - turns) / 2), (ends, (starts + ends + turns) / 2)]
    whose = np.concatenate([each.nonzero()[0] for each in (~wraps, wraps, wraps)])
    return np.concatenate([lines[~wraps], *(np.stack(half, axis=1) for half in halves)]), whose
