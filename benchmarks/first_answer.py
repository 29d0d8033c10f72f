"""The first answer of a new process: with an empty cache of kernels, and then with a full one."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import matchgraph

_TEMPLATE = """
import time, numpy as np, matchgraph as mg
rng = np.random.default_rng(0)
{}
started = time.perf_counter()
{}
print(time.perf_counter() - started)
"""
_SPARSE = """
import scipy.sparse
rows, cols = np.arange(5000).repeat(10), rng.integers(5000, size=50_000)
cols[::10] = rows[::10]
problem = scipy.sparse.csr_array((rng.random(50_000), (rows, cols)))
"""
_CITIES = "at = rng.random((50, 2)); problem = np.linalg.norm(at[:, None] - at, axis=2)"

# Each has its input, and the call that is timed.
CASES = {
    "dense, 150 x 150": ("problem = rng.random((150, 150))", "mg.solve(problem)"),
    "dense, 1000 x 1000": ("problem = rng.random((1000, 1000))", "mg.solve(problem)"),
    "sparse, 50,000 edges": (_SPARSE, "mg.solve(problem)"),
    "`b_matching`, 300 x 300": ("problem = rng.random((300, 300))", "mg.b_matching(problem, 3)"),
    "general, 300 vertices": ("half = rng.random((300, 300))", "mg.general.solve(half + half.T)"),
    "points, 3000 a side": (
        "points = rng.random((2, 3000, 2))",
        "mg.solve(mg.BipartiteGraph.from_points(*points))",
    ),
    "tour, 50 cities": (_CITIES, "mg.shortest_tour(problem)"),
    "`precompile`": ("", "mg.precompile()"),
}

_SCRIPT = (
    "import numpy as np; from {} import {} as f; f(np.random.default_rng(0).random((400, 400)))"
)
_OURS = _SCRIPT.format("matchgraph", "solve")
_SCIPY = _SCRIPT.format("scipy.optimize", "linear_sum_assignment")
_SCRIPT_RUNS = 15


class Timing(NamedTuple):
    call: float  # seconds, with the import of our modules
    process: float


class Install:
    """A copy of the package that has its bytecode, as pip leaves it, and no compiled kernel."""

    def __init__(self, package: Path, home: Path) -> None:
        self._home = home
        shutil.copytree(package, home / "matchgraph", ignore=shutil.ignore_patterns("__pycache__"))
        self._run("-m", "compileall", "-q", "matchgraph")

    def empty_the_cache(self) -> None:
        shutil.rmtree(self._home / "cache", ignore_errors=True)

    def time(self, script: str) -> Timing:
        started = time.perf_counter()
        printed = self._run("-c", script)
        return Timing(float(printed or "nan"), time.perf_counter() - started)

    def _run(self, *arguments: str) -> str:
        folders = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), self._home / "cache")
        settings = os.environ | {name: str(folder) for name, folder in folders.items()}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=self._home, env=settings, text=True)


def first_answers(names: list[str], checkout: Path | None) -> Iterator[str]:
    """Yield a Markdown table. Another checkout of this project may be timed in turn with ours."""
    with tempfile.TemporaryDirectory() as folder:
        ours = Install(Path(matchgraph.__file__).parent, Path(folder, "ours"))
        other = Install(checkout / "matchgraph", Path(folder, "other")) if checkout else None
        yield "| first call | empty cache | its process | full cache | its process | other / ours |"
        yield "|---" * 6 + "|"
        for name in names:
            yield _row(name, ours, other)
        yield _against_scipy(ours)


def _row(name: str, ours: Install, other: Install | None) -> str:
    """Ours runs before and after the other, so that a drift in the machine's speed cancels."""
    script = _TEMPLATE.format(*CASES[name])
    before = _from_empty(ours, script)
    theirs = other and _from_empty(other, script)
    cold = Timing(*map(statistics.fmean, zip(before, _from_empty(ours, script), strict=True)))
    warm = min(ours.time(script) for _ in range(3))
    ratio = f"{theirs.call / cold.call:.2f}" if theirs else ""
    times = " | ".join(f"{seconds:.2f} s" for seconds in (*cold, *warm))
    return f"| {name} | {times} | {ratio} |"


def _from_empty(install: Install, script: str) -> Timing:
    install.empty_the_cache()
    return install.time(script)


def _against_scipy(install: Install) -> str:
    install.time(_OURS)
    runs = [[install.time(each).process for each in (_OURS, _SCIPY)] for _ in range(_SCRIPT_RUNS)]
    ours, scipy = map(statistics.median, zip(*runs, strict=True))
    return (
        f"\nWith a full cache, a script that solves 400 x 400 takes {ours:.2f} s, "
        f"and with scipy {scipy:.2f} s: a ratio of {scipy / ours:.2f}."
    )
