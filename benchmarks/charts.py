"""The charts of the manual: speed against the peers, and time against size."""

import statistics
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

Curves = dict[str, dict[int, float]]  # by solver, then by size: seconds

_OURS, _SLOWER, _PEERS = "#0072B2", "#D55E00", ("#D55E00", "#009E73")


def draw_speed(ratios: dict[str, list[float]], path: Path) -> None:
    """Draw a dot for each problem, at the fastest peer's time over ours."""
    figure = Figure(figsize=(9, 1.1 + 0.62 * len(ratios)), layout="constrained")
    axes, rng = figure.subplots(), np.random.default_rng(0)
    for row, group in enumerate(ratios.values()):
        colours = [_OURS if ratio >= 1 else _SLOWER for ratio in group]
        heights = row + rng.uniform(-0.15, 0.25, len(group))
        axes.scatter(group, heights, 12, colours, alpha=0.55, linewidths=0)
        mean = statistics.geometric_mean(group)
        axes.plot([mean, mean], [row - 0.2, row + 0.3], color="black", linewidth=2)
        axes.text(mean, row - 0.24, f"{mean:.1f}x", ha="center", va="bottom", weight="bold")
    axes.axvline(1, color="grey", linewidth=1)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}x")
    axes.set_yticks(range(len(ratios)), list(ratios))
    axes.set_ylim(len(ratios) - 0.55, -0.6)
    axes.set_xlabel("speed over the fastest peer: a dot is one problem, a bar the geometric mean")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100)


def draw_growth(panels: dict[tuple[str, str], Curves], path: Path) -> None:
    """Draw a panel for each title and name of its sizes. Our curve comes first in each."""
    figure = Figure(figsize=(10.5, 6.2), layout="constrained")
    for axes, ((title, unit), curves) in zip(
        figure.subplots(2, 3).flat, panels.items(), strict=True
    ):
        for (name, seconds), colour in zip(curves.items(), (_OURS, *_PEERS), strict=False):
            axes.loglog(list(seconds), list(seconds.values()), "o-", label=name, color=colour)
        axes.set(title=title, xlabel=unit)
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.yaxis.set_major_formatter(lambda at, _: f"{at:g} s" if at >= 1 else f"{at * 1e3:g} ms")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=100)
