"""From a problem to the route that solves it. Each table is tried in order.

A *job* is a graph and a goal. It becomes an *instance*, whose numbers are costs, with a *target*
size. That becomes a *task*, which covers a side or has prices. The thresholds are in `tuning`.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from matchgraph import tuning
from matchgraph._forks import cached_property
from matchgraph.engine import banded, equal_weights, pruning, sizes
from matchgraph.engine.attempt import Attempt
from matchgraph.engine.max_cardinality import Largest, explain_shortfall
from matchgraph.engine.price_search import solve_by_price_search
from matchgraph.engine.sizes import Target
from matchgraph.engine.task import Task
from matchgraph.engine.warm_start import solve_from_warm_start
from matchgraph.flows.matchings import solve_merged
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.errors import TooManyPairsError
from matchgraph.model.goal import Goal, refuse_ambiguity
from matchgraph.model.instance import Instance, NoPathError, Solution, limit_of, prepare
from matchgraph.model.matching import Matching
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.points import by_scans, by_size, by_tree, idle_prices, outliers, storage
from matchgraph.recurrent.recurrence import solve_by_recurrence
from matchgraph.rounding.matchings import solve_matching_accurately
from matchgraph.rounding.working import WorkingProblem
from matchgraph.routes import Route, follow, optional


class Job:
    """A problem that has been read and checked."""

    def __init__(self, data: GraphData, goal: Goal, recurrent: bool) -> None:
        self.data, self.goal, self.recurrent = data, goal, recurrent

    @cached_property
    def instance(self) -> Instance:
        return prepare(self.data, self.goal)


def solve_goal(data: GraphData, goal: Goal, recurrent: bool = False) -> Matching:
    """Return the optimum, or raise `InfeasibleError`."""
    job = Job(data, goal, recurrent)
    try:
        matching = _answer(JOB_ROUTES, job)
    except NoPathError:
        raise explain_shortfall(data, job.instance.edges, goal.size) from None
    refuse_ambiguity(data, goal)
    return matching


def optimise(instance: Instance, target: Target) -> Solution:
    """Solve as accurately as the rule for rounding asks, or raise `NoPathError`."""
    found = (
        None
        if instance.edges.is_stored or target.recurrent
        else follow(POINT_ROUTES, instance, target.size)
    )
    return found or solve_matching_accurately(
        instance, target.size, partial(solve_instance, target=target)
    )


def solve_instance(instance: Instance, target: Target) -> Solution:
    """Solve in the instance's own arithmetic: doubles, which may round, or Python's numbers."""
    return _answer(INSTANCE_ROUTES, instance, target)


def solve_task(task: Task, turned: Task | None = None) -> Solution:
    """Solve in doubles, or raise `NoPathError`. `turned` is the transposed task, if at hand."""
    return _answer(TASK_ROUTES, Attempt(task, turned))


def _solve_on_lists(task: Task, turned: Task | None = None) -> Solution:
    return _answer(_LIST_ROUTES, Attempt(task, turned))


def _answer(table: list[Route[Any]], *problem: Any) -> Any:
    found = follow(table, *problem)
    assert found is not None  # each table has routes for every problem that never give up
    return found


# ---- Jobs.


def _has_points(job: Job) -> bool:
    return not job.data.edges.is_stored


def _store_points_if_better(job: Job) -> Matching | None:
    size = job.goal.size
    is_grown = job.recurrent or (isinstance(size, int) and size < job.data.full_size)
    stored = follow(storage.ROUTES, storage.Reach(job.data, job.goal, is_grown=is_grown))
    return None if stored is None else _solve_stored(job, stored)


def _store_points(job: Job) -> Matching:
    return _solve_stored(job, storage.Reach(job.data, job.goal).stored())


def _solve_stored(job: Job, stored: GraphData) -> Matching:
    answer = solve_goal(stored, job.goal, job.recurrent)._answer
    return Matching(storage.with_finest_of(job.data, stored), job.goal, answer)


def _drop_idle_prices(job: Job) -> Matching | None:
    if (simpler := idle_prices.without_them(job.data, job.goal)) is None:
        return None
    found = solve_goal(job.data, simpler, job.recurrent)
    answer = idle_prices.restored(job.goal, found._answer)
    return None if answer is None else Matching(found._data, job.goal, answer)


def _limits_a_matrix(job: Job) -> bool:
    return job.goal.limit is not None and isinstance(job.data.edges, DenseEdges)


def _limit_takes_a_copy(job: Job) -> bool:
    matrix: Any = job.data.edges
    is_large = matrix.weights.size > tuning.MOST_SMALL_CELLS
    return is_large and matrix.is_copied_by(limit_of(job.data, job.goal))


def _drop_idle_limit(job: Job) -> Matching | None:
    """An optimum of all the edges that is within the limit is an optimum of those within it."""
    data, goal = job.data, job.goal
    unlimited = goal._replace(limit=None, size="full" if goal.size == "maximum" else goal.size)
    try:
        answer = solve_goal(data, unlimited, job.recurrent)._answer
    except errors.InfeasibleError:
        return None
    is_idle = limit_of(data, goal).admits(data.edges.weights_of(answer.col_of_row)).all()
    return Matching(data, goal, answer) if is_idle else None


def _solve_by_count(job: Job) -> Matching:
    solution, largest = equal_weights.solve_by_count(job.instance, job.goal.size)
    return _restored(job, WorkingProblem(job.instance, job.instance), solution, largest)


def _solve_by_weight(job: Job) -> Matching | None:
    with suppress(TooManyPairsError):
        target = sizes.find_target(job.instance, job.goal.size, job.recurrent)
        working = WorkingProblem.of(job.instance)
        return _restored(job, working, optimise(working.instance, target), target.largest)
    return None


def _restored(
    job: Job, working: WorkingProblem, found: Solution, largest: Largest | None
) -> Matching:
    cover = None if largest is None or job.goal.size == "any" else largest.cover
    return Matching(job.data, job.goal, working.answer(job.data, job.goal, found, cover=cover))


JOB_ROUTES: list[Route[Matching]] = [
    Route("storing points", _store_points_if_better, _has_points),
    Route(
        optional("idle prices"), _drop_idle_prices, lambda job: job.goal.prices and _has_points(job)
    ),
    Route(optional("idle limit"), _drop_idle_limit, _limits_a_matrix, _limit_takes_a_copy),
    Route(
        optional("equal weights"),
        _solve_by_count,
        lambda job: not job.recurrent and equal_weights.has_equal_weights(job.instance),
    ),
    Route("by weight", _solve_by_weight),
    Route("many near ties", _store_points, _has_points),
]


# ---- Instances.

# These reduce awkward points to a smaller problem, which is solved accurately at its own scale.
POINT_ROUTES: list[Route[Solution]] = [
    Route(
        optional("far points"),
        lambda instance, _: outliers.solve(
            instance, lambda part, size: optimise(part, Target(size))
        ),
        outliers.applies,
    ),
    Route("merging", solve_merged),
]


def _with_tasks(solve: Callable[..., Any]) -> Callable[..., Any]:
    return partial(solve, solve_task=solve_task)


INSTANCE_ROUTES: list[Route[Solution]] = [
    Route(
        optional("two parts"), _with_tasks(sizes.solve_in_two_parts), sizes.is_largest_of_no_side
    ),
    Route(optional("every path pays"), _with_tasks(sizes.solve_as_largest), sizes.every_path_pays),
    Route("one task", _with_tasks(sizes.solve_as_one_task), sizes.is_one_task),
    Route(
        "recurrence on points",
        partial(by_size.solve, solve_instance=solve_instance),
        lambda instance, _: not instance.edges.is_stored,
    ),
    Route(
        optional("price search"),
        lambda instance, target: solve_by_price_search(instance, target.size, solve_task),
        sizes.is_fixed,
        lambda instance, _: min(instance.edges.shape) >= tuning.LEAST_SEARCHED_ROWS,
    ),
    Route("recurrence", lambda instance, target: solve_by_recurrence(instance, target.size)),
]


# ---- Tasks. A route with a budget is tried for about as long as the next would take.


def _turning(solve: Callable[[Task, Task], Solution]) -> Callable[[Attempt], Solution]:
    return lambda attempt: solve(attempt.task.transposed(), attempt.task).transposed()


def _is_of_points(attempt: Attempt) -> bool:
    return not attempt.task.edges.is_stored


def _has_a_tree(attempt: Attempt) -> bool:
    return _is_of_points(attempt) and attempt.task.edges.weights.has_tree


_LIST_ROUTES: list[Route[Solution]] = [
    Route(optional("from the columns"), _turning(_solve_on_lists), Attempt.is_twice_as_tall),
    Route(optional("shortlists"), Attempt.search_shortlists),
    Route(optional("banded"), banded.solve_by_sweep, banded.suits_a_sweep, banded.is_banded),
    Route(
        optional("tied rows"), Attempt.spread_ties, Attempt.has_whole_rows, Attempt.lists_are_ties
    ),
    Route(
        optional("degenerate"),
        Attempt.finish_whole_rows,
        Attempt.has_whole_rows,
        Attempt.is_degenerate,
    ),
    Route("auction", lambda attempt: solve_from_warm_start(attempt.shortlists)),
]

TASK_ROUTES: list[Route[Solution]] = [
    Route("transposed", _turning(solve_task), Attempt.must_be_turned),
    Route(optional("point scans"), _with_tasks(by_scans.solve), _has_a_tree, by_scans.beat_a_tree),
    Route("point tree", _with_tasks(by_tree.solve), _has_a_tree),
    Route("scans of any metric", _with_tasks(by_scans.solve), _is_of_points),
    Route(
        optional("common worst"),
        partial(pruning.solve_without_worst, solve=_solve_on_lists),
        pruning.may_lose_worst,
        pruning.is_mostly_worst,
    ),
    Route(
        optional("few cells"),
        partial(pruning.solve_pruned, solve=_solve_on_lists),
        pruning.may_be_pruned,
        pruning.keeps_few_cells,
    ),
    Route(
        optional("whole rows"),
        Attempt.search_whole_rows,
        Attempt.has_whole_rows,
        Attempt.fits_the_cache,
    ),
    *_LIST_ROUTES,
]
