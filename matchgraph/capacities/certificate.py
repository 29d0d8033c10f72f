"""Checking a many-to-many matching by duality. It shares no code with the solver.

With costs to be minimised, and potentials u and v, the proof holds when

1. every vertex is within its limits;
2. cost <= u[top] + v[bottom] on the chosen edges, and cost >= u[top] + v[bottom] on the others;
3. on each side, no vertex that could drop a partner has a higher potential than one that could
   take another, and if the size is free then zero lies between the two.
"""

from typing import Any

import numpy as np

from matchgraph.capacities.limits import Limits, vertex_name
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.edges import SparseEdges
from matchgraph.model.errors import VerificationError


def verify(
    data: GraphData,
    costs: SparseEdges,
    limits: Limits,
    is_chosen: Array,
    potentials: Array,
    size_is_free: bool,
    tolerance: Any = 0,
) -> None:
    """Raise `VerificationError` unless the chosen edges are proved the cheapest."""
    row_count = costs.shape[0]
    rows, cols = costs.rows().astype(np.int64), costs.cols.astype(np.int64) + row_count
    degrees = np.bincount(
        np.concatenate([rows[is_chosen], cols[is_chosen]]), minlength=len(potentials)
    )
    if (outside := (degrees < limits.least) | (degrees > limits.most)).any():
        raise VerificationError(f"{vertex_name(data, int(outside.argmax()))} is outside its limits")

    reduced = costs.weights - potentials[rows] - potentials[cols]
    if (wrong := ~np.where(is_chosen, reduced <= tolerance, reduced >= -tolerance)).any():
        name = edge_name(data.top, data.bottom, *costs.ends(int(wrong.argmax())))
        raise VerificationError(f"edge {name} is at odds with its ends' potentials")

    for side in np.split(np.arange(len(potentials)), [row_count]):
        can_drop, can_take = (
            side[degrees[side] > limits.least[side]],
            side[degrees[side] < limits.most[side]],
        )
        level = 0 if size_is_free or not len(can_take) else potentials[can_take].min()
        faulty = can_take[potentials[can_take] < level - tolerance]
        if size_is_free or len(can_take):
            faulty = np.append(faulty, can_drop[potentials[can_drop] > level + tolerance])
        if len(faulty):
            raise VerificationError(
                f"{vertex_name(data, faulty[0])} may be better off with more or fewer partners"
            )
