"""General graphs: one set of vertices on both sides, each edge in both directions, and no loops."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np

from matchgraph.inputs.labels import compact
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels, edge_name
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.errors import brief, counted, warn
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.memory import require_room
from matchgraph.model.numbers import Weights, is_finite, measure, with_holes


class AsymmetryError(ValueError):
    """A matrix gives one pair two weights."""

    def __init__(self, fault: str) -> None:
        super().__init__(fault)
        self.fault = fault

    def __str__(self) -> str:
        return (
            f"{self.fault}; make the matrix symmetric, as with (A + A.T) / 2, or keep one triangle"
        )


def one_way_arcs(edges: Edges) -> tuple[Array, int]:
    """Return whether each arc without a reverse is above the diagonal, and count the others."""
    arcs = edges.compressed()
    tails, heads = arcs.rows().astype(np.int64), arcs.cols.astype(np.int64)
    is_one_way = ~np.isin(tails << 32 | heads, heads << 32 | tails)
    return (tails < heads)[is_one_way], int((~is_one_way & (tails != heads)).sum())


def has_mixed_arcs(edges: Edges) -> bool:
    """Return whether some arcs have a reverse and some have none."""
    is_upper, mutual_count = one_way_arcs(edges)
    return bool(len(is_upper) and mutual_count)


def warn_of_one_way_arcs(edges: Edges, cure: str) -> None:
    """Arcs in just one triangle are edges that are listed once. Others may have a direction."""
    is_upper, mutual_count = one_way_arcs(edges)
    if len(is_upper) and (mutual_count or 0 < is_upper.sum() < len(is_upper)):
        warn(f"{counted(len(is_upper), 'arc')} without a reverse can be paired too; {cure}")


def from_edge_list(data: GraphData) -> GraphData:
    """Read edges that may go either way, where one label is one vertex. Repeats are parallel."""
    data = on_one_set(data)
    edges = data.edges.compressed() if data.edges.is_matrix else data.edges
    assert isinstance(edges, SparseEdges)
    both = _both_ways(len(data.top), edges.rows(), edges.cols, edges.weights)
    return general(data, data.top, both)._replace(has_parallel_edges=both.has_repeats())


def on_one_set(data: GraphData) -> GraphData:
    """Return the same arcs with every label on both sides, in one order."""
    if data.top == data.bottom:
        return data
    labels = compact(tuple(dict.fromkeys(chain(data.top, data.bottom))))
    edges = data.edges if isinstance(data.edges, SparseEdges) else data.edges.compressed()
    position = {label: index for index, label in enumerate(labels)}
    cols = np.array([position[label] for label in data.bottom], np.uint32)[edges.cols]
    row_start = np.pad(edges.row_start, (0, len(labels) - len(data.top)), "edge")
    edges = SparseEdges((len(labels),) * 2, row_start, cols, edges.weights)
    return data._replace(top=labels, bottom=labels, edges=edges)


def with_aligned_columns(data: GraphData) -> GraphData:
    """Name a square matrix's sides alike, if one has no names or they differ only in order."""
    try:
        labels, order = _common_labels(data)
    except ValueError:
        return data
    rows = np.arange(len(labels))
    edges = data.edges if order is None else data.edges.permuted(rows, order)
    return data._replace(top=labels, bottom=labels, edges=edges)


def from_matrix(data: GraphData) -> GraphData:
    """Read a symmetric matrix, or one triangle of it."""
    labels, order = _common_labels(data)
    if not isinstance(edges := data.edges, SparseEdges):
        cells = edges.weights if order is None else edges.weights[:, order]
        return general(data, labels, DenseEdges(_mirrored(data, labels, cells)))
    if order is not None:
        edges = replace(edges, cols=order.argsort().astype(np.uint32)[edges.cols])
    if edges.is_plainly_symmetric():
        return general(data, labels, edges)
    edges = edges.where(edges.rows() != edges.cols)
    if edges.is_plainly_symmetric():  # it was, but for its loops
        return general(data, labels, edges)
    both = _joined(edges, edges.transposed())
    if both.has_repeats():
        low, both = both.merged(np.minimum), both.merged(np.maximum)
        _require_agreement(data, labels, both, low.weights)
    return general(data, labels, both)


def from_condensed(weights: Weights) -> GraphData:
    """Read the upper triangle, as `scipy.spatial.distance.pdist` gives it."""
    values = weights.stored
    count = (1 + math.isqrt(1 + 8 * len(values))) // 2
    if count * (count - 1) != 2 * len(values):
        raise ValueError(
            f"a flat array of {len(values)} weights is no triangle of a square matrix; pass the "
            "output of pdist, or a 2-D matrix"
        )
    require_room(count, count, 8 * count**2)
    cells, is_upper = np.zeros((count, count), values.dtype), ~np.tri(count, dtype=bool)
    cells[is_upper] = cells.T[is_upper] = values
    edges = DenseEdges(with_holes(cells, np.eye(count, dtype=bool)))
    return general(GraphData((), (), edges, weights.unit, weights.extent), range(count), edges)


def general(data: GraphData, labels: Labels, edges: Edges) -> GraphData:
    """Return `data` with these vertices, and edges that are symmetric already."""
    extent = measure(edges.weights)._replace(given_as=data.extent.given_as)
    headings = data.headings
    if headings[:2] == ("top", "bottom"):
        headings = headings._replace(top="first", bottom="second")
    return GraphData(labels, labels, edges, data.unit, extent, headings=headings, is_general=True)


def _common_labels(data: GraphData) -> tuple[Labels, Array | None]:
    """Return the vertices, and if the columns are in another order, each vertex's column."""
    (rows, cols), top, bottom = data.edges.shape, data.top, data.bottom
    if rows != cols:
        raise ValueError(
            f"the matrix is {rows} x {cols}, and that of a general graph is square; to match its "
            "rows to its columns, use matchgraph.solve. If the rows are points, pass "
            "BipartiteGraph.from_points(points)"
        )
    if isinstance(top, range) or isinstance(bottom, range) or top == bottom:
        return bottom if isinstance(top, range) else top, None
    column = {str(label): index for index, label in enumerate(bottom)}
    for label in top:
        if str(label) not in column:
            raise ValueError(
                f"the row {brief(label)} has no column of that name; name the rows and the columns "
                "alike, or to match the one to the other, use matchgraph.solve"
            )
    return top, np.array([column[str(label)] for label in top])


def _mirrored(data: GraphData, labels: Labels, cells: Array) -> Array:
    """Return a symmetric copy, with holes on the diagonal."""
    require_room(len(cells), len(cells), 3 * cells.nbytes)
    turned = DenseEdges(np.ascontiguousarray(cells)).transposed().weights
    differs = cells != turned
    np.fill_diagonal(differs, False)
    if differs.any():
        is_upper = ~np.tri(len(cells), dtype=bool)
        upper, lower = cells[is_upper], turned[is_upper]
        blankness = [2 * (not is_finite(half).any()) + (half == 0).all() for half in (upper, lower)]
        if not any(blankness):
            _require_agreement(data, labels, DenseEdges(cells), np.where(differs, turned, cells))
        turned = np.where(is_upper == (blankness[0] <= blankness[1]), cells, turned)
    if turned.dtype.kind == "i":
        return with_holes(turned, np.eye(len(cells), dtype=bool))
    np.fill_diagonal(turned, math.nan)
    return turned


def _require_agreement(data: GraphData, labels: Labels, edges: Edges, others: Array) -> None:
    """Raise unless each weight is `others`', but for rounding in half of a float's digits."""
    exists, other_exists = is_finite(edges.weights), is_finite(others)
    ours, theirs = (np.where(exists & other_exists, each, 0) for each in (edges.weights, others))
    differs = ours != theirs
    if ours.dtype.kind == "f" and data.unit.kind is float and differs.any():
        sizes = np.maximum(abs(ours), abs(theirs))
        sizes = np.maximum(sizes, np.median(sizes[sizes > 0]) * 1e-3)
        differs = abs(ours / 2 - theirs / 2) > sizes * np.finfo(data.extent.given_as).eps ** 0.6
    if (differs := differs | (exists != other_exists)).any():
        row, col = edges.ends(int(differs.argmax()))
        raise AsymmetryError(
            f"the weights at {edge_name(labels, labels, row, col)} and "
            f"{edge_name(labels, labels, col, row)} differ, and a pair has one weight"
        )


def _both_ways(count: int, rows: Array, cols: Array, weights: Array) -> SparseEdges:
    kept = rows != cols
    edges = SparseEdges.from_pairs((count, count), rows[kept], cols[kept], weights[kept])
    return _joined(edges, edges.transposed())


def _joined(first: SparseEdges, second: SparseEdges) -> SparseEdges:
    """Return the edges of both, row by row."""
    places = np.arange(len(first.cols)) + first.by_row(second.row_start[:-1])
    is_second = np.ones(len(first.cols) + len(second.cols), bool)
    is_second[places] = False
    cols, weights = (np.empty(len(is_second), each.dtype) for each in (first.cols, first.weights))
    cols[places], weights[places] = first.cols, first.weights
    cols[is_second], weights[is_second] = second.cols, second.weights
    return SparseEdges(first.shape, first.row_start + second.row_start, cols, weights)
