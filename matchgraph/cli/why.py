"""`--why`: what each better choice would have cost, and who would have moved."""

from typing import Any

import numpy as np

import matchgraph as mg
from matchgraph.cli.output import printable
from matchgraph.cli.totals import Totals
from matchgraph.formats.rule_tables import unknown
from matchgraph.model.data import GraphData
from matchgraph.model.instance import prepare

_MOST_CHOICES = 10


def find(data: GraphData, name: str) -> tuple[int, int]:
    """Return the side and the position of the vertex that is so called."""
    sides = [list(map(str, labels)) for labels in data[:2]]
    for side in (side for side in (0, 1) if name in sides[side]):
        return side, sides[side].index(name)
    raise ValueError(f"--why: {unknown(name, [*sides[0], *sides[1]])}")


def explain(
    matching: Any, side: int, vertex: int, totals: Totals
) -> tuple[list[str], dict[str, Any]]:
    """Return the lines to print, and the same for JSON."""
    label, others = matching._data[side][vertex], matching._data[1 - side]
    own, better = _choices(matching, side, vertex)
    got = [others[each] for each in own]
    lines, choices = [f"{label} got {', '.join(map(str, got)) or 'nothing'}."], []
    for other in (others[each] for each in better[:_MOST_CHOICES]):
        try:
            change = mg.what_if(matching, *(label, other)[:: -1 if side else 1])
        except mg.InfeasibleError as error:
            lines.append(f"  {other} is impossible: it {str(error).rpartition(': it ')[2]}.")
            choices.append({"choice": other, "extra_cost": None, "reason": str(error)})
            continue
        extra = totals.number(change.extra_cost)
        lines.append(f"  {other} {_price(matching, change, totals)}: {change.moves()}.")
        choices.append(
            {"choice": other, "extra_cost": extra, "removed": change.removed, "added": change.added}
        )
    if not better:
        lines[0] += " There was no better choice." if got else " No pair with it is allowed."
    if len(better) > _MOST_CHOICES:
        lines.append(f"  {len(better) - _MOST_CHOICES} more choices are not shown.")
    return list(map(printable, lines)), {"label": label, "got": got, "choices": choices}


def _choices(matching: Any, side: int, vertex: int) -> tuple[list[int], list[int]]:
    """Return a vertex's partners, and in order the others that beat the worst of those."""
    edges = prepare(matching._data, matching._goal._replace(limit=None, prices=None)).edges
    kept = [np.ones(count, bool) for count in edges.shape]
    kept[side] = np.arange(edges.shape[side]) == vertex
    star, ends = edges.between(*kept).compressed(), (matching.rows, matching.cols)
    weights = zip((star.cols, star.rows())[side].tolist(), star.weights.tolist(), strict=True)
    costs = {other: matching._goal.sign * weight for other, weight in weights}
    own = ends[1 - side][ends[side] == vertex].tolist()
    worst = max(map(costs.__getitem__, own), default=np.inf)
    better = (other for other, cost in costs.items() if cost < worst and other not in own)
    return own, sorted(better, key=costs.__getitem__)


def _price(matching: Any, change: mg.Change, totals: Totals) -> str:
    extra, problem = change.extra_cost, getattr(matching, "_problem", None)
    if extra > 0:
        return f"would make the total {totals.text(extra)} worse"
    if problem is not None and (problem.criterion != "sum" or problem.balance):
        aim = "evenness" if problem.criterion == "sum" else "criterion"
        return f"would not make the total worse, but is no better by the {aim}"
    if extra < 0:
        return "would be better than what was found in time"
    return "would be just as good, and lost a tie"
