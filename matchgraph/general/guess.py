"""First potentials from the double cover: the symmetric matrix solved as an assignment.

The mean of a vertex's two potentials is feasible, and the assignment's cycles are tight. Matching
their alternate edges leaves only one vertex of each odd cycle for the blossoms to deal with.
"""

import numpy as np

from matchgraph import tuning
from matchgraph.dispatch import solve_task
from matchgraph.engine.equal_weights import has_equal_weights
from matchgraph.engine.task import Task
from matchgraph.kernels import grouping, runner
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import SparseEdges
from matchgraph.model.instance import Instance, NoPathError
from matchgraph.model.matrix_edges import SCATTER

_PROBES, _PROBE_VERTICES = 5, 2000


def has_telling_cover(instance: Instance) -> bool:
    """Return whether the assignment is large and varied enough to tell anything."""
    return instance.edges.shape[0] >= tuning.LEAST_DOUBLE_COVER and not has_equal_weights(instance)


def suits_greedy_start(edges: SparseEdges, size_is_free: bool) -> bool:
    """Return whether the blossoms alone are usually the faster."""
    is_sparse = len(edges.cols) < tuning.LEAST_DENSE_DEGREE * edges.shape[0]
    return is_sparse and (size_is_free or _has_few_weights(edges) or _is_local(edges))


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


def _has_few_weights(edges: SparseEdges) -> bool:
    """Return whether ties are so common that a greedy start pairs nearly all vertices."""
    sample = edges.weights[SCATTER % len(edges.cols)] if len(edges.cols) else edges.weights
    return len(set(sample.tolist())) <= tuning.MOST_TIED_WEIGHTS


def _is_local(edges: SparseEdges) -> bool:
    """Return whether neighbourhoods grow slowly, as in a plane, so that the trees stay small."""
    count = edges.shape[0]
    last_growth = runner.choose(grouping.last_growth, len(edges.cols))
    queue = np.empty(min(_PROBE_VERTICES, count * 2 // 3 + 1), np.int32)
    growths = sorted(
        last_growth(edges.row_start, edges.cols, np.zeros(count, bool), queue, start)
        for start in range(count // (2 * _PROBES), count, count // _PROBES + 1)
    )
    return growths[len(growths) // 2] < tuning.MOST_LOCAL_GROWTH
