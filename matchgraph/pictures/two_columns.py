"""The graph as two columns of vertices, with some edges and vertices picked out."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels
from matchgraph.pictures.style import (
    FONT_SIZE,
    GREY,
    font_for,
    legend_below,
    plain,
    short_number,
    thinned,
)

_MOST_FAINT_EDGES = 3000
_MOST_IN_GIVEN_ORDER = 12  # beyond this, partners face each other, or the lines would be a tangle
_MOST_WEIGHTS_SHOWN = 12
_FROM_THE_TOP = np.linspace(0.14, 0.86, 25)


class TwoColumns:
    """Draws the vertices and faint edges at once, and more on request."""

    def __init__(
        self,
        ax: Any,
        data: GraphData,
        pairs: tuple[Array, Array],
        foremost: tuple[Any, Any] = ((), ()),
        names: tuple[Labels, Labels] | None = None,
    ) -> None:
        """In a large graph the `pairs` face each other, after the `foremost` vertices of each side.

        Where not every name fits, those of the foremost get room of their own.
        """
        self.ax, self.edges = ax, data.edges.compressed()
        self._bold = [np.zeros((0, 2, 2))]  # the lines that weights keep clear of
        self.count = max(*data.edges.shape, 1)
        orders = [np.arange(count) for count in data.edges.shape]
        if self.count > _MOST_IN_GIVEN_ORDER:
            orders = _facing(orders, pairs, foremost)
        size, room = font_for(self.count, ax)
        self._points_per_vertex = (
            ax.get_position().height * ax.figure.get_figheight() * 72 / self.count
        )
        self.heights, named = [], []
        for order, first in zip(orders, foremost, strict=True):
            heights, shown = _spaced(len(order), np.isin(order, first), self.count, room)
            self.heights.append(heights[order.argsort()])
            named.append(order[shown])
        faint = thinned(range(len(self.edges.cols)), _MOST_FAINT_EDGES)
        faintness = np.clip(25 / max(len(faint), 1) ** 0.8, 0.04, 0.45)
        self.lines(self.edges.rows()[faint], self.edges.cols[faint], GREY, 0.4, alpha=faintness)
        for side, labels in enumerate(names or (data.top, data.bottom)):
            self.dots(side, orders[side], "white", edge=GREY)
            for vertex in named[side].tolist():
                ax.annotate(
                    plain(labels[vertex]),
                    (side, self.heights[side][vertex]),
                    (9 if side else -9, 0),
                    textcoords="offset points",
                    ha="left" if side else "right",
                    va="center",
                    size=font_for(len(labels), ax)[0] if len(labels) < self.count / 2 else size,
                    parse_math=False,
                )
        ax.set(xlim=(-0.4, 1.4), ylim=(self.count * 1.01 - 0.5, -0.5 - self.count * 0.01))
        ax.set_axis_off()

    def lines(self, rows: Any, cols: Any, colour: str, width: Any = 1.0, **style: Any) -> None:
        from matplotlib.collections import LineCollection

        if len(rows):
            segments = self._segments(rows, cols)
            self._bold += [segments] * (colour != GREY)
            width = width * np.clip(90 / self.count, 1, 2.4)
            self.ax.add_collection(
                LineCollection(list(segments), colors=colour, linewidths=width, **style)
            )

    def dots(
        self, side: int, vertices: Any, colour: str, edge: str | None = None, **style: Any
    ) -> None:
        if len(vertices):
            area = np.clip(self._points_per_vertex * 0.7, 1.5, 10) ** 2
            places = np.full(len(vertices), side), self.heights[side][vertices]
            self.ax.scatter(*places, area, colour, edgecolors=edge or colour, zorder=3, **style)

    def weights(self, rows: Array, cols: Array, weights: Sequence[Any]) -> None:
        """Write weights on their edges, near the top ends, if the graph is small."""
        from matchgraph.pictures.labels import LabelPlacer

        if self.count <= _MOST_WEIGHTS_SHOWN:
            lines = self._segments(rows, cols)
            placer = LabelPlacer(self.ax, lines.reshape(-1, 2), np.concatenate(self._bold))
            for line, weight in zip(lines, weights, strict=True):
                placer.along(line, short_number(weight, 4), _FROM_THE_TOP, size=FONT_SIZE)

    def finish(self, title: str) -> None:
        self.ax.set_title(title, size=11, parse_math=False)
        legend_below(self.ax)

    def _segments(self, rows: Any, cols: Any) -> Array:
        heights = np.stack([self.heights[0][rows], self.heights[1][cols]], 1)
        return np.stack([np.broadcast_to([0, 1], heights.shape), heights], 2)


def _facing(
    orders: list[Array], pairs: tuple[Array, Array], foremost: tuple[Any, Any]
) -> list[Array]:
    """Order both sides so that the pairs do not cross, and the foremost come first."""
    rows, cols = pairs
    is_late = ~(np.isin(rows, foremost[0]) | np.isin(cols, foremost[1]))
    side = int(len(np.unique(cols)) < len(cols))  # group the pairs by the side that repeats
    is_many_to_many = side and len(np.unique(rows)) < len(rows)
    groups = _banded_places(pairs, *map(len, orders))[cols] if is_many_to_many else pairs[side]
    by_group = np.lexsort((groups, is_late))
    faced = []
    for order, ends, first in zip(orders, pairs, foremost, strict=True):
        early = np.count_nonzero(~is_late)
        listed = np.concatenate(
            [ends[by_group[:early]], first, ends[by_group[early:]], order]
        ).astype(int)
        faced.append(listed[np.sort(np.unique(listed, return_index=True)[1])])
    return faced


def _banded_places(pairs: tuple[Array, Array], row_count: int, col_count: int) -> Array:
    """Return a place for each column, such that those with a partner in common are close."""
    from scipy.sparse import csgraph, csr_array

    ends, count = (pairs[0], row_count + pairs[1]), row_count + col_count
    graph = csr_array((np.ones(len(ends[0])), ends), (count, count))
    return csgraph.reverse_cuthill_mckee(graph).argsort()[row_count:]


def _spaced(count: int, is_foremost: Array, span: int, room: int) -> tuple[Array, Array]:
    """Return heights from 0 to `span` for vertices in order, and which of them get their names."""
    steps = np.ones(count)
    if count <= span / 2:  # spread a short side along the long one
        steps *= span / max(count, 1)
    if count <= room:
        return steps.cumsum() - steps / 2 - 0.5, np.arange(count)
    line = span / room
    foremost = np.array(thinned(is_foremost.nonzero()[0].tolist(), room * 9 // 10), int)
    steps[:] = (span - len(foremost) * line) / (count - len(foremost))
    steps[foremost] = line
    heights = steps.cumsum() - steps / 2 - 0.5
    shown, last = [], -math.inf
    taken = heights[foremost]
    for place, height in enumerate(heights.tolist()):
        distance = np.abs(taken - height).min(initial=math.inf)
        if distance == 0 or min(distance, height - last) >= 2 * line:
            shown.append(place)
            last = height
    return heights, np.array(shown, int)
