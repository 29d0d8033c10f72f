"""Finding each row's best edges among those that are not yet listed.

An edge's *value* is its cost less its column's potential.
"""

from functools import singledispatch
from typing import Any, NamedTuple

from matchgraph.kernels.arrays import NONE, Array, FlatEdges
from matchgraph.kernels.points.tree import Tree
from matchgraph.kernels.points.walk import next_leaf, read_leaf, start_walk

_BLOCK = 32  # cells that are tested side by side
_MOST_KEPT_IN_ORDER = 16  # slots; falling order is a heap too, and for so few a faster one
_SCATTER = 2_654_435_761


class Listed(NamedTuple):
    """The edges to pass over, row by row."""

    start: Array
    cols: Array


class Found(NamedTuple):
    """Each row has some slots: a heap with the worst value on top. The offsets end up sorted."""

    start: Array
    values: Array
    offsets: Array  # of an edge in its row; NONE in a slot that stayed empty


def price_rows(
    edges: FlatEdges | Tree,
    potentials: Array,
    ceilings: Array,
    listed: Listed,
    found: Found,
    marks: Array,
    space: Array,
    first: int,
    last: int,
) -> None:
    """Fill the slots of these rows with edges whose values are below their ceilings.

    `marks` has a place for each column, and holds none of these rows.
    """
    for row in range(first, last):
        values = found.values[found.start[row] : found.start[row + 1]]
        offsets = found.offsets[found.start[row] :]
        if len(values) == 0:
            continue
        for index in range(listed.start[row], listed.start[row + 1]):
            marks[listed.cols[index]] = row
        for slot in range(len(values)):
            values[slot], offsets[slot] = ceilings[row], NONE
        _read_row(edges, row, potentials, marks, values, offsets, space)
        _sort(values, offsets)


@singledispatch
def _read_row(
    edges: Any,
    row: int,
    potentials: Array,
    marks: Array,
    values: Array,
    offsets: Array,
    space: Array,
) -> None:
    """Each row starts at its own place, or rows with many ties would all list the same columns."""
    first, last = edges.row_start[row], edges.row_start[row + 1]
    weights, cols = edges.weights[first:last], edges.cols[first:]
    start, left = (row * _SCATTER >> 8) % max(len(weights), 1), len(weights)
    while left > 0:
        block = weights[start : start + min(_BLOCK, left)]
        hits = 1
        if edges.dense:
            hits, cutoff, levels = 0, values[0], potentials[start:]
            for index in range(len(block)):
                hits += edges.sign * float(block[index]) - levels[index] < cutoff
        for index in range(start, start + len(block) if hits else 0):
            col = index if edges.dense else cols[index] + 0
            value = edges.sign * float(weights[index]) - potentials[col]
            if value < values[0] and marks[col] != row:
                _replace_worst(values, offsets, value, index)
        left -= len(block)
        start = start + len(block) if start + len(block) < len(weights) else 0


@_read_row.register
def _read_row_by_tree(
    tree: Tree,
    row: int,
    potentials: Array,
    marks: Array,
    values: Array,
    offsets: Array,
    space: Array,
) -> None:
    leaf = level = start_walk(space)
    while True:
        leaf, level, _ = next_leaf(tree, row, space, level, values[0])
        if leaf == NONE:
            return
        first = tree.spans[leaf, 0]
        for index in range(read_leaf(tree, row, leaf, space)):
            value = space[index] - potentials[first + index]
            if value < values[0] and marks[first + index] != row:
                _replace_worst(values, offsets, value, first + index)


def _replace_worst(values: Array, offsets: Array, value: float, offset: int) -> None:
    if len(values) > _MOST_KEPT_IN_ORDER:
        _sift(values, offsets, value, offset)
        return
    slot = 0
    while slot + 1 < len(values) and values[slot + 1] > value:
        values[slot], offsets[slot] = values[slot + 1], offsets[slot + 1]
        slot += 1
    values[slot], offsets[slot] = value, offset


def _sift(values: Array, offsets: Array, value: float, offset: int) -> None:
    slot, child = 0, 1
    while child < len(values):
        child += values[min(child + 1, len(values) - 1)] > values[child]
        if not values[child] > value:
            break
        values[slot], offsets[slot] = values[child], offsets[child]
        slot, child = child, 2 * child + 1
    values[slot], offsets[slot] = value, offset


def _sort(values: Array, offsets: Array) -> None:
    """Put the offsets in order, from the best value on."""
    last = len(values) - 1
    if last < _MOST_KEPT_IN_ORDER:
        for slot in range(len(values) // 2):
            offsets[slot], offsets[last - slot] = offsets[last - slot], offsets[slot]
        return
    for end in range(last, 0, -1):
        offset, offsets[end] = offsets[end], offsets[0]
        _sift(values[:end], offsets, values[end], offset)
