"""Running a kernel over slices of independent items, on several cores."""

import functools
import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import pairwise
from typing import TypeVar

from matchgraph.kernels.runner import WORK_PER_CALL

Result = TypeVar("Result")

# Less work than this does not repay waking a thread.
_LEAST_WORK_PER_THREAD = 600_000


def usable_cores() -> int:
    """Return the number of cores on which this process may run."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_slices(task: Callable[[int, int], Result], count: int, work: int) -> list[Result]:
    """Call `task(start, stop)` on slices that cover `range(count)`; return results in order.

    `work` is the total number of edges visited. The slices depend on the number of cores, so
    what `task` does for an item must not depend on its slice.
    """
    if work < 2 * _LEAST_WORK_PER_THREAD:
        return [task(0, count)]
    threads = min(usable_cores(), work // _LEAST_WORK_PER_THREAD)
    slices = threads * -(-work // (threads * WORK_PER_CALL))
    cuts = [count * index // slices for index in range(slices + 1)]
    spans = list(pairwise(cuts))
    results = []
    for first in range(0, slices, threads):
        own, *others = spans[first : first + threads]
        futures = [_offer(task, span) for span in others]
        results.append(task(*own))
        # A slice that no helper has taken up yet is done here, so a busy pool delays nobody.
        for future, span in zip(futures, others, strict=True):
            results.append(task(*span) if future.cancel() else future.result())
    return results


def _offer(task: Callable[[int, int], Result], span: tuple[int, int]) -> Future[Result]:
    try:
        return _helpers().submit(task, *span)
    except RuntimeError:  # the main thread has ended, or no thread can be started
        return Future()


@functools.cache
def _helpers() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(usable_cores(), "matchgraph")


if hasattr(os, "register_at_fork"):  # a child has none of its parent's threads
    os.register_at_fork(after_in_child=_helpers.cache_clear)
