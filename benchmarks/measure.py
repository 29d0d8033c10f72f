"""Timing one contender on one input, in a child process that can be stopped."""

import multiprocessing
import statistics
import time
import tracemalloc
from collections.abc import Callable
from typing import Any, NamedTuple

from benchmarks.contenders import Contender, cost_of
from matchgraph.kernels.runner import always_compiling

_SLOW_CALL = 1.5  # seconds; a first call this long is its own measurement
_ENOUGH_TIME = 0.7
_FEWEST_CALLS, _MOST_CALLS = 3, 201
_BUILD_LIMIT = 300.0


class SelfTimed(NamedTuple):
    """What a contender returns if only a part of its call counts."""

    cost: float
    seconds: float


class Measurement(NamedTuple):
    seconds: float  # the median; or the limit, which is then a lower bound
    cost: float | None = None
    peak_bytes: int | None = None
    fault: str | None = None  # "stopped" or "failed"


def measure(
    build: Callable[[], Any], contender: Contender, limit: float, trace: bool = False
) -> Measurement:
    """Return the warm median time. With `trace`, also the peak memory of one more call."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(sender, build, contender, trace))
    child.start()
    sender.close()
    try:
        wait = _BUILD_LIMIT
        while receiver.poll(wait):
            if (message := receiver.recv()) is not None:
                return message
            wait = limit
        return Measurement(limit, fault="stopped")
    except EOFError:
        return Measurement(limit, fault="failed")
    finally:
        child.kill()
        child.join()


def _child(sender: Any, build: Callable[[], Any], contender: Contender, trace: bool) -> None:
    problem = build()

    def timed() -> tuple[float, Any]:
        sender.send(None)  # restarts the limit
        started = time.perf_counter()
        result = contender(problem)
        if isinstance(result, SelfTimed):
            return result.seconds, result.cost
        return time.perf_counter() - started, result

    with always_compiling():  # as a program would be after its first half second
        first, result = timed()
    cost = cost_of(problem, result)
    del result
    times = [first] if first > _SLOW_CALL and not trace else []
    if not times:
        while len(times) < _FEWEST_CALLS or (
            sum(times) < _ENOUGH_TIME and len(times) < _MOST_CALLS
        ):
            times.append(timed()[0])
    peak = None
    if trace:  # numpy reports to tracemalloc, and the kernels allocate nothing
        tracemalloc.start()
        timed()
        peak = tracemalloc.get_traced_memory()[1]
    sender.send(Measurement(statistics.median(times), cost, peak))
