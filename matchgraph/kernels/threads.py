"""Running a kernel over slices of independent items, on several cores."""

import functools
import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import TypeVar

from matchgraph.kernels import cgroups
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
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    return min([_quota(), *limits])


@contextmanager
def at_most(count: int) -> Iterator[None]:
    """Let the work inside this block use no more threads than this."""
    token = _share.set(count)
    try:
        yield
    finally:
        _share.reset(token)


@functools.cache
def _quota() -> int:
    return min([os.cpu_count() or 1, *cgroups.core_limits()])


def map_slices(task: Callable[[int, int], Result], count: int, work: int) -> list[Result]:
    """Call `task(start, stop)` on slices that cover `range(count)`; return results in order.

    `work` is the total number of edges visited. The slices depend on the number of cores, so
    what `task` does for an item must not depend on its slice.
    """
    if work < 2 * _LEAST_WORK_PER_THREAD:
        return [task(0, count)]
    threads = int(min(usable_cores(), _share.get(), work // _LEAST_WORK_PER_THREAD))
    slices = threads * -(-work // (threads * WORK_PER_CALL))
    cuts = [count * index // slices for index in range(slices + 1)]
    waiting, results = deque(range(slices)), {}

    def take_slices() -> None:
        try:
            while (index := _next_of(waiting)) is not None:
                results[index] = task(cuts[index], cuts[index + 1])
        finally:
            waiting.clear()  # after an error or Ctrl-C, the other threads stop too

    with ExitStack() as endings:
        for _ in range(threads - 1):
            endings.callback(_start(take_slices))
        take_slices()
    return [results[index] for index in range(slices)]


def on_its_own_thread(work: Callable[[], Result]) -> Result:
    """Return `work()`, from a new thread if one can be started.

    After Ctrl-C the work cannot be stopped, but it does not keep the program from ending.
    """
    return _start(work, is_daemon=True)()


def _start(work: Callable[[], Result], is_daemon: bool = False) -> Callable[[], Result]:
    """Start a thread, and return a function that waits for it to end and gives its result.

    A pool would be quicker to wake, but its idle threads would make the host's next fork unsafe.
    """
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    def finish() -> Result:
        thread.join()
        return outcome.result()

    thread = threading.Thread(target=run, name="matchgraph", daemon=is_daemon or None)
    try:
        thread.start()
    except RuntimeError:  # the interpreter is ending, or the system allows no more threads
        return work
    return finish


def _next_of(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None
