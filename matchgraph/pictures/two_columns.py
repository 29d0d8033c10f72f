"""The graph as two columns of vertices, with some edges and vertices picked out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.data import GraphData
from matchgraph.pictures.style import GREY, lines_that_fit, plain, short_number, thinned

_MOST_FAINT_EDGES = 3000
_MOST_IN_GIVEN_ORDER = 12  # beyond this, partners face each other, or the lines would be a tangle
_MOST_WEIGHTS_SHOWN = 12
_FONT_SIZE = 9


class TwoColumns:
    """Draws the vertices and faint edges at once, and more on request."""

    def __init__(self, ax: Any, data: GraphData, col_of_row: Array, first_rows: Any = ()) -> None:
        """`col_of_row` decides who faces whom in a large graph, and `first_rows` come first."""
        self.ax, self.edges = ax, data.edges.compressed()
        row_count, col_count = len(data.top), len(data.bottom)
        self.count = max(row_count, col_count, 1)
        rows, cols = np.arange(row_count), np.arange(col_count)
        if self.count > _MOST_IN_GIVEN_ORDER:
            rows = np.lexsort((col_of_row == NONE, ~np.isin(rows, first_rows)))
            mates = col_of_row[rows][col_of_row[rows] != NONE]
            cols = np.concatenate([mates, np.setdiff1d(cols, mates)])
        self.heights = rows.argsort(), cols.argsort()
        shown = thinned(range(len(self.edges.cols)), _MOST_FAINT_EDGES)
        faintness = np.clip(25 / max(len(shown), 1) ** 0.8, 0.04, 0.45)
        self.lines(self.edges.rows()[shown], self.edges.cols[shown], GREY, 0.4, alpha=faintness)
        for side, (order, labels) in enumerate(((rows, data.top), (cols, data.bottom))):
            self.dots(side, order, "white", edge=GREY)
            for vertex in thinned(order.tolist(), lines_that_fit(ax, _FONT_SIZE)):
                ax.annotate(
                    plain(labels[vertex]),
                    (side, self.heights[side][vertex]),
                    (9 if side else -9, 0),
                    textcoords="offset points",
                    ha="left" if side else "right",
                    va="center",
                    size=_FONT_SIZE,
                    parse_math=False,
                )
        ax.set(xlim=(-0.4, 1.4), ylim=(self.count * 1.02 - 0.5, -0.5 - self.count * 0.02))
        ax.set_axis_off()

    def lines(self, rows: Any, cols: Any, colour: str, width: float = 1.0, **style: Any) -> None:
        from matplotlib.collections import LineCollection

        if len(rows):
            heights = zip(self.heights[0][rows], self.heights[1][cols], strict=True)
            segments = [((0, top), (1, bottom)) for top, bottom in heights]
            width *= np.clip(90 / self.count, 1, 2.4)
            self.ax.add_collection(
                LineCollection(segments, colors=colour, linewidths=width, **style)
            )

    def dots(
        self, side: int, vertices: Any, colour: str, edge: str | None = None, **style: Any
    ) -> None:
        if len(vertices):
            area = np.clip(330 / self.count, 1.5, 10) ** 2
            places = np.full(len(vertices), side), self.heights[side][vertices]
            self.ax.scatter(*places, area, colour, edgecolors=edge or colour, zorder=3, **style)

    def weights(self, rows: Array, cols: Array, weights: Sequence[Any]) -> None:
        """Write weights near the top ends of their edges, if there is room."""
        if self.count <= _MOST_WEIGHTS_SHOWN:
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            for top, bottom, weight in zip(
                self.heights[0][rows], self.heights[1][cols], weights, strict=True
            ):
                place = 0.15, 0.85 * top + 0.15 * bottom
                self.ax.text(
                    *place,
                    short_number(weight),
                    ha="center",
                    va="center",
                    size=_FONT_SIZE,
                    bbox=box,
                )

    def finish(self, title: str) -> None:
        self.ax.set_title(title, size=11, parse_math=False)
        if self.ax.get_legend_handles_labels()[0]:
            self.ax.legend(
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                ncols=3,
                frameon=False,
                fontsize=_FONT_SIZE,
                columnspacing=1,
                handlelength=1.6,
                markerscale=1,
            )
