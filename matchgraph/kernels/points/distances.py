"""The weight of a pair of points.

Every metric adds up one term for each axis, in order, and then applies a rising function to the
total. So a weight has the same bits wherever it is computed, and never falls as a term grows.
"""

import math
from typing import NamedTuple

from matchgraph.kernels.arrays import Array

SQUARED, PLAIN, CITY, ARC = range(4)

TILE = 256  # columns whose totals stay in the cache while the axes go by
_ROWS_AT_ONCE = 8  # which share the reading of a tile's coordinates

LONGEST_STEEP_CHORD = 1.9  # at 2, an arc grows infinitely faster than its chord


class Metric(NamedTuple):
    kind: int
    factor: float  # multiplies a squared distance; for an arc, the sphere's diameter


def term(metric: Metric, difference: float) -> float:
    """Return what one axis adds to the total."""
    return abs(difference) if metric.kind == CITY else difference * difference


def finished(metric: Metric, total: float) -> float:
    """Return the weight for a total. An arc's points lie on the unit sphere."""
    if metric.kind == PLAIN:
        return math.sqrt(total)
    if metric.kind == ARC:
        return metric.factor * math.asin(min(0.5 * math.sqrt(total), 1.0))
    return metric.factor * total


def finish_all(metric: Metric, totals: Array) -> None:
    if metric.kind == PLAIN:  # a loop of its own vectorises
        for index in range(len(totals)):
            totals[index] = math.sqrt(totals[index])
    elif metric.factor != 1:
        for index in range(len(totals)):
            totals[index] = finished(metric, totals[index])


def steepness(metric: Metric, chord: float) -> float:
    """Return the derivative of a plain distance, or of an arc, by the chord."""
    if metric.kind != ARC:
        return 1.0
    return metric.factor / math.sqrt(4 - min(chord, LONGEST_STEEP_CHORD) ** 2)


def weigh_pairs(
    metric: Metric, tops: Array, bottoms: Array, dimension: int, positions: Array, weights: Array
) -> None:
    """Fill in the weights at these positions of the matrix. Both sides have a row for a point."""
    for index in range(len(positions)):
        row = positions[index] // len(bottoms)
        col, total = positions[index] - row * len(bottoms), 0.0
        for axis in range(dimension):
            total += term(metric, bottoms[col, axis] - tops[row, axis])
        weights[index] = finished(metric, total)


def weigh_block(metric: Metric, tops: Array, axes: Array, weights: Array) -> None:
    """Fill in whole rows of the matrix. `axes` holds the bottom points, with a row for an axis."""
    width = max(TILE, 16 * TILE // len(axes))
    for first in range(0, axes.shape[1], width):
        for low in range(0, len(tops), _ROWS_AT_ONCE):
            high = min(low + _ROWS_AT_ONCE, len(tops))
            for axis in range(0, len(axes), 4):
                for row in range(low, high):
                    _add_axes(metric, tops[row], axes, axis, first, weights[row][first:][:width])
            for row in range(low, high):
                finish_all(metric, weights[row][first:][:width])


def weigh_run(metric: Metric, point: Array, axes: Array, first: int, weights: Array) -> None:
    """Fill in the weights from `point` to consecutive columns."""
    for axis in range(0, len(point), 4):
        _add_axes(metric, point, axes, axis, first, weights)
    finish_all(metric, weights)


def _add_axes(
    metric: Metric, point: Array, axes: Array, axis: int, first: int, totals: Array
) -> None:
    """Add the terms of up to four axes from `axis` on. Each loop is shaped to vectorise."""
    if axis == 0:
        for index in range(len(totals)):
            totals[index] = 0.0
    if axis + 4 <= len(point):
        _add_four_axes(metric, point, axes, axis, first, totals)
        return
    for each in range(axis, len(point)):
        a, along_a = point[each], axes[each][first:]
        for index in range(len(totals)):
            totals[index] += term(metric, along_a[index] - a)


def _add_four_axes(
    metric: Metric, point: Array, axes: Array, axis: int, first: int, totals: Array
) -> None:
    a, b, c, d = point[axis], point[axis + 1], point[axis + 2], point[axis + 3]
    along_a, along_b = axes[axis][first:], axes[axis + 1][first:]
    along_c, along_d = axes[axis + 2][first:], axes[axis + 3][first:]
    for index in range(len(totals)):
        total = totals[index] + term(metric, along_a[index] - a) + term(metric, along_b[index] - b)
        totals[index] = total + term(metric, along_c[index] - c) + term(metric, along_d[index] - d)
