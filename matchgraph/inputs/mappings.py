"""Input as mappings: weights by top and bottom label, and lists of choices."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain, repeat
from typing import Any

import numpy as np

from matchgraph.inputs.edge_lists import read_edge_lists
from matchgraph.inputs.labels import as_list, compact, distinct_labels, is_absent, number_vertices
from matchgraph.inputs.weights import read_column
from matchgraph.model.data import GraphData, Headings, Labels, edge_name
from matchgraph.model.edges import SparseEdges, starts_of
from matchgraph.model.errors import brief, counted
from matchgraph.model.memory import require_room


def read_mapping(mapping: Mapping[Any, Any], nan_cure: str | None) -> GraphData:
    """Convert ``{top: {bottom: weight}}`` or ``{(top, bottom): weight}``."""
    are_pairs = all(isinstance(key, tuple) and len(key) == 2 for key in mapping)
    if mapping and are_pairs and not any(hasattr(value, "keys") for value in mapping.values()):
        tops, bottoms = zip(*mapping, strict=True)
        return read_edge_lists(tops, bottoms, list(mapping.values()), nan_cure)
    for top, row in mapping.items():
        if not hasattr(row, "keys"):
            raise TypeError(
                f"the entry for {brief(top)} is {brief(row)}; give a dict from bottom vertices to "
                "weights, or pass lists of choices to BipartiteGraph.from_choices"
            )
    rows = [dict(row.items()) for row in mapping.values()]
    edges, top, bottom = _edges_by_row(list(mapping), rows)
    if set(bottom) == set(top):  # a table between the nodes of one set, as for a tour
        position = {label: index for index, label in enumerate(top)}
        cols = np.array([position[label] for label in bottom], np.uint32)[edges.cols]
        edges, bottom = replace(edges, cols=cols), top
    stored, unit, extent = read_column(
        [weight for row in rows for weight in row.values()],
        lambda edge: f"the weight of edge {edge_name(top, bottom, *edges.ends(edge))}",
        nan_cure,
    )
    return GraphData(top, bottom, edges.with_weights(stored), unit, extent)


def read_choices(
    choosers: list[Any], lists: Iterable[Any], costs: Sequence[Any] | None
) -> tuple[GraphData, list[str]]:
    """Convert each chooser's list, in which None leaves a rank out. Also return any doubts."""
    lists = list(map(_as_choices, choosers, lists))
    chosen = as_list(chain.from_iterable(lists))
    return read_joined_choices(as_list(choosers), chosen, list(map(len, lists)), costs)


def read_joined_choices(
    choosers: list[Any], chosen: list[Any], lengths: list[int], costs: Sequence[Any] | None
) -> tuple[GraphData, list[str]]:
    """As `read_choices`, for lists of these lengths that are laid end to end."""
    top = compact(distinct_labels(choosers, "the keys"))
    try:
        named = [label for label in dict.fromkeys(chosen) if not is_absent(label)]
    except TypeError as error:
        raise TypeError(f"the choices hold an {error}; use strings, numbers or tuples") from None
    bottom, positions = number_vertices(named, "the choices")
    require_room(len(top), len(bottom))
    position = dict(zip(named, positions.tolist(), strict=True))
    cols = np.fromiter(map(position.get, chosen, repeat(-1)), np.int64, len(chosen))
    rows, given = np.repeat(np.arange(len(top)), lengths), np.flatnonzero(cols >= 0)
    is_first = np.zeros(len(given), bool)
    is_first[np.unique((rows * len(bottom) + cols)[given], return_index=True)[1]] = True
    doubts = [
        f"{brief(top[rows[at]])} chose {brief(chosen[at])} twice; the better rank counts"
        for at in given[~is_first]
    ]
    kept = given[is_first]
    ranks = kept - starts_of(lengths)[rows[kept]].astype(np.int64)
    longest = int(ranks.max(initial=-1)) + 1
    costs = range(1, longest + 1) if costs is None else costs
    if len(costs) < longest:
        raise ValueError(
            f"there are costs for {counted(len(costs), 'rank')}, and lists of {longest}; add more"
        )
    stored, unit, extent = read_column(as_list(costs), lambda rank: f"the cost of rank {rank + 1}")
    headings = Headings(weight="rank" if isinstance(costs, range) else "cost")
    starts = starts_of(np.bincount(rows[kept], minlength=len(top)))
    edges = SparseEdges(
        (len(top), len(bottom)), starts, cols[kept].astype(np.uint32), stored[ranks]
    )
    return GraphData(top, bottom, edges, unit, extent, headings=headings), doubts


def _as_choices(chooser: Any, choices: Any) -> list[Any]:
    if isinstance(choices, str | bytes | Set | Mapping) or not isinstance(choices, Iterable):
        raise TypeError(
            f"the choices of {brief(chooser)} are {brief(choices)}; give a list, best first"
        )
    return choices.tolist() if hasattr(choices, "tolist") else list(choices)


def _edges_by_row(
    tops: list[Any], rows: list[dict[Any, Any]]
) -> tuple[SparseEdges, Labels, Labels]:
    top = compact(distinct_labels(as_list(tops), "the keys"))
    bottom, cols = number_vertices([label for row in rows for label in row], "the bottom labels")
    require_room(len(top), len(bottom))
    cols = cols.astype(np.uint32)
    return (
        SparseEdges((len(top), len(bottom)), starts_of(list(map(len, rows))), cols, cols),
        top,
        bottom,
    )
