"""Which of their choices the top vertices got."""

import numpy as np

from matchgraph.capacities.result import BMatching
from matchgraph.kernels.arrays import Array
from matchgraph.model.edges import runs
from matchgraph.model.instance import prepare
from matchgraph.model.matching import Matching


def ranks_of(matching: Matching | BMatching) -> Array:
    """Return for each pair how many better edges its top vertex has, plus one."""
    goal, rows = matching._goal, matching.rows
    edges = prepare(matching._data, goal._replace(limit=None, prices=None)).edges.compressed()
    firsts, stops = edges.row_start[rows], edges.row_start[rows + 1]
    pairs, others = np.arange(len(rows)).repeat(stops - firsts), runs(firsts, stops)
    own = edges.weights[others[edges.cols[others] == matching.cols[pairs]]][pairs]
    is_better = edges.weights[others] > own if goal.maximize else edges.weights[others] < own
    return 1 + np.bincount(pairs[is_better], minlength=len(rows))
