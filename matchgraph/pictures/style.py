"""What the pictures share."""

from collections.abc import Sequence
from typing import Any

from matchgraph.model.errors import require_extra

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, VERMILION, ORANGE, GREY = "#0072B2", "#D55E00", "#E69F00", "#999999"

FONT_SIZE, LETTER_INCHES = 9, 0.075
WHITE_BOX = {"facecolor": "white", "edgecolor": "none", "pad": 0.7}  # behind text on a line

_LEAST_FONT_SIZE = 4
_LINE_SPACING = 1.1
_MOST_INCHES = 24
_MOST_LABEL_LENGTH = 32


def new_axes(ax: Any = None, height: float = 4.8, width: float = 6.4) -> Any:
    """Return `ax`, or else the axes of a new pyplot figure."""
    require_extra("matplotlib", "plot", "drawing")
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def axes_for_text(ax: Any, width: float, height: float, least_width: float) -> tuple[Any, float]:
    """Return axes for a block of text of these inches, and the font size at which it fits them."""
    ax = new_axes(ax, 1 + height, max(least_width, width))
    box, figure = ax.get_position(), ax.figure
    room = box.width * figure.get_figwidth() / width, box.height * figure.get_figheight() / height
    return ax, FONT_SIZE * min(1, 1.3 * min(room))  # the layout will narrow the margins


def plain(label: Any) -> str:
    """Return a label as one short line. It is drawn with `parse_math=False`, so `$` is a dollar."""
    text, half = " ".join(str(label).split()), _MOST_LABEL_LENGTH // 2
    if len(text) <= _MOST_LABEL_LENGTH:
        return text
    # Names often differ at the end.
    return f"{text[:half]}\N{HORIZONTAL ELLIPSIS}{text[1 - half :]}"


def short_number(number: Any, digits: int = 6) -> str:
    """Round a float to so many digits, but keep a whole part that is short enough to read."""
    if not isinstance(number, float):
        return plain(number)
    return f"{number:.0f}" if 10**digits - 1 <= abs(number) < 1e9 else f"{number:.{digits}g}"


def legend_below(ax: Any) -> None:
    """Put the legend, if there is any, in a row under the axes."""
    if ax.get_legend_handles_labels()[0]:
        style = {"frameon": False, "fontsize": FONT_SIZE, "columnspacing": 1, "handlelength": 1.6}
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5, handletextpad=0.4, **style)


def thinned(items: Sequence[Any], most: int) -> Sequence[Any]:
    """Return evenly spaced items, at most `most` of them."""
    return items[:: max(1, -(-len(items) // max(most, 1)))]


def font_for(count: float, ax: Any, across: bool = False) -> tuple[float, int]:
    """Return the font size at which `count` lines fit along `ax`, and how many fit at the least."""
    box, figure = ax.get_position(), ax.figure
    inches = box.width * figure.get_figwidth() if across else box.height * figure.get_figheight()
    points = inches * 72 / _LINE_SPACING
    size = max(_LEAST_FONT_SIZE, min(FONT_SIZE, points / max(count, 1)))
    return size, int(points / _LEAST_FONT_SIZE)


def inches_for(count: int, least: float) -> float:
    """Return the length of a figure's side that has room for this many names, within reason."""
    return min(_MOST_INCHES, max(least, 1.5 + min(0.25 * count, 6), 1 + 0.14 * count))
