"""Words in place of weights: which of them are ranks, and what to offer for the others."""

import re
from collections.abc import Collection

from matchgraph.formats.advice import Cure, ReadError
from matchgraph.inputs import headings
from matchgraph.model.errors import brief, listing

MOST_MARKS = 12  # more different words than this are names, or notes


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split()).replace('_', ' ')})\b", re.IGNORECASE)


_FORBIDDING = _any_of(
    "conflicts? conflicted coi unavailable not_available cannot can.t never impossible veto busy "
    "forbidden excluded? blocked ^no$ ^n$ false nein ^non$ nee n\u00e3o \u043d\u0435\u0442"
)
# From the best to the worst. Of several that fit a phrase, the last counts.
_LEVELS = (
    _any_of(
        "yes true prefer(?:red)? high eager keen love want best ja oui s[i\u00ed]m? \u0434\u0430"
    ),
    _any_of("willing available like good agree interested"),
    _any_of("maybe medium neutral ok(?:ay)? indifferent fair vielleicht peut-\u00eatre misschien"),
    _any_of("not dislike disagree low least poor bad reluctant pinch if"),
    _FORBIDDING,
)
_EMPHASIS = _any_of("very strongly extremely highly most")
_NO_CHOICE = re.compile(
    r"0|-+|\?|x|none|nil|null|nan|n\.a\.|any|nothing|other|no(?: \w+){0,2}|no.?pref\w*"
    r"|don.t (?:care|mind)|not applicable|kein\w*(?: \w+)?|egal"
    r"|geen(?: \w+)?|aucune?(?: \w+)?|ningun[oa]|nenhuma?",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(\d{1,3})(?!\d)(.*)")


def forbids(word: str) -> bool:
    """Such as "Conflict" or "not available"."""
    return bool(_FORBIDDING.search(word))


def is_no_choice(word: str) -> bool:
    """Such as "None" or "No preference"."""
    return bool(_NO_CHOICE.fullmatch(word))


def as_ranks(words: Collection[str]) -> dict[str, int]:
    """Return the rank of each word, if all are like "Second choice", or like "2. Wahl"."""
    ranks = {word: headings.rank_of_choice(word) or 0 for word in words}
    numbered = {word: found for word in words if (found := _NUMBERED.fullmatch(word))}
    tails = {found[2] for found in numbered.values()}
    if (
        len(numbered) == len(words) > 1
        and len(tails) == 1
        and re.match(r"[.\u00aa\u00ba]", min(tails))
    ):
        return {word: int(found[1]) for word, found in numbered.items()}
    return ranks if all(ranks.values()) else {}


def are_a_scale(words: Collection[str]) -> bool:
    """Return whether words say how much something is wanted, rather than name it."""
    known = sum(_level(word) is not None or bool(as_ranks([word])) for word in words)
    return len(words) <= MOST_MARKS and (3 * known >= 2 * len(words) or bool(as_ranks(words)))


def request(words: list[str], has_numbers: bool, maximize: bool) -> ReadError:
    """Return the refusal that asks what these words weigh, with a guess to paste or to edit."""
    first = brief(words[0])
    forbid = Cure(
        f"if {'they forbid' if words[1:] else first + ' forbids'} a pair", {"missing": words}
    )
    if len(words) == 1:
        cures = [forbid, Cure(f"if {first} allows a pair", {"marks": {words[0]: 1}})]
        is_bar = has_numbers or forbids(words[0])
        return ReadError(f"{first} is not a number", *cures[:: 1 if is_bar else -1])
    if has_numbers and all(map(_NUMBERED.match, words)):
        return ReadError(f"{first} is not a number; write every weight as one number, in one unit")
    barred = [word for word in words if forbids(word)]
    cures = []
    for missing in ([barred] if 0 < len(barred) < len(words) else []) + [[]]:
        weights = _guess([word for word in words if word not in missing], maximize)
        purpose = (
            f"to take {'higher' if maximize else 'lower'} numbers as better (edit them as you like)"
        )
        purpose += f", and forbid {listing(missing)[1:-1]}" * bool(missing)
        cures.append(Cure(purpose, {"marks": weights} | ({"missing": missing} if missing else {})))
    is_bar = has_numbers and not are_a_scale(words) and len(words) < 4
    if has_numbers:
        cures.insert(0 if is_bar else len(cures), forbid)
    return ReadError(f"the words {listing(words, MOST_MARKS)} need weights", *cures)


def _guess(words: list[str], maximize: bool) -> dict[str, int]:
    numbered = {word: int(found[1]) for word in words if (found := _NUMBERED.match(word))}
    if len(numbered) == len(words):
        return dict(sorted(numbered.items(), key=lambda item: item[1]))
    ordered = sorted(words, key=lambda word: headings.rank_of_choice(word) or _level(word) or 3)
    return {word: len(words) - at if maximize else at + 1 for at, word in enumerate(ordered)}


def _level(word: str) -> float | None:
    """Return from about 1 for the keenest word to 5 for a refusal, or None for an unknown one."""
    levels = [level for level, pattern in enumerate(_LEVELS, 1) if pattern.search(word)]
    if not levels or len(word.split()) > 6:
        return None
    return levels[-1] + bool(_EMPHASIS.search(word)) * (0.5 if levels[-1] > 3 else -0.5)
