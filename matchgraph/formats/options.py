"""What a reader is told, and what it tells back."""

import shlex
from dataclasses import dataclass, field, fields
from typing import Any

from matchgraph.model.errors import brief, listing, warn

_CHOICES = {
    "layout": ("matrix", "edges"),
    "header": (True, False),
    "row_labels": (True, False),
    "decimal": (".", ","),
    "zeros": ("keep", "drop"),
    "nan_policy": ("raise", "omit"),
}


@dataclass
class Reading:
    """The options of `read`, where None leaves it to the file, and notes on what the file said."""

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
    top: str | int | None = None
    bottom: str | int | None = None
    choices: Any = None
    choice_costs: Any = None
    ignore: Any = None
    missing: Any = None
    marks: Any = None
    nan_policy: str | None = None
    exact: bool = False
    is_directed: bool = False  # whether a graph file's directions count
    is_general: bool = False  # whether the graph need not be bipartite
    other_sheets: tuple[str, ...] = ()  # which hold something else, and so are no candidates
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # guesses that could change the answer
    left_out: list[str] = field(default_factory=list)  # the columns that were not used
    unit: str = ""  # in which the weights were written, as `cells.undressed` names it
    rank_count: int = 0  # of a table that was lists of choices

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise ValueError(f"{name} is {brief(getattr(self, name))}; use one of {allowed}")
        if self.delimiter is not None and len(self.delimiter) != 1:
            raise ValueError(f"delimiter is {brief(self.delimiter)}; give one character")
        for name in ("choices", "ignore", "missing"):  # one alone needs no list
            if isinstance(given := getattr(self, name), str | int | float):
                given = [given]
            setattr(self, name, None if given is None else list(given) or None)
        if self.marks is not None and not hasattr(self.marks, "items"):
            raise TypeError(f"marks is {brief(self.marks)}; pass a dict, such as {{'x': 1}}")

    @classmethod
    def of(cls, arguments: dict[str, Any]) -> "Reading":
        """Take the options from among the arguments of a call or a command."""
        return cls(
            **{each.name: arguments[each.name] for each in fields(cls) if each.name in arguments}
        )

    def warn_of_doubts(self, path: object) -> None:
        for doubt in self.doubts:
            warn(f"{path}: {doubt}")

    def nan_cure(self) -> str | None:
        """Return what to advise about a weight of NaN, or None if it is a missing edge."""
        cure = f"give a number, or {option('nan_policy', 'omit')} if it marks a forbidden pair"
        return None if self.nan_policy == "omit" else cure


def option(name: str, value: Any = ...) -> str:
    """Spell an option for both kinds of user: `layout='edges' (--layout edges)`."""
    if value is ...:
        return f"{name}= (--{name.replace('_', '-')})"
    return options({name: value})


def options(given: dict[str, Any]) -> str:
    """Spell several options for Python and for the command line, so that they can be pasted."""
    flags = []
    for name, value in given.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            flags.append(f"--{'' if value else 'no-'}{flag}")
        else:
            values = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else value
            words = map(str, values if isinstance(values, list) else [values])
            flags.append(f"--{flag} {shlex.join(words)}")
    return f"{', '.join(f'{name}={value!r}' for name, value in given.items())} ({' '.join(flags)})"


def choose_sheet(names: list[str], reading: Reading, noun: str) -> str:
    """Return the sheet or array asked for, or the only one."""
    if reading.sheet is None and len(names) > 1:
        names = [name for name in names if name not in reading.other_sheets] or names
    if not names:
        raise ValueError("the file is empty")
    if reading.sheet not in names and (reading.sheet is not None or len(names) > 1):
        raise ValueError(f"the file holds {listing(names, 12)}; choose one with {option('sheet')}")
    name = reading.sheet or names[0]
    reading.notes.append(f"{noun} {brief(name)}")
    return name
