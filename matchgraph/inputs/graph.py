"""`BipartiteGraph`, and the conversion of any problem to its contents."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, Self

import numpy as np

from matchgraph._lazy import is_networkx_graph
from matchgraph.inputs.choices import (
    choosers_and_lists,
    read_choices,
    spelling_doubts,
    with_rank_costs,
)
from matchgraph.inputs.edge_lists import read_edge_lists, with_vertices
from matchgraph.inputs.frames import collected, library_of, read_long, read_wide
from matchgraph.inputs.gates import read_calipers
from matchgraph.inputs.long_frames import refuse_long_frame
from matchgraph.inputs.mappings import read_mapping
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.networks import (
    DEFAULT_WEIGHT,
    Weight,
    read_networkx,
    warn_of_overlooked_weights,
)
from matchgraph.inputs.point_columns import read_clouds
from matchgraph.inputs.points import join_clouds
from matchgraph.inputs.sides import find_sides
from matchgraph.inputs.sparse import is_sparse, read_sparse
from matchgraph.inputs.tensors import is_tensor
from matchgraph.inputs.weights import read_list
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.errors import brief, warn
from matchgraph.model.export import write_networkx
from matchgraph.model.memory import require_room
from matchgraph.points.storage import with_matrix


class BipartiteGraph:
    """Top and bottom vertices with labels, and weighted edges between the two sides.

    Build one with a `from_` method or with `matchgraph.read`. It never changes and owns its data,
    so it can be converted once and solved many times. A matrix stays a matrix, points stay points,
    and everything else takes memory in proportion to its vertices and edges.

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
            raise TypeError("build a BipartiteGraph with from_matrix or another from_ method")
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
        if not is_networkx_graph(graph):
            raise TypeError(f"expected a networkx graph, not a {type(graph).__name__}")
        return cls(read_problem(graph, top_nodes, weight))

    @classmethod
    def from_matrix(cls, matrix: Any, *, nan_policy: Literal["raise", "omit"] = "raise") -> Self:
        """Convert a matrix whose rows are the top vertices and whose columns are the bottom ones.

        Parameters
        ----------
        matrix : 2-D array-like, data frame, dict of dicts or scipy sparse array
            None, masked cells and cells that a sparse array does not store are missing edges.
            So is ``inf`` when minimising and ``-inf`` when maximising.
        nan_policy : {"raise", "omit"}
            Whether NaN is an error or a missing edge.
        """
        data = _read_matrix(matrix, _nan_cure(nan_policy, "from_matrix"))
        return cls(_unshared(data, matrix))

    @classmethod
    def from_frame(
        cls,
        frame: Any,
        top: Hashable = None,
        bottom: Hashable = None,
        weight: Hashable = None,
        *,
        nan_policy: Literal["raise", "omit"] = "raise",
    ) -> Self:
        """Convert a data frame of pandas, polars or pyarrow.

        Parameters
        ----------
        frame : data frame
            A *long* one has a row for each edge, and a *wide* one is a matrix. A null weight is a
            missing edge.
        top, bottom : column names
            The two ends of a long frame's edges. For a wide frame leave out `bottom`; `top` is then
            the column that names its rows, by default its index or its only column of text.
        weight : column name, optional
            Of a long frame. Without it, every edge weighs 1.
        nan_policy : {"raise", "omit"}
            Whether a weight of NaN is an error or a missing edge.

        Examples
        --------
        >>> import pandas as pd
        >>> bids = pd.DataFrame({"who": ["a", "a", "b"], "job": ["x", "y", "x"], "fee": [4, 1, 2]})
        >>> mg.solve(mg.BipartiteGraph.from_frame(bids, "who", "job", "fee")).to_frame()
          who job  fee
        0   a   y    1
        1   b   x    2
        """
        nan_cure = _nan_cure(nan_policy, "from_frame")
        if bottom is not None:
            return cls(read_long(frame, top, bottom, weight, nan_cure))
        if weight is not None:
            raise ValueError("with a column of weights, name the top and bottom columns too")
        return cls(_unshared(read_wide(frame, top, nan_cure), frame))

    @classmethod
    def from_choices(cls, choices: Any, costs: Sequence[Any] | None = None) -> Self:
        """Build a graph from each chooser's list, best first. The choosers are the top vertices.

        An edge weighs its rank, from 1, or the entry of `costs` for that rank. None or a blank
        in a list leaves its rank out, and a list within a list is a tie. A chooser with an empty
        list is a vertex with no edges. In a data frame each row chooses, and is named by the index
        or else by the first column.

        Examples
        --------
        >>> graph = mg.BipartiteGraph.from_choices({"Ann": ["art", "law"], "Bo": ["art"]})
        >>> mg.solve(graph)
        <Matching: 2 pairs, cost 3, [('Ann', 'law'), ('Bo', 'art')]>
        """
        choosers, lists = choosers_and_lists(choices)
        ranks, doubts = read_choices(choosers, lists)
        for doubt in [*doubts[:1], *islice(spelling_doubts(ranks), 1)]:
            warn(doubt)
        data = with_rank_costs(ranks, costs)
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

    @classmethod
    def from_points(
        cls,
        tops: Any,
        bottoms: Any = None,
        metric: str | Callable[[Any, Any], Any] = "euclidean",
        *,
        coordinates: Any = None,
        strata: Any = None,
        calipers: Mapping[Any, float] | None = None,
    ) -> Self:
        """Join top points to bottom points by their distances, without building the matrix.

        Parameters
        ----------
        tops : array-like, data frame or dict
            A row of coordinates for each point, or just a number for a point on a line. A frame is
            labelled by its index or its column of names, and a dict by its keys.
        bottoms : the same, or str, optional
            Columns that have the same names on both sides are matched by name. A string names the
            column of `tops` that marks the treated with 1 or True; the other rows are the bottoms.
            Leave it out to join one set to itself, for `general.solve` or `shortest_tour`.
        metric : str or callable
            A name that ``scipy.spatial.distance.cdist`` knows, in full. "mahalanobis" pools the
            covariance within the two sides. "haversine" takes a latitude and a longitude in
            degrees, and gives kilometres on a sphere of radius 6371.0088. A function takes two
            arrays of points and returns their matrix, with ``inf`` for a pair that is not allowed.
        coordinates : list of column names, optional
            Those that count in the distance; by default, all but the labels and the strata. The
            columns of an array are named by their positions.
        strata : column name, list of them, or pair of sequences, optional
            Only points that agree in these may pair. A pair of sequences labels the two sides.
        calipers : dict, optional
            For some columns, the greatest difference that a pair may have, in their own units.

        Examples
        --------
        >>> mg.solve(mg.BipartiteGraph.from_points([[0, 0], [9, 9]], [[9, 8], [3, 4]]))
        <Matching: 2 pairs, cost 6.0, [(0, 1), (1, 0)]>
        """
        widths = read_calipers(calipers)
        clouds = read_clouds(tops, bottoms, coordinates, strata, widths)
        return cls(join_clouds(*clouds, metric, widths))

    def with_vertices(self, top: Iterable[Hashable] = (), bottom: Iterable[Hashable] = ()) -> Self:
        """Return a graph that also has these vertices. New ones come last, and have no edges.

        Examples
        --------
        >>> chosen = mg.BipartiteGraph.from_choices({"Ann": ["art"]})
        >>> chosen.with_vertices(bottom=["art", "law"]).bottom
        ('art', 'law')
        """
        if isinstance(top, str) or isinstance(bottom, str):
            raise TypeError("top and bottom are collections of labels; put a single one in a list")
        return type(self)(with_vertices(self._data, top, bottom))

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
        (top, bottom), count = self.shape, self._data.edges.count()
        return f"<BipartiteGraph: {top} top and {bottom} bottom vertices, {count} edges>"


def read_problem(
    problem: Any, top_nodes: Iterable[Hashable] | None, weight: Weight, keeps_points: bool = False
) -> GraphData:
    """Convert any kind of problem. An array that needs no conversion is shared, not copied.

    A graph of points gets its matrix, unless the caller can do without.
    """
    if is_networkx_graph(problem):
        data = read_networkx(problem, find_sides(problem, top_nodes), weight)
        warn_of_overlooked_weights(problem, weight)
        return data
    if top_nodes is not None:
        raise ValueError(
            f"top_nodes is for networkx graphs; a {type(problem).__name__} has its sides already, "
            "so leave it out"
        )
    if isinstance(problem, BipartiteGraph):
        data = problem._data if keeps_points else with_matrix(problem._data)
    else:
        if type(problem) is not np.ndarray and library_of(problem):
            problem = collected(problem)
            refuse_long_frame(problem, weight)
        data = _read_matrix(problem, _nan_cure("raise", "from_matrix"))
    return data if weight == DEFAULT_WEIGHT else reweighted(data, weight)


def owned(data: GraphData, problem: Any) -> GraphData:
    """Return what `read_problem` gave with its own weights, since the caller may reuse an array."""
    if not data.edges.is_stored or isinstance(problem, BipartiteGraph):
        return data
    return data._replace(edges=data.edges.with_weights(data.edges.weights.copy()))


def _read_matrix(matrix: Any, nan_cure: str | None) -> GraphData:
    if isinstance(matrix, np.ndarray | list):
        return read_dense(matrix, nan_cure)
    if is_sparse(matrix):  # before mappings, since one sparse format is a dict too
        return read_sparse(matrix, nan_cure)
    if isinstance(matrix, Mapping):
        return read_mapping(matrix, nan_cure)
    return read_wide(matrix, None, nan_cure) if library_of(matrix) else read_dense(matrix, nan_cure)


def _nan_cure(nan_policy: str, method: str) -> str | None:
    if nan_policy not in ("raise", "omit"):
        raise ValueError(f"nan_policy is {brief(nan_policy)}; use 'raise' or 'omit'")
    cure = f"use inf or None for a missing edge, or BipartiteGraph.{method}(..., nan_policy='omit')"
    return cure if nan_policy == "raise" else None


def _unshared(data: GraphData, source: Any) -> GraphData:
    """Copy weights that may share the memory of what they were read from."""
    weights = data.edges.weights
    if weights.ndim == 1 or isinstance(source, list | tuple):
        return data
    if library_of(source) or is_tensor(source) or np.may_share_memory(weights, source):
        require_room(*data.edges.shape, 2 * weights.nbytes)
        return data._replace(edges=data.edges.with_weights(weights.copy()))
    return data


def reweighted(data: GraphData, weight: Weight) -> GraphData:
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
    return data._replace(edges=edges.with_weights(stored), unit=unit, extent=extent)
