"""`grow` and `cost_curve`: the recurrent method in a general graph.

All exposed vertices keep one potential, so the first augmenting path to turn tight is the shortest
of all, and each matching is the cheapest of its size.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from matchgraph.general.graph import read_general
from matchgraph.general.integers import Integers, exactly, in_words
from matchgraph.general.pairing import Pairing
from matchgraph.general.search import Search
from matchgraph.general.solving import answer_of
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels import wide
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, prepare
from matchgraph.model.numbers import as_kind


class Step(NamedTuple):
    """One step of `grow`.

    Attributes
    ----------
    size : int
        The number of edges after the step.
    cost : number
        The best total weight of that many edges.
    path : list
        The augmenting path, as labels. Its first, third, ... edges came in and the others went out.
    matching : Pairing
        The matching after the step, with the proof that it is the best of its size.
    """

    size: int
    cost: Any
    path: list[Any]
    matching: Pairing


def grow(
    problem: Any, *, weight: Weight = "weight", maximize: bool = False, limit: Any = None
) -> Iterator[Step]:
    """Yield the best matching of 1 edge, of 2 edges, and so on up to the largest size.

    A step is computed when it is asked for, and nothing is rounded. The parameters are those of
    `solve`.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 3), ("b", "c", 1), ("c", "d", 3), ("a", "c", 2)])
    >>> [(step.cost, step.path) for step in mg.general.grow(G)]
    [(1, ['b', 'c']), (6, ['a', 'b', 'c', 'd'])]
    """
    data = read_general(problem, weight)
    return _steps(data, read_goal(data, maximize, limit=limit))


def cost_curve(
    problem: Any, *, weight: Weight = "weight", maximize: bool = False, limit: Any = None
) -> list[Any]:
    """Return the best total weight of a matching of each size, from 0 up to the largest.

    It takes one run of `grow`'s search, without the matchings. The parameters are those of `solve`.
    """
    data = read_general(problem, weight)
    instance = prepare(data, read_goal(data, maximize, limit=limit))
    integers = _unrounded(instance)
    search = Search.from_empty(integers)
    level = sum(wide.unpacked(search.optimum().potentials[:1]).tolist())
    search.grow_to(len(data.top) // 2)
    # A path that turns tight is as long as its two ends' potentials.
    totals = accumulate((2 * (level + time) for time in search.times()), initial=0)
    denominator = instance.sign * integers.factor * instance.denominator
    return [as_kind(total / denominator, data.unit.kind) for total in totals]


def _unrounded(instance: Instance) -> Integers:
    edges = instance.edges.compressed()
    words = in_words(instance, edges, False) if instance.stays_exact else None
    return words or exactly(instance, edges)


def _steps(data: GraphData, goal: Goal) -> Iterator[Step]:
    instance = prepare(data, goal)
    integers = _unrounded(instance)
    search, former = Search.from_empty(integers), np.full(len(data.top), NONE)
    for size in range(1, len(data.top) // 2 + 1):
        if not search.grow_to(size):
            return
        answer = answer_of(data, goal, instance, integers, search)
        pairing = Pairing(data, goal._replace(size=size), answer)
        path = [data.top[vertex] for vertex in _path(former, answer.mate)]
        former = answer.mate
        yield Step(size, pairing.cost, path, pairing)


def _path(former: Array, mate: Array) -> Iterator[int]:
    vertex = int(((former == NONE) & (mate != NONE)).argmax())
    while vertex != NONE:
        yield from (vertex, int(mate[vertex]))
        vertex = int(former[mate[vertex]])
