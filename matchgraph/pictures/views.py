"""Each picture, drawn on given axes."""

from typing import Any

import numpy as np

from matchgraph.capacities.plan import Transport
from matchgraph.capacities.result import BMatching, ProvedFlow
from matchgraph.engine.max_cardinality import match_most
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model import errors
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.errors import counted
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import Unit
from matchgraph.pictures.plane import draw_plane
from matchgraph.pictures.style import (
    BLUE,
    FONT_SIZE,
    GREY,
    ORANGE,
    VERMILION,
    font_for,
    plain,
    short_number,
    thinned,
)
from matchgraph.pictures.two_columns import TwoColumns
from matchgraph.points.storage import with_matrix
from matchgraph.solvers.growth import Step

_MOST_PIXELS = 1000  # on a side of a matrix
_MOST_CELLS_WRITTEN = 12


def draw_matching(ax: Any, matching: Matching) -> None:
    data, pairs = with_matrix(graph_of(matching)), (matching.rows, matching.cols)
    picture = TwoColumns(ax, data, pairs)
    _add_pairs(picture, matching)
    for side, ends in enumerate(pairs):
        free = np.setdiff1d(np.arange(data.edges.shape[side]), ends)
        is_first = side == 0 or len(matching) == len(data.top)
        picture.dots(side, free, "white", GREY, label="unmatched" if is_first else None)
    picture.finish(summary(matching))


def draw_allocation(ax: Any, result: BMatching) -> None:
    """A vertex that can take several partners has its load, and its capacity, beside its name."""
    data, names, left_out = with_matrix(result._data), [], []
    for loads, unfilled in zip(
        result.loads, (result.unfilled_top, result.unfilled_bottom), strict=True
    ):
        places = {label: load + unfilled.get(label, 0) for label, load in loads.items()}
        is_shared = max(places.values(), default=0) > 1
        counts = {
            label: f"{load} of {places[label]}" if label in unfilled else load
            for label, load in loads.items()
        }
        names.append([f"{label} ({counts[label]})" if is_shared else label for label in loads])
        left_out.append(np.flatnonzero([load == 0 for load in loads.values()]))
    picture = TwoColumns(
        ax, data, (result.rows, result.cols), (left_out[0], left_out[1]), (names[0], names[1])
    )
    _add_pairs(picture, result)
    picture.dots(0, left_out[0], VERMILION, label="left out")
    picture.finish(summary(result))


def draw_transport(ax: Any, plan: Transport) -> None:
    """A line is as wide as its flow is large. Each vertex has its total beside its name."""
    top, bottom = (
        [f"{plain(label)} ({short_number(load)})" for label, load in loads.items()]
        for loads in plan.loads
    )
    pairs = plan.rows, plan.cols
    picture = TwoColumns(ax, with_matrix(plan._data), pairs, names=(top, bottom))
    picture.lines(
        *pairs, BLUE, _widths(plan), alpha=0.8, label="route: the wider, the more is moved"
    )
    for side, ends in enumerate(pairs):
        picture.dots(side, ends, BLUE)
    picture.weights(*pairs, list(plan.flows.values()))
    picture.finish(summary(plan))


def _widths(result: Matching | ProvedFlow) -> Any:
    """Return the widths of the pairs' lines, where that of a pair in a matching is 1."""
    if not (isinstance(result, Transport) and len(result)):
        return 1.0
    amounts = result._answer.amounts
    return 0.2 + 2.8 * (amounts / amounts.max()).astype(float)


def draw_points(ax: Any, result: Matching | ProvedFlow) -> None:
    """Those that are left out are ringed, on a side where they are the exception."""
    data, pairs = graph_of(result), (result.rows, result.cols)
    loads = map(np.bincount, pairs, (None, None), data.edges.shape)
    free = [np.flatnonzero(each == 0) for each in loads]
    marked = [each if len(each) <= len(result) else each[:0] for each in free]
    draw_plane(ax, data, pairs, marked, "left out", _widths(result))
    ax.set_title(summary(result), size=11)


def draw_step(ax: Any, step: Step, facing: Matching | None = None) -> None:
    """`facing` keeps the vertices in the same places from one step to the next."""
    matching, data = step.matching, step.matching._data
    rows, cols = _positions(data.top, step.path[::2]), _positions(data.bottom, step.path[1::2])
    if facing is None:
        picture = TwoColumns(ax, data, (matching.rows, matching.cols), (rows, cols))
    else:
        picture = TwoColumns(ax, data, (facing.rows, facing.cols))
    picture.lines(rows, cols, VERMILION, 1.5, label="added")
    picture.lines(rows[1:], cols[:-1], ORANGE, 1.1, linestyles=(0, (2, 1.5)), label="dropped")
    _add_pairs(picture, matching, "kept", skip=rows)
    picture.finish(f"step {step.size}: cost {short_number(step.cost)}")


def draw_violator(
    ax: Any, data: GraphData, error: "errors.InfeasibleError", of_amounts: bool
) -> None:
    side, labels = int(error.side == "bottom"), (data.top, data.bottom)
    crowd, scarce = (
        _positions(labels[side], error.vertices),
        _positions(labels[1 - side], error.neighbors),
    )
    most = (
        f"{short_number(error.max_size)} moved" if of_amounts else counted(error.max_size, "pair")
    )
    title = f"infeasible: at most {most}"
    if data.plane:
        marked = [crowd[:0], crowd] if side else [crowd, crowd[:0]]
        mark = f"{len(crowd)} short of partners,\nwith {len(scarce)} in reach"
        draw_plane(ax, data, (crowd[:0], crowd[:0]), marked, mark)
        ax.set_title(title, size=11)
        return
    data = with_matrix(data)
    col_of_row = match_most(data.edges)
    pairs = (col_of_row != NONE).nonzero()[0], col_of_row[col_of_row != NONE]
    picture = TwoColumns(ax, data, pairs, (scarce, crowd) if side else (crowd, scarce))
    ends = picture.edges.rows(), picture.edges.cols
    inside = (np.isin(ends[side], crowd) & np.isin(ends[1 - side], scarce)).nonzero()[0]
    inside = np.array(thinned(inside.tolist(), 1500), int)
    alpha = np.clip(8 / max(len(inside), 1) ** 0.6, 0.15, 1)
    picture.lines(ends[0][inside], ends[1][inside], VERMILION, 0.7, alpha=alpha)
    picture.dots(side, crowd, VERMILION, label=f"{len(crowd)} short of partners")
    picture.dots(1 - side, scarce, BLUE, marker="s", label=f"the {len(scarce)} in their reach")
    picture.finish(title)


def draw_matrix(ax: Any, matching: Matching | ProvedFlow) -> None:
    """Beyond a few cells, each row's label also names its partners."""
    from matplotlib.patches import Rectangle

    data = graph_of(matching)
    (row_count, col_count), count = data.edges.shape, max(*data.edges.shape, 1)
    image = _image(data, matching._goal.maximize)
    if image.size:
        extent = (-0.5, col_count - 0.5, row_count - 0.5, -0.5)
        shown = ax.imshow(
            image, cmap="cividis", extent=extent, aspect="auto", interpolation="nearest"
        )
        ax.figure.colorbar(shown, ax=ax, label="weight")
    if count <= _MOST_CELLS_WRITTEN:
        size = FONT_SIZE * min(1, 9 / max(col_count, 1))
        for (row, col), weight in np.ndenumerate(image):
            if np.isfinite(weight):
                colour = "white" if shown.norm(weight) < 0.55 else "black"
                ax.text(
                    col, row, f"{weight:.4g}", ha="center", va="center", size=size, color=colour
                )
        for row, col in zip(matching.rows, matching.cols, strict=True):
            ax.add_patch(
                Rectangle((col - 0.46, row - 0.46), 0.92, 0.92, fill=False, color=VERMILION, lw=3)
            )
    else:
        area = np.clip(260 / count, 4, 12) ** 2
        ax.scatter(
            matching.cols, matching.rows, area, VERMILION, edgecolors="white", linewidths=0.6
        )
    tops = [plain(label) for label in data.top]
    if count > _MOST_CELLS_WRITTEN:
        partners: dict[int, list[str]] = {}
        for row, col in zip(matching.rows.tolist(), matching.cols.tolist(), strict=True):
            partners.setdefault(row, []).append(plain(data.bottom[col]))
        for row, names in partners.items():
            tops[row] += f" \N{RIGHTWARDS ARROW} {', '.join(names[:3])}" + ", ..." * (
                len(names) > 3
            )
    for axis, names in ((ax.yaxis, tops), (ax.xaxis, [plain(label) for label in data.bottom])):
        size, room = font_for(len(names), ax, across=axis is ax.xaxis)
        ticks = thinned(range(len(names)), room)
        axis.set_ticks(ticks, [names[tick] for tick in ticks], parse_math=False, size=size)
    if sum(len(label.get_text()) for label in ax.get_xticklabels()) > 45:
        ax.tick_params("x", labelrotation=90)
    ax.set_title(f"{summary(matching)}; red marks a pair", size=11)


def draw_curve(ax: Any, costs: list[Any]) -> None:
    from matplotlib.ticker import MaxNLocator

    ax.plot(
        list(map(Unit(float).number, costs)), color=BLUE, marker="o" if len(costs) <= 30 else None
    )
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="pairs", ylabel="best total weight")
    ax.grid(alpha=0.3)


def graph_of(matching: Matching | ProvedFlow) -> GraphData:
    """Return the problem of which a matching is the optimum."""
    return matching._data if isinstance(matching, ProvedFlow) else matching._proof()[0]


def _add_pairs(
    picture: TwoColumns, matching: Matching | ProvedFlow, label: str = "pair", skip: Any = ()
) -> None:
    rows, cols = matching.rows, matching.cols
    kept = ~np.isin(rows, skip)
    picture.lines(rows[kept], cols[kept], BLUE, label=label)
    picture.dots(0, rows, BLUE)
    picture.dots(1, cols, BLUE)
    picture.weights(rows, cols, [weight for _, _, weight in matching._weighted_pairs()])


def summary(matching: Matching | ProvedFlow) -> str:
    size = counted(len(matching), "pair")
    if isinstance(matching, Transport):
        size = f"{short_number(matching.amount)} moved on {counted(len(matching), 'route')}"
    return f"{size}, cost {short_number(matching.cost)}"


def _positions(labels: Labels, chosen: list[Any]) -> Array:
    position = {label: index for index, label in enumerate(labels)}
    return np.array([position[label] for label in chosen], int)


def _image(data: GraphData, maximize: bool) -> Array:
    """Return the weights, NaN where missing. Where cells share a pixel, it shows the best."""
    shape = np.array(data.edges.shape)
    pixels = np.minimum(shape, _MOST_PIXELS)
    image = np.full(pixels, np.nan)
    edges = with_matrix(data).edges.compressed()
    places = (
        edges.rows().astype(int) * pixels[0] // shape[0],
        edges.cols.astype(int) * pixels[1] // shape[1],
    )
    weights = data.unit._replace(kind=float).numbers(edges.weights)
    (np.fmax if maximize else np.fmin).at(image, places, weights)
    return image
