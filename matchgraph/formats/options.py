"""What a reader is told, and what it tells back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from matchgraph.formats.advice import Cure, Doubt, ReadError, merged, option
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, listing, warn

_CHOICES = {
    "layout": ("matrix", "edges", "choices"),
    "header": (True, False),
    "row_labels": (True, False),
    "transpose": (True, False),
    "decimal": (".", ","),
    "zeros": ("keep", "drop"),
    "nan_policy": ("raise", "omit"),
    "keep": ("first", "last", "all"),
}


@dataclass
class Reading:
    """The options of `read`, where None leaves it to the file, and what the file said."""

    layout: str | None = None
    header: bool | None = None
    row_labels: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    zeros: str | None = None
    weight: str | int | None = None
    top_nodes: Any = None
    max_bytes: int = 2**30
    top: Any = None
    bottom: Any = None
    choices: Any = None
    choice_costs: Any = None
    ignore: Any = None
    missing: Any = None
    marks: Any = None
    nan_policy: str | None = None
    exact: bool = False
    forbid: Any = None
    keep: str | None = None
    rename: Any = None
    unlisted_cost: Any = None
    transpose: bool | None = None

    # What the rest of the job says about the file.
    maximize: bool = False
    mutual: bool | None = None  # whether a pair in one set needs an entry from each of the two
    is_directed: bool = False  # whether a graph file's directions count
    is_general: bool = False  # whether the graph need not be bipartite
    other_sheets: tuple[str, ...] = ()  # which hold something else, and so are no candidates
    sheet_option: str = "sheet"  # the option that names this file's sheet
    listed: Sequence[Sequence[str]] = ()  # each column of a table of capacities that has labels
    ignored_elsewhere: tuple[str, ...] = ()  # the part of `ignore` that such a table has used

    # What the reader found.
    format: str = ""
    separator: str = ""  # between the cells of delimited text
    starts_with_labels: bool = False  # as a colon after each line's first cell shows
    first_rows: Any = None  # of a table, as a `Grid`
    notes: list[str] = field(default_factory=list)  # for people to read
    doubts: list[Doubt] = field(default_factory=list)  # guesses that could change the answer
    left_out: list[str] = field(default_factory=list)  # the columns that were not used
    unit: str = ""  # in which the weights were written, as `cells.undressed` names it
    ranks: GraphData | None = None  # the pairs that were ranked, each weighing its rank from 1
    rank_count: int = 0  # the length of the lists, if the file was lists of choices

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise ValueError(f"{name} is {brief(getattr(self, name))}; use one of {allowed}")
        self.transpose = self.transpose or None  # False is as good as not given
        if self.delimiter is not None and len(self.delimiter) != 1:
            raise ValueError(f"delimiter is {brief(self.delimiter)}; give one character")
        for name in ("choices", "ignore", "missing", "forbid"):  # one alone needs no list
            if isinstance(given := getattr(self, name), str | int | float):
                given = [given]
            setattr(self, name, None if given is None else list(given) or None)
        for name, example in (("marks", {"x": 1}), ("rename", {"Acron": "Acorn"})):
            if (given := getattr(self, name)) is not None and not hasattr(given, "items"):
                raise TypeError(f"{name} is {brief(given)}; pass a dict, such as {example}")

    @classmethod
    def of(cls, arguments: dict[str, Any]) -> "Reading":
        """Take the options from among the arguments of a call or a command."""
        names = {each.name for each in fields(cls)} - {"format"}
        return cls(**{name: arguments[name] for name in names & arguments.keys()})

    def trial(self, **options: Any) -> "Reading":
        """Return a copy with these further options, whose findings stay its own."""
        given = merged({name: getattr(self, name) for name in options}, options)
        return replace(self, notes=[], doubts=[], left_out=[], **given)

    def listed_labels(self) -> set[str]:
        return set().union(*self.listed)

    def doubt(self, text: str, *cures: Cure) -> None:
        self.doubts.append(Doubt(text, cures))

    def warn_of_doubts(self, path: object) -> None:
        for doubt in self.doubts:
            warn(str(doubt.at(path)))

    def nan_cure(self) -> str | None:
        """Return what to advise about a weight of NaN, or None if it is a missing edge."""
        cure = f"give a number, or {option('nan_policy', 'omit')} if it marks a forbidden pair"
        return None if self.nan_policy == "omit" else cure


def choose_sheet(names: list[str], reading: Reading, noun: str) -> str:
    """Return the sheet or array asked for, or the only one."""
    if reading.sheet is None and len(names) > 1:
        names = [name for name in names if name not in reading.other_sheets] or names
    if not names:
        raise ValueError("the file is empty")
    if reading.sheet not in names and (reading.sheet is not None or len(names) > 1):
        cures = [Cure(f"for {brief(name)}", {reading.sheet_option: name}) for name in names]
        raise ReadError(f"the file holds {listing(names, 12)}; choose one", *cures)
    name = reading.sheet or names[0]
    reading.notes.append(f"{noun} {brief(name)}")
    return name
