"""`InfeasibleError`. It derives from networkx's error, so `errors` imports it on first use."""

from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx

from matchgraph.model.errors import Shortfall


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
    rules : list
        Where the rules of `b_matching` are to blame, a few that conflict. The `vertices` are then
        those whose needs take part in the conflict, and there are no `neighbors`.
    """

    __module__ = "matchgraph.model.errors"

    _shortfall = Shortfall()
    rules: Sequence[Any] = ()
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
