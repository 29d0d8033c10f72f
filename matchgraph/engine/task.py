"""The one problem to which the engine reduces all others."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.edges import Edges
from matchgraph.model.instance import Solution, magnitude
from matchgraph.model.numbers import Extent


class Task(NamedTuple):
    """Minimise `sign * weight` over the pairs, plus the prices of the vertices that are left out.

    A side that must be covered has infinite prices. In a solution no potential is above its price,
    and a free vertex's is its price. If `extent` says that the numbers are whole, so are those.
    """

    edges: Edges
    sign: int
    extent: Extent
    row_prices: Array
    col_prices: Array

    @classmethod
    def of(
        cls,
        edges: Edges,
        sign: int,
        extent: Extent,
        size: int | None,
        prices: tuple[Array | None, Array | None] = (None, None),
    ) -> "Task":
        """Ask for any size, or for one that covers a side. None stands for prices of zero."""
        usual = [math.inf if count == size else 0.0 for count in edges.shape]
        rows, cols = (
            np.full(count, price) if given is None else given.astype(float)
            for count, price, given in zip(edges.shape, usual, prices, strict=True)
        )
        return cls(edges, sign, extent, rows, cols)

    @property
    def covers_rows(self) -> bool:
        return bool(len(self.row_prices)) and self.row_prices[0] == math.inf

    @property
    def covers_cols(self) -> bool:
        return bool(len(self.col_prices)) and self.col_prices[0] == math.inf

    def transposed(self) -> "Task":
        return Task(
            self.edges.transposed(), self.sign, self.extent, self.col_prices, self.row_prices
        )

    def row_potentials(self, col_of_row: Array, costs: Array, col_potential: Array) -> Array:
        """Return what makes each row's pair tight, given its cost; or its price if it is free."""
        if not len(col_potential):
            return self.row_prices.copy()
        return np.where(col_of_row == NONE, self.row_prices, costs - col_potential[col_of_row])

    def solution(self, col_of_row: Array, costs: Array, col_potential: Array) -> Solution:
        row_potential = self.row_potentials(col_of_row, costs, col_potential)
        scale = float(magnitude(row_potential, col_potential))
        return Solution(col_of_row, row_potential, col_potential, scale)


TaskSolver: TypeAlias = Callable[[Task], Solution]
