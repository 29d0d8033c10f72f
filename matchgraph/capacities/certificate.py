"""Checking amounts on edges by duality, for `b_matching` and `transport`. It shares no code with
the solver.

It reads the graph as the user gave it. With costs to be minimised, and potentials u and v, the
proof holds when

1. every vertex and every edge is within its bounds;
2. cost <= u[top] + v[bottom] on the edges that are used, and cost >= u[top] + v[bottom] on those
   that are not full;
3. the vertices pass `model.certificate.check_vertices`;
4. the size is the one asked for. For "maximum", more potentials prove the same at a cost of -1 on
   every edge and any size.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.kernels.arrays import Array
from matchgraph.model.big_m import BigM
from matchgraph.model.certificate import check_vertices, reduced_costs, refuse_edges
from matchgraph.model.data import GraphData
from matchgraph.model.duals import Duals
from matchgraph.model.errors import VerificationError
from matchgraph.model.goal import Goal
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


class Certificate(NamedTuple):
    """The chosen pairs and their proof. Fields that `Answer` has too mean the same here."""

    rows: Array
    cols: Array
    weights: Array
    unit: Unit
    potentials: Array  # of the rows, then the columns
    denominator: int
    scale: float
    big_m: BigM | None
    capacities: Array  # by vertex, as they were stated
    bounds: DegreeBounds  # for size "full", with the filled side's least raised to its most
    counting: Array | None  # for size "maximum": the potentials of (4)
    amounts: Array  # by pair: a whole number

    def completed(self, row_count: int) -> "Certificate":
        """Return the certificate with potentials for the true weights."""
        if self.big_m is None:
            return self
        potentials, factor = self.big_m.lifted(self.potentials, row_count)
        return self._replace(
            potentials=potentials, denominator=self.denominator * factor, big_m=None
        )

    def loads(self, row_count: int) -> Array:
        """Return the amount at each row and then each column."""
        loads = np.zeros(len(self.capacities), self.amounts.dtype)
        np.add.at(loads, self.rows, self.amounts)
        np.add.at(loads, self.cols + row_count, self.amounts)
        return loads


def verify(
    data: GraphData,
    goal: Goal,
    proof: Certificate,
    edge_capacities: EdgeCapacities,
    leeway: int = 0,
) -> None:
    """Raise `VerificationError` unless the pairs are proved the best.

    A vertex's load, and the size, may be off by `leeway`.
    """
    proof, loads = proof.completed(len(data.top)), proof.loads(len(data.top))
    rows, cols, (least, most) = proof.rows, proof.cols, proof.bounds
    for vertex in ((loads < least - leeway) | (loads > most + leeway)).nonzero()[0][:1]:
        raise VerificationError(f"{data.vertex_name(vertex)} is outside its limits")
    if isinstance(goal.size, int) and abs(proof.amounts.sum() - goal.size) > leeway:
        raise VerificationError(f"the size is {proof.amounts.sum()}, and should be {goal.size}")
    rooms = edge_capacities.at(rows, cols) - proof.amounts
    is_outside = (proof.amounts <= 0) | (rooms < 0)
    refuse_edges(data, rows[is_outside], cols[is_outside], "is outside its limits")
    can_drop, can_take = loads > least + leeway, loads < most - leeway

    duals = Duals(data, goal, proof.potentials, proof.denominator, proof.scale)
    tolerance = duals.tolerances(proof.weights, proof.unit, can_take).min()
    exceeds = partial(duals.excess, tolerance=tolerance)
    chosen = data.edges.positions_between(rows, cols)
    with np.errstate(invalid="ignore", over="ignore"):
        dear = exceeds(reduced_costs(duals, rows, cols, chosen, proof.weights, proof.unit))
        refuse_edges(data, rows[dear], cols[dear], "is worse than its ends' potentials allow")
        full = chosen
        if rooms.any() or edge_capacities.closed()[0].size:
            ends = zip((rows, cols), edge_capacities.closed(), strict=True)
            full = data.edges.positions_between(*(np.append(a[rooms == 0], b) for a, b in ends))
        cheap = duals.too_cheap(np.full(len(data.top), tolerance), full, chosen)
        passed_over = data.edges.ends_of(np.setdiff1d(cheap, full, assume_unique=True))
        refuse_edges(data, *passed_over, "is better than its ends' potentials allow")
    is_free = goal.size in ("any", "full")  # the bounds themselves fix a full size
    check_vertices(data, duals.heights(), can_drop, can_take, is_free, exceeds)
    if goal.size == "maximum":
        counting = np.zeros(len(loads)) if proof.counting is None else np.floor(proof.counting)
        with np.errstate(invalid="ignore", over="ignore"):
            _check_is_largest(duals, counting, chosen)
        check_vertices(data, counting, can_drop, can_take, True, lambda by: by > 0)


def _check_is_largest(duals: Duals, counting: Array, chosen: Array) -> None:
    """The ends of a chosen edge must add up to -1 or more, and those of any other to -1 or less."""
    data = duals.data
    rows, cols = np.split(counting, [len(data.top)])
    tails, heads = data.edges.ends_of(chosen)
    is_wrong = rows[tails] + cols[heads] < -1
    refuse_edges(data, tails[is_wrong], heads[is_wrong], "is in no largest choice")
    for level in np.unique(rows).tolist():
        escaping = duals.uncovered(rows != level, cols < -level, chosen)
        unused = data.edges.ends_of(np.setdiff1d(escaping, chosen, assume_unique=True))
        refuse_edges(data, *unused, "escapes the cover: a larger choice may exist")
