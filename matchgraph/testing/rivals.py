"""`cross_check`: one problem through matchgraph, networkx and scipy."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal

import networkx as nx
import numpy as np

from matchgraph.analysis.check import judge
from matchgraph.dispatch import solve_goal
from matchgraph.general.graph import Graph
from matchgraph.general.solving import solve_goal as solve_general
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import InfeasibleError, brief, counted
from matchgraph.model.goal import Goal
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import as_kind
from matchgraph.testing.oracle import exact_weights, read_either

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
    size: Literal["full", "maximum", "any"] = "full",
    general: bool | None = None,
) -> Comparison:
    """Seek the best matching with matchgraph, networkx and scipy, and judge each answer.

    Proofs decide who is right, not a majority, and different pairs of equal cost agree. For a full
    matching in a bipartite graph, the rivals get a dense matrix of doubles, and scipy's sparse
    solver runs only on integers up to a million. Otherwise the one rival is networkx's
    ``max_weight_matching``, which gets integers as they are and other weights as doubles.

    Parameters
    ----------
    general : bool, optional
        Whether the problem is one for `matchgraph.general.solve`. By default that is so of a
        `general.Graph`, and of a networkx graph that has an odd cycle and names no sides.
    problem, top_nodes, weight, maximize, size
        As in `matchgraph.solve`, but `size` cannot be a number.

    Examples
    --------
    >>> mg.testing.cross_check(nx.petersen_graph())
    all agree
      matchgraph: optimal, at cost 5
      networkx: optimal, at cost 5
    """
    if size not in ("full", "maximum", "any"):
        raise ValueError(f"size is {brief(size)}; the rivals know 'full', 'maximum' and 'any'")
    if general is None:
        general = top_nodes is None and _has_no_sides(problem)
    data = read_either(problem, top_nodes, weight, general)
    goal = read_goal(data, maximize, size)
    solve: Any = solve_general if general else solve_goal
    judged = partial(judge, data, goal, solve=solve)
    findings, wrong = {}, []
    try:
        findings["matchgraph"], is_feasible = judged(solve(data, goal)).reason, True
    except InfeasibleError as error:
        findings["matchgraph"], is_feasible = f"infeasible: {error}", False
    for name, rival in _rivals(data, goal).items():
        try:
            pairs = [(data.top[row], data.bottom[col]) for row, col in rival()]
        except (ValueError, nx.NetworkXException) as error:
            is_right, findings[name] = not is_feasible, f"raised {error!r}"
        else:
            if is_feasible or len(pairs) == data.full_size:
                verdict = judged(pairs)
                is_right, findings[name] = verdict.optimal, verdict.reason
            else:
                is_right, findings[name] = True, f"found only {counted(len(pairs), 'pair')}"
        wrong += [] if is_right else [name]
    return Comparison(findings, wrong)


def _has_no_sides(problem: Any) -> bool:
    if not isinstance(problem, nx.Graph):
        return isinstance(problem, Graph)
    return not (nx.get_node_attributes(problem, "bipartite") or nx.is_bipartite(problem))


def _rivals(data: GraphData, goal: Goal) -> dict[str, Callable[[], Positions]]:
    if data.is_general or goal.size != "full":
        return {"networkx": partial(_by_blossoms, data, goal)}
    costs = _as_doubles(data, goal)
    solvers = {"networkx": _by_networkx, "scipy": _by_scipy}
    finite = costs[np.isfinite(costs)]
    if ((finite == np.floor(finite)) & (np.abs(finite) <= _MOST_SPARSE_WEIGHT)).all():
        solvers["scipy sparse"] = _by_sparse_scipy
    return {name: partial(solver, costs) for name, solver in solvers.items()}


def _by_blossoms(data: GraphData, goal: Goal) -> Positions:
    graph, first_col = nx.Graph(), 0 if data.is_general else len(data.top)
    for row, weights in enumerate(exact_weights(data, goal)):
        for col, weight in weights.items():
            gain = as_kind(-goal.sign * weight, int if data.unit.kind is int else float)
            graph.add_edge(row, first_col + col, weight=gain)
    pairs = nx.max_weight_matching(graph, goal.size != "any", backend="networkx")
    return [(min(pair), max(pair) - first_col) for pair in pairs]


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
