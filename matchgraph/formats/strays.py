"""Labels that may not be what they seem: sums, and second spellings."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from matchgraph.formats.advice import Cure, Doubt
from matchgraph.inputs import headings
from matchgraph.inputs.labels import lookalike_pairs, spelling_doubt
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Labels

_IN_ENGLISH = "total totals sum subtotal average avg mean median count overall minimum maximum std"
_ELSEWHERE = "summe gesamt mittelwert durchschnitt somme moyenne suma promedio totale totaal"
_IN_OTHER_SCRIPTS = (
    "\u0438\u0442\u043e\u0433\u043e \u0432\u0441\u0435\u0433\u043e \u5408\u8ba1 \u5408\u8a08"
)
_SUMMARIES = set(f"{_IN_ENGLISH} {_ELSEWHERE} {_IN_OTHER_SCRIPTS}".split())
_BESIDE_A_SUMMARY = {"grand", "row", "column", "class", "of", "all", "per", "score", "cost", "time"}
_EXTREMES = {"min": ["min"], "max": ["max"], "best": ["min", "max"], "worst": ["min", "max"]}
_CELLS_COMPARED = 12
_MOST_RESPELT = 20


def spelt_twice(*sides: Iterable[object]) -> list[Doubt]:
    """Return one doubt about all the labels that differ from others only in case or spacing."""
    pairs = [pair for side in sides for pair in islice(lookalike_pairs(side), _MOST_RESPELT)]
    cure = Cure("if they are one", {"rename": {second: first for first, second in pairs}})
    more = f", as were {len(pairs) - 1} more" * (len(pairs) > 1)
    return [Doubt(spelling_doubt(*pair) + more, [cure]) for pair in pairs[:1]]


def label_doubts(labels: Iterable[object]) -> list[Doubt]:
    """Return the same for a file to which `rename` does not apply."""
    return [
        Doubt(f"{each.text}; if they are one, spell it one way") for each in spelt_twice(labels)
    ]


def named_sums(labels: Labels) -> list[object]:
    return [] if isinstance(labels, range) else list(filter(_names_a_summary, labels))


def _names_a_summary(label: object) -> bool:
    if not isinstance(label, str) or len(label) > 24 or label[-1:].isdigit():
        return False
    found = set(label.lower().strip(":. ").split())
    return not found.isdisjoint(_SUMMARIES) and found <= _SUMMARIES | _BESIDE_A_SUMMARY


def sums_in(data: GraphData) -> Iterator[object]:
    """Find a first or last row or column that is the sum, mean or extreme of the others."""
    weights = data.edges.weights
    if weights.dtype == object:
        return
    for labels, cells in ((data.top, weights), (data.bottom, weights.T)):
        if isinstance(labels, range):
            continue
        cells = cells[:, :_CELLS_COMPARED].astype(float)
        filled = np.flatnonzero(np.isfinite(cells).any(axis=1)).tolist()
        for at in (filled[0], filled[-1]) if len(filled) > 2 else ():
            others = np.ma.masked_invalid(np.delete(cells, at, axis=0))
            if _sums_up(cells[at], others, labels, at):
                yield labels[at]


def _sums_up(line: Array, others: Array, labels: Labels, at: int) -> bool:
    varies = np.ma.ptp(others, axis=0) > 0
    if len(line) < 2 or not np.isfinite(line).all() or not varies.any():
        return False
    name = str(labels[at]).lower()
    if name in _EXTREMES:  # each is a person's name too, so the numbers must agree
        extremes = (getattr(others, each)(axis=0) for each in _EXTREMES[name])
        return at > 0 and any((line == each).all() for each in extremes)
    is_slight = line.size + len(others) < 6 or not np.ptp(line)
    if is_slight or headings.are_a_series([str(labels[at]), str(labels[1])]):
        return False  # it could be chance
    if np.allclose(line, others.sum(axis=0), rtol=1e-9, atol=0):
        return True
    has_decimals = (line % 1).any()
    if varies.sum() < 2 and not has_decimals:
        return False  # equal cells have their own value as a mean, so only one cell would tell
    rounding = 0.0051 * has_decimals * (np.ma.ptp(others) > 2)
    return np.allclose(line, others.mean(axis=0), rtol=1e-9, atol=rounding)
