"""Every choice of size and prices, reduced to covering the rows or to the recurrence."""

from typing import NamedTuple

import numpy as np

from matchgraph.engine.full import solve_task
from matchgraph.engine.max_cardinality import Largest, find_largest
from matchgraph.engine.point_sizes import grow_on_points, solve_for_size
from matchgraph.engine.task import Task
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import DenseEdges, Edges, SparseEdges
from matchgraph.model.instance import (
    Instance,
    NoPathError,
    Solution,
    magnitude,
    net_costs,
    with_prices,
)
from matchgraph.model.numbers import Extent
from matchgraph.model.points import PointEdges, TooManyPairsError
from matchgraph.recurrent.recurrence import solve_by_recurrence


class Target(NamedTuple):
    size: int | None  # None for any size
    largest: Largest | None = None  # given if `size` is the largest possible, and covers no side
    recurrent: bool = False  # use the recurrence from the empty matching, whatever the size


def find_target(instance: Instance, size: str | int, recurrent: bool) -> Target:
    """Turn a choice of size into a number of edges, or raise `NoPathError`."""
    most = min(instance.edges.shape)
    if size in ("any", "full", most):
        return Target(None if size == "any" else most, None, recurrent)
    if isinstance(size, int) and size > most:
        raise NoPathError
    if isinstance(instance.edges, DenseEdges) and not instance.extent.has_holes:
        return Target(size if isinstance(size, int) else most, None, recurrent)
    largest = find_largest(instance.edges)
    wanted = size if isinstance(size, int) else largest.size
    if wanted > largest.size:
        raise NoPathError
    return Target(wanted, largest if wanted == largest.size < most else None, recurrent)


def solve_in_doubles(instance: Instance, target: Target) -> Solution:
    """Solve with the compiled kernels, rounding as doubles do."""
    size, extent = target.size, instance.extent
    if target.recurrent or (size not in (None, min(instance.edges.shape)) and not target.largest):
        if isinstance(instance.edges, PointEdges):
            return _grow_on_points(instance, target)
        return solve_by_recurrence(instance, size)
    edges, sign, prices = instance.edges, instance.sign, instance.side_prices(size)
    if target.largest is not None:
        if any(each is not None for each in prices):
            if isinstance(edges, PointEdges):
                raise TooManyPairsError
            edges, sign = net_costs(instance, size), 1
        return with_prices(
            instance, size, _best_of_the_largest(edges, sign, extent, target.largest)
        )
    if size is None and _every_path_pays(instance) and (found := _largest_of_any_size(instance)):
        return found
    return solve_task(Task.of(edges, sign, extent, size, prices))


def _grow_on_points(instance: Instance, target: Target) -> Solution:
    if target.recurrent or target.size is None:
        guide = solve_in_doubles(instance, target._replace(recurrent=False))
        return grow_on_points(instance, target.size, guide)
    return solve_for_size(instance, target.size)


def _every_path_pays(instance: Instance) -> bool:
    """Return whether the graph is sparse, and its costs less the prices dwarf their own spread."""
    edges, (rows, cols) = instance.edges, instance.side_prices(None)
    if not (isinstance(edges, SparseEdges) and len(edges.cols)):
        return False
    ends = [instance.sign * float(each.reduce(edges.weights)) for each in (np.fmin, np.fmax)]
    best, worst = min(ends), max(ends)
    if rows is not None and cols is not None:
        best -= float(rows.max()) + float(cols.max())
        worst -= float(rows.min()) + float(cols.min())
    return worst + (worst - best) * min(edges.shape) < 0


def _largest_of_any_size(instance: Instance) -> Solution | None:
    """Prove the best of the largest matchings the best of any size, if its potentials allow."""
    costs, extent = net_costs(instance, None), instance.extent
    best = np.fmin.reduce(costs.weights)
    largest = find_largest(costs)
    found = _best_of_the_largest(costs._replace(weights=costs.weights - best), 1, extent, largest)
    # Bring the free columns to zero, and lift the crowded part until the free rows are there too.
    crowded, scarce = largest.crowded_rows, largest.scarce_cols
    level = found.col_potential[~scarce].max() if not scarce.all() else 0.0
    rows, cols = found.row_potential + (best + level), found.col_potential - level
    lift = -rows[crowded].max() if crowded.any() else 0.0
    rows[crowded] += lift
    cols[scarce] -= lift
    if lift < 0 or max(rows.max(), cols.max()) > 0:  # an auction may leave them too far apart
        return None
    scale = max(found.scale, float(magnitude(rows, cols)))
    return with_prices(instance, None, Solution(found.col_of_row, rows, cols, scale))


def _best_of_the_largest(edges: Edges, sign: int, extent: Extent, largest: Largest) -> Solution:
    """Solve two parts apart.

    Every largest matching gives each scarce column a crowded row, and each other row one of the
    other columns. Any two such matchings together make a largest one.
    """
    crowded, scarce = largest.crowded_rows, largest.scarce_cols
    row_count, col_count = edges.shape
    col_of_row = np.full(row_count, NONE, np.int32)
    rows, cols, scale = np.zeros(row_count), np.zeros(col_count), 0.0
    for keep_row, keep_col in ((crowded, scarce), (~crowded, ~scarce)):
        inner = edges.between(keep_row, keep_col)
        part = solve_task(Task.of(inner, sign, extent, min(inner.shape)))
        col_of_row[keep_row] = np.append(keep_col.nonzero()[0], NONE)[part.col_of_row]
        rows[keep_row], cols[keep_col] = part.row_potential, part.col_potential
        scale = max(scale, part.scale)

    # Lift the crowded part until its free rows have the highest potential of all rows, the other
    # part's free columns the highest of all columns, and the edges between the parts fit.
    lift = max(
        rows[~crowded].max(initial=0),
        cols[scarce].max(initial=0) - cols[~scarce].max(initial=-np.inf) if (~scarce).any() else 0,
        _worst_violation(edges.between(~crowded, scarce), sign, rows[~crowded], cols[scarce]),
    )
    rows[crowded] += lift
    cols[scarce] -= lift
    return Solution(col_of_row, rows, cols, max(scale, float(magnitude(rows, cols))))


def _worst_violation(edges: Edges, sign: int, rows: Array, cols: Array) -> float:
    if isinstance(edges, PointEdges):
        return (rows - edges.least_values(sign, cols)).max(initial=0.0)
    excess = edges.by_row(rows) + edges.by_col(cols) - sign * edges.weights.astype(float)
    return np.fmax.reduce(excess, None, initial=0.0)
