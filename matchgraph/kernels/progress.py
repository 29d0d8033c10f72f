"""What happens between calls of a kernel: moving a progress bar, and stopping on request."""

import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from matchgraph._forks import forks_wait

_bar: ContextVar[Any] = ContextVar("bar", default=None)
_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


@contextmanager
def shown(wanted: bool) -> Iterator[None]:
    """Show what is reported inside this block on standard error, if `wanted`."""
    if not wanted:
        yield
        return
    with forks_wait:
        from tqdm.auto import tqdm

    with tqdm(desc="solving", unit="") as bar:
        token = _bar.set(bar)
        try:
            yield
        finally:
            _bar.reset(token)


@contextmanager
def stopped_by(event: threading.Event) -> Iterator[None]:
    """Make the next report inside this block raise, once `event` is set."""
    token = _stop.set(event)
    try:
        yield
    finally:
        _stop.reset(token)


@contextmanager
def unreported() -> Iterator[None]:
    """Keep what is reported inside this block off the bar."""
    token = _bar.set(None)
    try:
        yield
    finally:
        _bar.reset(token)


def stop_if_asked() -> None:
    """Raise if this thread's work is no longer wanted."""
    if (stop := _stop.get()) is not None and stop.is_set():
        raise CancelledError


def report(stage: str, done: int, total: int | None) -> None:
    """Move the bar, if there is one. A new stage starts it afresh."""
    stop_if_asked()
    bar = _bar.get()
    if bar is None:
        return
    if (bar.desc, bar.total) != (stage, total) or done < bar.n:
        bar.total = total
        bar.set_description_str(stage, refresh=False)
        bar.reset()
    bar.update(done - bar.n)
