"""Fractional tours, and inequalities that every whole tour meets."""

from typing import NamedTuple

import numpy as np

from matchgraph._forks import forks_wait
from matchgraph.kernels.arrays import Array

TOLERANCE = 1e-6  # of a share, as HiGHS gives it


class Cut(NamedTuple):
    """A tour enters or leaves these sets of nodes at least `least` times in all."""

    sets: Array  # a mask in each row
    least: int

    @property
    def key(self) -> bytes:
        return self.sets.tobytes()


class Flow(NamedTuple):
    """The arcs that a fractional tour uses, and its share of each."""

    node_count: int
    tails: Array
    heads: Array
    shares: Array

    @property
    def is_whole(self) -> bool:
        return bool((self.shares > 1 - TOLERANCE).all())

    def slacks(self, cuts: list[Cut]) -> Array:
        counts = np.einsum("ij,j->i", crossings(cuts, self.tails, self.heads), self.shares)
        return counts - [cut.least for cut in cuts]

    def components(self, kept: Array) -> tuple[int, Array]:
        with forks_wait:
            from scipy.sparse import csr_array
            from scipy.sparse.csgraph import connected_components

        ends = self.tails[kept].astype(np.int32), self.heads[kept].astype(np.int32)
        arcs = csr_array((self.shares[kept], ends), (self.node_count,) * 2)
        return connected_components(arcs, directed=False)

    def undirected(self) -> "Flow":
        low, high = np.sort([self.tails, self.heads], axis=0).astype(np.int64)
        edges, places = np.unique(low * self.node_count + high, return_inverse=True)
        tails, heads = np.divmod(edges, self.node_count)
        return Flow(self.node_count, tails, heads, np.bincount(places, self.shares, len(edges)))

    def cycles(self) -> list[list[int]]:
        """Return cycles that visit every node, each in either direction; or none at all."""
        if not (self.is_whole and len(self.shares) == self.node_count):
            return []
        unvisited: dict[int, list[int]] = {node: [] for node in range(self.node_count)}
        for tail, head in zip(self.tails.tolist(), self.heads.tolist(), strict=True):
            unvisited[tail].append(head)
            unvisited[head].append(tail)
        cycles = []
        while unvisited:
            cycle = [next(iter(unvisited))]
            while onward := [node for node in unvisited.pop(cycle[-1]) if node in unvisited]:
                cycle.append(onward[0])
            cycles.append(cycle)
        return cycles


def crossings(cuts: list[Cut], tails: Array, heads: Array) -> Array:
    """Return how many sets of each cut each arc crosses, with a row for each cut."""
    with forks_wait:
        from scipy.sparse import csr_array

    if not cuts:
        return np.zeros((0, len(tails)), np.int16)
    sets = np.concatenate([cut.sets for cut in cuts])
    firsts = np.cumsum([0, *(len(cut.sets) for cut in cuts)])
    adding = csr_array((np.ones(len(sets), np.int16), np.arange(len(sets)), firsts))
    return adding @ (sets.take(tails, axis=1) != sets.take(heads, axis=1))
