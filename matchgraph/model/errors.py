"""The library's own errors, and the phrasing that messages share."""

import os
import reprlib
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING, Any, NamedTuple

from matchgraph._forks import forks_wait

if TYPE_CHECKING:
    from matchgraph.model.infeasible import InfeasibleError as InfeasibleError
else:

    def __getattr__(name: str) -> Any:
        if name != "InfeasibleError":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        with forks_wait:
            return import_module("matchgraph.model.infeasible").InfeasibleError


class Shortfall(NamedTuple):
    """The facts of an `InfeasibleError`, from which the command line words its own message."""

    is_due_to_size: bool = False  # so `size="maximum"` has an answer
    need: int | None = None  # the partners that the error's vertices need
    supply: int = 0  # and that their neighbours can give
    text: str = ""  # the reason without its cure, where there is no need to compare
    rules_text: str = ""


class VerificationError(ValueError):
    """A matching's proof of optimality does not hold."""


class TooManyPairsError(Exception):
    """So many edges nearly tie that a graph which does not store its edges had better do so."""


class InvalidWeightError(ValueError):
    """A weight is NaN, or the infinity that is not a missing edge."""


def require_extra(module: str, extra: str, purpose: str) -> None:
    """Raise an `ImportError` that names the extra, unless `module` is installed."""
    if find_spec(module) is None:
        raise ImportError(f'{purpose} needs {module}; in the clone, run: pip install ".[{extra}]"')


def warn(message: str) -> None:
    """Warn at the first line outside this package."""
    package, level = str(Path(__file__).parents[1]) + os.sep, 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def counted(count: int, noun: str) -> str:
    """Return "1 pair" or "2 pairs"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def brief(value: Any) -> str:
    """Return a repr of bounded length."""
    return _BRIEF.repr(value)


def written(number: Any) -> str:
    """Return a number as people write it, whatever its type."""
    return brief(number) if isinstance(number, int) else str(number)[:60]


def listing(values: Sequence[Any], most: int = 6) -> str:
    """Return the first few of `values` in brackets, with their count if some are left out."""
    shown = ", ".join(brief(value) for value in values[:most])
    return f"[{shown}]" if len(values) <= most else f"[{shown}, ... {len(values)} in all]"


class _Brief(reprlib.Repr):
    def repr_int(self, value: int, level: int) -> str:
        bits = value.bit_length()  # Python refuses to print an integer of over 4300 digits
        return super().repr_int(value, level) if bits < 4096 else f"<{bits}-bit integer>"


_BRIEF = _Brief()
_BRIEF.maxstring = _BRIEF.maxother = 60
