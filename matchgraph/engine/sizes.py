"""Every choice of size and prices, reduced to one task or two."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.engine.max_cardinality import Largest, find_largest
from matchgraph.engine.task import Task, TaskSolver
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import Edges
from matchgraph.model.instance import (
    Instance,
    NoPathError,
    Solution,
    magnitude,
    net_costs,
    with_prices,
)
from matchgraph.model.numbers import Extent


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
    if instance.edges.is_matrix and not instance.extent.has_holes:
        return Target(size if isinstance(size, int) else most, None, recurrent)
    largest = find_largest(instance.edges)
    wanted = size if isinstance(size, int) else largest.size
    if wanted > largest.size:
        raise NoPathError
    return Target(wanted, largest if wanted == largest.size < most else None, recurrent)


def is_one_task(instance: Instance, target: Target) -> bool:
    """Return whether the size is free, or covers a side."""
    return _is_for_tasks(instance, target) and target.size in (None, min(instance.edges.shape))


def solve_as_one_task(instance: Instance, target: Target, solve_task: TaskSolver) -> Solution:
    prices = instance.side_prices(target.size)
    return solve_task(Task.of(instance.edges, instance.sign, instance.extent, target.size, prices))


def is_fixed(instance: Instance, target: Target) -> bool:
    """Return whether stored edges are to give a certain number of pairs."""
    return _is_for_tasks(instance, target) and target.size is not None and instance.edges.is_stored


def is_largest_of_no_side(instance: Instance, target: Target) -> bool:
    return _is_for_tasks(instance, target) and target.largest is not None


def solve_in_two_parts(instance: Instance, target: Target, solve_task: TaskSolver) -> Solution:
    assert target.largest is not None
    edges, sign = instance.edges, instance.sign
    if instance.prices is not None:
        edges, sign = net_costs(instance, target.size), 1
    found = _best_of_the_largest(edges, sign, instance.extent, target.largest, solve_task)
    return with_prices(instance, target.size, found)


def every_path_pays(instance: Instance, target: Target) -> bool:
    """Return whether a graph is sparse, its size free, and its net gains dwarf their spread."""
    edges, (rows, cols) = instance.edges, instance.side_prices(None)
    is_free = target.size is None and _is_for_tasks(instance, target)
    if not is_free or edges.is_matrix or not edges.weights.size:
        return False
    ends = [instance.sign * float(each.reduce(edges.weights)) for each in (np.fmin, np.fmax)]
    best, worst = min(ends), max(ends)
    if rows is not None and cols is not None:
        best -= float(rows.max()) + float(cols.max())
        worst -= float(rows.min()) + float(cols.min())
    return worst + (worst - best) * min(edges.shape) < 0


def solve_as_largest(instance: Instance, target: Target, solve_task: TaskSolver) -> Solution | None:
    """Prove the best of the largest matchings the best of any size, if its potentials allow."""
    costs, extent = net_costs(instance, None), instance.extent
    best = np.fmin.reduce(costs.weights)
    largest = find_largest(costs)
    found = _best_of_the_largest(
        costs.with_weights(costs.weights - best), 1, extent, largest, solve_task
    )
    rows, cols = found.row_potential + best, found.col_potential
    if not bring_to_prices(rows, cols, largest.cover, (0, 0)):
        return None
    scale = max(found.scale, float(magnitude(rows, cols)))
    return with_prices(instance, None, Solution(found.col_of_row, rows, cols, scale))


def bring_to_prices(
    rows: Array, cols: Array, cover: tuple[Array, Array], prices: tuple[Any, Any]
) -> bool:
    """Turn a largest matching's potentials, in place, into a proof for any size at these prices.

    The free columns are brought to their price, and the crowded part is lifted until the free rows
    are at theirs. Return False if the prices are too low for that.
    """
    crowded, scarce = ~cover[0], cover[1]
    shift = 0 if scarce.all() else prices[1] - cols[~scarce].max()
    rows -= shift
    cols += shift
    lift = prices[0] - rows[crowded].max() if crowded.any() else 0
    rows[crowded] += lift
    cols[scarce] -= lift
    return bool(lift >= 0 and rows.max() <= prices[0] and cols.max() <= prices[1])


def _is_for_tasks(instance: Instance, target: Target) -> bool:
    return not target.recurrent and instance.edges.weights.dtype != object


def _best_of_the_largest(
    edges: Edges, sign: int, extent: Extent, largest: Largest, solve_task: TaskSolver
) -> Solution:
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
        (rows[~crowded] - edges.between(~crowded, scarce).least_values(sign, cols[scarce])).max(
            initial=0
        ),
    )
    rows[crowded] += lift
    cols[scarce] -= lift
    return Solution(col_of_row, rows, cols, max(scale, float(magnitude(rows, cols))))
