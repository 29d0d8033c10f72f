"""What a command is given."""

from typing import Any, NamedTuple

from matchgraph.cli.totals import Totals
from matchgraph.cli.wording import Nouns
from matchgraph.formats.options import Reading

_GOAL = ("maximize", "size", "unmatched_cost", "limit", "exact")


class Job(NamedTuple):
    """A problem that has been read, with all that is needed to solve it and to speak of it."""

    graph: Any  # a `BipartiteGraph`, or for `pair` a `general.Graph`
    options: Any
    reading: Reading
    limits: dict[str, Any]  # the arguments of `b_matching` or `transport` that give amounts
    totals: Totals
    nouns: Nouns


def goal_of(options: Any) -> dict[str, Any]:
    given = {name: getattr(options, name, None) for name in _GOAL}
    return {name: value for name, value in given.items() if value is not None}
