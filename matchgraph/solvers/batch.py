"""`solve_many`: a batch of problems, on threads or on any executor."""

import threading
from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, Literal

import networkx as nx
import numpy as np

from matchgraph.engine import small
from matchgraph.inputs.networks import Weight
from matchgraph.kernels.progress import report, shown, stop_if_asked, stopped_by
from matchgraph.kernels.runner import WORK_PER_CALL
from matchgraph.kernels.threads import usable_cores
from matchgraph.model.errors import brief
from matchgraph.solvers.solve import is_plain_request, solve

_CHUNKS_PER_WORKER = 4
_MOST_IN_A_CHUNK = 1000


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
        The number of threads, by default one for each core. With an executor, it is the number
        of workers for which the chunks are sized.
    executor : concurrent.futures.Executor, optional
        Runs the chunks in place of our threads, and is left open.
    top_nodes, weight, maximize, size, unmatched_cost, limit, exact, method
        As in `solve`, for every problem.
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
    workers = int(workers or usable_cores())
    chunksize = chunksize or min(_MOST_IN_A_CHUNK, len(batch) // (_CHUNKS_PER_WORKER * workers) + 1)
    tasks = [
        (batch[first : first + chunksize], first, len(batch), options, return_exceptions)
        for first in range(0, len(batch), chunksize)
    ]
    with shown(progress):
        if executor is not None:
            return _gather([executor.submit(_solve_chunk, *task) for task in tasks], len(batch))
        stop = threading.Event()
        with ThreadPoolExecutor(workers) as pool:
            try:
                futures = [pool.submit(_solve_until, stop, *task) for task in tasks]
                return _gather(futures, len(batch))
            finally:
                stop.set()  # only the main thread hears Ctrl-C, so it must tell the others


def _as_batch(problems: Iterable[Any]) -> Any:
    if isinstance(problems, np.ndarray) and problems.ndim == 3:
        return problems
    if isinstance(problems, nx.Graph | Mapping | str) or getattr(problems, "ndim", 1) not in (1, 3):
        raise TypeError(
            f"problems is one {type(problems).__name__}; pass a list of problems or a 3-D array, "
            "or give a single problem to solve"
        )
    return list(problems)


def _gather(futures: list[Any], total: int) -> list[Any]:
    results: list[Any] = []
    try:
        for future in futures:
            report("problems", len(results), total)
            results += future.result()
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    report("problems", total, total)
    return results


def _solve_until(stop: threading.Event, *task: Any) -> list[Any]:
    with stopped_by(stop):
        return _solve_chunk(*task)


def _solve_chunk(
    chunk: Any, first: int, total: int, options: dict[str, Any], return_exceptions: bool
) -> list[Any]:
    results = _solve_as_stack(chunk, total, options) or [None] * len(chunk)
    for offset in [offset for offset, result in enumerate(results) if result is None]:
        stop_if_asked()
        try:
            results[offset] = solve(chunk[offset], **options)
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
    if not (is_plain_request(*others) and (request := small.read_request(sample, *wishes))):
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
        results += small.solve_each(stack, request, total * sample.size)
    return results


def _name_problem(error: Any, index: int) -> Any:
    error.index = index
    if len(error.args) == 1 and str(error) == error.args[0]:
        error.args = (f"problem {index}: {error}",)
    else:  # its arguments mean something else
        error.add_note(f"in problem {index}")
    return error
