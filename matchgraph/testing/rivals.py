"""`cross_check`: one problem through matchgraph, networkx and scipy."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from matchgraph.analysis.check import judge
from matchgraph.dispatch import solve_goal
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import InfeasibleError
from matchgraph.model.goal import Goal
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import as_kind
from matchgraph.testing.oracle import exact_weights

Positions = Iterable[tuple[int, int]]

# scipy's sparse solver can take time in proportion to the weights, and for ever on floats.
_MOST_SPARSE_WEIGHT = 10**6


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `cross_check` found. It is true if all solvers agree, and prints as a report.

    Attributes
    ----------
    findings : dict
        For each solver that ran, what it answered, in a sentence.
    wrong : list
        The solvers whose answers are refuted.
    """

    findings: dict[str, str]
    wrong: list[str]

    @property
    def agree(self) -> bool:
        return not self.wrong

    def __bool__(self) -> bool:
        return self.agree

    def __repr__(self) -> str:
        headline = "all agree" if self.agree else f"wrong: {', '.join(self.wrong)}"
        return "\n".join([headline, *(f"  {name}: {text}" for name, text in self.findings.items())])


def cross_check(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
) -> Comparison:
    """Seek the best full matching with matchgraph, networkx and scipy, and judge each answer.

    Proofs decide who is right, not a majority, and different pairs of equal cost agree. The rivals
    get a dense matrix of doubles. scipy's sparse solver runs only on integers up to a million.
    The arguments are those of `matchgraph.solve`.
    """
    data = read_problem(problem, top_nodes, weight)
    goal = read_goal(data, maximize)
    costs = _as_doubles(data, goal)
    findings, wrong = {}, []
    try:
        findings["matchgraph"] = judge(data, goal, solve_goal(data, goal)).reason
        is_feasible = True
    except InfeasibleError as error:
        findings["matchgraph"], is_feasible = f"infeasible: {error}", False
    rivals = {"networkx": _by_networkx, "scipy": _by_scipy}
    finite = costs[np.isfinite(costs)]
    if ((finite == np.floor(finite)) & (np.abs(finite) <= _MOST_SPARSE_WEIGHT)).all():
        rivals["scipy sparse"] = _by_sparse_scipy
    for name, rival in rivals.items():
        is_right, findings[name] = _judge_rival(data, goal, rival, costs, is_feasible)
        wrong += [] if is_right else [name]
    return Comparison(findings, wrong)


def _judge_rival(
    data: GraphData, goal: Goal, rival: Callable[[Array], Positions], costs: Array, feasible: bool
) -> tuple[bool, str]:
    try:
        pairs = [(data.top[row], data.bottom[col]) for row, col in rival(costs)]
    except (ValueError, nx.NetworkXException) as error:
        return not feasible, f"raised {error!r}"
    verdict = judge(data, goal, pairs)
    return verdict.optimal, verdict.reason


def _as_doubles(data: GraphData, goal: Goal) -> Array:
    require_room(*data.edges.shape, 8 * math.prod(data.edges.shape))
    costs = np.full(data.edges.shape, math.inf)
    for row, weights in enumerate(exact_weights(data, goal)):
        costs[row, list(weights)] = [
            as_kind(Fraction(goal.sign * w), float) for w in weights.values()
        ]
    return costs


def _by_networkx(costs: Array) -> Positions:
    row_count, col_count = costs.shape
    graph = nx.empty_graph(row_count + col_count)
    edges = np.argwhere(costs != math.inf).tolist()
    graph.add_weighted_edges_from((row, row_count + col, costs[row, col]) for row, col in edges)
    if not edges and not costs.size:  # networkx refuses an empty side
        return []
    # Named, lest the call be dispatched back to our own backend.
    mates = nx.bipartite.minimum_weight_full_matching(graph, range(row_count), backend="networkx")
    return [(row, mates[row] - row_count) for row in range(row_count) if row in mates]


def _by_scipy(costs: Array) -> Positions:
    from scipy.optimize import linear_sum_assignment

    return zip(*linear_sum_assignment(costs), strict=True)


def _by_sparse_scipy(costs: Array) -> Positions:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    positive = np.where(np.isfinite(costs), costs - costs.min(initial=0) + 1, 0)  # 0 is no edge
    return zip(*min_weight_full_bipartite_matching(csr_array(positive)), strict=True)
