"""What can be seen of one column of a table, before anything is decided about it."""

import re
import struct
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, islice, pairwise
from operator import itemgetter

import numpy as np

from matchgraph._forks import cached_property
from matchgraph.formats.cells import Cells, Kind, kind_of, label_of, undressed
from matchgraph.inputs import headings
from matchgraph.kernels.arrays import Array

# Of the different cells in a column; a stray one among the rest is found when it is read.
_KINDS_SAMPLED, _KINDS_GLANCED = 60, 4
_COLUMNS_STUDIED = 40
_ROWS_GLANCED = 20
_ROWS_COMPARED = 2000
_DATE = re.compile(  # in digits, or as in 14 Sep 2026 and Sep 14, 2026
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d|(?:\w{1,12}[-., ]{1,2}){2,3}\d{4}\b"
)
_NUMBERS = (Kind.WHOLE, Kind.NUMBER, Kind.DRESSED)
_OUTLYING = 10  # ids are this many times larger than any weight beside them


class Column:
    """The `cells` below the header, or all of them if there is none, when `name` is empty."""

    def __init__(self, index: int, cells: Sequence[str], header: bool, reader: Cells) -> None:
        most = _KINDS_SAMPLED if index < _COLUMNS_STUDIED else _KINDS_GLANCED
        self.index, self.header, self.first = index, header, cells[0]
        self.name, self.cells = label_of(cells[0]) if header else "", cells[header:]
        self.below = cells[1:_ROWS_GLANCED]  # the first row, whatever that is
        self.first_kind = kind_of(self.first)
        self.distinct = dict.fromkeys(self.cells)
        sample = list(self.distinct)[:: len(self.distinct) // most + 1]
        self._sample = dict(zip(sample, map(reader.kind, sample), strict=True))
        self.kinds = Counter(self._sample.values())
        self.numbers = sum(map(self.kinds.__getitem__, _NUMBERS))
        self.texts = self.kinds[Kind.TEXT]
        self.flags = self.kinds[Kind.MARK] + self.kinds[Kind.TRUTH]

    @property
    def is_text(self) -> bool:
        return bool(self.texts) and not self.numbers

    @property
    def is_whole(self) -> bool:
        return set(self.kinds) == {Kind.WHOLE}

    @property
    def has_blanks(self) -> bool:
        return "" in self.distinct

    @property
    def repeats(self) -> int:
        return len(self.cells) - len(self.distinct)

    @cached_property
    def units(self) -> set[str]:
        return {undressed(cell)[1] for cell, kind in self._sample.items() if kind is Kind.DRESSED}

    @cached_property
    def has_fractions(self) -> bool:
        """Whether it has numbers that could hardly be labels."""
        numbers = (
            cell for cell, kind in self._sample.items() if kind in (Kind.NUMBER, Kind.DRESSED)
        )
        return any(re.search(r"[.,]\d*[1-9]", cell) for cell in numbers)

    @cached_property
    def is_remark(self) -> bool:
        """Whether it holds addresses, times of submission or notes, which are poor labels."""
        texts = [cell for cell, kind in self._sample.items() if kind is Kind.TEXT]
        are_addresses = bool(texts) and all("@" in cell for cell in texts)
        return are_addresses or self.is_stamp or headings.names_remarks(self.name)

    @cached_property
    def is_stamp(self) -> bool:
        return all(_DATE.match(cell) and ":" in cell for cell in self._sample)

    @cached_property
    def serials(self) -> list[int]:
        return serials_of(self.cells) if self.is_whole and not self.repeats else []

    @cached_property
    def is_index(self) -> bool:
        """Whether it numbers the rows under no name, as pandas and R do."""
        is_unnamed = self.header and headings.names_an_index(self.name)
        return is_unnamed and bool(self.serials) and (not self.index or counts_up(self.serials))

    @cached_property
    def codes(self) -> Array:
        return coded([self.cells[:_ROWS_COMPARED]])[0]

    @cached_property
    def partition(self) -> tuple[int, bytes]:
        """Equal for two columns that tell the same rows apart, as names and addresses do."""
        return len(self.distinct), self.codes.tobytes()

    @cached_property
    def is_id(self) -> bool:
        return self.is_index or (headings.names_ids(self.name) and not self.has_fractions)

    @cached_property
    def is_named_for_vertices(self) -> bool:
        return headings.names_vertices(self.name) or headings.names_ids(self.name)

    def repeated_pairs(self, other: "Column") -> float:
        """Return the share of the rows that repeat an earlier one in both columns."""
        if not (self.repeats and other.repeats):
            return 0
        pairs = np.sort(self.codes * _ROWS_COMPARED + other.codes)
        return np.count_nonzero(pairs[1:] == pairs[:-1]) / len(pairs)


def coded(columns: Sequence[Sequence[str]]) -> tuple[Array, list[str]]:
    """Return the different cells, the first rows' first, after each cell's place among them."""
    places: dict[str, int] = defaultdict(count().__next__)
    for row in islice(zip(*columns, strict=True), _ROWS_GLANCED):
        itemgetter(*row)(places)
    # Twice as fast as np.fromiter. The extra key makes sure of a tuple.
    packed = b"".join(
        struct.pack(f"{len(cells) + 1}i", *itemgetter(cells[0], *cells)(places))
        for cells in columns
    )
    return np.frombuffer(packed, np.intc).reshape(len(columns), -1)[:, 1:].T.ravel(), list(places)


def serials_of(cells: Sequence[str]) -> list[int]:
    """Return cells that are different whole numbers as such, and otherwise nothing."""
    labels = list(map(label_of, cells))
    are_whole = all(label.isdigit() and label.isascii() and len(label) < 20 for label in labels)
    return list(map(int, labels)) if are_whole and len(set(labels)) == len(labels) else []


def counts_up(serials: list[int]) -> bool:
    """Return whether numbers go up in ones."""
    return len(serials) > 1 and all(b == a + 1 for a, b in pairwise(serials))


def likeness_to_ids(serials: list[int], weights: Iterable[str]) -> int:
    """Return points for different whole numbers that are in order, or unlike these cells."""
    numbers = [undressed(cell) for cell in weights if kind_of(cell) in _NUMBERS]
    if len(serials) < 2 or not numbers:
        return 0
    order = 0
    if all(a < b for a, b in pairwise(serials)):
        order = min(len(serials) - 1, 2) * (2 if counts_up(serials) else len(serials) > 2)
    sizes = [float(re.sub(r"\D.*", "", number.lstrip("+-"))[:300] or 0) for number, _ in numbers]
    are_larger = min(serials) >= _OUTLYING * (max(sizes) + 1)
    others = sum(bool(unit) or "." in number or "," in number for number, unit in numbers)
    if are_larger or others > 0.7 * len(numbers):
        return order + 4
    return order + 2 * (min(serials) > max(sizes) and len(serials) > 2)
