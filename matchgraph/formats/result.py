"""A table that has been read, with all that was decided on the way."""

from collections.abc import Sequence
from typing import NamedTuple

from matchgraph.formats.columns import Column
from matchgraph.formats.grid import Grid
from matchgraph.formats.layout import Layout
from matchgraph.formats.options import Reading
from matchgraph.formats.profile import Profile
from matchgraph.model.data import GraphData


class Result(NamedTuple):
    data: GraphData
    grid: Grid
    layout: Layout
    table: Profile
    reading: Reading

    def handle(self, column: Column) -> str | int:
        return self.grid.handle(self.layout.header, column.index)

    def name(self, column: Column) -> str:
        return self.grid.names(self.layout.header, [column.index])

    def columns(self, indices: Sequence[int] | None = None) -> list[Column]:
        """Return these columns, or else those that were left out."""
        if indices is None:
            used = self.layout.used()
            return [each for each in self.table.columns if each.index not in used]
        wanted = set(indices)
        return [each for each in self.table.columns if each.index in wanted]
