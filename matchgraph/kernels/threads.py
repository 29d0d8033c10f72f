"""Running a kernel over slices of independent items, on several cores."""

import functools
import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import TypeVar

from matchgraph.kernels.runner import WORK_PER_CALL

Result = TypeVar("Result")

# Less work than this does not repay waking a thread.
_LEAST_WORK_PER_THREAD = 600_000


_OWN_SETTING, _USUAL_SETTINGS = "MATCHGRAPH_NUM_THREADS", ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS")

_share: ContextVar[float] = ContextVar("share", default=math.inf)


def usable_cores() -> int:
    """Return how many threads may work at once, the calling one included."""
    if own := os.environ.get(_OWN_SETTING):
        if not own.isdecimal() or not int(own):
            raise ValueError(f"{_OWN_SETTING} is {own!r}; set it to a whole number from 1 up")
        return int(own)
    # OpenMP's may list a number for each level of nesting.
    usual = (os.environ.get(name, "").split(",")[0].strip() for name in _USUAL_SETTINGS)
    limits = [int(text) for text in usual if text.isdecimal() and int(text)]
    affinity = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
    return 1 if 1 in limits else min([_cores(affinity), *limits])


@contextmanager
def at_most(count: int) -> Iterator[None]:
    """Let the work inside this block use no more threads than this."""
    token = _share.set(count)
    try:
        yield
    finally:
        _share.reset(token)


@functools.cache
def _cores(affinity: int | None) -> int:
    """Count the cores, within a container's quota; anew if the affinity has changed."""
    from loky import cpu_count

    return cpu_count()


def map_slices(task: Callable[[int, int], Result], count: int, work: int) -> list[Result]:
    """Call `task(start, stop)` on slices that cover `range(count)`; return results in order.

    `work` is the total number of edges visited. The slices depend on the number of cores, so
    what `task` does for an item must not depend on its slice.
    """
    if work < 2 * _LEAST_WORK_PER_THREAD:
        return [task(0, count)]
    cores = usable_cores()
    threads = int(min(cores, _share.get(), work // _LEAST_WORK_PER_THREAD))
    slices = threads * -(-work // (threads * WORK_PER_CALL))
    cuts = [count * index // slices for index in range(slices + 1)]
    spans = list(pairwise(cuts))
    results = []
    for first in range(0, slices, threads):
        own, *others = spans[first : first + threads]
        futures = [_offer(task, span, cores - 1) for span in others]
        results.append(task(*own))
        # A slice that no helper has taken up yet is done here, so a busy pool delays nobody.
        for future, span in zip(futures, others, strict=True):
            results.append(task(*span) if future.cancel() else future.result())
    return results


def _offer(
    task: Callable[[int, int], Result], span: tuple[int, int], helper_count: int
) -> Future[Result]:
    try:
        return _helpers(helper_count).submit(task, *span)
    except RuntimeError:  # the main thread has ended, or no thread can be started
        return Future()


@functools.lru_cache(maxsize=1)
def _helpers(count: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(count, "matchgraph")


if hasattr(os, "register_at_fork"):  # a child has none of its parent's threads
    os.register_at_fork(after_in_child=_helpers.cache_clear)
