"""Where the tables beside the main one are: in files of their own, or on sheets of a workbook."""

from pathlib import Path
from typing import Any

from matchgraph.formats.options import Reading

_TABLES = ("capacities", "groups", "kinds", "supply", "demand")


def path_of(options: Any, table: str) -> Path:
    """A table with no file of its own is in that of the capacities, or else in the main one."""
    return getattr(options, table) or getattr(options, "capacities", None) or options.file


def sheets_taken(options: Any, path: Path) -> tuple[str, ...]:
    """Return the sheets of a workbook that some option names."""
    named = {table: getattr(options, f"{table}_sheet", None) for table in _TABLES}
    return tuple(each for table, each in named.items() if each and path_of(options, table) == path)


def reading_of(options: Any, table: str | None = None) -> Reading:
    """Return how to read the table of an option, or any other file beside the main one."""
    reading = Reading(encoding=options.encoding, max_bytes=options.max_bytes)
    if table is not None:
        reading.sheet_option = f"{table}_sheet"
        reading.sheet = getattr(options, reading.sheet_option)
        reading.other_sheets = sheets_taken(options, path_of(options, table))
    return reading
