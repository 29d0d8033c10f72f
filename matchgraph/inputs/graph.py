"""`BipartiteGraph`, and the conversion of any problem to its contents."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal, Self

import networkx as nx
import numpy as np

from matchgraph.inputs.edge_lists import read_edge_lists
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.networks import DEFAULT_WEIGHT, Weight, read_networkx
from matchgraph.inputs.sides import find_sides
from matchgraph.inputs.sparse import is_sparse, read_sparse
from matchgraph.inputs.weights import read_list
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.errors import brief
from matchgraph.model.export import write_networkx
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import is_finite

_NAN_CURE = (
    "use inf or None for a missing edge, or BipartiteGraph.from_matrix(..., nan_policy='omit')"
)


class BipartiteGraph:
    """Top and bottom vertices with labels, and weighted edges between the two sides.

    Build one with `from_networkx`, `from_matrix`, `from_edges` or `matchgraph.read`. It never
    changes and owns its data, so it can be converted once and solved many times. A matrix stays
    a matrix, and everything else takes memory in proportion to its vertices and edges.

    Examples
    --------
    >>> graph = mg.BipartiteGraph.from_edges(["a", "a", "b"], ["x", "y", "x"], [4, 1, 2])
    >>> graph
    <BipartiteGraph: 2 top and 2 bottom vertices, 3 edges>
    >>> mg.solve(graph).pairs
    [('a', 'y'), ('b', 'x')]
    """

    __slots__ = ("_data",)

    def __init__(self, data: GraphData, /) -> None:
        if not isinstance(data, GraphData):
            raise TypeError("build a BipartiteGraph with from_networkx, from_matrix or from_edges")
        self._data = data

    @classmethod
    def from_networkx(
        cls, graph: Any, top_nodes: Iterable[Hashable] | None = None, *, weight: Weight = "weight"
    ) -> Self:
        """Convert a networkx graph of any class. Directions are ignored.

        Parameters
        ----------
        graph : networkx.Graph
        top_nodes : collection of nodes, optional
            The top side. By default it is the nodes whose ``bipartite`` attribute is 0, or
            else the side of the first node in a two-colouring.
        weight : str, callable or None
            The edge attribute to read, which counts as 1 where it is absent; None for all 1; or
            ``f(u, v, data)``, called once for each edge, which hides it by returning None.
        """
        if not isinstance(graph, nx.Graph):
            raise TypeError(f"expected a networkx graph, not a {type(graph).__name__}")
        return cls(read_networkx(graph, find_sides(graph, top_nodes), weight))

    @classmethod
    def from_matrix(cls, matrix: Any, *, nan_policy: Literal["raise", "omit"] = "raise") -> Self:
        """Convert a matrix whose rows are the top vertices and whose columns are the bottom ones.

        Parameters
        ----------
        matrix : 2-D array-like, pandas.DataFrame or scipy sparse array
            None, masked cells and cells that a sparse array does not store are missing edges.
            So is ``inf`` when minimising and ``-inf`` when maximising.
        nan_policy : {"raise", "omit"}
            Whether NaN is an error or a missing edge.
        """
        if nan_policy not in ("raise", "omit"):
            raise ValueError(f"nan_policy is {brief(nan_policy)}; use 'raise' or 'omit'")
        data = _read_matrix(matrix, _NAN_CURE if nan_policy == "raise" else None)
        weights = data.edges.weights
        may_be_shared = not (is_sparse(matrix) or isinstance(matrix, list | tuple))
        if may_be_shared and np.may_share_memory(weights, matrix):
            require_room(*data.edges.shape, 2 * weights.nbytes)
            data = data._replace(edges=data.edges._replace(weights=weights.copy()))
        return cls(data)

    @classmethod
    def from_edges(
        cls,
        tops: Iterable[Hashable],
        bottoms: Iterable[Hashable],
        weights: Iterable[Any] | None = None,
    ) -> Self:
        """Build a graph whose edge ``i`` joins ``tops[i]`` to ``bottoms[i]`` with ``weights[i]``.

        The two sides are separate, so one label may name a vertex on each. A side's vertices
        are sorted if all its labels are integers, and otherwise come in order of first mention.
        Weights default to 1. Of parallel edges, the best counts.
        """
        return cls(read_edge_lists(tops, bottoms, weights))

    @property
    def top(self) -> Sequence[Hashable]:
        """The labels of the top vertices, in order."""
        return self._data.top

    @property
    def bottom(self) -> Sequence[Hashable]:
        """The labels of the bottom vertices, in order."""
        return self._data.bottom

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of top and of bottom vertices."""
        return self._data.edges.shape

    def to_networkx(self) -> Any:
        """Return all vertices, with ``bipartite`` 0 or 1, and all edges, with their ``weight``.

        It is a ``MultiGraph`` if there are parallel edges. Where the sides share a label, the
        columns of a plain n x m matrix become n to n + m - 1, as in networkx, and other labels
        become ``("top", label)`` and ``("bottom", label)``.
        """
        data, edges = self._data, self._data.edges.compressed()
        weights = data.unit.numbers(edges.weights)
        return write_networkx(data, edges.rows(), edges.cols, weights, data.has_parallel_edges)

    def __repr__(self) -> str:
        count = sum(int(is_finite(block).sum()) for _, _, block in self._data.edges.blocks())
        top, bottom = self.shape
        return f"<BipartiteGraph: {top} top and {bottom} bottom vertices, {count} edges>"


def read_problem(problem: Any, top_nodes: Iterable[Hashable] | None, weight: Weight) -> GraphData:
    """Convert any kind of problem. An array that needs no conversion is shared, not copied."""
    if isinstance(problem, nx.Graph):
        return read_networkx(problem, find_sides(problem, top_nodes), weight)
    if top_nodes is not None:
        raise ValueError(
            f"top_nodes is for networkx graphs; a {type(problem).__name__} has its sides already, "
            "so leave it out"
        )
    data = (
        problem._data if isinstance(problem, BipartiteGraph) else _read_matrix(problem, _NAN_CURE)
    )
    return data if weight == DEFAULT_WEIGHT else _reweighted(data, weight)


def _read_matrix(matrix: Any, nan_cure: str | None) -> GraphData:
    return read_sparse(matrix, nan_cure) if is_sparse(matrix) else read_dense(matrix, nan_cure)


def _reweighted(data: GraphData, weight: Weight) -> GraphData:
    """Apply `weight` as if each edge had one attribute, its present weight."""
    if weight is not None and not callable(weight):
        raise ValueError(
            f"no edge has the attribute {brief(weight)}: only networkx graphs have attributes "
            "other than 'weight'. Leave weight out, or pass None or a function"
        )
    edges, top, bottom = data.edges.compressed(), data.top, data.bottom
    if weight is None:
        values = [1] * len(edges.cols)
    else:
        cells = edges.rows().tolist(), edges.cols.tolist(), data.unit.numbers(edges.weights)
        values = [
            weight(top[row], bottom[col], {DEFAULT_WEIGHT: value})
            for row, col, value in zip(*cells, strict=True)
        ]
    stored, unit, extent = read_list(
        values, lambda edge: f"the weight of edge {edge_name(top, bottom, *edges.ends(edge))}"
    )
    return data._replace(edges=edges._replace(weights=stored), unit=unit, extent=extent)
