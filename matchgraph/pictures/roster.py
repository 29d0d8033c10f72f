"""An allocation as lists of names under each bottom vertex, coloured by the rank of the choice."""

import math
from typing import Any, NamedTuple

from matchgraph.analysis.choices import ranks_of
from matchgraph.capacities.result import BMatching
from matchgraph.pictures.style import (
    BLUE,
    GREY,
    LETTER_INCHES,
    ORANGE,
    VERMILION,
    axes_for_text,
    legend_below,
    plain,
)

MOST_LINES = 1500

_RANKS = [("first choice", BLUE), ("second", "#009E73"), ("third", ORANGE), ("lower", VERMILION)]
_LINE_INCHES = 0.19


class _Line(NamedTuple):
    text: str
    rank: int | None = None  # None for a heading, and 0 for one who is left out


def draw_roster(ax: Any, result: BMatching, title: str) -> Any:
    """Return the axes, which by default are made just large enough."""
    columns = _in_columns(_blocks(result))
    letters = max(len(line.text) for column in columns for line in column) + 5
    height = max(map(len, columns))
    ax, size = axes_for_text(ax, len(columns) * letters * LETTER_INCHES, height * _LINE_INCHES, 6.4)
    marks: dict[int, list[tuple[float, int]]] = {}
    for across, column in enumerate(columns):
        for down, (text, rank) in enumerate(column):
            style = {"va": "center", "size": size, "parse_math": False}
            if rank is None:
                ax.text(across, down, text, weight="bold", **style)
                continue
            place = across + 1 / letters, down
            marks.setdefault(min(rank, len(_RANKS)), []).append(place)
            badge = style | {"size": 0.75 * size, "color": "white", "weight": "bold"}
            ax.text(*place, rank or "", ha="center", **badge)
            ax.text(across + 2.8 / letters, down, text, **style)
    for rank in sorted(marks, key=lambda each: each or math.inf):
        name, colour = _RANKS[rank - 1] if rank else ("left out", GREY)
        label = f"{name}: {len(marks[rank])}"
        places = zip(*marks[rank], strict=True)
        ax.scatter(*places, (1.25 * size) ** 2, colour, marker="s", label=label, linewidths=0)
    ax.set(xlim=(0, len(columns)), ylim=(height - 0.3, -0.7))
    ax.set_axis_off()
    ax.set_title(title, size=11)
    legend_below(ax)
    return ax


def _blocks(result: BMatching) -> list[list[_Line]]:
    members: dict[Any, list[_Line]] = {label: [] for label in result._data.bottom}
    for (top, bottom), rank in zip(result.pairs, ranks_of(result).tolist(), strict=True):
        members[bottom].append(_Line(plain(top), rank))
    unfilled, blocks = result.unfilled_bottom, []
    for label, lines in members.items():
        count = (
            f"{len(lines)} of {len(lines) + unfilled[label]}" if label in unfilled else len(lines)
        )
        blocks.append(
            [_Line(f"{plain(label)} ({count})"), *sorted(lines, key=lambda line: line.rank or 0)]
        )
    if left_out := result.unmatched_top:
        blocks.append(
            [_Line(f"left out ({len(left_out)})"), *(_Line(plain(each), 0) for each in left_out)]
        )
    return blocks


def _in_columns(blocks: list[list[_Line]]) -> list[list[_Line]]:
    """Fill a page column by column. Only a block that is longer than a column is broken."""
    height = math.ceil(math.sqrt(7 * sum(len(block) + 1 for block in blocks)))
    columns: list[list[_Line]] = [[]]
    for heading, *lines in blocks:
        for first in range(0, max(len(lines), 1), height):
            piece = [
                _Line(heading.text + ", continued" * bool(first)),
                *lines[first : first + height],
            ]
            if columns[-1] and len(columns[-1]) + len(piece) > height:
                columns.append([])
            columns[-1] += [_Line("")] * bool(columns[-1]) + piece
    return columns
