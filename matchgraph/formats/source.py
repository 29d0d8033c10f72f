"""Getting a file's bytes and text, within a limit on their size."""

import codecs
import gzip
import io
import re
import sys
import zipfile
import zlib
from pathlib import Path
from typing import IO

from matchgraph.formats.options import Reading, option
from matchgraph.model.errors import brief

_CHUNK = 2**22
# Two high bytes together, one of which is no letter, space or quote in either code page.
_ODD_BYTE = rb"[\x81-\x83\x86-\x89\xa2-\xa7\xa9\xac-\xae\xb0\xb1\xb4-\xb7\xbc-\xbe]"
_ODD_PAIR = re.compile(rb"[\xc0-\xff]%b|%b[\xc0-\xff]" % (_ODD_BYTE, _ODD_BYTE))
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)


def load(path: Path, reading: Reading) -> bytes:
    """Return the contents of a file, or of standard input for "-", unpacked if they are gzip."""
    if str(path) == "-":
        raw = _read_within_limit(sys.stdin.buffer, reading)
    else:
        require_within_limit(path.stat().st_size, reading)
        with path.open("rb") as stream:
            raw = _read_within_limit(stream, reading)
    if raw.startswith(b"\x1f\x8b"):
        reading.notes.append("gzip")
        try:
            with gzip.open(io.BytesIO(raw)) as packed:
                while packed.read(_CHUNK):  # measured first, so that a bomb takes no memory
                    require_within_limit(packed.tell(), reading)
            raw = gzip.decompress(raw)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"the gzip data is damaged ({error}); fetch it again") from None
    if not raw.strip():
        raise ValueError("the file is empty")
    return raw


def open_archive(raw: bytes, reading: Reading) -> zipfile.ZipFile:
    """Open a zip file whose members, unpacked, are within the limit."""
    archive = zipfile.ZipFile(io.BytesIO(raw))
    require_within_limit(sum(member.file_size for member in archive.infolist()), reading)
    return archive


def require_within_limit(size: int, reading: Reading) -> None:
    if size > reading.max_bytes:
        raise ValueError(
            f"the contents exceed the limit of {reading.max_bytes:,} bytes; "
            f"raise it with {option('max_bytes')}"
        )


def decode(raw: bytes, reading: Reading) -> str:
    """Return the text, with every kind of line end as a newline."""
    encoding = reading.encoding or _recognise_encoding(raw)
    try:
        text = raw.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise ValueError(f"there is no encoding {brief(encoding)}; try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not {encoding} text; give {option('encoding')}") from None
    if "\0" in text:
        raise ValueError(f"this is not a text file; name its kind with {option('format')}")
    if not text.strip():
        raise ValueError("the file is empty")
    if encoding != "UTF-8":
        is_guess = encoding.startswith("Windows") and not reading.encoding
        reading.notes.append(
            encoding + is_guess * f" by the look of it, else give {option('encoding')}"
        )
        if is_guess and _ODD_PAIR.search(raw):
            reading.doubts.append(f"the labels may not be {encoding}; give {option('encoding')}")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.removesuffix("\x1a")


def _read_within_limit(stream: IO[bytes], reading: Reading) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        require_within_limit(size, reading)
        chunks.append(chunk)
    return b"".join(chunks)


def _recognise_encoding(raw: bytes) -> str:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if 4 * abs(even - odd) > len(raw[:2000]) / 2:  # digits and delimiters have a zero byte each
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    if raw.isascii() or raw.startswith(codecs.BOM_UTF8):
        return "UTF-8"
    try:
        raw.decode()
    except UnicodeDecodeError:
        # Cyrillic words are all high bytes. Western ones have one or two among ASCII letters.
        words = re.findall(rb"[A-Za-z\xc0-\xff]*[\xc0-\xff][A-Za-z\xc0-\xff]*", raw[:100_000])
        cyrillic = sum(len(word) > 1 and min(word) >= 0xC0 for word in words)
        return (
            "Windows-1251" if cyrillic > sum(min(word) < 0xC0 for word in words) else "Windows-1252"
        )
    return "UTF-8"
