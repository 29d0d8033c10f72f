"""The ways in which a table can be read, each with points for how unlikely it is.

A plain table scores 0 when read rightly. Only differences count: `layout` says what they decide.
"""

from collections.abc import Hashable
from typing import Literal, NamedTuple

from matchgraph.formats.columns import Column


class Layout(NamedTuple):
    """Columns are given by their index in the grid."""

    kind: Literal["matrix", "edges", "choices"]
    header: bool
    top: int | None  # None for a matrix whose rows are just numbered
    bottom: int | None  # only edges have one
    values: tuple[int, ...]  # the weights; or the choices, best first

    def used(self) -> set[int]:
        return {self.top, self.bottom, *self.values} - {None}  # type: ignore[return-value]


class Candidate(NamedTuple):
    points: int
    layout: Layout
    problem: Hashable  # equal for readings that differ only in their labels
    fails: bool = False  # reading it will name a bad cell, so it is no rival answer


class Wishes(NamedTuple):
    """The options that bear on the layout, with columns as indices."""

    kind: str | None
    header: bool | None
    row_labels: bool | None
    top: int | None
    bottom: int | None
    weight: int | None
    choices: tuple[int, ...]


class View(NamedTuple):
    """The columns that are not ignored, on the assumption that there is a header or is none."""

    header: bool
    columns: list[Column]

    @property
    def row_count(self) -> int:
        return len(self.columns[0].cells)
