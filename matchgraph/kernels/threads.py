"""Running a kernel over slices of independent items, on several cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from matchgraph.kernels.runner import WORK_PER_CALL

Result = TypeVar("Result")

# Less work than this does not repay starting a thread.
_LEAST_WORK_PER_THREAD = 400_000


def usable_cores() -> int:
    """Return the number of cores on which this process may run."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_slices(
    task: Callable[[int, int], Result], count: int, work: int, workers: int | None = None
) -> list[Result]:
    """Call `task(start, stop)` on slices that cover `range(count)`; return results in order.

    `work` is the total number of edges visited. The slices depend on the number of cores, so
    what `task` does for an item must not depend on its slice.
    """
    if work < 2 * _LEAST_WORK_PER_THREAD:
        return [task(0, count)]
    threads = min(workers or usable_cores(), work // _LEAST_WORK_PER_THREAD)
    slices = threads * -(-work // (threads * WORK_PER_CALL))
    cuts = [count * index // slices for index in range(slices + 1)]
    if threads == 1:
        return list(map(task, cuts[:-1], cuts[1:]))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(task, cuts[:-1], cuts[1:]))
