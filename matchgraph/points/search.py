"""Finding the edges of low value among points. A value is a cost less a column's potential."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from matchgraph.kernels import progress
from matchgraph.kernels.arrays import Array
from matchgraph.points.distances import Distances

_ROWS_COUNTED = 128
_CELLS_AT_ONCE = 2**19
_BEST_OF_A_ROW = 12


class PointSearch(ABC):
    """It starts with potentials of zero. Its columns are the bottom points in `order`."""

    distances: Distances
    order: Array

    @abstractmethod
    def tilt(self, partners: Array, partner_of_col: Array) -> None:
        """Take a hint from each column's partner among these points. `fit` must follow."""

    @abstractmethod
    def fit(self, potentials: Array) -> None:
        """Search under these potentials from now on."""

    @abstractmethod
    def best_values(self, ceilings: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Yield the rows, columns and values of each row's few best edges below its ceiling."""

    @abstractmethod
    def below(self, ceilings: Array, rows: Array | None = None, most: int | None = None) -> Array:
        """Return the edges whose values are below their rows' ceilings, by position in the matrix.

        Only `rows` are searched, if given. With `most`, each gives that many from anywhere.
        """

    def follow(self, row_of_col: Array, col_potential: Array) -> None:
        """Tilt and fit to a solution, whose columns are in their given order."""
        self.tilt(self.distances.tops, row_of_col[self.order])
        self.fit(col_potential[self.order])

    def count_below(self, ceilings: Array) -> int:
        """Estimate how many edges `below` would give, from rows all over the graph."""
        rows = np.sort(np.random.default_rng(0).integers(len(ceilings), size=_ROWS_COUNTED))
        parts = np.array_split(rows, 1 + len(self.order) // 2**15)
        return sum(len(self.below(ceilings, part)) for part in parts) * len(ceilings) // len(rows)


class RowSearch(PointSearch):
    """It computes whole rows, a block at a time, and so serves any metric."""

    def __init__(self, distances: Distances, sign: int) -> None:
        self.distances, self.order, self._sign = distances, np.arange(distances.shape[1]), sign
        self._potentials = np.zeros(len(self.order))

    def tilt(self, partners: Array, partner_of_col: Array) -> None:
        """No hint makes a row shorter."""

    def fit(self, potentials: Array) -> None:
        self._potentials = potentials

    def best_values(self, ceilings: Array) -> Iterator[tuple[Array, Array, Array]]:
        for rows, values in self._blocks(np.arange(len(ceilings))):
            tails, cols = _least(values, values < ceilings[rows, None], _BEST_OF_A_ROW)
            yield rows[tails], cols, values[tails, cols]

    def below(self, ceilings: Array, rows: Array | None = None, most: int | None = None) -> Array:
        parts, rng = [np.empty(0, np.int64)], np.random.default_rng(0)
        for block, values in self._blocks(np.arange(len(ceilings)) if rows is None else rows):
            wanted = values < ceilings[block, None]
            tails, cols = (
                _least(rng.random(wanted.shape), wanted, most) if most else wanted.nonzero()
            )
            parts.append(np.sort(block[tails] * len(self.order) + cols))
        return np.concatenate(parts)

    def _blocks(self, rows: Array) -> Iterator[tuple[Array, Array]]:
        for block in row_blocks(rows, len(self.order)):
            progress.stop_if_asked()
            yield block, self._sign * self.distances[block] - self._potentials


def row_blocks(rows: Array, width: int, least: int = 1) -> list[Array]:
    """Split rows of this width into blocks that fit the cache, of at least `least` rows."""
    height = max(least, _CELLS_AT_ONCE // (width + 1))
    return np.split(rows, range(height, len(rows), height))


def _least(keys: Array, wanted: Array, count: int) -> tuple[Array, Array]:
    """Return the rows and columns of up to `count` wanted cells in each row, of the least keys."""
    count = min(count, keys.shape[1])
    cols = np.where(wanted, keys, np.inf).argpartition(count - 1)[:, :count]
    rows, slots = np.take_along_axis(wanted, cols, 1).nonzero()
    return rows, cols[rows, slots]
