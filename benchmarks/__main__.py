import argparse
import platform
import re
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path

from benchmarks import cliffs, flow_peers, search
from benchmarks.first_answer import CASES, first_answers
from benchmarks.scaling import plot_scaling
from benchmarks.special_routes import special_routes
from benchmarks.table import HEADER, run_row
from benchmarks.workloads import GROUPS
from matchgraph.kernels.threads import usable_cores

SEARCHES: dict[str, Callable[[int, int], str]] = {
    "composed": search.search,
    **{name: partial(cliffs.search, name) for name in cliffs.FAMILIES},
    "flows": flow_peers.search,
}
PACKAGES = ("numpy", "numba", "scipy", "networkx", "ortools", "lapx", "fastlap", "pot")


def main() -> None:
    groups = GROUPS | {"routes": special_routes}
    names = ["first", *SEARCHES, *groups, "scaling"]
    parser = argparse.ArgumentParser("python -m benchmarks", description="Print Markdown tables.")
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(names)}; by default all")
    parser.add_argument("--only", default="", help="run the workloads whose names match this regex")
    parser.add_argument("--plot", type=Path, default=Path("build/scaling.png"), help="%(default)s")
    parser.add_argument("--seed", type=int, default=200, help="of the composed problems")
    parser.add_argument("--count", type=int, default=150, help="of those; %(default)s")
    parser.add_argument("--against", type=Path, help="a checkout to compare first answers with")
    options = parser.parse_args()
    if unknown := [name for name in options.groups if name not in names]:
        parser.error(f"there is no group {unknown[0]}; choose from {', '.join(names)}")
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    print(f"{usable_cores()} cores, Python {platform.python_version()}, {versions}")
    for name in options.groups or names:
        print(f"\n### {name}\n", flush=True)
        if name == "scaling":
            plot_scaling(options.plot)
            continue
        if name == "first":
            cases = [case for case in CASES if re.search(options.only, case)]
            for line in first_answers(cases, options.against):
                print(line, flush=True)
            continue
        if name in SEARCHES:
            print(SEARCHES[name](options.seed, options.count))
            continue
        print(HEADER)
        for workload in groups[name]():
            if re.search(options.only, workload.name):
                print(run_row(workload), flush=True)


if __name__ == "__main__":
    main()
