"""Matrix Market files, by scipy."""

import io
from inspect import signature

from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.sparse import is_sparse, read_sparse
from matchgraph.model.data import GraphData
from matchgraph.model.memory import require_room

_NAN_CURE = "give a number, or leave the entry out"


def read_matrix_market(raw: bytes, reading: Reading) -> GraphData:
    """Convert a file. Rows and columns count from 1, as they do in it."""
    from scipy.io import mminfo, mmread

    raw = decode(raw, reading).encode() + b"\n"
    row_count, col_count, entry_count, _, field, symmetry = mminfo(io.BytesIO(raw))
    require_room(row_count, col_count)
    if entry_count > 2 * len(raw):
        raise ValueError(f"the header promises {entry_count:,} entries, which the file cannot hold")
    if symmetry != "general" and row_count != col_count:
        raise ValueError(f"the header says {symmetry}, but {row_count} x {col_count}; correct it")
    # Newer scipy warns unless this is given, and older scipy does not know it.
    options = {"spmatrix": False} if "spmatrix" in signature(mmread).parameters else {}
    matrix = mmread(io.BytesIO(raw), **options)
    data = (read_sparse if is_sparse(matrix) else read_dense)(matrix, _NAN_CURE)
    reading.notes.append(f"{field}, {symmetry}")
    return data._replace(top=range(1, row_count + 1), bottom=range(1, col_count + 1))
