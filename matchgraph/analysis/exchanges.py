"""The alternating paths and cycles that turn one matching into another."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from matchgraph._lazy import nx

Pair = tuple[int, int]
Vertex = tuple[int, int]  # the side (0 for a row, 1 for a column) and the position on it


class Exchange(NamedTuple):
    """Edges to swap in and out, along one walk or two."""

    walks: list[list[Vertex]]  # a cycle ends where it starts
    add: list[Pair]
    remove: list[Pair]
    saved: list[Fraction]  # the costs and prices that are no longer paid
    spent: list[Fraction]  # and those that now are

    @property
    def growth(self) -> int:
        return len(self.add) - len(self.remove)

    @property
    def gain(self) -> Fraction:
        return sum(self.saved, Fraction()) - sum(self.spent, Fraction())

    def terms(self) -> list[Fraction]:
        """Return the terms of `gain`, leaving out those that cancel exactly."""
        counts = Counter(self.saved)
        counts.subtract(self.spent)
        return [term for term, count in counts.items() for _ in range(abs(count))]

    def together_with(self, other: "Exchange") -> "Exchange":
        return Exchange._make(mine + theirs for mine, theirs in zip(self, other, strict=True))  # type: ignore[operator]


def find_exchanges(
    old: dict[Pair, Fraction],
    new: dict[Pair, Fraction],
    prices: dict[Vertex, Fraction],
    is_general: bool,
) -> Iterator[Exchange]:
    """Yield one exchange for each component of the difference. Matchings map pairs to costs."""
    col_side = 0 if is_general else 1
    difference = nx.Graph(
        ((0, row), (col_side, col)) for row, col in sorted(old.keys() ^ new.keys())
    )
    for component in nx.connected_components(difference):
        ends = sorted(vertex for vertex in component if difference.degree(vertex) == 1)
        walk = list(nx.dfs_preorder_nodes(difference, ends[0] if ends else min(component)))
        walk += [] if ends else walk[:1]
        pairs = [(min(step)[1], max(step)[1]) for step in pairwise(walk)]
        add, remove = [pair for pair in pairs if pair in new], [p for p in pairs if p in old]
        saved, spent = [old[pair] for pair in remove], [new[pair] for pair in add]
        for end, pair in zip(ends, (pairs[0], pairs[-1]), strict=False):
            (saved if pair in new else spent).append(prices.get(end, Fraction()))
        yield Exchange([walk], add, remove, saved, spent)
