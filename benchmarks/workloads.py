"""What is measured, against whom, and the ratio aimed at."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import matchgraph as mg
from benchmarks import contenders as c
from benchmarks import general, inputs, points, studies

FASTEST = "fastest peer"
SQUARE = "our square solve"

Peers = dict[str, c.Contender]

SCIPY: Peers = {"scipy": c.scipy_solver}
OR_TOOLS: Peers = {"OR-Tools": c.or_tools}
LAPX: Peers = {name: partial(c.jonker_volgenant, name=name) for name in ("lapjvh", "lapjvr")}
DENSE_PEERS: Peers = SCIPY | LAPX
SPARSE_PEERS: Peers = SCIPY | OR_TOOLS | {"lapmod": c.lapmod}


class Baseline(NamedTuple):
    """A timing to compare with that is of another problem, and so of another cost."""

    name: str
    build: Callable[[], Any]
    contender: c.Contender = c.ours


class Workload(NamedTuple):
    name: str
    build: Callable[[], Any]
    peers: Peers
    targets: dict[str, float]  # the least ratio of that peer's time to ours
    ours: c.Contender = c.ours
    baseline: Baseline | None = None
    limit: float = 12.0  # seconds for one call of a peer
    most_bytes: float | None = None


def against_dense_peers() -> Iterator[Workload]:
    cases: list[tuple[str, tuple[int, int], dict[str, float]]] = [
        ("uniform", (4000, 4000), {"scipy": 15, FASTEST: 2}),
        ("distances", (4000, 4000), {"scipy": 10, FASTEST: 5}),
        ("squared distances", (4000, 4000), {"scipy": 10, FASTEST: 5}),
        ("shifted distances", (2000, 2000), {"scipy": 15}),
        ("shifted squared", (2000, 2000), {"scipy": 15}),
        ("i*j", (1000, 1000), {"scipy": 5}),
        ("integers 1 to 100", (2000, 2000), {FASTEST: 1}),
        ("uniform", (500, 5000), {FASTEST: 1}),
        ("90% inf", (1000, 1000), {FASTEST: 1}),
        ("90% 1e9", (1000, 1000), {FASTEST: 1}),
        ("constant", (2000, 2000), {FASTEST: 1}),
    ]
    for family, (n, m), targets in cases:
        peers = DENSE_PEERS | OR_TOOLS if family.startswith("integers") else DENSE_PEERS
        yield Workload(f"{family}, {n} x {m}", partial(inputs.dense, family, n, m), peers, targets)


def public_instances() -> Iterator[Workload]:
    if not inputs.PUBLIC_DATA.is_dir():
        print(f"Skipping the public instances: {inputs.PUBLIC_DATA} is absent.")
        return
    for name in ("100", "200", "400", "800", "p800", "p5000"):
        peers = SPARSE_PEERS if name[0] == "p" else DENSE_PEERS | OR_TOOLS
        build = partial(inputs.public, f"assign{name}")
        yield Workload(f"OR-Library assign{name}", build, peers, {FASTEST: 1})
    yield Workload("cost_eps", partial(inputs.public, "cost_eps"), DENSE_PEERS, {FASTEST: 1})


def small_matrices() -> Iterator[Workload]:
    families = ["uniform", "distances", "distances on a line", "i*j", "integers 1 to 100"]
    for family in [*families, "90% inf", "needed 1e9", "constant"]:
        for n in (100, 600):
            yield Workload(
                f"{family}, {n} x {n}", partial(inputs.dense, family, n), SCIPY, {"scipy": 1}
            )


def calls_and_batches() -> Iterator[Workload]:
    loop: Peers = {"scipy": partial(c.one_by_one, solve=c.scipy_solver)}
    tiny, small = partial(inputs.stack, 10_000, 10), partial(inputs.stack, 10_000, 20)
    calls = partial(c.one_by_one, solve=mg.solve)
    yield Workload("10,000 calls, 10 x 10", tiny, loop, {"scipy": 0.25}, calls)
    yield Workload(
        "the same, reading `rows` and `cols`",
        tiny,
        loop,
        {"scipy": 0.25},
        partial(c.one_by_one, solve=c.ours),
    )
    yield Workload("`solve_many`, 10,000 of 20 x 20", small, loop, {"scipy": 2}, mg.solve_many)
    script = (
        "m = nx.bipartite.minimum_weight_full_matching(G)\n"
        "print(sum(G[u][m[u]]['weight'] for u in range(20)))"
    )
    ours = partial(c.new_process, script="import matchgraph as mg; print(mg.solve(G).cost)")
    peer: Peers = {"networkx": partial(c.new_process, script=script)}
    yield Workload("new process, empty cache, 20 + 20", int, peer, {"networkx": 1}, ours)


def sparse_graphs() -> Iterator[Workload]:
    for family in ("random", "nearest"):
        square = partial(inputs.sparse, family, 100_000)
        targets = {"OR-Tools": 1.5} | ({"scipy": 30} if family == "random" else {})
        yield Workload(f"{family}, 1M edges", square, SPARSE_PEERS, targets, limit=10)
        short = partial(square, feasible=False)
        variants: dict[str, tuple[Callable[[], Any], dict[str, Any]]] = {
            "1% more columns": (partial(square, 101_000), {"size": "maximum"}),
            'no full matching, "maximum"': (short, {"size": "maximum"}),
            'no full matching, "any", maximised': (short, {"size": "any", "maximize": True}),
            "no full matching, price 5,000": (short, {"unmatched_cost": 5000}),
            "no full matching, price 500,000": (short, {"unmatched_cost": 500_000}),
        }
        for name, (build, options) in variants.items():
            ours = partial(c.ours, **options)
            yield Workload(
                f"{family}, {name}", build, {}, {SQUARE: 1 / 3}, ours, Baseline(SQUARE, square)
            )


def networkx_and_curves() -> Iterator[Workload]:
    peer: Peers = {"networkx": c.networkx_on_graph}
    for name, n, ratio in (("complete", 1000, 5), ("100,000 edges", 10_000, 50)):
        build = partial(inputs.graph, n, name == "complete")
        label = f"networkx graph, {n} + {n}, {name}"
        yield Workload(label, build, peer, {"networkx": ratio}, c.ours_on_graph, limit=60)
    for label, build, share in (
        ("uniform, 2000 x 2000", partial(inputs.dense, "uniform", 2000), 1),
        ("random, 100,000 edges", partial(inputs.sparse, "random", 10_000), 0.2),
    ):
        yield Workload(f"`cost_curve`, {label}", build, SCIPY, {"scipy": share}, mg.cost_curve)


def drop_ins() -> Iterator[Workload]:
    yield Workload(
        "`compat.linear_sum_assignment`, 10,000 calls, 10 x 10",
        partial(inputs.stack, 10_000, 10),
        {"scipy": partial(c.one_by_one, solve=c.scipy_solver)},
        {"scipy": 1 / 3},
        partial(c.one_by_one, solve=mg.compat.linear_sum_assignment),
    )
    yield Workload(
        "`compat.hopcroft_karp_matching`, 100,000 edges",
        partial(inputs.graph, 10_000, False),
        {"networkx": partial(c.largest_size, function=nx.bipartite.hopcroft_karp_matching)},
        {"networkx": 5},
        partial(c.largest_size, function=mg.compat.hopcroft_karp_matching),
    )
    yield Workload(
        "backend `max_weight_matching`, 10,000 edges",
        partial(inputs.graph, 1000, False),
        {"networkx": partial(c.heaviest, backend="networkx")},
        {"networkx": 50},
        partial(c.heaviest, backend="matchgraph"),
        limit=60,
    )


def re_solving() -> Iterator[Workload]:
    build: Callable[[], Any]
    for label, build in (
        ("uniform, 2000 x 2000", partial(inputs.dense, "uniform", 2000)),
        ("random, 1M edges", partial(inputs.sparse, "random", 100_000)),
    ):
        peers, targets = (SCIPY, {"scipy": 100.0}) if "uniform" in label else (OR_TOOLS, {})
        name = f"changing a matched edge, {label}"
        yield Workload(name, build, peers, targets, c.EdgeChanger())
    small = partial(inputs.dense, "uniform", 100)
    peer: Peers = {"fastlap": partial(c.fastlap_ranked, count=100)}
    yield Workload(
        "`ranked`, 100 best, 100 x 100", small, peer, {"fastlap": 20}, partial(c.ranked, count=100)
    )
    yield Workload(
        "`ranked`, 10,000 best, 100 x 100", small, {}, {}, partial(c.ranked, count=10_000)
    )


def tours() -> Iterator[Workload]:
    for path in sorted((inputs.PUBLIC_DATA / "tsplib").glob("*tsp")):
        if int("".join(filter(str.isdigit, path.stem))) < 1000:
            yield Workload(path.stem, partial(mg.read, path), {}, {}, c.tour_length)
    for seed in range(10):
        build = partial(points.cities, 100, seed)
        yield Workload(f"100 random cities, seed {seed}", build, {}, {}, c.tour_length)


def research() -> Iterator[Workload]:
    ties = partial(inputs.dense, "constant", 200)
    yield Workload("`all_optimal`, first 1,000, 200 x 200 ties", ties, {}, {}, c.first_optima)
    peers: Peers = {"scipy": c.scipy_without_each_pair}
    build = partial(inputs.dense, "uniform", 500)
    yield Workload("`sensitivity`, all edges, 500 x 500", build, peers, {"scipy": 10}, c.all_ranges)
    peers = {"fastlap": c.fastlap_bottleneck}
    for family in ("uniform", "distances"):
        name, build = f"`bottleneck`, {family}, 1000 x 1000", partial(inputs.dense, family, 1000)
        yield Workload(name, build, peers, {"fastlap": 1}, c.our_bottleneck)


def trackers() -> Iterator[Workload]:
    import lap

    theirs = partial(c.tracked, solve=partial(c.by_lapjv, lapjv=lap.lapjv))
    calls: dict[str, c.Contender] = {
        "`unmatched_cost`": c.by_price,
        "`limit`": c.by_limit,
        "`compat.lapjv`": partial(c.by_lapjv, lapjv=mg.compat.lapjv),
    }
    for boxes in (10, 50, 200):
        build, target = partial(inputs.frames, boxes), {"lapjv": 1 if boxes >= 50 else 1 / 3}
        for name, call in calls.items():
            name, ours = f"100 frames of {boxes} boxes, {name}", partial(c.tracked, solve=call)
            yield Workload(name, build, {}, target, ours, Baseline("lapjv", build, theirs))


def thresholds() -> Iterator[Workload]:
    for family in ("uniform", "distances"):
        build = partial(inputs.dense, family, 4000)
        for name, value in product(("unmatched_cost", "limit"), (0.002, 0.02, 0.5)):
            ours = partial(c.ours, size="maximum" if name == "limit" else None, **{name: value})
            label = f"{family}, 4000 x 4000, `{name}={value}`"
            yield Workload(label, build, {}, {"plain": 1 / 1.5}, ours, Baseline("plain", build))


def lattices() -> Iterator[Workload]:
    families = "band", "lower band", "lopsided band", "sorted points", "path", "grid", "power law"
    for family in families:
        build, tenth = (partial(inputs.lattice, family, n) for n in (200_000, 20_000))
        targets, baseline = {"OR-Tools": 1, "a tenth": 1 / 30}, Baseline("a tenth", tenth)
        yield Workload(f"{family}, 200,000 rows", build, OR_TOOLS, targets, c.ours, baseline, 5)
    calls: dict[str, c.Contender] = {
        '`size="maximum"`': partial(c.ours, size="maximum"),
        "the drop-in": c.our_largest,
    }
    for (name, call), n in product(calls.items(), (100_000, 1_000_000)):
        build, peers = partial(inputs.unweighted, n), {"scipy": c.scipy_largest}
        yield Workload(f"equal weights, {n:,} rows, {name}", build, dict(peers), {"scipy": 1}, call)


def allocations() -> Iterator[Workload]:
    cases: dict[str, tuple[Callable[[], Any], tuple[int, int], str]] = {
        "5,000 x 50,000 in a caliper": (partial(inputs.controls, 5000), (3, 1), "maximum"),
        "dense distances, 500 x 5000": (
            partial(inputs.dense_integers, "distances", 500, 5000),
            (3, 1),
            "full",
        ),
        "10,000 x 200, even demand": (partial(inputs.preferences, 0), (1, 60), "full"),
        "10,000 x 200, skewed demand": (partial(inputs.preferences, 1), (1, 60), "full"),
        "10,000 x 200, skewed, too few places": (
            partial(inputs.preferences, 1),
            (1, 40),
            "maximum",
        ),
        "random, 20,000 x 5,000": (
            partial(inputs.sparse, "random", 20_000, 5000, False),
            (3, 15),
            "full",
        ),
        "nearest, 20,000 x 20,000": (partial(inputs.sparse, "nearest", 20_000), (3, 3), "maximum"),
        "dense uniform, 1000 x 1000": (
            partial(inputs.dense_integers, "uniform", 1000, 1000),
            (3, 3),
            "full",
        ),
        "dense distances, 5000 x 50": (
            partial(inputs.dense_integers, "distances", 5000, 50),
            (1, 100),
            "full",
        ),
    }
    for name, (build, capacity, size) in cases.items():
        ours, peer = (
            partial(call, capacity=capacity, size=size)
            for call in (c.our_b_matching, c.or_tools_flow)
        )
        label = f"{name}, {capacity[0]}:{capacity[1]}"
        yield Workload(label, build, {"OR-Tools": peer}, {"OR-Tools": 1.5}, ours)
    for n in (10_000, 100_000):
        build = partial(points.clouds, "shifted", n, n)
        yield Workload(
            f"transport, {n:,} points a side", build, {}, {}, points.transported, most_bytes=1e9
        )


def rules() -> Iterator[Workload]:
    """Each problem is raced against itself without its rules."""
    survey, ranks = partial(inputs.preferences, 0.5), partial(inputs.rankings, 1000, 100)
    scores = partial(inputs.dense_integers, "uniform", 900, 1500)
    groups = [mg.Quota(bottom=range(col, col + 4), capacity=220) for col in range(0, 200, 4)]
    seniors = [mg.Quota(range(300), minimum=1, each="bottom")]
    rivals = [mg.Apart(row, row + 1) for row in range(0, 100, 2)]
    friends = [mg.Quorum(8), *(mg.Together(row, row + 1) for row in range(0, 100, 2))]
    cases: list[tuple[str, Callable[[], Any], tuple[int, int], dict[str, Any], float]] = [
        ("10,000 x 200, 50 supervisors", survey, (1, 70), {"rules": groups}, 0.5),
        ("900 x 1500, a senior each", scores, (6, 3), {"rules": seniors}, 0.5),
        ("1000 x 100, 50 pairs apart", ranks, (1, 15), {"rules": rivals}, 0.5),
        ("1000 x 100, worst first", ranks, (1, 15), {"criterion": "worst-first"}, 0),
        ("1000 x 100, even loads first", ranks, (1, 15), {"balance": "first"}, 0),
        ("1000 x 100, a quorum and 50 pairs of friends", ranks, (1, 15), {"rules": friends}, 0),
    ]
    for name, build, capacity, options, target in cases:
        plain = partial(c.our_b_matching, capacity=capacity, size="full")
        baseline = Baseline("no rules", build, plain)
        yield Workload(name, build, {}, {"no rules": target}, partial(plain, **options), baseline)


def general_graphs() -> Iterator[Workload]:
    if not general.lemon_driver():
        print("Skipping LEMON: it needs a C++ compiler and its headers, such as liblemon-dev.")
    cases: list[tuple[str, str, Callable[[], Any], float]] = [
        ("full", "random, 100,000", partial(general.sparse, "random", 100_000), 6),
        ("full", "the same, weights 1 to 10", partial(general.sparse, "random", 100_000, 10), 6),
        ("full", "Delaunay, 100,000", partial(general.sparse, "Delaunay", 100_000), 4),
        ("full", "Delaunay, 1M", partial(general.sparse, "Delaunay", 1_000_000), 3),
        ("full", "band, 100,000", partial(general.sparse, "band", 100_000), 1),
        ("full", "power law, 100,000", partial(general.sparse, "power law", 100_000), 1),
        ("heaviest", "random, 100,000", partial(general.sparse, "random", 100_000), 2.5),
        ("heaviest", "Delaunay, 100,000", partial(general.sparse, "Delaunay", 100_000), 2.5),
        ("largest", "unweighted, 1M", partial(general.sparse, "random", 1_000_000, 1), 2.5),
    ]
    for family in ("Euclidean", "uniform", "products", "clustered"):
        build: Callable[[], Any] = partial(general.complete, family, 1000)
        cases.append(
            ("full", f"complete {family}, 1000", build, 1 if family == "clustered" else 20)
        )
    for goal, name, build, target in cases:
        peers: Peers = (
            {"LEMON": partial(general.by_lemon, goal=goal)} if general.lemon_driver() else {}
        )
        targets, ours = dict.fromkeys(peers, target), partial(general.ours, goal=goal)
        yield Workload(f"{goal}: {name}", build, peers, targets, ours, limit=20, most_bytes=1e9)
    peers = {"networkx": partial(c.heaviest, backend="networkx"), "rustworkx": general.by_rustworkx}
    name, targets = "heaviest: networkx graph, 1000", {"networkx": 500, "rustworkx": 5}
    yield Workload(
        name, partial(general.network, 1000), peers, targets, general.our_pairs, limit=30
    )


def mixed_scales() -> Iterator[Workload]:
    def against(name: str, build: Any, ours: Any, baseline: Baseline) -> Workload:
        return Workload(name, build, {}, {baseline.name: 0.5}, ours, baseline)

    for family in ("uniform", "distances"):
        build, exact = partial(inputs.dense, family, 2000), partial(c.ours, exact=True)
        yield against(
            f"`exact=True`, {family}, 2000 x 2000", build, exact, Baseline("plain", build)
        )
    for family, n, m in (
        ("needed 1e18", 100, 100),
        ("integers to 2^62", 100, 100),
        ("integers to 2^62", 600, 600),
        ("integers to 2^62", 2000, 2000),
        ("timestamps", 1000, 2000),
        ("blocks at 1 and 1e18", 600, 600),
        ("every exponent", 1000, 1000),
        ("every exponent", 5000, 300),
    ):
        yield Workload(
            f"{family}, {n} x {m}", partial(inputs.dense, family, n, m), SCIPY, {"scipy": 1}
        )
    calls: dict[str, c.Contender] = {
        "`b_matching`": c.two_partners,
        "`ranked`, 20 best": partial(c.ranked, count=20),
        "`DynamicMatching`, 100 changes": c.hundred_changes,
    }
    for name, call in calls.items():
        low = Baseline("gate of 100", partial(inputs.gated, 100), call)
        for gate in ("1e5", "1e18"):
            yield against(f"{name}, gate of {gate}", partial(inputs.gated, float(gate)), call, low)
    build = partial(inputs.dense, "uniform", 4000)
    one_pass = Baseline("numpy's sum", build, np.sum)
    yield against("`verify()`, uniform, 4000 x 4000", build, c.Verifier(), one_pass)
    build, steps = partial(inputs.dense, "uniform", 1000), partial(c.grown, count=300)
    tiny = partial(inputs.dense, "uniform, one cell 1e-30", 1000)
    yield against(
        "`grow`, 300 steps, one cell 1e-30", tiny, steps, Baseline("without", build, steps)
    )


def point_clouds() -> Iterator[Workload]:
    matrix, query = "`cdist` and `solve`", "k-d tree query"
    cases = [
        ("uniform", 16384, 16384, 2, "sqeuclidean", 10),
        ("uniform", 16384, 16384, 2, "euclidean", 4),
    ]
    for family, metric in product(("clustered", "shifted", "unlike"), ("sqeuclidean", "euclidean")):
        cases.append((family, 8000, 8000, 2, metric, 1))
    cases += [
        ("uniform", 3000, 30000, 2, "euclidean", 1),
        ("uniform", 8000, 8000, 128, "euclidean", 1),
    ]
    for family, n, m, dimension, metric, target in cases:
        yield Workload(
            f"{family}, {n} x {m}, {dimension}-D, {metric}",
            partial(points.clouds, family, n, m, dimension),
            {matrix: partial(points.by_matrix, metric=metric)},
            {matrix: target},
            partial(points.ours, metric=metric),
            limit=30,
        )
    squared, uniform = partial(points.ours, metric="sqeuclidean"), partial(points.clouds, "uniform")
    build = partial(uniform, 4096, 4096)
    yield Workload("uniform, 4096", build, {"POT": points.by_pot}, {"POT": 50}, squared, limit=30)
    for caliper, partners in product((0.1, 0.2), (1, 3)):
        given: dict[str, Any] = {"caliper": caliper, "partners": partners}
        yield Workload(
            f"5000 x 50000, 5-D, caliper {caliper}, 1:{partners}",
            partial(uniform, 5000, 50000, 5),
            {query: partial(points.by_query, **given)},
            {query: 1},
            partial(points.ours_in_caliper, **given),
        )
    tenth = Baseline("100,000", partial(uniform, 100_000, 100_000), squared)
    build = partial(uniform, 10**6, 10**6)
    yield Workload("uniform, 1M", build, {}, {tenth.name: 1 / 20}, squared, tenth, most_bytes=1e9)


def whole_studies() -> Iterator[Workload]:
    cohort, peer = partial(studies.cohort, 50_000, 10**6), "k-d tree and OR-Tools"
    for limit in (0.3, 0.5, None):
        peers: Peers = {peer: partial(studies.by_query_and_or_tools, limit=limit)} if limit else {}
        name, ours = f"50,000 against 1M, limit {limit}", partial(studies.ours, limit=limit)
        yield Workload(name, cohort, peers, dict.fromkeys(peers, 2), ours, None, 60, 2e9)
    faults = "outliers", "100 sites", "whole metres", "whole tens of metres", "whole fifties"
    for metric in ("sqeuclidean", "euclidean"):
        ours = partial(points.ours, metric=metric)
        clean = Baseline("clean", partial(studies.untidy, "none", 10_000), ours)
        for fault in faults:
            build = partial(studies.untidy, fault, 10_000)
            yield Workload(f"10,000, {metric}, {fault}", build, {}, {"clean": 1 / 3}, ours, clean)
    for family, n, m in (
        ("uniform", 2000, 2000),
        ("distances", 2000, 2000),
        ("distances", 500, 5000),
    ):
        build = partial(inputs.dense, family, n, m)
        name, solve = f"`edge_cover`, {family}, {n} x {m}", Baseline("`solve`", build)
        yield Workload(name, build, {}, {solve.name: 1 / 2}, studies.covered, solve)


def files() -> Iterator[Workload]:
    peers: Peers = {"loadtxt": c.loadtxt}
    build = partial(inputs.csv_file, 2000)
    yield Workload("`read`, 2000 x 2000 CSV", build, peers, {"loadtxt": 0.5}, c.our_read)


def surveys() -> Iterator[Workload]:
    peer = "pandas and OR-Tools"
    for form, as_grid in (("lists", False), ("grid", True)):
        for demand, skew in (("even", 0.0), ("skewed", 0.7)):
            build = partial(inputs.survey, skew, as_grid)
            peers: Peers = {peer: c.pandas_and_or_tools}
            yield Workload(f"{form}, {demand} demand", build, peers, {peer: 1 / 3}, c.our_survey)
    for demand, skew in (("even", 0.0), ("skewed", 0.7)):
        name = f"lists, {demand} demand, with `balance` and `seed`"
        fair = partial(c.our_survey, balance=True, seed=0)
        yield Workload(name, partial(inputs.survey, skew, False), peers, {peer: 1 / 3}, fair)


def largest_problems() -> Iterator[Workload]:
    for family in ("random", "nearest"):
        build = partial(inputs.sparse, family, 1_000_000)
        yield Workload(
            f"{family}, 10M edges", build, OR_TOOLS, {"OR-Tools": 1}, limit=90, most_bytes=1e9
        )
    for dtype in map(np.dtype, ("float64", "float32")):
        build = partial(inputs.dense, "distances", 10_000, dtype=dtype)
        yield Workload(
            f"distances, 10000 x 10000, {dtype}", build, {}, {}, most_bytes=dtype.itemsize * 1e8 / 4
        )


GROUPS: dict[str, Callable[[], Iterator[Workload]]] = {
    "dense": against_dense_peers,
    "public": public_instances,
    "small": small_matrices,
    "calls": calls_and_batches,
    "trackers": trackers,
    "thresholds": thresholds,
    "sparse": sparse_graphs,
    "lattices": lattices,
    "allocations": allocations,
    "rules": rules,
    "general": general_graphs,
    "points": point_clouds,
    "studies": whole_studies,
    "graphs": networkx_and_curves,
    "drop-in": drop_ins,
    "re-solving": re_solving,
    "tours": tours,
    "research": research,
    "scales": mixed_scales,
    "files": files,
    "surveys": surveys,
    "largest": largest_problems,
}
