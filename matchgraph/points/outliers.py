"""Squared distances with a few points far from the rest, such as a stray zero on a map.

Rounding at the scale of such a point's weights would blur all the others. So the far points choose
their partners first, and the *bulk* that is left is solved at its own scale. The far points then
choose again, exactly, with each other point priced at its potential. If they keep their partners,
the two sets of potentials together are a proof.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from matchgraph import tuning
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.points.distances import SQUARED
from matchgraph.model.accuracy import PRICING_SLACK
from matchgraph.model.instance import Instance, NoPathError, Solution, magnitude
from matchgraph.model.numbers import exact_array, measure, python_numbers
from matchgraph.points.edges import PointEdges, as_points
from matchgraph.points.extent import bounded_extent
from matchgraph.points.spatial import bulk_box

Solve = Callable[[Instance, int | None], Solution]

_MOST_TRIES = 3


def applies(instance: Instance, size: int | None) -> bool:
    edges = instance.edges
    if edges.is_stored or not size or size != min(edges.shape) or instance.prices is not None:
        return False
    # The partners' potentials are extended in doubles, so the proof is not an exact one.
    return instance.may_round and edges.weights.has_tree and edges.weights.metric.kind == SQUARED


def solve(instance: Instance, solve_part: Solve) -> Solution | None:
    """Return the optimum that covers a side; None if no point is far, or the far ones waver."""
    is_far = _far_points(edges := as_points(instance.edges))
    if not 0 < np.count_nonzero(is_far) <= tuning.MOST_FAR_POINTS:
        return None
    row_count, potentials = edges.shape[0], np.zeros(len(is_far))
    bulk, is_taken = None, is_far
    for _ in range(_MOST_TRIES + 1):
        bonuses = (is_taken & ~is_far) * (bulk.scale * PRICING_SLACK if bulk else 0.0)
        vertices, few = _choice_of_far(instance, is_far, potentials + bonuses, solve_part)
        was_taken, is_taken = is_taken, is_far.copy()
        is_taken[vertices[~few.is_unmatched()]] = True
        if (is_far & _is_covered(edges.shape))[vertices[few.is_unmatched()]].any():
            return None
        if bulk and (is_taken == was_taken).all():
            return _joined(edges.shape, ~is_taken, bulk, vertices, few)
        rest = edges.between(*np.split(~is_taken, [row_count]))
        if not rest.weights.size:
            return None
        largest = bounded_extent(rest.weights, instance.edges.weights.metric).largest
        extent = instance.extent._replace(largest=largest)
        try:
            bulk = solve_part(instance._replace(edges=rest, extent=extent), min(rest.shape))
        except NoPathError:
            return None
        potentials = _extended(instance, bulk, is_taken, is_far)
    return None


def _is_covered(shape: tuple[int, int]) -> Array:
    return np.repeat(np.equal(shape, min(shape)), shape)


def _far_points(edges: PointEdges) -> Array:
    """Mark the rows and then the columns that are many diameters outside the bulk's box."""
    distances = edges.weights
    points = np.concatenate([distances.tops, distances.bottoms])[:, : distances.dimension]
    lows, highs, margin = bulk_box(points)
    return np.maximum(lows - points, points - highs).max(axis=1) > margin


def _choice_of_far(
    instance: Instance, is_far: Array, potentials: Array, solve_part: Solve
) -> tuple[Array, Solution]:
    """Match the far points exactly, to one another or to others that cost their potentials.

    Return the vertices that took part, and the solution among those. Each far point is offered more
    partners than can be taken, so it does not want any that it was not offered.
    """
    edges, (row_count, _) = as_points(instance.edges), instance.edges.shape
    is_offered, count = is_far.copy(), 2 * np.count_nonzero(is_far) + 1
    far, levels = np.split(is_far, [row_count]), np.split(potentials, [row_count])
    offered = np.split(is_offered, [row_count])
    for own, distances in enumerate((edges.weights, edges.weights.transposed())):
        for point in np.flatnonzero(far[own]):
            values = instance.sign * distances[point : point + 1][0] - levels[1 - own]
            offered[1 - own][values.argpartition(min(count, len(values) - 1))[: count + 1]] = True
    vertices = np.flatnonzero(is_offered)
    cells = edges.between(*offered).built()
    cells = cells.without(~np.logical_or.outer(far[0][offered[0]], far[1][offered[1]]))
    # On a side that must be covered, a far point pays more for staying out than any path can save.
    forfeit = 4 * count * max(instance.extent.largest, abs(potentials).max())
    prices = np.where(is_far & _is_covered(edges.shape), forfeit, potentials)[vertices]
    extent = measure(cells.weights).including(measure(prices))
    return vertices, solve_part(Instance(cells, instance.sign, prices, 1, extent, False), None)


def _extended(instance: Instance, bulk: Solution, is_taken: Array, is_far: Array) -> Array:
    """Return the bulk's potentials, with the highest that each partner of a far point could have.

    A far point gets the level of the free vertices of its side.
    """
    edges, (row_count, _) = as_points(instance.edges), instance.edges.shape
    potentials = np.zeros(len(is_far))
    potentials[~is_taken] = np.append(bulk.row_potential, bulk.col_potential) / bulk.factor
    sides, is_known = np.split(potentials, [row_count]), ~is_taken
    known, far = np.split(is_known, [row_count]), np.split(is_far, [row_count])
    for own, distances in enumerate((edges.weights, edges.weights.transposed())):
        level, is_new = sides[own][known[own]].max(), ~known[own] & ~far[own]
        values = instance.sign * distances.between(is_new, known[1 - own])[:]
        highest = np.fmin.reduce(values - sides[1 - own][known[1 - own]], axis=1, initial=math.inf)
        is_capped = len(sides[own]) > min(edges.shape) or np.isinf(highest)
        sides[own][far[own]] = level
        sides[own][is_new] = np.where(is_capped, np.minimum(highest, level), highest)
        known[own][is_new] = True
    return potentials


def _joined(
    shape: tuple[int, int], is_bulk: Array, bulk: Solution, vertices: Array, few: Solution
) -> Solution:
    """Return one solution, with its potentials as Python integers."""
    col_of_row, potentials = np.full(shape[0], NONE, np.int32), np.zeros(sum(shape), object)
    parts = [(vertices, few), (np.flatnonzero(is_bulk), bulk)]
    exact = [python_numbers(np.append(each.row_potential, each.col_potential)) for _, each in parts]
    factors = [own * each.factor for (_, own), (_, each) in zip(exact, parts, strict=True)]
    factor = math.lcm(*factors)
    for (members, part), (numbers, _), own in zip(parts, exact, factors, strict=True):
        potentials[members] = exact_array(numbers, Fraction(factor, own))
        rows, cols = np.split(members, [len(part.col_of_row)])
        is_matched = part.col_of_row != NONE
        col_of_row[rows[is_matched]] = cols[part.col_of_row[is_matched]] - shape[0]
    scale = bulk.scale or float(magnitude(bulk.row_potential, bulk.col_potential) / bulk.factor)
    return Solution(col_of_row, potentials[: shape[0]], potentials[shape[0] :], scale, factor)
