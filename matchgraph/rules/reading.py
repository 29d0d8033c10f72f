"""Rules by position in one graph, and the exact test of some pairs against them."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.labels import nearest
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, listing
from matchgraph.rules.quotas import QuotaSets
from matchgraph.rules.stating import UNLIMITED, Apart, Quorum, Quota, Together

SIDES = "top", "bottom"


class Party(NamedTuple):
    rule: Together
    rows: Array


class Quorums(NamedTuple):
    rule: Quorum
    least: Array  # by column


class Rules(NamedTuple):
    quotas: tuple[QuotaSets, ...] = ()
    parties: tuple[Party, ...] = ()
    quorums: tuple[Quorums, ...] = ()

    @classmethod
    def of(cls, read: Iterable[Any]) -> "Rules":
        read = list(read)
        return cls._make(
            tuple(each for each in read if isinstance(each, kind))
            for kind in (QuotaSets, Party, Quorums)
        )

    def each(self) -> list[Any]:
        return [*self.quotas, *self.parties, *self.quorums]

    def broken(self, rows: Array, cols: Array) -> Iterator[Any]:
        """Yield the rules that these pairs break."""
        for quota in self.quotas:
            loads = quota.loads(rows, cols)
            if ((loads < quota.least) | (loads > quota.most)).any():
                yield quota.rule
        for rule, members in self.parties:
            if (
                np.unique(cols[np.isin(rows, members)], return_counts=True)[1] < len(members)
            ).any():
                yield rule
        for quorum, least in self.quorums:
            loads = np.bincount(cols, minlength=len(least))
            if ((loads > 0) & (loads < least)).any():
                yield quorum


class Places:
    """Finds labels in a graph."""

    def __init__(self, data: GraphData) -> None:
        self._labels = data.top, data.bottom
        self._places = [{label: at for at, label in enumerate(side)} for side in self._labels]

    def of(self, labels: Iterable[Hashable], side: int, where: Any) -> Array:
        """Return the positions of vertices of one side. `where` is what names them."""
        labels, places = list(labels), self._places[side]
        for label in (label for label in labels if label not in places):
            twin = nearest(label, self._labels[side])
            if label in self._places[1 - side]:
                cure = f"it is a {SIDES[1 - side]} vertex"
            elif twin is not None:
                cure = f"did you mean {brief(twin)}?"
            else:
                cure = f"those are {listing(self._labels[side])}"
            raise ValueError(
                f"{where} names {brief(label)}, which is no {SIDES[side]} vertex; {cure}"
            )
        return np.array([places[label] for label in labels], np.int64)


def read_rules(data: GraphData, given: Any) -> Rules:
    """Read one rule, or any number of them."""
    given = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not (given := [rule for rule in given if rule is not None]):
        return Rules()
    places = Places(data)
    return Rules.of(_read(rule, places, data.edges.shape) for rule in given)


def _read(rule: Any, places: Places, shape: tuple[int, int]) -> Any:
    if isinstance(rule, Quota):
        rows, cols = (
            None if labels is None else places.of(labels, side, rule)
            for side, labels in enumerate((rule.top, rule.bottom))
        )
        each = None if rule.each is None else SIDES.index(rule.each)
        most = UNLIMITED if rule.capacity is None else rule.capacity
        return QuotaSets.of(rule, shape, (rows, cols), each, rule.minimum, most)
    if isinstance(rule, Apart):
        return QuotaSets.of(rule, shape, (places.of(rule.tops, 0, rule), None), 1, 0, 1)
    if isinstance(rule, Together):
        return Party(rule, places.of(rule.tops, 0, rule))
    if not isinstance(rule, Quorum):
        raise TypeError(
            f"rules holds {brief(rule)}; give a list of Quota, Apart, Together or Quorum"
        )
    if not isinstance(rule.minimum, dict):
        return Quorums(rule, np.full(shape[1], rule.minimum))
    least = np.zeros(shape[1], np.int64)
    least[places.of(rule.minimum, 1, rule)] = list(rule.minimum.values())
    return Quorums(rule, least)
