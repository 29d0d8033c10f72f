"""`standardised_differences`: how alike the two sides of a study are, before and after matching."""

from typing import Any

import numpy as np

from matchgraph.capacities.result import BMatching
from matchgraph.kernels.arrays import Array
from matchgraph.model.export import write_frame
from matchgraph.model.matching import Matching

COLUMNS = "covariate", "before", "after"


def standardised_differences(matching: Matching | BMatching, library: str | None = None) -> Any:
    """Return a data frame with each covariate's standardised difference before and after matching.

    That is the mean of the top points less the mean of the bottom ones, over the root of the mean
    of their two variances before matching. Afterwards each matched top point counts once, and its
    partners share one count. Below 0.1 in size is usually called balanced.

    Parameters
    ----------
    matching : Matching or BMatching
        Of a graph from `BipartiteGraph.from_points`. The covariates are its coordinates, and any
        other columns with calipers.
    library : {"pandas", "polars", "pyarrow"}, optional
        As in `Matching.to_frame`.
    """
    rows = differences(matching)
    return write_frame(matching._data, rows, library, False, COLUMNS)


def differences(matching: Matching | BMatching) -> list[tuple[Any, float, float]]:
    if not isinstance(matching, Matching | BMatching):
        kind = type(matching).__name__
        raise TypeError(f"pass the result of solve, b_matching or edge_cover, not a {kind}")
    if (covariates := matching._data.covariates) is None:
        raise ValueError("this matching has no covariates; build its graph with from_points")
    (names, tops, bottoms), rows, cols = covariates, matching.rows, matching.cols
    shares = 1 / np.bincount(rows)[rows]
    with np.errstate(invalid="ignore", divide="ignore"):
        before = tops.sum(axis=0) / len(tops) - bottoms.sum(axis=0) / len(bottoms)
        after = shares @ (tops[rows] - bottoms[cols]) / shares.sum()
        spread = np.sqrt((_variance(tops) + _variance(bottoms)) / 2)
        scaled = (np.where(each == 0, 0.0, each / spread).tolist() for each in (before, after))
        return list(zip(names, *scaled, strict=True))


def _variance(points: Array) -> Array:
    return points.var(axis=0, ddof=1) if len(points) > 1 else np.zeros(points.shape[1])
