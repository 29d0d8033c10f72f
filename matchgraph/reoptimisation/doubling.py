"""A matching of any size, with prices, as half of a perfect matching in a graph twice the size.

Each vertex gets a *twin* on the other side, and each edge a twin between those of its ends. A
vertex stays out by pairing with its twin, at twice its price. The two halves of a perfect matching
then leave out the same vertices, and it costs the sum of their objectives. So both are optimal.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from matchgraph.inputs.labels import compact
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.certificate import Answer, Proof
from matchgraph.model.data import GraphData, Labels
from matchgraph.model.edges import SparseEdges
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, in_python_numbers
from matchgraph.model.matching import Matching
from matchgraph.model.numbers import FLOATS, Unit, exact_array, joined, measure, narrowed
from matchgraph.reoptimisation.proofs import DeferredMatching, with_edges, with_raised_prices


@dataclass(frozen=True)
class Twin:
    label: Hashable


def doubled(data: GraphData, instance: Instance) -> GraphData:
    """Return the graph with twins, for the instance of `data` with its prices and limit."""
    if not (instance.may_round or instance.extent.integral):
        instance = in_python_numbers(instance)
    assert instance.prices is not None
    edges, (row_count, col_count) = instance.edges.compressed(), instance.edges.shape
    tails, heads = edges.rows().astype(np.int64), edges.cols.astype(np.int64)
    tops, bottoms = np.arange(row_count), np.arange(col_count)
    rows = np.concatenate([tails, row_count + heads, tops, row_count + bottoms])
    cols = np.concatenate([heads, col_count + tails, col_count + tops, bottoms])
    if instance.may_round:
        unit, own = FLOATS, 2.0 * instance.sign * instance.prices
    else:
        is_whole = instance.denominator == 1 and instance.extent.integral
        unit = Unit(int if is_whole else Fraction, instance.denominator)
        own = narrowed(exact_array(instance.prices, 2 * instance.sign))
    weights = joined(edges.weights, edges.weights, own)
    edges = SparseEdges.from_pairs((row_count + col_count,) * 2, rows, cols, weights)
    top, bottom = (*data.top, *map(Twin, data.bottom)), (*data.bottom, *map(Twin, data.top))
    return GraphData(top, bottom, edges, unit, measure(edges.weights), headings=data.headings)


def halved(
    whole: Matching, prices: list[dict[Hashable, Any]], kind: type, forced: Array
) -> Matching:
    """Return the half without twins. `forced` has each row's forced column, or NONE.

    `prices` has each side's vertices in order, and `kind` is the type of the true weights.
    """
    is_real = [
        np.array([not isinstance(each, Twin) for each in side], bool) for side in whole._labels
    ]
    top, bottom = (compact(tuple(side)) for side in prices)
    position = np.append(np.where(is_real[1], is_real[1].cumsum() - 1, NONE), NONE)
    col_of_row = position[whole._col_of_row][is_real[0]]
    weights, unit = whole._answer.weights[is_real[0]][col_of_row != NONE], whole._answer.unit
    answer = whole._answer._replace(
        col_of_row=col_of_row, weights=weights, unit=unit._replace(kind=kind)
    )
    data = whole._data._replace(top=top, bottom=bottom, unit=whole._data.unit._replace(kind=kind))
    by_side = tuple(list(side.values()) for side in prices)
    goal = read_goal(data, whole._goal.maximize, "any", by_side, exact=not answer.scale)._replace(
        exact=False
    )
    prove = partial(_prove, whole, data, goal, answer, is_real, position[forced][is_real[0]])
    return DeferredMatching(data, goal, answer, prove)


def _prove(
    whole: Matching,
    half: GraphData,
    goal: Goal,
    answer: Answer,
    is_real: list[Array],
    forced: Array,
) -> Proof:
    """A vertex's potential is the mean of its own and its twin's."""
    data, _, proof = whole._proof()
    rows, cols = proof.top_potentials, proof.bottom_potentials
    top = rows[is_real[0]] + cols[_twins(half.top, data.bottom)]
    bottom = cols[is_real[1]] + rows[_twins(half.bottom, data.top)]
    denominator = proof.denominator * 2
    if rows.dtype != object:
        top, bottom, denominator = top / 2, bottom / 2, proof.denominator
    answer = Answer(*answer[:3], top, bottom, denominator, proof.scale)
    half = half._replace(unit=data.unit._replace(kind=half.unit.kind), extent=data.extent)
    half = with_edges(half, data.edges.between(*is_real))
    bound = np.append((forced != NONE).nonzero()[0], len(half.top) + forced[forced != NONE])
    return half, with_raised_prices(half, goal, answer, bound), answer


def _twins(labels: Labels, other_side: Labels) -> Array:
    place = {label: index for index, label in enumerate(other_side)}
    return np.array([place[Twin(label)] for label in labels], int)
