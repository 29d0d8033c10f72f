"""The rules of an allocation, from flags and files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matchgraph as mg
from matchgraph.cli.side_files import path_of, reading_of
from matchgraph.formats.capacity_tables import Capacities
from matchgraph.formats.options import Reading
from matchgraph.formats.rule_tables import read_kind, read_parties, unknown
from matchgraph.model.errors import brief


@dataclass(frozen=True, repr=False)
class NamedQuota(mg.Quota):
    """A quota that messages and reports call by the user's own name for it."""

    name: str = ""

    def __repr__(self) -> str:
        bounds = [f"at least {self.minimum}"] * bool(self.minimum)
        bounds += [f"at most {self.capacity}"] * (self.capacity is not None)
        whose = f"for {brief(self.name)}" if self.each is None else f"{brief(self.name)} each"
        return f"{' and '.join(bounds) or 'no limit'} {whose}"


def group_quotas(limits: Capacities, members: dict[str, list[Any]], side: str) -> list[NamedQuota]:
    return [
        NamedQuota(
            labels if side == "top" else None,
            labels if side == "bottom" else None,
            minimum=limits.minimum.get(group, 0),
            capacity=limits.capacity.get(group),
            name=group,
        )
        for group, labels in members.items()
    ]


def other_rules(graph: mg.BipartiteGraph, options: Any, reading: Reading) -> list[Any]:
    """Return the rules of --each, --together, --apart and --quorum."""
    tops, rules = {str(label): label for label in graph.top}, list[Any]()
    if options.kinds and not options.each:
        raise ValueError("--kinds needs a quota for some kind, as in --each senior=1")
    for kind, least, most in options.each or ():
        table = "kinds" if options.kinds or options.kinds_sheet else "capacities"
        if not (getattr(options, table) or getattr(options, f"{table}_sheet")):
            raise ValueError(
                f"--each needs a table that says who is {brief(kind)}; give it with --kinds"
            )
        path, own = path_of(options, table), reading_of(options, table)
        labels = [tops[each] for each in read_kind(path, kind, tops, own)]
        reading.doubts += own.doubts
        reading.notes.append(f"{len(labels)} {brief(kind)} in {path.name}")
        rules.append(NamedQuota(labels, minimum=least, capacity=most, each="bottom", name=kind))
    for rule, flag in ((mg.Together, "together"), (mg.Apart, "apart")):
        for words in getattr(options, flag) or ():
            parties = _parties(words, f"--{flag}", tops, options, reading)
            rules += [rule(*(tops[each] for each in party)) for party in parties]
    return rules + [mg.Quorum(options.quorum or 0)] * bool(options.quorum)


def _parties(
    words: list[str], flag: str, tops: dict[str, Any], options: Any, reading: Reading
) -> list[list[str]]:
    if len(words) > 1:
        for word in (word for word in words if word not in tops):
            raise ValueError(f"{flag}: {unknown(word, tops)}")
        return [words]
    if not (path := Path(words[0])).exists():
        raise ValueError(
            f"{flag} takes two names or more, or a file; there is no file {brief(words[0])}"
        )
    parties = read_parties(path, tops, reading_of(options))
    reading.notes.append(f"{len(parties)} {flag[2:]} from {path.name}")
    return parties
