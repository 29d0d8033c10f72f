"""The verifiers' search among points for the pairs that undercut their potentials.

It takes from the solvers only the grouping of the points and the matched pairs, which decide how
fast it is and not what it finds. Every bound is lowered by more than its rounding.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.kernels.points.distances import (
    ARC,
    CITY,
    LONGEST_STEEP_CHORD,
    PLAIN,
    SQUARED,
    Metric,
)
from matchgraph.points.distances import Distances
from matchgraph.points.spatial import halvings, spatial_order

_NUMBERS_AT_ONCE = 2**16
_CELLS_AT_ONCE = 2**19
_ROWS_PROBED = 16
_MOST_SHARE_READ = 1 / 16  # of a row; with more, whole rows are faster
_UNDERFLOW = 1e-150  # a distance below this may have been lost in squaring it


class _Boxes(NamedTuple):
    """One level of cells. The first three have a row for each axis."""

    centres: Array
    radii: Array
    slopes: Array
    heights: Array  # the most by which a column's level is above the slope's plane
    peaks: Array  # the greatest level
    cuts: Array
    gates: list[Array]  # the least and the greatest values, with a row for each gate


def pairs_below(
    distances: Distances, row_levels: Array, col_levels: Array, pairs: Array
) -> Iterator[Array]:
    """Yield the positions at which a cost is below the sum of its ends' levels, some at a time.

    The distances hold the sign and the limit. `pairs` are the positions of the matched edges.
    """
    if not distances.size:
        return
    rows, metric = np.arange(len(row_levels)), distances.metric
    audit = (
        _Audit(distances, metric, row_levels, col_levels, pairs)
        if isinstance(metric, Metric)
        else None
    )
    if audit is None or audit.share_read() > _MOST_SHARE_READ:
        for block in np.array_split(rows, min(distances.size // _CELLS_AT_ONCE + 1, len(rows))):
            values = distances.sign * distances[block] - col_levels
            yield np.flatnonzero(values < row_levels[block, None]) + block[0] * len(col_levels)
        return
    for tops, cols in audit.suspects(rows):
        positions = tops * len(col_levels) + cols
        values = distances.sign * distances.take(positions) - col_levels[cols]
        yield positions[values < row_levels[tops]]


class _Audit:
    def __init__(
        self,
        distances: Distances,
        metric: Metric,
        row_levels: Array,
        col_levels: Array,
        pairs: Array,
    ) -> None:
        self.metric, self.sign, self.worst = metric, distances.sign, distances.worst
        self.tops, self.gates = np.split(distances.tops.T.copy(), [distances.dimension])
        self.widths, self.row_levels = distances.widths[:, None], row_levels
        self.order = spatial_order(distances.bottoms, into_groups=False)
        self.doubt = 2.0**-51 * (1 + distances.dimension / 8)
        rows, cols = np.divmod(pairs, len(col_levels))
        bottoms, gates = np.split(distances.bottoms.T, [distances.dimension])
        pulls = np.zeros(bottoms.shape)
        pulls[:, cols] = self.sign * _tangent(metric, bottoms[:, cols] - self.tops[:, rows])[1]
        by_col = [each[..., self.order] for each in (bottoms, gates, pulls, col_levels)]
        levels = [np.array([0, len(col_levels)]), *halvings(distances.bottoms, into_groups=False)]
        self.levels = [_boxes(cuts, *by_col) for cuts in levels[::-2][::-1]]

    def share_read(self) -> float:
        """Estimate the share of a row that no box rules out."""
        rows = np.arange(0, len(self.row_levels), len(self.row_levels) // _ROWS_PROBED + 1)
        return sum(len(cols) for _, cols in self.suspects(rows)) / (len(rows) * len(self.order))

    def suspects(self, rows: Array) -> Iterator[tuple[Array, Array]]:
        """Yield the rows and columns of the pairs that no box rules out."""
        most, roots = _NUMBERS_AT_ONCE // len(self.tops) + 1, len(self.levels[0].peaks)
        stack = [(0, rows.repeat(roots), np.tile(np.arange(roots), len(rows)))]
        while stack:
            depth, rows, cells = stack.pop()
            if len(rows) > most:
                stack.append((depth, rows[most:], cells[most:]))
                rows, cells = rows[:most], cells[:most]
            kept = (~self._is_ruled_out(self.levels[depth], rows, cells)).nonzero()[0]
            rows, cells = rows[kept], cells[kept]
            if depth + 1 < len(self.levels):
                stack.append((depth + 1, rows.repeat(4), (4 * cells[:, None] + range(4)).ravel()))
                continue
            firsts, lasts = (self.levels[depth].cuts[cells + end] for end in (0, 1))
            ends = (lasts - firsts).cumsum()
            places = np.arange(ends.max(initial=0)) + (lasts - ends).repeat(lasts - firsts)
            yield rows.repeat(lasts - firsts), self.order[places]

    def _is_ruled_out(self, boxes: _Boxes, rows: Array, cells: Array) -> Array:
        centres, radii, slopes, heights, peaks = (each.take(cells, -1) for each in boxes[:5])
        offsets, level = centres - self.tops.take(rows, 1), self.row_levels[rows]
        spans = abs(offsets)
        extremes = np.maximum(spans * (1 - self.sign * self.doubt) - self.sign * radii, 0)
        flat = self.sign * _weight(self.metric, extremes * (1 - self.sign * self.doubt))
        flat -= self.doubt * abs(flat) + _UNDERFLOW * (self.metric.kind != CITY)
        weight, gradient = _tangent(self.metric, offsets)
        tilted = self.sign * weight - (abs(self.sign * gradient - slopes) * radii).sum(0)
        if self.sign < 0:
            tilted -= _bulge(self.metric, spans, radii, weight)
        size = weight + ((abs(gradient) + abs(slopes)) * radii).sum(0) + abs(peaks)
        tilted -= self.doubt * size + _UNDERFLOW * (self.metric.kind != CITY)
        at, lows, highs = self.gates.take(rows, 1), *(each.take(cells, 1) for each in boxes.gates)
        is_shut = (flat > self.worst) | (np.maximum(lows - at, at - highs) > self.widths).any(0)
        return is_shut | (flat - peaks >= level) | (tilted - heights >= level)


def _boxes(cuts: Array, axes: Array, gates: Array, pulls: Array, levels: Array) -> _Boxes:
    firsts, counts = cuts[:-1], np.diff(cuts)
    lows, highs = (extreme.reduceat(axes, firsts, 1) for extreme in (np.minimum, np.maximum))
    centres, slopes = 0.5 * (lows + highs), np.add.reduceat(pulls, firsts, 1) / counts
    radii = np.nextafter(np.maximum(highs - centres, centres - lows), np.inf)
    planes = ((axes - centres.repeat(counts, 1)) * slopes.repeat(counts, 1)).sum(0)
    heights, peaks = (np.maximum.reduceat(each, firsts) for each in (levels - planes, levels))
    ranges = [extreme.reduceat(gates, firsts, 1) for extreme in (np.minimum, np.maximum)]
    return _Boxes(centres, radii, slopes, heights, peaks, cuts, ranges)


def _weight(metric: Metric, offsets: Array) -> Array:
    if metric.kind == CITY:
        return abs(offsets).sum(0)
    squares = (offsets * offsets).sum(0)
    if metric.kind == ARC:
        return metric.factor * np.arcsin(np.minimum(np.sqrt(squares) / 2, 1))
    return np.sqrt(squares) if metric.kind == PLAIN else metric.factor * squares


def _tangent(metric: Metric, offsets: Array) -> tuple[Array, Array]:
    """Return the value and the gradient, at these offsets, of a plane that no weight is below."""
    if metric.kind == CITY:
        return _weight(metric, offsets), np.sign(offsets)
    if metric.kind == SQUARED:
        return _weight(metric, offsets), 2 * metric.factor * offsets
    chords = np.sqrt((offsets * offsets).sum(0))
    directions = offsets / np.maximum(chords, _UNDERFLOW)
    if metric.kind == PLAIN:
        return chords, directions
    touch = np.minimum(chords, LONGEST_STEEP_CHORD)  # an arc is too steep near the antipode
    rates = metric.factor / np.sqrt(4 - touch * touch)
    return metric.factor * np.arcsin(touch / 2) + rates * (chords - touch), rates * directions


def _bulge(metric: Metric, spans: Array, radii: Array, weight: Array) -> Array:
    """Return the most by which a weight in a box is above the tangent at its centre."""
    if metric.kind == CITY:
        return 2 * np.maximum(radii - spans, 0).sum(0)
    squares = (radii * radii).sum(0)
    if metric.kind == SQUARED:
        return metric.factor * squares
    if metric.kind == PLAIN:
        return np.where(weight > _UNDERFLOW, squares / np.maximum(2 * weight, _UNDERFLOW), np.inf)
    return np.full(len(weight), np.inf)
