"""Running the network simplex on some listed arcs."""

import math
from typing import Any

import numpy as np

from matchgraph.kernels import progress, runner
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows import simplex
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.kernels.flows.basis import Basis, empty_basis, plant

LARGEST_POTENTIAL = 2**60  # and no cost is larger, so that a reduced cost fits in a word

_MOST_STREAMS = 1000  # places from which arcs are copied in turn, each of which stays in the cache


def pivot_to_optimum(arcs: Arcs, potentials: Array, budget: float = math.inf) -> bool:
    """Make a feasible flow and any potentials optimal, in place, and return True.

    Change nothing and return False if the budget of work runs out, or a potential grows too large.
    Every arc must have some capacity.
    """
    count, node_count, levels = len(arcs.tails), len(potentials), np.append(potentials, 0)
    copies = Arcs(*(np.empty(2 * count, field.dtype) for field in arcs))  # few need a second place
    origins, width = np.empty(2 * count, np.int32), min(math.isqrt(count) + 1, _MOST_STREAMS)
    kernel_for(simplex.scatter, arcs)(arcs, copies, origins[:count], width)
    basis = empty_basis(node_count, arcs.flows.dtype)
    spaces = np.empty(2 * count + node_count + 1, np.int32), np.empty(node_count + 1, np.int32)
    kernel_for(plant, arcs)(copies.at(slice(count)), basis, levels, *spaces)
    empty_outside, marks = kernel_for(simplex.empty_outside, arcs), np.zeros(count + 1, bool)
    copies = copies.at(slice(empty_outside(copies, basis, origins, count, marks)))
    if not _pivot(copies, basis, levels, budget):
        return False
    kernel_for(simplex.gather, arcs)(copies, basis, origins, arcs)
    potentials[:] = levels[:-1] - levels[-2]
    return True


def _pivot(arcs: Arcs, basis: Basis, potentials: Array, budget: float) -> bool:
    pivot, cursor = kernel_for(simplex.pivot, arcs), 0
    limit = math.inf if potentials.dtype == object else LARGEST_POTENTIAL
    while budget > 0:
        if np.abs(potentials).max() > limit:
            potentials -= (potentials.max() >> 1) + (potentials.min() >> 1)
            if potentials.max() > limit / 2:
                break
        portion = int(min(budget, runner.WORK_PER_CALL))
        cursor, work = pivot(arcs, basis, potentials, cursor, limit, portion)
        if cursor == simplex.OPTIMAL:
            return True
        budget -= work
        progress.stop_if_asked()
    return False


def kernel_for(kernel: Any, arcs: Arcs) -> Any:
    """Return the kernel, compiled or plain, as suits the number and the types of these arcs."""
    return runner.choose_for(kernel, arcs.flows if arcs.flows.dtype == object else arcs.costs)
