"""Getting a file's bytes and text, within a limit on their size."""

import gzip
import io
import sys
import zipfile
import zlib
from pathlib import Path
from typing import IO

from matchgraph.formats.advice import Cure, ReadError, option
from matchgraph.formats.encodings import Guess, first_foreign_word, recognise_encoding
from matchgraph.formats.options import Reading
from matchgraph.model.errors import brief

_CHUNK = 2**22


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
    guess = Guess(reading.encoding) if reading.encoding else recognise_encoding(raw)
    encoding = guess.encoding
    cures = [
        Cure(f"if {brief(first_foreign_word(raw, each))} is right", {"encoding": each})
        for each in guess.rivals
    ]
    try:
        text = raw.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise ValueError(f"there is no encoding {brief(encoding)}; try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        fault = f"line {line} is not {encoding} text; give {option('encoding')}"
        raise ReadError(fault, *cures) from None
    if "\0" in text:
        raise ValueError(f"this is not a text file; name its kind with {option('format')}")
    if not text.strip():
        raise ValueError("the file is empty")
    if encoding != "UTF-8":
        reading.notes.append(encoding + guess.is_code_page * " by the look of it")
    if guess.rivals:
        word = brief(first_foreign_word(raw, encoding))
        keep = Cure(f"if {word} is right", {"encoding": encoding})
        reading.doubt(f"the text was read as {encoding}, but may be another", *cures[:2], keep)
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
