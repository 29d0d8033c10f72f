"""Opening a table that describes one side's vertices, as delimited text or as a workbook."""

from pathlib import Path

from matchgraph.formats.grid import Grid, find_delimiter, split, tidy
from matchgraph.formats.options import Reading
from matchgraph.formats.read import recognise
from matchgraph.formats.source import decode, load
from matchgraph.formats.workbook import read_sheet


def read_side_table(path: Path, reading: Reading) -> Grid:
    raw = load(path, reading)
    if recognise(path, raw, reading) == "xlsx":
        rows, hidden, _ = read_sheet(raw, reading)
        reading.doubts += [
            f"the hidden row {line} of the sheet counted; show or delete it"
            for line, _ in rows
            if line in hidden
        ][:3]
        return tidy(rows, reading)
    if reading.sheet is not None:
        raise ValueError("only a workbook has sheets; leave the sheet out")
    lines = decode(raw, reading).split("\n")
    return tidy(split(lines, find_delimiter(lines, reading)), reading)
