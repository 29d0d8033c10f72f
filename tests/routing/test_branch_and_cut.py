"""Local search and branch and cut, against dynamic programming and the search on covers."""

from fractions import Fraction
from itertools import count, pairwise, permutations
from math import inf

import networkx as nx
import numpy as np
import pytest
import scipy.optimize
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from support import run_python

import matchgraph as mg
from matchgraph import routes, tuning
from matchgraph.routing import cover_search, cut_search, improving, relaxation, searching
from matchgraph.routing.cuts import Flow
from matchgraph.routing.separation import violated_cuts


def between(points, metric="euclidean"):
    return cdist(points, points, metric)


def symmetric(matrix):
    return np.triu(matrix) + np.triu(matrix, 1).T


SHAPES = {
    "plane": lambda rng, n: between(rng.random((n, 2))),
    "repeated": lambda rng, n: between(rng.integers(3, size=(n, 2))),
    "blocks": lambda rng, n: between(rng.integers(6, size=(n, 2)) / 10, "cityblock"),
    "far apart": lambda rng, n: between(rng.random((n, 2)) + 1e5 * rng.integers(2, size=(n, 2))),
    "random": lambda rng, n: symmetric(rng.random((n, n)) - 0.3),
    "one way": lambda rng, n: between(rng.random((n, 2))) * rng.uniform(1, 1.5, (n, n)),
    "rounded": lambda rng, n: between(rng.random((n, 2))) * rng.uniform(1, 1 + 1e-15, (n, n)),
}
NUMBERS = {
    "float": lambda x: x,
    "tiny": lambda x: x * 1e-30,
    "int": lambda x: round(x * 20),
    "offset": lambda x: 10**15 + round(x * 20),
    "long": lambda x: round(Fraction(x) * 10**25),
    "low digits": lambda x: round(x * 5) * 10**20 + round(x * 1000) % 7,
    "fraction": lambda x: Fraction(x).limit_denominator(50),
}


def shortest(cells):
    """Held and Karp's recurrence, in exact numbers. None is a missing arc."""
    arcs = [{j: Fraction(w) for j, w in enumerate(row) if w is not None} for row in cells]
    paths = {(1, 0): 0}
    for _ in cells[1:]:
        longer = {}
        for (seen, last), length in paths.items():
            for node, weight in arcs[last].items():
                if not seen >> node & 1:
                    key = seen | 1 << node, node
                    longer[key] = min(longer.get(key, inf), length + weight)
        paths = longer
    return min(
        (cost + arcs[end][0] for (_, end), cost in paths.items() if 0 in arcs[end]), default=inf
    )


def by_cuts_alone(patch):
    """With no local search and no covers, branch and cut must also find the tour."""
    patch.setattr(tuning, "FIRST_TURN", 1)
    patch.setattr(tuning, "MOST_SYMMETRIC_NODES", 0)
    patch.setattr(cover_search.CoverSearch, "is_closing_in", lambda *_: False)
    patch.setattr(tuning, "LATER_TURN", 1)
    patch.setattr(improving.Improver, "improve", lambda *_: None)


@given(st.integers(0, 2**32), st.booleans())
def test_every_kind_of_number_gives_the_shortest(compiled, seed, is_alone):
    rng = np.random.default_rng(seed)
    n, convert = rng.integers(4, 11), NUMBERS[rng.choice(list(NUMBERS))]
    matrix, chances = SHAPES[rng.choice(list(SHAPES))](rng, n), rng.random((n, n))
    is_missing = (symmetric(chances) if seed % 4 else chances) < rng.choice([0, 0, 0.2, 0.5])
    filler = None if seed % 3 else convert(1e12)
    cells = np.where(is_missing, filler, np.frompyfunc(convert, 1, 1)(matrix)).tolist()
    with pytest.MonkeyPatch.context() as patch:
        if is_alone:
            by_cuts_alone(patch)
        if (least := shortest(cells)) == inf:
            with pytest.raises(mg.InfeasibleError):
                mg.shortest_tour(cells)
            return
        tour = mg.shortest_tour(cells)
    weights = [Fraction(cells[i][j]) for i, j in pairwise(tour.nodes + tour.nodes[:1])]
    allowed = min(filter(None, map(abs, weights)), default=0) / 10**9 * isinstance(tour.cost, float)
    assert (tour.optimal, sorted(tour.nodes)) == (True, list(range(n)))
    assert 0 <= sum(weights) - least <= allowed


@pytest.mark.bounds
@pytest.mark.parametrize("shape", ["plane", "one way"])
def test_the_kernels_run_both_ways(both_modes, monkeypatch, shape):
    matrix = SHAPES[shape](np.random.default_rng(3), 16)
    monkeypatch.setattr(tuning, "FIRST_TURN", 1)
    found = mg.shortest_tour(matrix)
    monkeypatch.setattr(searching, "lengths_of", lambda _: None)
    assert found.cost == pytest.approx(mg.shortest_tour(matrix).cost, rel=1e-12)


@pytest.mark.bounds
def test_a_comb_is_found_and_no_tour_violates_it(both_modes):
    triangles = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)]
    tails, heads = np.array([*triangles, (0, 3), (1, 4), (2, 6), (6, 7), (7, 5)]).T
    flow = Flow(8, tails, heads, np.array([0.5] * 6 + [1] * 5))
    cuts = violated_cuts(flow)
    assert set(flow.slacks(cuts)) == {-1}
    for order in np.array([(0, *rest) for rest in permutations(range(1, 8))])[::5]:
        assert Flow(8, order, np.roll(order, 1), np.ones(8)).slacks(cuts).min() >= 0


@pytest.mark.filterwarnings("ignore:Unrecognized options")
@pytest.mark.parametrize("fault", ["noise", "failure"])
def test_the_proof_does_not_trust_the_linear_programs(compiled, monkeypatch, fault):
    rng, linprog, calls = np.random.default_rng(0), scipy.optimize.linprog, []
    matrix = np.rint(1000 * SHAPES["plane"](rng, 11)).astype(int)

    def faulty(*arguments, **options):
        calls.append(result := linprog(*arguments, **options))
        result.eqlin.marginals *= rng.uniform(0.9, 1.3, len(result.eqlin.marginals))
        result.status = 4 * (fault == "failure")
        return result

    by_cuts_alone(monkeypatch)
    monkeypatch.setattr(scipy.optimize, "linprog", faulty)
    tour = mg.shortest_tour(matrix)
    assert (tour.cost, tour.optimal, bool(calls)) == (shortest(matrix.tolist()), True, True)


@pytest.mark.parametrize("shape", ["plane", "one way"])
def test_the_bound_rises_and_stays_valid_as_time_is_added(compiled, monkeypatch, shape):
    matrix = SHAPES[shape](np.random.default_rng(5), 30)
    least = mg.shortest_tour(matrix).cost
    by_cuts_alone(monkeypatch)
    monkeypatch.setattr(relaxation, "_FEW_FOR_A_NODE", 0)
    monkeypatch.setattr(cut_search.time, "monotonic", count().__next__)
    tours = [mg.shortest_tour(matrix, ticks) for ticks in (0, 25, 28, 32, 40, None)]
    bounds = [tour.lower_bound for tour in tours]
    assert bounds[0] < bounds[-2] <= bounds[-1] == pytest.approx(least, rel=1e-12)
    assert bounds == sorted(bounds)


def test_a_hundred_cities_are_proved(compiled):
    angles = np.random.default_rng(0).random((2, 50)) * 2 * np.pi
    rings = np.exp(1j * angles) + np.array([[0], [1000]])
    matrix = abs(rings.reshape(-1, 1) - rings.ravel())
    tour = mg.shortest_tour(matrix)
    assert tour.optimal
    assert mg.cycle_cover(matrix).cost < 2 * 998 < tour.cost < 2 * 998 + 4 * np.pi + 1


@routes.switched_off("branch and cut")
def test_local_search_finds_a_tour_where_patching_does_not(compiled):
    board = nx.Graph(
        ((x, y), (x + a, y + b))
        for x, y in np.ndindex(10, 10)
        for a, b in [(1, 2), (2, 1), (1, -2), (2, -1)]
        if x + a < 10 and 0 <= y + b < 10
    )
    tour = mg.shortest_tour(board)
    assert (tour.cost, nx.is_path(board, tour.nodes + tour.nodes[:1])) == (100, True)


def test_ctrl_c_stops_the_search():
    script = """
        import _thread, numpy as np, matchgraph as mg
        from matchgraph.kernels import progress
        progress.report = lambda stage, *_: stage == "linear programs" and _thread.interrupt_main()
        cities = np.random.default_rng(0).random((200, 2))
        try:
            mg.shortest_tour(np.linalg.norm(cities[:, None] - cities, axis=2))
        except KeyboardInterrupt:
            print("stopped")
    """
    assert run_python(script) == "stopped"
