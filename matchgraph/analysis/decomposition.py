"""The Dulmage-Mendelsohn decomposition."""

from collections.abc import Hashable, Iterable
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from matchgraph._lazy import nx
from matchgraph.engine.max_cardinality import find_largest, reachable_from_free_rows
from matchgraph.inputs.graph import read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.sides import require_settled_sides
from matchgraph.kernels.arrays import Array, inverted
from matchgraph.model.data import GraphData
from matchgraph.model.digraphs import strong_components
from matchgraph.model.edges import SparseEdges


class Part(NamedTuple):
    """Some top vertices and some bottom ones."""

    top: set[Any]
    bottom: set[Any]


class Decomposition(NamedTuple):
    """The result of `dulmage_mendelsohn`, which thinks of tops as equations in bottom unknowns.

    Attributes
    ----------
    under, well, over : Part
        Each has sets ``top`` and ``bottom``. Every largest matching leaves out only bottoms of
        `under` and only tops of `over`, and matches `well` perfectly within itself.
    blocks : list of Part
        `well` cut into its irreducible square blocks. In the order `under`, `blocks`, `over`, the
        matrix is block upper triangular.
    rank : int
        The structural rank: the size of a largest matching.
    """

    under: Part
    well: Part
    over: Part
    blocks: list[Part]
    rank: int


def dulmage_mendelsohn(
    problem: Any, top_nodes: Iterable[Hashable] | None = None, *, weight: Weight = "weight"
) -> Decomposition:
    """Split a graph into the parts that all its largest matchings respect.

    Only which edges exist matters, and a weight of zero is an edge: pass a matrix in sparse form
    if its zeros are not. After one largest matching it takes linear time.

    Examples
    --------
    >>> mg.dulmage_mendelsohn([[1, 1], [None, 1]]).blocks
    [Part(top={0}, bottom={0}), Part(top={1}, bottom={1})]
    """
    data = read_problem(problem, top_nodes, weight)
    require_settled_sides(data.lopsided_components)
    edges = data.edges.compressed()
    col_of_row, rank, over_rows, over_cols = find_largest(edges)
    row_of_col = inverted(col_of_row, edges.shape[1])
    under_cols, under_rows = reachable_from_free_rows(edges.transposed(), row_of_col)
    well_rows, well_cols = ~(under_rows | over_rows), ~(under_cols | over_cols)
    under, well, over = (
        Part(set(compress(data.top, rows.tolist())), set(compress(data.bottom, cols.tolist())))
        for rows, cols in ((under_rows, under_cols), (well_rows, well_cols), (over_rows, over_cols))
    )
    inner = edges.without(~(edges.by_row(well_rows) & edges.by_col(well_cols)))
    return Decomposition(under, well, over, _blocks(data, inner, row_of_col, well_cols), rank)


def _blocks(data: GraphData, edges: SparseEdges, row_of_col: Array, is_well: Array) -> list[Part]:
    """A block is a strong component of the digraph in which a row leads to its columns' mates."""
    if not is_well.any():
        return []
    tails, heads = edges.rows(), row_of_col[edges.cols]
    component = strong_components(edges.shape[0], tails, heads)
    blocks: dict[int, Part] = {}
    for col in is_well.nonzero()[0].tolist():
        block = blocks.setdefault(int(component[row_of_col[col]]), Part(set(), set()))
        block.top.add(data.top[row_of_col[col]])
        block.bottom.add(data.bottom[col])
    order = nx.empty_graph(blocks, nx.DiGraph)
    links = np.stack([component[tails], component[heads]], axis=1)
    order.add_edges_from(links[links[:, 0] != links[:, 1]].tolist())
    return [blocks[number] for number in nx.topological_sort(order)]
