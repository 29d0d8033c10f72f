"""A one-to-one matching of repeated points, as a flow between the distinct ones."""

import numpy as np

from matchgraph.flows.merging import merged
from matchgraph.flows.network import Network
from matchgraph.flows.precision import accurate_flow
from matchgraph.kernels.arrays import NONE
from matchgraph.model.instance import Instance, NoPathError, Solution
from matchgraph.model.numbers import exact_array


def solve_merged(instance: Instance, size: int | None) -> Solution | None:
    """Return the optimum of `size` pairs or of any size; None if too few points repeat."""
    (row_count, col_count), source = instance.edges.shape, sum(instance.edges.shape)
    sink, vertices = source + (size is not None), np.arange(source)
    is_row, supplies = vertices < row_count, np.zeros(sink + 1, np.int64)
    supplies[[source, sink]] = size or 0, -(size or 0)
    prices = np.zeros(source) if instance.prices is None else instance.prices
    # A side that is covered has no choice, so its prices need not tell its points apart.
    is_covered = np.repeat([size == row_count, size == col_count], instance.edges.shape)
    prices = np.where(is_covered, 0, prices)
    ends = np.where(is_row, source, vertices), np.where(is_row, vertices, sink)
    bounds = is_covered.astype(np.int64), np.ones(source, np.int64)
    network = Network.of(instance._replace(prices=-prices), None, supplies, ends, bounds)
    if (fewer := merged(network)) is None:
        return None
    if (flow := accurate_flow(fewer.network)).unsent:
        raise NoPathError
    flow, col_of_row = fewer.restored(flow), np.full(row_count, NONE, np.int32)
    rows, cols = instance.edges.ends_of(flow.positions)
    col_of_row[rows] = cols
    # In the proof of a matching, the free vertices of a side are all at the level of its hub.
    heights = flow.potentials
    prices = exact_array(prices, flow.factor) if heights.dtype == object else prices
    levels = prices + np.repeat(heights[[source, sink]] * [-1, 1], instance.edges.shape)
    potentials = np.where(is_row, -heights[:source], heights[:source])
    potentials = np.where(is_covered, potentials, np.minimum(potentials, levels))
    return Solution(
        col_of_row, potentials[:row_count], potentials[row_count:], flow.scale, flow.factor
    )
