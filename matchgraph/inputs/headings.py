"""What a column's name suggests about its contents. These are hints, and never settle anything."""

import functools
import re
import unicodedata
from collections.abc import Sequence


def _vocabulary(words: str) -> frozenset[str]:
    return frozenset(word + ending for word in words.split() for ending in ("", "s"))


_WEIGHTS = _vocabulary(
    "cost weight price distance score time value profit "
    "kosten preis gewicht co\u00fbt prix poids coste costo custo precio peso"
)
_MEASURES = _vocabulary(
    "p w prob probability similarity affinity rank ranking rating preference priority bid utility "
    "minute hour second min km mile dist duration fare fee amount point benefit penalty"
)
_ROLES = _vocabulary(
    "source target from to src dst top bottom left right row col column origin destination who "
    "where name person people student pupil applicant candidate worker employee agent driver "
    "courier vehicle van reviewer teacher mentor mentee tutor nurse doctor patient volunteer user "
    "customer player team treated control job task project paper topic course slot shift room "
    "place site machine order item school hospital district submission "
    "staff member participant athlete swimmer runner crew pilot judge referee guest supplier "
    "client employer resource advisor supervisor nom nome nombre naam mitarbeiter sch\u00fcler"
)
_IDS = _vocabulary("id idx nr uid num\u00e9ro n\u00famero nummer")
_ID_SUFFIXES = _vocabulary("no num number code")  # only beside another word: Code may be a job
_REMARKS = _vocabulary(
    "note comment remark bemerkung remarque opmerking comentario "
    "description timestamp email mail phone address url"
)
_ATTRIBUTES = _vocabulary(
    "age year gpa grade zip postcode date capacity capacities supply demand quota places seats "
    "slots spots latitude longitude lat lon"
) - {"place"}
_FIRST_TEN = "first second third fourth fifth sixth seventh eighth ninth tenth"
_ORDINALS = {word: rank for rank, word in enumerate(_FIRST_TEN.split(), 1)}
_FORENAMES = re.compile(
    r"(?:first|last|given|family|sur|fore|vor|nach)(?: ?name)?|voornaam|achternaam|pr[e\u00e9]nom"
    r"|nom|nombre|apellidos?"
)
_SERIAL_LETTER = re.compile(r"(?<![^\W\d_])[^\W\d_](?![^\W\d_])")
_CHOICES = _vocabulary(
    "choice preference preferred pref wish pick favourite favorite wahl wunsch choix voeu v\u0153u "
    "keuze voorkeur preferencia scelta escolha"
)
_OPTIONS = _vocabulary("option opci\u00f3n opcion op\u00e7\u00e3o optie priority prio rank")


@functools.lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """Return the words of a name in lower case, without its digits or a unit in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\(.*\)|\[.*\]", " ", name)
    return tuple(re.findall(r"[^\W\d_]+", spaced.lower()))


def names_weights(name: str) -> bool:
    """Such as "cost" or "Travel time (min)"."""
    return not _WEIGHTS.isdisjoint(words(name))


def names_a_measure(name: str) -> bool:
    """Such as "km" or "rating": weights, but less surely."""
    return not _MEASURES.isdisjoint(words(name))


def names_ids(name: str) -> bool:
    """Such as "Student ID", "Roll no" or "#"."""
    found = words(name)
    ends_as_one = len(found) > 1 and found[-1] in _ID_SUFFIXES
    is_a_sign = name.lower() in ("#", "no.") or name.lower().startswith(("n\u00b0", "\u2116"))
    return ends_as_one or is_a_sign or not _IDS.isdisjoint(found)


def names_an_index(name: str) -> bool:
    """As pandas names the row numbers that it saves."""
    return words(name) in (("index",), ("unnamed",)) or not name


def names_vertices(name: str) -> bool:
    """Such as "student" or "Project name", but not "Project 1"."""
    found = words(name)
    is_role = len(found) == 1 and found[0] in _ROLES and not re.search(r"\d", name)
    return is_role or (len(found) == 2 and found[1] == "name")


def numbers_a_vertex(name: str) -> bool:
    """Such as "Project 1", or "B"."""
    return not (_ROLES.isdisjoint(words(name.replace("[", " "))) and re.search(r"\d", name))


def names_people(name: str) -> bool:
    """As `names_vertices`, or a question such as "What is your name?"."""
    return names_vertices(name) or (len(words(name)) > 2 and "name" in words(name))


def names_a_forename(name: str) -> bool:
    """Or any other part of a name, such as "Last name" or "Vorname"."""
    return bool(_FORENAMES.fullmatch(" ".join(words(name))))


def names_an_option(name: str) -> bool:
    """Such as "Option 2", which may be a second choice or the second thing to choose."""
    return not _OPTIONS.isdisjoint(words(name))


def names_remarks(name: str) -> bool:
    """Such as "Notes" or "Email"."""
    return not _REMARKS.isdisjoint(words(name))


def names_an_attribute(name: str) -> bool:
    """Such as "Age" or "Capacity": a number about a vertex rather than about a pair."""
    return len(words(name)) == 1 and words(name)[0] in _ATTRIBUTES and not re.search(r"\d", name)


@functools.lru_cache(maxsize=4096)
def rank_of_choice(name: str) -> int | None:
    """Return 2 for "2nd choice", "Second preference" or "Choice 2", and None for other names."""
    name = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", name))  # without accents
    question, _, item = name.partition("[")
    own = set(words(item)) - {"st", "nd", "rd", "th"}
    if own and own.isdisjoint({*_CHOICES, *_OPTIONS, *_ORDINALS}):
        name = question  # in "Preferences [Project 2]", the number is the project's
    found = re.findall(r"[^\W\d_]+|\d+", name.lower())
    is_ordinal = len(found) == 1 or found[1:] in (["st"], ["nd"], ["rd"], ["th"])
    if _CHOICES.isdisjoint(found) and not (is_ordinal and not name.isdigit()):
        return None
    ranks = (
        int(word) if word.isdecimal() else _ORDINALS[word]
        for word in found
        if (word.isdecimal() and len(word) < 3) or word in _ORDINALS
    )
    return next(ranks, None)


def are_a_series(names: Sequence[str]) -> bool:
    """Return whether names follow one pattern, as A, B, C or "Room 1", "Room 2" do."""
    stems = {_SERIAL_LETTER.sub("A", re.sub(r"\d+", "1", name.lower())) for name in names}
    return len(names) > 1 and len(stems) == 1 and all(names)


def is_numbered_like(name: str, other: str) -> bool:
    """Return whether two names differ only in a number, as "Voorkeur 1" and "Voorkeur 2"."""
    stems = {re.sub(r"\d+", "1", each.lower()) for each in (name, other)}
    return len(stems) == 1 and "1" in min(stems) and len("".join(words(name))) > 2


def are_alike(names: Sequence[str]) -> bool:
    """Return whether names are a series, or share a part, as "Erstwunsch" and "Zweitwunsch" do."""
    first, *others = [name.lower() for name in names] or [""]
    parts = (word[at : at + 4] for word in words(first) for at in range(len(word) - 3))
    is_shared = any(all(part in other for other in others) for part in parts)
    return bool(others) and (is_shared or are_a_series(names))
