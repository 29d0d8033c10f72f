"""Prices that cannot change which pairs are best, and would only blur the search of a tree."""

import math
from fractions import Fraction

import numpy as np

from matchgraph.engine.sizes import bring_to_prices
from matchgraph.model.certificate import Answer
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal
from matchgraph.model.numbers import Unit, python_numbers

_OVERWHELMING = 4  # in the largest weight: prices that add up to this make every pair pay


def without_them(data: GraphData, goal: Goal) -> Goal | None:
    """Return a goal with the same optimum and no prices, if each side has one idle price.

    At a given size, any such price is idle. At any size, huge ones just ask for the largest.
    """
    if goal.prices is None:
        return None
    sides = np.split(goal.prices.stored, [len(data.top)])
    if any((side != side[0]).any() for side in sides):
        return None
    if goal.size != "any":
        return goal._replace(prices=None)
    is_huge = sum(_side_prices(goal)) > _OVERWHELMING * data.extent.largest
    return goal._replace(prices=None, size="maximum") if is_huge else None


def restored(goal: Goal, answer: Answer) -> Answer | None:
    """Turn an answer for the goal without prices into one for `goal`; None if they were too low."""
    if goal.size != "any":
        return answer
    answer, row_count = answer.completed(), len(answer.col_of_row)
    potentials, factor = python_numbers(np.append(answer.top_potentials, answer.bottom_potentials))
    prices = [price * answer.denominator * factor for price in _side_prices(goal)]
    more = math.lcm(*(price.denominator for price in prices))
    row_price, col_price = (int(price * more) for price in prices)
    rows, cols = np.split(potentials * more, [row_count])
    is_tall = row_count > len(cols)
    cover = answer.cover or (np.full(row_count, not is_tall), np.full(len(cols), is_tall))
    if not bring_to_prices(rows, cols, cover, (row_price, col_price)):
        return None
    denominator = answer.denominator * factor * more
    return answer._replace(
        top_potentials=rows, bottom_potentials=cols, denominator=denominator, cover=None
    )


def _side_prices(goal: Goal) -> list[Fraction]:
    assert goal.prices is not None
    return Unit(Fraction, goal.prices.unit.denominator).numbers(goal.prices.stored[[0, -1]])
