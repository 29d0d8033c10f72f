"""`solve` and `pair`: the best matching, and the report on it."""

from functools import partial
from typing import Any

import matchgraph as mg
from matchgraph.cli import handout, points, why
from matchgraph.cli.job import Job, goal_of
from matchgraph.cli.output import Report, or_null
from matchgraph.cli.summary import choice_counts, choice_line, shortfalls
from matchgraph.cli.totals import Totals
from matchgraph.cli.wording import line
from matchgraph.model.errors import brief, counted


def solve(job: Job) -> Report:
    graph, options, reading, limits, totals, nouns = job
    asked = [why.find(graph._data, name) for name in options.why or ()]
    matching: Any
    if options.edge_cover:
        matching = _edge_cover(job)
    elif not limits:
        matching = mg.solve(graph, method=options.method, seed=options.seed, **goal_of(options))
    elif options.method == "auto":
        matching = mg.b_matching(graph, seed=options.seed, **limits, **goal_of(options))
    else:
        raise ValueError("--method is for one partner each; leave it out")
    matching.verify()
    rows: list[Any] = matching._weighted_pairs()
    rows += [(top, None, None) for top in matching.unmatched_top]
    if not (is_study := points.is_study(options)):  # in which most controls are spare
        rows += [(None, bottom, None) for bottom in matching.unmatched_bottom]
    lines, fields = [_summary(matching, job)], fields_of(matching, totals)
    own_names = tuple(map(str, matching._columns()))
    report = Report(("top", "bottom", "weight"), rows, "", fields, own_names, (0, 1))
    if is_allocation := bool(limits or reading.rank_count):
        are_points = graph._data.covariates is not None
        fields["choice_counts"] = [] if are_points else choice_counts(matching, reading)
        lines += [choice_line(fields["choice_counts"], len(matching))] * bool(reading.ranks)
    are_choosers = bool(reading.ranks) and is_allocation
    lines += shortfalls(matching, nouns, are_choosers, is_study)
    if is_allocation:
        sheets = partial(
            handout.sheets,
            matching,
            lines.copy(),
            limits.get("rules", []),
            not (are_choosers or is_study),
        )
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


def pair(job: Job) -> Report:
    pairing = mg.general.solve(job.graph, seed=job.options.seed, **goal_of(job.options))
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
    lines = [_summary(pairing, job)]
    lines += [line("left out", list(map(brief, pairing.unmatched)))] * bool(pairing.unmatched)
    return Report(names, rows, "\n".join(lines), fields, labels=(0, 1), subject=pairing)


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


def fields_of(matching: Any, totals: Totals) -> dict[str, Any]:
    return {
        "cost": totals.number(matching.cost),
        "pairs": matching.pairs,
        "objective": totals.number(matching.objective),
        "unmatched_top": matching.unmatched_top,
        "unmatched_bottom": matching.unmatched_bottom,
    }
