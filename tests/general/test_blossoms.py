"""General matching against enumeration, networkx and planted optima."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXACT, PUBLIC_DATA, at_least, needs_public_data, run_python, weighted

import matchgraph as mg
from matchgraph import routes, tuning
from matchgraph.kernels import progress, runner, wide
from matchgraph.testing import all_matchings, brute_force, general_graphs, nested_blossoms

SEEDS = st.integers(0, 2**32)
SIZES = st.sampled_from(["full", "maximum", "any", 0, 1, 2, 3])


def exact_objective(graph, pairing, options):
    paid = Fraction(options.get("unmatched_cost") or 0) * len(pairing.unmatched)
    total = sum(Fraction(graph.edges[pair]["weight"]) for pair in pairing)
    return total + (-paid if options["maximize"] else paid)


@given(general_graphs([*EXACT, "integers"], max_nodes=8), st.booleans(), SIZES, st.data())
def test_exact_numbers_agree_with_enumeration(both_modes, monkeypatch, graph, maximize, size, data):
    monkeypatch.setattr(wide, "WIDTHS", wide.WIDTHS[:1])  # each one takes a compilation
    prices = st.integers(-2, 9) | st.lists(
        st.integers(-2, 9), min_size=len(graph), max_size=len(graph)
    )
    options = {"maximize": maximize, "size": size, "unmatched_cost": data.draw(st.none() | prices)}
    options["limit"] = data.draw(st.none() | st.integers(-3, 3))
    best, seed = brute_force(graph, general=True, **options), data.draw(st.none() | SEEDS)
    if best is None:
        with pytest.raises(mg.InfeasibleError):
            mg.general.solve(graph, seed=seed, **options)
        return
    pairing = mg.general.solve(graph, seed=seed, **options)
    assert pairing.verify()
    assert pairing.objective == best.objective
    assert pairing.pairs in best.matchings


@given(
    general_graphs(["mixed scales", "floats", "stand-ins"], max_nodes=8),
    st.booleans(),
    SIZES,
    st.data(),
)
def test_floats_follow_the_rule_for_rounding(both_modes, monkeypatch, graph, maximize, size, data):
    monkeypatch.setattr(wide, "WIDTHS", wide.WIDTHS[:1])
    price = data.draw(st.sampled_from([None, None, 0.3, 1e-30, 1e18]))
    options = {"maximize": maximize, "size": size, "unmatched_cost": price}
    if (best := brute_force(graph, general=True, **options)) is None:
        return
    exact = mg.general.solve(graph, exact=True, **options)
    pairing = mg.general.solve(graph, **options)
    assert exact.verify()
    assert pairing.verify()
    assert exact_objective(graph, exact, options) == best.objective
    weights = [abs(Fraction(weight)) for *_, weight in graph.edges(data="weight")]
    own = [abs(Fraction(graph.edges[pair]["weight"])) for pair in pairing]
    own += [Fraction(price)] if price and pairing.unmatched else []
    least = min(own, default=0) or min(filter(None, weights), default=0)
    assert abs(exact_objective(graph, pairing, options) - best.objective) <= least / 10**8
    assert mg.general.check(graph, exact.pairs, **options)


def test_a_proof_holds_among_the_largest_floats(both_modes):
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        [(0, 1, -1.66e308), (0, 2, -1.61e307), (0, 3, -6.65e307), (1, 2, 7.0), (1, 3, -3.5e307)]
    )
    graph.add_edge(2, 3, weight=-2.3868787406186804e307)
    pairing = mg.general.solve(graph)
    assert (pairing.pairs, pairing.verify()) == ([(0, 1), (2, 3)], True)


@given(general_graphs([*EXACT, "floats", "mixed scales"], max_nodes=8), st.booleans())
def test_every_step_is_the_best_of_its_size(both_modes, monkeypatch, graph, maximize):
    monkeypatch.setattr(wide, "WIDTHS", wide.WIDTHS[:1])
    found = sorted(all_matchings(graph, general=True), key=lambda x: x[1], reverse=not maximize)
    best = {len(pairs): cost for pairs, cost in found}
    curve, former = mg.general.cost_curve(graph, maximize=maximize), set()
    steps = list(mg.general.grow(graph, maximize=maximize))
    assert [step.cost for step in steps] == curve[1:]
    assert len(curve) == len(best)
    for size, step in enumerate(steps, start=1):
        assert step.matching.verify()
        assert exact_objective(graph, step.matching, {"maximize": maximize}) == best[size]
        now = set(map(frozenset, step.matching))
        assert now ^ former == set(map(frozenset, nx.utils.pairwise(step.path)))
        former = now


@pytest.mark.bounds
@given(nested_blossoms())
def test_nested_blossoms_give_the_planted_cost(both_modes, planted):
    graph, cost = planted
    pairing = mg.general.solve(graph)
    assert pairing.cost == cost == mg.general.cost_curve(graph)[-1]
    assert pairing.verify()


def random_matrix(seed, n, family, degree):
    rng = np.random.default_rng(seed)
    points, factors = rng.random((n, 2)), rng.integers(1, 50, n)
    cells = {
        "wide": rng.integers(1, 10**6, (n, n)),
        "ties": rng.integers(1, 4, (n, n)),
        "plane": 1 + (1000 * np.linalg.norm(points[:, None] - points, axis=2)).astype(int),
        "products": np.outer(factors, factors),
    }[family]
    upper = np.triu(cells * (rng.random((n, n)) < degree / n), 1)
    return upper + upper.T


@pytest.mark.bounds
@at_least(60)
@given(
    SEEDS, st.integers(20, 50), st.sampled_from(["wide", "ties", "plane", "products"]), st.data()
)
def test_networkx_agrees_from_every_start(compiled, seed, n, family, data):
    start = data.draw(st.sampled_from([[], ["greedy first"], ["double cover"]]))
    matrix = random_matrix(seed, n, family, data.draw(st.sampled_from([2, 4, 10, n])))
    graph, divisor = nx.from_numpy_array(matrix), data.draw(st.sampled_from([1, 7]))
    forms = scipy.sparse.csr_array(matrix / divisor), np.where(matrix, matrix / divisor, None)
    for maximize, size, theirs in (
        (True, "any", nx.max_weight_matching(graph)),
        (True, "maximum", nx.max_weight_matching(graph, True)),
        (False, "maximum", nx.min_weight_matching(graph)),
    ):
        for problem in forms:
            with routes.forced(*start):
                pairing = mg.general.solve(problem, maximize=maximize, size=size)
            assert pairing.verify()
            assert sum(matrix[pair] for pair in pairing) == sum(matrix[pair] for pair in theirs)


@pytest.mark.parametrize("bits", [70, 200, 700, 2200])
def test_weights_beyond_a_word_are_compiled(compiled, monkeypatch, bits):
    if bits > 128 and settings().derandomize:
        pytest.skip("each width takes a compilation, so only the deep profile tries them all")
    high, low = (random_matrix(seed, 60, "ties", 60).astype(object) for seed in (0, 1))
    monkeypatch.setattr(runner, "plain", None)
    pairing = mg.general.solve((high << bits) + low, maximize=True)
    assert pairing.verify()
    assert divmod(pairing.cost, 2**bits) == divmod(
        mg.general.solve(high * 1000 + low, maximize=True).cost, 1000
    )


def test_an_empty_matching_is_proved_beside_a_stand_in(both_modes):
    graph = weighted((0, 2, -7.434), (0, 3, -0.336), (1, 2, 1e18))
    assert mg.general.solve(graph, size=0).verify()


def test_potentials_that_outgrow_a_word_are_solved_again(both_modes):
    graph = nx.path_graph(200)
    nx.set_edge_attributes(graph, {e: 2**54 * (1 - e[0] % 2) for e in graph.edges}, "weight")
    pairing = mg.general.solve(graph)
    assert pairing.verify()
    assert pairing.cost == 100 * 2**54 < 4 * max(map(abs, pairing.potentials.values()))


@given(general_graphs("tied", max_nodes=9))
def test_gallai_and_edmonds_by_their_definition(both_modes, graph):
    matchings = [pairs for pairs, _ in all_matchings(graph, general=True)]
    most = max(map(len, matchings))
    left_out = {
        v for pairs in matchings if len(pairs) == most for v in set(graph).difference(*pairs)
    }
    barrier = set(nx.node_boundary(graph, left_out))
    assert mg.general.gallai_edmonds(graph) == (left_out, barrier, set(graph) - left_out - barrier)
    if most < len(graph) // 2:
        with pytest.raises(mg.InfeasibleError, match="of odd size") as caught:
            mg.general.solve(graph)
        error = caught.value
        rest = graph.subgraph(set(graph) - set(error.barrier))
        odd = [each for each in nx.connected_components(rest) if len(each) % 2]
        assert sorted(map(sorted, odd)) == sorted(error.odd_components)
        assert (
            len(odd) - len(error.barrier)
            == len(graph) - 2 * error.max_size
            == len(graph) - 2 * most
        )


def test_deep_nesting_needs_no_recursion(compiled):
    graph = weighted((0, 1, 0), (1, 2, 0), (0, 2, 0))
    for depth in range(1, 3000):
        near = 2 * depth + 1
        graph.add_weighted_edges_from(
            [(near - 1, near, depth), (near - 2, near + 1, depth), (near, near + 1, 0)]
        )
    pairing = mg.general.solve(graph, unmatched_cost=10**8)
    depths = []
    for blossom in pairing.blossoms:
        depths.append(1 + (0 if blossom.parent is None else depths[blossom.parent]))
    assert pairing.verify()
    assert max(depths) > 1000


def test_a_search_goes_on_where_it_paused(compiled, monkeypatch):
    matrix = scipy.sparse.csr_array(random_matrix(0, 300, "plane", 8))
    whole = mg.general.solve(matrix, size="any", maximize=True)
    monkeypatch.setattr(runner, "WORK_PER_CALL", 50)
    assert mg.general.solve(matrix, size="any", maximize=True) == whole


def test_a_slow_greedy_start_gives_way_to_the_double_cover(compiled, monkeypatch, tried):
    matrix = scipy.sparse.csr_array(random_matrix(0, 300, "wide", 8))
    whole = mg.general.solve(matrix, size="any", maximize=True)
    monkeypatch.setattr(runner, "WORK_PER_CALL", 50)
    monkeypatch.setattr(tuning, "GREEDY_PATIENCE", 0)
    assert tried() == ["greedy first"]
    assert mg.general.solve(matrix, size="any", maximize=True) == whole
    assert tried()[:2] == ["greedy first", "double cover"]


def test_ctrl_c_stops_a_search_before_it_ends():
    script = """
        import _thread, numpy as np, matchgraph as mg
        from matchgraph.kernels import progress
        sizes = []
        progress.report = lambda stage, done, total: (sizes.append(done), _thread.interrupt_main())
        try:
            mg.general.cost_curve(np.outer(np.arange(2000), np.arange(2000)))
        except KeyboardInterrupt:
            print(sizes[-1] < 1000)
    """
    assert run_python(script) == "True"


@needs_public_data
@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("chain_n1000", 500000),
        ("sparse_delta_n1004", 191875936),
        ("triangles_n1002", 501),
        ("random_n2000_m10000", 812473863),
    ],
)
def test_published_weights(compiled, name, weight):
    graph = mg.general.read(PUBLIC_DATA / "dimacs" / f"{name}.edge")
    pairing = mg.general.solve(graph, maximize=True, size="any")
    assert pairing.verify()
    assert pairing.cost == weight


def test_a_band_of_ties_is_paired_in_linear_work(compiled, monkeypatch):
    pauses, count = [], 20_000
    monkeypatch.setattr(runner, "WORK_PER_CALL", 100 * count)
    monkeypatch.setattr(tuning, "LEAST_SEARCHED_ROWS", count + 1)
    monkeypatch.setattr(progress, "report", lambda *state: pauses.append(state))
    band = scipy.sparse.diags_array([1, 1, 1], offsets=[1, 2, 3], shape=(count, count), dtype=int)
    pairing = mg.general.solve(band.tocsr(), size=count // 5)
    assert pairing.cost == count // 5
    assert pairing.verify()
    assert len(pauses) == 1


@pytest.mark.bounds
@pytest.mark.parametrize(
    ("graph", "values", "first"),
    [
        (nx.grid_2d_graph(40, 40), 1000, "greedy first"),
        (nx.random_regular_graph(8, 1600, seed=0), 1000, "double cover"),
        (nx.random_regular_graph(8, 1600, seed=0), 3, "greedy first"),
    ],
    ids=["plane", "random", "tied"],
)
def test_the_start_suits_the_graph(compiled, tried, graph, values, first):
    upper = scipy.sparse.triu(nx.to_scipy_sparse_array(graph), format="csr")
    upper.data = np.random.default_rng(0).integers(1, values + 1, upper.nnz)
    assert mg.general.solve(upper).verify()
    assert tried()[0] == first


@pytest.mark.bounds
@given(SEEDS, st.sampled_from(["sums", "ties", "floats"]), st.sampled_from([0, 0.3, 3]), st.data())
def test_a_price_search_ends_where_the_growth_does(compiled, monkeypatch, seed, law, passes, data):
    monkeypatch.setattr(tuning, "RECURRENCE_PATIENCE", passes)
    monkeypatch.setattr(tuning, "RESUMED_PATIENCE", passes)
    rng, count = np.random.default_rng(seed), data.draw(st.integers(4, 90))
    own, shape = rng.integers(1, 99, count), (count, count)
    laws = {
        "sums": own[:, None] + own,
        "ties": rng.integers(1, 5, shape),
        "floats": rng.random(shape),
    }
    kept = np.triu(rng.random(shape) < rng.choice([1.5, 4, 20]) / count, 1)
    matrix = scipy.sparse.csr_array(kept * laws[law])
    options = {"size": int(rng.integers(count // 2)), "maximize": data.draw(st.booleans())}
    options["unmatched_cost"] = rng.integers(9, size=count) if rng.random() < 0.3 else None
    outcomes = []
    for names in ([], ["blossoms by price", *["double cover"] * (seed % 2)]):
        try:
            with routes.forced(*names):
                pairing = mg.general.solve(matrix, **options)
        except mg.InfeasibleError as error:
            outcomes.append((-1, error.max_size))
        else:
            assert pairing.verify()
            outcomes.append((len(pairing), pairing.objective))
    assert outcomes[0] == pytest.approx(outcomes[1], rel=1e-10)
