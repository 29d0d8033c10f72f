"""The rule for rounding. docs/rounding.md states it in words.

The *scale* of a solve is the largest magnitude among its potentials. Every rounding in it is at
most a unit in the last place of that. The *own* weights of an answer are those of its pairs, with
the prices that it pays.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.numbers import Extent

# Doubles add a few integers of this size without rounding.
EXACT_SCALE = 2**50

# Sums along a path through every vertex stay finite.
LARGEST_FLOAT = 2.0**960

# Rounding at this multiple of a number disturbs it by less than a billionth.
MOST_RATIO = 2**22

# The step between two weights need only be kept to a millionth.
_STEP_RATIO = 2**32

# Rounding at this multiple of a number is hardly coarser than the number's own last place.
_OWN_RATIO = 16

# To ask whether a pair has a near rival takes a search. With more, refining is the cheaper.
_MOST_TINY_PAIRS = 64

# Weights that differ by no more than this share of themselves are one value, computed two ways.
SAME_VALUE = 2.0**-44

# In a proof, each edge may be off by this many roundings. Where many paths tie, a potential is
# moved by search after search, and their roundings add up to a few dozen.
_ROUNDINGS_IN_A_PROOF = 64

# Of the scale: an edge that a solve left out may undercut its potentials by this, as rounding.
PRICING_SLACK = 2.0**-48

# Of each weight on a cycle, this share may be rounding: two to four units in its last place.
_FORGIVEN = 2.0**-51


class Problem(Protocol):
    """What the rule needs to know of a problem's numbers."""

    @property
    def extent(self) -> Extent: ...

    @property
    def may_round(self) -> bool: ...


def is_accurate(problem: Problem, scale: float, own: Array) -> bool:
    """Return whether an answer with these own weights, found in doubles at `scale`, may stand."""
    if stayed_exact(problem, scale):
        return True
    return problem.may_round and is_negligible(scale, *resolution(own, problem.extent.finest))


def may_stand(
    problem: Problem, scale: float, own: Array, rows: Array, have_no_rival: Callable[[Array], bool]
) -> bool:
    """Return whether a matching is accurate, or would be but for a few tiny pairs that stand alone.

    A pair that has no near rival was rightly chosen, however small its weight. `rows` are the
    matched ones, whose weights come first in `own`, and `have_no_rival` searches from some of them.
    """
    if is_accurate(problem, scale, own):
        return True
    tiny = (np.abs(own[: len(rows)]) < scale / MOST_RATIO).nonzero()[0]
    return (
        0 < len(tiny) <= _MOST_TINY_PAIRS
        and is_typically_accurate(problem, scale, own)
        and is_accurate(problem, scale, np.delete(own, tiny))
        and have_no_rival(rows[tiny])
    )


def is_typically_accurate(problem: Problem, scale: float, own: Array) -> bool:
    """Return whether rounding is negligible beside the median own weight, so that a proof holds."""
    return problem.may_round and scale / MOST_RATIO <= typical(own, problem.extent.finest)


def stayed_exact(problem: Problem, scale: float) -> bool:
    """Return whether a solve at this scale met only integers that doubles hold."""
    return problem.extent.integral and scale <= EXACT_SCALE


def may_have_rounded(problem: Problem, scale: float) -> bool:
    """Return whether the proof of an answer that stands needs an allowance."""
    return problem.may_round and not stayed_exact(problem, scale)


def is_negligible(scale: Any, least: Any, step: Any) -> Any:
    """Return whether rounding at `scale` is negligible beside own weights, as `resolution` gives.

    The arguments are numbers, or arrays of them.
    """
    tells_apart = (scale / _STEP_RATIO <= step) | (scale / _OWN_RATIO <= least)
    return (scale / MOST_RATIO <= least) & tells_apart


def negligible_beside(own: Array, finest: float) -> float:
    """Return the difference in cost that the rule lets an answer with these own weights miss."""
    least, step = resolution(own, finest)
    return min(least * MOST_RATIO, max(step * _STEP_RATIO, least * _OWN_RATIO)) * 2.0**-52


def resolution(own: Array, finest: float) -> tuple[float, float]:
    """Return the least magnitude among own weights, and the step from it to the next.

    The step is what tells weights apart that share an offset. A zero has no magnitude of its own,
    and stands for `finest`, the least with which it may have to be compared.
    """
    magnitudes = np.abs(own, dtype=float)
    least = float(magnitudes.min(initial=math.inf)) or finest
    above = magnitudes[magnitudes > least * (1 + SAME_VALUE)]
    return least, float(above.min()) - least if len(above) else math.inf


def typical(own: Array, finest: float) -> float:
    """Return the median of the different magnitudes among own weights; a zero is as above."""
    magnitudes = np.unique(np.abs(own.astype(float)))
    return float(magnitudes[(len(magnitudes) - 1) // 2] if len(magnitudes) else 0) or finest


def near_tie(scale: float, vertex_count: int) -> float:
    """Return the most by which rounding can move the length of a path, which may visit all."""
    return vertex_count * _ROUNDINGS_IN_A_PROOF * math.ulp(scale)


def allowance(scale: Any, own: Any = math.inf) -> Any:
    """Return by how much a proof found at `scale` may be off, beside a weight of magnitude `own`.

    No scale that the rule would not accept can widen it. The arguments may be arrays.
    """
    accepted = np.minimum(scale, MOST_RATIO * np.minimum(own, 2.0**1023 / MOST_RATIO))
    return _ROUNDINGS_IN_A_PROOF * np.spacing(accepted) * (accepted > 0)


def forgiven_gain(terms: list[Any]) -> Any:
    """Return the gain that rounding alone can explain in a sum of these exact terms."""
    total = sum(map(abs, terms))
    is_exact = total <= 2**53 and all(term.denominator == 1 for term in terms)
    return 0 if is_exact else total * Fraction(_FORGIVEN)


def favoured(weights: Array, sign: int) -> Array:
    """Return weights made better by all that is forgiven on them and on rivals of their size."""
    with np.errstate(over="ignore"):
        better = weights - sign * np.abs(weights) * (3 * _FORGIVEN)
    return np.where(np.isfinite(better), better, weights)
