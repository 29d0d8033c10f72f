import argparse
import platform
import re
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from benchmarks import charts, cliffs, flow_peers, search
from benchmarks.first_answer import CASES, first_answers
from benchmarks.scaling import measure_growth
from benchmarks.special_routes import special_routes
from benchmarks.table import HEADER, run_row
from benchmarks.workloads import GROUPS
from matchgraph.kernels.threads import usable_cores


class Search(NamedTuple):
    run: Callable[[int, int], search.Report]  # takes the seed and the count
    problems: int
    label: str  # in the chart


SEARCHES = {
    "composed": Search(search.search, 150, "matrices\nagainst scipy, lapx"),
    **{
        name: Search(partial(cliffs.search, name), count, label)
        for name, count, label in (
            ("composed-sparse", 50, "sparse graphs\nagainst OR-Tools, scipy"),
            ("composed-general", 50, "general graphs\nagainst LEMON"),
            ("composed-points", 25, "points\nagainst scipy, lapx"),
        )
    },
    "flows": Search(flow_peers.search, 100, "allocations, transport\nagainst OR-Tools, LEMON, POT"),
}
PACKAGES = ("numpy", "numba", "scipy", "networkx", "ortools", "lapx", "fastlap", "pot")


def main() -> None:
    groups = GROUPS | {"routes": special_routes}
    names = ["first", *SEARCHES, *groups, "scaling"]
    parser = argparse.ArgumentParser("python -m benchmarks", description="Print Markdown tables.")
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(names)}; by default all")
    parser.add_argument("--only", default="", help="run the workloads whose names match this regex")
    parser.add_argument("--charts", type=Path, default=Path("build"), help="a folder; %(default)s")
    parser.add_argument("--seed", type=int, default=800, help="of the composed problems")
    parser.add_argument("--count", type=int, help="of those in each group")
    parser.add_argument("--against", type=Path, help="a checkout to compare first answers with")
    options = parser.parse_args()
    if unknown := [name for name in options.groups if name not in names]:
        parser.error(f"there is no group {unknown[0]}; choose from {', '.join(names)}")
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    print(f"{usable_cores()} cores, Python {platform.python_version()}, {versions}")
    options.charts.mkdir(exist_ok=True)
    ratios: dict[str, list[float]] = {}
    for name in options.groups or names:
        print(f"\n### {name}\n", flush=True)
        if name == "scaling":
            charts.draw_growth(measure_growth(), options.charts / "scaling.png")
            continue
        if name == "first":
            cases = [case for case in CASES if re.search(options.only, case)]
            for line in first_answers(cases, options.against):
                print(line, flush=True)
            continue
        if name in SEARCHES:
            run, count, label = SEARCHES[name]
            text, outcomes = run(options.seed, options.count or count)
            print(text, flush=True)
            if outcomes:
                ratios[label] = [each.ratio for each in outcomes]
                charts.draw_speed(ratios, options.charts / "speed.png")
            continue
        print(HEADER)
        for workload in groups[name]():
            if re.search(options.only, workload.name):
                print(run_row(workload), flush=True)


if __name__ == "__main__":
    main()
