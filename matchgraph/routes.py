"""Choosing among several ways to the same answer. `dispatch` has the tables for `solve`.

Each route that is tried is logged at the level DEBUG, by the logger `matchgraph.routes`. Tests and
benchmarks can force an optional route, or switch it off; that holds for the whole process.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Generic, NamedTuple, TypeVar

Result = TypeVar("Result")

OPTIONAL: set[str] = set()  # the names of the optional routes in the modules imported so far

_log = logging.getLogger(__name__)
_overrides: dict[str | None, bool] = {}  # by name, and under None for all other optional routes


def always(*problem: Any) -> bool:
    return True


class Route(NamedTuple, Generic[Result]):
    """One way to solve a problem. Each of its functions takes the problem's parts as arguments."""

    name: str
    solve: Callable[..., Result | None]  # returns None to give up, and leave it to the next route
    applies: Callable[..., object] = always  # whether its answer would be right
    pays: Callable[..., object] = always  # whether it is likely to be fast, if it is optional


def optional(name: str) -> str:
    """Declare a route that is there only for speed, and return its name."""
    OPTIONAL.add(name)
    return name


def follow(table: Sequence[Route[Result]], *problem: Any) -> Result | None:
    """Return the answer of the first route that is taken and does not give up."""
    for name, solve, applies, pays in table:
        is_taken = applies(*problem) and takes(name, pays, *problem)
        if is_taken and (found := solve(*problem)) is not None:
            return found
    return None


def takes(name: str, pays: Callable[..., object] = always, *problem: Any) -> bool:
    """Return whether to try a route that applies, and log it if so."""
    is_taken = (
        _overrides.get(name, _overrides.get(None)) if _overrides and name in OPTIONAL else None
    )
    if is_taken is None:
        is_taken = bool(pays(*problem))
    if is_taken and _log.isEnabledFor(logging.DEBUG):
        _log.debug(name)
    return is_taken


@contextmanager
def forced(*names: str) -> Iterator[None]:
    """Take these optional routes wherever they apply, and no other optional ones."""
    with _overridden({None: False, **dict.fromkeys(names, True)}):
        yield


@contextmanager
def switched_off(*names: str) -> Iterator[None]:
    """Choose as usual, but never these optional routes."""
    with _overridden(dict.fromkeys(names, False)):
        yield


@contextmanager
def _overridden(more: dict[str | None, bool]) -> Iterator[None]:
    if unknown := more.keys() - {None, *OPTIONAL}:
        raise ValueError(f"{unknown} is not among the optional routes, {sorted(OPTIONAL)}")
    before = _overrides.copy()
    _overrides.update(more)
    try:
        yield
    finally:
        _overrides.clear()
        _overrides.update(before)
