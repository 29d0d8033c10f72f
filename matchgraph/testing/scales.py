"""A strategy for floats of mixed scale, on which solvers in plain doubles go wrong."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from hypothesis import strategies as st

from matchgraph.kernels.arrays import Array

Rng = np.random.Generator

_HUGE = (1e3, 1e5, 1e9, 1e12, 1e15, 1e18, 1e30, 1e300, float(np.finfo(float).max))


def mixed_scale_problems(
    *, min_side: int = 1, max_side: int = 5, missing: float = math.inf
) -> st.SearchStrategy[tuple[Array, float]]:
    """Return a strategy for a float matrix of mixed scale, with a price for `unmatched_cost`.

    Ordinary weights are changed in up to three ways: blocks at different scales, shared offsets,
    one huge value or many different ones, added penalties, weights through every exponent, tiny
    cells and subnormals. The price is near the weights, or far above or below them. A matrix comes
    from a drawn seed, so large ones are cheap to draw; it shrinks by its size and its changes.

    Parameters
    ----------
    min_side, max_side : int
        Bounds on the numbers of rows and of columns.
    missing : float
        What stands for a missing edge: ``inf``, or ``-inf`` for maximising.
    """
    if not 1 <= min_side <= max_side:
        raise ValueError(f"the sides run from {min_side} to {max_side}; give 1 <= min <= max")

    @st.composite
    def problems(draw: st.DrawFn) -> tuple[Array, float]:
        sides = st.integers(min_side, max_side)
        n = draw(sides)
        m = draw(st.just(n) | sides)
        names = draw(st.lists(st.sampled_from(list(_CHANGES)), min_size=1, max_size=3))
        rng = np.random.default_rng(draw(st.integers(0, 2**32)))
        with np.errstate(all="ignore"):
            weights = _ordinary(rng, n, m)
            for name in names:
                weights = _CHANGES[name](rng, weights)
            exists = np.isfinite(weights)
            usual = abs(rng.choice(weights[exists])) if exists.any() else 1.0
            price = usual * rng.choice([0.3, 1, 1e-30, 1e-9, 1e6, 1e18])
        return np.where(exists, weights, missing), float(min(price, _HUGE[-1]))

    return problems()


def _ordinary(rng: Rng, n: int, m: int) -> Array:
    kinds: list[Callable[[], Array]] = [
        lambda: rng.random((n, m)),
        lambda: rng.normal(size=(n, m)),
        lambda: rng.integers(0, 10, (n, m)) / rng.choice([1, 10]),
        lambda: np.linalg.norm(rng.random((n, 1, 2)) - rng.random((m, 2)), axis=2),
        lambda: abs(rng.normal(size=(n, 1)) - rng.normal(size=m)),
    ]
    return kinds[rng.integers(len(kinds))]()


def _some(rng: Rng, weights: Array) -> Array:
    return rng.random(weights.shape) < rng.choice([0.1, 0.5, 0.8, 1 - 1.5 / max(weights.shape)])


def _huge(rng: Rng) -> Any:
    return rng.choice(_HUGE) * rng.choice([1, 1, 1, -1])


def _blocks(rng: Rng, weights: Array) -> Array:
    rows, cols = (np.arange(count) * 2 // count for count in weights.shape)
    scales = 10.0 ** rng.choice([-300, -18, -6, 0, 9, 18, 280], 2, replace=False)
    between = rng.choice([math.inf, 100 * scales.max()])
    return np.where(rows[:, None] == cols, (weights + rng.integers(2)) * scales[cols], between)


def _offsets(rng: Rng, weights: Array) -> Array:
    n, m = weights.shape
    shape = [(1, 1), (1, 1), (n, 1), (1, m)][rng.integers(4)]
    return weights + rng.choice([1e6, 1.7e9, 1.7e12, -1e15]) * rng.integers(1, 4, shape)


_CHANGES: dict[str, Callable[[Rng, Array], Array]] = {
    "one huge value": lambda rng, w: np.where(_some(rng, w), _huge(rng), w),
    "many huge values": lambda rng, w: np.where(_some(rng, w), _huge(rng) * rng.random(w.shape), w),
    "huge multiples": lambda rng, w: np.where(
        _some(rng, w), 1e17 * rng.integers(1, 10, w.shape), w
    ),
    "penalties": lambda rng, w: w + _some(rng, w) * _huge(rng),
    "blocks": _blocks,
    "offsets": _offsets,
    "every exponent": lambda rng, w: np.ldexp(
        w, rng.integers(-1074, rng.choice([0, 1020]), w.shape)
    ),
    "tiny cells": lambda rng, w: np.where(rng.random(w.shape) < 2 / w.size, w * 1e-30, w),
    "subnormals": lambda rng, w: w * rng.choice([1e-310, 1e-321]),
    "holes": lambda rng, w: np.where(rng.random(w.shape) < 0.4, math.inf, w),
}
