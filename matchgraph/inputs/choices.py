"""Input as lists of choices, best first."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain, repeat
from typing import Any

import numpy as np

from matchgraph.inputs.frames import cells_as_labels, is_numbered, library_of, opened
from matchgraph.inputs.headings import names_people, rank_of_choice
from matchgraph.inputs.labels import (
    as_list,
    compact,
    distinct_labels,
    is_absent,
    lookalike_pairs,
    misspellings,
    number_vertices,
    spelling_doubt,
)
from matchgraph.inputs.weights import read_column
from matchgraph.model.data import GraphData, Headings
from matchgraph.model.edges import SparseEdges, starts_of
from matchgraph.model.errors import brief, counted
from matchgraph.model.memory import require_room


def choosers_and_lists(choices: Any) -> tuple[list[Any], list[Any]]:
    """Take a mapping apart, or a frame that has a row for each chooser."""
    library = library_of(choices)
    if library is None or getattr(choices, "ndim", 2) == 1:
        if not hasattr(choices, "items"):
            raise TypeError(f"choices is {brief(choices)}; pass a dict from each chooser to a list")
        return [key for key, _ in choices.items()], [each for _, each in choices.items()]
    table = opened(choices)
    columns = {name: cells_as_labels(table.get_column(name)) for name in table.columns}
    ranked = sorted(
        filter(lambda name: rank_of_choice(str(name)), columns),
        key=lambda name: rank_of_choice(str(name)) or 0,
    )
    others = [name for name in columns if name not in ranked]
    if library == "pandas" and not is_numbered(choices):
        choosers = choices.index.tolist()
    elif not others:
        choosers = list(range(len(table)))
    elif not ranked and _has_a_list_in_each_column(columns):
        return list(columns), list(columns.values())
    else:
        choosers = columns.pop(next((e for e in others if names_people(str(e))), others[0]))
    if len(set(choosers)) < len(choosers):
        repeated = Counter(choosers).most_common(1)[0][0]
        raise ValueError(f"{brief(repeated)} has several rows of choices; keep one")
    return choosers, list(
        zip(*map(columns.__getitem__, ranked if ranked[1:] else columns), strict=True)
    )


def _has_a_list_in_each_column(columns: dict[Any, list[Any]]) -> bool:
    """A frame that was made from a dict of lists has choices in its first column too."""
    first, *others = lists = [[e for e in cells if not _is_blank(e)] for cells in columns.values()]
    is_shared = any(not set(first).isdisjoint(each) for each in others)
    is_heading = names_people(str(next(iter(columns))))
    return is_shared and not is_heading and all(len(set(each)) == len(each) for each in lists)


def spelling_doubts(ranks: GraphData) -> Iterator[str]:
    for pair in lookalike_pairs(ranks.bottom):
        yield f"{spelling_doubt(*pair)}; if they are one, spell it one way"
    counts = np.bincount(ranks.edges.compressed().cols, minlength=len(ranks.bottom)).tolist()
    for slip, label in misspellings(dict(zip(ranks.bottom, counts, strict=True))).items():
        yield f"{brief(slip)} was read as a choice of its own; did you mean {brief(label)}?"


def read_choices(choosers: list[Any], lists: Iterable[Any]) -> tuple[GraphData, list[str]]:
    """Convert each chooser's list, so that an edge weighs its rank. Also return any doubts.

    None or a blank leaves a rank out, and a list or a set within the list is a tie.
    """
    lists = list(map(_as_choices, choosers, lists))
    top = compact(distinct_labels(as_list(choosers), "the keys"))
    chosen, lengths = list(chain.from_iterable(lists)), list(map(len, lists))
    rows = np.repeat(np.arange(len(top)), lengths)
    ranks = np.arange(len(rows)) - starts_of(lengths)[rows].astype(np.int64) + 1
    if not {list, set}.isdisjoint(map(type, chosen)):
        ties = [_as_tie(each) for each in chosen]
        rows, ranks = (each.repeat(list(map(len, ties))) for each in (rows, ranks))
        chosen = list(chain.from_iterable(ties))
    chosen = as_list(chosen)
    try:
        named = [label for label in dict.fromkeys(chosen) if not _is_blank(label)]
    except TypeError as error:
        raise TypeError(f"the choices hold an {error}; use strings, numbers or tuples") from None
    bottom, positions = number_vertices(named, "the choices")
    require_room(len(top), len(bottom))
    position = dict(zip(named, positions.tolist(), strict=True))
    cols = np.fromiter(map(position.get, chosen, repeat(-1)), np.int64, len(chosen))
    given = np.flatnonzero(cols >= 0)
    is_first = np.zeros(len(given), bool)
    is_first[np.unique((rows * len(bottom) + cols)[given], return_index=True)[1]] = True
    doubts = [
        f"{brief(top[rows[at]])} chose {brief(chosen[at])} twice; the better rank counts"
        for at in given[~is_first]
    ]
    kept = given[is_first]
    stored, unit, extent = read_column(ranks[kept], str)
    starts = starts_of(np.bincount(rows[kept], minlength=len(top)))
    edges = SparseEdges((len(top), len(bottom)), starts, cols[kept].astype(np.uint32), stored)
    return GraphData(top, bottom, edges, unit, extent, headings=Headings(weight="rank")), doubts


def with_rank_costs(ranks: GraphData, costs: Sequence[Any] | None) -> GraphData:
    """Return the graph of `read_choices` with each rank's cost in its place."""
    if costs is None:
        return ranks
    if len(costs) < (longest := int(ranks.edges.weights.max(initial=0))):
        raise ValueError(
            f"there are costs for {counted(len(costs), 'rank')}, and lists of {longest}; add more"
        )
    stored, unit, extent = read_column(as_list(costs), lambda rank: f"the cost of rank {rank + 1}")
    edges = ranks.edges.with_weights(stored[ranks.edges.weights - 1])
    headings = ranks.headings._replace(weight="rank" if isinstance(costs, range) else "cost")
    return ranks._replace(edges=edges, unit=unit, extent=extent, headings=headings)


def _is_blank(label: Any) -> bool:
    return is_absent(label) or (isinstance(label, str) and not label.strip())


def _as_tie(entry: Any) -> list[Any]:
    if isinstance(entry, set):
        return sorted(entry, key=repr)  # so that the hash seed cannot move a tie
    return entry if isinstance(entry, list) else [entry]


def _as_choices(chooser: Any, choices: Any) -> list[Any]:
    if isinstance(choices, str | bytes | Set | Mapping) or not isinstance(choices, Iterable):
        raise TypeError(
            f"the choices of {brief(chooser)} are {brief(choices)}; give a list, best first"
        )
    return choices.tolist() if hasattr(choices, "tolist") else list(choices)
