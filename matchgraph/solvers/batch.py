"""`solve_many`: a batch of problems, on threads or on any executor."""

import threading
from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Mapping
from concurrent import futures
from concurrent.futures import Executor, ThreadPoolExecutor
from operator import length_hint
from typing import Any, Literal, TypedDict, Unpack, overload
from uuid import uuid4

import numpy as np

from matchgraph import tuning
from matchgraph._lazy import is_networkx_graph
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.tensors import as_array, is_tensor
from matchgraph.kernels.progress import report, shown, stop_if_asked, stopped_by, unreported
from matchgraph.kernels.runner import WORK_PER_CALL
from matchgraph.kernels.threads import at_most, usable_cores
from matchgraph.model.errors import brief
from matchgraph.model.matching import Matching
from matchgraph.model.memory import require_room_for_batch
from matchgraph.solvers import small_batches
from matchgraph.solvers.shuffling import seeds_for
from matchgraph.solvers.solve import is_plain_request, solve

_CHUNKS_PER_WORKER = 4
_MOST_IN_A_CHUNK = 1000
_LEAST_IN_FLIGHT = 256  # chunks; an executor may have many more workers than we were told


class _Options(TypedDict, total=False):
    top_nodes: Iterable[Hashable] | None
    weight: Weight
    maximize: bool
    size: Literal["full", "maximum", "any"] | int | None
    unmatched_cost: Any
    limit: Any
    exact: bool
    method: Literal["auto", "recurrent"]
    seed: int | np.random.Generator | None
    chunksize: int | None
    progress: bool


@overload
def solve_many(
    problems: Iterable[Any],
    workers: int | None = ...,
    executor: Executor | None = ...,
    *,
    return_exceptions: Literal[False] = ...,
    **options: Unpack[_Options],
) -> list[Matching]: ...
@overload
def solve_many(
    problems: Iterable[Any],
    workers: int | None = ...,
    executor: Executor | None = ...,
    *,
    return_exceptions: bool,
    **options: Unpack[_Options],
) -> list[Matching | Exception]: ...
def solve_many(
    problems: Iterable[Any],
    workers: int | None = None,
    executor: Executor | None = None,
    *,
    top_nodes: Iterable[Hashable] | None = None,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
    method: Literal["auto", "recurrent"] = "auto",
    seed: int | np.random.Generator | None = None,
    return_exceptions: bool = False,
    chunksize: int | None = None,
    progress: bool = False,
) -> list[Any]:
    """Solve each of many problems, and return their matchings in the same order.

    The results are those of `solve`, however the work is spread.

    Parameters
    ----------
    problems : 3-D array, or iterable of problems
    workers : int, optional
        The most threads to use in all, by default one for each core. With an executor, it is the
        number of workers for which the chunks are sized, and each chunk uses one thread.
    executor : concurrent.futures.Executor, optional
        Runs the chunks in place of our threads, and is left open.
    top_nodes, weight, maximize, size, unmatched_cost, limit, exact, method
        As in `solve`, for every problem.
    seed : int or numpy.random.Generator, optional
        Break ties at random, as in `solve`. Every problem gets the same integer, so equal problems
        get equal answers. A generator gives each problem a seed of its own.
    return_exceptions : bool
        Put a failing problem's error in its place in the list, and keep the other results. By
        default the first such error is raised. Either way its message and its ``index``
        attribute name the problem.
    chunksize : int, optional
        The number of problems in one task.
    progress : bool
        Show a progress bar on standard error.

    Examples
    --------
    >>> [matching.cost for matching in mg.solve_many(np.arange(8).reshape(2, 2, 2))]
    [3, 11]
    """
    for name, count in (("workers", workers), ("chunksize", chunksize)):
        if count is not None and not (isinstance(count, int | np.integer) and count > 0):
            raise ValueError(f"{name} is {brief(count)}; give a positive integer, or None")
    batch = _as_batch(problems)
    if top_nodes is not None and iter(top_nodes) is top_nodes:
        top_nodes = list(top_nodes)  # every problem needs them
    options = {
        "top_nodes": top_nodes,
        "weight": weight,
        "maximize": maximize,
        "size": size,
        "unmatched_cost": unmatched_cost,
        "limit": limit,
        "exact": exact,
        "method": method,
    }
    seeds = seeds_for(seed, len(batch))
    workers = int(workers or usable_cores())
    chunksize = chunksize or min(_MOST_IN_A_CHUNK, len(batch) // (_CHUNKS_PER_WORKER * workers) + 1)
    tasks = [
        (
            batch[first : first + chunksize],
            seeds and seeds[first : first + chunksize],
            first,
            len(batch),
            options,
            return_exceptions,
        )
        for first in range(0, len(batch), chunksize)
    ]
    with shown(progress):
        if executor is not None:
            return _on_executor(executor, tasks, len(batch), max(_LEAST_IN_FLIGHT, 4 * workers))
        return _on_threads(min(workers, usable_cores()), tasks, len(batch))


def _as_batch(problems: Any) -> Any:
    if is_tensor(problems) and problems.ndim == 3:
        problems = as_array(problems)
    if isinstance(problems, np.ndarray) and problems.ndim == 3:
        count, rows, cols = problems.shape
        is_copied = rows * cols <= tuning.MOST_SMALL_CELLS
        require_room_for_batch(count, 32 * (rows + cols) + 8 * rows * cols * is_copied)
        return problems
    if (
        is_networkx_graph(problems)
        or isinstance(problems, Mapping | str)
        or getattr(problems, "ndim", 1) not in (1, 3)
    ):
        raise TypeError(
            f"problems is one {type(problems).__name__}; pass a list of problems or a 3-D array, "
            "or give a single problem to solve"
        )
    require_room_for_batch(length_hint(problems), 0)
    return list(problems)


def _on_threads(count: int, tasks: list[Any], total: int) -> list[Any]:
    """Threads that have no task of their own help those that have."""
    workers, stop = min(count, len(tasks)), threading.Event()

    def work(task: Any) -> list[Any]:
        with stopped_by(stop), at_most(count // workers), unreported():
            return _solve_chunk(*task)

    if workers <= 1:
        return _gather(map(work, tasks), total)
    with ThreadPoolExecutor(workers) as pool:
        try:
            return _gather(pool.map(work, tasks), total)
        finally:
            stop.set()  # only the main thread hears Ctrl-C, so it must tell the others


def _on_executor(
    executor: Executor, tasks: list[Any], total: int, most_in_flight: int
) -> list[Any]:
    """Dask's executor logs a traceback for a task that raises or is cancelled, and takes equal
    tasks for one. So errors travel as values, only the standard executors' tasks are cancelled, and
    each task has a token of its own.
    """
    in_flight: deque[Any] = deque()

    def outcomes() -> Iterator[list[Any]]:
        waiting = deque(tasks)
        while waiting or in_flight:
            while waiting and len(in_flight) < most_in_flight:
                in_flight.append(executor.submit(_solve_remotely, uuid4().hex, *waiting.popleft()))
            results, error = in_flight.popleft().result()
            if error is not None:
                raise error
            yield results

    try:
        return _gather(outcomes(), total)
    finally:
        if isinstance(executor, ThreadPoolExecutor | futures.ProcessPoolExecutor):
            for future in in_flight:
                future.cancel()


def _solve_remotely(token: str, *task: Any) -> tuple[list[Any], Exception | None]:
    try:
        with at_most(1):
            return _solve_chunk(*task), None
    except Exception as error:
        return [], error


def _gather(chunks: Iterable[list[Any]], total: int) -> list[Any]:
    results: list[Any] = []
    report("problems", 0, total)
    for chunk in chunks:
        results += chunk
        report("problems", len(results), total)
    return results


def _solve_chunk(
    chunk: Any,
    seeds: list[int] | None,
    first: int,
    total: int,
    options: dict[str, Any],
    return_exceptions: bool,
) -> list[Any]:
    results = (not seeds and _solve_as_stack(chunk, total, options)) or [None] * len(chunk)
    for offset in [offset for offset, result in enumerate(results) if result is None]:
        stop_if_asked()
        try:
            results[offset] = solve(chunk[offset], **options, seed=seeds[offset] if seeds else None)
        except Exception as error:
            results[offset] = _name_problem(error, first + offset)
            if not return_exceptions:
                raise
    return results


def _solve_as_stack(chunk: Any, total: int, options: dict[str, Any]) -> list[Any] | None:
    """Solve small arrays of one shape and type together. None stands for each one left over."""
    sample = chunk[0]
    others = (options[name] for name in ("top_nodes", "weight", "exact", "method"))
    wishes = (options[name] for name in ("maximize", "size", "unmatched_cost", "limit"))
    if not (is_plain_request(*others) and (request := small_batches.read_request(sample, *wishes))):
        return None
    if isinstance(chunk, list):
        form = np.ndarray, sample.shape, sample.dtype
        if any(type(x) is not np.ndarray or (type(x), x.shape, x.dtype) != form for x in chunk):
            return None
    results: list[Any] = []
    step = max(1, WORK_PER_CALL * 10 // (sample.size * min(sample.shape)))
    for start in range(0, len(chunk), step):
        stop_if_asked()
        stack = np.asarray(chunk[start : start + step])
        results += small_batches.solve_each(stack, request, total * sample.size)
    return results


def _name_problem(error: Any, index: int) -> Any:
    error.index = index
    if len(error.args) == 1 and str(error) == error.args[0]:
        error.args = (f"problem {index}: {error}",)
    else:  # its arguments mean something else
        error.add_note(f"in problem {index}")
    return error
