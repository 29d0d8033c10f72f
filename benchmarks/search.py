"""The search for cliffs: composed problems against the fastest peer on each."""

import math
import multiprocessing
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

import matchgraph as mg
from benchmarks import contenders
from benchmarks.composing import Composed, compose

PEERS = ("lapjvr", "lapjvh", "scipy")

_LEAST_ROWS_COUNTED = 100
_WORST_SHOWN = 5
_ENOUGH_TIME, _MOST_CALLS = 0.05, 25
_PEER_LIMIT, _TIME_TO_SET_UP = 10.0, 0.5  # seconds


class Outcome(NamedTuple):
    name: str
    rows: int
    ours: float
    peers: dict[str, float]  # a peer that was stopped counts as having finished then
    verifying: float

    @property
    def ratio(self) -> float:
        return min(self.peers.values()) / self.ours


class Report(NamedTuple):
    text: str  # in Markdown
    outcomes: list[Outcome]  # of the problems that count


def by_peer(name: str, problem: Composed) -> tuple[Any, Any]:
    """Put the options into the matrix, as someone who knows the peer well would."""
    import lap

    costs, options = problem.matrix, problem.options
    (n, m), price = costs.shape, options.get("unmatched_cost")
    if name != "scipy" and price is not None:
        return getattr(lap, name)(costs, cost_limit=2 * price, return_cost=False)
    if price is not None:
        costs = np.minimum(costs, 2 * price)
    elif "limit" in options:
        limit = options["limit"]
        dear = limit + (limit - float(costs.min()) + 1) * min(n, m)
        costs = np.where(costs <= limit, costs, np.float64(dear))
    elif "size" in options:
        costs = np.zeros((n + m - options["size"],) * 2)
        costs[:n, :m], costs[n:, m:] = problem.matrix, np.inf
    if name == "scipy":
        return linear_sum_assignment(costs, "maximize" in options)
    costs = -costs if "maximize" in options else costs
    return getattr(lap, name)(costs, extend_cost=True, return_cost=False)


def objective(problem: Composed, pairs: tuple[Any, Any]) -> float:
    """Judge anybody's pairs, leaving out those that only pad the matrix. This is not timed."""
    (rows, cols), (n, m), options = pairs, problem.matrix.shape, problem.options
    inside = (rows < n) & (cols < m)
    weights = problem.matrix[rows[inside], cols[inside]].astype(float)
    if (price := options.get("unmatched_cost")) is not None:
        return math.fsum(np.minimum(weights - 2 * price, 0)) + price * (n + m)
    return math.fsum(weights[weights <= options.get("limit", np.inf)])


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """Return the median time of enough calls, and the result."""
    times: list[float] = []
    while sum(times) < _ENOUGH_TIME and len(times) < _MOST_CALLS:
        started = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - started)
    return statistics.median_low(times), result


def time_peers(
    calls: dict[str, Callable[[], tuple[float, Any]]],
) -> tuple[dict[str, float], list[Any]]:
    """Return each peer's time, and the objectives found. One that falls behind is stopped."""
    times: dict[str, float] = {}
    objectives, context = [], multiprocessing.get_context("fork")
    for name, call in calls.items():
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=_send, args=(sender, call))
        child.start()
        times[name] = min([_PEER_LIMIT, *times.values()]) * 1.1
        if receiver.poll(times[name] + _TIME_TO_SET_UP):
            times[name], found = receiver.recv()
            objectives += [found] * math.isfinite(times[name])
        child.kill()
        child.join()
    return times, objectives


def _send(sender: Any, call: Callable[[], Any]) -> None:
    sender.send(call())


def _judged(name: str, problem: Composed) -> tuple[float, float]:
    seconds, pairs = timed(partial(by_peer, name, problem))
    return seconds, objective(problem, pairs)


def race(problem: Composed, peers: tuple[dict[str, float], list[float]]) -> Outcome:
    """Time our solve. Raise unless its proof holds, and no peer found a better matching."""
    matching = mg.solve(problem.matrix, **problem.options)
    verifying, _ = timed(matching.verify)
    seconds, pairs = timed(partial(contenders.ours, problem.matrix, **problem.options))
    ours, sign = objective(problem, pairs), -1 if "maximize" in problem.options else 1
    if any(sign * (ours - theirs) > 1e-9 * abs(ours) + 1e-12 for theirs in peers[1]):
        raise RuntimeError(f"on {problem.name} we found {ours}, and the peers {peers[1]}")
    return Outcome(problem.name, len(problem.matrix), seconds, peers[0], verifying)


def summary(groups: dict[str, list[Outcome]], usual_peer: str) -> str:
    """Return each group's mean, and the first group's worst cases, as Markdown."""
    lines = [f"| problems | count | geometric mean | worst | below 1 | behind {usual_peer} |"]
    lines.append("|---" * 6 + "|")
    for name, group in groups.items():
        if ratios := [each.ratio for each in group]:
            figures = f"{statistics.geometric_mean(ratios):.2f} | {min(ratios):.2f}"
            behind = sum(each.peers[usual_peer] < each.ours for each in group)
            below = sum(ratio < 1 for ratio in ratios)
            lines.append(f"| {name} | {len(group)} | {figures} | {below} | {behind} |")
    lines += ["", "| worst cases | ours | fastest peer | their time / ours |", "|---" * 4 + "|"]
    counted = next(iter(groups.values()))
    for each in sorted(counted, key=lambda each: each.ratio)[:_WORST_SHOWN]:
        peer = min(each.peers, key=each.peers.__getitem__)
        times = f"{each.ours * 1e3:.3g} ms | {peer} {each.peers[peer] * 1e3:.3g} ms"
        lines.append(f"| {each.name} | {times} | {each.ratio:.2f} |")
    leads = sorted((each.ours / each.verifying, each.name) for each in counted)
    mean = statistics.geometric_mean(lead for lead, _ in leads)
    worst = f"{leads[0][0]:.2f} times at worst ({leads[0][1]})"
    lines += ["", f"A solve takes {mean:.2f} times as long as `verify()` in the mean, and {worst}."]
    return "\n".join(lines)


def search(seed: int, count: int) -> Report:
    mg.precompile()
    problems = (compose(seed, index) for index in range(count))
    outcomes = [
        race(problem, time_peers({name: partial(_judged, name, problem) for name in PEERS}))
        for problem in problems
    ]
    counted = [each for each in outcomes if each.rows >= _LEAST_ROWS_COUNTED]
    smaller = [each for each in outcomes if each not in counted]
    return Report(summary({"100 rows and more": counted, "fewer": smaller}, "scipy"), counted)
