"""A largest matching, whatever its cost, by Hopcroft and Karp's method without recursion."""

from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array, FlatEdges, col_of_edge


class Layers(NamedTuple):
    col_of_row: Array
    row_of_col: Array
    depth: Array  # by row: matched edges on a shortest alternating path from a free row, or NONE
    next_edge: Array  # by row: the first edge that this phase has not yet tried
    rows: Array  # the queue of the breadth-first pass, then the stack of the depth-first pass


def new_layers(row_count: int, col_count: int) -> Layers:
    """Return the empty matching and the working space for `run_phase`."""
    return Layers(
        np.full(row_count, NONE, np.int32),
        np.full(col_count, NONE, np.int32),
        np.empty(row_count, np.int32),
        np.empty(row_count, np.int64),
        np.empty(row_count, np.int32),
    )


def run_phase(edges: FlatEdges, layers: Layers) -> int:
    """Augment along disjoint paths through the layers; return how many there were.

    After a phase that finds none, `depth` marks the rows that a free row can reach.
    """
    build_layers(edges, layers)
    found = 0
    for row in range(len(layers.col_of_row)):
        if layers.col_of_row[row] == NONE:
            found += _augment_from(edges, layers, row)
    return found


def build_layers(edges: FlatEdges, layers: Layers) -> None:
    """Search breadth first from the free rows, and set every `depth`."""
    count = 0
    for row in range(len(layers.col_of_row)):
        layers.next_edge[row] = edges.row_start[row]
        layers.depth[row] = NONE
        if layers.col_of_row[row] == NONE:
            layers.depth[row] = 0
            layers.rows[count] = row
            count += 1
    # The layers go on past the first free column: longer paths found now save whole phases.
    scanned = 0
    while scanned < count < len(layers.rows):
        row = layers.rows[scanned]
        scanned += 1
        for edge in range(edges.row_start[row], edges.row_start[row + 1]):
            mate = layers.row_of_col[col_of_edge(edges, row, edge)]
            if mate != NONE and layers.depth[mate] == NONE and _exists(edges, edge):
                layers.depth[mate] = layers.depth[row] + 1
                layers.rows[count] = mate
                count += 1


def _augment_from(edges: FlatEdges, layers: Layers, root: int) -> bool:
    """Search depth first. No edge is tried twice in a phase, so a dead end costs nothing again."""
    layers.rows[0] = root
    top = 0
    while top >= 0:
        row = layers.rows[top]
        edge = layers.next_edge[row]
        if edge == edges.row_start[row + 1]:
            top -= 1
            continue
        layers.next_edge[row] += 1
        mate = layers.row_of_col[col_of_edge(edges, row, edge)]
        if mate == NONE and _exists(edges, edge):
            _flip_stack(edges, layers, top)
            return True
        if mate != NONE and layers.depth[mate] == layers.depth[row] + 1 and _exists(edges, edge):
            top += 1
            layers.rows[top] = mate
    return False


def _flip_stack(edges: FlatEdges, layers: Layers, top: int) -> None:
    for index in range(top + 1):
        row = layers.rows[index]
        col = col_of_edge(edges, row, layers.next_edge[row] - 1)
        layers.col_of_row[row], layers.row_of_col[col] = col, row
        layers.depth[row] = NONE  # keeps the paths of one phase disjoint


def _exists(edges: FlatEdges, edge: int) -> bool:
    return -INFINITY < edges.weights[edge] < INFINITY
