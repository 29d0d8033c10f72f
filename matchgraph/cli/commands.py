"""Carrying out a command: reading its problem, solving it, and saving the answer."""

import sys
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

import matchgraph as mg
from matchgraph.cli import points, shipping, solving, touring
from matchgraph.cli.allocation import is_allocation, open_limits, with_limits
from matchgraph.cli.job import Job, goal_of
from matchgraph.cli.output import (
    Report,
    as_json,
    as_table,
    or_null,
    printable,
    replace_file,
    require_savable,
    save,
)
from matchgraph.cli.side_files import sheets_taken
from matchgraph.cli.totals import Totals, settle_numbers
from matchgraph.cli.wording import Nouns, why_infeasible
from matchgraph.formats.advice import Doubt
from matchgraph.formats.one_set import read_directed, read_undirected
from matchgraph.formats.options import Reading
from matchgraph.formats.read import read_as
from matchgraph.kernels import progress
from matchgraph.model.errors import counted


class Unsolvable(Exception):
    """An `InfeasibleError`, which is the cause, in the table's own words."""

    def __init__(self, doubt: Doubt) -> None:
        self.doubt = doubt


def run(options: Any, warn: Callable[[Doubt], None]) -> str:
    """Carry out a parsed command, and return what it prints."""
    if options.command == "precompile":
        mg.precompile()
        return "the kernels are compiled"
    if options.output:
        _check_output(options)
    job = _read(options, warn)
    try:
        return _answer(job)
    except mg.InfeasibleError as error:
        if options.command == "tour":  # whose matchings are its own affair
            raise Unsolvable(Doubt(str(error))) from error
        doubt = why_infeasible(error, job.graph._data, job.nouns, job.reading)
        raise Unsolvable(doubt) from error


def _answer(job: Job) -> str:
    options = job.options
    tops, bottoms = job.graph._data.edges.shape
    shape = f"{tops} to pair" if options.command == "pair" else f"{tops} x {bottoms}"
    understood = f"read {shape} as {'; '.join(job.reading.notes)}"
    if options.command == "draw":
        _draw(job)
        return f"{understood}\nsaved {options.output}"
    commands = {
        "solve": solving.solve,
        "pair": solving.pair,
        "grow": _grow,
        "rank": _rank,
        "tour": touring.tour,
        "transport": _transport,
    }
    command = commands[options.command]
    with progress.shown(sys.stderr.isatty()):
        report = command(job)
    text = as_json(report.fields) if options.json else f"{understood}\n\n{as_table(report)}"
    if options.json and job.reading.left_out:  # JSON has no first line to say so
        print(f"matchgraph: {understood}", file=sys.stderr)
    if _wants_a_picture(options):
        from matchgraph.pictures.files import save_picture

        replace_file(options.output, lambda path: save_picture(report.subject, "graph", path, {}))
    elif options.output:
        save(report, options.output)
    return text


def _check_output(options: Any) -> None:
    inputs = [
        each for name, each in vars(options).items() if isinstance(each, Path) and name != "output"
    ]
    listed = [vars(options).get(flag) or () for flag in ("together", "apart")]
    inputs += [Path(words[0]) for given in listed for words in given if len(words) == 1]
    if options.output.exists() and any(
        options.output.resolve() == each.resolve() for each in inputs
    ):
        raise ValueError("--output is an input file; give another name")
    if _wants_a_picture(options):
        from matchgraph.pictures.files import prepare_to_save

        prepare_to_save(options.output, is_animation=False)
    elif options.command != "draw":
        require_savable(options.output)


def _wants_a_picture(options: Any) -> bool:
    suffix = options.output.suffix.lower() if options.output else None
    return options.command in ("pair", "tour") and suffix in (".png", ".svg", ".pdf", ".jpg")


def _read(options: Any, warn: Callable[[Doubt], None]) -> Job:
    settle_numbers(options)
    reading = Reading.of(vars(options))
    reading.other_sheets = sheets_taken(options, options.file)
    try:
        capacities = open_limits(options, reading)
        graph, limits = _read_graph(options, reading), dict[str, Any]()
        nouns = Nouns.of(graph._data)
        if _is_transport(options):
            limits = shipping.with_amounts(graph, options, reading)
        elif is_allocation(options):
            graph, limits, nouns = with_limits(graph, options, reading, capacities)
    finally:
        for doubt in reading.doubts:
            warn(doubt)
    return Job(graph, options, reading, limits, Totals(graph._data, options, reading.unit), nouns)


def _is_transport(options: Any) -> bool:
    given = {name for name, value in vars(options).items() if value not in (None, False)}
    if options.command != "transport" and not given & {"supply", "demand"}:
        return False
    if options.command == "draw" and (
        is_allocation(options) or given & {"size", "unmatched_cost", "seed"}
    ):
        raise ValueError(
            "--supply and --demand do not go with the options of a matching; leave those out"
        )
    return True


def _read_graph(options: Any, reading: Reading) -> Any:
    graph = points.read_points(options, reading)
    if options.command == "pair":
        return graph or mg.general.Graph(read_undirected(options.file, options.format, reading))
    if options.command == "tour" and graph is None:
        return mg.BipartiteGraph(
            read_directed(options.file, options.format, reading, options.both_ways)
        )
    return graph or read_as(options.file, options.format, reading)


def _transport(job: Job) -> Report:
    plan = mg.transport(job.graph, **job.limits, **goal_of(job.options))
    plan.verify()
    return shipping.report(plan, job.limits, job.totals)


def _grow(job: Job) -> Report:
    rows: list[Any] = []
    steps = []
    for step in mg.grow(job.graph, explain=True, maximize=job.options.maximize):
        size, path = step.size, step.path
        min1, min2, cost = map(job.totals.number, (step.min1, step.min2, step.cost))
        rows.append((size, min1, min2, cost, " > ".join(map(printable, path))))
        steps.append(
            {"size": size, "min1": or_null(min1), "min2": or_null(min2), "cost": cost, "path": path}
        )
    summary = f"the largest matching has {counted(len(steps), 'pair')}"
    return Report(("k", "MIN1", "MIN2", "cost", "path"), rows, summary, {"steps": steps})


def _rank(job: Job) -> Report:
    rows: list[Any] = []
    matchings, count = [], job.options.count
    for place, matching in enumerate(
        islice(mg.ranked(job.graph, **goal_of(job.options)), count), start=1
    ):
        progress.report("matchings", place, count)
        matchings.append(solving.fields_of(matching, job.totals))
        rows.append(
            (place, matchings[-1]["objective"], "; ".join(f"{u} > {v}" for u, v in matching))
        )
    summary = (
        f"the {count} best" if len(rows) == count else f"{counted(len(rows), 'matching')} in all"
    )
    return Report(("rank", "objective", "pairs"), rows, summary, {"matchings": matchings})


def _draw(job: Job) -> None:
    from matchgraph.pictures.files import prepare_to_save, save_animation, save_picture

    graph, options = job.graph, job.options
    goal = goal_of(options) | job.limits | ({} if options.seed is None else {"seed": options.seed})
    is_of_the_method = options.step or options.kind in ("curve", "animation")
    given = (value for name, value in goal.items() if name != "maximize")
    if is_of_the_method and any(value is not None and value is not False for value in given):
        raise ValueError(
            "a step, a curve or an animation takes only --maximize; leave the rest out"
        )
    prepare_to_save(options.output, is_animation=options.kind == "animation")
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
