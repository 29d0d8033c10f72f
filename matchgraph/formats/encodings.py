"""Telling the encoding of text from its bytes."""

import codecs
import re
from typing import NamedTuple

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
# The first bytes of the everyday characters in each code page that has two bytes for one.
_EVERYDAY = {
    "cp949": range(0xB0, 0xC9),
    "gbk": range(0xB0, 0xD8),
    "cp932": range(0x81, 0x99),
    "big5": range(0xA4, 0xC7),
}
_ONE_BYTE = ("cp1250", "mac-roman", "cp850")
_BYTES_STUDIED = 100_000
# Two high bytes together, one of which is no letter, space or quote in either Windows code page.
_ODD_BYTE = rb"[\x81-\x83\x86-\x89\xa2-\xa7\xa9\xac-\xae\xb0\xb1\xb4-\xb7\xbc-\xbe]"
_ODD_PAIR = re.compile(rb"[\xc0-\xff]%b|%b[\xc0-\xff]" % (_ODD_BYTE, _ODD_BYTE))
_SYMBOL_IN_A_WORD = re.compile(rb"[a-z][\x81-\x89\xa1-\xa9\xaf-\xb3\xb9\xbc-\xbf][a-z]")


class Guess(NamedTuple):
    encoding: str
    is_code_page: bool = False  # which no byte can prove
    rivals: tuple[str, ...] = ()  # where there is reason for doubt


def recognise_encoding(raw: bytes) -> Guess:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return Guess(name)
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if 4 * abs(even - odd) > len(raw[:2000]) / 2:  # digits and delimiters have a zero byte each
        return Guess("UTF-16-BE" if even > odd else "UTF-16-LE")
    if raw.isascii() or raw.startswith(codecs.BOM_UTF8) or _decoded(raw, "utf-8"):
        return Guess("UTF-8")
    sample = b"\n".join(line for line in raw.splitlines() if not line.isascii())
    guess = _code_page(sample[: sample.find(b"\n", _BYTES_STUDIED) + 1 or None])
    return guess._replace(rivals=tuple(name for name in guess.rivals if _decoded(raw, name)))


def first_foreign_word(raw: bytes, encoding: str) -> str:
    """Return what a reader would look at to judge an encoding."""
    found = re.search(r"\w*[^\0-\x7f][^\0-@|]*", raw.decode(encoding, "replace"))
    return found[0][:20] if found else ""


def _code_page(raw: bytes) -> Guess:
    # Cyrillic words are all high bytes. Western ones have one or two among ASCII letters.
    words = re.findall(rb"[A-Za-z\xc0-\xff]*[\xc0-\xff][A-Za-z\xc0-\xff]*", raw)
    cyrillic = sum(len(word) > 1 and min(word) >= 0xC0 for word in words)
    is_cyrillic = cyrillic > sum(min(word) < 0xC0 for word in words)
    windows = "Windows-1251" if is_cyrillic else "Windows-1252"
    shares = {name: _everyday_share(raw, name) for name in _EVERYDAY}
    asian = sorted((name for name in shares if shares[name] > 0.6), key=lambda name: -shares[name])
    text = _decoded(raw, windows)
    foreign = "".join(char for char in text if not char.isascii())
    if asian and is_cyrillic and foreign.isalpha() and foreign.isupper():
        return Guess(windows, True, tuple(asian))
    if asian:
        return Guess(asian[0], True, (*asian[1:], windows))
    if text and not (_ODD_PAIR.search(raw) or _SYMBOL_IN_A_WORD.search(raw)):
        return Guess(windows, True)
    others = (*(name for name in shares if shares[name]), *_ONE_BYTE)
    return Guess(windows, True, others)


def _everyday_share(raw: bytes, encoding: str) -> float:
    """Return the share of the foreign characters that are everyday ones, and stand in words."""
    text = _decoded(raw, encoding)
    in_words = "".join(re.findall(r"[\u3000-\ud7ff]{2,}", text))
    everyday = sum(char.encode(encoding, "replace")[0] in _EVERYDAY[encoding] for char in in_words)
    return everyday / max(1, sum(not char.isascii() for char in text))


def _decoded(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        return ""
