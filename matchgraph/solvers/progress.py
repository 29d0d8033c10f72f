"""Progress bars, which the solvers feed between calls of a kernel."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_bar: ContextVar[Any] = ContextVar("bar", default=None)


@contextmanager
def shown(wanted: bool) -> Iterator[None]:
    """Show what is reported inside this block on standard error, if `wanted`."""
    if not wanted:
        yield
        return
    from tqdm.auto import tqdm

    with tqdm(desc="solving", unit="") as bar:
        token = _bar.set(bar)
        try:
            yield
        finally:
            _bar.reset(token)


def report(stage: str, done: int, total: int | None) -> None:
    """Move the bar, if there is one. A new stage starts it afresh."""
    bar = _bar.get()
    if bar is None:
        return
    if (bar.desc, bar.total) != (stage, total) or done < bar.n:
        bar.total = total
        bar.set_description_str(stage, refresh=False)
        bar.reset()
    bar.update(done - bar.n)
