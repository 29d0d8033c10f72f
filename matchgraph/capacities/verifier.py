"""The one verifier for `b_matching` and `transport`. It shares no code with the solver.

It reads the graph as the user gave it. First, every vertex, edge and rule must be within its
bounds. Then each aim is checked by duality, with costs to be minimised. An edge's *worth* is its
ends' potentials, plus the multipliers of the quotas on parts of their edges.

1. cost <= worth on the edges that are used, and cost >= worth on those that are not full.
2. A quota's multiplier is positive only at its minimum, and negative only at its capacity.
3. The vertices pass `model.certificate.check_vertices`, without the multipliers of their groups.

For the size "maximum", the same holds at a cost of -1 on every edge and any size. Where even loads
come first, it holds at no cost on the edges and the square of its load on a vertex. What that aim
has decided, by a strict inequality, is then no matter for the cost.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from matchgraph.capacities.certificate import Certificate, EdgeCapacities, Multipliers
from matchgraph.kernels.arrays import NONE, Array, union
from matchgraph.model.certificate import check_vertices, reduced_costs, refuse_edges
from matchgraph.model.data import GraphData
from matchgraph.model.duals import Duals
from matchgraph.model.edges import starts_of
from matchgraph.model.errors import VerificationError
from matchgraph.model.goal import Goal
from matchgraph.model.numbers import Unit, is_finite
from matchgraph.rules.quotas import EdgeFinder, QuotaSets
from matchgraph.rules.reading import Rules

Exceeds = Callable[[Array], Array]  # says where values are above zero by more than rounding


class Terms(NamedTuple):
    """What is asked beside the goal and the bounds of the vertices."""

    edge_capacities: EdgeCapacities = EdgeCapacities(1)
    leeway: int = 0  # by which a vertex's load, and the size, may be off
    rules: Rules = Rules()
    held: tuple[tuple[int, int], ...] = ()  # pairs that must be chosen
    is_even_first: bool = False


def verify(data: GraphData, goal: Goal, proof: Certificate, terms: Terms) -> None:
    """Raise `VerificationError` unless the amounts are allowed, and the best if that is claimed."""
    with np.errstate(invalid="ignore", over="ignore"):
        checker = _Checker(data, goal, proof.completed(len(data.top)), terms)
        checker.check_bounds()
        if proof.multipliers is None:
            return
        if goal.size == "maximum":
            checker.check_is_largest()
        if terms.is_even_first:
            checker.check_is_evenest()
        checker.check_is_cheapest()


class _Checker:
    def __init__(self, data: GraphData, goal: Goal, proof: Certificate, terms: Terms) -> None:
        self.data, self.goal, self.proof, self.terms = data, goal, proof, terms
        self.row_count, self.pairs = len(data.top), (proof.rows, proof.cols)
        self.loads, (least, most) = proof.loads(self.row_count), proof.bounds
        self.rooms = terms.edge_capacities.at(*self.pairs) - proof.amounts
        self.chosen = data.edges.positions_between(*self.pairs)
        potentials = (
            np.zeros(len(least)) if proof.multipliers is None else proof.multipliers.vertices
        )
        self.duals = Duals(data, goal, potentials, proof.denominator, proof.scale)
        self.finder = EdgeFinder(data.edges)
        banned = (each for each in terms.rules.quotas if each.forbids and each.group_side is None)
        # These edges cannot be added, whatever they are worth.
        self.settled = union(self.chosen, *(self.finder.of(each)[0] for each in banned))
        # What could still change. An aim takes away what it decides.
        self.can_drop, self.can_take = (
            self.loads > least + terms.leeway,
            self.loads < most - terms.leeway,
        )
        keys = proof.rows.astype(np.int64) << 32 | proof.cols
        self.is_held = np.isin(keys, [row << 32 | col for row, col in terms.held])
        self.pair_can_go, self.set_can_move = ~self.is_held, True
        self.undecided: Array | None = None  # of the edges that are not chosen; None for all

    def check_bounds(self) -> None:
        proof, (least, most), leeway = self.proof, self.proof.bounds, self.terms.leeway
        for vertex in ((self.loads < least - leeway) | (self.loads > most + leeway)).nonzero()[0][
            :1
        ]:
            raise VerificationError(f"{self.data.vertex_name(vertex)} is outside its limits")
        size, wanted = proof.amounts.sum(), self.goal.size
        if isinstance(wanted, int) and abs(size - wanted) > leeway:
            raise VerificationError(f"the size is {size}, and should be {wanted}")
        self._refuse_pairs((proof.amounts <= 0) | (self.rooms < 0), "is outside its limits")
        if (np.diff(proof.rows) < 0).any():
            raise VerificationError("the pairs are out of order")
        for rule in self.terms.rules.broken(*self.pairs):
            raise VerificationError(f"the pairs break the rule {rule}")
        if np.count_nonzero(self.is_held) < len(self.terms.held):
            raise VerificationError("a pair that must be chosen is not")
        self.reduced = reduced_costs(
            self.duals, *self.pairs, self.chosen, proof.weights, proof.unit
        )

    def check_is_largest(self) -> None:
        counting = self._whole(self.proof.counting, "no choice is larger")
        rows, cols = np.split(counting.vertices, [self.row_count])
        self._refuse_pairs(self._pair_worths(counting) < -1, "is in no largest choice")
        touched, fault = (
            self._touched(counting.quotas),
            "escapes the cover: a larger choice may exist",
        )
        self._refuse(touched[self._worths(counting, touched) > -1], fault)
        excused = union(self.settled, touched)
        for level in np.unique(rows).tolist():
            escaping = self.duals.uncovered(rows != level, cols < -level, excused)
            self._refuse(np.setdiff1d(escaping, excused, assume_unique=True), fault)
        self._check_quotas(counting.quotas, _is_positive)
        heights = counting.vertices - self._of_groups(counting.quotas)
        check_vertices(self.data, heights, self.can_drop, self.can_take, True, _is_positive)

    def check_is_evenest(self) -> None:
        evenness = self._whole(self.proof.evenness, "no loads are more even")
        fault, pair_worths = "could make the loads more even", self._pair_worths(evenness)
        self._refuse_pairs(self.pair_can_go & (pair_worths < 0), fault)
        self.pair_can_go &= pair_worths == 0
        if evenness.vertices.any() or evenness.quotas.any():
            others = np.setdiff1d(self.duals.every_edge(), self.settled, assume_unique=True)
            worths = self._worths(evenness, others)
            self._refuse(others[worths > 0], fault)
            self.undecided = others[worths == 0]
        self._check_quotas(evenness.quotas, _is_positive)
        self.set_can_move = evenness.quotas == 0
        levels = np.repeat(evenness.levels, self.data.edges.shape)
        slopes = 2 * self.loads + evenness.vertices - self._of_groups(evenness.quotas) - levels
        is_wrong = self.can_drop & (slopes - 1 > 0) | self.can_take & (slopes + 1 < 0)
        for vertex in is_wrong.nonzero()[0][:1]:
            raise VerificationError(f"{self.data.vertex_name(vertex)} {fault}")
        self.can_drop &= slopes - 1 == 0
        self.can_take &= slopes + 1 == 0

    def check_is_cheapest(self) -> None:
        proof, duals = self.proof, self.duals
        assert proof.multipliers is not None
        quotas = duals.convert(proof.multipliers.quotas, Unit(int, proof.denominator))
        tolerance = duals.tolerances(proof.weights, proof.unit, self.can_take).min()
        exceeds = partial(duals.excess, tolerance=tolerance)
        is_dear = exceeds(self.reduced - self._of_pairs(quotas))
        self._refuse_pairs(self.pair_can_go & is_dear, "is worse than its ends' potentials allow")

        fault = "is better than its ends' potentials allow"
        listed = self._touched(quotas) if self.undecided is None else self.undecided
        costs = self.goal.sign * duals.convert(self.data.edges.weights.take(listed), self.data.unit)
        worths = self._worths(Multipliers(duals.potentials, quotas, (0, 0)), listed)
        self._refuse(listed[exceeds(worths - costs)], fault)
        if self.undecided is None:
            excused = union(self._full_edges(), listed)
            cheap = duals.too_cheap(np.full(self.row_count, tolerance), excused, self.chosen)
            self._refuse(np.setdiff1d(cheap, excused, assume_unique=True), fault)

        self._check_quotas(quotas, exceeds)
        heights = duals.heights() - self._of_groups(quotas)
        # The bounds themselves fix a full size. Even loads are sought at a size that is settled.
        is_free = self.goal.size == "full" or (
            self.goal.size == "any" and not self.terms.is_even_first
        )
        check_vertices(self.data, heights, self.can_drop, self.can_take, is_free, exceeds)

    def _check_quotas(self, multipliers: Array, exceeds: Exceeds) -> None:
        for quota, own in self._by_quota(multipliers * self.set_can_move):
            loads = quota.loads(*self.pairs)
            if (exceeds(own) & (loads > quota.least) | exceeds(-own) & (loads < quota.most)).any():
                raise VerificationError(f"{quota.rule} is priced as if it were at a bound")

    def _by_quota(self, multipliers: Array) -> Iterator[tuple[QuotaSets, Array]]:
        """Yield each quota that has any multipliers, with those."""
        quotas = self.terms.rules.quotas
        owns = np.split(multipliers, starts_of([len(each.least) for each in quotas])[1:])
        return ((quota, own) for quota, own in zip(quotas, owns, strict=False) if (own != 0).any())

    def _of_parts(self, multipliers: Array) -> Iterator[tuple[QuotaSets, Array]]:
        return (each for each in self._by_quota(multipliers) if each[0].group_side is None)

    def _of_groups(self, multipliers: Array) -> Array:
        """Return for each vertex the sum of its groups' multipliers."""
        sums = np.zeros(len(self.loads), multipliers.dtype)
        for quota, own in self._by_quota(multipliers):
            if (side := quota.group_side) is not None:
                sums[quota.ends[side] + side * self.row_count] += own[quota.sets_of_members(side)]
        return sums

    def _of_pairs(self, multipliers: Array) -> Array:
        sums = np.zeros(len(self.rooms), multipliers.dtype)
        for quota, own in self._of_parts(multipliers):
            sets = quota.sets_of(*self.pairs)
            sums[sets != NONE] += own[sets[sets != NONE]]
        return sums

    def _pair_worths(self, multipliers: Multipliers) -> Array:
        (rows, cols), potentials = self.pairs, multipliers.vertices
        return (
            potentials[rows]
            + potentials[self.row_count + cols]
            + self._of_pairs(multipliers.quotas)
        )

    def _worths(self, multipliers: Multipliers, positions: Array) -> Array:
        (rows, cols), potentials = self.data.edges.ends_of(positions), multipliers.vertices
        worths = potentials[rows] + potentials[self.row_count + cols]
        for quota, own in self._of_parts(multipliers.quotas) if len(positions) else ():
            members, sets = self.finder.of(quota)
            places = positions.searchsorted(members).clip(max=len(positions) - 1)
            is_asked = positions[places] == members
            worths[places[is_asked]] += own[sets[is_asked]]
        return worths

    def _touched(self, multipliers: Array) -> Array:
        """Return the edges that are not chosen, and whose worth is not just their ends'."""
        found = ((own, *self.finder.of(quota)) for quota, own in self._of_parts(multipliers))
        touched = union(self.chosen[:0], *(members[own[sets] != 0] for own, members, sets in found))
        return np.setdiff1d(self.duals.existing(touched), self.settled, assume_unique=True)

    def _full_edges(self) -> Array:
        closed = self.terms.edge_capacities.closed()
        if not (self.rooms.any() or len(closed[0])):
            return self.settled
        ends = zip(self.pairs, closed, strict=True)
        return self.data.edges.positions_between(
            *(np.append(a[self.rooms == 0], b) for a, b in ends)
        )

    def _whole(self, multipliers: Multipliers | None, claim: str) -> Multipliers:
        """Return multipliers for an aim in small whole numbers, so that their sums are exact."""
        if multipliers is None or not all(is_finite(each).all() for each in multipliers[:2]):
            raise VerificationError(f"nothing proves that {claim}")
        return Multipliers(
            np.floor(multipliers.vertices), np.floor(multipliers.quotas), multipliers.levels
        )

    def _refuse(self, positions: Array, fault: str) -> None:
        refuse_edges(self.data, *self.data.edges.ends_of(positions), fault)

    def _refuse_pairs(self, is_wrong: Array, fault: str) -> None:
        refuse_edges(self.data, self.proof.rows[is_wrong], self.proof.cols[is_wrong], fault)


def _is_positive(values: Array) -> Any:
    return values > 0
