"""The readings of a table as a list of edges."""

from collections.abc import Iterator
from itertools import permutations

from matchgraph.formats.cells import DURATION, Kind, label_of
from matchgraph.formats.columns import Column
from matchgraph.formats.readings import Candidate, Layout, View, Wishes
from matchgraph.inputs import headings

_MOST_COLUMNS_TRIED = 10  # for each part, in a wide table


def edge_readings(view: View, wishes: Wishes) -> Iterator[Candidate]:
    numeric = sorted(
        filter(_could_weigh, view.columns), key=lambda each: not headings.names_weights(each.name)
    )
    numeric = numeric[: _MOST_COLUMNS_TRIED + 2]
    asked = [column for column in view.columns if column.index == wishes.weight]
    siblings = [each.name for each in view.columns[:20] if each.numbers and not each.is_index]
    is_series = headings.are_a_series(siblings)
    for top, bottom in _pairs_of_ends(view, wishes):
        ends_points = _pair_points(view, top, bottom)
        spare = [column for column in numeric if column not in (top, bottom)]
        weights: list[Column | None] = [*asked] or [*spare, None]
        for weight in weights:
            if weight is None:
                points, fails = _unweighted_points(view, top, bottom, spare), False
            else:
                fails = bool(weight.texts or weight.kinds[Kind.MARK])
                points = 2 * fails + _weight_points(view, weight, bottom, spare, is_series)
                has_a_row_each = not (top.repeats and bottom.repeats)
                points += 4 * (len(spare) > 1 and has_a_row_each)
            values = () if weight is None else (weight.index,)
            yield Candidate(
                ends_points + points,
                Layout("edges", view.header, top.index, bottom.index, values),
                (view.header, frozenset([top.partition, bottom.partition]), values),
                fails or top.has_blanks or bottom.has_blanks,
            )


def looks_keyed(top: Column, bottom: Column) -> bool:
    """Return whether two columns repeat, but never both at once."""
    return bool(top.repeats and bottom.repeats) and not top.repeated_pairs(bottom)


def _pairs_of_ends(view: View, wishes: Wishes) -> Iterator[tuple[Column, Column]]:
    """Yield tops with later bottoms; a side that was asked for may be anywhere."""
    asked = wishes.top, wishes.bottom
    columns = [
        each for each in view.columns[bool(wishes.row_labels) :] if each.index != wishes.weight
    ]
    likely = sorted(columns, key=lambda each: not each.texts and each.index not in asked)
    for top, bottom in permutations(likely[:_MOST_COLUMNS_TRIED], 2):
        is_as_asked = wishes.top in (None, top.index) and wishes.bottom in (None, bottom.index)
        if is_as_asked and (top.index < bottom.index or asked != (None, None)):
            yield top, bottom


def _could_weigh(column: Column) -> bool:
    are_truths = bool(column.kinds[Kind.TRUTH]) and not column.texts
    return column.numbers >= max(column.texts, 1) or are_truths


def _is_a_key(column: Column) -> bool:
    return column.is_index or column.is_named_for_vertices


def _end_points(column: Column) -> int:
    """How poorly a column names one side's vertices."""
    points = 3 * column.has_blanks + 8 * column.is_index
    if column.is_remark:
        points += 2 if "@" in column.cells[0] else 6
    if column.is_named_for_vertices:
        return points
    if not (column.texts or column.numbers or column.kinds[Kind.MARK]):  # blanks, or truth values
        points += 8
    if column.numbers:
        points += 1 + 6 * (column.has_fractions or bool(column.units - {DURATION}))
    if column.numbers and not (column.texts or column.units):
        points += 2 * (not column.repeats)
        name = column.name
        points += 8 if headings.names_weights(name) else 4 * headings.names_a_measure(name)
    return points + 2 * (len(column.distinct) == 1 and len(column.cells) > 2)


def _pair_points(view: View, top: Column, bottom: Column) -> int:
    """How unlike the edges of a graph the pairs of two columns are."""
    points, repeated = _end_points(top) + _end_points(bottom), top.repeated_pairs(bottom)
    points += 8 if repeated > 0.2 else 3 * (repeated > 0)
    if top.repeats or bottom.repeats:
        points -= 2 * (top.is_named_for_vertices and bottom.is_named_for_vertices)
    else:  # every edge would be alone
        points += 2 * (view.row_count > 2)
    points += 3 * (not top.repeats and not (top.texts and bottom.texts))
    ends = top, bottom
    if any(not (end.texts or end.is_named_for_vertices) for end in ends):
        points += 3 * any(
            each.is_text and not each.is_remark and each not in ends for each in view.columns[:20]
        )
    passed_over = {
        column.partition
        for column in view.columns[: view.columns.index(bottom)]
        if not (column.is_remark or column.is_index or len(column.distinct) == 1)
        if column.is_text or (column.is_whole and not (top.texts and bottom.texts))
    }
    return points + 2 * len(passed_over - {top.partition, bottom.partition})


def _weight_points(
    view: View, weight: Column, bottom: Column, spare: list[Column], is_series: bool
) -> int:
    """How poorly a column serves as the weights, and how many others would go unused."""
    rivals = [each for each in spare if each is not weight and not _is_a_key(each)]
    starts_with_a_name = weight.first_kind in (Kind.TEXT, Kind.MARK)
    points = min(len(rivals), 3) + 20 * (starts_with_a_name != view.header)
    if _is_a_key(weight) or weight.is_remark:
        return points + 11
    is_early = weight.index < bottom.index and not bottom.texts
    if is_series:
        return points + 7 + 5 * is_early
    if headings.names_weights(weight.name):
        return points
    if headings.names_a_measure(weight.name):
        return points + 2
    is_flag = not weight.numbers or all(
        label_of(cell) in ("0", "1", "") for cell in weight.distinct
    )
    is_a_fact = is_flag or headings.names_an_attribute(weight.name)
    return points + 3 + 3 * (is_a_fact and bool(rivals)) + 5 * is_early


def _unweighted_points(view: View, top: Column, bottom: Column, spare: list[Column]) -> int:
    """How much a reading without weights leaves unexplained, and whether it has a header."""
    ends = top, bottom
    points = 12 * any(not _is_a_key(column) for column in spare)
    points = points or 8 * any(end.numbers and not end.texts and not _is_a_key(end) for end in ends)
    others = [
        each
        for each in view.columns[:20]
        if each not in (*ends, *spare) and not each.is_remark
        if each.partition not in (top.partition, bottom.partition) or not each.repeats
    ]
    points += 3 * min(len(others), 3)
    if sum(bool(headings.rank_of_choice(each.first)) for each in view.columns[:20]) > 1:
        return points + 12
    names = [label_of(end.first) for end in ends]
    if all(headings.names_vertices(name) or headings.names_ids(name) for name in names):
        return points + 8 * (not view.header)
    if any(end.numbers and end.first_kind is not Kind.TEXT for end in ends):
        return points + 20 * view.header
    return points + 8 * (view.header and any(end.first in end.distinct for end in ends))
