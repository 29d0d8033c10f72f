"""The record to which every kind of input is converted."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import Edges
from matchgraph.model.errors import brief
from matchgraph.model.numbers import Extent, Unit

Labels: TypeAlias = Sequence[Hashable]  # a tuple, or a range where vertices are just numbered


class Headings(NamedTuple):
    """What the input called its columns, and the library of a frame, for output to do the same."""

    top: Hashable = "top"
    bottom: Hashable = "bottom"
    weight: Hashable = "weight"
    library: str | None = None

    @classmethod
    def of(cls, top: Any, bottom: Any, weight: Any, library: str | None = None) -> "Headings":
        """Use the usual name for one that is not given, and for all if two would be the same."""
        given = top, bottom, weight
        top, bottom, weight = (
            usual if name in (None, "") else name for name, usual in zip(given, cls(), strict=False)
        )
        return (
            cls(top, bottom, weight, library)
            if len({top, bottom, weight}) == 3
            else cls(library=library)
        )


class Plane(NamedTuple):
    """Where to draw points that were given with two coordinates."""

    tops: Array  # a row for each point: across, and up
    bottoms: Array
    axes: tuple[Hashable, Hashable]
    is_map: bool  # in degrees of longitude and latitude


class Covariates(NamedTuple):
    """The numbers that describe some points, as they were given."""

    names: Labels
    tops: Array  # a row for each point
    bottoms: Array


class GraphData(NamedTuple):
    """The contents of a `BipartiteGraph`. Top vertices are rows, and bottom vertices columns."""

    top: Labels
    bottom: Labels
    edges: Edges
    unit: Unit
    extent: Extent
    has_parallel_edges: bool = False
    # If a colouring had to place the components of a disconnected graph, any of which could as
    # well be turned over: how many of them have sides of unequal size. Otherwise None.
    lopsided_components: int | None = None
    headings: Headings = Headings()
    is_general: bool = False  # both sides are the same vertices, and each edge goes both ways
    plane: Plane | None = None
    covariates: Covariates | None = None

    @property
    def full_size(self) -> int:
        """The number of pairs that `size="full"` asks for."""
        return len(self.top) // 2 if self.is_general else min(self.edges.shape)

    def vertex_name(self, vertex: int) -> str:
        """Return a vertex as messages name it. The bottom ones are numbered after the top ones."""
        if vertex >= len(self.top):
            return f"bottom vertex {brief(self.bottom[vertex - len(self.top)])}"
        return f"{'' if self.is_general else 'top '}vertex {brief(self.top[vertex])}"

    def node_names(self) -> tuple[Labels, Labels]:
        """Return names for the top and bottom vertices that can share one networkx graph."""
        top, bottom = self.top, self.bottom
        if self.is_general or set(top).isdisjoint(bottom):
            return top, bottom
        if isinstance(top, range) and isinstance(bottom, range):
            return top, range(top.stop, top.stop + len(bottom))
        return [("top", label) for label in top], [("bottom", label) for label in bottom]


def edge_name(top: Labels, bottom: Labels, row: int, col: int) -> str:
    """Return an edge as messages name it."""
    return f"({brief(top[row])}, {brief(bottom[col])})"
