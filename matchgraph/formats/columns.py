"""What can be seen of one column of a table, before anything is decided about it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from matchgraph._forks import cached_property
from matchgraph.formats.cells import DURATION, Cells, Kind, kind_of, label_of, undressed
from matchgraph.inputs import headings

# Of the different cells in a column; a stray one among the rest is found when it is read.
_KINDS_SAMPLED, _KINDS_GLANCED = 60, 4
_COLUMNS_STUDIED = 40
_DATE = re.compile(  # in digits, or as in 14 Sep 2026 and Sep 14, 2026
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d|(?:\w{1,12}[-., ]{1,2}){2,3}\d{4}\b"
)
NUMBERS = (Kind.WHOLE, Kind.NUMBER, Kind.DRESSED)
_OUTLYING = 10  # ids are this many times larger than any weight beside them


class Column:
    """The `cells` below the header, or all of them if there is none, when `name` is empty."""

    def __init__(self, index: int, cells: Sequence[str], header: bool, reader: Cells) -> None:
        most = _KINDS_SAMPLED if index < _COLUMNS_STUDIED else _KINDS_GLANCED
        self.index, self.header, self.reader = index, header, reader
        self.indices: tuple[int, ...] = (index,)  # several, if it was joined from several
        self.name, self.cells = label_of(cells[0]) if header else "", cells[header:]
        self.distinct = dict.fromkeys(self.cells)
        sample = list(self.distinct)[:: len(self.distinct) // most + 1]
        self._sample = dict(zip(sample, map(reader.kind, sample), strict=True))
        self.kinds = Counter(self._sample.values())
        self.numbers = sum(map(self.kinds.__getitem__, NUMBERS))
        self.texts = self.kinds[Kind.TEXT]
        self.flags = self.kinds[Kind.MARK] + self.kinds[Kind.TRUTH]
        self.is_text = bool(self.texts) and not self.numbers
        self.is_whole = set(self.kinds) == {Kind.WHOLE}
        self.has_blanks = "" in self.distinct
        self.repeats = len(self.cells) - len(self.distinct)

    @cached_property
    def vocabulary(self) -> set[str]:
        """The different cells that are not blank."""
        return {label_of(cell) for cell in self.distinct if not self.reader.is_blank(cell)}

    @cached_property
    def words(self) -> set[str]:
        """The part of the vocabulary that is not numbers."""
        if not self.numbers:
            return self.vocabulary
        return {cell for cell in self.vocabulary if self.reader.kind(cell) not in NUMBERS}

    @cached_property
    def units(self) -> set[str]:
        return {undressed(cell)[1] for cell, kind in self._sample.items() if kind is Kind.DRESSED}

    @cached_property
    def has_fractions(self) -> bool:
        numbers = (cell for cell, kind in self._sample.items() if kind in NUMBERS)
        return any(re.search(r"[.,]\d*[1-9]", cell) for cell in numbers)

    @cached_property
    def is_quantity(self) -> bool:
        """Whether it has numbers that could hardly be labels."""
        return not self.texts and (self.has_fractions or bool(self.units - {DURATION}))

    @cached_property
    def is_address(self) -> bool:
        return self.is_text and all("@" in cell for cell in self.vocabulary)

    @cached_property
    def is_date(self) -> bool:
        return self.is_text and all(_DATE.match(cell) for cell in self._sample if cell)

    @cached_property
    def is_stamp(self) -> bool:
        return self.is_date and all(":" in cell for cell in self._sample if cell)

    @cached_property
    def is_remark(self) -> bool:
        """Whether it holds addresses, times of submission or notes, which are poor labels."""
        return self.is_address or self.is_stamp or headings.names_remarks(self.name)

    @cached_property
    def serials(self) -> list[int]:
        return serials_of(self.cells) if self.is_whole and not self.repeats else []

    @cached_property
    def is_index(self) -> bool:
        """Whether it numbers the rows under no name, as pandas and R do."""
        is_unnamed = self.header and headings.names_an_index(self.name)
        return is_unnamed and bool(self.serials) and (not self.index or counts_up(self.serials))

    @cached_property
    def is_id(self) -> bool:
        return self.is_index or (headings.names_ids(self.name) and not self.has_fractions)

    @cached_property
    def is_named_for_vertices(self) -> bool:
        return headings.names_vertices(self.name) or headings.names_ids(self.name)

    def pair_count(self, other: "Column") -> int:
        """Return how many different pairs of cells two columns have."""
        if not (self.repeats and other.repeats):
            return len(self.cells)
        return len(set(zip(self.cells, other.cells, strict=True)))

    def says_the_same(self, other: "Column") -> bool:
        """Return whether two columns tell the same rows apart, as names and addresses do."""
        return len(self.distinct) == len(other.distinct) == self.pair_count(other)


def serials_of(cells: Sequence[str]) -> list[int]:
    """Return cells that are different whole numbers as such, and otherwise nothing."""
    labels = list(map(label_of, cells))
    are_whole = all(label.isdigit() and label.isascii() and len(label) < 20 for label in labels)
    return list(map(int, labels)) if are_whole and len(set(labels)) == len(labels) else []


def counts_up(serials: list[int], least: int = 2) -> bool:
    """Return whether at least so many numbers go up in ones."""
    return len(serials) >= least and all(b == a + 1 for a, b in pairwise(serials))


def stand_apart(serials: list[int], weights: Iterable[str], factor: int = _OUTLYING) -> bool:
    """Return whether whole numbers are unlike these cells: far larger, or the only plain ones."""
    numbers = [undressed(cell) for cell in weights if kind_of(cell) in NUMBERS]
    if len(serials) < 2 or not numbers:
        return False
    sizes = [float(re.sub(r"\D.*", "", number.lstrip("+-"))[:300] or 0) for number, _ in numbers]
    others = sum(bool(unit) or "." in number or "," in number for number, unit in numbers)
    return min(serials) >= factor * (max(sizes) + 1) or others > 0.7 * len(numbers)
