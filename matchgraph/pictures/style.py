"""What the pictures share."""

from collections.abc import Sequence
from typing import Any

from matchgraph.model.errors import require_extra

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, VERMILION, ORANGE, GREY = "#0072B2", "#D55E00", "#E69F00", "#999999"

_MOST_LABEL_LENGTH = 24


def new_axes(ax: Any = None, height: float = 4.8) -> Any:
    """Return `ax`, or else the axes of a new pyplot figure."""
    require_extra("matplotlib", "plot", "drawing")
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(6.4, height), layout="constrained")[1]


def plain(label: Any) -> str:
    """Return a label as one short line. It is drawn with `parse_math=False`, so `$` is a dollar."""
    text = " ".join(str(label).split())
    return (
        text
        if len(text) <= _MOST_LABEL_LENGTH
        else text[: _MOST_LABEL_LENGTH - 1] + "\N{HORIZONTAL ELLIPSIS}"
    )


def short_number(number: Any) -> str:
    return f"{number:.6g}" if isinstance(number, float) else plain(number)


def thinned(items: Sequence[Any], most: int) -> Sequence[Any]:
    """Return evenly spaced items, at most `most` of them."""
    return items[:: max(1, -(-len(items) // max(most, 1)))]


def lines_that_fit(ax: Any, font_size: float) -> int:
    """Return how many lines of text fit in the height of `ax`."""
    return int(ax.get_position().height * ax.figure.get_figheight() * 72 / (1.35 * font_size))
