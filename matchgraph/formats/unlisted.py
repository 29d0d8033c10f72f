"""`unlisted_cost`: a weight for every pair on which a file is silent."""

from collections.abc import Hashable, Iterable

import numpy as np

from matchgraph.formats.options import Reading
from matchgraph.formats.result import Result
from matchgraph.formats.rows import labels_in
from matchgraph.inputs.edge_lists import with_vertices
from matchgraph.inputs.weights import read_list
from matchgraph.model.data import GraphData
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.model.memory import require_room


def with_unlisted_pairs(result: Result) -> Result:
    """A pair that a table forbids, by a mark or by a row without a weight, stays forbidden."""
    data, grid, layout, _, reading = result
    stated: list[tuple[Hashable, Hashable]] = []
    if layout.kind == "edges":
        ends = (labels_in(grid, each, layout.header) for each in (layout.top, layout.bottom))
        stated = list(zip(*ends, strict=True))
        stated += [pair[::-1] for pair in stated if reading.is_general]
    elif layout.kind == "matrix":
        for bottom, at in zip(data.bottom, layout.values, strict=True):
            cells = zip(data.top, grid.columns[at][layout.header :], strict=True)
            stated += [(top, bottom) for top, cell in cells if cell]
    return result._replace(data=with_other_pairs(data, reading, stated))


def with_other_pairs(
    data: GraphData, reading: Reading, stated: Iterable[tuple[Hashable, Hashable]] = ()
) -> GraphData:
    """Return a matrix, in which also what only the capacities list can be had at that cost."""
    if reading.is_general:
        data = with_vertices(data, data.bottom, data.top)
    fits = [
        (len({*own} & {*data[:2][side]}), side, own) for own in reading.listed for side in (0, 1)
    ]
    shared, side, labels = max(fits, default=(0, 0, ()))
    if shared:
        data = with_vertices(data, *((), labels)[:: 1 if side else -1])
    edges, shape = data.edges.compressed(), (len(data.top), len(data.bottom))
    require_room(*shape, 16 * shape[0] * shape[1])
    numbers = [*data.unit.numbers(edges.weights), None, reading.unlisted_cost]
    stored, unit, extent = read_list(numbers, lambda _: "unlisted_cost")
    codes = np.full(shape, len(numbers) - 1)
    rows, cols = ({label: at for at, label in enumerate(side)} for side in data[:2])
    for top, bottom in stated:
        codes[rows[top], cols[bottom]] = len(numbers) - 2
    best_last = np.argsort(edges.weights)[:: 1 if reading.maximize else -1]  # of parallel edges
    codes[edges.rows()[best_last], edges.cols[best_last]] = best_last
    reading.notes.append(f"{reading.unlisted_cost} for each pair that is not listed")
    return data._replace(
        edges=DenseEdges(stored[codes]), unit=unit, extent=extent, has_parallel_edges=False
    )
