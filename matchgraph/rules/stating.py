"""The rules that `b_matching` takes. Each is an immutable value, in the user's own labels."""

import numbers
from collections.abc import Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from matchgraph.inputs.labels import as_list
from matchgraph.model.errors import brief, listing

UNLIMITED = 2**31  # in place of a capacity; any other is less


def is_count(value: Any) -> bool:
    is_real = isinstance(value, numbers.Real)
    return is_real and 0 <= value < UNLIMITED and value % 1 == 0


@dataclass(frozen=True, repr=False)
class Quota:
    """Bounds on the number of pairs between some top vertices and some bottom ones.

    Parameters
    ----------
    top, bottom : collection of labels, optional
        None is the whole side. A single string or number stands for itself.
    minimum : int
        The fewest such pairs.
    capacity : int, optional
        The most such pairs; None for no limit.
    each : {"top", "bottom"}, optional
        Let the bounds hold for every vertex of that side on its own, not for all together.

    Examples
    --------
    A supervisor takes four students at most, over two projects:

    >>> mg.Quota(bottom=["bees", "moss"], capacity=4)
    Quota(bottom=['bees', 'moss'], capacity=4)

    Every paper has a senior reviewer:

    >>> mg.Quota(top=["Ana", "Ben"], minimum=1, each="bottom")
    Quota(top=['Ana', 'Ben'], minimum=1, each='bottom')
    """

    top: Any = None
    bottom: Any = None
    _: KW_ONLY
    minimum: int = 0
    capacity: int | None = None
    each: Literal["top", "bottom"] | None = None

    def __post_init__(self) -> None:
        if self.each not in (None, "top", "bottom"):
            raise ValueError(f"each is {brief(self.each)}; use 'top', 'bottom' or None")
        capacity = None if self.capacity in (None, float("inf")) else self.capacity
        settled = {
            "top": None if self.top is None else _labels(self.top, "top"),
            "bottom": None if self.bottom is None else _labels(self.bottom, "bottom"),
            "minimum": _count(self.minimum, "the minimum of a Quota"),
            "capacity": None if capacity is None else _count(capacity, "the capacity of a Quota"),
        }
        for name, value in settled.items():
            object.__setattr__(self, name, value)
        if self.capacity is not None and self.minimum > self.capacity:
            raise ValueError(f"{self} asks for more than it allows; lower its minimum")

    def __repr__(self) -> str:
        sides = {"top": self.top, "bottom": self.bottom}
        parts = [
            f"{name}={listing(labels)}" for name, labels in sides.items() if labels is not None
        ]
        numbers = {"minimum": self.minimum or None, "capacity": self.capacity, "each": self.each}
        parts += [f"{name}={value!r}" for name, value in numbers.items() if value is not None]
        return f"Quota({', '.join(parts)})"


@dataclass(frozen=True, repr=False, init=False)
class _OfTops:
    tops: tuple[Hashable, ...]

    def __init__(self, *tops: Hashable) -> None:
        name = type(self).__name__
        if len(tops) == 1:
            raise ValueError(
                f"{name} was given only {brief(tops[0])}; give two labels or more, as in "
                f"{name}('Ana', 'Ben') or {name}(*labels)"
            )
        object.__setattr__(self, "tops", _labels(tops, name))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({listing(self.tops)[1:-1]})"


class Apart(_OfTops):
    """No two of these top vertices share a partner.

    Examples
    --------
    >>> mg.b_matching([[1, 5], [1, 2]], (1, 2), rules=[mg.Apart(0, 1)]).pairs
    [(0, 0), (1, 1)]
    """


class Together(_OfTops):
    """All of these top vertices have the same partners, or all have none.

    Examples
    --------
    >>> mg.b_matching([[1, 5], [3, 2]], (1, 2), rules=[mg.Together(0, 1)]).pairs
    [(0, 0), (1, 0)]
    """


@dataclass(frozen=True, repr=False)
class Quorum:
    """A bottom vertex gets nobody, or at least this many partners.

    Parameters
    ----------
    minimum : int or dict
        One number for all bottom vertices, or a dict by label. One that is left out has no quorum.

    Examples
    --------
    >>> mg.b_matching([[1, 5], [3, 2]], (1, 2), rules=[mg.Quorum(2)]).pairs
    [(0, 0), (1, 0)]
    """

    minimum: Any

    def __post_init__(self) -> None:
        given = self.minimum
        if hasattr(given, "items"):
            counts = {
                key: _count(each, f"the quorum of {brief(key)}") for key, each in given.items()
            }
            object.__setattr__(self, "minimum", counts)
        else:
            object.__setattr__(self, "minimum", _count(given, "the quorum"))

    def __hash__(self) -> int:
        return hash(
            frozenset(self.minimum.items()) if isinstance(self.minimum, dict) else self.minimum
        )

    def __repr__(self) -> str:
        return f"Quorum({brief(self.minimum)})"


def _labels(given: Any, name: str) -> tuple[Hashable, ...]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        given = [given]
    try:
        labels = tuple(dict.fromkeys(as_list(given)))
    except TypeError:
        raise TypeError(f"{name} has {brief(given)}; give labels, not lists of them") from None
    # A set's order varies from run to run, and would show in messages.
    return tuple(sorted(labels, key=repr)) if isinstance(given, set | frozenset) else labels


def _count(value: Any, name: str) -> int:
    if not is_count(value):
        raise ValueError(f"{name} is {brief(value)}; give a whole number from 0 to 2**31 - 1")
    return int(value)
