"""Running the network simplex on some listed arcs."""

import math
from typing import Any

import numpy as np

from matchgraph.kernels import progress, runner
from matchgraph.kernels.arrays import NONE, Array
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
    count, order = len(potentials), _scattered(len(arcs.tails))
    work, levels = arcs.at(order), np.append(potentials, 0)
    basis = empty_basis(count, arcs.flows.dtype)
    links, queue = np.empty(2 * len(order) + count + 1, np.int32), np.empty(count + 1, np.int32)
    kernel_for(plant, arcs)(work, basis, levels, links, queue)
    work, split, full = _at_bounds(work, basis)
    tails = work.tails.copy()
    simplex.turn(work, full)
    if not _pivot(work, basis, levels, budget):
        return False

    nodes = (basis.arc != NONE).nonzero()[0]
    is_upward = work.tails[basis.arc[nodes]] == nodes
    work.flows[basis.arc[nodes]] = np.where(is_upward, basis.room_down[nodes], basis.room_up[nodes])
    flows = np.where(work.tails == tails, work.flows, work.capacities - work.flows)
    flows[split] += flows[len(order) :]
    arcs.flows[order], potentials[:] = flows[: len(order)], levels[:-1] - levels[-2]
    return True


def _at_bounds(arcs: Arcs, basis: Basis) -> tuple[Arcs, Array, Array]:
    """Split each arc outside the tree that is partly used into an empty one and a new, full one.

    Return all arcs, those that were split, and those outside the tree that are full.
    """
    is_full = np.append(arcs.flows > 0, False)
    is_full[basis.arc] = False  # NONE indexes the extra one
    full = is_full.nonzero()[0]
    is_split = arcs.flows[full] < arcs.capacities[full]
    if len(split := full[is_split]):
        new = arcs.at(split)
        arcs.capacities[split] -= new.flows
        arcs.flows[split] = 0
        full[is_split] = len(arcs.tails) + np.arange(len(split))
        arcs = Arcs.joined([arcs, new._replace(capacities=new.flows)])
    return arcs, split, full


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


def _scattered(count: int) -> Array:
    """Return an order in which each block of arcs comes from all over the network."""
    width = min(_MOST_STREAMS, math.isqrt(count) + 1)
    order = np.arange(-(-count // width) * width).reshape(width, -(-count // width)).T.ravel()
    return order[order < count]
