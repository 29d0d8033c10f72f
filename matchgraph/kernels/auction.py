"""Bertsekas's auction, used only to move the potentials close to their final values."""

from typing import NamedTuple

from matchgraph.kernels.arrays import INFINITY, NONE, Array, Assignment, FlatEdges, prefetch
from matchgraph.kernels.shortlist import Shortlists, prefetch_by_col, prefetch_list, refresh

STUCK = -1  # in place of a count of bidders: one of them has no edge, and cannot stay out

_LOOKAHEAD = 4  # bids


class Rules(NamedTuple):
    epsilon: float
    most_margin: float  # lest a huge second best ruin the precision of the potentials
    slack: float  # how far a row may pass its list's bound before the list is refreshed
    is_perfect: bool  # every vertex is to be matched, so prices and costs need not be touched


def bid(
    edges: FlatEdges,
    lists: Shortlists,
    assignment: Assignment,
    minima: Array,
    bidders: Array,
    rules: Rules,
    budget: int,
) -> tuple[int, int]:
    """Let `bidders` bid in rounds; return how many are left at its front, and the work done.

    A row takes its best column and lowers its potential by epsilon plus the margin over the
    second best, or stays out if its price is better. The evicted row bids in the next round. Of the
    assignment, only `row_of_col` and the potentials are always kept up to date.
    """
    potentials = assignment.col_potential
    count, work = len(bidders), 0
    while count > 0 and work < budget:
        waiting = 0
        for turn in range(count):
            row = bidders[turn]
            if work >= budget:
                bidders[waiting] = row
                waiting += 1
                continue
            if count > 2:
                _prefetch_bids(lists, assignment, bidders, rules, turn, count)
            best, second, slot = _two_best(lists, potentials, row)
            price = INFINITY if rules.is_perfect else lists.price[row]
            if min(best, price) > lists.bound[row] + rules.slack:
                work += refresh(edges, lists, potentials, minima, row)
                best, second, slot = _two_best(lists, potentials, row)
            work += lists.stop[row] - lists.start[row] + 1
            if not best < price:
                if price == INFINITY:
                    return STUCK, work
                continue
            col = lists.cols[slot]
            margin = min(second, price, lists.bound[row] + rules.slack) - best
            potentials[col] -= min(margin, rules.most_margin) + rules.epsilon
            evicted = assignment.row_of_col[col]
            assignment.row_of_col[col] = row
            if not rules.is_perfect:
                assignment.cost_of_row[row] = lists.costs[slot]
            bidders[waiting] = max(evicted, 0)  # a real row in any case, for the lookahead to read
            waiting += evicted != NONE
        count = waiting
    return count, work


def _prefetch_bids(
    lists: Shortlists, assignment: Assignment, bidders: Array, rules: Rules, turn: int, count: int
) -> None:
    """Ask for the row of a far bid, the list of a nearer one, and the columns of the nearest.

    Past the end of this round come the first bidders of the next, which are already in place.
    """
    step = min(_LOOKAHEAD, count // 3)
    near, middle, far = turn + step, turn + 2 * step, turn + 3 * step - 1
    row = bidders[far if far < count else far - count]
    prefetch(lists.start, row)
    prefetch(lists.bound, row)
    if not rules.is_perfect:
        prefetch(lists.price, row)
        prefetch(assignment.cost_of_row, row)
    prefetch_list(lists, bidders[middle if middle < count else middle - count])
    row = bidders[near if near < count else near - count]
    prefetch_by_col(lists, assignment.col_potential, row)
    if step < _LOOKAHEAD:  # so few are bidding that each waits for the row that it evicts
        prefetch_by_col(lists, assignment.row_of_col, row)


def _two_best(lists: Shortlists, potentials: Array, row: int) -> tuple[float, float, int]:
    """Return the two least values on a row's list, and the slot of the least."""
    start = lists.start[row]
    cols, costs = lists.cols[start : lists.stop[row]], lists.costs[start:]
    best = second = INFINITY
    best_slot = NONE
    for index in range(len(cols)):  # selections, not branches, which would be mispredicted
        value = costs[index] - potentials[cols[index]]
        loser = best if best > value else value
        second = loser if loser < second else second
        best_slot = start + index if value < best else best_slot
        best = value if value < best else best
    return best, second, best_slot
