"""Choosing the best edges within their bounds: precisely, and with ties settled as asked."""

from typing import Any

import numpy as np

from matchgraph.capacities.cloning import Clones
from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.capacities.network import select, select_from_larger_side
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import Edges, SparseEdges
from matchgraph.model.instance import (
    Flow,
    Instance,
    net_costs,
    scale_of,
)
from matchgraph.model.numbers import exact_array
from matchgraph.rounding.reduced import Constraints
from matchgraph.rounding.refinement import solve_accurately
from matchgraph.rounding.working import fits_doubles
from matchgraph.solvers.shuffling import Shuffle


def select_by_count(edges: Edges, bounds: DegreeBounds, sign: int) -> Flow:
    """Return the fewest edges that the bounds allow, or with a negative sign the most."""
    if sign < 0 and (clones := Clones.of(bounds, edges)) and clones.filled is None:
        return clones.select_most(edges)
    sparse = edges.compressed()
    counting = sparse.with_weights(np.full(len(sparse.cols), float(sign)))
    return select(counting, bounds, None).among_all(edges)


def select_best(
    instance: Instance, bounds: DegreeBounds, size: int | Flow | None, balance: bool, seed: Any
) -> Flow:
    """Return `size` edges; or as many as the largest choice, given that; or with None any number.

    With `balance` or `seed`, the edges of `instance` are sparse.
    """
    largest, count = (size, len(size.edges)) if isinstance(size, Flow) else (None, size)
    if seed is None:
        if not balance:
            return _select_precisely(instance, bounds, count, largest)
        best = _select_precisely(instance._replace(may_round=False), bounds, count, largest)
        return best._replace(edges=_most_even(instance, bounds, count, best))
    edges, shuffle = instance.edges.compressed(), Shuffle(seed, instance.edges.shape)
    origins = edges.with_weights(np.arange(len(edges.cols))).permuted(shuffle.rows, shuffle.cols)
    mixed = instance._replace(
        edges=origins.with_weights(edges.weights[origins.weights]),
        prices=None if instance.prices is None else instance.prices[shuffle.vertices],
    )
    bounds = DegreeBounds(*(each[shuffle.vertices] for each in bounds))
    if largest is not None:
        size = largest._replace(potentials=largest.potentials[shuffle.vertices])
    found = select_best(mixed, bounds, size, balance, None)
    potentials = found.potentials[shuffle.vertices.argsort()]
    return found._replace(edges=np.sort(origins.weights[found.edges]), potentials=potentials)


def _select_precisely(
    instance: Instance, bounds: DegreeBounds, size: int | None, largest: Flow | None
) -> Flow:
    clones = Clones.of(bounds, instance.edges)

    def solve(part: Instance) -> Flow:
        if clones and (clones.filled is None or size is None) and fits_doubles(part):
            return clones.select(part, size)
        costs = net_costs(part, None)
        if largest is None:
            found = select_from_larger_side(costs.compressed(), bounds, size)
        else:
            found = _best_of_the_largest(costs.compressed(), bounds, largest.potentials)
        found = found.among_all(costs)
        if part.prices is None:
            return found
        potentials = found.potentials + part.prices
        return Flow(found.edges, potentials, max(found.scale, scale_of(potentials)))

    return solve_accurately(instance, Constraints(*bounds, size is None, False), solve)


def _best_of_the_largest(costs: SparseEdges, bounds: DegreeBounds, counting: Array) -> Flow:
    """`counting` are potentials that prove a choice the largest, at a cost of -1 on each edge.

    Every largest choice agrees with them, and any that does is largest. So the rest is a problem of
    free size, whose potentials, plus enough times these, prove the whole.
    """
    row_count, counting = costs.shape[0], counting.astype(np.int64)

    def sums(potentials: Array) -> Array:
        return costs.by_row(potentials[:row_count]) + costs.by_col(potentials[row_count:])

    slack = -1 - sums(counting)
    kept, is_open = (slack < 0).nonzero()[0], slack == 0
    base = Flow(kept, counting, 0).loads(costs)
    least = np.where(counting < 0, bounds.most, bounds.least)
    most = np.where(counting > 0, bounds.least, bounds.most)
    rest = DegreeBounds(np.maximum(least - base, 0), most - base)
    found = select_from_larger_side(costs.where(is_open), rest, None)
    wrongs = (
        np.sign(slack) * (sums(found.potentials) - costs.weights),
        -np.sign(counting) * found.potentials,
    )
    lift = max(each.max(initial=0) for each in wrongs)
    potentials = found.potentials + lift * counting.astype(found.potentials.dtype)
    potentials[:row_count] += lift
    scale = max(found.scale, scale_of(potentials))
    return Flow(
        np.sort(np.concatenate([kept, is_open.nonzero()[0][found.edges]])), potentials, scale
    )


def _most_even(instance: Instance, bounds: DegreeBounds, size: int | None, best: Flow) -> Array:
    """Return the optimum with the least sum of squared loads, given an exact one.

    Every optimum agrees with `best` on each edge and vertex whose reduced cost is not zero, and
    any choice that does so is an optimum. So the others are chosen again, for their loads alone.
    """
    edges, potentials = instance.edges.compressed(), best.potentials
    row_count = edges.shape[0]
    stores = instance.stores()
    if potentials.dtype == object:
        stores = [exact_array(store, best.factor) for store in stores]
    rows, cols = np.split(potentials, [row_count])
    costs = instance.sign * stores[0].astype(potentials.dtype)
    is_open = costs == edges.by_row(rows) + edges.by_col(cols)
    loads, levels = best.loads(edges), potentials - (stores[1] if len(stores) > 1 else 0)
    if size is not None:
        for side in np.split(np.arange(len(loads)), [row_count]):
            taking = side[loads[side] < bounds.most[side]]
            dropping = side[loads[side] > bounds.least[side]]
            if len(taking) or len(dropping):
                levels[side] -= levels[taking].min() if len(taking) else levels[dropping].max()
    kept = best._replace(edges=best.edges[~is_open[best.edges]])
    base = kept.loads(edges)
    least, most = (np.maximum(np.where(levels == 0, each, loads) - base, 0) for each in bounds)
    ties = edges.with_weights(np.zeros(len(is_open))).where(is_open)
    count = None if size is None else size - len(kept.edges)
    found = select_from_larger_side(ties, DegreeBounds(least, most), count, base)
    return np.sort(np.concatenate([kept.edges, is_open.nonzero()[0][found.edges]]))
