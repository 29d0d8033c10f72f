"""Lower bounds on a row's values in a run of nodes. Each loop goes across them, to vectorise.

The *flat* bound is the least cost over a box, less its peak. The *tilted* one is the least over the
box of the cost less the slope's plane, less the height. Both are true up to rounding.
"""

import math

from matchgraph.kernels.arrays import INFINITY, Array, greater, lesser
from matchgraph.kernels.points.distances import (
    ARC,
    CITY,
    LONGEST_STEEP_CHORD,
    SQUARED,
    finish_all,
    finished,
    steepness,
    term,
)
from matchgraph.kernels.points.tree import FAN, Tree

SPACE = 3 * FAN


def bound_nodes(tree: Tree, row: Array, first: int, bounds: Array, space: Array) -> None:
    """Fill in the bounds of the nodes from `first` on. One is infinite only if it has no edges."""
    count, point = len(bounds), row[: len(tree.axes)]
    totals, tilted, rates = space[:count], space[FAN : FAN + count], space[2 * FAN :][:count]
    for index in range(count):
        totals[index] = tilted[index] = rates[index] = 0.0
    _add_extreme_terms(tree, point, first, tree.sign, totals)
    if tree.metric.kind == CITY:
        _add_least_at_corners(tree, point, first, tilted)
    elif tree.sign < 0:
        _add_least_concave(tree, point, first, totals, rates, tilted)
    elif tree.metric.kind == SQUARED:
        _add_least_square(tree, point, first, tilted)
    else:
        _add_least_on_tangent(tree, point, first, rates, tilted)
    finish_all(tree.metric, totals)
    peaks, heights = tree.peaks[first:], tree.heights[first:]
    for index in range(count):
        cost = tree.sign * totals[index]
        bound = greater(cost - peaks[index], tilted[index] - heights[index])
        bounds[index] = bound if cost <= tree.worst else INFINITY
    for gate in range(len(point), len(row)):
        at, width = row[gate], tree.widths[gate - len(point)]
        lows, highs = tree.lows[gate][first:], tree.highs[gate][first:]
        for index in range(count):
            is_shut = greater(lows[index] - at, at - highs[index]) > width
            bounds[index] = INFINITY if is_shut else bounds[index]


def _add_extreme_terms(tree: Tree, point: Array, first: int, sign: float, totals: Array) -> None:
    """Those of each box's nearest point, or with a negative sign its farthest."""
    floor = 0.0 if sign > 0 else -INFINITY
    for axis in range(len(point)):
        at, lows, highs = point[axis], tree.lows[axis][first:], tree.highs[axis][first:]
        for index in range(len(totals)):
            gap = greater(sign * (lows[index] - at), sign * (at - highs[index]))
            totals[index] += term(tree.metric, greater(gap, floor))


def _add_least_square(tree: Tree, point: Array, first: int, least: Array) -> None:
    factor = tree.metric.factor
    for axis in range(len(point)):
        at, lows, highs = point[axis], tree.lows[axis][first:], tree.highs[axis][first:]
        slopes = tree.slopes[axis][first:]
        for index in range(len(least)):
            start, width = lows[index] - at, highs[index] - lows[index]
            step = lesser(greater(slopes[index] * (0.5 / factor) - start, 0.0), width)
            least[index] += factor * (start + step) ** 2 - slopes[index] * step


def _add_least_at_corners(tree: Tree, point: Array, first: int, least: Array) -> None:
    sign = tree.sign
    for axis in range(len(point)):
        at, lows, highs = point[axis], tree.lows[axis][first:], tree.highs[axis][first:]
        slopes = tree.slopes[axis][first:]
        for index in range(len(least)):
            start, width = lows[index] - at, highs[index] - lows[index]
            kink = lesser(greater(-start, 0.0), width)
            at_ends = lesser(sign * abs(start), sign * abs(start + width) - slopes[index] * width)
            least[index] += lesser(at_ends, sign * abs(start + kink) - slopes[index] * kink)


def _add_least_on_tangent(tree: Tree, point: Array, first: int, rates: Array, least: Array) -> None:
    """A plain distance or an arc is convex, so it is above its tangent at the box's centre."""
    for axis in range(len(point)):
        at, lows, highs = point[axis], tree.lows[axis][first:], tree.highs[axis][first:]
        for index in range(len(least)):
            rates[index] += (0.5 * (lows[index] + highs[index]) - at) ** 2
    for index in range(len(least)):
        rates[index] = 1 / math.sqrt(rates[index]) if rates[index] > 0 else 0.0
    if tree.metric.kind == ARC:
        for index in range(len(least)):
            chord = min(1 / rates[index], LONGEST_STEEP_CHORD) if rates[index] else 0.0
            rate = steepness(tree.metric, chord)
            least[index] = finished(tree.metric, chord * chord) - rate * chord
            rates[index] *= rate
    for axis in range(len(point)):
        at, lows, highs = point[axis], tree.lows[axis][first:], tree.highs[axis][first:]
        slopes = tree.slopes[axis][first:]
        for index in range(len(least)):
            gradient = rates[index] * (0.5 * (lows[index] + highs[index]) - at)
            fall = lesser((gradient - slopes[index]) * (highs[index] - lows[index]), 0.0)
            least[index] += gradient * (lows[index] - at) + fall


def _add_least_concave(
    tree: Tree, point: Array, first: int, farthest: Array, rates: Array, least: Array
) -> None:
    """For maximising. A weight is below a multiple of the squared distance, plus a constant."""
    if tree.metric.kind == SQUARED:
        for index in range(len(least)):
            rates[index] = tree.metric.factor
    else:
        _add_extreme_terms(tree, point, first, 1.0, rates)
        for index in range(len(least)):
            rates[index], constant = _square_above(tree, rates[index], farthest[index])
            least[index] = -constant
    for axis in range(len(point)):
        at, lows, highs = point[axis], tree.lows[axis][first:], tree.highs[axis][first:]
        slopes = tree.slopes[axis][first:]
        for index in range(len(least)):
            start, width = lows[index] - at, highs[index] - lows[index]
            at_high = rates[index] * (start + width) ** 2 + slopes[index] * width
            least[index] -= greater(rates[index] * start**2, at_high)


def _square_above(tree: Tree, nearest: float, farthest: float) -> tuple[float, float]:
    """A weight is below its secant, and any chord c is below (c * c / m + m) / 2."""
    near, far = math.sqrt(nearest), math.sqrt(farthest)
    base, middle = finished(tree.metric, nearest), 0.5 * (near + far)
    if far == near or (tree.metric.kind == ARC and far > LONGEST_STEEP_CHORD):
        return 0.0, finished(tree.metric, farthest)
    rate = (finished(tree.metric, farthest) - base) / (far - near)
    return 0.5 * rate / middle, base + rate * (0.5 * middle - near)
