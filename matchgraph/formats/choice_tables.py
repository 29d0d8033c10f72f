"""Tables with a row for each chooser, whose choices stand in columns or in one cell."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, combinations
from typing import Any

from matchgraph.formats import marks
from matchgraph.formats.advice import Cure, option
from matchgraph.formats.cells import Cells, label_of
from matchgraph.formats.forms import split_lists
from matchgraph.formats.options import Reading
from matchgraph.formats.wishes import respelt
from matchgraph.inputs.choices import read_choices, with_rank_costs
from matchgraph.inputs.labels import misspellings
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, listing

_LISTS_COMPARED = 200


def read_choice_columns(
    tops: Sequence[Any], columns: list[list[str]], reading: Reading
) -> GraphData:
    if idle := [name for name in ("marks", "decimal", "nan_policy") if getattr(reading, name)]:
        raise ValueError(f"lists of choices have no weights for {option(idle[0])}; leave it out")
    rows: Sequence[Sequence[str]] = list(zip(*columns, strict=True))
    if len(columns) == 1 and (parts := split_lists(columns[0], reading.listed_labels())):
        rows = [respelt(each, reading) for each in parts]
        _doubt_order(rows, reading)
    reader = Cells(reading)
    labels = {
        c: None if reader.is_blank(c) else label_of(c) for c in set(chain.from_iterable(rows))
    }
    lists = [list(map(labels.__getitem__, row)) for row in rows]
    data = read_ranked(tops, lists, reading)
    if not reading.listed:  # against which they would be checked
        _doubt_labels([list(filter(None, each)) for each in lists], reading)
    return data


def read_ranked(tops: Sequence[Any], lists: list[list[Any]], reading: Reading) -> GraphData:
    """Convert lists in which None leaves a rank out, and an inner list is a tie."""
    ranks, doubts = read_choices(list(tops), lists)
    for doubt in doubts[:3]:
        reading.doubt(doubt)
    reading.ranks, reading.rank_count = ranks, max(map(len, lists), default=0)
    if reading.maximize and reading.choice_costs is None:
        points = {"choice_costs": list(range(reading.rank_count, 0, -1))}
        reading.doubt(
            "the greatest sum of ranks gives everybody their worst choices",
            Cure("to give points, most for the first choice", points),
        )
    data = with_rank_costs(ranks, reading.choice_costs)
    return data._replace(headings=data.headings._replace(bottom="choice"))


def _doubt_order(rows: Sequence[Sequence[str]], reading: Reading) -> None:
    """Ticked boxes are saved in the form's own order, so no two lists disagree."""
    pairs = {pair for row in rows[:_LISTS_COMPARED] for pair in combinations(row[:20], 2)}
    if reading.choice_costs is None and not any(pair[::-1] in pairs for pair in pairs):
        longest = max(map(len, rows))
        reading.doubt(
            "the lists were read as rankings, but all are in the same order, as ticked boxes are",
            Cure("if all in a list are equally good", {"choice_costs": [1] * longest}),
            Cure("if they are rankings", {"choice_costs": list(range(1, longest + 1))}),
        )


def _doubt_labels(lists: list[list[str]], reading: Reading) -> None:
    """A word that never stands beside another choice may say, in any language, "I don't mind"."""
    counts, full = Counter(chain.from_iterable(lists)), [each for each in lists if each[1:]]
    in_company = set(chain.from_iterable(full)) if 3 * len(full) >= 2 * len(lists) > 6 else counts
    if idle := [each for each in counts if marks.is_no_choice(each) or each not in in_company]:
        is_an_id = (
            idle == ["0"] and all(map(str.isdecimal, counts)) and counts["0"] < max(counts.values())
        )
        if not is_an_id:
            reading.doubt(
                f"{listing(idle)[1:-1]} can be given to somebody, like any other choice",
                Cure("if that means no choice", {"missing": idle}),
            )
    if slips := misspellings(counts):
        slip, label = next(iter(slips.items()))
        reading.doubt(
            f"{brief(slip)} was read as a choice of its own; did you mean {brief(label)}?",
            Cure("if so", {"rename": slips}),
        )
