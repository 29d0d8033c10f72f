"""The options that make a problem of points, and the report on a study."""

from typing import Any

import matchgraph as mg
from matchgraph.analysis.covariates import COLUMNS, differences
from matchgraph.cli.output import or_null
from matchgraph.formats.options import Reading
from matchgraph.formats.places import evident_coordinates
from matchgraph.formats.point_tables import PointTerms, read_points_as

_FLAGS = ("coordinates", "metric", "strata", "calipers")


def read_points(options: Any, reading: Reading) -> mg.BipartiteGraph | None:
    """Return the graph, or None if the problem is not one of points."""
    given = {name: getattr(options, name, None) for name in (*_FLAGS, "points", "treated")}
    second, treated = given.pop("points"), given.pop("treated")
    if second and treated:
        raise ValueError("--treated is for one table, and --points for two; leave one out")
    if options.command in ("pair", "tour"):
        given["coordinates"] = given["coordinates"] or evident_coordinates(
            options.file, options.format, reading
        )
        if not any(given.values()):
            return None
    elif not (second or treated):
        for name in (name for name in _FLAGS if given[name]):
            raise ValueError(
                f"--{name} is for tables of points; give the second with --points, or name the "
                "column that marks the treated with --treated"
            )
        return None
    if options.format not in (None, "csv", "xlsx") or (options.format and second):
        raise ValueError("points are read from CSV or xlsx tables; leave --format out")
    terms = PointTerms(
        given["coordinates"],
        given["metric"],
        given["strata"] or [],
        dict(given["calipers"] or ()),
        treated,
    )
    return read_points_as([options.file, second] if second else [options.file], terms, reading)


def is_study(options: Any) -> bool:
    wanted = any(getattr(options, name, None) for name in ("treated", "strata", "calipers"))
    return wanted or getattr(options, "metric", None) == "mahalanobis"


def balance_report(matching: Any) -> tuple[list[str], list[dict[str, Any]]]:
    """Return the standardised differences as lines to print, and for JSON."""
    rows = differences(matching)
    width = max(len(str(name)) for name in ("standardised difference", *(row[0] for row in rows)))
    lines = [f"{'standardised difference':{width}}  {'before':>7}  {'after':>7}"]
    lines += [f"{name!s:{width}}  {before:7.3f}  {after:7.3f}" for name, before, after in rows]
    values = (
        (name, *(or_null(each) if each == each else None for each in row)) for name, *row in rows
    )
    return lines, [dict(zip(COLUMNS, each, strict=True)) for each in values]
