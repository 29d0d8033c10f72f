"""`tour`: the shortest route, and the report on it."""

import matchgraph as mg
from matchgraph.cli.job import Job
from matchgraph.cli.output import (
    Report,
    or_null,
)
from matchgraph.formats.rule_tables import unknown
from matchgraph.routing.tour import stops_of


def tour(job: Job) -> Report:
    options, totals, nodes = job.options, job.totals, {str(each): each for each in job.graph.top}
    ends = {name: getattr(options, name) for name in ("start", "end")}
    for name in (name for name, stop in ends.items() if stop not in (None, *nodes)):
        raise ValueError(f"--{name}: {unknown(ends[name], nodes)}")
    if options.open and options.start == options.end is not None:
        raise ValueError("--start and --end are the same stop; leave out --open")
    ends = {name: nodes.get(stop) for name, stop in ends.items()}
    route = mg.shortest_tour(job.graph, options.time_limit, **ends, closed=not options.open)
    summary = f"cost {totals.text(route.cost)}, proved optimal"
    if not route.optimal:
        found = f"cost {totals.text(route.cost)}" if route.nodes else "no tour found"
        summary = (
            f"{found} at the time limit; no tour costs less than {totals.text(route.lower_bound)}"
        )
    numbers = {
        "cost": or_null(totals.number(route.cost)),
        "lower_bound": totals.number(route.lower_bound),
    }
    stops = stops_of(route)
    fields = vars(route) | numbers | {"weights": [weight for *_, weight in stops]}
    rows = [stop[:2] for stop in stops]
    return Report(("stop", "node"), rows, summary, fields, labels=(1,), subject=route)
