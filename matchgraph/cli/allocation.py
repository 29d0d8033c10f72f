"""The options that give vertices several partners, and the report on who got what."""

from typing import Any

import numpy as np

import matchgraph as mg
from matchgraph.analysis.choices import ranks_of
from matchgraph.cli.rules import group_quotas, other_rules
from matchgraph.cli.side_files import path_of, reading_of
from matchgraph.formats.capacity_tables import CapacityTable, read_capacities_as
from matchgraph.formats.options import Reading
from matchgraph.inputs.labels import folded
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, listing

_SIDES = ("top", "bottom")
_RULES = ("groups", "groups_sheet", "kinds", "each", "together", "apart", "quorum", "criterion")
_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def is_allocation(options: Any) -> bool:
    names = ("capacity", "minimum", "capacities", "capacities_sheet", "balance", *_RULES)
    return any(getattr(options, name, None) for name in names)


def with_limits(
    graph: mg.BipartiteGraph, options: Any, reading: Reading
) -> tuple[mg.BipartiteGraph, dict[str, Any]]:
    """Return the graph with every vertex that has a capacity, and the arguments of `b_matching`."""
    capacity, minimum = list(options.capacity or (1, 1)), list(options.minimum or (0, 0))
    if reading.rank_count and capacity[0] == capacity[1] != 1:
        most = capacity[0] or "inf"
        reading.doubts.append(
            f"the capacity {most} holds for choosers too; for one each, give --capacity 1:{most}"
        )
    rules: list[Any] = []
    if options.capacities or options.capacities_sheet:
        groups, group_notes = None, list[str]()
        if options.groups or options.groups_sheet:
            groups, group_notes = _read_table("groups", options, reading)
        table, notes = _read_table("capacities", options, reading, groups)
        side = _side_named(graph._data, table.labels, table.heading)
        graph, labels = _with_all_listed(graph, side, table, options, reading)
        capacity[side] = [table.limits.capacity.get(text, capacity[side]) for text in labels]
        minimum[side] = [table.limits.minimum.get(text, minimum[side]) for text in labels]
        if groups is not None:
            members = {name: [labels[each] for each in own] for name, own in table.members.items()}
            if empty := [name for name, own in members.items() if not own]:
                reading.doubts.append(f"the groups {listing(empty)} have no members")
            rules += group_quotas(groups.limits, members, _SIDES[side])
        reading.notes += [f"{_SIDES[side]} {notes[0]}", *notes[1:]]
        reading.notes += [f"group {note}" for note in group_notes[:1]] + group_notes[1:]
    elif options.groups or options.groups_sheet:
        raise ValueError(
            "--groups needs --capacities, a table with a column that gives each one's group"
        )
    return graph, {
        "capacity": tuple(capacity),
        "minimum": tuple(minimum),
        "rules": rules + other_rules(graph, options, reading),
        "criterion": options.criterion or "sum",
        "balance": options.balance,
        "time_limit": options.time_limit,
    }


def _read_table(
    name: str, options: Any, reading: Reading, groups: CapacityTable | None = None
) -> tuple[CapacityTable, list[str]]:
    """Return the table of this option, and the notes on it."""
    path, own = path_of(options, name), reading_of(options, name)
    table = read_capacities_as(path, own, groups)
    reading.doubts += [f"{path}: {doubt}" for doubt in own.doubts]
    return table, [f"limits from {path.name}", *own.notes]


def _with_all_listed(
    graph: mg.BipartiteGraph, side: int, table: CapacityTable, options: Any, reading: Reading
) -> tuple[mg.BipartiteGraph, dict[str, Any]]:
    """Return the graph with every vertex of the table, and that side's labels by their text."""
    known = {str(label): label for label in (graph.top, graph.bottom)[side]}
    new = [label for label in table.labels if label not in known]
    if table.limits.capacity:
        _check_spelling(
            [text for text in known if text not in table.limits.capacity], new, options, reading
        )
    if new and graph._data.covariates is not None:
        raise ValueError(f"the capacities are also for {listing(new)}, which no point is called")
    return graph.with_vertices(**{_SIDES[side]: new}), known | {label: label for label in new}


def _side_named(data: GraphData, labels: list[str], heading: str | None) -> int:
    """Return 0 if these are the labels of top vertices, and 1 if of bottom ones."""
    shares = [len(set(labels).intersection(map(str, side))) for side in (data.top, data.bottom)]
    names = [folded(str(name)) for name in data.headings[:2]]
    if not any(shares):
        raise ValueError(
            f"the capacities are for {listing(labels)}, and the problem has none of these; it has "
            f"{listing(data.top, 3)} and {listing(data.bottom, 3)}"
        )
    if all(shares) and heading and folded(heading) in names:
        return names.index(folded(heading))
    gaps = [
        len(side) + len(labels) - 2 * share for side, share in zip(data[:2], shares, strict=True)
    ]
    if all(shares) and gaps[0] == gaps[1]:
        raise ValueError(
            "the capacities fit either side; head their labels with "
            f"{brief(data.headings.top)} or {brief(data.headings.bottom)}"
        )
    return int(gaps[1] < gaps[0] if all(shares) else bool(shares[1]))


def _check_spelling(unlisted: list[str], new: list[str], options: Any, reading: Reading) -> None:
    """A vertex without a capacity is most often another spelling of one that has."""
    spellings = {folded(label): label for label in new}
    twins = [
        f"{brief(each)} and {brief(spellings[folded(each)])}"
        for each in unlisted
        if folded(each) in spellings
    ]
    if unlisted and options.capacity is None:
        cure = f"make {twins[0]} agree" if twins else "add them"
        raise ValueError(
            f"the capacities leave out {listing(unlisted)}; {cure}, or give --capacity for those "
            "that are not listed"
        )
    reading.doubts += [
        f"{twin} were read as two vertices; spell them one way" for twin in twins[:3]
    ]


def choice_counts(matching: Any, reading: Reading) -> list[int]:
    """Return how many pairs are their top vertex's first choice, its second, and so on.

    Where there were no lists of choices, a pair's rank is one more than its top's better edges.
    """
    weights = [weight for *_, weight in matching._weighted_pairs()]
    if reading.rank_count:
        costs = reading.choice_costs
        ranks = [list(costs).index(weight) if costs else weight - 1 for weight in weights]
        return np.bincount(np.array(ranks, int), minlength=reading.rank_count).tolist()
    return np.bincount(ranks_of(matching) - 1).tolist()


def outcome(matching: Any, counts: list[int]) -> list[str]:
    """Return lines on how many got which choice, who was left out, and what is not full."""
    parts = [f"{name} choice {count}" for name, count in zip(_ORDINALS, counts, strict=False)]
    parts += [f"lower {sum(counts[len(parts) :])}"] * (len(counts) > len(parts))
    left_out = matching.unmatched_top
    lines = [", ".join(parts)] * bool(parts)
    lines.append(f"left out: {listing(left_out, 20)[1:-1] if left_out else 'nobody'}")
    if unfilled := getattr(matching, "unfilled_bottom", None):
        shown = [f"{count} at {brief(label)}" for label, count in unfilled.items()]
        lines.append(
            f"empty places: {', '.join(shown[:10])}"
            + f", {sum(unfilled.values())} in all" * (len(shown) > 10)
        )
    return lines
