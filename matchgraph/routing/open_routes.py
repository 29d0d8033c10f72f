"""A route that does not return, as a tour through one or two more nodes.

The end leads to the new nodes, and those to the start. If either is fixed, there are two new nodes
in a row. One of them then has just two neighbours, which holds it to its place even where every
arc goes both ways. So a symmetric problem stays symmetric.
"""

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.numbers import measure, with_holes


def closed_up(data: GraphData, start: int | None, end: int | None) -> GraphData:
    """Return the graph with the new nodes, whose arcs weigh nothing. None is any node."""
    count, arcs = len(data.top), data.edges.compressed()
    firsts, lasts = (
        np.arange(count) if each is None else np.array([each]) for each in (start, end)
    )
    last = count + ((start, end) != (None, None))
    tails = np.concatenate([np.full(len(firsts), count), lasts, np.arange(count, last) + 1])
    heads = np.concatenate([firsts, np.full(len(lasts), last), np.arange(count, last)])
    if last > count and _is_symmetric(arcs):
        tails, heads = np.append(tails, heads), np.append(heads, tails)
    shape, ends = (last + 1,) * 2, (np.append(arcs.rows(), tails), np.append(arcs.cols, heads))
    weights = np.append(arcs.weights, np.zeros(len(tails), arcs.weights.dtype))
    edges: SparseEdges | DenseEdges = SparseEdges.from_pairs(shape, *ends, weights)
    if data.edges.is_matrix:
        cells, holes = np.zeros(shape, weights.dtype), np.ones(shape, bool)
        cells[ends], holes[ends] = weights, False
        edges = DenseEdges(with_holes(cells, holes))
    nodes = range(last + 1)
    return data._replace(top=nodes, bottom=nodes, edges=edges, extent=measure(edges.weights))


def opened(order: list[int], count: int) -> list[int]:
    """Return the route within a tour of the graph that `closed_up` gave."""
    place = order.index(count)
    order = order[place + 1 :] + order[:place]
    return [node for node in (order[::-1] if order[0] == count + 1 else order) if node < count]


def _is_symmetric(arcs: SparseEdges) -> bool:
    turned = arcs.transposed()
    back = turned.transposed()  # which has each row's arcs in order
    fields: list[list[Array]] = [
        [each.row_start, each.cols, each.weights] for each in (turned, back)
    ]
    return all(map(np.array_equal, *fields))
