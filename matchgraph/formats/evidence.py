"""A question about a table is answered by the first of its named rules that applies."""

import logging
from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

from matchgraph.formats.profile import Profile

Test = Callable[[Profile], object]
_log = logging.getLogger("matchgraph.tables")


class Certainty(Enum):
    PLAIN = auto()  # the answer is taken in silence
    LIKELY = auto()  # it is taken with a warning that offers the rival
    CLOSE = auto()  # the table is refused, and both are offered


PLAIN, LIKELY, CLOSE = Certainty


class Rule(NamedTuple):
    test: Test  # whose name is the rule's
    sentence: str
    answer: Any
    certainty: Certainty
    rival: Any  # the other answer


class Question:
    """The rules that stand in for one option, where it is not given."""

    def __init__(self, option: str, otherwise: Any) -> None:
        self.option, self.rules = option, list[Rule]()
        self._otherwise = Rule(bool, "", otherwise, PLAIN, None)

    def rule(
        self, answer: Any, sentence: str, certainty: Certainty = PLAIN, rival: Any = None
    ) -> Callable[[Test], Test]:
        """Add the decorated test as the last rule. The rival of a yes is a no."""

        def add(test: Test) -> Test:
            self.rules.append(Rule(test, sentence, answer, certainty, rival or not answer))
            return test

        return add

    def decide(self, table: Profile) -> Rule:
        for rule in (rule for rule in self.rules if rule.test(table)):
            _log.debug("%s=%s by %s", self.option, rule.answer, rule.test.__name__)
            return rule
        return self._otherwise
