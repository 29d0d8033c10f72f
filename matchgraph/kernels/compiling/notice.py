"""Telling the user, once, that the wait is for the compiler."""

import logging
import sys
import time
from contextlib import AbstractContextManager, suppress
from typing import Any

from numba.core import event  # which numba documents, though it lies in `core`

_PATIENCE = 2.0  # seconds
_MESSAGE = "compiling the solver for this machine; this happens only once"
_NOTEBOOKS = "ipykernel", "marimo"


class _Stopwatch(event.Listener):
    """Adds up the time in the compiler's passes, which nest. Loading from the cache runs none.

    It is read as each pass starts and ends, so it needs no thread.
    """

    def __init__(self) -> None:
        self._depth, self._seconds, self._last_read, self._has_told = 0, 0.0, 0.0, False

    def on_start(self, started: Any) -> None:
        self._read()
        self._depth += 1

    def on_end(self, ended: Any) -> None:
        self._read()
        self._depth -= 1

    def _read(self) -> None:
        now = time.perf_counter()
        self._seconds += now - self._last_read if self._depth else 0.0
        self._last_read = now
        if self._seconds > _PATIENCE and not self._has_told:
            self._has_told = True
            _tell()


_stopwatch = _Stopwatch()


def announced_if_slow() -> AbstractContextManager[Any]:
    """Give notice inside this block, when the process has waited long enough for the compiler."""
    return event.install_listener("numba:run_pass", _stopwatch)


def _tell() -> None:
    with suppress(AttributeError, OSError, ValueError):  # the stream may be absent or closed
        if sys.stderr.isatty() or any(name in sys.modules for name in _NOTEBOOKS):
            print(f"matchgraph: {_MESSAGE}", file=sys.stderr, flush=True)
            return
    logging.getLogger("matchgraph").info(_MESSAGE)
