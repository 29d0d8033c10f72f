"""The options that give vertices several partners."""

from typing import Any

import matchgraph as mg
from matchgraph.cli.rules import group_quotas, other_rules
from matchgraph.cli.side_files import path_of, reading_of
from matchgraph.cli.wording import Nouns
from matchgraph.formats.advice import Cure, ReadError, merged
from matchgraph.formats.capacity_tables import (
    CapacityFile,
    CapacityTable,
    open_capacities,
    read_capacities_as,
)
from matchgraph.formats.marks import is_no_choice
from matchgraph.formats.options import Reading
from matchgraph.inputs.headings import are_a_series
from matchgraph.inputs.labels import folded, nearest
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, listing

_LEAST_LIKENESS = 0.8  # of two spellings of one label
_MOST_MENDED = 20
_SIDES = ("top", "bottom")
_RULES = ("groups", "groups_sheet", "kinds", "each", "together", "apart", "quorum", "criterion")


def is_allocation(options: Any) -> bool:
    names = ("capacity", "minimum", "capacities", "capacities_sheet", "balance", *_RULES)
    return any(getattr(options, name, None) for name in names)


def open_limits(options: Any, reading: Reading) -> CapacityFile | None:
    """Open any table of capacities, and tell `reading` which labels it has."""
    if not (getattr(options, "capacities", None) or getattr(options, "capacities_sheet", None)):
        return None
    file = _open("capacities", options)
    reading.listed, reading.ignored_elsewhere = file.labels(), tuple(file.reading.ignore)
    return file


def with_limits(
    graph: mg.BipartiteGraph, options: Any, reading: Reading, file: CapacityFile | None
) -> tuple[mg.BipartiteGraph, dict[str, Any], Nouns]:
    """Return the graph with every vertex that has a capacity, and the arguments of `b_matching`."""
    listed_as = ["", ""]
    capacity, minimum = list(options.capacity or (1, 1)), list(options.minimum or (0, 0))
    if reading.rank_count and capacity[0] == capacity[1] != 1:
        most = capacity[0] or "inf"
        reading.doubt(
            f"the capacity {most} holds for choosers too",
            Cure("for one place each", {"capacity": f"1:{most}"}),
        )
    rules: list[Any] = []
    if file is not None:
        groups, group_notes = None, list[str]()
        if options.groups or options.groups_sheet:
            groups, group_notes = _read_table(_open("groups", options), reading)
        known = {str(label) for side in graph._data[:2] for label in side}
        table, notes = _read_table(file, reading, groups, known)
        side = _side_named(graph._data, table.labels, table.heading)
        listed_as[side] = table.heading
        graph, labels = _with_all_listed(graph, side, table, options, reading)
        capacity[side] = [table.limits.capacity.get(text, capacity[side]) for text in labels]
        minimum[side] = [table.limits.minimum.get(text, minimum[side]) for text in labels]
        if groups is not None:
            members = {name: [labels[each] for each in own] for name, own in table.members.items()}
            if empty := [name for name, own in members.items() if not own]:
                reading.doubt(f"the groups {listing(empty)} have no members")
            rules += group_quotas(groups.limits, members, _SIDES[side])
        reading.notes += notes
        reading.notes += [f"group {note}" for note in group_notes[:1]] + group_notes[1:]
    elif options.groups or options.groups_sheet:
        raise ValueError(
            "--groups needs --capacities, a table with a column that gives each one's group"
        )
    limits = {
        "capacity": tuple(capacity),
        "minimum": tuple(minimum),
        "rules": rules + other_rules(graph, options, reading),
        "criterion": options.criterion or "sum",
        "balance": options.balance,
        "time_limit": options.time_limit,
    }
    return graph, limits, Nouns.of(graph._data, listed_as)


def _open(name: str, options: Any) -> CapacityFile:
    """A number in --ignore is a column of the main table."""
    ignorable = [each for each in options.ignore or () if not each.isdecimal()]
    return open_capacities(path_of(options, name), reading_of(options, name), ignorable)


def _read_table(
    file: CapacityFile, reading: Reading, *context: Any
) -> tuple[CapacityTable, list[str]]:
    """Return the table in a file, and the notes on it."""
    table = read_capacities_as(file, *context)
    reading.doubts += [doubt.at(file.path) for doubt in file.reading.doubts]
    return table, [f"limits from {file.path.name}", *file.reading.notes]


def _with_all_listed(
    graph: mg.BipartiteGraph, side: int, table: CapacityTable, options: Any, reading: Reading
) -> tuple[mg.BipartiteGraph, dict[str, Any]]:
    """Return the graph with every vertex of the table, and that side's labels by their text."""
    known = {str(label): label for label in (graph.top, graph.bottom)[side]}
    new = [label for label in table.labels if label not in known]
    if table.limits.capacity:
        unlisted = [text for text in known if text not in table.limits.capacity]
        _check_unlisted(unlisted, table.labels, bool(side and reading.rank_count), options, reading)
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


def _check_unlisted(
    unlisted: list[str], listed: list[str], are_choices: bool, options: Any, reading: Reading
) -> None:
    """A label without a capacity is most often a misspelling, or no real choice at all."""
    guesses = {each: nearest(each, listed, _LEAST_LIKENESS) for each in unlisted[:_MOST_MENDED]}
    twins = {
        each: twin
        for each, twin in guesses.items()
        if twin is not None and (folded(each) == folded(twin) or not are_a_series([each, twin]))
    }
    can_mend = reading.format in ("csv", "xlsx") and len(unlisted) <= _MOST_MENDED
    mending: dict[str, Any] = {"rename": twins} if twins else {}
    hint = "".join(f"; for {brief(a)}, did you mean {brief(b)}?" for a, b in [*twins.items()][:1])
    if unlisted and options.capacity is None:
        others = [each for each in unlisted if each not in twins]
        dropping = {"missing" if are_choices else "ignore": others} if others else {}
        purposes = ["to respell that"] * bool(twins) + [
            f"to leave out {listing(others)[1:-1]}"
        ] * bool(others)
        cures = [Cure(", and ".join(purposes), merged(mending, dropping))] * can_mend
        one_each = Cure("to give one place to each that is not listed", {"capacity": "1:1"})
        is_meant = not twins and not all(map(is_no_choice, others))
        raise ReadError(
            f"the capacities leave out {listing(unlisted)}{hint or '; add them'}",
            *cures,
            *[one_each] * (is_meant or not cures),
        )
    if twins:
        cures = [Cure("if so", mending)] * can_mend
        reading.doubt(f"the capacities leave out {listing(list(twins))}{hint}", *cures)
