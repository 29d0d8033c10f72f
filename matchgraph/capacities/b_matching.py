"""`b_matching`: students to projects, reviewers to papers."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from itertools import compress
from typing import Any, Literal

import numpy as np

from matchgraph.capacities.limits import Limits, read_limits
from matchgraph.capacities.network import StuckError, select, select_from_larger_side
from matchgraph.capacities.result import BMatching, Evidence
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sides import require_settled_sides
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import InfeasibleError, listing
from matchgraph.model.instance import Choice, Instance, in_python_numbers, net_costs, prepare
from matchgraph.model.numbers import Unit
from matchgraph.rounding.belief import fits_doubles
from matchgraph.rounding.gaps import close_gap
from matchgraph.rounding.reduced import Bounds
from matchgraph.rounding.refinement import can_be_refined, refine
from matchgraph.rounding.rule import is_believed


def b_matching(
    problem: Any,
    capacity: Any,
    *,
    minimum: Any = 0,
    top_nodes: Iterable[Hashable] | None = None,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int = "full",
    limit: Any = None,
    exact: bool = False,
) -> BMatching:
    """Return the best set of edges in which each vertex has a number of partners within limits.

    Each edge is used once at most.

    Parameters
    ----------
    problem, top_nodes, weight, maximize, limit, exact
        As in `solve`.
    capacity : int, pair or dict
        The most partners of a vertex, or None for no limit. One number for all; or ``(top,
        bottom)``, each a number, a sequence in vertex order or a dict by label; or one dict, if
        the sides share no label. A vertex that a dict leaves out has capacity 1.
    minimum : int, pair or dict
        The fewest partners, in the same forms. A vertex that a dict leaves out has minimum 0.
    size : {"full", "maximum", "any"} or int
        As in `solve`. "full" fills every vertex on the side with the smaller total capacity.

    Returns
    -------
    BMatching
        With ``pairs``, ``rows``, ``cols``, ``cost``, ``potentials``, ``to_networkx()`` and
        ``verify()``.

    Raises
    ------
    InfeasibleError
        Naming vertices that need more partners than their ``neighbors`` can give.

    Examples
    --------
    >>> mg.b_matching([[1, 5], [1, 2], [1, 9]], capacity=(1, 2))
    <BMatching: 3 pairs, cost 4, [(0, 0), (1, 1), (2, 0)]>
    """
    data = read_problem(problem, top_nodes, weight)
    goal = read_goal(data, maximize, size, None, limit, exact)
    instance = prepare(data, goal)
    edges = instance.edges.compressed()
    degrees = np.concatenate(
        [np.diff(edges.row_start), np.bincount(edges.cols, minlength=edges.shape[1])]
    )
    limits = read_limits(data, degrees, capacity, minimum)
    if goal.size == "full" or any(isinstance(given, tuple | list) for given in (capacity, minimum)):
        require_settled_sides(data.lopsided_components)
    if goal.size == "full":
        limits = _with_a_side_filled(limits, edges.shape[0])
    count = goal.size if isinstance(goal.size, int) else None
    try:
        largest = _select_by_count(edges, limits, -1) if goal.size == "maximum" else None
        count = count if largest is None else len(largest.edges)
        working = close_gap(instance._replace(edges=edges))
        best = _select_precisely(working, limits, count)
    except StuckError:
        raise _explain(data, edges, limits, goal.size) from None
    kind = Fraction if goal.exact and data.unit.kind is float else data.unit.kind
    unit, gap = Unit(kind, instance.denominator), working.gap and working.gap.times(best.factor)
    return BMatching(data, goal, Evidence(edges, unit, limits, best, largest, gap))


def _with_a_side_filled(limits: Limits, row_count: int) -> Limits:
    is_row = np.arange(len(limits.most)) < row_count
    filled = is_row if limits.most[is_row].sum() <= limits.most[~is_row].sum() else ~is_row
    return limits._replace(least=np.where(filled, limits.most, limits.least))


def _select_by_count(edges: SparseEdges, limits: Limits, sign: int) -> Choice:
    """Return the fewest edges that the limits allow, or with a negative sign the most."""
    return select(edges._replace(weights=np.full(len(edges.cols), float(sign))), limits, None)


def _select_precisely(instance: Instance, limits: Limits, size: int | None) -> Choice:
    """Choose the best edges, as precisely as the rule for rounding asks."""

    def solve(part: Instance) -> Choice:
        found = select_from_larger_side(net_costs(part, None).compressed(), limits, size)
        if part.prices is None:
            return found
        return found._replace(potentials=found.potentials + part.prices)

    if not can_be_refined(instance):
        exact, factor = in_python_numbers(instance)
        return solve(exact)._replace(factor=factor)
    rough = solve(instance) if fits_doubles(instance) else None
    if rough is not None:
        own = instance.edges.weights[rough.edges]
        rooms = map(np.sum, np.split(limits.most, instance.edges.shape[:1]))
        could_grow = size is None and len(own) < min(rooms)
        if is_believed(instance, rough.scale, np.append(own, 0) if could_grow else own):
            return rough
    return refine(instance, Bounds(*limits, size is None, False), solve, rough)


def _explain(
    data: GraphData, edges: SparseEdges, limits: Limits, size: str | int
) -> InfeasibleError:
    unbound = limits._replace(least=np.zeros_like(limits.least))
    most = len(_select_by_count(edges, unbound, -1).edges)
    try:
        fewest = len(_select_by_count(edges, limits, 1).edges)
    except StuckError as error:
        return _shortage(data, edges, limits, error.reached, most, size == "full")
    message = f"there is no choice of {size} pairs: the limits allow from {fewest} to {most}"
    return InfeasibleError(message, most, [], [], "top")


def _shortage(
    data: GraphData, edges: SparseEdges, limits: Limits, reached: Array, most: int, is_full: bool
) -> InfeasibleError:
    """Read off a cut the vertices whose minimums their neighbours cannot meet."""
    row_count, vertex_count = edges.shape[0], sum(edges.shape)
    own, other = slice(row_count), slice(row_count, vertex_count)
    side, labels, others, is_short = "top", data.top, data.bottom, reached[own]
    if reached[vertex_count]:  # the rows could hand their flow back, so the columns are short of it
        own, other, edges = other, own, edges.transposed()
        side, labels, others, is_short = "bottom", data.bottom, data.top, ~reached[own]
    is_short = is_short & (limits.least[own] > 0)
    links = np.bincount(edges.cols[edges.by_row(is_short)], minlength=edges.shape[1])
    need, supply = limits.least[own][is_short].sum(), np.minimum(links, limits.most[other]).sum()
    vertices, neighbors = list(compress(labels, is_short)), list(compress(others, links))
    cure = 'lower a minimum, or pass size="maximum"' if is_full else "or lower a minimum"
    message = (
        f"the limits cannot be met: {side} vertices {listing(vertices)} need {need} partners in "
        f"all, and their neighbors {listing(neighbors)} can give {supply}. Raise a capacity, {cure}"
    )
    return InfeasibleError(message, most, vertices, neighbors, side)
