"""A short cut for the common way of forbidding pairs: one huge cost in all their cells.

The best full matching then uses as few of those cells as it can. So it is the best of the largest
matchings on the real edges, with the vertices left over paired in any way. Its proof is that
matching's, with the potentials of one part lifted by the stand-in, in exact arithmetic.
"""

from fractions import Fraction

import numpy as np

from matchgraph.engine.largest import Largest, find_largest
from matchgraph.engine.sizes import Target, solve_in_doubles
from matchgraph.kernels.arrays import NONE
from matchgraph.model.edges import DenseEdges
from matchgraph.model.instance import Instance, Solution
from matchgraph.model.numbers import measure, python_numbers
from matchgraph.rounding import precision


def shows_stand_in(instance: Instance) -> bool:
    """Return whether a glance at some cells finds a worst value that towers over the others."""
    if not _is_complete_matrix(instance):
        return False
    cells = instance.edges.weights.reshape(-1)
    sample = instance.sign * cells[:: len(cells) // 257 + 1].astype(float)
    is_worst = sample == float(instance.extent.largest)
    towers = np.abs(sample[~is_worst]).max(initial=0) < sample.max() / precision.TOWERING
    return bool(is_worst.any() and towers and instance.extent.finest < instance.extent.largest)


def solve_around_stand_in(instance: Instance, target: Target) -> Solution | None:
    """Return the best full matching, or None if the problem is not of this kind."""
    edges, size = instance.edges, min(instance.edges.shape)
    if target != Target(size) or not _is_complete_matrix(instance):
        return None
    assert isinstance(edges, DenseEdges)
    stand_in = instance.extent.largest
    real_edges = edges.where(edges.weights != instance.sign * stand_in)
    real = instance._replace(edges=real_edges, extent=measure(real_edges.weights))
    if not (precision.fits_doubles(real) and real.extent.largest * 8 * size < stand_in):
        return None
    largest = find_largest(real_edges)
    solution = solve_in_doubles(
        real, Target(largest.size, largest if largest.size < size else None)
    )
    if not precision.is_trustworthy(real, solution, real_edges.weights_of(solution.col_of_row)):
        return None
    return solution if largest.size == size else _completed(solution, largest, stand_in)


def _is_complete_matrix(instance: Instance) -> bool:
    weights = instance.edges.weights
    is_plain = weights.ndim == 2 and weights.dtype != object and instance.prices is None
    return bool(is_plain and weights.size and not instance.extent.has_holes)


def _completed(solution: Solution, largest: Largest, stand_in: float) -> Solution | None:
    """Pair the free vertices, and lift the crowded rows until those pairs are tight."""
    if 8 * solution.scale > stand_in:
        return None
    row_count = len(solution.col_of_row)
    is_free_row, is_free_col = np.split(solution.is_unmatched(), [row_count])
    potentials = np.concatenate([solution.row_potential, solution.col_potential])
    exact, factor = python_numbers(np.append(potentials, stand_in % 1))  # so the lift is whole
    rows, cols = exact[:row_count], exact[row_count:-1]
    lift = int(Fraction(stand_in) * factor) - rows[is_free_row].max() - cols[is_free_col].max()
    rows[largest.crowded_rows] += lift
    cols[largest.scarce_cols] -= lift
    col_of_row, free_cols = solution.col_of_row, is_free_col.nonzero()[0]
    free_rows = (col_of_row == NONE).nonzero()[0][: len(free_cols)]
    col_of_row[free_rows] = free_cols[: len(free_rows)]
    return Solution(col_of_row, rows, cols, solution.scale, factor)
