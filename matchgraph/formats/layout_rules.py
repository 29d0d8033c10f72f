"""Is a table a matrix, a list of edges or lists of choices? And does a matrix start with labels?"""

import math
from operator import contains

from matchgraph.formats import marks
from matchgraph.formats.columns import Column, counts_up, stand_apart
from matchgraph.formats.evidence import CLOSE, LIKELY, Question
from matchgraph.formats.profile import Profile
from matchgraph.inputs import headings

LAYOUT = Question("layout", otherwise="matrix")
_BEYOND_CHANCE = 1e-5  # small, since the ends are the best of dozens of pairs of columns
_MOST_ROWS_OF_THREE = 10  # a longer table of three numeric columns is hardly a matrix


@LAYOUT.rule("matrix", "the capacities list the headings")
def listed_headings(table: Profile) -> object:
    return sum(table.items.get(each, each.name) in table.listed for each in table.columns[1:]) > 1


@LAYOUT.rule("matrix", "the headings name the rows too")
def headings_as_labels(table: Profile) -> object:
    names = {each.name for each in table.numeric if each.numbers}
    return table.columns[0].texts and 2 * len(names & table.columns[0].vocabulary) > len(names) > 2


@LAYOUT.rule("choices", "the capacities list the cells")
def listed_cells(table: Profile) -> object:
    return len(table.holding_listed) > 1 and not (table.repeats_in_rows or _are_roads(table))


@LAYOUT.rule("choices", "the headings name a first choice, a second, and so on")
def ranked_headings(table: Profile) -> object:
    return table.ranked and (any(each.texts for each in table.ranked) or table.shuns_repeats)


@LAYOUT.rule("choices", "the headings name choices, but the cells are numbers", LIKELY, "matrix")
def ranked_numbers(table: Profile) -> object:
    return table.ranked and not table.repeats_in_rows


@LAYOUT.rule("matrix", "a few words fill a block of cells")
def block_of_marks(table: Profile) -> object:
    words = set().union(*(each.words for each in table.block))
    is_few = len(words) <= marks.MOST_MARKS and (table.repeats_in_rows or len(words) == 1)
    are_ends = len(table.block) == 2 and _weights_beside(table, table.block)
    is_grid = table.block_leads and (_row_names(table) or not are_ends)
    return is_grid and (is_few or marks.are_a_scale(words))


@LAYOUT.rule("choices", "columns that are headed alike draw on one vocabulary")
def one_vocabulary(table: Profile) -> object:
    are_alike = not table.header or headings.are_alike([each.name for each in table.lists])
    return _are_word_lists(table) and are_alike and not _are_roads(table)


@LAYOUT.rule("choices", "columns draw on one vocabulary, under unlike headings", LIKELY, "matrix")
def one_vocabulary_unlike_headings(table: Profile) -> object:
    return _are_word_lists(table) and not _are_roads(table)


@LAYOUT.rule("choices", "the cells are the ids of other rows", LIKELY, "matrix")
def ids_of_other_rows(table: Profile) -> object:
    ids = table.columns[0].serials
    return table.header and len(ids) > 4 and max(ids) > 4 * len(ids) and _name_other_rows(table)


@LAYOUT.rule("choices", "each row has a list in one cell")
def lists_in_one_cell(table: Profile) -> object:
    weights = [e for e in table.numeric if e.numbers and (e.index or not counts_up(e.serials))]
    has_row_each = any(2 * each.repeats < table.row_count for each in table.names(table.lists))
    is_alone = len(weights) < 2 and not any(map(_is_measure, weights))
    return table.in_one_cell and table.lists == table.in_one_cell and has_row_each and is_alone


@LAYOUT.rule("edges", "two columns of labels stand beside at most one of numbers")
def two_labels(table: Profile) -> object:
    are_labels = _label_ends(table) == 2 or (_named_ends(table) == 2 and not table.spare)
    return are_labels and len(table.spare) <= 1


@LAYOUT.rule("edges", "two columns repeat their labels, and no column names each row")
def pairs_of_labels(table: Profile) -> object:
    return _named_ends(table) == 2 and _is_keyed(table) and not _row_names(table)


@LAYOUT.rule("edges", "two columns go through their combinations, and repeat none")
def all_combinations(table: Profile) -> object:
    if not table.ends or any(each.is_quantity for each in table.ends) or _row_names(table):
        return False
    top, bottom = table.ends
    count = len(top.distinct) * len(bottom.distinct)
    chance = math.prod(1 - at / count for at in range(table.row_count))
    return top.pair_count(bottom) == table.row_count and chance < _BEYOND_CHANCE


@LAYOUT.rule("edges", "one column is headed as weights, beside two that could be labels")
def headed_weights(table: Profile) -> object:
    repeats = any(each.repeats for each in table.ends if _is_key(each) or not _label_ends(table))
    if _row_names(table):
        return _has_weights(table) and repeats and _named_ends(table) == 2
    return _has_weights(table) and (repeats or _named_ends(table) == 2)


@LAYOUT.rule("edges", "one column is headed as weights, but no label repeats", LIKELY, "matrix")
def headed_weights_alone(table: Profile) -> object:
    is_narrow = len(table.spare) == 1 or _named_ends(table) == 2
    is_narrow = is_narrow and not headings.are_alike([each.name for each in table.numeric])
    return _has_weights(table) and is_narrow and any(map(_is_weight, table.spare))


@LAYOUT.rule("edges", "the labels in a column repeat, each time beside another number")
def labels_and_ids(table: Profile) -> object:
    is_common = any(2 * each.repeats >= table.row_count for each in table.ends if _is_key(each))
    is_plain = (is_common or not table.header) and not table.columns[0].is_index
    return _repeats_beside_numbers(table) and is_plain


@LAYOUT.rule("edges", "a few labels repeat, beside numbers that could be ids", LIKELY, "matrix")
def few_labels_and_amounts(table: Profile) -> object:
    is_telling = table.columns[0].is_index or any(each.is_quantity for each in table.spare)
    return _repeats_beside_numbers(table) and is_telling


@LAYOUT.rule("edges", "a few labels repeat, each time beside another number", CLOSE, "matrix")
def few_labels_and_ids(table: Profile) -> object:
    return _repeats_beside_numbers(table)


@LAYOUT.rule("matrix", "there are three columns, and the first two could be ids", CLOSE, "edges")
def three_numbers(table: Profile) -> object:
    is_long = table.row_count > _MOST_ROWS_OF_THREE
    return _may_be_ids(table) and len(table.columns) == 3 and (table.header or is_long)


@LAYOUT.rule("matrix", "the first two columns could be ids", LIKELY, "edges")
def leading_ids(table: Profile) -> object:
    is_long = table.row_count > max(_MOST_ROWS_OF_THREE, 2 * len(table.columns))
    return _may_be_ids(table) and (len(table.columns) == 3 or (is_long and _is_keyed(table)))


@LAYOUT.rule("matrix", "one of two columns of numbers could be ids", LIKELY, "edges")
def ids_beside_weights(table: Profile) -> object:
    if len(table.numeric) != 2 or len(table.spare) != 1 or _label_ends(table) != 1:
        return False
    ids = next((each.serials for each in table.ends if each in table.numeric), [])
    is_apart = not table.header and stand_apart(ids, table.glance(table.spare), 1)
    is_before_labels = not table.header and table.columns[0].is_whole and table.columns[1].is_text
    return (
        is_before_labels
        or (is_apart and counts_up(ids))
        or _has_weights(table)
        or _named_ends(table) == 2
    )


@LAYOUT.rule("matrix", "the numbers could be what each row chose", LIKELY, "choices")
def numbered_choices(table: Profile) -> object:
    names = [each.name for each in table.lists]
    if not names[1:] or any(each.is_quantity or each.texts for each in table.lists):
        return False
    if all(map(headings.names_an_option, names)):
        return not table.repeats_in_rows
    if table.header and not headings.are_a_series(names):
        return False
    if not table.header and table.row_count > 3 and _name_other_rows(table):
        return True
    # A row of all the numbers may be a list, or the ranks of what the headings name.
    are_named = table.header and bool(table.items or headings.numbers_a_vertex(names[0]))
    least, most = len(names) + are_named, table.row_count * len(names) / 2
    return least <= len(set().union(*table.list_rows)) <= most and table.shuns_repeats


def _name_other_rows(table: Profile) -> bool:
    ids = table.columns[0]
    are_ids = all(each.vocabulary <= ids.vocabulary for each in table.lists)
    if len(table.lists) < 2 or not are_ids or ids.repeats:
        return False
    return not (table.repeats_in_rows or any(map(contains, table.list_rows, ids.cells)))


def _weights_beside(table: Profile, columns: list[Column]) -> list[Column]:
    taken = set(columns)  # a table may have tens of thousands of columns
    return [each for each in table.numeric if each.numbers and each not in taken]


def _is_key(column: Column) -> bool:
    return column.texts > column.numbers or column.is_named_for_vertices


def _is_weight(column: Column) -> bool:
    return headings.names_weights(column.name)


def _is_measure(column: Column) -> bool:
    is_a_word = len("".join(headings.words(column.name))) > 1
    return _is_weight(column) or (is_a_word and headings.names_a_measure(column.name))


def _label_ends(table: Profile) -> int:
    """Count the ends that could not be columns of a matrix, whether of numbers or of marks."""
    has_marks = sum(bool(each.flags) for each in table.numeric) > 1
    others = [each for each in table.numeric if each.numbers or has_marks or not each.flags]
    return sum(not each.is_index and each not in others for each in table.ends)


def _named_ends(table: Profile) -> int:
    return sum(map(_is_key, table.ends))


def _is_keyed(table: Profile) -> bool:
    """Whether the ends repeat, but seldom both at once."""
    top, bottom = table.ends
    return (
        bool(top.repeats and bottom.repeats) and 5 * top.pair_count(bottom) >= 4 * table.row_count
    )


def _row_names(table: Profile) -> bool:
    """Whether some column other than a remark gives each row a name of its own."""
    names = (each for each in table.columns if each.is_text or each.is_id)
    return any(not (each.repeats or each.is_remark or table.is_serial(each)) for each in names)


def _has_weights(table: Profile) -> bool:
    names = [each.name for each in table.spare]
    is_grid = headings.are_a_series(names) or (
        headings.are_alike(names) and all(map(_is_measure, table.numeric))
    )
    is_usable = table.ends and not any(each.is_quantity for each in table.ends)
    is_plain = not is_grid or (_named_ends(table) == 2 and not _row_names(table))
    return bool(is_usable) and is_plain and any(map(_is_measure, table.spare))


def _are_word_lists(table: Profile) -> object:
    is_words = len(table.lists) > 1 and all(each.texts for each in table.lists)
    weights = _weights_beside(table, table.lists)
    return (
        is_words
        and len(table.lists) > len(weights)
        and not table.repeats_in_rows
        and (table.block or headings.are_a_series([each.name for each in table.lists]))
    )


def _are_roads(table: Profile) -> bool:
    """Whether two columns of one vocabulary are rather the ends of edges."""
    weights = _weights_beside(table, table.lists)
    names = [each for each in table.names(table.lists) if not table.is_serial(each)]
    is_named = any(2 * each.repeats < table.row_count and _is_key(each) for each in names)
    is_weighed = any(_is_measure(each) or each.is_quantity for each in weights)
    return len(table.lists) == 2 and (is_weighed or not is_named)


def _repeats_beside_numbers(table: Profile) -> bool:
    spare = [each for each in table.spare if not headings.names_an_attribute(each.name)]
    if _named_ends(table) != 1 or len(spare) > 1 or _row_names(table):
        return False
    ids, labels = sorted(table.ends, key=_is_key)
    is_series = headings.are_a_series([each.name for each in table.numeric])
    is_distinct = labels.pair_count(ids) == table.row_count
    return bool(labels.repeats) and ids.is_whole and is_distinct and not is_series


def _may_be_ids(table: Profile) -> bool:
    is_counted = table.columns[0].is_index and counts_up(table.columns[0].serials)
    if is_counted and len(table.numeric) == len(table.columns) - 1:
        return bool(table.ends) and all(each.is_whole for each in table.ends) and _is_keyed(table)
    if len(table.numeric) < len(table.columns) or headed_labels(table):
        return False
    is_first = bool(table.ends) and table.ends[0] is table.columns[0]
    return (
        bool(table.ends)
        and all(each.is_whole for each in table.ends)
        and ((is_first and table.ends[1] is table.columns[1]) or _is_keyed(table) > is_first)
    )


ROW_LABELS = Question("row_labels", otherwise=False)


@ROW_LABELS.rule(True, "the first column is headed as labels are, or not at all")
def headed_labels(table: Profile) -> object:
    first, *others = table.values
    is_named = first.is_named_for_vertices and not any(e.is_named_for_vertices for e in others)
    is_unlisted = first.name not in table.listed and all(e.name in table.listed for e in others)
    return table.header and (not first.name or ((is_named or is_unlisted) and first.serials))


@ROW_LABELS.rule(True, "the first column repeats the headings")
def labels_as_headings(table: Profile) -> object:
    first, *others = table.values
    return not first.repeats and first.vocabulary == {each.name for each in others}


@ROW_LABELS.rule(True, "the first column has words among its numbers")
def mixed_labels(table: Profile) -> object:
    first = table.values[0]
    is_alike = not table.header or headings.are_a_series([each.name for each in table.values])
    is_stray = is_alike and first.numbers >= first.texts
    return first.texts and not is_stray and first not in table.block


@ROW_LABELS.rule(False, "the first column's numbers may be ids", LIKELY)
def unheaded_ids(table: Profile) -> object:
    return _is_one_of_a_series(table) and table.row_count > 3 and _looks_like_ids(table)


@ROW_LABELS.rule(False, "the first column is headed like the others")
def one_of_a_series(table: Profile) -> object:
    return _is_one_of_a_series(table)


@ROW_LABELS.rule(True, "the first column's numbers look like ids", LIKELY)
def column_of_ids(table: Profile) -> object:
    first, *others = table.values
    is_apart = first.units and not any(first.units & each.units for each in others)
    return _looks_like_ids(table) or (is_apart and not (first.repeats or first.has_fractions))


@ROW_LABELS.rule(False, "the first column's numbers all differ, so they may be ids", LIKELY)
def distinct_numbers(table: Profile) -> object:
    first, *others = table.values
    is_odd_one = headings.are_a_series([each.name for each in others])
    is_square = table.row_count == len(table.values)
    is_sorted = first.serials == sorted(first.serials)
    return first.serials and (is_odd_one or is_sorted or not is_square)


def _is_one_of_a_series(table: Profile) -> bool:
    return not table.header or headings.are_a_series([each.name for each in table.values])


def _looks_like_ids(table: Profile) -> bool:
    first, *others = table.values
    return counts_up(first.serials, 3) or stand_apart(first.serials, table.glance(others))
