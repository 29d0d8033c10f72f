"""Choosing among a table's columns: the labels, the coordinates, the strata and the treated."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from matchgraph.inputs import headings
from matchgraph.inputs.clouds import Cloud, read_cloud
from matchgraph.inputs.frames import is_numbered, is_text, library_of, opened
from matchgraph.inputs.labels import as_list, is_absent, nearest
from matchgraph.inputs.metrics import METRICS
from matchgraph.kernels.arrays import Array
from matchgraph.model.errors import brief, listing

_TREATED = {"1", "1.0", "true", "yes", "y", "t", "treated", "treatment", "case", "exposed"}
_CONTROLS = {"0", "0.0", "false", "no", "n", "f", "c", "untreated", "control", "unexposed"}


def read_clouds(
    tops: Any, bottoms: Any, coordinates: Any, strata: Any, measured: Collection[Any]
) -> tuple[Cloud, Cloud]:
    """Read the arguments of `from_points`. `measured` names the columns that have calipers."""
    axes = None if coordinates is None else _names(coordinates, "coordinates")
    is_pair = isinstance(strata, list | tuple) and len(strata) == 2 and all(map(_is_many, strata))
    names = [] if strata is None or is_pair else _names(strata, "strata")
    if axes == []:
        raise ValueError("coordinates is empty; name at least one column")
    if isinstance(bottoms, str):
        if bottoms in METRICS:
            raise ValueError(f"the second argument is the other side; pass metric={bottoms!r}")
        whole = _read_table(tops, "the table", axes, [*names, bottoms], measured)
        clouds = split_by_treatment(whole, bottoms)
    elif bottoms is None:
        clouds = (_read_table(tops, "points", axes, names, measured),) * 2
    else:
        clouds = (
            _read_table(tops, "tops", axes, names, measured),
            _read_table(bottoms, "bottoms", axes, names, measured),
        )
    if not is_pair:
        return clouds
    return _with_strata(clouds[0], strata[0]), _with_strata(clouds[1], strata[1])


def split_by_treatment(whole: Cloud, column: Any, value: str | None = None) -> tuple[Cloud, Cloud]:
    """Return the treated and the controls. `column` is among the strata, and leaves them."""
    strata = dict(whole.strata)
    marks = strata.pop(column)
    words = {mark: str(mark).strip().casefold() for mark in dict.fromkeys(marks)}
    for blank in (mark for mark, word in words.items() if is_absent(mark) or not word):
        row = next(row for row, mark in enumerate(marks) if mark is blank)
        raise ValueError(
            f"{whole.name}: point {brief(whole.labels[row])} has no {brief(column)}; fill it in, "
            "or drop the point"
        )
    wanted, seen = _TREATED if value is None else {value.casefold()}, set(words.values())
    if not (seen & wanted and seen - wanted) or (value is None and seen - wanted - _CONTROLS):
        raise ValueError(
            f"{whole.name}: {brief(column)} holds {listing(list(words))}; mark the treated with 1 "
            "and the controls with 0, or in the command name the mark, as in --treated COLUMN=MARK"
        )
    is_treated = {mark: word in wanted for mark, word in words.items()}
    treated = np.fromiter(map(is_treated.__getitem__, marks), bool, len(marks))
    whole = whole._replace(strata=strata)
    return (
        whole.where(treated)._replace(heading="treated"),
        whole.where(~treated)._replace(heading="control"),
    )


def _read_table(
    points: Any, name: str, axes: list[Any] | None, strata: list[Any], measured: Collection[Any]
) -> Cloud:
    if library_of(points) in (None, "xarray") or getattr(points, "ndim", 2) != 2:
        cloud = read_cloud(points, name)
        _require(name, cloud.axes, [*(axes or ()), *strata])
        labels = {each: cloud.along([each]).coordinates[:, 0].tolist() for each in strata}
    else:
        cloud, labels = _read_frame(points, name, axes, strata, measured)
    _require(name, cloud.axes, measured)
    measures: dict[Any, Array] = {each: cloud.along([each]).coordinates[:, 0] for each in measured}
    axes = [each for each in cloud.axes if each not in strata] if axes is None else axes
    cloud = cloud if axes == list(cloud.axes) else cloud.along(tuple(axes))
    return cloud._replace(strata=labels, measures=measures)


def _read_frame(
    frame: Any, name: str, axes: list[Any] | None, strata: list[Any], measured: Collection[Any]
) -> tuple[Cloud, dict[Any, list[Any]]]:
    """Return the columns of numbers that are wanted, and the strata."""
    label, labels = None, {}
    if axes is not None or strata:
        table = opened(frame)
        _require(name, table.columns, [*(axes or ()), *measured, *strata])
        labels = {each: table.get_column(each).to_list() for each in strata}
        others = [each for each in table.columns if each not in strata]
        kept = list(dict.fromkeys([*(others if axes is None else axes), *measured]))
        if axes is not None and (label := _label_column(table, [*kept, *strata])) is not None:
            kept.append(label)
        frame = table[:, [*map(table.columns.index, kept)]].to_native()
    try:
        return read_cloud(frame, name, label, axes), labels
    except TypeError:
        table = opened(frame)
        texts = [
            each for each in table.columns if each != label and is_text(table.get_column(each))
        ]
        if not texts:
            raise
        raise TypeError(
            f"{name}: the columns {listing(texts)} hold no numbers; put only columns of numbers in "
            "coordinates=, and those in which a pair must agree in strata="
        ) from None


def _label_column(table: Any, taken: list[Any]) -> Any:
    """Return the first spare column that names each row, unless an index does."""
    if table.implementation.is_pandas() and not is_numbered(table.to_native()):
        return None
    for column in (table.get_column(each) for each in table.columns if each not in taken):
        is_a_name = is_text(column) or headings.names_ids(str(column.name))
        if is_a_name and column.n_unique() == len(column) and not column.null_count():
            return column.name
    return None


def _with_strata(cloud: Cloud, given: Any) -> Cloud:
    if library_of(given) and len(getattr(given, "shape", ())) == 2:
        given = opened(given).rows()
    labels = [tuple(each) if isinstance(each, list) else each for each in as_list(given)]
    if len(labels) != len(cloud.labels):
        raise ValueError(
            f"strata has {len(labels)} labels for the {len(cloud.labels)} points of {cloud.name}; "
            "give one for each"
        )
    return cloud._replace(strata={"stratum": labels})


def _is_many(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | bytes)


def _names(given: Any, argument: str) -> list[Any]:
    names = as_list(given) if _is_many(given) else [given]
    if any(isinstance(each, list) for each in names) or len(set(names)) < len(names):
        pair = ", or a pair of sequences that label the two sides" * (argument == "strata")
        raise ValueError(f"{argument} is {brief(given)}; give the names of different columns{pair}")
    return names


def _require(side: str, present: Sequence[Any], names: Collection[Any]) -> None:
    for name in (name for name in names if name not in present):
        twin = nearest(name, present)
        cure = f"it has {listing(present, 12)}" if twin is None else f"did you mean {brief(twin)}?"
        raise ValueError(f"{side} has no column {brief(name)}; {cure}")
