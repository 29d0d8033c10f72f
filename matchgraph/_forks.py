"""Making a fork wait while another thread loads or compiles our code.

Both hold locks, of Python and of numba. A child would inherit them with no thread to release them.
So an import inside a function goes under `with forks_wait`.
"""

import _thread

# These two take their own locks before a fork, and our imports need those locks. Hooks run in
# reverse order of registration, so importing them first makes ours wait before they lock.
import concurrent.futures.thread  # noqa: F401
import logging  # noqa: F401
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

_MOST_SECONDS = 20  # lest the forking thread and the compiling one wait for each other for ever

# This kind of lock belongs to a native thread, even after gevent has patched `threading`.
forks_wait: Any = _thread.RLock()


class cached_property(Generic[Value]):
    """As in functools, whose version holds a lock before Python 3.12."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, owner: Any, kind: Any = None) -> Value:
        if owner is None:
            return self  # type: ignore[return-value]
        value = vars(owner)[self._compute.__name__] = self._compute(owner)
        return value


def _wait() -> None:
    forks_wait.acquire(timeout=_MOST_SECONDS)


def _go_on() -> None:
    with suppress(RuntimeError):  # the wait timed out, or was interrupted
        forks_wait.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_wait, after_in_parent=_go_on, after_in_child=_go_on)
