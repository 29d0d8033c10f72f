"""A fixed size, by skipping ahead in the recurrence where its steps are slow.

The best matching of any size, where each free vertex pays one price, is the cheapest of its own
size. So the recurrence can go on from it. The size rises with the price, and a few solves find a
price that falls just short of the size that is wanted. `general` does the same with blossoms.
"""

import copy
import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from matchgraph import tuning
from matchgraph.engine.task import Task, TaskSolver
from matchgraph.kernels.arrays import NONE, Assignment, inverted
from matchgraph.model.edges import Edges
from matchgraph.model.instance import Instance, NoPathError, Solution, net_costs, with_prices
from matchgraph.recurrent.recurrence import Recurrence

_MOST_TRIES = 40
_MOST_STRIDE = 4  # times the last, while no price has been too high


class Growth(Protocol):
    """A matching that is the cheapest of its size, and can grow."""

    @property
    def size(self) -> int: ...

    @property
    def price(self) -> Any:
        """A price at which it is the best of any size."""

    def grow_for(self, size: int, passes: float) -> bool:
        """Work for about so many passes over the graph; return whether there is more to do."""


Run = TypeVar("Run", bound=Growth)


class _Point(NamedTuple):
    price: float
    size: int


def skip_ahead(
    run: Run, size: int, at_price: Callable[[float], Run], unit: float, highest: float = math.inf
) -> Run:
    """Return a run of `size` edges or somewhat fewer. Prices are multiples of `unit`."""
    before, too_high = _Point(float(run.price), run.size), None
    is_short = run.grow_for(size, tuning.RECURRENCE_PATIENCE)
    for tries in range(_MOST_TRIES):
        if not is_short:
            break
        now = _Point(float(run.price), run.size)
        if too_high is None:
            price = _beyond(before, now, size)
        else:
            price = _between(now, too_high, size, is_cautious=tries % 3 == 2)
        price = max(price, now.price + unit)
        price -= price % unit
        if not now.price < price < (too_high.price if too_high else highest):
            break
        if (trial := at_price(price)).size > size:
            too_high = _Point(price, trial.size)
        else:
            run, before = trial, now
            is_short = run.grow_for(size, tuning.RESUMED_PATIENCE)
    return run


def _beyond(before: _Point, now: _Point, size: int) -> float:
    """Extend the line through two points that are both short of the size."""
    strides = (size - now.size) / max(now.size - before.size, 1)
    return now.price + (now.price - before.price) * min(strides, _MOST_STRIDE)


def _between(low: _Point, high: _Point, size: int, is_cautious: bool) -> float:
    """Interpolate; or halve the range, which makes headway however the sizes bend."""
    share = 0.5 if is_cautious else (size - low.size) / (high.size - low.size)
    return low.price + share * (high.price - low.price)


def solve_by_price_search(instance: Instance, size: int, solve_task: TaskSolver) -> Solution:
    """Return the cheapest matching of `size` edges, or raise `NoPathError`."""
    costs, extent = net_costs(instance, size), instance.extent
    empty, scales = Recurrence.from_empty(costs), [0.0]

    def at_price(price: float) -> Recurrence:
        prices = np.full(costs.shape[0], price), np.zeros(costs.shape[1])
        wider = extent._replace(largest=max(extent.largest, abs(price)))
        found, run = solve_task(Task(costs, 1, wider, *prices)), copy.copy(empty)
        run.restart(_assignment_of(found, costs), price)
        scales.append(found.scale if run.size <= size else 0.0)
        return run

    unit = 1.0 if extent.integral else math.ulp(extent.largest)
    run = skip_ahead(empty, size, at_price, unit)
    if not run.grow_to(size):
        raise NoPathError
    return with_prices(instance, size, run.solution().rounded_at(max(scales)))


def _assignment_of(found: Solution, costs: Edges) -> Assignment:
    col_of_row, cost_of_row = found.col_of_row.astype(np.int32), np.zeros(costs.shape[0])
    cost_of_row[col_of_row != NONE] = costs.weights_of(col_of_row)
    row_of_col = inverted(col_of_row, costs.shape[1])
    return Assignment(col_of_row, row_of_col, cost_of_row, found.col_potential.astype(float))
