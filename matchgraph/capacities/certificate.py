"""What proves some amounts on edges the best. `verifier` says how."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.kernels.arrays import Array
from matchgraph.model.big_m import BigM
from matchgraph.model.numbers import Unit

_NOTHING = np.empty(0, np.int64)


class EdgeCapacities(NamedTuple):
    """The most that each pair of vertices may carry."""

    usual: Any  # for any pair that is not listed
    keys: Array = _NOTHING  # row << 32 | column, in increasing order
    listed: Array = _NOTHING

    def at(self, rows: Array, cols: Array) -> Array:
        keys = rows.astype(np.int64) << 32 | cols
        if not len(self.keys):
            return np.full(keys.shape, self.usual)
        places = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.listed[places], self.usual)

    def closed(self) -> tuple[Array, Array]:
        """Return the rows and columns of the listed pairs that may carry nothing."""
        return np.divmod(self.keys[self.listed == 0], 1 << 32)


class Multipliers(NamedTuple):
    """The dual solution for one aim."""

    vertices: Array  # the potentials of the rows, then the columns, with those of their groups
    quotas: Array  # by set of each quota in turn
    levels: tuple[Any, Any]  # of the two sides: what one more unit in all is worth


class Certificate(NamedTuple):
    """The chosen pairs and their proof. Fields that `Answer` has too mean the same here."""

    rows: Array
    cols: Array
    weights: Array
    unit: Unit
    amounts: Array  # by pair: a whole number
    bounds: DegreeBounds  # for size "full", with a filled side's least raised to its most
    multipliers: Multipliers | None  # for the cost; None if nothing is proved
    denominator: int = 1
    scale: float = 0.0
    big_m: BigM | None = None
    nodes: Array = _NOTHING  # the potentials in the network, from which a search can go on
    counting: Multipliers | None = None  # for the size "maximum"
    evenness: Multipliers | None = None  # if even loads come before the cost

    def completed(self, row_count: int) -> "Certificate":
        """Return the certificate with potentials for the true weights."""
        if self.big_m is None or self.multipliers is None:
            return self
        nodes, factor = self.big_m.lifted(self.nodes, 0)
        vertices = np.append(-nodes[:row_count], nodes[row_count : len(self.bounds.most)])
        return self._replace(
            multipliers=self.multipliers._replace(vertices=vertices),
            denominator=self.denominator * factor,
            big_m=None,
            nodes=nodes,
        )

    def loads(self, row_count: int) -> Array:
        """Return the amount at each row and then each column."""
        loads = np.zeros(len(self.bounds.most), self.amounts.dtype)
        np.add.at(loads, self.rows, self.amounts)
        np.add.at(loads, self.cols + row_count, self.amounts)
        return loads
