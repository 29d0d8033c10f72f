"""What a graph of points needs before it is solved: perhaps its matrix, or a list of near pairs."""

import math
from fractions import Fraction

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.certificate import Answer
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal
from matchgraph.model.instance import limit_bound
from matchgraph.model.numbers import Unit, python_numbers
from matchgraph.model.point_tree import PointTree
from matchgraph.model.points import (
    FEW_DIMENSIONS,
    PointEdges,
    listed,
    with_matrix,
    with_stored_edges,
)

SMALL_MATRIX = 2**24  # cells; one no larger is built wherever that is faster
_TINY_MATRIX = 2**20  # and for one no larger it always is
_CELLS_FOR_A_POINT = 16  # as it is for a thin one

_EDGES_FOR_A_POINT, _MOST_EDGES = 8, 2**22  # within reach, for a list to beat the tree
_MARGIN = 2.0**-40  # of the prices: more than the rounding of a search

_OVERWHELMING = 4  # in the largest weight: prices that add up to this make every pair pay


def stored_if_better(
    data: GraphData, goal: Goal, prices_prune: bool = True, is_grown: bool = False
) -> GraphData | None:
    """Return a graph with stored edges and the same optima, or None to leave it to the tree.

    `is_grown` says that the recurrence will solve it.
    """
    edges = data.edges
    assert isinstance(edges, PointEdges)
    cells, count = edges.weights.size, sum(edges.shape)
    if cells <= max(_TINY_MATRIX, _CELLS_FOR_A_POINT * count) or not _has_plain_prices(goal):
        return stored(data, goal, prices_prune)
    if cells <= SMALL_MATRIX and edges.distances.dimension > FEW_DIMENSIONS:
        return with_matrix(data)
    if cells <= SMALL_MATRIX and is_grown:
        return stored(data, goal, prices_prune)
    if reach := _reach(edges, goal, prices_prune):
        tree, levels = reach
        if tree.count_below(levels) <= min(_EDGES_FOR_A_POINT * count, _MOST_EDGES):
            return with_stored_edges(data, edges.at(tree.below(levels)))
    return None


def stored(data: GraphData, goal: Goal, prices_prune: bool = True) -> GraphData:
    """Return a graph with the matrix or the pairs within reach, whichever is far the smaller."""
    edges = data.edges
    assert isinstance(edges, PointEdges)
    if edges.weights.size > _TINY_MATRIX and (reach := _reach(edges, goal, prices_prune)):
        tree, levels = reach
        if tree.count_below(levels) * _CELLS_FOR_A_POINT < edges.weights.size:
            return with_stored_edges(data, edges.at(listed(tree, levels)))
    return with_matrix(data)


def _has_plain_prices(goal: Goal) -> bool:
    prices = goal.prices
    return prices is None or (prices.stored.dtype != object and prices.unit.denominator == 1)


def _reach(edges: PointEdges, goal: Goal, prices_prune: bool) -> tuple[PointTree, Array] | None:
    """Return a tree, and levels below which lie the pairs that are within the limit and may pay."""
    prices_prune = prices_prune and goal.size == "any" and _has_plain_prices(goal)
    if goal.limit is None and not prices_prune:
        return None
    tree = PointTree(edges.within(goal.sign, limit_bound(goal)).distances, goal.sign)
    if not prices_prune:
        return tree, np.full(edges.shape[0], math.inf)
    prices = np.zeros(sum(edges.shape)) if goal.prices is None else goal.prices.stored.astype(float)
    rows, cols = np.split(prices + np.abs(prices) * _MARGIN, edges.shape[:1])
    tree.fit(cols[tree.order])
    return tree, rows


def without_idle_prices(data: GraphData, goal: Goal) -> Goal | None:
    """Return a goal that spares the tree huge potentials, if each side has one huge price.

    Such prices do not matter at a given size. At any size, they ask for the largest.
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


def with_idle_prices(goal: Goal, answer: Answer) -> Answer | None:
    """Turn an answer for that goal into one for `goal`; None if the prices were too low for that.

    Exactly, bring the free columns to their price, and then lift the crowded part until the free
    rows are at theirs.
    """
    if goal.size != "any":
        return answer
    answer, row_count = answer.completed(), len(answer.col_of_row)
    potentials, factor = python_numbers(np.append(answer.top_potentials, answer.bottom_potentials))
    prices = [price * answer.denominator * factor for price in _side_prices(goal)]
    more = math.lcm(*(price.denominator for price in prices))
    row_price, col_price = (int(price * more) for price in prices)
    rows, cols = np.split(potentials * more, [row_count])
    shift = col_price - cols.max()
    rows, cols = rows - shift, cols + shift
    if (lift := row_price - rows.max()) < 0:
        return None
    is_tall = row_count > len(cols)
    in_rows, in_cols = answer.cover or (
        np.full(row_count, not is_tall),
        np.full(len(cols), is_tall),
    )
    rows[~in_rows] += lift
    cols[in_cols] -= lift
    denominator = answer.denominator * factor * more
    return answer._replace(
        top_potentials=rows, bottom_potentials=cols, denominator=denominator, cover=None
    )


def _side_prices(goal: Goal) -> list[Fraction]:
    assert goal.prices is not None
    return Unit(Fraction, goal.prices.unit.denominator).numbers(goal.prices.stored[[0, -1]])
