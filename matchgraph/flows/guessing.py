"""First potentials for a network, and the edges to list under them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from matchgraph import routes, tuning
from matchgraph.flows.coarsening import coarsened
from matchgraph.flows.network import Flow, Network
from matchgraph.flows.pricing import Listing, Pricer
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import runs
from matchgraph.model.matrix_edges import SCATTER
from matchgraph.points.spatial import GROUP

_COARSE = routes.optional("coarse network")
_MOST_OPTIONAL_EDGES = 32  # that a row lists at first for places which it need not fill


class Guess(NamedTuple):
    potentials: Array  # doubles, for all nodes but the rows
    best: Listing  # row by row, and in a row from the best edge down
    more: Listing | None = None  # other edges, with which a flow is likely to be feasible
    uses_bypass: bool = False


def first_guess(network: Network, pricer: Pricer, solve: Callable[[Network], Flow]) -> Guess:
    """Take the potentials from a coarse network, unless the rows' best edges nearly do."""
    edges, potentials = network.edges, np.zeros(len(network.supplies))
    outward = network.arcs.at(network.tails < network.first_hub)
    potentials[outward.tails] = -outward.costs
    plain = None
    if not _needs_coarsening(network):
        plain = Guess(potentials, _best_edges(network, pricer, potentials, False))

    def pays() -> bool:
        is_large = edges.is_matrix and edges.shape[0] >= tuning.LEAST_MATRIX_ROWS
        if not edges.is_stored and edges.shape[1] > tuning.MOST_COLUMNS_FOR_A_ROW * edges.shape[0]:
            return False
        return plain is None or (is_large and not _can_carry_most(network, pricer, plain.best))

    if edges.shape[0] > GROUP and edges.weights.size and routes.takes(_COARSE, pays):
        return _from_coarse(network, pricer, solve)
    return plain or Guess(potentials, _best_edges(network, pricer, potentials, False))


def is_tall(network: Network) -> bool:
    return network.edges.shape[0] >= tuning.LEAST_ROWS_FOR_A_COLUMN * network.edges.shape[1]


def has_ties(network: Network) -> bool:
    """Return whether a sample of the edges has only a few different weights."""
    if not (network.edges.is_stored and (weights := network.edges.weights).size):
        return False
    sample = weights.take(SCATTER % weights.size)
    return len(set(sample[np.isfinite(sample)].tolist())) <= tuning.MOST_TIED_WEIGHTS


def _needs_coarsening(network: Network) -> bool:
    row_count, col_count = network.edges.shape
    if row_count < tuning.LEAST_COARSENED_ROWS:
        return False
    if network.edges.is_stored:
        return is_tall(network) and not has_ties(network)
    return col_count <= tuning.FEW_COLUMNS_FOR_A_ROW * row_count


def _can_carry_most(network: Network, pricer: Pricer, listing: Listing) -> bool:
    """Return whether the listed edges reach nearly as many of the columns' places as are wanted."""
    row_count, arcs = network.edges.shape[0], listing.arcs
    rows, cols = np.split(pricer.most.astype(float), [row_count])
    offered = np.bincount(arcs.heads - row_count, arcs.capacities.astype(float), len(cols))
    wanted = min(np.minimum(rows, len(cols) * _typical_capacity(network, pricer)).sum(), cols.sum())
    return np.minimum(offered, cols).sum() >= tuning.LEAST_SHARE_CARRIED * wanted


def _from_coarse(network: Network, pricer: Pricer, solve: Callable[[Network], Flow]) -> Guess:
    edges, are_sure = network.edges, is_tall(network)
    coarse, groups = coarsened(network, by_likeness := edges.is_matrix and not are_sure)
    rough = solve(coarse)
    potentials = np.append(np.zeros(len(groups)), rough.potentials[coarse.edges.shape[0] :])
    rows, cols = coarse.edges.ends_of(rough.positions)
    pricer.expect(rows * GROUP, cols)
    best, more = _best_edges(network, pricer, potentials, are_sure), None
    if by_likeness:
        positions = _inherited(rows, cols, groups, edges.shape[1])
        listed = np.sort(np.append(best.positions, edges.weights.size))
        positions = positions[listed[listed.searchsorted(positions)] != positions]
        tails, heads = (each.astype(np.int32) for each in edges.ends_of(positions))
        heads += np.int32(len(groups))
        is_open = (pricer.most[tails] > 0) & (pricer.most[heads] > 0)
        more = pricer.listing(positions, tails, heads)
        more = more.where(is_open & np.isfinite(more.arcs.costs))
    return Guess(potentials, best, more, network.has_bypass and rough.others[-1] > 0)


def _inherited(rows: Array, cols: Array, groups: Array, col_count: int) -> Array:
    """Return the positions that join each row of a matrix to the columns that its group uses."""
    firsts = rows.searchsorted(np.arange(groups.max() + 2))
    partners = cols[runs(firsts[groups], firsts[groups + 1])]
    return np.arange(len(groups)).repeat(np.diff(firsts)[groups]) * col_count + partners


def _best_edges(network: Network, pricer: Pricer, potentials: Array, are_sure: bool) -> Listing:
    """List what each row needs, and a few more; fewer if the potentials `are_sure`."""
    edges, counts, row_count = network.edges, pricer.lengths, network.edges.shape[0]
    few = tuning.FEW_LISTED_CELLS if edges.is_matrix or are_sure else tuning.FEW_LISTED_EDGES
    if edges.weights.size > few * max(edges.shape):
        unit = _typical_capacity(network, pricer)
        least, most = (
            np.ceil(each[:row_count].astype(float) / unit) for each in (pricer.least, pricer.most)
        )
        spare = tuning.TALL_SPARE_EDGES if are_sure else tuning.FIRST_SPARE_EDGES
        needed = np.minimum(most, np.maximum(least, _MOST_OPTIONAL_EDGES))
        counts = np.minimum(needed + spare, counts).astype(int)
    cols, nothing = potentials[row_count : network.first_hub], network.arcs.at(slice(0))
    return pricer.best(cols, np.full(row_count, np.inf), counts, nothing)


def _typical_capacity(network: Network, pricer: Pricer) -> float:
    of_a_col, own = float(pricer.most[network.edges.shape[0] :].mean()), network.edge_capacity
    return max(of_a_col if own is None else min(of_a_col, float(np.mean(own))), 1.0)
