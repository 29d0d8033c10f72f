"""Numbers in the form in which the user wrote them, on the way in and on the way out."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from matchgraph.formats.cells import dressed
from matchgraph.formats.numerals import decimal_places
from matchgraph.model.data import GraphData
from matchgraph.model.numbers import as_kind


def settle_numbers(options: Any) -> None:
    """Turn the decimals among the options into floats, unless nothing may be rounded."""

    def settled(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return type(value)(map(settled, value))
        may_round = not getattr(options, "exact", False)
        return float(value) if isinstance(value, Decimal) and may_round else value

    for name in ("unmatched_cost", "limit", "choice_costs", "marks", "unlisted_cost"):
        setattr(options, name, settled(getattr(options, name, None)))
    options.marks = options.marks and dict(options.marks)
    options.rename = options.rename and dict(options.rename)


class Totals:
    """Rounds a sum of floats to the decimal places of its terms, so that 0.1 + 0.2 is 0.3."""

    def __init__(self, data: GraphData, options: Any, unit: str) -> None:
        self._unit, self._places = unit, None
        weights = data.edges.weights
        if (
            isinstance(weights, np.ndarray)
            and weights.dtype != object
            and data.unit.denominator == 1
            and not getattr(options, "exact", False)
        ):
            prices = [
                each
                for each in np.ravel(np.array(options.unmatched_cost, object))
                if isinstance(each, float)
            ]
            places = [decimal_places(np.array(prices))]
            places += [decimal_places(weights)] if data.unit.kind is float else []
            self._places = None if None in places else max(filter(None, places), default=0)

    def allow_factors(self, factors: list[Any]) -> None:
        """Say that the terms are weights times these numbers, whose places add to theirs."""
        more = decimal_places(np.array([as_kind(Fraction(each), float) for each in factors]))
        self._places = None if self._places is None or more is None else self._places + more

    def number(self, total: Any) -> Any:
        is_rounded = isinstance(total, float) and self._places is not None
        return round(total, self._places) + 0.0 if is_rounded else total

    def text(self, total: Any) -> str:
        """Return the number, followed by its form in the file's unit if there is one."""
        number = self.number(total)
        in_unit = dressed(number, self._unit)
        return str(number) if in_unit is None else f"{number} ({in_unit})"
