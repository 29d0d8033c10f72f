"""The options that give vertices several partners, and the report on who got what."""

from typing import Any

import numpy as np

import matchgraph as mg
from matchgraph.formats.capacity_tables import read_capacities_as
from matchgraph.formats.options import Reading
from matchgraph.inputs.labels import folded
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, listing
from matchgraph.model.instance import prepare

_SIDES = ("top", "bottom")
_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def is_allocation(options: Any) -> bool:
    names = ("capacity", "minimum", "capacities", "capacities_sheet", "balance")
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
    if options.capacities or options.capacities_sheet:
        path = options.capacities or options.file
        own = Reading(
            sheet=options.capacities_sheet, encoding=options.encoding, max_bytes=options.max_bytes
        )
        table, heading = read_capacities_as(path, own)
        reading.doubts += [f"{path}: {doubt}" for doubt in own.doubts]
        labels = list(table.capacity or table.minimum)
        side = _side_named(graph._data, labels, heading)
        known = {str(label): label for label in (graph.top, graph.bottom)[side]}
        new = [label for label in labels if label not in known]
        if table.capacity:
            _check_spelling(
                [text for text in known if text not in table.capacity], new, options, reading
            )
        if new and options.points:
            raise ValueError(
                f"the capacities are also for {listing(new)}, which no point is called"
            )
        graph = graph.with_vertices(**{_SIDES[side]: new})
        for limits, given in ((capacity, table.capacity), (minimum, table.minimum)):
            limits[side] = [given.get(text, limits[side]) for text in [*known, *new]]
        reading.notes += [f"{_SIDES[side]} limits from {path.name}", *own.notes]
    return graph, {
        "capacity": tuple(capacity),
        "minimum": tuple(minimum),
        "balance": options.balance,
    }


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
    data, goal = matching._data, matching._goal
    weights = [weight for *_, weight in matching._weighted_pairs()]
    if reading.rank_count:
        costs = reading.choice_costs
        ranks = [list(costs).index(weight) if costs else weight - 1 for weight in weights]
        return np.bincount(np.array(ranks, int), minlength=reading.rank_count).tolist()
    edges = prepare(data, goal._replace(limit=None, prices=None)).edges.compressed()
    ranks = []
    for row, col in zip(matching.rows.tolist(), matching.cols.tolist(), strict=True):
        span = slice(*edges.row_start[row : row + 2])
        row_weights = edges.weights[span]
        own = row_weights[edges.cols[span] == col][0]
        ranks.append(np.count_nonzero(row_weights > own if goal.maximize else row_weights < own))
    return np.bincount(np.array(ranks, int)).tolist()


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
