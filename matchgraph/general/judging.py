"""`check`, for general graphs."""

from typing import Any, Literal

from matchgraph.analysis.check import Verdict, judge
from matchgraph.general.graph import read_general
from matchgraph.general.solving import solve_goal
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal


def check(
    problem: Any,
    pairs: Any,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
) -> Verdict:
    """Judge a matching from any source, as `matchgraph.check` does in a bipartite graph.

    `pairs` may be in either order, or a dict of partners. The other parameters are those of
    `solve`. The verdict's ``potentials`` are as in `Pairing`.

    Examples
    --------
    >>> mg.general.check(nx.path_graph(4), {(2, 1)}, size="maximum")
    <Verdict: not optimal: replacing [(1, 2)] by [(0, 1), (2, 3)] makes it larger>
    """
    data = read_general(problem, weight)
    goal = read_goal(data, maximize, size, unmatched_cost, limit, exact)
    return judge(data, goal, pairs, solve_goal)
