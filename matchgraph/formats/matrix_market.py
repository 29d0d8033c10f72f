"""Matrix Market files, by scipy."""

import io
import math
import re
from inspect import signature

from matchgraph._forks import forks_wait
from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.sparse import is_sparse, read_sparse
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.memory import require_room

_REAL = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|(?i:inf|infinity|nan))"
_HEAD = re.compile(r"(?:[ \t]*(?:%.*)?\n)*.*\n")  # the comments, and the line of sizes


def read_matrix_market(raw: bytes, reading: Reading) -> GraphData:
    """Convert a file. Rows and columns count from 1, as they do in it."""
    with forks_wait:
        from scipy.io import mminfo, mmread

    text = decode(raw, reading) + "\n"
    row_count, col_count, entry_count, layout, field, symmetry = mminfo(io.BytesIO(text.encode()))
    require_room(row_count, col_count)
    if entry_count > 2 * len(raw):
        raise ValueError(f"the header promises {entry_count:,} entries, which the file cannot hold")
    if symmetry != "general" and row_count != col_count:
        raise ValueError(f"the header says {symmetry}, but {row_count} x {col_count}; correct it")
    if field != "complex":
        text = _checked(text, layout, field)
    # Newer scipy warns unless this is given, and older scipy does not know it.
    options = {"spmatrix": False} if "spmatrix" in signature(mmread).parameters else {}
    matrix = mmread(io.BytesIO(text.encode()), **options)
    data = (read_sparse if is_sparse(matrix) else read_dense)(matrix, reading.nan_cure())
    if is_sparse(matrix) and (count := matrix.nnz - len(data.edges.weights)):
        both = " Store one triangle of a symmetric matrix." * (symmetry != "general")
        reading.doubt(f"{count} entries repeat a cell, and were added to it.{both}")
    reading.notes.append(f"{field}, {symmetry}")
    return data._replace(top=range(1, row_count + 1), bottom=range(1, col_count + 1))


def _checked(text: str, layout: str, field: str) -> str:
    """Refuse or rewrite entries of which scipy reads only the start, such as 1,9 or 1.0D+03."""
    found = _HEAD.match(text)
    head, body = (found[0], text[found.end() :]) if found else (text, "")
    body = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", body) if re.search("[dD]", body) else body
    parts = [r"\+?\d+"] * 2 * (layout == "coordinate") + [_REAL] * (field != "pattern")
    entry = r"[ \t]+".join(parts)
    if bad := re.search(rf"^(?![ \t]*(?:{entry}[ \t]*)?(?:%.*)?$).*", body, re.MULTILINE):
        line = head.count("\n") + body.count("\n", 0, bad.start()) + 1
        form = " ".join(
            ["ROW COLUMN"] * (layout == "coordinate") + ["1234.5"] * (field != "pattern")
        )
        raise ValueError(f"line {line} is {brief(bad[0].strip())}; write an entry as {form}")
    for huge in re.finditer(r"(?<![\d.])(?:[\d.]+[eE]\+?\d{3,}|\d{309,})", re.sub("%.*", "", body)):
        if math.isinf(float(huge[0])):
            line = head.count("\n") + huge.string.count("\n", 0, huge.start()) + 1
            raise ValueError(f"line {line}: {brief(huge[0])} is too large; rescale the weights")
    if field == "integer" and re.search(r"^[^%\n]*[.a-zA-Z]", body, re.MULTILINE):
        head = re.sub("(?i)integer", "real", head, count=1)
    return head + (re.sub(r"(?<![eE])\+", "", body) if "+" in body else body)
