"""`ranked`: matchings from best to worst, by Murty's method."""

import heapq
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import Any, Literal

import numpy as np

from matchgraph.engine.max_cardinality import explain_shortfall
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.certificate import Answer, Proof
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal, refuse_ambiguity
from matchgraph.model.instance import NoPathError, prepare
from matchgraph.model.matching import Matching
from matchgraph.reoptimisation.partition import Partition, Subproblem
from matchgraph.reoptimisation.proofs import (
    DeferredMatching,
    restricted,
    with_cover,
    with_edges,
    with_raised_prices,
)
from matchgraph.reoptimisation.repair import ROWS

_SOLVED, _BOUND = 0, 1  # on a tie, a solved subproblem comes out of the queue first


def ranked(
    problem: Any,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
) -> Iterator[Matching]:
    """Yield every matching once, from the best objective to the worst.

    Each is computed when it is asked for, so take as many as you need with `itertools.islice`.
    A later matching's `verify` and `potentials` concern the class of matchings of which it is the
    best: those that keep certain pairs and avoid certain others.

    The parameters are those of `solve`.

    Raises
    ------
    InfeasibleError
        At once, if there is no matching of that size at all.

    Examples
    --------
    >>> [matching.objective for matching in mg.ranked([[1, 4], [4, 6]], unmatched_cost=3)]
    [7, 7, 8, 10, 10, 12, 12]
    """
    data = read_problem(problem, top_nodes, weight)
    goal = read_goal(data, maximize, size, unmatched_cost, limit, exact)
    data = data._replace(edges=data.edges.with_weights(data.edges.weights.copy()))
    instance = prepare(data, goal)
    try:
        partition = Partition(instance, goal.size)
    except NoPathError:
        raise explain_shortfall(data, instance.edges, goal.size) from None
    refuse_ambiguity(data, goal)
    return (_matching(data, goal, partition, each) for each in _in_order(partition))


def _in_order(partition: Partition) -> Iterator[Subproblem]:
    """The queue holds solved subproblems, and for each split only its least unsolved class."""
    ticket = count()
    queue: list[Any] = [(partition.root.cost, _SOLVED, next(ticket), partition.root, 0)]
    while queue:
        _, kind, _, item, turn = heapq.heappop(queue)
        if kind == _SOLVED:
            yield item
            rows = item.state.sides[ROWS]
            item = partition.split(item, (rows.in_play & (rows.mate != NONE)).nonzero()[0])
        else:
            if child := partition.solve(item, turn):
                heapq.heappush(queue, (child.cost, _SOLVED, next(ticket), child, 0))
            turn += 1
        if turn < len(item.classes):
            heapq.heappush(queue, (item.bound(turn), _BOUND, next(ticket), item, turn))


def _matching(data: GraphData, goal: Goal, partition: Partition, found: Subproblem) -> Matching:
    answer = partition.working.answer(data, goal, partition.solution_of(found))
    is_kept = ~found.state.sides[ROWS].in_play
    return DeferredMatching(
        data, goal, answer, partial(_prove, data, goal, answer, is_kept, found.banned)
    )


def _prove(
    data: GraphData, goal: Goal, answer: Answer, is_kept: Array, banned: Sequence[tuple[int, int]]
) -> Proof:
    """Write a class of matchings as a problem of its own."""
    answer, col_count = answer.completed(), len(data.bottom)
    forced_col = np.where(is_kept, answer.col_of_row, NONE)
    idle_rows = (is_kept & (answer.col_of_row == NONE)).nonzero()[0]
    unwanted = [(row, col) for row, col in banned if col < col_count]
    data = with_edges(data, restricted(data.edges, forced_col, unwanted, idle_rows))
    if goal.size == "maximum":
        return data, goal, with_cover(prepare(data, goal).edges, answer)
    if goal.size in ("full", data.full_size):
        return data, goal, answer
    must_match = [row for row, col in banned if col >= col_count]  # having lost their dummy columns
    bound = np.union1d((forced_col != NONE).nonzero()[0], np.array(must_match, int))
    return data, with_raised_prices(data, goal, answer, bound), answer
