"""Time against size, for the chart and as the growth at ten times the size."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from benchmarks import contenders, general, inputs, points
from benchmarks.charts import Curves
from benchmarks.measure import measure
from benchmarks.table import OUR_LIMIT
from benchmarks.workloads import DENSE_PEERS, OR_TOOLS, SCIPY, Peers

_PEER_LIMIT = 30.0  # seconds, after which a peer's curve ends
_DENSE_SIZES, _SPARSE_SIZES = (100, 300, 1000, 3000, 10_000), (1000, 10_000, 100_000, 1_000_000)
_DENSE_PEERS = {name: DENSE_PEERS[name] for name in ("scipy", "lapjvh")}


class Panel(NamedTuple):
    title: str
    unit: str
    build: Callable[[int], Any]
    sizes: tuple[int, ...]
    peers: Peers
    ours: contenders.Contender = contenders.ours


def _clouds(count: int) -> points.Clouds:
    return points.clouds("uniform", count, count)


def _choices(count: int) -> Any:
    return inputs.sparse("random", count, count // 20, False)


def _panels() -> list[Panel]:
    places: dict[str, Any] = {"capacity": (1, 25), "size": "full"}
    lemon: Peers = {"LEMON": partial(general.by_lemon, goal="full")}
    dense = [
        Panel(f"matrix: {title}", "rows", partial(inputs.dense, kind), _DENSE_SIZES, _DENSE_PEERS)
        for title, kind in (("random costs", "uniform"), ("distances", "distances"))
    ]
    return [
        *dense,
        Panel(
            "sparse graph: 10 edges a row",
            "rows",
            partial(inputs.sparse, "random"),
            _SPARSE_SIZES,
            SCIPY | OR_TOOLS,
        ),
        Panel(
            "points: squared distance",
            "points a side",
            _clouds,
            (1000, 3000, 10_000, 30_000, 100_000),
            {"POT": points.by_pot},
            partial(points.ours, metric="sqeuclidean"),
        ),
        Panel(
            "allocation: 10 choices each",
            "students",
            _choices,
            (1000, 3000, 10_000, 30_000, 100_000),
            {"OR-Tools": partial(contenders.or_tools_flow, **places)},
            partial(contenders.our_b_matching, **places),
        ),
        Panel(
            "general graph: 5 edges a vertex",
            "vertices",
            partial(general.sparse, "random"),
            (1000, 3000, 10_000, 30_000, 100_000, 300_000),
            lemon if general.lemon_driver() else {},
            partial(general.ours, goal="full"),
        ),
    ]


def measure_growth() -> dict[tuple[str, str], Curves]:
    """Return the curves, and print the largest size of each panel beside one a tenth as large."""
    print("| problem | size | ours | memory | a tenth of it | peers |\n" + "|---" * 6 + "|")
    return {(panel.title, panel.unit): _curves(panel) for panel in _panels()}


def _curves(panel: Panel) -> Curves:
    builds, top = {size: partial(panel.build, size) for size in panel.sizes}, panel.sizes[-1]
    mine = {size: measure(build, panel.ours, OUR_LIMIT, True) for size, build in builds.items()}
    for size, each in mine.items():
        if each.fault:
            raise RuntimeError(f"{panel.title}, {size:,} {panel.unit}: our solve {each.fault}")
    curves = {"matchgraph": {size: each.seconds for size, each in mine.items()}}
    for name, peer in panel.peers.items():
        curves[name] = {}
        for size, build in builds.items():
            if (theirs := measure(build, peer, _PEER_LIMIT)).fault:
                break
            curves[name][size] = theirs.seconds
    finished = (f"{name} {curves[name][top]:.3g} s" for name in panel.peers if top in curves[name])
    print(
        f"| {panel.title} | {top:,} {panel.unit} | {mine[top].seconds:.3g} s "
        f"| {(mine[top].peak_bytes or 0) / 1e6:.0f} MB | {mine[top // 10].seconds:.3g} s "
        f"| {', '.join(finished)} |",
        flush=True,
    )
    return curves
