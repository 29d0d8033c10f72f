"""What each command does."""

import sys
from dataclasses import fields
from itertools import islice
from typing import Any

import matchgraph as mg
from matchgraph.cli.output import (
    Report,
    as_json,
    as_table,
    or_null,
    printable,
    replace_file,
    save_csv,
)
from matchgraph.formats.options import Reading
from matchgraph.formats.read import read_as
from matchgraph.kernels import progress

_GOAL = ("maximize", "size", "unmatched_cost", "limit", "exact")


def run(options: Any) -> str:
    """Carry out a parsed command, and return what it prints."""
    if options.command == "precompile":
        mg.precompile()
        return "the kernels are compiled"
    if (
        options.output
        and options.output.exists()
        and options.output.resolve() == options.file.resolve()
    ):
        raise ValueError("--output is the input file; give another name")
    given = vars(options)
    reading = Reading(
        **{each.name: given[each.name] for each in fields(Reading) if each.name in given}
    )
    graph = read_as(options.file, options.format, reading)
    for doubt in reading.doubts:
        print(f"matchgraph: warning: {doubt}", file=sys.stderr)
    tops, bottoms = graph.shape
    understood = f"read {tops} x {bottoms} as {'; '.join(reading.notes)}"
    if options.command == "draw":
        _draw(graph, options)
        return f"{understood}\nsaved {options.output}"
    command = {"solve": _solve, "grow": _grow, "rank": _rank, "tour": _tour}[options.command]
    with progress.shown(sys.stderr.isatty()):
        report = command(graph, options)
    text = as_json(report.fields) if options.json else f"{understood}\n\n{as_table(report)}"
    if options.output:
        save_csv(report, options.output)
    return text


def _goal(options: Any) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _GOAL}


def _solve(graph: mg.BipartiteGraph, options: Any) -> Report:
    matching = mg.solve(graph, method=options.method, **_goal(options))
    matching.verify()
    rows: list[Any] = matching._weighted_pairs()
    rows += [(top, None, None) for top in matching.unmatched_top]
    rows += [(None, bottom, None) for bottom in matching.unmatched_bottom]
    objective = "" if options.unmatched_cost is None else f", objective {matching.objective}"
    summary = f"{len(matching)} pairs, cost {matching.cost}{objective}, proved optimal"
    return Report(("top", "bottom", "weight"), rows, summary, _fields(matching))


def _fields(matching: mg.Matching) -> dict[str, Any]:
    names = ("cost", "pairs", "objective", "unmatched_top", "unmatched_bottom")
    return {name: getattr(matching, name) for name in names}


def _grow(graph: mg.BipartiteGraph, options: Any) -> Report:
    rows: list[Any] = []
    steps = []
    for size, cost, path, _, min1, min2 in mg.grow(graph, explain=True, maximize=options.maximize):
        rows.append((size, min1, min2, cost, " > ".join(map(printable, path))))
        steps.append(
            {"size": size, "min1": or_null(min1), "min2": or_null(min2), "cost": cost, "path": path}
        )
    summary = f"the largest matching has {len(steps)} pairs"
    return Report(("k", "MIN1", "MIN2", "cost", "path"), rows, summary, {"steps": steps})


def _rank(graph: mg.BipartiteGraph, options: Any) -> Report:
    rows: list[Any] = []
    matchings = []
    for place, matching in enumerate(
        islice(mg.ranked(graph, **_goal(options)), options.count), start=1
    ):
        progress.report("matchings", place, options.count)
        rows.append((place, matching.objective, "; ".join(f"{u} > {v}" for u, v in matching)))
        matchings.append(_fields(matching))
    summary = (
        f"the {len(rows)} best" if len(rows) == options.count else f"all {len(rows)} matchings"
    )
    return Report(("rank", "objective", "pairs"), rows, summary, {"matchings": matchings})


def _tour(graph: mg.BipartiteGraph, options: Any) -> Report:
    tour = mg.shortest_tour(graph, options.time_limit)
    summary = f"cost {tour.cost}, proved optimal"
    if not tour.optimal:
        found = f"cost {tour.cost}" if tour.nodes else "no tour found"
        summary = f"{found} at the time limit; no tour costs less than {tour.lower_bound}"
    rows: list[Any] = list(enumerate(tour.nodes, start=1))
    return Report(("stop", "node"), rows, summary, vars(tour) | {"cost": or_null(tour.cost)})


def _draw(graph: mg.BipartiteGraph, options: Any) -> None:
    from matchgraph.pictures.files import save_animation, save_picture

    goal = _goal(options)
    is_of_the_method = options.step or options.kind in ("curve", "animation")
    if is_of_the_method and any(goal[name] not in (None, False) for name in _GOAL[1:]):
        raise ValueError(
            "a step, a curve or an animation takes only --maximize; leave the rest out"
        )
    if options.kind == "animation":
        replace_file(options.output, lambda path: save_animation(graph, path, options.maximize))
        return
    subject: Any = graph
    if is_of_the_method:
        goal = {"maximize": options.maximize}
    if options.step:
        subject = next(islice(mg.grow(graph, **goal), options.step - 1, None), None)
        if subject is None:
            raise ValueError(f"the method ends before step {options.step}; ask for an earlier one")
        goal = {}
    replace_file(options.output, lambda path: save_picture(subject, options.kind, path, goal))
