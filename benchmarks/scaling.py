"""Time against size, as a plot and as the growth at ten times the size."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import inputs
from benchmarks.contenders import Contender, ours
from benchmarks.measure import measure
from benchmarks.table import OUR_LIMIT
from benchmarks.workloads import DENSE_PEERS, OR_TOOLS, SCIPY

_COLOURS = {"matchgraph": "#0072B2", "scipy": "#D55E00", "lapjvh": "#009E73", "OR-Tools": "#CC79A7"}
_DENSE_SIZES = (100, 300, 1000, 3000, 10_000)
_DENSE_PEERS = {name: DENSE_PEERS[name] for name in ("scipy", "lapjvh")}
_PANELS: dict[str, tuple[Callable[[int], object], tuple[int, ...], dict[str, Contender]]] = {
    "dense uniform": (partial(inputs.dense, "uniform"), _DENSE_SIZES, _DENSE_PEERS),
    "dense distances": (partial(inputs.dense, "distances"), _DENSE_SIZES, _DENSE_PEERS),
    "sparse random": (
        partial(inputs.sparse, "random"),
        (1000, 10_000, 100_000, 1_000_000),
        SCIPY | OR_TOOLS,
    ),
}
_PEER_LIMIT = 20.0


def plot_scaling(path: Path) -> None:
    """Save the plot, and print our growth over the last tenfold step of each panel."""
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    print("| family | rows | time | time grows | peak memory grows |\n|---|---|---|---|---|")
    for axes, (title, (build, sizes, peers)) in zip(
        figure.subplots(1, 3), _PANELS.items(), strict=True
    ):
        mine = {n: measure(partial(build, n), ours, OUR_LIMIT, trace=True) for n in sizes}
        curves = {"matchgraph": [mine[n].seconds for n in sizes]}
        for name, peer in peers.items():
            curves[name] = []
            for n in sizes:
                if (theirs := measure(partial(build, n), peer, _PEER_LIMIT)).fault:
                    break
                curves[name].append(theirs.seconds)
        for name, seconds in curves.items():
            axes.loglog(sizes[: len(seconds)], seconds, "o-", label=name, color=_COLOURS[name])
        axes.set(title=title, xlabel="rows", ylabel="seconds")
        axes.grid(alpha=0.3)
        axes.legend()
        small, large = mine[sizes[-1] // 10], mine[sizes[-1]]
        print(
            f"| {title} | {sizes[-1] // 10:,} to {sizes[-1]:,} "
            f"| {small.seconds:.2g} to {large.seconds:.2g} s "
            f"| {large.seconds / small.seconds:.0f}x "
            f"| {(large.peak_bytes or 0) / (small.peak_bytes or 1):.0f}x |",
            flush=True,
        )
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=100)
