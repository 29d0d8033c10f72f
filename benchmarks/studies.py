"""Studies: treated units against many controls, and points that repeat or stray."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import matchgraph as mg
from benchmarks.points import Clouds, clouds
from matchgraph.kernels.arrays import Array

COVARIATES = ["age", "b", "c", "d", "e"]
CONTROLS_EACH, MOST_YEARS = 3, 2


def cohort(treated: int, controls: int) -> Any:
    """Return one table with ten strata and five covariates, in which the treated are shifted."""
    rng = np.random.default_rng(0)
    is_treated = rng.permutation(treated + controls) < treated
    values = rng.normal(size=(treated + controls, 5)) + 0.4 * is_treated[:, None]
    values[:, 0] = np.round(50 + 10 * values[:, 0])
    table = pd.DataFrame(values, columns=COVARIATES)
    return table.assign(treated=is_treated, site=rng.integers(10, size=len(table)))


def ours(table: Any, limit: float | None) -> Any:
    terms: dict[str, Any] = {"strata": "site", "calipers": {"age": MOST_YEARS}}
    graph = mg.BipartiteGraph.from_points(table, "treated", "mahalanobis", **terms)
    return mg.b_matching(graph, (CONTROLS_EACH, 1), size="maximum", limit=limit).cost


def by_query_and_or_tools(table: Any, limit: float) -> Any:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    tops, bottoms, costs = _near_pairs(table, limit)
    solver = SimpleMinCostFlow()
    whole = np.rint(costs * 2**30).astype(np.int64)
    arcs = solver.add_arcs_with_capacity_and_unit_cost(tops, bottoms, np.ones_like(whole), whole)
    solver.set_nodes_supplies(np.arange(len(table)), np.where(table.treated, CONTROLS_EACH, -1))
    solver.solve_max_flow_with_min_cost()
    return costs @ solver.flows(arcs)


def _near_pairs(table: Any, limit: float) -> list[Array]:
    values, treated = table[COVARIATES].to_numpy(), table.treated.to_numpy()
    scatter = sum((side.sum() - 1) * np.cov(values[side].T) for side in (treated, ~treated))
    white = values @ np.linalg.cholesky(np.linalg.inv(scatter / (len(table) - 2)))
    parts = []
    for members in table.groupby("site").indices.values():
        tops, bottoms = members[treated[members]], members[~treated[members]]
        trees = KDTree(white[tops]), KDTree(white[bottoms])
        near = trees[0].sparse_distance_matrix(trees[1], limit, output_type="ndarray")
        ends = tops[near["i"]], bottoms[near["j"]]
        is_close = abs(values[ends[0], 0] - values[ends[1], 0]) <= MOST_YEARS
        parts.append([each[is_close] for each in (*ends, near["v"])])
    return list(map(np.concatenate, zip(*parts, strict=True)))


def untidy(fault: str, count: int) -> Clouds:
    """Return map references in a square kilometre, which are clean or have one kind of fault."""
    tops, bottoms = (side * 1000 + [5e5, 5.4e6] for side in clouds("uniform", count, count))
    if fault == "outliers":
        tops[:2] = bottoms[:1] = 0
    if fault == "100 sites":
        tops, bottoms = tops[:100][np.random.default_rng(0).integers(100, size=(2, count))]
    step = {"whole metres": 1, "whole tens of metres": 10, "whole fifties": 50}.get(fault)
    return (tops, bottoms) if step is None else (tops // step * step, bottoms // step * step)


def covered(matrix: Any) -> Any:
    return mg.edge_cover(matrix).cost
