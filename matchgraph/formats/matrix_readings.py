"""The readings of a table that has a row for each top vertex: a matrix, or lists of choices."""

from collections.abc import Iterator
from itertools import pairwise

from matchgraph.formats.cells import DURATION, Kind, is_weight, kind_of, label_of, undressed
from matchgraph.formats.columns import Column, counts_up, likeness_to_ids, serials_of
from matchgraph.formats.readings import Candidate, Layout, View, Wishes
from matchgraph.inputs import headings

_NUMBERS_AS_LABELS = 5  # the points that the evidence for ids has to outweigh
_A_DOUBT = 2  # evidence that is worth a warning, but leaves the numbers as weights
_MOST_COMPARED = 20  # columns


def matrix_readings(view: View, wishes: Wishes) -> Iterator[Candidate]:
    values = _weight_columns(view, wishes)
    for top in _label_columns(view, wishes, values):
        weights = [column for column in values if column is not top]
        if not weights:
            continue
        fails = any(column.texts or column.kinds[Kind.MARK] for column in weights)
        fails |= top is not None and top.has_blanks
        points = (
            2 * fails + _first_row_points(view, top, weights) + _name_points(view, top, weights)
        )
        points += _label_points(view, top) + _first_column_points(view, top, values)
        indices = tuple(column.index for column in weights)
        layout = Layout("matrix", view.header, None if top is None else top.index, None, indices)
        yield Candidate(
            points, layout, (view.header, indices, 0 if top is None else top.repeats), fails
        )


def choice_readings(view: View, wishes: Wishes) -> Iterator[Candidate]:
    by_index = {column.index: column for column in view.columns}
    lists, points = [by_index[index] for index in wishes.choices] or _named_as_choices(view), 0
    if not lists:
        lists, points = _drawing_on_one_set(view), 1
    vocabulary = {cell for column in lists for cell in column.below if cell}
    starts_with_choices = any(column.first in vocabulary for column in lists)
    points += 8 * (starts_with_choices == view.header)
    indices = tuple(column.index for column in lists)
    for top in view.columns:
        if lists and top not in lists and wishes.top in (None, top.index):
            is_bare_number = not (top.texts or top.is_id or top.is_named_for_vertices)
            yield Candidate(
                points + 3 * is_bare_number + _label_points(view, top),
                Layout("choices", view.header, top.index, None, indices),
                ("choices", view.header, top.repeats),
                top.has_blanks,
            )


def _named_as_choices(view: View) -> list[Column]:
    ranks = {column: headings.rank_of_choice(column.name) or 0 for column in view.columns}
    lists = sorted((column for column in ranks if ranks[column]), key=ranks.__getitem__)
    return lists if len(lists) > 1 and not any(column.has_fractions for column in lists) else []


def _drawing_on_one_set(view: View) -> list[Column]:
    """Return the last columns of a table of text, if they name the same things, no row twice."""
    if sum(not column.is_text for column in view.columns) > _MOST_COMPARED:
        return []
    lists = [column for column in view.columns if not column.is_remark][1:]
    if len(lists) < 2 or not all(column.is_text for column in lists):
        return []
    first = lists[0].distinct.keys() - {""}
    overlap = all(not first.isdisjoint(column.distinct) for column in lists[1:])
    return lists if overlap and not any(map(str.__eq__, lists[0].cells, lists[1].cells)) else []


def _weight_columns(view: View, wishes: Wishes) -> list[Column]:
    """Return the columns of numbers, but for ids and remarks; and of marks, if those belong."""
    is_series = headings.are_a_series([column.name for column in view.columns])
    forced = view.columns[0] if wishes.row_labels is False else None
    found = [
        column
        for column in view.columns
        if not column.is_text and (is_series or column is forced or not _is_aside(column))
    ]
    has_numbers = any(column.numbers for column in found[1:] or found)
    if has_numbers and not any(column.numbers and column.flags for column in found):
        return [column for column in found if column.numbers or not column.flags]
    return found


def _is_aside(column: Column) -> bool:
    """Whether a column is named as an id or a remark, and its cells do not gainsay that."""
    if column.is_id or not headings.names_remarks(column.name):
        return column.is_id
    are_long = all(len(cell) > 6 for cell in column.below if cell)  # as telephone numbers are
    return bool(column.texts or column.units) or are_long


def _label_columns(view: View, wishes: Wishes, values: list[Column]) -> list[Column | None]:
    if wishes.top is not None:
        return [column for column in view.columns if column.index == wishes.top]
    if wishes.row_labels is not None:
        return [view.columns[0] if wishes.row_labels else None]
    others = [each for each in view.columns if each.texts or each.is_id][:_MOST_COMPARED]
    return [None, *dict.fromkeys([view.columns[0], *others, *_leading_numbers(view, values)])]


def _leading_numbers(view: View, values: list[Column]) -> list[Column]:
    """Return the first column of numbers, unless names come before it, so that it is weights."""
    before = view.columns[: view.columns.index(values[0])] if values else []
    are_names = (
        (each.is_text and not each.repeats and not each.is_remark)
        or (each.is_id and not each.is_index)
        for each in before
    )
    return [] if any(are_names) else values[:1]


def _label_points(view: View, top: Column | None) -> int:
    """How poorly a column names the rows, beside the others that could."""
    if top is None:
        return max(8 * column.is_text or 3 * column.is_id for column in view.columns)
    points = 6 if top.has_blanks else min(10, 5 * top.repeats)
    points += 6 * bool(top.units - {DURATION})
    if top.is_remark:
        return points + (2 if "@" in top.cells[0] else 12 if top.is_stamp else 9)
    if top.is_index and any(each.is_text and not each.is_remark for each in view.columns):
        return points + 8
    if top.is_id or top.is_named_for_vertices:
        return points + top.is_id + top.is_index
    first_text = next((each for each in view.columns if each.texts and not each.is_remark), top)
    return points + 6 * (bool(top.texts) and top is not first_text)


def _first_column_points(view: View, top: Column | None, values: list[Column]) -> int:
    """Whether the first column that has numbers holds labels or weights."""
    first, *others = values
    if top is not first and top in values:  # a word among weights is a bad cell
        return 0 if top.is_named_for_vertices else 6
    if not _leading_numbers(view, values):
        return 5 * (top is first and not first.texts)
    if first.texts or not first.numbers:
        is_stray = first.numbers >= first.texts and bool(first.first) and is_weight(first.first)
        return 6 * is_stray if top is first else 8 * (bool(first.texts) and not is_stray)
    if top is first:
        return 0 if not first.first else _NUMBERS_AS_LABELS + 5 * first.has_fractions
    is_late = top is not None and top.index > first.index and bool(first.serials)
    return _evidence_for_labels(view, first, others) + 2 * is_late


def _evidence_for_labels(view: View, first: Column, others: list[Column]) -> int:
    names = [column.name for column in others]
    weights = (cell for column in others[:_MOST_COMPARED] for cell in column.below)
    serials = first.serials if first.first else serials_of(first.below)
    evidence = likeness_to_ids(serials, weights)
    if not first.first:  # an empty corner
        return evidence
    if not view.header or headings.are_a_series([first.name, *names]):
        return _A_DOUBT * (evidence >= 4 and view.row_count > 3)
    if first.units:  # times of day, say, beside costs
        is_apart = not any(first.units & column.units for column in others)
        return 4 * (is_apart and not first.repeats and not first.has_fractions)
    if not serials:
        return 0
    is_named_so = first.is_named_for_vertices and not any(map(headings.names_vertices, names))
    would_be_oblong = view.row_count != len(others) + 1
    return evidence + 10 * is_named_so + 3 * headings.are_a_series(names) + would_be_oblong


def _first_row_points(view: View, top: Column | None, weights: list[Column]) -> int:
    """Whether the first row holds labels or weights."""
    names, corner = [column.first for column in weights], (top or weights[0]).first
    words = sum(map(_is_headed, weights))
    if words == len(names) or (words and not (corner and is_weight(corner))):
        return 0 if view.header else 12
    if not view.header:
        return _evidence_for_a_header(view, top, weights)
    if not all(names):
        return 12
    points = 0 if serials_of(names) else 4
    if any(each.first_kind is Kind.TEXT and each.numbers for each in view.columns):
        return 0
    if corner or top is None:
        return points + _NUMBERS_AS_LABELS
    return 0 if top.texts else points + 5 * any(column.has_blanks for column in weights)


def _evidence_for_a_header(view: View, top: Column | None, weights: list[Column]) -> int:
    corner = (top or weights[0]).first
    serials = serials_of([column.first for column in weights][top is None and not corner :])
    cells = (cell for column in weights[:_MOST_COMPARED] for cell in column.below)
    evidence = likeness_to_ids(serials, cells)
    if not serials or view.row_count == 1:
        return 0
    if not corner:
        return evidence + 3
    if top is not None and top.texts:
        texts = [label_of(each.first) for each in set(view.columns) - set(weights)]
        is_named_so = any(map(_is_a_known_heading, texts)) and not any(
            map(_is_a_known_heading, top.below)
        )
        is_odd_one = headings.are_a_series(top.below) and not headings.are_a_series(top.cells[:3])
        return evidence + 10 * is_named_so + 4 * is_odd_one
    if _is_regular(weights):
        return 0
    first_row = serials_of([column.first for column in view.columns])
    if len(first_row) > 2 and first_row[0] == 0 and counts_up(first_row):
        return 8  # as pandas names its columns
    return _A_DOUBT * ((evidence >= 4 and len(serials) > 3) or serials == [0, 1])


def _is_a_known_heading(name: str) -> bool:
    return headings.names_vertices(name) or headings.names_ids(name) or headings.names_remarks(name)


def _is_headed(column: Column) -> bool:
    """Whether a column's first cell is a word, or is in a unit of its own, as 9:00 above costs."""
    if column.first_kind is not Kind.DRESSED:
        return column.first_kind is Kind.TEXT
    units = {undressed(cell)[1] for cell in column.below if kind_of(cell) is not Kind.BLANK}
    return bool(units) and undressed(column.first)[1] not in units


def _is_regular(weights: list[Column]) -> bool:
    """Whether a first row that counts is part of a pattern, as in i * j or a table of distances."""
    corner = [[label_of(cell) for cell in column.cells[:8]] for column in weights[:8]]
    is_symmetric = corner == list(map(list, zip(*corner, strict=True)))
    second_row = serials_of([cells[1] for cells in corner])
    return is_symmetric or (
        len(second_row) > 3 and len({b - a for a, b in pairwise(second_row)}) == 1
    )


def _name_points(view: View, top: Column | None, weights: list[Column]) -> int:
    """How unlike vertices the columns of weights are named, and what else is left out."""
    used = set(weights)
    others = [each for each in view.columns if each is not top and each not in used]
    texts = [each for each in others if each.is_text and not each.is_remark]
    points = min(len(texts), 2) + 12 * (len(weights) == 1 and bool(texts))
    points += 3 * (bool(texts) and not view.header)  # who adds columns also names them
    points += 6 * any(each.is_id and each.repeats for each in others)
    units = {
        frozenset(each.units - {DURATION}) for each in weights[:_MOST_COMPARED] if each.numbers
    }
    points += 4 * (len(units) > 1)
    are_ends = [each.is_named_for_vertices and each.is_whole for each in weights[:3]]
    points += 6 * (are_ends == [True, True, False] and any(each.repeats for each in weights[:2]))
    names = [column.name for column in weights[:_MOST_COMPARED]]
    if sum(bool(headings.rank_of_choice(name)) for name in names) > 1:
        return points + 3
    named = list(filter(headings.names_weights, names))
    if headings.are_a_series(names) or len(named) == len(names):
        return points
    if named:
        is_just_that = any(len(headings.words(name)) == 1 for name in named)
        return points + (9 if len(names) == 2 else 4 * is_just_that)
    measures = [name for name in names if len(name) > 1 and headings.names_a_measure(name)]
    return points + 3 * (0 < len(measures) < len(names) <= 3)
