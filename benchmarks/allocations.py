"""Allocations and transport problems, composed at random from a shape, weights and options."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import matchgraph as mg
from benchmarks.composing import Rng, pick


class Allocation(NamedTuple):
    name: str
    weights: Any  # an array, or compressed rows
    most: tuple[Any, Any]  # by side: the capacities, or the supplies and the demands
    options: dict[str, Any] | None  # for `b_matching`; None for `transport`

    def solve(self) -> Any:
        if self.options is None:
            return mg.transport(self.weights, *self.most)
        return mg.b_matching(self.weights, self.most, **self.options)


def compose(seed: int, index: int) -> Allocation:
    """Return one problem of a series. Each has a solution."""
    rng = np.random.default_rng([seed, index])
    is_dense, is_skewed = rng.random() < 0.55, rng.random() < 0.5
    ratio = pick(rng, 1, 1, 3, 10, 100, 1000, 10_000)
    name, weights = (_dense if is_dense else _sparse)(rng, ratio, is_skewed)
    name = f"{name}{', skewed' * is_skewed}"
    if is_dense and rng.random() < 0.35:
        return _transport(rng, name, weights)
    terms, most, options = _capacities(rng, weights)
    if rng.random() < 0.25:
        weights, most = weights.T.copy() if is_dense else weights.T.tocsr(), most[::-1]
        options |= {key: each[::-1] for key, each in options.items() if isinstance(each, tuple)}
    problem = Allocation("", weights, most, options)
    if not _is_feasible(problem):
        options = {key: options[key] for key in options.keys() - {"minimum"}} | {"size": "maximum"}
    shown = (f"size={options[key]}" if key == "size" else key for key in sorted(options))
    name = ", ".join([name, "{} x {}".format(*weights.shape), terms, *shown])
    return Allocation(name, weights, most, options)


def _dense(rng: Rng, ratio: int, is_skewed: bool) -> tuple[str, Any]:
    cells = 5e4 * 60 ** rng.random()
    m = max(3, round(math.sqrt(cells / ratio)))
    n, kind = round(cells / m), pick(rng, "uniform", "distances", "squares", "ranks", "products")
    if kind in ("distances", "squares"):
        dimension = pick(rng, 2, 2, 3, 8)
        tops, bottoms = rng.random((n, dimension)), rng.random((m, dimension)) ** (1 + is_skewed)
        costs = cdist(tops, bottoms, "euclidean" if kind == "distances" else "sqeuclidean")
        kind = f"{dimension}-D {kind}"
    else:
        costs = rng.random((n, m)) + is_skewed * rng.random(m)
    if kind == "products":
        costs = costs + rng.normal(size=(n, 3)) @ rng.normal(size=(3, m))
    if kind == "ranks":
        return "dense ranks", costs.argsort().argsort() + 1
    rounding, costs = _rounded(rng, costs)
    return f"dense {kind}{rounding}", costs


def _sparse(rng: Rng, ratio: int, is_skewed: bool) -> tuple[str, Any]:
    degree, kind = pick(rng, 3, 5, 10, 30), pick(rng, "uniform", "ranks", "nearest")
    n = round(3e4 * 20 ** rng.random() / degree)
    m = max(n // ratio, 2 * degree)
    if kind == "nearest":
        costs, cols = KDTree(rng.random((m, 2)) ** (1 + is_skewed)).query(
            rng.random((n, 2)), degree
        )
    else:
        shares = np.arange(1.0, m + 1) ** (-0.8 * is_skewed)
        cols = rng.choice(m, (n, degree), p=shares / shares.sum())
        costs = rng.random((n, degree))
    rounding, costs = ("", costs.argsort() + 1) if kind == "ranks" else _rounded(rng, costs)
    cells, firsts = np.unique(np.arange(n)[:, None] * m + cols, return_index=True)
    matrix = scipy.sparse.csr_array((costs.take(firsts), np.divmod(cells, m)), (n, m))
    return f"sparse {kind}{rounding}", matrix


def _rounded(rng: Rng, costs: Any) -> tuple[str, Any]:
    steps = pick(rng, None, None, None, 10**4, 10**4, 100, 5, 1)
    if steps is None:
        return "", costs
    levels = (costs - costs.min()) / np.ptp(costs) * steps
    whole = 1 + np.minimum(levels.astype(int), steps - 1)
    return (
        (f" in {steps} tenths", whole / 10) if rng.random() < 0.2 else (f" in {steps} steps", whole)
    )


def _transport(rng: Rng, name: str, weights: Any) -> Allocation:
    kind = pick(rng, "equal shares", "fractional", "whole", "whole, with spare supply")
    amounts: list[Any] = [rng.lognormal(size=count) for count in weights.shape]
    amounts = [each ** (kind != "equal shares") for each in amounts]
    amounts = [each / each.sum() for each in amounts]
    if kind.startswith("whole"):
        total = pick(rng, 10, 10**5) * max(weights.shape)
        totals = total * (1 + (kind != "whole")), total
        amounts = list(map(rng.multinomial, totals, amounts))
    name = "{}, {} x {}, transport, {}".format(name, *weights.shape, kind)
    return Allocation(name, weights, (amounts[0], amounts[1]), None)


def _capacities(rng: Rng, weights: Any) -> tuple[str, tuple[Any, Any], dict[str, Any]]:
    (n, m), options = weights.shape, {}
    each, slack = min(pick(rng, 1, 1, 1, 2, 3, 5), m // 3), pick(rng, 0.7, 1, 1.1, 2)
    shares = rng.uniform(0.5, 1.5, m) if rng.random() < 0.4 else np.ones(m)
    places = np.ceil(slack * each * n * shares / shares.sum()).astype(int)
    size = pick(rng, "full", "full", "maximum", "any", round(each * n * pick(rng, 0.2, 0.6)))
    values = weights.data if scipy.sparse.issparse(weights) else weights
    options["size"] = size
    if size == "any" or rng.random() < 0.1:
        price = np.quantile(rng.choice(values.ravel(), 1000), pick(rng, 0.1, 0.5), method="higher")
        options["unmatched_cost"] = (price.item() + (values.dtype.kind == "i"), 0)
    if rng.random() < 0.3:
        options["minimum"] = (0, places // 3)
    if rng.random() < 0.15:
        options["seed"] = 0
    if rng.random() < 0.2 and values.dtype.kind == "i":
        options["balance"] = True
    return f"{each}:{places.mean():.0f}", (np.full(n, each), places), options


def _is_feasible(problem: Allocation) -> bool:
    try:
        problem.solve()
    except mg.InfeasibleError:
        return False
    return True
