"""numpy's `.npy` and `.npz` files, and scipy's sparse `.npz`. Nothing is ever unpickled."""

import io
import math

import numpy as np
from numpy.lib import format as npy

from matchgraph._forks import forks_wait
from matchgraph.formats.options import Reading, choose_sheet
from matchgraph.formats.source import open_archive
from matchgraph.inputs.matrices import read_dense
from matchgraph.inputs.sparse import read_sparse
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData


def read_npy(raw: bytes, reading: Reading) -> GraphData:
    return read_dense(_array(raw), reading.nan_cure())


def read_npz(raw: bytes, reading: Reading) -> GraphData:
    archive = open_archive(raw, reading)
    members = {name.removesuffix(".npy"): name for name in archive.namelist()}
    if not {"format", "shape", "data"} <= members.keys():
        return read_npy(
            archive.read(members[choose_sheet(list(members), reading, "array")]), reading
        )
    with forks_wait:
        from scipy.sparse import load_npz

    for name in members.values():
        _array(archive.read(name))  # scipy would trust its header
    reading.notes.append("a sparse array")
    return read_sparse(load_npz(io.BytesIO(raw)), reading.nan_cure())


def _array(raw: bytes) -> Array:
    stream = io.BytesIO(raw)
    is_first_version = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (
        npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    )(stream)
    if dtype.hasobject:
        raise ValueError(
            "the array holds pickled objects, which could run code; save plain numbers"
        )
    if math.prod(shape) * max(dtype.itemsize, 1) > len(raw) - stream.tell():
        raise ValueError(f"the header promises shape {shape}, which the file cannot hold")
    return np.load(io.BytesIO(raw), allow_pickle=False)
