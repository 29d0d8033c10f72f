"""Running workloads, and printing them as rows of a Markdown table."""

import functools
import math

from benchmarks.contenders import ours
from benchmarks.measure import Measurement, measure
from benchmarks.workloads import FASTEST, SQUARE, Workload

HEADER = (
    "| workload | ours | peak memory | peers | their time / ours (target) |\n|---|---|---|---|---|"
)
OUR_LIMIT = 300.0

_measure_once = functools.cache(measure)


def run_row(workload: Workload) -> str:
    """Measure one workload, and raise if a peer that finishes has another cost than ours."""
    mine = measure(workload.build, workload.ours, OUR_LIMIT, trace=True)
    if mine.fault or mine.cost is None or mine.peak_bytes is None:
        raise RuntimeError(f"matchgraph {mine.fault} on {workload.name}")
    peers = {}
    for name, contender in workload.peers.items():
        theirs = measure(workload.build, contender, workload.limit)
        if theirs.cost is not None and not math.isclose(theirs.cost, mine.cost, rel_tol=1e-9):
            raise RuntimeError(f"{name} found {theirs.cost} on {workload.name}, we {mine.cost}")
        peers[name] = theirs
    if workload.square is not None:
        peers[SQUARE] = _measure_once(workload.square, ours, OUR_LIMIT, True)
    timings = ", ".join(f"{name} {_duration(theirs)}" for name, theirs in peers.items())

    if valid := [theirs for theirs in peers.values() if theirs.fault in (None, "stopped")]:
        peers[FASTEST] = min(valid, key=lambda theirs: theirs.seconds)
    ratios = ", ".join(
        _ratio(name, peers[name], mine, target) for name, target in workload.targets.items()
    )
    memory = f"{mine.peak_bytes / 1e6:,.1f} MB"
    if workload.most_bytes is not None:
        memory = _judged(
            f"{memory} ({workload.most_bytes / 1e6:,.0f})", mine.peak_bytes < workload.most_bytes
        )
    return f"| {workload.name} | {_duration(mine)} | {memory} | {timings} | {ratios} |"


def _ratio(name: str, theirs: Measurement, mine: Measurement, target: float) -> str:
    if theirs.fault == "failed":
        return f"{name} {theirs.fault}"
    ratio = theirs.seconds / mine.seconds
    return _judged(
        f"{name} {'>' * bool(theirs.fault)}{float(f'{ratio:.3g}'):g} ({round(target, 2):g})",
        ratio >= target,
    )


def _judged(text: str, met: bool) -> str:
    return text if met else f"**{text}, missed**"


def _duration(measurement: Measurement) -> str:
    seconds, fault = measurement.seconds, measurement.fault
    if fault == "failed":
        return fault
    return ">" * bool(fault) + (
        f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"
    )
