"""`solve`: from any problem to a proved optimal matching."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal

import numpy as np

from matchgraph.dispatch import solve_goal
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.progress import shown
from matchgraph.model.errors import brief
from matchgraph.model.matching import Matching
from matchgraph.points.storage import with_finest_of
from matchgraph.solvers import small_batches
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
