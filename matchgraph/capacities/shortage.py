"""Saying why the limits cannot be met, with a cure that works."""

from itertools import compress

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.capacities.network import StuckError
from matchgraph.capacities.selection import select_by_count
from matchgraph.kernels.arrays import Array
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import counted, listing


def explain(
    data: GraphData, edges: SparseEdges, given: DegreeBounds, limits: DegreeBounds, size: str | int
) -> "errors.InfeasibleError":
    """`limits` are the `given` ones, with a side filled if the size is "full"."""
    most = len(select_by_count(edges, given._replace(least=0 * given.least), -1).edges)
    for bounds, cure in (
        (given, "Lower a minimum, or raise a capacity or add edges"),
        (limits, 'Raise a capacity or add edges, or pass size="maximum" to fill as many as can be'),
    ):
        try:
            fewest = len(select_by_count(edges, bounds, 1).edges)
        except StuckError as error:
            return _shortage(data, edges, bounds, error.reached, most, cure)
    message = f"there is no choice of {size} pairs: the limits allow from {fewest} to {most}"
    return errors.InfeasibleError(message, most, [], [], "top")


def _shortage(
    data: GraphData, edges: SparseEdges, limits: DegreeBounds, reached: Array, most: int, cure: str
) -> "errors.InfeasibleError":
    """Read off a cut the vertices whose minimums their neighbours cannot meet."""
    row_count, vertex_count = edges.shape[0], sum(edges.shape)
    own, other = slice(row_count), slice(row_count, vertex_count)
    side, labels, others, is_short = "top", data.top, data.bottom, reached[own]
    if reached[vertex_count]:  # the rows could hand their flow back, so the columns are short of it
        own, other, edges = other, own, edges.transposed()
        side, labels, others, is_short = "bottom", data.bottom, data.top, ~reached[own]
    is_short = is_short & (limits.least[own] > 0)
    links = np.bincount(edges.cols[edges.by_row(is_short)], minlength=edges.shape[1])
    need, supply = limits.least[own][is_short].sum(), np.minimum(links, limits.most[other]).sum()
    vertices, neighbors = list(compress(labels, is_short)), list(compress(others, links))
    message = (
        f"the limits cannot be met: {side} vertices {listing(vertices)} need "
        f"{counted(need, 'partner')} in all, and their neighbors {listing(neighbors)} can give "
        f"{supply}. {cure}"
    )
    return errors.InfeasibleError(message, most, vertices, neighbors, side)
