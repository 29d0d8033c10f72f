"""What a table's first rows show: which columns could be labels, weights, choices or ends."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

from matchgraph._forks import cached_property
from matchgraph.formats import forms, marks
from matchgraph.formats.cells import Cells, Kind, label_of
from matchgraph.formats.columns import Column, counts_up
from matchgraph.formats.grid import Grid
from matchgraph.formats.options import Reading
from matchgraph.inputs import headings

_CELLS_SURVEYED, _LEAST_ROWS_SURVEYED = 12_000, 200  # a later surprise is an error when it is read
_MOST_COMPARED = 10  # columns, or rows, where all would be too slow


class Wishes(NamedTuple):
    """The options that bear on the layout, with columns as their indices in the grid."""

    layout: str | None
    header: bool | None
    row_labels: bool | None
    top: tuple[int, ...]  # several columns are joined into one label
    bottom: tuple[int, ...]
    weight: int | None
    choices: tuple[int, ...]
    ignored: frozenset[int]
    keeps_one: bool  # of the rows that have the same label


class Profile:
    """The columns that are not ignored, on the assumption that there is a header or is none."""

    def __init__(self, grid: Grid, header: bool, wishes: Wishes, reading: Reading) -> None:
        rows = max(_CELLS_SURVEYED // len(grid.columns), _LEAST_ROWS_SURVEYED)
        self.grid = grid = grid.with_rows(range(rows)) if len(grid.lines) > rows else grid
        self.header, self.wishes, self.reader = header, wishes, Cells(reading)
        self.listed, self.row_count = reading.listed_labels(), len(grid.lines) - header
        self.columns = [
            Column(index, cells, header, self.reader)
            for index, cells in enumerate(grid.columns)
            if index not in wishes.ignored
        ]
        for indices in (wishes.top, wishes.bottom, self._name_in_parts()):
            if len(indices) > 1:
                others = [each for each in self.columns if each.index not in indices]
                self.columns = sorted([*others, self.joined(indices)], key=_place)
        self.is_form = any(each.is_stamp for each in self.columns[:_MOST_COMPARED])

    def joined(self, indices: tuple[int, ...]) -> Column:
        column = Column(indices[0], self.grid.joined(indices), self.header, self.reader)
        column.indices = indices
        return column

    def _name_in_parts(self) -> tuple[int, ...]:
        """Return the columns of first and last names, if no one column tells everybody apart."""
        parts = tuple(each.index for each in self.columns if headings.names_a_forename(each.name))
        if len(parts) != 2 or self.wishes.top or self.wishes.bottom:
            return ()
        rivals = (
            each for each in self.columns if each.index in parts or each.is_id or each.is_address
        )
        return () if any(map(self.joined(parts).says_the_same, rivals)) else parts

    @cached_property
    def items(self) -> dict[Column, str]:
        """The columns that answer one question of a form, each with the item that it is about."""
        found = forms.items([each.name for each in self.columns], self.is_form, self.listed)
        return {each: item for each, item in zip(self.columns, found, strict=True) if item}

    @cached_property
    def numeric(self) -> list[Column]:
        """The columns of numbers or marks, but for ids, remarks and what a form adds."""
        is_series = headings.are_a_series([each.name for each in self.columns])
        forced = self.columns[0] if self.wishes.row_labels is False else None
        found = [
            each
            for each in self.items or self.columns
            if not each.is_text and each.index not in (*self.grid.metadata, *self.wishes.top)
            if is_series or each is forced or not _is_aside(each)
        ]
        has_numbers = any(each.numbers for each in found[1:] or found)
        if has_numbers and not any(each.numbers and each.flags for each in found):
            return [each for each in found if each.numbers or not each.flags]
        return found

    @cached_property
    def block(self) -> list[Column]:
        """The largest group of columns that draw on one vocabulary of words."""
        groups: list[tuple[list[Column], set[str]]] = []
        for column in self.items or self.columns:
            if (column.texts or column.flags) and not column.is_remark:
                own = [group for group in groups if not column.words.isdisjoint(group[1])]
                members = [each for group in own for each in group[0]]
                words = column.words.union(*(group[1] for group in own))
                groups = [each for each in groups if each not in own] + [
                    ([*members, column], words)
                ]
        groups = [group for group in groups if group[0][1:] and any(e.texts for e in group[0])]
        found = max(groups, key=lambda group: len(group[0]) * len(group[1]), default=([], 0))[0]
        found = [
            each for each in self.columns if each in found and each.index not in self.wishes.top
        ]
        if not found:
            return []
        others = [each for each in set(self.columns) - set(found) if each.vocabulary]
        if found[0].is_named_for_vertices or not (found[0].repeats or _any_key(others)):
            found = found[1:]  # it names the rows, as when people choose each other
        return found if len(found) > 1 else []

    @cached_property
    def block_leads(self) -> bool:
        """Whether the block is at least as wide as the numbers beside it."""
        rest = [each for each in self.numeric if each.numbers and each not in self.block]
        return bool(self.block) and (len(self.block) > len(rest) or self.block[0].numbers > 0)

    @cached_property
    def values(self) -> list[Column]:
        """The columns that would be a matrix's weights, whether as numbers or as words."""
        numbers = [each for each in self.numeric if each.numbers and not each.serials[2:]]
        words = set().union(*(each.words for each in numbers[1:_MOST_COMPARED] if each.texts))
        first, numeric = self.block[0].index if self.block_leads else 0, set(self.numeric)
        block = set(self.block if self.block_leads else ())
        return [
            each
            for each in self.items or self.columns
            if self.items
            or (each in numeric and (each.index >= first or each.numbers))
            or each in block
            or (each.name in self.listed and each is not self.columns[0])
            or (each.is_text and words and each.words <= words)
        ]

    @cached_property
    def ranked(self) -> list[Column]:
        """The columns that are headed as a first choice, a second, and so on."""
        ranks = {each: headings.rank_of_choice(each.name) or 0 for each in self.columns}
        found = sorted(filter(ranks.__getitem__, ranks), key=ranks.__getitem__)
        is_whole = len(found) > 1 and (ranks[found[0]] == 1 or not self.block)
        return found if is_whole and not any(each.is_quantity for each in found) else []

    @cached_property
    def holding_listed(self) -> list[Column]:
        """The columns, after any that names the rows, whose cells the capacities mostly list."""
        columns = self.columns if self.listed else []
        found = [e for e in columns if 2 * len(e.vocabulary & self.listed) > len(e.vocabulary)]
        found = [each for each in found if not (each.is_id or each.is_named_for_vertices)]
        if any(each.texts for each in found):
            return [each for each in found if each.texts]
        is_about_rows = self.columns[0].vocabulary <= self.listed
        return [] if is_about_rows else [each for each in found if each is not self.columns[0]]

    @cached_property
    def in_one_cell(self) -> list[Column]:
        """The first column whose cells are lists."""
        texts = (each for each in self.columns[1:] if each.texts and not each.is_remark)
        return [each for each in texts if forms.split_lists(each.cells, self.listed)][:1]

    @cached_property
    def lists(self) -> list[Column]:
        """The columns that would be choices, best first."""
        if self.wishes.choices:
            by_index = {each.index: each for each in self.columns}
            return [by_index[index] for index in self.wishes.choices]
        listed = self.holding_listed if self.holding_listed[1:] else []
        texts = [each for each in self.columns if each.texts and not each.is_remark]
        series = [each for each in texts if headings.is_numbered_like(each.name, texts[-1].name)]
        words = series if series[1:] and set(self.block) <= set(series) else self.block
        return self.ranked or listed or words or self.in_one_cell or self._numbered() or texts[1:]

    def _numbered(self) -> list[Column]:
        """Return the columns of numbers, after the rows' ids and any far larger scores."""
        first = self.columns[0]
        found = [each for each in self.numeric if each is not first]
        while found[2:] and _is_mostly_larger(found[0], found[1:_MOST_COMPARED]):
            del found[0]
        is_one_of_them = first.is_whole and first.repeats and not self.header
        return [first] * bool(is_one_of_them and first in self.numeric) + found

    @cached_property
    def list_rows(self) -> list[list[str]]:
        rows = zip(*(each.cells for each in self.lists), strict=True)
        return [[label_of(c) for c in row if not self.reader.is_blank(c)] for row in rows]

    @cached_property
    def repeats_in_rows(self) -> bool:
        """Whether over a third of the lists name something twice, as choices seldom do."""
        rows = ([each for each in row if not marks.is_no_choice(each)] for row in self.list_rows)
        return 3 * sum(len(set(row)) < len(row) for row in rows) > self.row_count

    @cached_property
    def shuns_repeats(self) -> bool:
        """Whether chance would have put some value twice in many rows, and hardly any has that."""
        clean = [row for row in self.list_rows if len(set(row)) == len(row)]
        count = len(set().union(*clean))
        chance = math.prod(1 - at / count for row in clean for at in range(len(row)))
        return 20 * len(clean) >= 19 * self.row_count and chance < 1e-3

    @cached_property
    def has_lists_downward(self) -> bool:
        """Whether all the columns, but for one of ranks, draw on one vocabulary without repeats."""
        columns = self.columns[1 : 4 * _MOST_COMPARED]
        if any(each.is_quantity for each in columns) or (self.columns[0].texts and not self.block):
            return False
        start = not self.header  # the first row may name the people
        lists = [[cell for cell in each.cells[start:] if cell] for each in columns]
        are_clean = 10 * sum(len(set(each)) < len(each) for each in lists) <= len(lists)
        return are_clean and 3 * len(set().union(*lists)) <= 2 * sum(map(len, lists))

    def names(self, used: Iterable[Column]) -> list[Column]:
        """Return the other columns that could name the rows, the best first."""
        taken = set(used)
        if self.wishes.top:
            return [each for each in self.columns if each.index == self.wishes.top[0]]
        found = [
            each
            for each in self.columns
            if each not in taken and (each.texts or each.numbers) and not each.is_quantity
            if not each.is_stamp and (len(each.distinct) > 1 or self.row_count < 3)
        ]
        texts = (each for each in found if each.texts and not self.is_serial(each))
        first = next((each for each in texts if not each.is_remark), None)
        has_id = any(each.is_id and not each.is_index for each in found)
        return sorted(
            found,
            key=lambda each: (
                each.has_blanks,
                (each.is_index and (bool(first) or (has_id and counts_up(each.serials))))
                or (self.is_form and self.is_serial(each) and not each.is_index),
                not (each is first or headings.names_people(each.name)),
                not each.is_id,
                not each.is_address,
                each.is_remark,
                not each.texts,
            ),
        )

    def is_serial(self, column: Column) -> bool:
        """Return whether a column only numbers the rows, or is a form's own record."""
        is_bare_id = column.is_id and len(headings.words(column.name)) < 2
        is_counted = is_bare_id and counts_up(column.serials) and column.serials[0] <= 1
        return is_counted or column.is_index or column.index in self.grid.metadata

    @cached_property
    def ends(self) -> Sequence[Column]:
        """The two columns that would best name the ends of edges, or none."""
        asked = [*self.wishes.top[:1], None][0], [*self.wishes.bottom[:1], None][0]
        columns = self.columns[bool(self.wishes.row_labels) :]
        columns = [each for each in columns if each.index != self.wishes.weight]
        columns.sort(key=lambda each: (each.index not in asked, self._unfitness(each)))
        pairs = [
            (top, bottom)
            for top, bottom in permutations(columns[:_MOST_COMPARED], 2)
            if asked[0] in (None, top.index) and asked[1] in (None, bottom.index)
            if top.index < bottom.index or asked != (None, None)
        ]
        best = min(pairs, key=self._preference, default=())
        if asked != (None, None):
            return best
        return sorted((self._first_alias(each, columns, best) for each in best), key=_place)

    def _first_alias(self, end: Column, columns: list[Column], ends: Sequence[Column]) -> Column:
        """Return the first column that names the same things as an end, unless that has words."""
        if (end.texts and not end.is_remark) or not end.repeats or len(columns) < 4:
            return end
        fit = (each for each in columns if self._unfitness(each) in (0, 2) and each not in ends)
        aliases = [each for each in fit if each.says_the_same(end)]
        return min([*aliases, end], key=lambda each: (each.is_remark, each.index))

    def _unfitness(self, column: Column) -> int:
        """Return 0 for words or ids, 1 for addresses, 2 for bare numbers, 3 for anything else."""
        if column.is_named_for_vertices and not column.is_quantity and column.vocabulary:
            return 2 * (self.is_serial(column) and len(self.columns) > 3)
        is_measure = headings.names_weights(column.name) or headings.names_a_measure(column.name)
        is_measure = is_measure or headings.names_an_attribute(column.name)
        if column.texts > column.numbers or (column.kinds[Kind.MARK] and not column.numbers):
            is_optional = column.cells.count("") > (column is self.columns[0])  # one is a slip
            is_constant = len(column.distinct) == 1 < self.row_count and len(self.columns) > 3
            return 1 if column.is_address else 3 * (column.is_remark or is_optional or is_constant)
        return 2 + (column.is_quantity or column.is_index or is_measure or not column.numbers)

    def _preference(self, pair: tuple[Column, Column]) -> tuple[object, ...]:
        top, bottom = pair
        repeated, unfitness = self.row_count - top.pair_count(bottom), [*map(self._unfitness, pair)]
        return (
            max(unfitness) == 3,
            2 in unfitness and all(each in pair for each in self.numeric),  # it takes the weights
            5 * repeated > self.row_count,
            all(headings.names_a_forename(each.name) for each in pair),
            sum(unfitness),
            repeated > 0,
            -sum(each.repeats > 0 for each in pair),
            -sum(each.texts > 0 for each in pair),
            -sum(each.is_named_for_vertices for each in pair),
            bottom.index - top.index if 2 in unfitness else 0,
            (bottom.index, top.index),
        )

    @cached_property
    def spare(self) -> list[Column]:
        """The columns of numbers beside the ends."""
        return [each for each in self.numeric if each.numbers and each not in self.ends]

    def glance(self, columns: Sequence[Column]) -> list[str]:
        """Return the first cells of these columns."""
        return [cell for each in columns[: 2 * _MOST_COMPARED] for cell in each.cells[:20]]

    def neighbours(self, used: Iterable[Column]) -> list[Column]:
        """Return each two adjacent columns of text, joined."""
        texts = [each for each in self.columns if each.is_text and each not in used]
        pairs = pairwise(each for each in texts if not each.is_remark)
        return [self.joined((a.index, b.index)) for a, b in pairs if b.index == a.index + 1]


def _place(column: Column) -> int:
    return column.index


def _is_mostly_larger(column: Column, others: list[Column]) -> bool:
    if not all(each.is_whole for each in (column, *others)):
        return False
    longest = max(len(cell) for each in others for cell in each.distinct)
    return 4 * sum(len(cell) > longest for cell in column.cells) >= 3 * len(column.cells)


def _any_key(columns: list[Column]) -> bool:
    return any(not (each.repeats or each.is_stamp or each.is_quantity) for each in columns)


def _is_aside(column: Column) -> bool:
    """Whether a column is named as an id or a remark, and its cells do not gainsay that."""
    if column.is_id or not headings.names_remarks(column.name):
        return column.is_id
    are_long = all(len(cell) > 6 for cell in column.cells[:20] if cell)  # as telephone numbers are
    return bool(column.texts or column.units) or are_long
