"""The order in which the searches for a shortest tour take their turns."""

import math
import time
from typing import Any

from matchgraph import routes, tuning
from matchgraph.routing.best_tour import BestTour
from matchgraph.routing.cover_search import CoverSearch
from matchgraph.routing.cut_search import CutSearch
from matchgraph.routing.improving import Improver
from matchgraph.routing.lengths import lengths_of

_BRANCH_AND_CUT = routes.optional("branch and cut")
_GRACE = 0.5  # seconds past the limit in which to start a first descent, since that gains the most


def search(best: BestTour, deadline: float) -> Any:
    """Improve `best` until it is proved or time runs out, and return a bound on every tour."""

    def is_open() -> bool:
        return bound < best.cost and time.monotonic() < deadline

    def half_time() -> float:
        return (time.monotonic() + deadline) / 2

    covers, count = CoverSearch(best), best.node_count
    bound = covers.advance(1, deadline)
    is_late = time.monotonic() >= deadline + _GRACE
    if bound >= best.cost or is_late or (lengths := lengths_of(best.partition)) is None:
        return covers.advance(math.inf, deadline)
    covers_may_win = not lengths.is_symmetric or count <= tuning.MOST_SYMMETRIC_NODES
    bound = covers.advance(tuning.FIRST_TURN * covers_may_win, half_time())
    if bound >= best.cost:
        return bound
    improver = Improver(lengths, best)
    improver.improve(1, math.inf)
    improver.improve(count * (25 + count // 4 * lengths.is_symmetric), half_time())
    while is_open() and covers_may_win and covers.is_closing_in(bound):
        bound = covers.advance(tuning.FIRST_TURN, deadline)
    may_cut = is_open() and routes.takes(_BRANCH_AND_CUT, lambda: count <= tuning.MOST_NODES_CUT)
    cuts = CutSearch(lengths, best, deadline) if may_cut else None
    while is_open():
        if cuts and cuts.is_of_use:
            cuts.advance()
        if covers_may_win or not (cuts and cuts.is_of_use):
            bound = max(bound, covers.advance(tuning.LATER_TURN, deadline))
        improver.improve(count**2 // 200, deadline)
        bound = max(bound, cuts.bound) if cuts else bound
    return min(bound, best.cost)
