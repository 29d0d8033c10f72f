"""Dense problems composed at random from a structure, a shape, a number type and options."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

Rng = np.random.Generator

LEAST_ROWS, MOST_ROWS = 30, 4000
_MOST_CELLS = MOST_ROWS**2


class Composed(NamedTuple):
    name: str
    matrix: Any
    options: dict[str, Any]  # for `solve`


def pick(rng: Rng, *choices: Any) -> Any:
    return choices[rng.integers(len(choices))]


def _random(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    law = pick(rng, "uniform", "normal", "exponential")
    return law, getattr(rng, law)(size=(n, m))


def _geometric(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    dimensions = pick(rng, 1, 2, 2, 3, 8, 32, 128)
    metric = pick(rng, "euclidean", "sqeuclidean", "cityblock", *["cosine"] * (dimensions > 1))
    cloud = pick(rng, "even", "clustered", "shifted")
    points = rng.random((n + m, dimensions))
    if cloud == "clustered":
        points += 5 * rng.normal(size=(8, dimensions))[rng.integers(8, size=n + m)]
    points[n:] += 0.3 * (cloud == "shifted")
    return f"{cloud} {metric} {dimensions}-D", cdist(points[:n], points[n:], metric)


def _low_rank(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    rank, noise, law = pick(rng, 1, 2, 5, 20), pick(rng, 0, 0.01), pick(rng, "uniform", "normal")
    left, right = (getattr(rng, law)(size=shape) for shape in ((n, rank), (rank, m)))
    return f"rank {rank} {law}, noise {noise}", left @ right + noise * rng.random((n, m))


def _near_permutation(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    moved, count = pick(rng, 0.01, 0.3), max(n, m)
    points = rng.random((count, 2))
    later = rng.permutation(points + rng.normal(size=(count, 2)) * moved * count**-0.5)
    return f"points moved by {moved} spacings", cdist(points[:n], later[:m])


def _mostly_one_value(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    others, usual = pick(rng, 1, 3, 20), pick(rng, 1.0, 1.0, 1000.0, 0.5, 0.0)
    cells = np.where(rng.random((n, m)) < others / m, rng.random((n, m)), usual)
    return f"{usual} but for {others} a row", cells


def _few_values(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    count = pick(rng, 2, 5, 30)
    if rng.random() < 0.5:
        return f"{count} values", rng.integers(count, size=(n, m))
    return f"distances in {count} steps", np.floor(
        count * cdist(rng.random((n, 2)), rng.random((m, 2)))
    )


def _ranks(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    accord = pick(rng, 0, 1, 5)
    appeal = rng.normal(size=(n, m)) + accord * rng.normal(size=m)
    return f"ranks, accord {accord}", appeal.argsort().argsort() + 1


def _repeated(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    side, copies = pick(rng, "rows", "columns", "rows and columns"), pick(rng, 3, 20, 100)
    rows, cols = (
        rng.permutation(count) // (copies if name in side else 1)
        for count, name in ((n, "rows"), (m, "columns"))
    )
    name, cells = pick(rng, _random, _geometric)(rng, rows.max() + 1, cols.max() + 1)
    return f"{name}, {side} {copies} times", cells[rows][:, cols]


def _bands(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    late = np.arange(m) - np.arange(n)[:, None] * m // n
    kind = pick(rng, "band", "noisy band", "tardiness")
    if kind == "tardiness":
        due = rng.integers(m // 2 + 1, size=(n, 1))
        return kind, np.maximum(0, np.arange(m) - due) * rng.integers(1, 10, (n, 1))
    width = pick(rng, 5, 50) * -(-m // n)
    if kind == "band":
        return f"band of {width}", np.where(abs(late) <= width, rng.random((n, m)), np.inf)
    return f"noisy band of {width}", abs(late) + width * rng.random((n, m))


def _blocks(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    count, between = pick(rng, 2, 10, 30), pick(rng, 1.0, 100.0, np.inf)
    rows, cols = (rng.permutation(side) % count for side in (n, m))
    if between < np.inf:
        rows = rng.integers(count, size=n)  # so the blocks do not balance
    cells = rng.random((n, m)) + np.where(rows[:, None] == cols, 0, between)
    return f"{count} blocks, {between} between", cells


def _heavy_tails(rng: Rng, n: int, m: int) -> tuple[str, Any]:
    kind = pick(rng, "Pareto", "lognormal", "scaled rows and columns")
    if kind == "Pareto":
        return kind, rng.pareto(1, (n, m))
    if kind == "lognormal":
        return kind, rng.lognormal(0, 3, (n, m))
    return kind, rng.random((n, m)) * rng.lognormal(size=(n, 1)) * rng.lognormal(size=m)


STRUCTURES: list[Callable[[Rng, int, int], tuple[str, Any]]] = [
    _random,
    _geometric,
    _geometric,
    _low_rank,
    _near_permutation,
    _mostly_one_value,
    _few_values,
    _ranks,
    _repeated,
    _bands,
    _blocks,
    _heavy_tails,
]


def compose(seed: int, index: int, most_rows: int = MOST_ROWS) -> Composed:
    """Return one problem of a series. Each has a matching of the size that it asks for."""
    rng = np.random.default_rng([seed, index])
    n = m = round(LEAST_ROWS * (most_rows / LEAST_ROWS) ** rng.random())
    shape = pick(rng, "square", "square", "nearly square", "wide", "tall")
    if shape == "nearly square":
        m += pick(rng, -1, 1) * (1 + int(n * rng.random() / 10))
    elif shape != "square":
        ratio = pick(rng, 1.5, 3, 10)
        m = min(round(n * ratio), _MOST_CELLS // n) if shape == "wide" else round(n / ratio)
    structure, cells = pick(rng, *STRUCTURES)(rng, n, m)
    kind = pick(rng, "float64", "float64", "float32", "int64")
    if kind == "int64" and (cells % 1 if np.isfinite(cells).all() else cells[:0]).any():
        cells = np.rint(cells * (pick(rng, 100, 10**4) / np.quantile(abs(cells), 0.9).clip(0.1)))
    matrix = np.ascontiguousarray(cells, kind if np.isfinite(cells).all() else float)
    wish, options = _options(rng, matrix)
    if options.get("maximize"):
        matrix = np.where(np.isfinite(matrix), matrix, -matrix)
    return Composed(f"{structure}, {n} x {m} {matrix.dtype}{wish}", matrix, options)


def _options(rng: Rng, matrix: Any) -> tuple[str, dict[str, Any]]:
    kind = pick(rng, *["plain"] * 4, "maximize", "maximize", "price", "price", "limit", "size")
    share = pick(rng, 1 / max(matrix.shape), 5 / max(matrix.shape), 0.1, 0.5)
    sample = rng.choice(matrix[np.isfinite(matrix)], 20_000)
    level = np.quantile(sample, share, method="higher").item()
    if kind == "price":
        price = level / 2 if isinstance(level, float) else -(-level // 2)
        return f", price at {share:.2g} of the cells", {"unmatched_cost": price}
    if kind == "limit":
        return f", limit at {share:.2g} of the cells", {"limit": level, "size": "maximum"}
    if kind == "size":
        size = max(1, int(min(matrix.shape) * pick(rng, 0.1, 0.5, 0.9)))
        return f", {size} pairs", {"size": size}
    return (", maximised", {"maximize": True}) if kind == "maximize" else ("", {})
