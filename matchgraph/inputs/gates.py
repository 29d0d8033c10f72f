"""Strata and calipers, as the gates of `Distances`."""

import math
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from matchgraph.inputs.clouds import Cloud
from matchgraph.inputs.labels import is_absent
from matchgraph.kernels.arrays import Array
from matchgraph.model.errors import brief, listing, warn

_CALIPERS_IN_A_SPREAD = 8
_MOST_SHIFT = 200  # in bits


class Gates(NamedTuple):
    values: Array  # a row for each top point and then each bottom one; a column for each gate
    widths: Array


def read_calipers(calipers: Any) -> dict[Any, float]:
    if calipers is None:
        return {}
    if not isinstance(calipers, Mapping):
        raise TypeError(
            f"calipers is {brief(calipers)}; pass a dict from a column to its greatest difference, "
            "as in {'age': 2}. To bound the distance itself, solve with limit="
        )
    for name, width in calipers.items():
        if not (isinstance(width, numbers.Number) and float(width) >= 0):  # type: ignore[arg-type]
            raise ValueError(
                f"the caliper of {brief(name)} is {brief(width)}; give a number from 0 up"
            )
    return {name: float(width) for name, width in calipers.items()}


def gates_of(tops: Cloud, bottoms: Cloud, calipers: dict[Any, float], spread: float) -> Gates:
    """Return the gates for points whose coordinates are about `spread` across.

    A tree splits its widest axis. So each gate is scaled by a power of two, which changes no
    comparison: a caliper to a share of the spread, and the strata to more than any other axis.
    """
    columns, widths = [], []
    exact = [_codes(tops, bottoms, name) for name in tops.strata]
    for name, width in calipers.items():
        values = np.append(tops.measures[name], bottoms.measures[name])
        if width == 0:
            exact.append(np.unique(values, return_inverse=True)[1])
        elif len(values) and width < float(values.max()) - float(values.min()):
            shift = _exponent(spread / _CALIPERS_IN_A_SPREAD) - _exponent(width)
            shift = min(max(shift, -_MOST_SHIFT), _MOST_SHIFT, 900 - _exponent(abs(values).max()))
            columns.append(np.ldexp(values, shift))
            widths.append(math.ldexp(width, shift))
    if exact:
        strata = exact[0]
        for codes in exact[1:]:
            strata = np.unique(strata * len(codes) + codes, return_inverse=True)[1]
        columns.append(np.ldexp(strata, _exponent(max([spread, *map(np.ptp, columns)])) + 3))
        widths.append(0.0)
    count = len(tops.labels) + len(bottoms.labels)
    return Gates(np.reshape(columns, (len(columns), count)).T, np.array(widths))


def _exponent(value: float) -> int:
    return math.frexp(value)[1]


def _codes(tops: Cloud, bottoms: Cloud, name: Any) -> Array:
    """Number the strata of one column, on both sides at once."""
    labels = [*tops.strata[name], *bottoms.strata[name]]
    number = {label: code for code, label in enumerate(dict.fromkeys(labels))}
    codes = np.fromiter(map(number.__getitem__, labels), np.int64, len(labels))
    sides, is_blank = np.split(codes, [len(tops.labels)]), np.array([*map(_is_blank, number)], bool)
    for cloud, own in zip((tops, bottoms), sides, strict=True):
        for row in np.flatnonzero(is_blank[own])[:1].tolist():
            raise ValueError(
                f"{cloud.name}: point {brief(cloud.labels[row])} has no {brief(name)}; fill it in, "
                "or drop the point"
            )
    if all(map(len, sides)) and not np.bincount(sides[0], minlength=len(number))[sides[1]].any():
        first, second = (
            listing([*dict.fromkeys(each.strata[name])], 3) for each in (tops, bottoms)
        )
        warn(
            f"no {brief(name)} is on both sides, which have {first} and {second}; write them alike"
        )
    return codes


def _is_blank(label: Any) -> bool:
    return is_absent(label) or label == ""
