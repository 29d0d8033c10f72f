"""Reading what is asked of a graph from the arguments of `solve`."""

import math
import numbers
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.inputs.per_vertex import read_per_vertex
from matchgraph.inputs.tensors import as_array, plain_scalar
from matchgraph.inputs.weights import exact_value, read_column
from matchgraph.kernels import survey
from matchgraph.model.data import GraphData, edge_name
from matchgraph.model.errors import InvalidWeightError, brief
from matchgraph.model.goal import Goal, may_round
from matchgraph.model.numbers import FLOATS, Weights, as_kind, is_finite, measure

_SIZES = ("full", "maximum", "any")
_PRICE_CURE = "give a finite price. A large one keeps a vertex matched wherever that is possible"


def read_goal(
    data: GraphData,
    maximize: bool = False,
    size: str | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
) -> Goal:
    """Check the arguments of `solve` against each other and against the graph."""
    for name, flag in (("maximize", maximize), ("exact", exact)):
        if flag not in (True, False):
            raise TypeError(f"{name} is {brief(flag)}; pass True or False")
    _refuse_wrong_infinity(data, maximize)
    if size is None:
        size = "full" if unmatched_cost is None else "any"
    prices = None if unmatched_cost is None else _read_prices(data, unmatched_cost)
    if prices is not None and may_round(data, exact):
        prices = _as_floats(prices)
    if limit is not None:
        limit = (min if maximize else max)(_readings_of_limit(data, limit))
    return Goal(bool(maximize), _read_size(plain_scalar(size)), prices, limit, bool(exact))


def read_time_limit(time_limit: Any) -> float:
    seconds = math.inf if time_limit is None else exact_value(time_limit, lambda: "time_limit")[0]
    if not seconds >= 0:
        raise ValueError(f"time_limit is {brief(time_limit)}; give seconds, or None for no limit")
    return seconds if isinstance(seconds, float) else as_kind(seconds, float)


def _refuse_wrong_infinity(data: GraphData, maximize: bool) -> None:
    if not data.extent.flags & (
        survey.HAS_PLUS_INFINITY if maximize else survey.HAS_MINUS_INFINITY
    ):
        return
    wrong = math.inf if maximize else -math.inf
    row, col = data.edges.ends(int((data.edges.weights == wrong).argmax()))
    raise InvalidWeightError(
        f"the weight at {edge_name(data.top, data.bottom, row, col)} is {wrong}, which has no best "
        f"value when {'maximising' if maximize else 'minimising'}; use {-wrong} or None for a "
        "missing edge"
    )


def _read_size(size: Any) -> str | int:
    if isinstance(size, str) and size in _SIZES:
        return size
    if isinstance(size, numbers.Integral) and not isinstance(size, bool) and int(size) >= 0:
        return int(size)
    raise ValueError(
        f"size is {brief(size)}; use 'full', 'maximum', 'any' or a whole number of edges from 0 up"
    )


def _readings_of_limit(data: GraphData, limit: Any) -> list[Fraction | float]:
    """Return the limit, and the weights that are written as it is: 0.3 in each type of number."""
    value, kind = exact_value(limit, lambda: "limit")
    if value != value:
        raise ValueError("limit is NaN; give a number, or None for no limit")
    if isinstance(value, float) or data.unit.kind is int:
        return [value]
    written = value
    if kind is float:
        number: Any = as_array(limit)[()]
        number = number if isinstance(number, np.floating) else np.float64(value)
        written = value if value.denominator == 1 else Fraction(str(number))
    if data.unit.kind is float:
        with np.errstate(over="ignore"):
            rounded = [each(as_kind(written, float)) for each in (data.extent.given_as, float)]
        return [value, *(Fraction(float(each)) for each in rounded if math.isfinite(each))]
    nearest = Fraction(round(value * data.unit.denominator), data.unit.denominator)
    is_the_same = kind is float and type(number)(as_kind(nearest, float)) == number  # such as 1 / 3
    return [value, written, nearest if is_the_same else value]


def _read_prices(data: GraphData, given: Any) -> Weights:
    values, repeats, place = read_per_vertex(data, given, "unmatched_cost")
    prices = read_column(values, place, _PRICE_CURE)
    if not (finite := is_finite(prices.stored)).all():
        raise ValueError(f"{place(int(finite.argmin()))} is not finite; {_PRICE_CURE}")
    return prices._replace(stored=np.repeat(prices.stored, repeats))


def _as_floats(prices: Weights) -> Weights:
    """Round prices that are to be added to float weights."""
    if prices.stored.dtype != object and prices.unit.denominator == 1:
        stored = prices.stored.astype(float)
    else:
        exact = (Fraction(price) / prices.unit.denominator for price in prices.stored.tolist())
        stored = np.array([as_kind(price, float) for price in exact])
    if not np.isfinite(stored).all():
        raise ValueError("unmatched_cost is too large to add to float weights; pass exact=True")
    return Weights(stored, FLOATS, measure(stored))
