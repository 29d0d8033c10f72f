"""The alternating paths and cycles that turn one matching into another."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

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
    """Split the difference into alternating walks. Matchings map their pairs to costs.

    A walk ends only at a vertex whose number of partners changes. So any set of the walks leaves
    each vertex with a number between its old one and its new one.
    """
    col_side = 0 if is_general else 1
    unused: dict[tuple[Vertex, bool], dict[Pair, Vertex]] = defaultdict(dict)  # by end, and if new
    for row, col in sorted(old.keys() ^ new.keys()):
        ends = (0, row), (col_side, col)
        for end, other in (ends, ends[::-1]):
            unused[end, (row, col) in new][row, col] = other

    def walk_from(start: Vertex, is_new: bool) -> Exchange:
        walk, add, remove, starts_new = [start], list[Pair](), list[Pair](), is_new
        while onward := unused[walk[-1], is_new]:
            pair = next(iter(onward))
            walk.append(onward.pop(pair))
            del unused[walk[-1], is_new][pair]
            (add if is_new else remove).append(pair)
            is_new = not is_new
        saved, spent = [old[pair] for pair in remove], [new[pair] for pair in add]
        if walk[-1] != start:
            for end, gains_a_partner in ((start, starts_new), (walk[-1], not is_new)):
                (saved if gains_a_partner else spent).append(prices.get(end, Fraction()))
        return Exchange([walk], add, remove, saved, spent)

    starts = sorted(unused)
    for vertex, is_new in starts:
        while len(unused[vertex, is_new]) > len(unused[vertex, not is_new]):
            yield walk_from(vertex, is_new)
    for vertex, _ in starts:
        while pairs := [*unused[vertex, False], *unused[vertex, True]]:
            yield walk_from(vertex, min(pairs) in new)
