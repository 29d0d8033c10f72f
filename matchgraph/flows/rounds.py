"""Solving a network in rounds: optimise on the listed edges, price the others, and list more."""

import itertools
import math

import numpy as np

from matchgraph import tuning
from matchgraph.flows import rearranging
from matchgraph.flows.guessing import first_guess
from matchgraph.flows.network import Flow, Network
from matchgraph.flows.pricing import SHUNNED, Pricer
from matchgraph.flows.restricted import Restricted
from matchgraph.kernels import progress
from matchgraph.kernels.arrays import Array
from matchgraph.model.accuracy import EXACT_SCALE, PRICING_SLACK
from matchgraph.model.instance import magnitude
from matchgraph.points.spatial import spatial_order


def solve_in_doubles(network: Network, from_cols: bool | None = None) -> Flow:
    """Return the optimum, up to rounding at its scale, of a network whose costs fit doubles.

    The edges are listed from the rows, or from the columns; by default, as is likely to be faster.
    """
    if not (_is_better_turned(network) if from_cols is None else from_cols):
        return _solve_by_rows(network)
    turned = rearranging.transposed(network)
    return turned.restored(_solve_by_rows(turned.network))


def _is_better_turned(network: Network) -> bool:
    (row_count, col_count), most = network.edges.shape, tuning.MOST_SPARE_PLACES
    rows, cols = map(np.sum, np.split(network.throughputs()[1].astype(float), [row_count]))
    return bool(cols <= most * rows if 2 * col_count > 3 * row_count else rows > most * cols)


def _solve_by_rows(network: Network) -> Flow:
    if network.edges.is_stored:
        return _Rounds(network).run()
    points = network.edges.weights
    ordered = rearranging.permuted(network, *map(spatial_order, (points.tops, points.bottoms)))
    return ordered.restored(_Rounds(ordered.network).run())


class _Rounds:
    def __init__(self, network: Network) -> None:
        self._network, self._pricer = network, Pricer(network)
        guess = first_guess(network, self._pricer, solve_in_doubles)
        self._listed = Restricted(network, self._pricer, guess)
        row_count = network.edges.shape[0]
        self._rows, self._cols = slice(row_count), slice(row_count, network.first_hub)

    def run(self) -> Flow:
        listed, cut = self._listed, None
        for turn in itertools.count(1):
            progress.report("matching", turn, None)
            listed.optimise()
            if self._list_violated():
                continue
            if not (listed.unsent or (self._network.has_bypass and listed.others[-1])):
                break
            if (cut := self._closed_cut()) is not None:
                break
            listed.raise_penalty()
        return self._flow(cut)

    def _list_violated(self) -> bool:
        if self._has_listed_all():
            return False
        potentials, scale = self._in_doubles(self._listed.potentials)
        is_exact = self._is_unrounded() and scale <= EXACT_SCALE
        ceilings = -potentials[self._rows] - (0 if is_exact else scale * PRICING_SLACK)
        return self._list_below(potentials[self._cols], ceilings)

    def _closed_cut(self) -> Array | None:
        """Return a cut that no edge leaves, whether it is listed or not; None if there is none."""
        while (cut := self._listed.cut()) is not None and not self._has_listed_all():
            cols = np.where(cut[self._cols], SHUNNED, 0.0)
            if not self._list_below(cols, np.where(cut[self._rows], np.inf, -np.inf)):
                break
        return cut

    def _list_below(self, col_potentials: Array, ceilings: Array) -> bool:
        """List some edges as `Pricer.best` does, and return whether there were any.

        Of the listed edges, only those in use can be below the ceilings.
        """
        used, row_count = self._listed.edges.at(self._listed.edges.flows > 0), len(ceilings)
        self._pricer.expect(used.tails, used.heads - row_count)
        counts = tuning.LATER_SPARE_EDGES + np.bincount(used.tails, None, row_count) // 2
        found = self._pricer.best(col_potentials, ceilings, counts, used)
        if len(found.positions):
            self._listed.add(found)
        return len(found.positions) > 0

    def _has_listed_all(self) -> bool:
        return len(self._listed.positions) == self._pricer.lengths.sum()

    def _is_unrounded(self) -> bool:
        return self._network.costs.extent.integral and not self._listed.place

    def _in_doubles(self, units: Array) -> tuple[Array, float]:
        """Return the potentials of the network's nodes, and their scale.

        A penalty may have left them in groups that are far apart. Closing the gaps to twice the
        largest cost changes the sign of no reduced cost, and spares their digits.
        """
        units, place, network = units[:-1].copy(), self._listed.place, self._network
        if (
            len(units) > 1
            and not ((network.tails == len(units) - 1) | (network.heads == len(units) - 1)).any()
        ):
            units[-1] = units[-2]
        largest = 2 * float(network.costs.extent.largest)
        if math.ldexp(np.ptp(units), place) > 2 * largest:
            steps, widest = np.sort(units), int(math.ldexp(largest, -place)) + 2
            wide = (np.diff(steps) > widest).nonzero()[0]
            closings = np.append(0, (steps[wide + 1] - steps[wide] - widest).cumsum())
            units -= closings[steps[wide].searchsorted(units)]
        potentials = np.ldexp(units - units[-1], place)
        rounding = 0.0 if self._is_unrounded() else math.ldexp(1.0, place + 51)
        return potentials, max(float(magnitude(potentials)), rounding)

    def _flow(self, cut: Array | None) -> Flow:
        listed = self._listed
        used = (listed.edges.flows > 0).nonzero()[0]
        used = used[listed.positions[used].argsort(kind="stable")]
        potentials, scale = self._in_doubles(self._with_bounds_lifted(used))
        if len(closed := (self._pricer.most == 0).nonzero()[0]):
            # The edges of a vertex that can take nothing were never listed. They must not pay.
            is_row = closed < self._rows.stop
            far = float(magnitude(potentials)) + (
                2 * float(self._network.costs.extent.largest) or 1
            )
            potentials[closed], scale = np.where(is_row, far, -far), max(scale, far)
            if cut is not None:
                cut[closed] = ~is_row
        amounts = listed.edges.flows[used]
        return Flow(
            listed.positions[used], amounts, listed.others, potentials, scale, listed.unsent, cut
        )

    def _with_bounds_lifted(self, used: Array) -> Array:
        """Return potentials that make tight each edge which is full only since an end of it is.

        That end has no other edge in use, so moving it harms none.
        """
        network, most, units = self._network, self._pricer.most, self._listed.potentials
        if network.has_unit_edges:
            return units
        edges, units = self._listed.edges.at(used), units.copy()
        has_room = (
            network.capacities_at(self._listed.positions[used], edges.flows + 1) > edges.flows
        )
        gains = -edges.reduced_costs(units)
        of_row = has_room & (edges.flows == most[edges.tails])
        of_col = has_room & (edges.flows == most[edges.heads]) & ~of_row
        units[edges.tails[of_row]] += gains[of_row]
        units[edges.heads[of_col]] -= gains[of_col]
        return units
