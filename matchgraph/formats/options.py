"""What a reader is told, and what it tells back."""

from dataclasses import dataclass, field
from typing import Any

from matchgraph.model.errors import brief, listing

_CHOICES = {
    "layout": ("matrix", "edges"),
    "header": (True, False),
    "row_labels": (True, False),
    "decimal": (".", ","),
    "zeros": ("keep", "drop"),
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
    weight: str | None = None
    top_nodes: Any = None
    max_bytes: int = 2**30
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # guesses that could change the answer

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise ValueError(f"{name} is {brief(getattr(self, name))}; use one of {allowed}")
        if self.delimiter is not None and len(self.delimiter) != 1:
            raise ValueError(f"delimiter is {brief(self.delimiter)}; give one character")


def option(name: str, value: Any = ...) -> str:
    """Spell an option for both kinds of user: `layout='edges' (--layout edges)`."""
    flag = name.replace("_", "-")
    if value is ...:
        return f"{name}= (--{flag})"
    if isinstance(value, bool):
        return f"{name}={value} (--{'' if value else 'no-'}{flag})"
    return f"{name}={value!r} (--{flag} {value})"


def choose_sheet(names: list[str], reading: Reading) -> str:
    """Return the sheet or array asked for, or the only one."""
    if not names:
        raise ValueError("the file is empty")
    if reading.sheet not in names and (reading.sheet is not None or len(names) > 1):
        raise ValueError(f"the file holds {listing(names, 12)}; choose one with {option('sheet')}")
    name = reading.sheet or names[0]
    reading.notes.append(f"the part named {brief(name)}")
    return name
