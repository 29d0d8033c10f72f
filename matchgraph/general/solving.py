"""`solve`: from any general graph to a proved optimal matching."""

import math
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np

from matchgraph import tuning
from matchgraph.engine.price_search import skip_ahead
from matchgraph.general.certificate import Answer
from matchgraph.general.decomposition import explain_shortfall
from matchgraph.general.graph import read_general
from matchgraph.general.guess import guess_by_double_cover, has_telling_cover, suits_greedy_start
from matchgraph.general.integers import STRETCH, WORD_BITS, Integers, exactly, in_words
from matchgraph.general.pairing import Pairing
from matchgraph.general.search import Search, TooSlowError, TooWideError
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.blossoms.state import ODD
from matchgraph.kernels.progress import shown
from matchgraph.model.accuracy import is_accurate
from matchgraph.model.data import GraphData
from matchgraph.model.edges import SparseEdges
from matchgraph.model.goal import Goal, weight_kind
from matchgraph.model.instance import Instance, prepare
from matchgraph.model.numbers import Unit, measure
from matchgraph.rounding.working import fits_doubles, own_weights
from matchgraph.routes import Route, follow, optional
from matchgraph.solvers.shuffling import Shuffle


def solve(
    problem: Any,
    *,
    weight: Weight = "weight",
    maximize: bool = False,
    size: Literal["full", "maximum", "any"] | int | None = None,
    unmatched_cost: Any = None,
    limit: Any = None,
    exact: bool = False,
    seed: int | np.random.Generator | None = None,
    progress: bool = False,
) -> Pairing:
    """Return the matching of least total weight in a graph that need not be bipartite.

    Parameters
    ----------
    problem : networkx graph, matrix, data frame, condensed distances, points or Graph
        One set of points is ``BipartiteGraph.from_points(points)``.
        A matrix, dense or sparse, is symmetric or has just one triangle filled in. Its diagonal
        is ignored, and so are loops and directions.
    size : {"full", "maximum", "any"} or int, optional
        Pair all the vertices, but for one if their number is odd; or take the best of the largest
        matchings; or the best of any size; or the best with exactly this many edges. The default
        is "full", or "any" when `unmatched_cost` is given.
    unmatched_cost : number, sequence or mapping, optional
        The price of leaving a vertex out: one for all, or each one's, in order or by label.
    weight, maximize, limit, exact, seed, progress
        As in `matchgraph.solve`.

    Returns
    -------
    Pairing

    Raises
    ------
    InfeasibleError
        If no matching has the size asked for. Its ``barrier`` and ``odd_components`` say why.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 5), ("b", "c", 9), ("a", "c", 5), ("c", "d", 3)])
    >>> mg.general.solve(G)
    <Pairing: 2 pairs, cost 8, [('a', 'b'), ('c', 'd')]>
    >>> mg.general.solve(G, maximize=True, size="any")
    <Pairing: 1 pair, cost 9, [('b', 'c')]>
    """
    data = read_general(problem, weight)
    goal = read_goal(data, maximize, size, unmatched_cost, limit, exact)
    with shown(progress):
        if seed is None:
            return solve_goal(data, goal)
        shuffle = Shuffle(seed, data.edges.shape, is_general=True)
        answer = solve_goal(*shuffle.problem(data, goal))._answer
        return Pairing(data, goal, _restored(answer, shuffle.rows))


def solve_goal(data: GraphData, goal: Goal) -> Pairing:
    """Solve in machine words, and unless that is accurate, solve exactly."""
    instance = prepare(data, goal)
    edges = instance.edges.compressed()
    if (words := in_words(instance, edges, instance.may_round)) is not None:
        with suppress(TooWideError):
            answer = _Start(words, data, goal, instance, edges).solve()
            if not words.scale or _is_accurate(instance, goal, answer):
                return Pairing(data, goal, answer)
    return Pairing(
        data, goal, _Start(exactly(instance, edges), data, goal, instance, edges).solve()
    )


def _is_accurate(instance: Instance, goal: Goal, answer: Answer) -> bool:
    own = own_weights(instance, answer.mate, None if goal.size == "any" else len(answer.mate))
    return is_accurate(instance, answer.scale, own if len(own) else np.zeros(1))


class _End(NamedTuple):
    search: Search  # at the optimum
    barrier: Array | None


class _Start(NamedTuple):
    """A problem in integers, and the ways in which the search for its optimum can begin."""

    integers: Integers
    data: GraphData
    goal: Goal
    instance: Instance
    edges: SparseEdges

    def solve(self) -> Answer:
        search, barrier = self.run()
        answer = answer_of(self.data, self.goal, self.instance, self.integers, search)
        return answer._replace(barrier=barrier)

    def run(self) -> _End:
        return follow(_ROUTES, self) or self.greedily()

    def is_partial(self) -> bool:
        return isinstance(self.goal.size, int) and self.goal.size != self.data.full_size

    def has_double_cover(self) -> bool:
        return fits_doubles(self.instance)

    def cover_pays(self) -> bool:
        return has_telling_cover(self.instance)

    def greed_pays(self) -> bool:
        return self.cover_pays() and suits_greedy_start(self.edges, self.goal.size == "any")

    def may_skip_ahead(self) -> bool:
        return self.is_partial() and self.integers.clock.dtype == np.int64

    def is_large(self) -> bool:
        return len(self.data.top) >= tuning.LEAST_SEARCHED_ROWS

    def from_empty(self) -> _End:
        return self._run(Search.from_empty(self.integers))

    def by_price_search(self) -> _End:
        assert isinstance(self.goal.size, int)
        empty = Search.from_empty(self.integers)
        return self._run(skip_ahead(empty, self.goal.size, self._at_price, 1, 2.0**WORD_BITS))

    def greedily(self, budget: float = math.inf) -> _End:
        search = Search.from_guess(self.integers, None, self.goal.size == "any")
        search.budget = budget
        return self._run(search)

    def greedily_for_a_while(self) -> _End | None:
        with suppress(TooSlowError):
            return self.greedily(tuning.GREEDY_PATIENCE * len(self.edges.cols))
        return None

    def from_double_cover(self) -> _End:
        is_free = self.goal.size == "any"
        guess = guess_by_double_cover(self.instance, is_free)
        return self._run(Search.from_guess(self.integers, guess, is_free))

    def _at_price(self, price: float) -> Search:
        """Return the best of any size with all prices raised alike, ready to grow from there."""
        integers, instance, rise = self.integers, self.instance, STRETCH * int(price)
        graph = integers.graph._replace(prices=integers.graph.prices + rise)
        prices = np.full(2 * len(self.data.top), float(rise / integers.factor))
        prices += 0 if instance.prices is None else instance.prices
        extent = instance.extent.including(measure(prices))
        search, _ = self._replace(
            integers=integers._replace(graph=graph),
            goal=self.goal._replace(size="any"),
            instance=instance._replace(prices=prices, extent=extent),
        ).run()
        search.reopen(integers)
        return search

    def _run(self, search: Search) -> _End:
        return _End(search, _reach_goal(search, self.data, self.goal))


# If none of these is taken, the start is greedy.
_ROUTES: list[Route[_End]] = [
    Route(
        optional("blossoms by price"),
        _Start.by_price_search,
        _Start.may_skip_ahead,
        _Start.is_large,
    ),
    Route("blossoms from empty", _Start.from_empty, _Start.is_partial),
    Route(
        optional("greedy first"),
        _Start.greedily_for_a_while,
        _Start.has_double_cover,
        _Start.greed_pays,
    ),
    Route(
        optional("double cover"),
        _Start.from_double_cover,
        _Start.has_double_cover,
        _Start.cover_pays,
    ),
]


def _reach_goal(search: Search, data: GraphData, goal: Goal) -> Array | None:
    """Run a search to the optimum, and return the barrier if the paths ran out on the way."""
    size = goal.size if isinstance(goal.size, int) else data.full_size
    barrier = None
    if goal.size != "any" and not (search.grow_to(size) and search.size == size):
        if goal.size != "maximum":
            raise explain_shortfall(data, search, size)
        barrier = search.rates() == ODD
    if size == data.full_size:  # a smaller one is grown with equal potentials, and is the best
        search.finish()
    return barrier


def answer_of(
    data: GraphData, goal: Goal, instance: Instance, integers: Integers, search: Search
) -> Answer:
    """Return the matching at which a search stands, with its true weights."""
    mate, *duals = search.optimum()
    weights = instance.edges.weights_of(np.where(mate > np.arange(len(mate)), mate, NONE))
    kind = weight_kind(data, goal)
    denominator, unit = integers.factor * instance.denominator, Unit(kind, instance.denominator)
    return Answer._make([mate, weights, unit, *duals, denominator, integers.scale, None])


def _restored(answer: Answer, order: Array) -> Answer:
    """Undo a shuffle, in which vertex `order[i]` came i-th."""
    firsts, back = answer.firsts(), order.argsort()
    by_first = np.minimum(order[firsts], order[answer.mate[firsts]]).argsort()
    return answer._replace(
        mate=np.append(order, NONE)[answer.mate][back],
        weights=answer.weights[by_first],
        potentials=answer.potentials[back],
        inside=answer.inside[back],
        barrier=None if answer.barrier is None else answer.barrier[back],
    )
