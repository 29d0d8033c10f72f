"""`solve`: from any problem to a proved optimal matching."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, Literal

import numpy as np

from matchgraph._lazy import nx
from matchgraph.engine import full
from matchgraph.engine.equal_weights import has_equal_weights, solve_by_count
from matchgraph.engine.max_cardinality import Largest, explain_shortfall
from matchgraph.engine.sizes import Target, find_target, solve_in_doubles
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.progress import shown
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.goal import Goal
from matchgraph.model.instance import (
    Instance,
    NoPathError,
    Solution,
    in_python_numbers,
    is_limited_in_a_copy,
    limit_test,
    prepare,
    present,
)
from matchgraph.model.matching import Matching
from matchgraph.model.points import PointEdges, TooManyPairsError, with_finest_of
from matchgraph.recurrent.recurrence import solve_by_recurrence
from matchgraph.rounding.big_m import shrink_big_m
from matchgraph.rounding.refinement import can_be_refined, solve_precisely
from matchgraph.solvers import points, small_batches
from matchgraph.solvers.shuffling import Shuffle


def solve(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
    method: Literal["auto", "recurrent"] = "auto",
    seed: int | np.random.Generator | None = None,
    progress: bool = False,
) -> Matching:
    """Return the matching of least total weight in a bipartite graph.

    A matching is a set of edges of which no two share a vertex. By default it must cover the
    smaller side, which is the assignment problem. Integers, fractions and decimals are solved
    exactly, and floats in doubles, which are refined wherever rounding could matter.

    Parameters
    ----------
    problem : networkx graph, matrix, data frame, dict of dicts or BipartiteGraph
        In a matrix, rows are the top vertices and columns the bottom ones. None, a masked cell
        and ``inf`` (``-inf`` when maximising) are missing edges. For distances between points, see
        `BipartiteGraph.from_points`.
    top_nodes : collection of nodes, optional
        The top side of a networkx graph. By default the ``bipartite`` attribute decides, or
        else a two-colouring.
    weight : str, callable or None
        The edge attribute to read, which counts as 1 where it is absent; None for all 1; or
        ``f(u, v, data)``, which hides an edge by returning None.
    maximize : bool
        Seek the greatest total weight instead.
    size : {"full", "maximum", "any"} or int, optional
        Cover the smaller side; or take the best of the largest matchings; or the best of any
        size; or the best with exactly this many edges. The default is "full", or "any" when
        `unmatched_cost` is given.
    unmatched_cost : number or pair, optional
        The price of leaving a vertex out, added to the objective (subtracted when maximising).
        One number, or ``(top, bottom)``, each a number, a sequence in vertex order or a mapping
        by label.
    limit : number, optional
        Edges worse than this are absent during the solve.
    exact : bool
        Treat floats as the rationals that they are. The cost is then a `Fraction`.
    method : {"auto", "recurrent"}
        "recurrent" is Matsiy's method from the empty matching, as in `grow`. "auto" may set the
        potentials by an auction first, and also ends by shortest augmenting paths.
    seed : int or numpy.random.Generator, optional
        Break ties at random, repeatably. Without it they tend to favour the earlier vertices.
    progress : bool
        Show a progress bar on standard error.

    Returns
    -------
    Matching

    Raises
    ------
    InfeasibleError
        If no matching has the size asked for.
    networkx.AmbiguousSolution
        If no sides are given, and the answer depends on how a disconnected graph is coloured.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("Ann", "mop", 4), ("Ann", "dust", 1), ("Bo", "dust", 2)])
    >>> mg.solve(G)
    <Matching: 2 pairs, cost 6, [('Ann', 'mop'), ('Bo', 'dust')]>
    >>> mg.solve(G, unmatched_cost=1)
    <Matching: 1 pair, cost 1, objective 3, [('Ann', 'dust')]>
    """
    if (
        not progress
        and seed is None
        and is_plain_request(top_nodes, weight, exact, method)
        and (request := small_batches.read_request(problem, maximize, size, unmatched_cost, limit))
        and (matching := small_batches.solve_one(problem, request)) is not None
    ):
        return matching
    if method not in ("auto", "recurrent"):
        raise ValueError(f"method is {brief(method)}; use 'auto' or 'recurrent'")
    data = read_problem(problem, top_nodes, weight, keeps_points=True)
    goal = read_goal(data, maximize, size, unmatched_cost, limit, exact)
    with shown(progress):
        if seed is None:
            return solve_goal(data, goal, recurrent=method == "recurrent")
        shuffle = Shuffle(seed, data.edges.shape)
        found = solve_goal(*shuffle.problem(data, goal), recurrent=method == "recurrent")
        return Matching(with_finest_of(data, found._data), goal, shuffle.restored(found._answer))


def is_plain_request(top_nodes: Any, weight: Any, exact: Any, method: Any) -> bool:
    """Return whether these arguments of `solve` are as they are by default."""
    return top_nodes is None and exact is False and weight == "weight" and method == "auto"


def solve_goal(data: GraphData, goal: Goal, recurrent: bool = False) -> Matching:
    """Solve a problem that has been read and checked."""
    if isinstance(data.edges, PointEdges):
        return _solve_points(data, goal, recurrent)
    if (matching := _solve_if_limit_is_idle(data, goal, recurrent)) is not None:
        return matching
    return _solve_as_laid_out(data, goal, recurrent)


def _solve_as_laid_out(data: GraphData, goal: Goal, recurrent: bool) -> Matching:
    instance = prepare(data, goal)
    largest: Largest | None
    try:
        if has_equal_weights(instance) and not recurrent:
            working, (solution, largest) = instance, solve_by_count(instance, goal.size)
        else:
            target, working = find_target(instance, goal.size, recurrent), shrink_big_m(instance)
            solution, largest = optimise(working, target), target.largest
    except NoPathError:
        wanted = goal.size if isinstance(goal.size, int) else min(data.edges.shape)
        raise explain_shortfall(data, instance.edges, wanted) from None
    refuse_ambiguity(data, goal)
    largest = largest if goal.size != "any" else None
    cover = largest and (~largest.crowded_rows, largest.scarce_cols)
    weights = instance.edges.weights_of(solution.col_of_row)
    return present(data, goal, working, solution, weights, cover=cover)


def _solve_points(data: GraphData, goal: Goal, recurrent: bool) -> Matching:
    """Search a tree, unless stored edges are faster or too many pairs turn out to matter."""
    is_grown = recurrent or (isinstance(goal.size, int) and goal.size < data.full_size)
    if (stored := points.stored_if_better(data, goal, is_grown=is_grown)) is None:
        if simpler := points.without_idle_prices(data, goal):
            found = _solve_points(data, simpler, recurrent)
            if answer := points.with_idle_prices(goal, found._answer):
                return Matching(found._data, goal, answer)
        with suppress(TooManyPairsError):
            return _solve_as_laid_out(data, goal, recurrent)
        stored = points.stored(data, goal)
    return Matching(with_finest_of(data, stored), goal, solve_goal(stored, goal, recurrent)._answer)


def _solve_if_limit_is_idle(data: GraphData, goal: Goal, recurrent: bool) -> Matching | None:
    """A limit that keeps much of a large matrix seldom binds, and applying it takes a copy.

    An optimum of all the edges that is within the limit is an optimum of those within it.
    """
    is_large = data.edges.weights.size > full.MOST_SMALL_CELLS
    if not (is_large and goal.limit is not None and is_limited_in_a_copy(data, goal)):
        return None
    try:
        size = "full" if goal.size == "maximum" else goal.size
        answer = solve_goal(data, goal._replace(limit=None, size=size), recurrent)._answer
    except errors.InfeasibleError:
        return None
    is_idle = limit_test(data, goal)(data.edges.weights_of(answer.col_of_row)).all()
    return Matching(data, goal, answer) if is_idle else None


def solve_exactly(data: GraphData, goal: Goal) -> Matching:
    """Do as `solve_goal` without rounding, but keep the cost in the type of the weights."""
    answer = solve_goal(data, goal._replace(exact=True))._answer
    kind = answer.unit.kind if goal.exact else data.unit.kind
    return Matching(data, goal, answer._replace(unit=answer.unit._replace(kind=kind)))


def optimise(instance: Instance, target: Target) -> Solution:
    """Solve as precisely as the rule for rounding asks."""
    if can_be_refined(instance):
        return solve_precisely(instance, target.size, partial(solve_in_doubles, target=target))
    exact, factor = in_python_numbers(instance)
    return solve_by_recurrence(exact, target.size)._replace(factor=factor)


def refuse_ambiguity(data: GraphData, goal: Goal) -> None:
    """Raise if turning a component over could change the answer to a problem that has one."""
    lopsided = data.lopsided_components
    if lopsided is None:
        return
    if goal.size == "full" and lopsided > 1:
        consequence, cure = "whether a full matching exists", 'Pass top_nodes, or size="maximum"'
    elif goal.prices and _sides_matter(goal.prices.stored.tolist(), len(data.top), lopsided):
        consequence, cure = "which prices apply", "Pass top_nodes"
    else:
        return
    raise nx.AmbiguousSolution(
        f"the graph is disconnected, and {consequence} depends on which side of each component "
        f"is the top. {cure}"
    )


def _sides_matter(prices: list[Any], top_count: int, lopsided: int) -> bool:
    # A balanced component leaves out as many tops as bottoms, so only their sum counts there.
    groups = [prices] if lopsided else [prices[:top_count], prices[top_count:]]
    return any(len(set(group)) > 1 for group in groups)
