"""Doubts and refusals as records, so that Python and the command line can each spell the cure."""

import re
import shlex
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

MOST_CURES = 3
_NEGATIVE_NUMBER = re.compile(r"-\d*\.?\d+")  # which argparse does not take for a flag


class Cure(NamedTuple):
    purpose: str  # such as "if it is a sum"
    options: dict[str, Any]  # to add to those that were given


class Doubt(NamedTuple):
    """Something that may have been misread, and its cures, the likeliest first."""

    text: str
    cures: Sequence[Cure] = ()

    def at(self, place: object) -> "Doubt":
        return self._replace(text=f"{place}: {self.text}")

    def as_lines(self, command: Callable[[list[str]], str]) -> list[str]:
        """Return the text, and below it each cure's purpose and its whole command."""
        lines = [self.text]
        for purpose, given in self.cures[:MOST_CURES]:
            lines += [f"  {purpose}:", f"    {command(flags(given))}"]
        return lines

    def __str__(self) -> str:
        cures = [f"{purpose}: {options(given)}" for purpose, given in self.cures[:MOST_CURES]]
        return "; ".join([self.text, *cures])


class ReadError(ValueError):
    """A file is refused, perhaps with options under which it would be read."""

    def __init__(self, text: str, *cures: Cure) -> None:
        self.doubt = Doubt(text, cures)
        super().__init__(str(self.doubt))

    def at(self, place: object) -> "ReadError":
        return ReadError(self.doubt.at(place).text, *self.doubt.cures)


def merged(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    """Return both sets of options. Lists and dicts add up, as their flags do."""
    both = first | second
    for name in first.keys() & second.keys():
        if isinstance(first[name], dict):
            both[name] = first[name] | second[name]
        elif name in ("ignore", "missing", "forbid") and first[name]:
            both[name] = list(dict.fromkeys([*_as_list(first[name]), *_as_list(second[name])]))
    return both


def option(name: str, value: Any = ...) -> str:
    """Spell an option for both kinds of user: `layout='edges' (--layout edges)`."""
    if value is ...:
        return f"{name}= (--{name.replace('_', '-')})"
    return options({name: value})


def options(given: dict[str, Any]) -> str:
    """Spell several options for Python and for the command line, so that they can be pasted."""
    arguments = ", ".join(f"{name}={value!r}" for name, value in given.items())
    return f"{arguments} ({shlex.join(flags(given))})"


def flags(given: dict[str, Any]) -> list[str]:
    """Return the words of the command line that give these options."""
    words = []
    for name, value in given.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{'' if value else 'no-'}{flag}")
            continue
        values = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else value
        values = list(map(str, _as_list(values)))
        if any(each.startswith("-") and not _NEGATIVE_NUMBER.fullmatch(each) for each in values):
            words += [f"--{flag}={each}" for each in values]
        else:
            words += [f"--{flag}", *values]
    return words


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
