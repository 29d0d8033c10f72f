"""Data frames of pandas, polars and pyarrow, long and wide; and labelled arrays."""

import sys
from collections import Counter
from datetime import date
from typing import Any

import numpy as np

from matchgraph._forks import forks_wait
from matchgraph.inputs.edge_lists import read_edge_lists
from matchgraph.inputs.labels import compact
from matchgraph.inputs.matrices import read_labelled
from matchgraph.inputs.weights import with_precision_of
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData, Headings, Labels
from matchgraph.model.errors import brief, listing
from matchgraph.model.numbers import LARGEST_EXACT_DOUBLE

_LABELLED_TYPES = {
    "pandas": ("DataFrame", "Series"),
    "polars": ("DataFrame", "LazyFrame"),
    "pyarrow": ("Table",),
    "xarray": ("DataArray",),
}


def library_of(problem: Any) -> str | None:
    """Return the library of a frame or labelled array, which its owner must have imported."""
    for library, names in _LABELLED_TYPES.items():
        module = sys.modules.get(library)
        if module is not None and isinstance(
            problem, tuple(getattr(module, each) for each in names)
        ):
            return library
    return None


def read_wide(frame: Any, top: Any, nan_cure: str | None) -> GraphData:
    """Convert a frame of weights, whose rows are named by `top`, its index or its one text."""
    library = library_of(frame)
    if library == "xarray":
        if frame.ndim != 2:
            raise ValueError(f"a cost matrix has 2 dimensions, and this one has {frame.dims}")
        frame, library = frame.to_pandas(), "pandas"
    if library != "pandas":
        return _read_columns(opened(frame), top, nan_cure)
    if frame.ndim == 1:
        return _read_series(frame, nan_cure)
    if top is None and is_numbered(frame) and len(texts := _text_columns_of(frame)) == 1:
        (top,) = texts
    if top is not None and top != frame.index.name:
        _require_columns(list(frame.columns), top)
        frame = frame.set_index(top)
    is_counted = type(frame.index).__name__ == "RangeIndex" and frame.index.start == 0
    tops = (
        range(len(frame))
        if is_counted and frame.index.step == 1
        else _labels(frame.index.tolist(), "row")
    )
    bottoms = _labels(frame.columns.tolist(), "column")
    data = read_labelled(_cells_of(frame), tops, bottoms, nan_cure)
    data = data._replace(extent=with_precision_of(set(frame.dtypes), data.extent))
    return data._replace(headings=Headings.of(frame.index.name, frame.columns.name, None, library))


def read_long(frame: Any, top: Any, bottom: Any, weight: Any, nan_cure: str | None) -> GraphData:
    """Convert a frame with a row for each edge."""
    if library_of(frame) == "pandas" and frame.ndim == 2:
        levels = [name for name in frame.index.names if name is not None and name not in frame]
        frame = frame.reset_index(levels) if levels else frame
    table = opened(frame)
    names = [top, bottom] if weight is None else [top, bottom, weight]
    _require_columns(table.columns, *names)
    if len(set(names)) < len(names):
        raise ValueError(f"top, bottom and weight are {listing(names)}; name different columns")
    ends = [table.get_column(name) for name in (top, bottom)]
    for end in ends:
        if end.null_count():
            row = end.is_null().to_list().index(True)
            raise ValueError(
                f"column {brief(end.name)} is empty in row {row}; fill it in or drop the row"
            )
    tops, bottoms = (
        end.to_numpy() if _has_machine_integers(end) else cells_as_labels(end) for end in ends
    )
    weights = None if weight is None else _values(table.get_column(weight))
    data = read_edge_lists(tops, bottoms, weights, nan_cure)
    return data._replace(headings=Headings.of(top, bottom, weight, str(table.implementation)))


def opened(frame: Any) -> Any:
    """Return a frame of any library behind the one interface of narwhals."""
    with forks_wait:
        import narwhals.stable.v2 as nw

    table = nw.from_native(frame, pass_through=True)
    if isinstance(table, nw.LazyFrame):
        return table.collect()
    if not isinstance(table, nw.DataFrame):
        raise TypeError(
            f"expected a frame of pandas, polars or pyarrow, not a {type(frame).__name__}"
        )
    return table


def _read_series(series: Any, nan_cure: str | None) -> GraphData:
    index = series.index
    if index.nlevels != 2:
        raise ValueError(
            "a series needs an index of two levels, which name each edge's top and bottom"
        )
    data = read_edge_lists(index.get_level_values(0), index.get_level_values(1), series, nan_cure)
    return data._replace(
        headings=Headings.of(index.names[0], index.names[1], series.name, "pandas")
    )


def _read_columns(table: Any, top: Any, nan_cure: str | None) -> GraphData:
    """Convert a wide frame of a library that has no index."""
    texts = [name for name in table.columns if is_text(table.get_column(name))]
    top = texts[0] if top is None and len(texts) == 1 else top
    tops: Labels = range(len(table))
    if top is not None:
        _require_columns(table.columns, top)
        tops, table = _labels(cells_as_labels(table.get_column(top)), "row"), table.drop(top)
    columns = [_values(table.get_column(name)) for name in table.columns]
    kinds = {column.dtype.kind if isinstance(column, np.ndarray) else "O" for column in columns}
    if len(kinds) == 1 and kinds != {"O"}:
        cells: Array = np.ma.stack(columns, axis=1)
    else:
        cells = np.empty((len(tops), len(columns)), object)
        for col, column in enumerate(columns):
            cells[:, col] = column if isinstance(column, list) else column.tolist()
    data = read_labelled(cells, tops, tuple(table.columns), nan_cure)
    return data._replace(headings=Headings.of(top, None, None, str(table.implementation)))


def _values(column: Any) -> Any:
    """Return a column of weights as an array, or a list, in which a null is a missing edge."""
    if column.implementation.is_pandas():
        return column.to_native()
    if not (column.dtype.is_float() or _has_machine_integers(column)):
        return column.to_list()
    return np.ma.array(column.fill_null(0).to_numpy(), mask=column.is_null().to_numpy())


def _has_machine_integers(column: Any) -> bool:
    return column.dtype.is_integer() and "128" not in str(column.dtype)


def cells_as_labels(column: Any) -> list[Any]:
    """Return a column's cells. Python's own times would lose their nanoseconds."""
    if column.implementation.is_polars() and column.dtype.is_temporal():
        native = column.to_native()
        is_fine = getattr(native.dtype, "time_unit", "ns" * (str(native.dtype) == "Time")) == "ns"
        if is_fine and (native.to_physical() % 1000).sum():
            unit = "M8[ns]" if str(native.dtype).startswith("Datetime") else "m8[ns]"
            return list(native.to_physical().fill_null(-(2**63)).to_numpy().view(unit))
    return column.to_list()


def collected(frame: Any) -> Any:
    """Return a lazy frame's result, so that looking at it twice does not run its query twice."""
    return frame.collect() if type(frame).__name__ == "LazyFrame" else frame


def is_text(column: Any) -> bool:
    """Return whether a column holds names or dates."""
    if column.dtype.is_numeric():
        return False
    first = column.drop_nulls().head(1).to_list()
    return bool(first) and (isinstance(first[0], str) or hasattr(first[0], "year"))


def _text_columns_of(frame: Any) -> list[Any]:
    """Return the names of a pandas frame's columns of text or dates."""
    others = (name for name, dtype in frame.dtypes.items() if dtype.kind in "OUM")
    return [name for name in others if all(isinstance(cell, str | date) for cell in frame[name])]


def is_numbered(frame: Any) -> bool:
    """Return whether a pandas frame's index just numbers its rows, though some may have gone."""
    return frame.index.name is None and frame.index.dtype.kind == "i"


def _require_columns(present: list[Any], *names: Any) -> None:
    for name in names:
        if name not in present:
            raise ValueError(
                f"no column is named {brief(name)}; the frame has {listing(present, 12)}"
            )


def _cells_of(frame: Any) -> Array:
    """Return a pandas frame's cells, without the rounding that one type for all may cause."""
    dtypes = set(frame.dtypes)
    if all(isinstance(dtype, np.dtype) for dtype in dtypes):
        cells = frame.to_numpy()
        integers = frame.select_dtypes("integer").to_numpy(float) if len(dtypes) > 1 else 0
        if np.abs(integers).max(initial=0) < LARGEST_EXACT_DOUBLE:
            return cells
    return frame.astype(object).to_numpy()


def _labels(labels: list[Any], side: str) -> Labels:
    if len(set(labels)) < len(labels):
        repeated = Counter(labels).most_common(1)[0][0]
        raise ValueError(f"more than one {side} is labelled {brief(repeated)}; rename them")
    return compact(tuple(labels))
