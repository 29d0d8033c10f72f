"""Speaking of a problem in its table's own words."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from matchgraph.formats.advice import Cure, Doubt
from matchgraph.formats.options import Reading
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, counted

_MOST_NAMED = 300  # in a summary
_MOST_IN_AN_ERROR = 8
_WIDTH = 100
_PLAIN = {"top": "row", "bottom": "column"}


class Nouns(NamedTuple):
    """What the two sides are called."""

    top: str
    bottom: str

    @classmethod
    def of(cls, data: GraphData, listed_as: Sequence[str] = ("", "")) -> "Nouns":
        """A table of capacities may have a heading for a side that has none of its own."""
        return cls(
            *(
                (other or plain(name)) if name in (*_PLAIN, "choice") else str(name)
                for name, other in zip(data.headings, listed_as, strict=False)
            )
        )


def plain(heading: Any) -> str:
    return _PLAIN.get(heading, str(heading))


def line(title: str, entries: Sequence[str], noun: str = "") -> str:
    """Return a line of a summary that names all its entries, unless there are hundreds."""
    shown = [entry.replace(" ", "\0") for entry in entries[:_MOST_NAMED]]
    if len(entries) > len(shown):
        shown.append(f"and {len(entries) - len(shown)} more, whom --json lists")
    text = f"{title}: {', '.join(shown)}" + f" ({noun})" * bool(noun)
    lines = textwrap.wrap(
        text, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(lines).replace("\0", " ")


def why_infeasible(error: Any, data: GraphData, nouns: Nouns, reading: Reading) -> Doubt:
    """Return what stands in the way of an answer, and the flags that would give one."""
    facts, side = error._shortfall, int(error.side == "bottom")
    cures = [Cure("to make as many pairs as can be", {"size": "maximum"})] * facts.is_due_to_size
    if error.rules and facts.rules_text:
        sides = zip((error.vertices, error.neighbors), nouns[:: -1 if side else 1], strict=True)
        whom = " and ".join(f"{_some(labels)} ({noun})" for labels, noun in sides if labels)
        text = f"the rules cannot be met: {facts.rules_text}" + f" for {whom}" * bool(whom)
        return Doubt(f"{text}. Relax {'one of them' if error.rules[1:] else 'it'}", cures)
    if facts.need is None:
        return Doubt(facts.text or str(error), cures)
    reasons, others, need = [], list(error.vertices), facts.need
    if alone := _without_pairs(data, side, others):
        has_chosen = reading.rank_count and not side
        fault = "was chosen by nobody" if reading.rank_count else "has no allowed pair"
        reasons.append(f"{_some(alone)} {'chose nothing' if has_chosen else fault}")
    if error.neighbors:
        reasons.append(
            f"{_some(others)} ({nouns[side]}) need {counted(need, 'place')} in all, but can only "
            f"have {_some(error.neighbors)} ({nouns[1 - side]}), with room for {facts.supply}"
        )
    if reading.rank_count and facts.is_due_to_size and reading.unlisted_cost is None:
        last = max(reading.choice_costs or [reading.rank_count])
        cost = {"unlisted_cost": 0 if reading.maximize else last + 1}
        cures.insert(0, Cure("to allow what somebody did not choose, as a last resort", cost))
    text = f"{'; '.join(reasons)}. At most {counted(error.max_size, 'pair')} can be made"
    if facts.is_due_to_size:
        return Doubt(f"not everybody can be matched: {text}", cures)
    return Doubt(f"the minimums cannot be met: {text}. Lower a minimum, or raise a capacity")


def _without_pairs(data: GraphData, side: int, labels: Sequence[Any]) -> list[Any]:
    if not data.edges.is_stored:
        return []
    edges = data.edges.compressed()
    joined = {data[:2][side][at] for at in set((edges.rows(), edges.cols)[side].tolist())}
    return [label for label in labels if label not in joined]


def _some(labels: Sequence[Any]) -> str:
    more = len(labels) - _MOST_IN_AN_ERROR
    return ", ".join(map(brief, labels[:_MOST_IN_AN_ERROR])) + f" and {more} more" * (more > 0)
