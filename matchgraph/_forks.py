"""Keeping a fork from copying a lock that another thread holds, which the child could never take.

Compiling holds locks, and so does each import that our code sets off, numpy's lazy ones included.
A fork waits until those have ended.
"""

import _imp
import concurrent.futures.thread  # noqa: F401  # so that its fork hooks run after ours
import logging  # noqa: F401  # likewise
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from types import FrameType
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

_MOST_SECONDS = 60  # lest an import and the forking thread wait for each other for ever

loading_kernels = threading.RLock()
_held = ExitStack()


class cached_property(Generic[Value]):
    """As in functools, whose version holds a lock before Python 3.12."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, owner: Any, kind: Any = None) -> Value:
        if owner is None:
            return self  # type: ignore[return-value]
        value = vars(owner)[self._compute.__name__] = self._compute(owner)
        return value


def _hold_locks() -> None:
    _held.enter_context(loading_kernels)
    if "matchgraph.kernels.runner" in sys.modules:
        locks = sys.modules.get("numba.core.compiler_lock")
        if (compiling := getattr(locks, "global_compiler_lock", None)) is not None:
            _held.enter_context(compiling)
    deadline = time.monotonic() + _MOST_SECONDS
    _imp.acquire_lock()  # no import can start while this is held
    while _another_thread_imports_for_us() and time.monotonic() < deadline:
        _imp.release_lock()
        time.sleep(0.005)
        _imp.acquire_lock()
    _held.callback(_imp.release_lock)


def _another_thread_imports_for_us() -> bool:
    frames: dict[int, FrameType | None] = dict(sys._current_frames())
    del frames[threading.get_ident()]
    for frame in frames.values():
        is_importing = False
        while frame is not None:
            is_importing |= frame.f_code.co_filename.startswith("<frozen importlib")
            if is_importing and str(frame.f_globals.get("__name__")).startswith("matchgraph"):
                return True
            frame = frame.f_back
    return False


def _let_go() -> None:
    _held.pop_all().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_hold_locks, after_in_parent=_let_go, after_in_child=_let_go)
