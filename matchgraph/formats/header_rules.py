"""Is the first row a header? The tests see it as one: it is each column's `name`."""

from itertools import pairwise

from matchgraph.formats import forms
from matchgraph.formats.cells import Kind, is_weight, kind_of, undressed
from matchgraph.formats.columns import NUMBERS, Column, counts_up, serials_of, stand_apart
from matchgraph.formats.evidence import CLOSE, LIKELY, Question
from matchgraph.formats.profile import Profile
from matchgraph.inputs import headings

HEADER = Question("header", otherwise=False)


@HEADER.rule(True, "the first row names choices, a form's question or what the capacities list")
def known_headings(table: Profile) -> object:
    listed = [each for each in table.columns if each.name in table.listed]
    is_listed = len(listed) > 1 and not any(each.words & table.listed for each in listed)
    is_ranked = table.ranked and not any(each.name in each.distinct for each in table.ranked)
    return (is_listed and any(map(_is_headed, listed))) or is_ranked or table.grid.metadata


@HEADER.rule(False, "one word in a row of numbers is a bad cell")
def word_among_numbers(table: Profile) -> object:
    corner, *others = table.columns
    is_number = corner.name and is_weight(corner.name)
    return is_number and 0 < sum(map(_is_headed, others)) < len(others)


@HEADER.rule(False, "the first cell's word runs down the diagonal")
def word_on_the_diagonal(table: Profile) -> object:
    corner, *others = table.columns[: table.row_count + 1]
    is_alike = all(each.cells[at] == corner.name for at, each in enumerate(others))
    return corner.name and others[1:] and is_alike and not any(map(_is_headed, others))


@HEADER.rule(True, "the first row has words above numbers, marks, times or addresses")
def words_above_values(table: Profile) -> object:
    below = {cell for each in table.columns[1:40] if each.numbers for cell in each.cells[:40]}
    return any(
        each.numbers + each.kinds[Kind.TRUTH] + each.flags * each.has_blanks > each.texts
        or (each.is_date and not any(map(str.isdigit, each.name)))
        or (each.is_address and "@" not in each.name)
        for each in table.columns
        if _is_headed(each) and (each.name not in below or not each.index)
    )


@HEADER.rule(True, "the first row counts from 1, above words")
def numbers_above_words(table: Profile) -> object:
    numbers = serials_of([each.name for each in table.columns[1:] if each.is_text and each.name])
    return counts_up(numbers) and numbers[0] == 1


@HEADER.rule(True, "the corner is empty, above labels")
def empty_corner(table: Profile) -> object:
    corner, *others = table.columns
    if corner.name or corner.has_blanks or not (others and all(each.name for each in others)):
        return False
    has_gaps = any(each.has_blanks for each in others)
    signs = _signs_of_ids(table) + counts_up(corner.serials) > has_gaps
    return corner.texts or any(map(_is_headed, others)) or (corner.serials and signs)


@HEADER.rule(True, "the corner is the only gap in the first row and the first column", LIKELY)
def only_gap(table: Profile) -> object:
    are_ids = table.columns[0].serials and (
        table.row_count > 3 or _signs_of_ids(table) > counts_up(_numbers(table))
    )
    has_gaps = any(each.has_blanks for each in table.columns)
    return _numbers_beside_a_gap(table) and (are_ids or not has_gaps)


@HEADER.rule(True, "the corner is empty, but so are other cells", CLOSE)
def one_gap_of_several(table: Profile) -> object:
    return _numbers_beside_a_gap(table) and table.columns[0].serials


@HEADER.rule(True, "the labels are headed as labels are")
def heading_of_labels(table: Profile) -> object:
    named = [each for each in table.columns if each.texts and _is_a_heading(each.name)]
    named = [each for each in named if not any(map(_is_a_heading, each.cells[:20]))]
    return named and (_numbers(table) or len(named) > 1 or not table.numeric)


@HEADER.rule(True, "the first row's numbers look like ids", LIKELY)
def row_of_ids(table: Profile) -> object:
    first_row = serials_of([each.name for each in table.columns])
    is_from_pandas = counts_up(first_row, 3) and not first_row[0] and not _is_regular(table)
    return is_from_pandas or (_has_labels(table) and _signs_of_ids(table) > 1)


@HEADER.rule(False, "the first row's numbers may be ids", LIKELY)
def row_like_ids(table: Profile) -> object:
    numbers, signs = _numbers(table), _signs_of_ids(table)
    if not _has_labels(table):
        return ((signs and len(numbers) > 3) or numbers == [0, 1]) and not _is_regular(table)
    is_sorted = len(numbers) > 2 and numbers == sorted(numbers)
    is_larger = len(numbers) > 2 and stand_apart(numbers, table.glance(table.numeric), 1)
    return signs or is_sorted or is_larger or counts_up(numbers)


@HEADER.rule(False, "the first row lists the same things as those below it")
def list_like_the_rest(table: Profile) -> object:
    cells = [cell for each in table.in_one_cell for cell in (each.name, *each.cells)]
    first, *others = forms.split_lists(cells, table.listed) or [[]]
    return first and set(first) <= set().union(*others)


@HEADER.rule(False, "the first row is like those below it")
def like_the_rest(table: Profile) -> object:
    words = set().union(*(each.vocabulary for each in table.block))
    return any(
        table.reader.kind(each.name) in NUMBERS
        or each.name in each.vocabulary
        or (each.name in words and each in table.block)
        for each in table.columns
    )


@HEADER.rule(True, "the words of the first row are not among those that the other rows share")
def outside_the_vocabulary(table: Profile) -> object:
    return table.block or table.in_one_cell or headings.are_alike([e.name for e in table.lists])


@HEADER.rule(True, "other rows repeat their words, and the first does not", LIKELY)
def words_of_its_own(table: Profile) -> object:
    return any(2 * each.repeats >= table.row_count > 3 for each in table.columns)


@HEADER.rule(True, "every cell is a word", CLOSE)
def only_words(table: Profile) -> object:
    return not table.numeric or all(each.flags for each in table.numeric)


def _is_headed(column: Column) -> bool:
    """Whether a column's first cell is a word, or is in a unit of its own, as 9:00 above costs."""
    if kind_of(column.name) is Kind.DRESSED:
        return bool(column.vocabulary) and undressed(column.name)[1] not in column.units
    return kind_of(column.name) is Kind.TEXT and not column.reader.explains(column.name)


def _is_a_heading(name: str) -> bool:
    return headings.names_people(name) or headings.names_ids(name) or headings.names_remarks(name)


def _has_labels(table: Profile) -> bool:
    return any(each.texts for each in table.columns)


def _numbers(table: Profile) -> list[int]:
    """Return the first row's numbers, if they are whole and all different."""
    corner = table.columns[0]
    return serials_of([each.name for each in table.numeric if each.name or each is not corner])


def _numbers_beside_a_gap(table: Profile) -> object:
    return not table.columns[0].name and not table.columns[0].has_blanks and _numbers(table)


def _signs_of_ids(table: Profile) -> int:
    """Count the signs: they count up, they are unlike the weights, the corner is unlike labels."""
    numbers, corner = _numbers(table), table.columns[0]
    labels = corner.cells[:20]
    is_odd = headings.are_a_series(labels) and not headings.are_a_series([corner.name, *labels])
    return (
        counts_up(numbers, 3 if corner.name else 2)
        + stand_apart(numbers, table.glance([each for each in table.numeric if each.name]))
        + (is_odd and bool(corner.texts) and len(numbers) > 1)
    )


def _is_regular(table: Profile) -> bool:
    """Whether a first row that counts is part of a pattern, as in i * j or a table of distances."""
    corner = [[each.name, *each.cells[:7]] for each in table.columns[:8]]
    second_row = serials_of([cells[1] for cells in corner])
    return corner == list(map(list, zip(*corner, strict=True))) or (
        len(second_row) > 3 and len({b - a for a, b in pairwise(second_row)}) == 1
    )
