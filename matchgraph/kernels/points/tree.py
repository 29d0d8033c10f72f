"""A k-d tree over the columns, which bounds a row's values on all the columns of a node.

A value is a cost less a column's potential. Near an optimum the potentials rise away from the rows
as fast as the costs do, so their maximum alone would be a weak bound. Each node therefore has a
*slope*, and a *height*: the most by which a potential is above that slope's plane through the low
corner of the node's box. Any slope gives a true bound, which stays true while potentials fall.
"""

import math
from typing import NamedTuple

from matchgraph.kernels.arrays import INFINITY, NONE, Array
from matchgraph.kernels.points.distances import CITY, SQUARED, Metric, steepness

FAN = 16  # the children of a node: four levels of halving, which are bounded side by side


class Tree(NamedTuple):
    """Nodes are numbered level by level, and all leaves are on the last. The root is NONE."""

    metric: Metric
    sign: float  # an edge costs sign * weight
    worst: float  # an edge that costs more is missing
    rows: Array  # by row: its coordinates, and then its gates
    axes: Array  # by axis, then by column, in the tree's order
    gates: Array  # by gate, then by column
    widths: Array  # by gate: the ends of an edge differ by no more
    spans: Array  # by node: its first column, and one past its last
    lows: Array  # by axis or gate, then by node
    highs: Array
    slopes: Array
    heights: Array  # by node
    peaks: Array  # by node: the greatest potential
    root_fan: int  # the root may have fewer children
    first_leaf: int
    list_size: int
    in_random_order: bool  # each row takes the nodes in an order of its own, and heeds no cutoff


def children(tree: Tree, node: int) -> tuple[int, int]:
    """Return the first child, and one past the last."""
    return max(tree.root_fan + FAN * node, 0), tree.root_fan + FAN * (node + 1)


def tilt(tree: Tree, partners: Array, partner_of_col: Array) -> None:
    """Set each slope to the mean gradient of the costs between its columns and their partners.

    A tight edge stays tight as its column moves, so that is the gradient of the potentials too.
    """
    for node in range(len(tree.spans) - 1, -1, -1):
        for axis in range(len(tree.axes)):
            tree.slopes[axis, node] = 0.0
        first, last = tree.spans[node, 0], tree.spans[node, 1]
        if node < tree.first_leaf:
            first, last = children(tree, node)
            for axis in range(len(tree.axes)):
                for child in range(first, last):
                    tree.slopes[axis, node] += tree.slopes[axis, child]
        else:
            for col in range(first, last):
                if partner_of_col[col] != NONE:
                    _add_gradient(tree, node, partners[partner_of_col[col]], col)
        for axis in range(len(tree.axes)):
            tree.slopes[axis, node] /= last - first


def _add_gradient(tree: Tree, node: int, point: Array, col: int) -> None:
    total = 0.0
    for axis in range(len(tree.axes)):
        total += (tree.axes[axis, col] - point[axis]) ** 2
    if tree.metric.kind == SQUARED or total == 0:
        rate = 2 * tree.metric.factor
    else:
        rate = steepness(tree.metric, math.sqrt(total)) / math.sqrt(total)
    for axis in range(len(tree.axes)):
        difference = tree.axes[axis, col] - point[axis]
        if tree.metric.kind != CITY:
            tree.slopes[axis, node] += tree.sign * rate * difference
        elif difference != 0:
            tree.slopes[axis, node] += tree.sign * math.copysign(1.0, difference)


def fit(tree: Tree, potentials: Array, blur: float, excess: Array) -> None:
    """Fit the peaks to the potentials, and the heights less `blur`. `excess` is working space."""
    for node in range(len(tree.spans)):
        peak = height = -INFINITY
        for start in range(tree.spans[node, 0], tree.spans[node, 1], len(excess)):
            part = potentials[start : min(start + len(excess), tree.spans[node, 1])]
            for index in range(len(part)):
                excess[index] = part[index]
            for axis in range(len(tree.axes)):
                low, slope = tree.lows[axis, node], tree.slopes[axis, node]
                along = tree.axes[axis][start:]
                for index in range(len(part)):
                    excess[index] -= slope * (along[index] - low)
            for index in range(len(part)):
                peak = part[index] if part[index] > peak else peak
                height = excess[index] if excess[index] > height else height
        tree.peaks[node], tree.heights[node] = peak, height - blur
