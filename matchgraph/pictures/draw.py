"""`draw` and `animate`."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal

from matchgraph import general
from matchgraph.capacities.b_matching import b_matching
from matchgraph.capacities.plan import Transport
from matchgraph.capacities.result import BMatching, ProvedFlow
from matchgraph.capacities.transport import transport
from matchgraph.general import Pairing
from matchgraph.inputs.graph import BipartiteGraph, read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.model import errors
from matchgraph.model.errors import brief
from matchgraph.model.matching import Matching
from matchgraph.pictures import roster, views
from matchgraph.pictures.cycles import draw_route
from matchgraph.pictures.network import draw_pairing
from matchgraph.pictures.style import inches_for, new_axes
from matchgraph.routing.covers import CycleCover
from matchgraph.routing.tour import Tour
from matchgraph.solvers.growth import Step, cost_curve, grow
from matchgraph.solvers.solve import solve

_MOST_JOINED = 12  # top vertices of an allocation that is drawn with lines


def draw(
    subject: Any,
    kind: Literal["graph", "matrix", "curve"] = "graph",
    *,
    ax: Any = None,
    **options: Any,
) -> Any:
    """Draw a matching, a step of `grow`, or the answer to a problem. It needs the extra ``plot``.

    Parameters
    ----------
    subject : Matching, BMatching, Transport, Pairing, Tour, CycleCover, Step or problem
        A problem is solved first. If it is infeasible, the picture shows its Hall violator.
    kind : {"graph", "matrix", "curve"}
        Two columns of vertices, with a step's augmenting path; the weights with the chosen cells;
        or the best cost of each size. The graph of points in a plane shows them where they lie,
        and that of an allocation lists each bottom vertex's partners with their ranks.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    **options
        For a problem, the arguments of `solve`; with `capacity`, those of `b_matching`; with
        `supply`, those of `transport`; or for a curve, those of `cost_curve`. For a
        `general.Pairing`, a `Tour` or a `CycleCover`, `pos` gives each vertex's place, as
        networkx's layouts do.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if kind not in ("graph", "matrix", "curve"):
        raise ValueError(f"kind is {brief(kind)}; use 'graph', 'matrix' or 'curve'")
    if isinstance(subject, Pairing | general.Step | Tour | CycleCover):
        if kind != "graph" or options.keys() - {"pos"}:
            name = type(subject).__name__
            raise ValueError(f"a {name} is drawn as a graph, and its only option is pos")
        if isinstance(subject, Tour | CycleCover):
            draw_route(ax := new_axes(ax, 6.4, 7.2), subject, options.get("pos"))
            return ax
        pairing = subject if isinstance(subject, Pairing) else subject.matching
        return draw_pairing(ax, pairing, options.get("pos"))
    matching: Any = subject.matching if isinstance(subject, Step) else subject
    if isinstance(matching, Matching | ProvedFlow):
        if options:
            raise TypeError(
                f"{', '.join(options)} would not change a finished matching; pass the problem"
            )
        data, options = views.graph_of(matching), {"maximize": matching._goal.maximize}
    elif isinstance(subject, errors.InfeasibleError):
        raise TypeError("an error does not hold its graph; pass the problem that raised it")
    elif _is_other_result(subject):
        cure = "its .matching" if hasattr(subject, "matching") else "the problem or a matching"
        raise TypeError(f"this {type(subject).__name__} has no picture; draw {cure}")
    else:
        data = read_problem(
            subject,
            options.pop("top_nodes", None),
            options.pop("weight", "weight"),
            keeps_points=True,
        )
        solver: Any = (
            transport if "supply" in options else b_matching if "capacity" in options else solve
        )
        try:
            matching = None if kind == "curve" else solver(BipartiteGraph(data), **options)
        except errors.InfeasibleError as error:
            if error.rules:  # which no picture shows
                raise
            height = 6.4 if data.plane else _height(data.edges.shape)
            views.draw_violator(ax := new_axes(ax, height), data, error, solver is transport)
            return ax
    if kind == "curve":
        if isinstance(matching, ProvedFlow) or options.keys() & {"capacity", "supply"}:
            raise ValueError("a curve is for one partner each; draw the 'graph' or the 'matrix'")
        views.draw_curve(ax := new_axes(ax), cost_curve(BipartiteGraph(data), **options))
    elif kind == "matrix":
        rows, cols = data.edges.shape
        ax = new_axes(
            ax, inches_for(rows, 4.8) + (cols > 12), inches_for(cols, 6.4) + 2 * (rows > 12)
        )
        views.draw_matrix(ax, matching)
    elif data.plane:
        views.draw_points(ax := new_axes(ax, 6, 7.2), matching)
    elif isinstance(matching, Transport):
        views.draw_transport(ax := new_axes(ax, _height(data.edges.shape)), matching)
    elif isinstance(matching, BMatching):
        if (
            len(data.top) > _MOST_JOINED
            and len(matching) + sum(data.edges.shape) <= roster.MOST_LINES
        ):
            return roster.draw_roster(ax, matching, views.summary(matching))
        views.draw_allocation(ax := new_axes(ax, _height(data.edges.shape)), matching)
    elif isinstance(subject, Step):
        views.draw_step(ax := new_axes(ax, _height(data.edges.shape)), subject)
    else:
        views.draw_matching(ax := new_axes(ax, _height(data.edges.shape)), matching)
    return ax


def animate(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    ax: Any = None,
) -> Any:
    """Return a matplotlib animation of `grow`, a frame a step. It needs the extra ``plot``.

    Save it with ``.save("growth.gif")``, or show it in a notebook with ``.to_jshtml()``. The other
    parameters are those of `solve` and `draw`.
    """
    steps = list(grow(problem, top_nodes=top_nodes, weight=weight, maximize=maximize))
    if not steps:
        raise ValueError("the graph has no edges, so there is nothing to animate")
    last = steps[-1].matching
    ax = new_axes(ax, _height(last._data.edges.shape))
    from matplotlib.animation import FuncAnimation

    def show(step: Step) -> None:
        ax.clear()
        views.draw_step(ax, step, facing=last)

    return FuncAnimation(ax.figure, show, steps, interval=max(100, min(1000, 15_000 // len(steps))))


def _is_other_result(subject: Any) -> bool:
    is_ours = type(subject).__module__.startswith("matchgraph.")
    return is_ours and not isinstance(subject, BipartiteGraph | general.Graph)


def _height(shape: tuple[int, int]) -> float:
    return inches_for(max(shape), 3.2)
