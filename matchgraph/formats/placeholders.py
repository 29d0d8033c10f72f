"""Numbers such as 0 and -1, which may stand for "no pair" and yet would count as the best."""

from collections.abc import Iterator

import numpy as np

from matchgraph.formats.advice import Cure, Doubt
from matchgraph.formats.cells import TRUTH
from matchgraph.formats.options import Reading
from matchgraph.formats.result import Result
from matchgraph.inputs.arcs import has_a_triangle_of_zeros
from matchgraph.inputs.ranks import are_ranks
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData

_SIDE_SAMPLED = 200
_LEAST_ZEROS = 3
_NEGATIVES = (-1, -9, -99, -999, -9999)


def doubts_about_placeholders(result: Result) -> Iterator[Doubt]:
    """Between two sides a placeholder must recur. Within one set, one is enough."""
    data, reading = result.data, result.reading
    are_numbers = result.layout.values and reading.unit != TRUTH
    are_harmless = reading.maximize and not reading.is_general  # since they would be the worst
    if not are_numbers or are_harmless or data.edges.weights.dtype == object:
        return
    weights = _sample_between_others(data)
    if reading.is_general and data.edges.is_matrix:
        weights = np.append(weights, _negatives_beyond_the_sample(data.edges.weights))
    values, counts = np.unique(weights[np.isfinite(weights)], return_counts=True)
    if len(values) < 2 or values[1] < 0:
        return
    least, greatest = values[[0, -1]] / data.unit.denominator
    is_apart = counts[0] > 1 and greatest > 2  # -1 to 2 is a scale
    if least in _NEGATIVES and not reading.marks and (reading.is_general or is_apart):
        yield Doubt(
            f"{int(least)} is the only negative number, and was read as a weight",
            [
                Cure("if it forbids a pair", {"missing": int(least)}),
                Cure("if that is right", {"marks": {int(least): int(least)}}),
            ],
        )
    is_open = least == 0 and not (reading.zeros or reading.maximize)
    if is_open and (reason := _against_zero(data, reading, counts)):
        yield Doubt(
            f"0 was read as the best weight, but {reason}",
            [
                Cure("if it forbids a pair", {"zeros": "drop"}),
                Cure("if that is right", {"zeros": "keep"}),
            ],
        )


def _against_zero(data: GraphData, reading: Reading, counts: Array) -> str | None:
    """`counts` tells how often each weight comes, from 0 upwards."""
    edges = data.edges
    is_square = edges.is_matrix and edges.shape[0] == edges.shape[1]
    if reading.is_general:
        if is_square and has_a_triangle_of_zeros(edges):
            return None  # which is reported where a triangle is read
        if is_square and not edges.weights.diagonal().any() and _joins_unlike_rows(edges.weights):
            return "it stands between two whose other distances differ"
    elif are_ranks(data._replace(edges=edges.without(edges.weights == 0))):
        return None if isinstance(data.top, range) else "the others look like ranks"
    stands_out = len(counts) == 2 or counts[0] > 2 * counts[1:].max()
    if stands_out and counts[0] >= max(_LEAST_ZEROS, counts.sum() / 3):
        return f"it fills {counts[0] / counts.sum():.0%} of the table"
    return None


def _sample_between_others(data: GraphData) -> Array:
    """Return the first weights, but none from something to itself."""
    top, bottom, edges = data.top, data.bottom, data.edges
    if edges.is_matrix:
        corner = edges.weights[:_SIDE_SAMPLED, :_SIDE_SAMPLED]
        places = {label: at for at, label in enumerate(bottom[:_SIDE_SAMPLED])}
        own = [places.get(label, at) for at, label in enumerate(top[:_SIDE_SAMPLED])]
        is_own = np.equal.outer(own, np.arange(corner.shape[1]))
        is_filler = len(top) == len(bottom) and len(set(corner[is_own].tolist())) == 1
        return corner[~(is_own & is_filler)]
    lists, first = edges.compressed(), slice(_SIDE_SAMPLED**2)
    ends = zip(lists.rows()[first].tolist(), lists.cols[first].tolist(), strict=True)
    return lists.weights[first][np.array([top[row] != bottom[col] for row, col in ends], bool)]


def _negatives_beyond_the_sample(cells: Array) -> Array:
    """A sample finds what recurs, but may miss a single pair."""
    with np.errstate(invalid="ignore"):
        rows, cols = np.nonzero(cells < 0)
    return cells[rows, cols][(rows != cols) & (np.maximum(rows, cols) >= _SIDE_SAMPLED)]


def _joins_unlike_rows(cells: Array) -> bool:
    """Two places with no distance between them are equally far from every other."""
    corner = cells[:_SIDE_SAMPLED, :_SIDE_SAMPLED]
    rows, cols = (each[:_SIDE_SAMPLED] for each in np.nonzero(corner == 0))
    return bool((corner[rows] != corner[cols]).any())
