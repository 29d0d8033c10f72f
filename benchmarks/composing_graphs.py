"""Sparse graphs and sets of points, composed at random, each at any size.

The structure, the weights and the options are drawn independently, and do not depend on the size.
A quarter of the graphs are instead of a class of the first DIMACS challenge.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from scipy.ndimage import gaussian_filter
from scipy.spatial import Delaunay, KDTree

from benchmarks.composing import Composed, Rng, pick

_HIGH, _LOW = 10**8, 100


class Structure(NamedTuple):
    """Edges among numbered vertices, which include a full matching."""

    name: str
    ends: Any  # 2 x edges
    places: Any  # a point for each vertex


class Draw:
    """`choose` gives the same choices at every size. `rng` gives the numbers."""

    def __init__(self, seed: int, index: int, count: int, is_bipartite: bool) -> None:
        self.choose = partial(pick, np.random.default_rng([seed, index]))
        self.rng: Rng = np.random.default_rng([seed, index, count])
        self.count, self.is_bipartite = count, is_bipartite

    def planted(self, name: str, ends: Any, count: int, order: Any = None) -> Structure:
        """Add a full matching: of neighbours in `order`, or else at random."""
        order = self.rng.permutation(count) if order is None else order
        pairs = [order, np.roll(order, 1)] if self.is_bipartite else order.reshape(-1, 2).T
        return Structure(name, np.hstack([ends, pairs]), self.rng.random((count, 2)))


def _random(draw: Draw, degree: int | None = None, count: int | None = None) -> Structure:
    degree, count = degree or draw.choose(2, 4, 10), count or draw.count
    ends = draw.rng.integers(count, size=(2, degree * count))
    return draw.planted("random", ends, count)


def _band(draw: Draw) -> Structure:
    width, count = draw.choose(2, 5, 10), draw.count
    steps = np.arange(1, width + 1) - draw.is_bipartite * (width // 2 + 1)
    ends = np.stack([np.arange(count).repeat(width), (np.arange(count)[:, None] + steps).ravel()])
    line = np.sort(draw.rng.random((count, 1)), axis=0)
    return Structure(f"band of {width}", ends[:, (ends[1] >= 0) & (ends[1] < count)], line)


def _grid(draw: Draw) -> Structure:
    """In a bipartite graph, the rows are the black squares and the columns the white."""
    side = 2 * round(math.sqrt(draw.count * (1 + draw.is_bipartite)) / 2)
    cells = np.arange(side * side).reshape(side, side)
    ends = np.hstack([[a[:-1].ravel(), a[1:].ravel()] for a in (cells, cells.T)])
    places = np.stack(np.divmod(cells.ravel(), side), axis=1) + draw.rng.random((side * side, 2))
    if draw.is_bipartite:
        is_white = (ends[0] // side + ends[0] % side) % 2 == 1
        ends, places = np.where(is_white, ends[::-1], ends) // 2, places[::2]
    return Structure("grid", ends, places / side)


def _mesh(draw: Draw) -> Structure:
    points = draw.rng.random((draw.count, 2))
    corners = Delaunay(points).simplices
    ends = np.stack([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
    return Structure("mesh", np.hstack([ends, ends[::-1]]), points)


def _nearest(draw: Draw) -> Structure:
    """The full matching follows strips of the square, so its edges are short too."""
    points, degree = draw.rng.random((draw.count, 2)), 10
    others = KDTree(points).query(points, degree + 1)[1][:, 1:]
    ends = np.stack([np.arange(draw.count).repeat(degree), others.ravel()])
    strips = np.floor(points[:, 0] * math.sqrt(draw.count) / 2)
    order = np.lexsort([points[:, 1] * (-1) ** strips, strips])
    return draw.planted("nearest", ends, draw.count, order)._replace(places=points)


def _blocks(draw: Draw) -> Structure:
    width, count = draw.choose(20, 500), draw.count
    tails = draw.rng.integers(count, size=5 * count)
    heads = (tails // width * width + draw.rng.integers(width, size=len(tails))) % count
    is_bridge = draw.rng.random(len(tails)) < draw.choose(0, 0.01)
    ends = np.stack([tails, np.where(is_bridge, draw.rng.permutation(heads), heads)])
    order = np.lexsort([draw.rng.random(count), np.arange(count) // width])
    return draw.planted(f"blocks of {width}", ends, count, order)


def _power_law(draw: Draw) -> Structure:
    share = np.arange(1.0, draw.count + 1) ** -0.8
    ends = draw.rng.choice(draw.count, (2, 5 * draw.count), p=share / share.sum())
    return draw.planted("power law", ends, draw.count)


def _weights(law: str, draw: Draw, rows: Any, cols: Any, places: Any) -> Any:
    rng, count = draw.rng, len(places)
    if law in ("sums", "products"):
        own = rng.integers(1, 10**4, (2, count))
        return (np.add if law == "sums" else np.multiply)(
            own[0, rows], own[int(draw.is_bipartite), cols]
        )
    if law == "picture":
        grey = gaussian_filter(rng.random((512, 512)), 4)
        grey = np.rint(255 * (grey - grey.min()) / np.ptp(grey)).astype(int)
        own = grey[tuple((512 * places.T).astype(int).clip(0, 511))] + rng.integers(8, size=count)
        return 1 + abs(own[rows] - own[cols])
    laws: dict[str, Callable[[], Any]] = {
        "high cost": lambda: rng.integers(1, _HIGH, len(rows)),
        "low cost": lambda: rng.integers(1, _LOW, len(rows)),
        "few values": lambda: rng.integers(1, 4, len(rows)),
        "two costs": lambda: rng.choice([_LOW, _HIGH], len(rows)),
        "all equal": lambda: np.ones(len(rows), int),
        "fixed cost": lambda: _LOW * (rows + 1) * (cols + 1),
        "many exponents": lambda: (2 ** (30 * rng.random(len(rows)))).astype(int),
        "distances": lambda: 1 + np.linalg.norm(places[rows] - places[cols], axis=1) * 10**7,
    }
    return laws[law]().astype(np.int64)


def _structure_and_law(draw: Draw) -> tuple[Structure, str]:
    if draw.choose(False, False, False, True):
        law = draw.choose(
            "high cost", "low cost", "two costs", "fixed cost", "distances", "picture"
        )
        if law == "fixed cost":  # whose edges are an eighth of all pairs
            count = 2 * round(math.sqrt(20 * draw.count))
            return _random(draw, count // 8, count), law
        if law in ("distances", "picture"):
            return _nearest(draw) if law == "distances" else _grid(draw), law
        degree = round(math.log2(draw.count)) * (1 + draw.is_bipartite)
        return _random(draw, degree), law
    structure = draw.choose(_random, _band, _grid, _mesh, _blocks, _power_law)(draw)
    laws = "high cost", "low cost", "few values", "all equal", "sums", "products", "many exponents"
    return structure, draw.choose(*laws, "distances")


def _options(draw: Draw, weights: Any, full_size: int) -> tuple[str, dict[str, Any]]:
    kind = draw.choose("full", "full", "full", "maximised", "heaviest", "price", "limit", "size")
    share = draw.choose(0.2, 0.5, 0.9)
    level = int(np.quantile(weights, share))
    options: dict[str, dict[str, Any]] = {
        "full": {},
        "maximised": {"maximize": True},
        "heaviest": {"maximize": True, "size": "any"},
        "price": {"unmatched_cost": level // 2 + 1},
        "limit": {"limit": level, "size": "maximum"},
        "size": {"size": int(share * full_size)},
    }
    return kind + f" {share}" * (kind in ("price", "limit", "size")), options[kind]


def compose_graph(seed: int, index: int, count: int, is_bipartite: bool) -> Composed:
    """Return a sparse array of integers with about `count` rows. A general graph's is symmetric."""
    draw = Draw(seed, index, count, is_bipartite)
    (name, ends, places), law = _structure_and_law(draw)
    count, ends = len(places), ends.astype(np.int64)
    if not is_bipartite:
        ends = np.sort(ends[:, ends[0] != ends[1]], axis=0)
    rows, cols = np.divmod(np.unique(ends[0] * count + ends[1]), count)
    weights = _weights(law, draw, rows, cols, places)
    matrix = scipy.sparse.csr_array((weights, (rows, cols)), (count, count))
    if not is_bipartite:
        matrix = matrix + matrix.T
    elif (kept := draw.choose(1, 1, 1, 0.99, 0.5)) < 1:
        matrix, name = matrix[draw.rng.random(count) < kept], f"{name}, {kept:.0%} of the rows"
    wish, options = _options(draw, weights, matrix.shape[0] // (2 - is_bipartite))
    return Composed(f"{name}, {law}, {wish}", matrix, options)


class ComposedPoints(NamedTuple):
    name: str
    sides: tuple[Any, Any]
    metric: str
    options: dict[str, Any]


def compose_points(seed: int, index: int, count: int) -> ComposedPoints:
    """Return `count` top points, and as many bottom points or more."""
    draw = Draw(seed, index, count, True)
    rng, dimensions = draw.rng, draw.choose(1, 2, 2, 2, 3, 8)
    cloud = draw.choose("even", "normal", "clustered", "shifted", "whole", "repeated", "stray")
    ratio, metric = draw.choose(1, 1, 1.1, 3), draw.choose("euclidean", "sqeuclidean", "cityblock")
    shape = count + round(ratio * count), dimensions
    points = rng.normal(size=shape) if cloud == "normal" else rng.random(shape)
    if cloud == "clustered":
        points += 5 * rng.normal(size=(8, dimensions))[rng.integers(8, size=len(points))]
    elif cloud == "whole":
        points = np.floor(points * draw.choose(10, 100))
    elif cloud == "repeated":
        points = points[rng.integers(len(points) // 5, size=len(points))]
    points[count:] += 0.3 * (cloud == "shifted")
    points[:3] -= 1000 * (cloud == "stray")
    spacing = float(np.ptp(points[3:], axis=0).mean()) * count ** (-1 / dimensions)
    near = 3 * spacing if metric != "sqeuclidean" else 9 * spacing**2
    options: dict[str, dict[str, Any]] = {
        "full": {},
        "price": {"unmatched_cost": near / 2},
        "limit": {"limit": near, "size": "maximum"},
        "size": {"size": count // 2},
    }
    wish = draw.choose("full", "full", *options)
    name = f"{cloud} {metric} {dimensions}-D, 1:{ratio}, {wish}"
    return ComposedPoints(name, (points[:count], points[count:]), metric, options[wish])
