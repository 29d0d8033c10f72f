"""Lists, arrays, frames and sparse arrays, and the arguments that go with them."""

from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from support import WORKED_EXAMPLE, as_sparse

import matchgraph as mg

EXAMPLE = np.array(WORKED_EXAMPLE)


@pytest.mark.parametrize("dtype", ["i1", "u1", ">i4", "u8", "f2", "f4", ">f8", "g", "O"])
@pytest.mark.parametrize("layout", [np.array, np.asfortranarray, lambda a: a.repeat(2, 1)[:, ::2]])
def test_every_dtype_and_layout(both_modes, dtype, layout):
    matrix = layout(EXAMPLE.astype(dtype))
    matrix.flags.writeable = False
    matching = mg.solve(matrix)
    assert (matching.cost, matching.verify()) == (22, True)
    assert type(matching.cost) is (float if matrix.dtype.kind == "f" else int)


@pytest.mark.parametrize(
    ("cells", "cost"),
    [
        ([[True, False], [True, True]], 1),
        ([[np.int8(100), None], [inf, np.int8(100)]], 200),
        (np.full((2, 2), 2**64 - 1, np.uint64), 2**65 - 2),
        ([[Decimal("0.1"), Decimal("Infinity")], [1, Decimal("1e40")]], Decimal(f"1{'0' * 40}.1")),
        ([[Decimal("0.5"), 9], [9, Fraction(1, 3)]], Fraction(5, 6)),
        ([[0.5, 9], [9, Fraction(1, 4)]], 0.75),
        ([[1e308, inf], [inf, 1e308]], inf),
        ([[10**5000]], 10**5000),
    ],
    ids=range(8),
)
def test_the_cost_has_the_type_of_the_weights(cells, cost):
    matching = mg.solve(cells)
    assert (matching.cost, type(matching.cost)) == (cost, type(cost))
    assert matching.verify()
    assert len(repr(matching)) < 150


def test_an_integer_beside_a_float_is_not_rounded():
    cells = [[2**53 + 1, 2**53, None], [2**53, 2**53, None], [None, None, 0.5]]
    assert mg.solve(cells).cols.tolist() == [1, 0, 2]
    frame = pd.DataFrame({"x": [2**53 + 1, 2**53], "y": [0.5, 0.5]})
    assert mg.solve(frame).pairs == [(0, "y"), (1, "x")]


def test_frames_keep_their_labels():
    frame = pd.DataFrame({"x": [1, 2], "y": [pd.NA, 7]}, index=["a", "b"], dtype="Int64")
    assert mg.solve(frame).to_dict() == {"a": "x", "b": "y", "x": "a", "y": "b"}
    assert mg.solve(frame, unmatched_cost=(pd.Series({"b": 9, "a": 0}), 0)).pairs == [("b", "x")]
    with pytest.raises(ValueError, match="more than one row is labelled 'a'"):
        mg.solve(frame.set_axis(["a", "a"]))
    with pytest.raises(ValueError, match=r"\('b', 'x'\) is NaN.*nan_policy"):
        mg.solve(pd.DataFrame({"x": [1, nan]}, index=["a", "b"]))


@pytest.mark.parametrize("convert", [list, np.array, scipy.sparse.coo_array])
def test_nan_can_be_omitted(convert):
    graph = mg.BipartiteGraph.from_matrix(convert([[nan, 5], [5, 1]]), nan_policy="omit")
    assert mg.solve(graph).cost == mg.solve(graph, maximize=True).cost == 10


def test_what_is_under_a_mask_is_ignored():
    assert mg.solve(np.ma.masked_invalid([[nan, 5], [5, -inf]])).cost == 10


def test_the_callers_data_is_neither_changed_nor_kept_by_a_graph():
    matrix = EXAMPLE.astype(float)
    sparse = scipy.sparse.csr_array(([3, 5, 3], [1, 0, 1], [0, 3]))
    graph = mg.BipartiteGraph.from_matrix(matrix)
    for problem in (matrix, sparse):
        mg.solve(problem, maximize=True, limit=4, unmatched_cost=1)
    assert (matrix == EXAMPLE).all()
    assert matrix.flags.writeable
    assert (sparse.data.tolist(), sparse.indices.tolist()) == ([3, 5, 3], [1, 0, 1])
    matrix[:] = 0
    assert mg.solve(graph).cost == 22


@pytest.mark.parametrize("name", ["csr", "csc", "coo", "bsr", "lil", "dok", "dia"])
@pytest.mark.parametrize("kind", [scipy.sparse.csr_array, scipy.sparse.csr_matrix])
def test_every_sparse_format(name, kind):
    assert mg.solve(kind(EXAMPLE[:3]).asformat(name)).cost == 12


def test_zeros_stored_in_diagonals_and_blocks_are_edges():
    with pytest.warns(UserWarning, match="pads with zeros"):
        assert mg.solve(scipy.sparse.dia_array((np.zeros((1, 3)), [0]), shape=(3, 3))).cost == 0
    with pytest.warns(UserWarning, match="pads with zeros"):
        assert mg.solve(scipy.sparse.bsr_array(np.eye(4), blocksize=(2, 2))).cost == 0


@pytest.mark.parametrize("weight", [np.uint8(200), np.int64(2**62), np.float32(3e38)])
def test_repeated_entries_add_up_without_wrapping(weight):
    matrix = scipy.sparse.coo_array((np.array([weight] * 2), ([0, 0], [0, 0])))
    assert mg.solve(matrix).cost == 2 * weight.item()


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("csr", "indices", [0, 7]),
        ("csr", "indices", [-1, 0]),
        ("csr", "indices", [0]),
        ("csr", "indptr", [0, 9, 2]),
        ("csr", "indptr", [0, 1, 900]),
        ("csc", "indptr", [0, 2]),
        ("csc", "data", [1.0]),
        ("bsr", "indices", [0, 10**6]),
        ("coo", "row", [0, 2]),
        ("dia", "offsets", [0, 1]),
    ],
)
def test_broken_index_arrays_never_reach_a_kernel(name, field, value):
    matrix = as_sparse(np.array([[1, inf], [inf, 1]])).asformat(name)
    setattr(matrix, field, np.array(value))
    with pytest.raises(ValueError, match="malformed"):
        mg.solve(matrix)


def test_impossible_sizes_are_refused_at_once():
    with pytest.raises(ValueError, match="too large"):
        mg.solve(scipy.sparse.coo_array(([1], ([0], [0])), shape=(10**12, 10**12)))
    with pytest.raises(MemoryError, match="GiB"):
        mg.solve(np.broadcast_to(1.0, (10**7, 10**7)))


def test_weight_applies_to_matrices_too():
    assert mg.solve([[5, None], [7, 9]], weight=None).cost == 2
    assert mg.solve(EXAMPLE, weight=lambda u, v, data: data["weight"] * (u == v) or None).cost == 51


@pytest.mark.parametrize(
    ("cells", "limit", "size"),
    [
        (np.array([[0.1]], np.float32), 0.1, 1),
        (np.array([[0.1]], np.float32), 0.099999, 0),
        (np.array([[0.3]], np.float16), 0.3, 1),
        ([[np.float32(0.3)]], 0.3, 1),
        ([[0.7]], np.float32(0.7), 1),
        ([[Decimal("0.3")]], 0.3, 1),
        ([[Decimal("0.30001")]], 0.3, 0),
        ([[Fraction(1, 3)]], 1 / 3, 1),
        ([[0.1 + 0.2]], 0.3, 0),
        ([[2**53 + 1]], float(2**53), 0),
        ([[0.1]], Fraction(1, 10), 1),
        ([[0.1]], 0.1, 1),
        ([[1]], 10**30, 1),
        ([[1]], inf, 1),
        ([[1]], -inf, 0),
    ],
)
def test_a_limit_admits_what_is_written_as_it_and_no_more(cells, limit, size):
    matching = mg.solve(cells, limit=limit, size="maximum")
    assert (len(matching), matching.verify()) == (size, True)


@pytest.mark.parametrize(
    ("problem", "options", "error", "message"),
    [
        ([[1, 2], [3]], {}, ValueError, "row 1 has 1 cells"),
        ([1, 2], {}, ValueError, "row 0 is 1"),
        (np.zeros((2, 2, 2)), {}, ValueError, r"shape \(2, 2, 2\)"),
        ("costs.csv", {}, TypeError, "matchgraph.read"),
        ([[1, "2"]], {}, TypeError, r"\(0, 1\) is '2'"),
        (np.array([[1j]]), {}, TypeError, r"\(0, 0\)"),
        (np.array([[1]], "m8[s]"), {}, TypeError, "timedelta"),
        ([[Decimal("1e999999999")]], {}, ValueError, "exponent"),
        ([[1, -inf]], {}, ValueError, r"\(0, 1\) is -inf"),
        (np.array([[1], [inf]]), {"maximize": True}, ValueError, r"\(1, 0\) is inf"),
        ([[1]], {"maximize": "no"}, TypeError, "True or False"),
        ([[1]], {"top_nodes": [0]}, ValueError, "networkx"),
        ([[1]], {"weight": "cost"}, ValueError, "'cost'"),
        ([[1]], {"method": "fast"}, ValueError, "'auto'"),
        ([[1]], {"size": "max"}, ValueError, "'maximum'"),
        ([[1]], {"size": -1}, ValueError, "from 0"),
        ([[1]], {"size": True}, ValueError, "size is True"),
        ([[1]], {"limit": nan}, ValueError, "limit is NaN"),
        ([[1]], {"unmatched_cost": inf}, ValueError, "finite"),
        ([[1]], {"unmatched_cost": [1, 2, 3]}, ValueError, "a pair"),
        ([[1]], {"unmatched_cost": (1, [1, 2])}, ValueError, "2 values for 1 bottom"),
        ([[1]], {"unmatched_cost": ({}, 1)}, ValueError, "no value for top vertex 0"),
        ([[1, 2]], {"unmatched_cost": (1, [1, nan])}, ValueError, "bottom vertex 1 is NaN"),
    ],
)
def test_bad_input_is_explained(problem, options, error, message):
    with pytest.raises(error, match=message):
        mg.solve(problem, **options)
