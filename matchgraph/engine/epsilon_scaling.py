"""The schedule of an auction's epsilons."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from matchgraph import tuning
from matchgraph.kernels import progress
from matchgraph.kernels.arrays import Array
from matchgraph.model.instance import magnitude
from matchgraph.model.numbers import Extent

_DEPTHS = 1e-5, 1e-9, 1e-16  # in typical spreads: the epsilons at which the paths are tried
_FINEST_FOR_INTEGERS = 0.01  # rounding the potentials then leaves nearly every pair tight


class Auction(ABC):
    """Moves the potentials near their final values, and leaves shortest paths little to do.

    Nothing here affects correctness: the paths reach the optimum from any potentials, so an auction
    may be cut short at any point. Where columns may stay free, each phase ends with a reverse
    auction, in which those that are priced too low bid for rows.
    """

    def __init__(self, spread: float, extent: Extent, unit: int) -> None:
        """`spread` comes from `typical_spread`. `unit` is the work that a patience of 1 allows."""
        self.spread, self.extent, self.unit = spread, extent, unit
        self.epsilon = self._largest_epsilon = spread / tuning.EPSILON_SHRINK
        self.phases, self.most_for_a_phase = 0, tuning.PHASE_PATIENCE

    @property
    def most_margin(self) -> float:
        """A cap on bids, lest a huge second best ruin the precision of the potentials."""
        return tuning.MOST_MARGIN * self._largest_epsilon

    def pauses(self) -> Iterator[float]:
        """Run phases, and pause with a budget whenever the paths should try; last, with no end."""
        going = self.find_first_epsilon()
        for depth in _DEPTHS:
            last_epsilon = max(self.spread * depth, _FINEST_FOR_INTEGERS * self.extent.integral)
            going = going and self._shrink_epsilon_to(last_epsilon)
            if not going or depth == _DEPTHS[-1] or last_epsilon > self.spread * depth:
                break
            yield tuning.EARLY_PATHS_PATIENCE * self.unit
        yield np.inf

    @abstractmethod
    def col_potentials(self) -> Array: ...

    @abstractmethod
    def start_phase(self) -> None:
        """Drop every pair, and keep the potentials."""

    @abstractmethod
    def bid(self, budget: int) -> bool:
        """Let the rows go on bidding; return False if `budget` runs out first."""

    @abstractmethod
    def bid_in_reverse(self, budget: int) -> bool:
        """Let the free columns whose potential is too low bid; return False if out of budget."""

    @abstractmethod
    def check_feasible(self) -> None:
        """Raise if there is no solution, in which case the bidding would never end."""

    def find_first_epsilon(self) -> bool:
        """Run the first phase, raising epsilon while it stalls; return whether it finished.

        So the scale comes from the edges that are needed, not from the range of the weights.
        """
        self.start_phase()
        are_rows_done = False
        for stalls in range(tuning.MOST_STALLS):
            are_rows_done = are_rows_done or self.bid(tuning.STALL_PATIENCE * self.unit)
            if are_rows_done and self.bid_in_reverse(self.most_for_a_phase * self.unit):
                return True
            if stalls == tuning.STALLS_AT_ONE_PACE - 1:
                self.check_feasible()
            self.raise_epsilon(stalls)
        return False

    def raise_epsilon(self, stalls: int) -> None:
        raised = self.epsilon * tuning.EPSILON_GROWTH ** max(1, stalls // tuning.STALLS_AT_ONE_PACE)
        self.epsilon = min(raised, max(self.spread, float(self.extent.largest)))
        self._largest_epsilon = max(self._largest_epsilon, self.epsilon)

    def _shrink_epsilon_to(self, last_epsilon: float) -> bool:
        """Run phases down to `last_epsilon`; return whether going further could help."""
        noise = float(magnitude(self.col_potentials())) * 2.0**-48
        while self.epsilon > max(last_epsilon, noise):
            if not self.run_phase():
                return False
        return self.epsilon > noise

    def run_phase(self) -> bool:
        """Shrink epsilon and match everything anew; return False if that took too long."""
        self.epsilon /= tuning.EPSILON_SHRINK
        self.phases += 1
        progress.report("pricing", self.phases, None)
        self.start_phase()
        budget = self.most_for_a_phase * self.unit
        return self.bid(budget) and self.bid_in_reverse(budget)


def typical_spread(costs: Array, start: Array, stop: Array) -> float:
    """Return the median by which a row's first edges cost more than their best; 0 if none does."""
    rows = np.arange(0, len(start), max(1, len(start) // 64))
    slots = start[rows, None] + np.arange(16)
    used = slots < stop[rows, None]
    if not used.any():
        return 0.0
    sample = np.where(used, costs[slots * used], np.nan)
    with np.errstate(invalid="ignore"):
        spreads = sample - np.fmin.reduce(sample, axis=1, keepdims=True)
    spreads = np.sort(spreads[(spreads > 0) & (spreads < np.inf)])
    return float(spreads[len(spreads) // 2]) if len(spreads) else 0.0
