"""Cost scaling, which brings a large network so near its optimum that few pivots are left."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from matchgraph import tuning
from matchgraph.flows.pivoting import LARGEST_POTENTIAL
from matchgraph.kernels import progress, runner
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows import scaling
from matchgraph.kernels.flows.arcs import Arcs
from matchgraph.model.edges import starts_of
from matchgraph.model.instance import magnitude

_COST_BITS = 57  # which leaves room for the potentials
_SPARE_BUCKETS = 4096
_FEW_NODES = 60  # so few excesses are routed by relabelling all nodes, at any epsilon


class CostScaling:
    """Its costs are those given, times 2**shift, so that epsilon can be less than their unit."""

    def __init__(self, arcs: Arcs, potentials: Array, row_count: int) -> None:
        """The flows of `arcs` are feasible."""
        count, slot_count = len(potentials), 2 * len(arcs.tails)
        self.turns = 0  # of pushing, so far
        self._arcs, self._row_count, self._size = arcs, row_count, slot_count + 8 * count
        room = _COST_BITS - int(magnitude(arcs.costs, potentials)).bit_length()
        self._shift = max(0, min(count.bit_length() + 1, room))
        start = starts_of(
            np.bincount(arcs.tails, None, count) + np.bincount(arcs.heads, None, count)
        )
        (heads, twins), self._backs = np.empty((2, slot_count), np.int32), np.empty_like(arcs.tails)
        costs, rooms, capacities = np.empty((3, slot_count), np.int64)
        self._graph = scaling.Residual(start, heads, costs, rooms, capacities, twins)
        self._run(scaling.lay_out, arcs, self._graph, start.copy(), self._backs, self._shift)
        (excesses, current), active = np.zeros((2, count), np.int64), np.zeros(count + 1, np.int32)
        self._state = scaling.State(potentials << self._shift, excesses, current, active)
        links = np.empty((2, 2 * count + _SPARE_BUCKETS), np.int32)
        self._buckets = scaling.Buckets(np.empty(count, np.int32), *links)

    def attempts(self, spread: float) -> Iterator[tuple[Arcs, Array]]:
        """Yield feasible flows, with potentials that come ever nearer to proving them.

        `spread` is a typical difference between the costs of a row's arcs. The first phase tries a
        small epsilon, which is all that most problems need, and raises it while it is stalled.
        """
        top, step = int(spread * 2**self._shift).bit_length(), tuning.SCALING_STEP
        wanted = max(top - tuning.SCALING_DEPTH, 0)
        bits = self._run_phase(wanted, top - step)
        while bits is not None:
            if bits <= wanted:
                yield self._arcs._replace(flows=self._graph.rooms[self._backs]), self._rounded(bits)
                if not bits:
                    return
                wanted = max(bits - step, 0)
            bits = max(bits - step, wanted)
            self._run(scaling.centre, self._graph, self._state.potentials, self._row_count)
            bits = self._run_phase(bits, bits)

    def _run_phase(self, bits: int, most_bits: int) -> int | None:
        """Start at an epsilon of 2**bits, and return the bits at the end; None near an overflow."""
        graph, state = self._graph, self._state
        self._run(scaling.start_phase, graph, state)
        turn, before = 0, 0
        while self._discharge(1 << bits):
            if not (left := np.abs(state.excesses).sum()):
                return bits
            is_slow = left > before - before // 4 and np.count_nonzero(state.excesses) > _FEW_NODES
            if self._relabel_all(bits):
                turn = min(turn, tuning.SCALING_PATIENCE - 2)
            elif is_slow and turn >= tuning.SCALING_PATIENCE and bits < most_bits:
                bits = min(bits + 2, most_bits)
            turn, before = turn + 1, left
        return None

    def _relabel_all(self, bits: int) -> bool:
        """Return whether some excess was very far away, as behind a penalty. That is no stall."""
        state, was_far = self._state, False
        for _ in range(2):
            is_done = self._run(scaling.relabel_all, self._graph, state, bits, self._buckets)
            np.subtract(state.potentials, state.potentials.max(), out=state.potentials)
            if is_done:
                return was_far
            was_far = True
        return False

    def _discharge(self, epsilon: int) -> bool:
        """Push for about as long as relabelling all nodes takes. Return False near an overflow."""
        state, budget, floor = self._state, tuning.SCALING_PUSHES * self._size, -LARGEST_POTENTIAL
        self.turns += 1
        while budget > 0 and state.excesses.any():
            portion = min(budget, runner.WORK_PER_CALL)
            budget -= self._run(scaling.discharge, self._graph, state, epsilon, floor, portion)
            if state.potentials.min() < floor:
                return False
        return True

    def _rounded(self, bits: int) -> Array:
        """Return the potentials in the costs' unit, split where the fewest lie within epsilon.

        No arc is violated then unless its ends lie on the two sides of the split.
        """
        potentials, width = self._state.potentials.copy(), max(bits, self._shift - 12)
        if bits > self._shift - 4:  # so many lie within epsilon that it pays to move them apart
            self._run(scaling.centre, self._graph, potentials, len(potentials) - 1)
        if width >= self._shift:
            return potentials >> self._shift
        bins = 1 << self._shift - width
        counts = np.bincount(potentials >> width & bins - 1, None, bins)
        return potentials - (int(counts.argmin()) << width) >> self._shift

    def _run(self, kernel: Callable[..., Any], *arguments: Any) -> Any:
        progress.stop_if_asked()
        return runner.choose(kernel, self._size)(*arguments)
