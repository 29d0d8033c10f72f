"""First potentials from the double cover: the symmetric matrix solved as an assignment.

The mean of a vertex's two potentials is feasible, and the assignment's cycles are tight. Matching
their alternate edges leaves only one vertex of each odd cycle for the blossoms to deal with.
"""

import numpy as np

from matchgraph import tuning
from matchgraph.dispatch import solve_task
from matchgraph.engine.equal_weights import has_equal_weights
from matchgraph.engine.task import Task
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Instance, NoPathError

_PROBES, _PROBE_EDGES = 5, 3000


def has_telling_cover(instance: Instance) -> bool:
    """Return whether the assignment is large and varied enough to tell anything."""
    return instance.edges.shape[0] >= tuning.LEAST_DOUBLE_COVER and not has_equal_weights(instance)


def suits_greedy_start(edges: SparseEdges, size_is_free: bool) -> bool:
    """Return whether the blossoms alone are usually the faster."""
    is_sparse = len(edges.cols) < tuning.LEAST_DENSE_DEGREE * edges.shape[0]
    return is_sparse and (size_is_free or _is_local(edges))


def guess_by_double_cover(instance: Instance, size_is_free: bool) -> tuple[Array, Array] | None:
    """Return potentials and each vertex's successor; None if no cycles cover the vertices."""
    edges, count = instance.edges, instance.edges.shape[0]
    size = None if size_is_free else count
    try:
        found = solve_task(
            Task.of(edges, instance.sign, instance.extent, size, instance.side_prices(size))
        )
    except NoPathError:
        return None
    return found.row_potential / 2 + found.col_potential / 2, found.col_of_row


def _is_local(edges: SparseEdges) -> bool:
    """Return whether neighbourhoods grow slowly, as in a plane, so that the trees stay small."""
    count, growths = edges.shape[0], []
    for start in np.linspace(0, count - 1, _PROBES).astype(int):
        seen, level, growth = {int(start)}, [int(start)], 0.0
        while level and len(seen) < min(_PROBE_EDGES, count) // 3:
            ends = [edges.cols[slice(*edges.row_start[vertex : vertex + 2])] for vertex in level]
            level = list(set(np.concatenate(ends).tolist()) - seen)
            growth = len(level) / len(seen)
            seen.update(level)
        growths.append(growth)
    return bool(np.median(growths) < tuning.MOST_LOCAL_GROWTH)
