"""Turning kernels into machine code. Only the modules in this package import numba."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from matchgraph._forks import forks_wait


@contextmanager
def undisturbed() -> Iterator[None]:
    """Hold off forks and the cycle collector while numba loads or compiles.

    numba makes millions of objects that stay, and searching them takes a tenth of its time.
    """
    with forks_wait:
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if was_collecting:
                gc.enable()
