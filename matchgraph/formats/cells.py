"""Cells as people write them: numbers with separators and units, times, truth values and marks."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from enum import IntEnum, auto
from typing import Any

from matchgraph.formats.advice import Cure, ReadError, option
from matchgraph.formats.numerals import MISSING, CellError, parse_weight
from matchgraph.formats.options import Reading
from matchgraph.inputs.labels import normalised
from matchgraph.model.errors import brief

# Starts the text of a workbook's number or time, whose decimal mark is always a point.
TYPED = "\0"

DURATION, TRUTH, RANK = "h:m:s", "true or false", "rank"

_GROUPERS = (
    " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
)
# For each decimal mark, numbers with or without thousands separators.
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}([{other}{_GROUPERS}])\d{{3}}(?:\1\d{{3}})*|\d+|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_PLAIN = re.compile(r"[+-]?\d+\.?\d*(?:[eE][+-]?\d+)?", re.ASCII)  # a quick first test
_CURRENCY = (
    "[A-Z]{0,2}[$\N{CENT SIGN}-\N{YEN SIGN}\N{THAI CURRENCY SYMBOL BAHT}\u20a0-\u20bf]"
    "|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|RUB|UAH|BRL|Rs\\.?|kr\\.?"
    "|z\N{LATIN SMALL LETTER L WITH STROKE}|K\N{LATIN SMALL LETTER C WITH CARON}"
)
_UNIT = (  # no capital letter alone, since 3M or 5G is more likely a name
    "%|[mgths]|(?i:km|cm|mm|mi|ft|kg|ms|(?:mile|hr|hour|min|minute|sec|second|day|pt|point)s?)"
)
_DRESSED = re.compile(
    rf"(?P<sign>[-+(]?)\s*(?P<before>{_CURRENCY})?\s*(?P<number>[-+]?[\d.,][\d.,{_GROUPERS}]*?)"
    rf"\s*(?P<after>{_CURRENCY}|{_UNIT})?(?P<close>\)?)"
)
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th)(?: (?:choice|preference))?", re.IGNORECASE)
_TRUTHS = {"true": 1, "false": 0, "yes": 1, "no": 0}
_MARKS = {
    *"x?*\N{MULTIPLICATION SIGN}\N{BULLET}\u2713\u2714\u2717\u2718\u2705\u274c",
    "nan",
    "#n/a",
}
_INFINITIES = ("-inf", "-infinity")


class Kind(IntEnum):
    BLANK = auto()  # a missing edge
    WHOLE = auto()  # plain digits, which may as well be a label
    NUMBER = auto()
    DRESSED = auto()  # a number with a unit, or a time
    TRUTH = auto()
    MARK = auto()  # such as x, which may mean that a pair is allowed or that it is not
    TEXT = auto()


class Cells:
    """Reads trimmed cells, with the meanings that the options give to marks."""

    def __init__(self, reading: Reading) -> None:
        self.exact, self.unit = reading.exact, ""
        self._bare = self._dressed = ""  # the latest cell of each kind, for a message
        self.meanings: dict[str, Any] = {"nan": None} if reading.nan_policy == "omit" else {}
        self.meanings |= {_key(str(mark)): None for mark in reading.missing or ()}
        self.meanings |= {_key(str(mark)): value for mark, value in (reading.marks or {}).items()}

    def kind(self, cell: str) -> Kind:
        if self.explains(cell) and not is_weight(cell):
            return Kind.BLANK if self.is_blank(cell) else Kind.NUMBER
        return kind_of(cell)

    def explains(self, cell: str) -> bool:
        """Return whether an option says what a cell means."""
        return bool(self.meanings) and _key(cell) in self.meanings

    def is_blank(self, cell: str) -> bool:
        return self.meanings[_key(cell)] is None if self.explains(cell) else cell.lower() in MISSING

    def weight(self, cell: str, mark: str) -> Any:
        """Return a cell's number, or None for a missing edge. All must be in one unit."""
        if self.explains(cell):
            return self.meanings[_key(cell)]
        if cell.isdigit() or not cell:
            return self._in_unit("", cell, parse_weight(cell))
        mark, text = "." if cell.startswith(TYPED) else mark, cell.removeprefix(TYPED)
        kind = kind_of(text)
        if kind in (Kind.MARK, Kind.TEXT):
            raise CellError(f"{brief(text)} is not a number; write it like 1234.5")
        number, unit = undressed(text) if kind in (Kind.DRESSED, Kind.TRUTH) else (text, "")
        number = _plain(number, "." if unit == DURATION else mark)
        value: Any = parse_weight(number)
        if unit == "%":
            number, value = f"{number}e-2", float(f"{number}e-2")
        if self.exact and isinstance(value, float):
            value = Decimal(number)
        return self._in_unit(unit, text, value)

    def _in_unit(self, unit: str, cell: str, value: Any) -> Any:
        """A bare number may stand beside any unit but percent, which would scale it."""
        if value and not unit:
            self._bare = cell
        known = self.unit or unit
        if (known == "%" and self._bare) or unit not in ("", known):
            other = self._dressed or self._bare
            raise CellError(
                f"{brief(cell)} is not in the same unit as {brief(other)}; convert one, or leave a "
                f"column out with {option('ignore')}"
            )
        if unit:
            self.unit, self._dressed = unit, cell
        return value


def kind_of(cell: str) -> Kind:
    """Return what a trimmed cell holds, going by its text alone."""
    cell = cell.removeprefix(TYPED)
    if cell.isdigit() and cell.isascii():
        return Kind.WHOLE
    if _PLAIN.fullmatch(cell):
        return Kind.NUMBER
    lowered = cell.lower()
    if lowered in MISSING:
        return Kind.BLANK
    if lowered in _TRUTHS or lowered in _MARKS:
        return Kind.TRUTH if lowered in _TRUTHS else Kind.MARK
    if lowered in _INFINITIES or _marks_that_fit(cell):
        return Kind.NUMBER
    return Kind.DRESSED if undressed(cell)[1] else Kind.TEXT


def is_weight(cell: str) -> bool:
    """Return whether a trimmed cell is meant as a bare number or as a missing edge."""
    return kind_of(cell) in (Kind.BLANK, Kind.WHOLE, Kind.NUMBER) or cell.lower() == "nan"


def undressed(cell: str) -> tuple[str, str]:
    """Return a cell's number as text, and its unit; or the cell and "" if it has none."""
    cell = cell.removeprefix(TYPED).replace("\N{MINUS SIGN}", "-")
    if found := _DRESSED.fullmatch(cell):
        unit, sign = found["before"] or found["after"], found["sign"]
        number = sign.replace("(", "-") + found["number"]
        is_whole_cell = (sign == "(") == bool(found["close"]) and not (
            found["before"] and found["after"]
        )
        if unit and is_whole_cell and _marks_that_fit(number):
            is_word = found["after"] and re.fullmatch(_UNIT, unit) and len(unit) > 2
            return number, unit.lower().removesuffix("s") if is_word else unit
    elif found := _CLOCK.fullmatch(cell):
        minutes = 60 * int(found[1] or 0) + int(found[2])
        return str(60 * minutes + Decimal(found[3].replace(",", "."))), DURATION
    elif found := _ORDINAL.fullmatch(cell):
        return found[1], RANK
    elif cell.lower() in _TRUTHS:
        return str(_TRUTHS[cell.lower()]), TRUTH
    return cell, ""


def dressed(number: Any, unit: str) -> str | None:
    """Write a number in a unit as `undressed` gave it; None if the bare number says as much."""
    if unit in ("", TRUTH, RANK) or not isinstance(number, int | float | Decimal):
        return None
    sign, size = "-" * (number < 0), abs(Decimal(str(number)))
    if not size.is_finite() or size.adjusted() > 20:
        return None
    if unit == DURATION:
        minutes, seconds = divmod(size, 60)
        return f"{sign}{minutes}:{'0' * (seconds < 10)}{seconds.normalize():f}"
    if unit == "%":
        return f"{sign}{size.scaleb(2).normalize():f}%"
    if re.fullmatch(_CURRENCY, unit):
        amount = f"{size:.2f}" if size == round(size, 2) else f"{size:f}"
        return f"{sign}{amount} {unit}" if unit[-1].isalpha() else f"{sign}{unit}{amount}"
    return f"{sign}{size:f} {unit}"


def label_of(cell: str) -> str:
    """Return a cell as the label of a vertex."""
    return normalised(cell.removeprefix(TYPED))


def find_decimal_mark(
    cells: Iterable[str], reading: Reading, place_of: Callable[[str], str]
) -> str:
    """Return the mark that is stated, or that the first telling cell has; raise if in doubt."""
    if reading.decimal:
        return reading.decimal
    doubtful = None
    for cell in cells:
        if ("," in cell or "." in cell) and not cell.startswith(TYPED):
            marks = _marks_that_fit(cell)
            if not marks and (found := undressed(cell))[1] not in ("", DURATION):
                marks = _marks_that_fit(found[0])
            if len(marks) == 1:
                return marks[0]
            if marks and ("," in cell or reading.separator == ";"):  # where 1.200 is doubtful too
                doubtful = doubtful or cell
    if doubtful is not None:
        raise ReadError(
            f"{place_of(doubtful)}: {brief(doubtful)} could have a decimal mark or a thousands "
            "separator",
            Cure("if the decimal mark is a point", {"decimal": "."}),
            Cure("if it is a comma", {"decimal": ","}),
        )
    return "."


def _plain(number: str, mark: str) -> str:
    """Return a number that has this decimal mark, and perhaps separators, as programs write it."""
    number = number.replace("\N{MINUS SIGN}", "-")
    if found := _WRITTEN[mark].fullmatch(number):
        return (number.replace(found[1], "") if found[1] else number).replace(mark, ".")
    if _marks_that_fit(number):
        raise CellError(
            f"{brief(number)} does not fit the decimal mark {mark!r} of the other cells"
        )
    return number


def _marks_that_fit(cell: str) -> list[str]:
    cell = cell.replace("\N{MINUS SIGN}", "-")
    return [mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(cell)]


def _key(cell: str) -> str:
    return label_of(cell).casefold()
