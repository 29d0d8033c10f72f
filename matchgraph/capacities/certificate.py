"""Checking a many-to-many matching by duality. It shares no code with the solver.

With costs to be minimised, and potentials u and v, the proof holds when

1. every vertex is within its bounds;
2. cost <= u[top] + v[bottom] on the chosen edges, and cost >= u[top] + v[bottom] on the others;
3. on each side, no vertex that could drop a partner has a higher potential than one that could
   take another, and if the size is free then zero lies between the two. With prices, read
   "potential less price".
"""

import numpy as np

from matchgraph.capacities.degree_bounds import DegreeBounds, vertex_name
from matchgraph.kernels.arrays import union
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.duals import Duals
from matchgraph.model.errors import VerificationError
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Flow
from matchgraph.model.numbers import INTEGERS, is_finite, measure
from matchgraph.model.points import PointEdges


def verify(
    data: GraphData, goal: Goal, bounds: DegreeBounds, choice: Flow, size_is_free: bool
) -> None:
    """Raise `VerificationError` unless the chosen edges of `data` are proved the best."""
    edges, row_count = data.edges, len(data.top)
    rows, cols = edges.ends_of(choice.edges)
    degrees = np.bincount(np.concatenate([rows, cols + row_count]), minlength=sum(edges.shape))
    if (outside := (degrees < bounds.least) | (degrees > bounds.most)).any():
        raise VerificationError(f"{vertex_name(data, int(outside.argmax()))} is outside its limits")

    denominator, own = data.unit.denominator * choice.factor, edges.weights.take(choice.edges)
    duals = Duals(data, goal, choice.potentials, denominator, choice.scale)
    tolerance = duals.tolerances(own, data.unit, degrees < bounds.most).min()
    with np.errstate(invalid="ignore", over="ignore"):
        too_cheap = duals.too_cheap(np.full(row_count, tolerance), choice.edges)
        passed_over = np.setdiff1d(too_cheap, choice.edges, assume_unique=True)
        too_dear = choice.edges[duals.excess(duals.reduced(rows, cols, own), tolerance)]
    for edge in [*passed_over[:1], *too_dear[:1]]:
        name = edge_name(data.top, data.bottom, *edges.ends(edge))
        raise VerificationError(f"edge {name} is at odds with its ends' potentials")

    potentials = duals.potentials - (0 if goal.prices is None else duals.convert(*goal.prices[:2]))
    for side in np.split(np.arange(len(potentials)), [row_count]):
        can_drop = side[degrees[side] > bounds.least[side]]
        can_take = side[degrees[side] < bounds.most[side]]
        level = 0 if size_is_free or not len(can_take) else potentials[can_take].min()
        faulty = can_take[duals.excess(level - potentials[can_take], tolerance)]
        if size_is_free or len(can_take):
            is_high = duals.excess(potentials[can_drop] - level, tolerance)
            faulty = np.append(faulty, can_drop[is_high])
        if len(faulty):
            raise VerificationError(
                f"{vertex_name(data, faulty[0])} may be better off with more or fewer partners"
            )


def verify_largest(data: GraphData, goal: Goal, bounds: DegreeBounds, choice: Flow) -> None:
    """Do as `verify` with a cost of -1 on every edge, which proves that no more can be chosen."""
    edges = data.edges
    if isinstance(edges, PointEdges):
        # Only a pair whose whole potentials add up to 0 or more can be at odds with them. Made
        # wider than any weight, they turn just those pairs into ones that are too cheap.
        whole, width = np.floor(choice.potentials), 4 * data.extent.largest + 1
        wide = Duals(data, goal._replace(exact=False, prices=None), (whole + 0.25) * width, 1, 1.0)
        found = union(wide.too_cheap(np.zeros(len(data.top)), choice.edges), choice.edges)
        edges = edges.at(found)
        choice = choice._replace(edges=found.searchsorted(choice.edges), potentials=whole)
    gains = np.where(is_finite(edges.weights), -1.0, np.nan)
    counting = data._replace(
        edges=edges._replace(weights=gains), unit=INTEGERS, extent=measure(gains)
    )
    verify(counting, Goal(), bounds, choice, True)
