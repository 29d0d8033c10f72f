"""The library's own errors, and the phrasing that messages share."""

import os
import reprlib
import sys
import warnings
from collections.abc import Hashable, Sequence
from importlib.util import find_spec
from pathlib import Path
from types import FrameType
from typing import Any

import networkx as nx


class InfeasibleError(ValueError, nx.NetworkXUnfeasible):
    """No matching of the requested size exists.

    Attributes
    ----------
    max_size : int
        The size of a largest matching.
    vertices, neighbors : list
        A Hall violator: vertices of one side, and all their neighbours, which are fewer by
        exactly the number of that side's vertices that a largest matching leaves out.
    side : {"top", "bottom"}
        The side on which `vertices` lie.
    barrier, odd_components : list, and list of lists
        In a general graph, Tutte's witness: vertices, and the components of odd size that are left
        without them, which outnumber them by the vertices that a largest matching leaves out. They
        are also the `neighbors` and the `vertices`. In a bipartite graph both are None.
    """

    barrier: list[Hashable] | None = None
    odd_components: list[list[Hashable]] | None = None

    def __init__(
        self,
        message: str,
        max_size: int,
        vertices: list[Hashable],
        neighbors: list[Hashable],
        side: str,
    ) -> None:
        super().__init__(message)
        self.max_size = max_size
        self.vertices = vertices
        self.neighbors = neighbors
        self.side = side

    def __reduce__(self) -> tuple[Any, ...]:
        fields = (self.args[0], self.max_size, self.vertices, self.neighbors, self.side)
        return type(self), fields, self.__dict__


class VerificationError(ValueError):
    """A matching's proof of optimality does not hold."""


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
