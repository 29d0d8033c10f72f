"""Running workloads, and printing them as rows of a Markdown table."""

import functools
import math
import sys

from benchmarks.measure import Measurement, measure
from benchmarks.workloads import FASTEST, Workload

HEADER = "| workload | ours | peak memory | peers | their time / ours |\n|---|---|---|---|---|"
OUR_LIMIT = 300.0

_measure_once = functools.cache(measure)


def run_row(workload: Workload) -> str:
    """Measure one workload, and raise if a peer that finishes has another cost than ours.

    A missed target is reported on standard error, which keeps the table fit for the manual.
    """
    mine = measure(workload.build, workload.ours, OUR_LIMIT, trace=True)
    if mine.fault or mine.cost is None or mine.peak_bytes is None:
        raise RuntimeError(f"matchgraph {mine.fault} on {workload.name}")
    peers = {}
    for name, contender in workload.peers.items():
        theirs = measure(workload.build, contender, workload.limit)
        if theirs.cost is not None and not math.isclose(theirs.cost, mine.cost, rel_tol=1e-9):
            raise RuntimeError(f"{name} found {theirs.cost} on {workload.name}, we {mine.cost}")
        peers[name] = theirs
    if workload.baseline is not None:
        name, build, contender = workload.baseline
        peers[name] = _measure_once(build, contender, OUR_LIMIT, True)
    timings = ", ".join(f"{name} {_duration(theirs)}" for name, theirs in peers.items())

    if valid := [theirs for theirs in peers.values() if theirs.fault in (None, "stopped")]:
        peers[FASTEST] = min(valid, key=lambda theirs: theirs.seconds)
    ratios = []
    for name, target in workload.targets.items():
        ratio, fault = peers[name].seconds / mine.seconds, peers[name].fault
        shown = fault if fault == "failed" else f"{'>' * bool(fault)}{float(f'{ratio:.3g}'):g}"
        ratios.append(f"{name} {shown}")
        if ratio < target:
            print(f"missed: {workload.name}: {ratios[-1]}, target {target:.3g}", file=sys.stderr)
    memory = f"{mine.peak_bytes / 1e6:,.1f} MB"
    if workload.most_bytes is not None and mine.peak_bytes >= workload.most_bytes:
        print(
            f"missed: {workload.name}: {memory}, target {workload.most_bytes:.3g}", file=sys.stderr
        )
    return f"| {workload.name} | {_duration(mine)} | {memory} | {timings} | {', '.join(ratios)} |"


def _duration(measurement: Measurement) -> str:
    seconds, fault = measurement.seconds, measurement.fault
    if fault == "failed":
        return fault
    return ">" * bool(fault) + (
        f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"
    )
