"""`solve`: from any general graph to a proved optimal matching."""

from fractions import Fraction
from typing import Any, Literal

import numpy as np

from matchgraph.general.certificate import Answer
from matchgraph.general.decomposition import explain_shortfall
from matchgraph.general.graph import read_general
from matchgraph.general.guess import guess_by_double_cover
from matchgraph.general.integers import Integers, exactly, in_words
from matchgraph.general.pairing import Pairing
from matchgraph.general.search import Search, TooWideError
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.request import read_goal
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.blossoms.state import ODD
from matchgraph.kernels.progress import shown
from matchgraph.model.data import GraphData
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, prepare
from matchgraph.model.numbers import Unit
from matchgraph.rounding.belief import own_weights
from matchgraph.rounding.rule import is_believed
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
    problem : networkx graph, matrix, data frame, condensed distances or Graph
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
    """Solve in machine words, and unless the rule for rounding believes that, solve exactly."""
    instance, count = prepare(data, goal), len(data.top)
    edges, is_free = instance.edges.compressed(), goal.size == "any"
    is_short = isinstance(goal.size, int) and goal.size != count // 2
    guess = None if is_short else guess_by_double_cover(instance, is_free)

    def attempt(integers: Integers) -> Answer:
        search = (
            Search.from_empty(integers) if is_short else Search.from_guess(integers, guess, is_free)
        )
        barrier = None
        if not (is_free or search.grow_to(goal.size if isinstance(goal.size, int) else count // 2)):
            barrier = search.rates() == ODD
        if not is_free and search.size < (wanted := _least_size(goal, count)):
            raise explain_shortfall(data, search, wanted)
        if not is_short:
            search.finish()
        return answer_of(data, goal, instance, integers, search)._replace(barrier=barrier)

    if (words := in_words(instance, edges, instance.may_round)) is not None:
        try:
            answer = attempt(words)
            own = (
                own_weights(instance, answer.mate, None if is_free else count)
                if words.scale
                else None
            )
            if own is None or is_believed(instance, words.scale, own):
                return Pairing(data, goal, answer)
        except TooWideError:
            pass
    return Pairing(data, goal, attempt(exactly(instance, edges)))


def answer_of(
    data: GraphData, goal: Goal, instance: Instance, integers: Integers, search: Search
) -> Answer:
    """Return the matching at which a search stands, with its true weights."""
    mate, *duals = search.optimum()
    weights = instance.edges.weights_of(np.where(mate > np.arange(len(mate)), mate, NONE))
    kind = Fraction if goal.exact and data.unit.kind is float else data.unit.kind
    denominator, unit = integers.factor * instance.denominator, Unit(kind, instance.denominator)
    return Answer._make([mate, weights, unit, *duals, denominator, integers.scale, None])


def _least_size(goal: Goal, count: int) -> int:
    return goal.size if isinstance(goal.size, int) else count // 2 * (goal.size == "full")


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
