"""The supplies and demands of `transport`, and the report on what goes where."""

import math
from fractions import Fraction
from pathlib import Path
from typing import Any

import matchgraph as mg
from matchgraph.cli.output import Report
from matchgraph.cli.side_files import reading_of
from matchgraph.cli.totals import Totals
from matchgraph.formats.amount_tables import read_amounts_as
from matchgraph.formats.options import Reading
from matchgraph.inputs.labels import nearest
from matchgraph.model.errors import brief, counted, listing

_MOST_SHOWN = 10


def with_amounts(graph: mg.BipartiteGraph, options: Any, reading: Reading) -> dict[str, Any]:
    """Return the arguments of `transport` that are amounts."""
    if options.supply is None or options.demand is None:
        raise ValueError("give both --supply and --demand, each a file or one number for all")
    return {
        "supply": _side(graph.top, graph.bottom, "supply", options, reading),
        "demand": _side(graph.bottom, graph.top, "demand", options, reading),
        "amount": options.amount,
        "edge_capacity": options.edge_capacity,
    }


def _side(labels: Any, others: Any, role: str, options: Any, reading: Reading) -> Any:
    if not isinstance(path := getattr(options, role), Path):
        return path
    own = reading_of(options, role)
    own.decimal = options.decimal
    names, amounts = read_amounts_as(path, role, own)
    reading.doubts += [doubt.at(path) for doubt in own.doubts]
    reading.notes += [f"{role} from {path.name}", *own.notes]
    if names is None:
        return amounts
    given, known = dict(zip(names, amounts, strict=True)), list(map(str, labels))
    missing, strangers = (
        [each for each in known if each not in given],
        sorted(given.keys() - set(known)),
    )
    if missing and len(missing) == len(known) and given.keys() & set(map(str, others)):
        raise ValueError(
            f"{path} lists the {'columns' if role == 'supply' else 'rows'} of the costs, and the "
            "supplies go with the rows; swap --supply and --demand"
        )
    if missing:
        twin = nearest(missing[0], strangers)
        cure = "add what is missing, or leave it out of the costs with --ignore"
        cure = cure if twin is None else f"make {brief(missing[0])} and {brief(twin)} agree"
        raise ValueError(f"{path} has no {role} for {listing(missing)}; {cure}")
    if idle := [each for each in strangers if given[each] != 0]:
        reading.doubt(f"{path}: {listing(idle)} have no costs, and were left out; add their costs")
    return [given[each] for each in known]


def report(plan: mg.Transport, amounts: dict[str, Any], totals: Totals) -> Report:
    """Return the flows, and a summary that says what stays behind and what is not met."""
    rows = plan._weighted_pairs()
    totals.allow_factors([amount for *_, amount in rows])
    routes = counted(len(plan), "route")
    lines = [f"{plan.amount} moved on {routes}, cost {totals.text(plan.cost)}, proved optimal"]
    flows = [(top, bottom, amount) for top, bottom, _, amount in rows]
    fields = {"cost": totals.number(plan.cost), "amount": plan.amount, "flows": flows}
    doubt = Fraction(plan._grain.number(plan._terms.leeway))
    for name, role, loads in zip(
        ("unsent", "unmet"), ("supply", "demand"), plan.loads, strict=True
    ):
        stated = amounts[role] if isinstance(amounts[role], list) else [amounts[role]] * len(loads)
        fields[name] = left = [
            (label, type(load)(most) - load)
            for (label, load), most in zip(loads.items(), stated, strict=True)
            if most not in (None, math.inf) and Fraction(most) - Fraction(load) > doubt
        ]
        if left:
            shown = ", ".join(f"{amount} at {brief(label)}" for label, amount in left[:_MOST_SHOWN])
            more = f", and more at {len(left) - _MOST_SHOWN} others" * (len(left) > _MOST_SHOWN)
            lines.append(f"{name}: {shown}{more}")
    return Report(tuple(map(str, plan._columns())), rows, "\n".join(lines), fields, labels=(0, 1))
