"""The sheets that a workbook of an allocation has beside its list of pairs."""

from typing import Any

from matchgraph.cli.output import Sheet
from matchgraph.cli.rules import NamedQuota


def sheets(matching: Any, lines: list[str], rules: list[Any], lists_bottoms: bool) -> list[Sheet]:
    return [_by_bottom(matching), _summary(matching, lines, rules, lists_bottoms)]


def _by_bottom(matching: Any) -> Sheet:
    """Each bottom vertex's partners are listed together, from the best weight down."""
    top, bottom, weight = map(str, matching._columns())
    members: dict[Any, list[Any]] = {label: [] for label in matching._data.bottom}
    for pair in sorted(matching._weighted_pairs(), key=lambda pair: matching._goal.sign * pair[2]):
        members[pair[1]].append(pair[::2])
    unfilled = getattr(matching, "unfilled_bottom", dict.fromkeys(matching.unmatched_bottom, 1))
    rows = [
        (label, *member, len(own), unfilled.get(label, 0))
        for label, own in members.items()
        for member in own or [(None, None)]
    ]
    return Sheet(f"by {bottom}", (bottom, top, weight, "placed", "empty places"), rows, (0, 1))


def _summary(matching: Any, lines: list[str], rules: list[Any], lists_bottoms: bool) -> Sheet:
    """The lines of the printed summary, everyone who is left out, and how each rule stands."""
    rows: list[Any] = [("result", line) for line in lines if not line.startswith("left out")]
    alone = [*matching.unmatched_top, *matching.unmatched_bottom * lists_bottoms]
    rows += [("left out", str(label)) for label in alone or ["nobody"]]
    for rule in rules:
        standing = ""
        if isinstance(rule, NamedQuota) and rule.each is None:
            loads = matching.loads.top if rule.bottom is None else matching.loads.bottom
            standing = f": has {sum(loads[each] for each in rule.top or rule.bottom or ())}"
        rows.append(("rule", f"{rule}{standing}"))
    return Sheet("summary", ("what", "detail"), rows, (0, 1))
