"""Names and weights that keep clear of one another. Importing this module imports matplotlib."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist

from matchgraph.kernels.arrays import Array
from matchgraph.pictures.style import WHITE_BOX

_DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_DOT_RADIUS, _MARGIN = 3.5, 1.0  # in typographic points
_NAME_DISTANCE = 6.5  # from a dot's centre, which clears a ring round it
_LINE_SAMPLES = np.linspace(0, 1, 80)[:, None, None]
_OUTSIDE_COST = 3  # of leaving the axes, where a sample of a line costs 1


class _Label(NamedTuple):
    text: Any
    anchors: Array  # where it may stand, best first
    directions: Array  # in which it stands off each anchor; zero for on it


class LabelPlacer(Artist):
    """Gives each label its clearest free spot, and hides one that has none.

    That is done whenever the figure is drawn, since only then are the sizes known. So zooming in
    shows more. Earlier labels choose first. No label covers one of the `dots`, and each avoids the
    `lines` if it can.
    """

    def __init__(self, ax: Any, dots: Array, lines: Array) -> None:
        super().__init__()
        self._dots, self._labels = dots, list[_Label]()
        samples = (1 - _LINE_SAMPLES) * lines[:, 0] + _LINE_SAMPLES * lines[:, 1]
        self._samples = samples.reshape(-1, 2)
        self.set(zorder=0, in_layout=False)  # so that it is drawn before its texts
        self._ax = ax
        ax.add_artist(self)

    def beside(self, point: Array, text: str, size: float) -> None:
        self._add(text, np.tile(point, (len(_DIRECTIONS), 1)), _DIRECTIONS, size=size)

    def along(self, line: Array, text: str, shares: Array, **style: Any) -> None:
        """Write on a line, at one of these shares of the way."""
        anchors = line[0] + shares[:, None] * (line[1] - line[0])
        self._add(text, anchors, np.zeros_like(anchors), bbox=WHITE_BOX, **style)

    def draw(self, renderer: Any) -> None:
        ax, point = self._ax, renderer.points_to_pixels(1.0)
        dots, samples = map(ax.transData.transform, (self._dots, self._samples))
        taken, radii = dots, np.full(dots.shape, _DOT_RADIUS * point)
        for text, anchors, directions in self._labels:
            text.set(visible=True, annotation_clip=False)
            half = text.get_window_extent(renderer).size / 2 + _MARGIN * point
            lengths = np.maximum(np.hypot(*directions.T), 1)[:, None]
            offsets = directions * (half + (_NAME_DISTANCE - _MARGIN) * point / lengths)
            centres = ax.transData.transform(anchors) + offsets
            costs = _hits(centres, samples, half) + _OUTSIDE_COST * _leaves(centres, half, ax)
            is_blocked = _hits(centres, taken, half + radii) | _leaves(centres, half, ax.figure)
            best = np.where(is_blocked, np.inf, costs).argmin()
            text.xy, text.xyann = tuple(anchors[best]), tuple(offsets[best] / point)
            text.set(visible=not is_blocked[best], annotation_clip=None)
            if not is_blocked[best]:
                taken, radii = np.vstack([taken, centres[best]]), np.vstack([radii, half])

    def _add(self, text: str, anchors: Array, directions: Array, **style: Any) -> None:
        style |= {"ha": "center", "va": "center", "zorder": 5, "parse_math": False}
        made = self._ax.annotate(text, anchors[0], (0, 0), textcoords="offset points", **style)
        made.set_in_layout(False)
        self._labels.append(_Label(made, anchors, directions))


def _hits(centres: Array, others: Array, reach: Array) -> Array:
    """Count, for each centre, the others that are within reach along both axes."""
    return (abs(centres[:, None] - others) < reach).all(2).sum(1)


def _leaves(centres: Array, half: Array, frame: Any) -> Array:
    return ((centres - half < frame.bbox.min) | (centres + half > frame.bbox.max)).any(1)
