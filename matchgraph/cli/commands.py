"""What each command does."""

import sys
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import matchgraph as mg
from matchgraph.cli import handout, points, shipping, why
from matchgraph.cli.allocation import choice_counts, is_allocation, outcome, with_limits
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
from matchgraph.formats.one_set import read_directed, read_undirected
from matchgraph.formats.options import Reading
from matchgraph.formats.read import read_as
from matchgraph.formats.rule_tables import unknown
from matchgraph.kernels import progress
from matchgraph.model.errors import counted
from matchgraph.routing.tour import stops_of

_GOAL = ("maximize", "size", "unmatched_cost", "limit", "exact")


class Job(NamedTuple):
    """A problem that has been read, with all that is needed to solve it and to speak of it."""

    graph: Any  # a `BipartiteGraph`, or for `pair` a `general.Graph`
    options: Any
    reading: Reading
    limits: dict[str, Any]  # the arguments of `b_matching` or `transport` that give amounts
    totals: Totals


def run(options: Any) -> str:
    """Carry out a parsed command, and return what it prints."""
    if options.command == "precompile":
        mg.precompile()
        return "the kernels are compiled"
    if options.output:
        _check_output(options)
    job = _read(options)
    tops, bottoms = job.graph._data.edges.shape
    shape = f"{tops} vertices" if options.command == "pair" else f"{tops} x {bottoms}"
    understood = f"read {shape} as {'; '.join(job.reading.notes)}"
    if options.command == "draw":
        _draw(job)
        return f"{understood}\nsaved {options.output}"
    commands = {
        "solve": _solve,
        "pair": _pair,
        "grow": _grow,
        "rank": _rank,
        "tour": _tour,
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


def _read(options: Any) -> Job:
    settle_numbers(options)
    reading = Reading.of(vars(options))
    reading.other_sheets = sheets_taken(options, options.file)
    graph, limits = _read_graph(options, reading), dict[str, Any]()
    try:
        if _is_transport(options):
            limits = shipping.with_amounts(graph, options, reading)
        elif is_allocation(options):
            graph, limits = with_limits(graph, options, reading)
    finally:
        for doubt in reading.doubts:
            print(f"matchgraph: warning: {printable(doubt)}", file=sys.stderr)
    return Job(graph, options, reading, limits, Totals(graph._data, options, reading.unit))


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


def _goal(options: Any) -> dict[str, Any]:
    given = {name: getattr(options, name, None) for name in _GOAL}
    return {name: value for name, value in given.items() if value is not None}


def _solve(job: Job) -> Report:
    graph, options, reading, limits, totals = job
    asked = [why.find(graph._data, name) for name in options.why or ()]
    matching: Any
    if options.edge_cover:
        matching = _edge_cover(job)
    elif not limits:
        matching = mg.solve(graph, method=options.method, seed=options.seed, **_goal(options))
    elif options.method == "auto":
        matching = mg.b_matching(graph, seed=options.seed, **limits, **_goal(options))
    else:
        raise ValueError("--method is for one partner each; leave it out")
    matching.verify()
    rows: list[Any] = matching._weighted_pairs()
    rows += [(top, None, None) for top in matching.unmatched_top]
    if not (is_study := points.is_study(options)):  # in which most controls are spare
        rows += [(None, bottom, None) for bottom in matching.unmatched_bottom]
    lines, fields = [_summary(matching, job)], _fields(matching, totals)
    own_names = tuple(map(str, matching._columns()))
    report = Report(("top", "bottom", "weight"), rows, "", fields, own_names, (0, 1))
    if limits or reading.rank_count:
        are_points = graph._data.covariates is not None
        fields["choice_counts"] = [] if are_points else choice_counts(matching, reading)
        lines += outcome(matching, fields["choice_counts"])[: 1 if is_study else None]
        sheets = partial(handout.sheets, matching, lines.copy(), limits.get("rules", []))
        report = report._replace(columns=own_names, sheets=sheets)
    if is_study:
        table, fields["standardised_differences"] = points.balance_report(matching)
        lines += ["", *table]
        report = report._replace(columns=own_names)
    if options.edge_cover:
        fields["sets"] = matching.sets
    if limits:
        fields |= _allocation_fields(matching, totals)
    for vertex in asked:
        reasons, facts = why.explain(matching, *vertex, totals)
        lines += ["", *reasons]
        fields.setdefault("why", []).append(facts)
    return report._replace(summary="\n".join(lines))


def _edge_cover(job: Job) -> mg.BMatching:
    options = job.options
    others = options.size, options.unmatched_cost, options.seed
    if job.limits or options.maximize or any(each is not None for each in others):
        raise ValueError("--edge-cover takes only --limit and --exact; leave the other aims out")
    return mg.edge_cover(job.graph, limit=options.limit, exact=options.exact)


def _allocation_fields(matching: mg.BMatching, totals: Totals) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for side, loads in matching.loads._asdict().items():
        fields[f"loads_{side}"] = list(loads.items())
        fields[f"unfilled_{side}"] = list(getattr(matching, f"unfilled_{side}").items())
    bound = or_null(totals.number(matching.lower_bound))
    return fields | {
        "optimal": matching.optimal,
        "proved": matching._is_proved,
        "lower_bound": bound,
    }


def _transport(job: Job) -> Report:
    plan = mg.transport(job.graph, **job.limits, **_goal(job.options))
    plan.verify()
    return shipping.report(plan, job.limits, job.totals)


def _pair(job: Job) -> Report:
    pairing = mg.general.solve(job.graph, seed=job.options.seed, **_goal(job.options))
    totals = job.totals
    pairing.verify()
    rows: list[Any] = pairing._weighted_pairs()
    rows += [(vertex, None, None) for vertex in pairing.unmatched]
    fields = {
        "cost": totals.number(pairing.cost),
        "pairs": pairing.pairs,
        "objective": totals.number(pairing.objective),
        "unmatched": pairing.unmatched,
    }
    names = tuple(map(str, pairing._columns()))
    return Report(names, rows, _summary(pairing, job), fields, labels=(0, 1), subject=pairing)


def _summary(matching: Any, job: Job) -> str:
    total = f"cost {job.totals.text(matching.cost)}"
    if job.options.unmatched_cost is not None:
        total += f", objective {job.totals.text(matching.objective)}"
    status = _status(matching, job) if isinstance(matching, mg.BMatching) else "proved optimal"
    return f"{counted(len(matching), 'pair')}, {total}, {status}"


def _status(matching: mg.BMatching, job: Job) -> str:
    aims = [job.options.criterion] * (job.options.criterion not in (None, "sum"))
    aims = ["even loads"] * (job.options.balance == "first") + aims
    by = f" by {' and then '.join(aims)}" * bool(aims)
    if matching._is_proved:
        return f"proved optimal{by}"
    if matching.optimal:
        return f"optimal{by} according to HiGHS; every rule was checked"
    bound = or_null(matching.lower_bound)
    floor = "" if bound is None else f", but none beats {job.totals.text(bound)}"
    return f"the best found; a better one may exist{floor}; every rule was checked"


def _fields(matching: Any, totals: Totals) -> dict[str, Any]:
    return {
        "cost": totals.number(matching.cost),
        "pairs": matching.pairs,
        "objective": totals.number(matching.objective),
        "unmatched_top": matching.unmatched_top,
        "unmatched_bottom": matching.unmatched_bottom,
    }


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
        islice(mg.ranked(job.graph, **_goal(job.options)), count), start=1
    ):
        progress.report("matchings", place, count)
        matchings.append(_fields(matching, job.totals))
        rows.append(
            (place, matchings[-1]["objective"], "; ".join(f"{u} > {v}" for u, v in matching))
        )
    summary = (
        f"the {count} best" if len(rows) == count else f"{counted(len(rows), 'matching')} in all"
    )
    return Report(("rank", "objective", "pairs"), rows, summary, {"matchings": matchings})


def _tour(job: Job) -> Report:
    options, totals, nodes = job.options, job.totals, {str(each): each for each in job.graph.top}
    ends = {name: getattr(options, name) for name in ("start", "end")}
    for name in (name for name, stop in ends.items() if stop not in (None, *nodes)):
        raise ValueError(f"--{name}: {unknown(ends[name], nodes)}")
    if options.open and options.start == options.end is not None:
        raise ValueError("--start and --end are the same stop; leave out --open")
    ends = {name: nodes.get(stop) for name, stop in ends.items()}
    tour = mg.shortest_tour(job.graph, options.time_limit, **ends, closed=not options.open)
    summary = f"cost {totals.text(tour.cost)}, proved optimal"
    if not tour.optimal:
        found = f"cost {totals.text(tour.cost)}" if tour.nodes else "no tour found"
        summary = (
            f"{found} at the time limit; no tour costs less than {totals.text(tour.lower_bound)}"
        )
    numbers = {
        "cost": or_null(totals.number(tour.cost)),
        "lower_bound": totals.number(tour.lower_bound),
    }
    stops = stops_of(tour)
    fields = vars(tour) | numbers | {"weights": [weight for *_, weight in stops]}
    rows = [stop[:2] for stop in stops]
    return Report(("stop", "node"), rows, summary, fields, labels=(1,), subject=tour)


def _draw(job: Job) -> None:
    from matchgraph.pictures.files import prepare_to_save, save_animation, save_picture

    graph, options = job.graph, job.options
    goal = _goal(options) | job.limits | ({} if options.seed is None else {"seed": options.seed})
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
