"""`check_solver`: the properties of a right solver, tried on somebody's own."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import networkx as nx
import numpy as np
from hypothesis import HealthCheck, Phase, find, settings
from hypothesis.errors import NoSuchExample

from matchgraph import general
from matchgraph.analysis.check import check
from matchgraph.model.errors import InfeasibleError, brief
from matchgraph.model.numbers import LARGEST_EXACT_DOUBLE
from matchgraph.solvers.solve import solve
from matchgraph.testing.general import general_graphs
from matchgraph.testing.strategies import Kinds, bipartite_graphs, cost_matrices

_KINDS = ("tied", "integers", "negative", "floats", "large integers", "stand-ins")


class CounterExample(AssertionError):
    """A small problem that a solver gets wrong.

    Attributes
    ----------
    problem : numpy.ndarray or networkx.Graph
    reason : str
    """

    def __init__(self, problem: Any, reason: str) -> None:
        super().__init__(problem, reason)
        self.problem = problem
        self.reason = reason

    def __str__(self) -> str:
        shown = self.problem.tolist() if isinstance(self.problem, np.ndarray) else self.problem
        return f"on {shown!r} the solver {self.reason}"


def check_solver(
    fn: Callable[[Any], Any],
    kinds: Kinds = _KINDS,
    *,
    takes: Literal["matrix", "graph", "general"] = "matrix",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] = "full",
    max_examples: int = 300,
    **options: Any,
) -> None:
    """Search for a problem that `fn` gets wrong, shrink it, and raise it as a `CounterExample`.

    `fn` must return the best matching, raise (or return None) if there is none, and leave its
    input as it was. The search is seeded, so it finds the same example every time.

    Parameters
    ----------
    fn : callable
        Takes one problem, and returns its pairs in any form that `matchgraph.check` reads.
    kinds : str, strategy, or a sequence of those
        The weights to try, as in `cost_matrices`, each in a search of its own. The default
        includes "large integers" and "stand-ins", which a solver in plain doubles fails.
    takes : {"matrix", "graph", "general"}
        A numpy array with infinite missing edges, or a graph as from `bipartite_graphs`, or one as
        from `general_graphs`.
    maximize, size
        As in `solve`: what `fn` is meant to find.
    max_examples : int
        For each kind.
    **options
        Go to the strategy: for instance ``square=True`` or ``complete=True``.
    """
    if takes not in ("matrix", "graph", "general"):
        raise ValueError(f"takes is {brief(takes)}; use 'matrix', 'graph' or 'general'")
    fault = partial(_fault, fn, is_general=takes == "general", maximize=maximize, size=size)
    search = settings(
        max_examples=max_examples,
        phases=[Phase.generate, Phase.shrink],
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    for kind in kinds if isinstance(kinds, list | tuple) else [kinds]:
        if takes != "matrix":
            problems = (bipartite_graphs if takes == "graph" else general_graphs)(kind, **options)
        else:
            missing = -math.inf if maximize else math.inf
            problems = cost_matrices(kind, missing=missing, **options).map(_as_array)
        try:
            problem = find(problems, lambda x: bool(fault(x)), settings=search)
        except NoSuchExample:
            continue
        raise CounterExample(problem, fault(problem) or "is not repeatable")


def _as_array(cells: list[list[Any]]) -> Any:
    """Return the cells as an ordinary array, with none rounded.

    No numeric type holds both infinity and an integer beyond 2**53, so such a matrix has its
    missing edges filled in.
    """
    integers = [cell for row in cells for cell in row if type(cell) is int]
    if max(map(abs, integers), default=0) > LARGEST_EXACT_DOUBLE:
        holes = (math.inf, -math.inf)
        cells = [[integers[0] if cell in holes else cell for cell in row] for row in cells]
    return np.array(cells)


def _fault(fn: Callable[[Any], Any], problem: Any, is_general: bool, **goal: Any) -> str | None:
    solver, judge = (general.solve, general.check) if is_general else (solve, check)
    try:
        solver(problem, **goal)
        is_feasible = True
    except InfeasibleError:
        is_feasible = False
    kind = "full matching" if goal["size"] == "full" else "matching"
    given = problem.copy()
    try:
        answer = fn(given)
    except Exception as error:
        return f"raised {error!r}, though a {kind} exists" if is_feasible else None
    same = nx.utils.graphs_equal if isinstance(problem, nx.Graph) else np.array_equal
    if not same(given, problem):
        return "changed its input"
    if answer is None:
        return f"returned None, though a {kind} exists" if is_feasible else None
    if not is_feasible:
        return f"returned {brief(answer)}, though no full matching exists"
    verdict = judge(problem, answer, **goal)
    return None if verdict.optimal else f"gave an answer that is {verdict.reason}"
