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
from matchgraph.model.data import GraphData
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
        return _draw_one_group(ax, subject, kind, options)
    if isinstance(subject, Step | Matching | ProvedFlow):
        if options:
            raise TypeError(
                f"{', '.join(options)} would not change a finished matching; pass the problem"
            )
        return _draw_answer(ax, subject, kind)
    _refuse_other_results(subject)
    return _draw_problem(ax, subject, kind, options)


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


def _draw_one_group(ax: Any, subject: Any, kind: str, options: dict[str, Any]) -> Any:
    if kind != "graph" or options.keys() - {"pos"}:
        name = type(subject).__name__
        raise ValueError(f"a {name} is drawn as a graph, and its only option is pos")
    if isinstance(subject, Tour | CycleCover):
        draw_route(ax := new_axes(ax, 6.4, 7.2), subject, options.get("pos"))
        return ax
    pairing = subject if isinstance(subject, Pairing) else subject.matching
    return draw_pairing(ax, pairing, options.get("pos"))


def _refuse_other_results(subject: Any) -> None:
    if isinstance(subject, errors.InfeasibleError):
        raise TypeError("an error does not hold its graph; pass the problem that raised it")
    is_ours = type(subject).__module__.startswith("matchgraph.")
    if is_ours and not isinstance(subject, BipartiteGraph | general.Graph):
        cure = "its .matching" if hasattr(subject, "matching") else "the problem or a matching"
        raise TypeError(f"this {type(subject).__name__} has no picture; draw {cure}")


def _draw_problem(ax: Any, problem: Any, kind: str, options: dict[str, Any]) -> Any:
    """Solve the problem, and draw its answer or the reason why it has none."""
    top_nodes, weight = options.pop("top_nodes", None), options.pop("weight", "weight")
    data = read_problem(problem, top_nodes, weight, keeps_points=True)
    solver: Any = (
        transport if "supply" in options else b_matching if "capacity" in options else solve
    )
    if kind == "curve":
        return _draw_curve(ax, data, options, is_flow=solver is not solve)
    try:
        answer = solver(BipartiteGraph(data), **options)
    except errors.InfeasibleError as error:
        if error.rules:  # which no picture shows
            raise
        height = 6.4 if data.plane else _height(data.edges.shape)
        views.draw_violator(ax := new_axes(ax, height), data, error, solver is transport)
        return ax
    return _draw_view(ax, answer, data, kind)


def _draw_answer(ax: Any, answer: Any, kind: str) -> Any:
    matching = answer.matching if isinstance(answer, Step) else answer
    data = views.graph_of(matching)
    if kind == "curve":
        options = {"maximize": matching._goal.maximize}
        return _draw_curve(ax, data, options, is_flow=isinstance(matching, ProvedFlow))
    if isinstance(answer, Step) and kind == "graph" and not data.plane:
        views.draw_step(ax := new_axes(ax, _height(data.edges.shape)), answer)
        return ax
    return _draw_view(ax, matching, data, kind)


def _draw_curve(ax: Any, data: GraphData, options: dict[str, Any], is_flow: bool) -> Any:
    if is_flow:
        raise ValueError("a curve is for one partner each; draw the 'graph' or the 'matrix'")
    views.draw_curve(ax := new_axes(ax), cost_curve(BipartiteGraph(data), **options))
    return ax


def _draw_view(ax: Any, matching: Any, data: GraphData, kind: str) -> Any:
    """Choose the picture of a matching or a flow, and the size of a new figure for it."""
    rows, cols = shape = data.edges.shape
    if kind == "matrix":
        ax = new_axes(
            ax, inches_for(rows, 4.8) + (cols > 12), inches_for(cols, 6.4) + 2 * (rows > 12)
        )
        views.draw_matrix(ax, matching)
    elif data.plane:
        views.draw_points(ax := new_axes(ax, 6, 7.2), matching)
    elif isinstance(matching, Transport):
        views.draw_transport(ax := new_axes(ax, _height(shape)), matching)
    elif isinstance(matching, BMatching):
        if rows > _MOST_JOINED and len(matching) + rows + cols <= roster.MOST_LINES:
            return roster.draw_roster(ax, matching, views.summary(matching))
        views.draw_allocation(ax := new_axes(ax, _height(shape)), matching)
    else:
        views.draw_matching(ax := new_axes(ax, _height(shape)), matching)
    return ax


def _height(shape: tuple[int, int]) -> float:
    return inches_for(max(shape), 3.2)
