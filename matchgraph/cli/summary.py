"""The lines below an answer: who got which choice, and who got less than they could take."""

from collections import Counter
from typing import Any

import numpy as np

from matchgraph.analysis.choices import ranks_of
from matchgraph.cli.wording import Nouns, line
from matchgraph.formats.options import Reading
from matchgraph.model.errors import brief

_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def choice_counts(matching: Any, reading: Reading) -> list[int]:
    """Return how many pairs are their top vertex's first choice, its second, and so on.

    Where the file has no ranks, a pair's rank is one more than its top's better edges.
    """
    if (ranks := reading.ranks) is None:
        return np.bincount(ranks_of(matching) - 1).tolist()
    edges = ranks.edges.compressed()
    rows, cols = ({label: at for at, label in enumerate(side)} for side in ranks[:2])
    ends = [(rows[u], cols[v]) for u, v in matching.pairs if u in rows and v in cols]
    made = np.array(ends, np.int64).reshape(-1, 2) @ [len(cols), 1]
    keys = edges.rows().astype(np.int64) * len(cols) + edges.cols
    is_made = np.isin(keys, made)
    pairs = zip(keys[is_made].tolist(), edges.weights[is_made].astype(int).tolist(), strict=True)
    counts = Counter(dict(sorted(pairs, reverse=True)).values())  # the best of a repeated pair
    return [counts[rank + 1] for rank in range(max(reading.rank_count, *counts, 0))]


def choice_line(counts: list[int], pair_count: int) -> str:
    parts = [f"{name} choice {count}" for name, count in zip(_ORDINALS, counts, strict=False)]
    parts += [f"lower {sum(counts[len(parts) :])}"] * any(counts[len(parts) :])
    parts += [f"not chosen {pair_count - sum(counts)}"] * (pair_count > sum(counts))
    return ", ".join(parts)


def shortfalls(matching: Any, nouns: Nouns, are_choosers: bool, has_spares: bool) -> list[str]:
    """Name everybody who has no partner, and then those who have room for more.

    What people choose is not left out, but has empty places. Spare controls go unmentioned.
    """
    alone: list[Any] = [
        matching.unmatched_top,
        [] if are_choosers or has_spares else matching.unmatched_bottom,
    ]
    lines = [
        line("left out", list(map(brief, labels)), "" if are_choosers else noun)
        for labels, noun in zip(alone, nouns, strict=True)
        if labels
    ]
    is_allocation = hasattr(matching, "unfilled_top")
    if not lines and (is_allocation or are_choosers):
        lines = [f"left out: {'no ' + nouns.top if has_spares else 'nobody'}"]
    room = getattr(matching, "unfilled_top", {})
    if more := [f"{room[each]} for {brief(each)}" for each in room if matching.loads.top[each]]:
        lines.append(line("room for more", more, nouns.top))
    empty = getattr(matching, "unfilled_bottom", dict.fromkeys(matching.unmatched_bottom, 1))
    if empty and not has_spares and (is_allocation or are_choosers):
        lines.append(line("empty places", [f"{n} at {brief(label)}" for label, n in empty.items()]))
    return lines
