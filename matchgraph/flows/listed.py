"""The optimum on some listed arcs: by the network simplex, after cost scaling if they are many."""

from matchgraph import routes, tuning
from matchgraph.flows.parts import improve_parts
from matchgraph.flows.pivoting import pivot_to_optimum
from matchgraph.flows.scaling import CostScaling
from matchgraph.kernels.arrays import Array
from matchgraph.kernels.flows.arcs import Arcs

_SCALING = routes.optional("cost scaling")


class Optimiser:
    """It serves one network as its list of arcs grows, and learns how long pivots are worth trying.

    A pivot moves a whole subtree, which in a large network can be slow, above all among ties. So
    there the simplex gets about half the time that cost scaling has been seen to take.
    """

    def __init__(
        self, shape: tuple[int, int], has_ties: bool = False, is_tall: bool = False
    ) -> None:
        self._shape, self._turns = shape, 0
        self._pivots_first = not (has_ties or is_tall)
        self._many = tuning.LEAST_TIED_NODES if has_ties else tuning.LEAST_SCALED_NODES

    def improve(self, arcs: Arcs, potentials: Array, spread: float) -> bool:
        """Make a feasible flow and any potentials optimal, in place; return False near an overflow.

        `spread` is as in `CostScaling.attempts`.
        """

        def improve_part(some: Arcs, levels: Array, shape: tuple[int, int]) -> bool:
            return Optimiser(shape)._improve_whole(some, levels, spread)

        is_optimal = improve_parts(arcs, potentials, self._shape, improve_part)
        return is_optimal or self._improve_whole(arcs, potentials, spread)

    def _improve_whole(self, arcs: Arcs, potentials: Array, spread: float) -> bool:
        pivots_first, self._pivots_first = self._pivots_first, True
        if arcs.flows.dtype != object and routes.takes(
            _SCALING, lambda: len(potentials) >= self._many
        ):
            if pivots_first and self._pivot(arcs, potentials):
                return True
            scaling = CostScaling(arcs, potentials, self._shape[0])
            for near, levels in scaling.attempts(spread):
                self._turns = max(self._turns, scaling.turns)
                if not near.are_violated(near.reduced_costs(levels)).any() or self._pivot(
                    near, levels
                ):
                    arcs.flows[:], potentials[:] = near.flows, levels - levels[-1]
                    return True
        return pivot_to_optimum(arcs, potentials)

    def _pivot(self, arcs: Arcs, potentials: Array) -> bool:
        patience = tuning.PIVOT_PATIENCE * max(self._turns / 8, 1)
        return pivot_to_optimum(arcs, potentials, patience * (len(arcs.tails) + 1))
