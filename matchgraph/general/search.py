"""One run of the blossom kernels, and the loop that drives it."""

import math
from typing import Any, NamedTuple

import numpy as np

from matchgraph.general.integers import STRETCH, Integers
from matchgraph.kernels import progress, runner, wide
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.blossoms import proof, search, start
from matchgraph.kernels.blossoms.state import HAS_PRICES, PAIRS, new_state


class TooWideError(Exception):
    """The potentials have outgrown the type of the integers."""


class TooSlowError(Exception):
    """A search has used up its budget."""


class Optimum(NamedTuple):
    """A matching and its duals, as `general.certificate` defines them, in a search's integers."""

    mate: Array
    potentials: Array
    inside: Array  # by vertex: the smallest blossom that holds it, or NONE
    parents: Array  # by blossom: the next larger, which comes earlier; or NONE
    halves: Array  # by blossom: half its dual


class Search:
    def __init__(self, integers: Integers, potentials: Array, has_prices: bool) -> None:
        self.graph = integers.graph._replace(prices=integers.graph.prices.copy())
        self._state = new_state(potentials, integers.clock.copy())
        self._state.counts[HAS_PRICES] = has_prices
        self.budget = math.inf  # of visits to edges

    @classmethod
    def from_empty(cls, integers: Integers) -> "Search":
        """Start all vertices equally far below their prices, so that each size is at its best."""
        search = cls(integers, wide.zeros(len(integers.graph.prices), integers.clock), False)
        search._run(start.level_potentials, search.graph, search._state)
        search._run(start.plant, search._state)
        return search

    @classmethod
    def from_guess(
        cls, integers: Integers, guess: tuple[Array, Array] | None, has_prices: bool
    ) -> "Search":
        """Start from as many pairs as come easily. `guess` has potentials, and hints at mates."""
        potentials, hints = wide.zeros(len(integers.graph.prices), integers.clock), np.empty(0)
        if guess is not None:
            potentials, hints = integers.like_costs(guess[0]), guess[1]
        search = cls(integers, potentials, has_prices)
        search._run(start.match_greedily, search.graph, search._state, hints.astype(np.int32))
        search._run(start.plant, search._state)
        return search

    @property
    def size(self) -> int:
        return int(self._state.counts[PAIRS])

    def grow_to(self, size: int) -> bool:
        """Augment until there are `size` pairs, or no trees; return False if the paths run out."""
        status, most = search.PAUSED, len(self._state.times)
        while status == search.PAUSED:
            work = int(min(self.budget + 1, runner.WORK_PER_CALL))
            status = self._run(search.advance, self.graph, self._state, size, work)
            progress.report("matching", self.size, min(size, most))
            self.budget -= work * (status == search.PAUSED)
            if self.budget < 0:
                raise TooSlowError
        if status == search.OVERFLOW:
            raise TooWideError
        return status == search.DONE

    def grow_for(self, size: int, passes: float) -> bool:
        """Work for about so many passes over the graph; return whether there is more to do."""
        self.budget = passes * (
            len(self.graph.ends) + search.WORK_FOR_A_SCAN * len(self.graph.prices)
        )
        try:
            self.grow_to(size)
        except TooSlowError:
            return True
        finally:
            self.budget = math.inf
        return False

    @property
    def price(self) -> float:
        """How far the exposed vertices' potentials are above their prices, before the stretch."""
        mate, potentials, *_ = self.optimum()
        vertex = (mate == NONE).argmax()
        return float(potentials[vertex] - self.graph.prices[vertex]) / STRETCH

    def reopen(self, integers: Integers) -> None:
        """After a search for any size, at the prices of `integers` plus one amount, grow again."""
        self.graph, self.budget = integers.graph, math.inf
        self._state.counts[HAS_PRICES] = False
        self._run(start.plant, self._state)

    def finish(self) -> None:
        """Run until every exposed vertex is at its price, after raising those if there are none."""
        if not self._state.counts[HAS_PRICES]:
            self._run(
                start.impose_prices, self.graph, self._state, wide.zeros(1, self._state.clock)
            )
        self.grow_to(len(self._state.queue))

    def rates(self) -> Array:
        """Return each vertex's rate. Once the paths have run out, the odd ones are a barrier."""
        return self._state.groups.rate[self._state.vertices.group]

    def groups(self) -> Array:
        """Return a number for each vertex's outermost node."""
        return self._state.vertices.group

    def times(self) -> list[int]:
        """Return the clock at each augmentation."""
        return wide.unpacked(self._state.times[: self.size]).tolist()

    def optimum(self) -> Optimum:
        snapshot = proof.new_snapshot(self._state)
        count = self._run(proof.take_snapshot, self._state, snapshot)
        mate, potentials, inside, parents, halves, *_ = snapshot
        return Optimum(
            mate, potentials, inside.copy(), parents[:count].copy(), halves[:count].copy()
        )

    def _run(self, kernel: Any, *arguments: Any) -> Any:
        return runner.choose_for(kernel, self.graph.costs)(*arguments)
