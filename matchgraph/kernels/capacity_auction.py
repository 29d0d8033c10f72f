"""An auction for vertices with several partners.

A row bids for one edge at a time. Its *bid* is the column's potential at which that edge would be
epsilon worse than the next that it could take. A column keeps the lowest bids, as many as it has
places, and its potential falls to the highest of those.
"""

from typing import NamedTuple

from matchgraph.kernels.arrays import INFINITY, NONE, Array, FlatEdges

STUCK = -1  # in place of a count of bidders: one of them has too few edges


class Rows(NamedTuple):
    edges: FlatEdges  # whose weights are costs
    held: Array  # by edge
    least: Array
    most: Array
    load: Array


class Cols(NamedTuple):
    least: Array
    most: Array
    load: Array
    potential: Array
    start: Array  # of a column's slots: a heap with the highest bid first, and one to spare
    bids: Array  # by slot
    edges: Array
    rows: Array


def bid(
    rows: Rows,
    cols: Cols,
    bidders: Array,
    count: int,
    epsilon: float,
    most_margin: float,
    budget: int,
) -> tuple[int, int]:
    """Let the first `count` of `bidders` bid in rounds; return how many are left, and the work.

    A row is listed once for each place that it has yet to fill.
    """
    work = 0
    while count > 0 and work < budget:
        waiting = 0
        for turn in range(count):
            row = evicted = bidders[turn]
            if work < budget:
                best, second, edge = _two_best(rows, cols.potential, row)
                work += rows.edges.row_start[row + 1] - rows.edges.row_start[row] + 1
                price, evicted = INFINITY if rows.load[row] < rows.least[row] else 0.0, NONE
                if best < price:
                    col = rows.edges.cols[edge]
                    margin = min(min(second, price) - best, most_margin) + epsilon
                    _hold(rows, cols, row, edge, cols.potential[col] - margin)
                    evicted = _evict(rows, cols, col)
                    cols.potential[col] = min(cols.potential[col], _asked(cols, col))
                elif price == INFINITY:
                    return STUCK, work
            bidders[waiting] = evicted
            waiting += evicted != NONE
        count = waiting
    return count, work


def take_over(rows: Rows, cols: Cols, row_potentials: Array, edges: Array, tails: Array) -> None:
    """Start from the `edges` that the other direction's auction left, whose rows are `tails`."""
    for index in range(len(edges)):
        edge, row = edges[index], tails[index]
        _hold(rows, cols, row, edge, rows.edges.weights[edge] - row_potentials[row])
    for col in range(len(cols.load)):
        asked = _asked(cols, col)
        cols.potential[col] = asked if asked < INFINITY else max(cols.potential[col], 0.0)


def _two_best(rows: Rows, potentials: Array, row: int) -> tuple[float, float, int]:
    """Return the two least values among the edges that a row does not hold, and the best edge."""
    first, last = rows.edges.row_start[row], rows.edges.row_start[row + 1]
    cols, costs, held = rows.edges.cols[first:last], rows.edges.weights[first:], rows.held[first:]
    best = second = INFINITY
    best_edge = NONE
    for index in range(len(cols)):
        value = costs[index] - potentials[cols[index]]
        value = INFINITY if held[index] else value
        loser = best if best > value else value
        second = loser if loser < second else second
        best_edge = first + index if value < best else best_edge
        best = value if value < best else best
    return best, second, best_edge


def _asked(cols: Cols, col: int) -> float:
    """Return the potential at which a column would let its highest bid go, or take one more."""
    load = cols.load[col]
    if load < cols.least[col]:
        return INFINITY
    highest = cols.bids[cols.start[col]] if load else 0.0
    if load == cols.most[col]:
        return highest
    return max(highest, 0.0) if load == cols.least[col] else 0.0


def _hold(rows: Rows, cols: Cols, row: int, edge: int, offer: float) -> None:
    col = rows.edges.cols[edge]
    first, slot = cols.start[col], cols.load[col]
    while slot > 0 and cols.bids[first + (slot - 1) // 2] < offer:
        _move(cols, first + (slot - 1) // 2, first + slot)
        slot = (slot - 1) // 2
    cols.bids[first + slot], cols.edges[first + slot], cols.rows[first + slot] = offer, edge, row
    rows.held[edge] = True
    rows.load[row] += 1
    cols.load[col] += 1


def _evict(rows: Rows, cols: Cols, col: int) -> int:
    """Drop a column's highest bid if it has no place, or is too dear; return its row or NONE."""
    first, last = cols.start[col], cols.load[col] - 1
    if last < cols.most[col] and (last < cols.least[col] or cols.bids[first] <= 0):
        return NONE
    row, slot, child = cols.rows[first], 0, 1
    rows.held[cols.edges[first]] = False
    rows.load[row] -= 1
    cols.load[col] = last
    while child < last:
        child += cols.bids[first + child + 1] > cols.bids[first + child]
        if not cols.bids[first + child] > cols.bids[first + last]:
            break
        _move(cols, first + child, first + slot)
        slot, child = child, 2 * child + 1
    _move(cols, first + last, first + slot)
    return row


def _move(cols: Cols, source: int, target: int) -> None:
    cols.bids[target], cols.edges[target] = cols.bids[source], cols.edges[source]
    cols.rows[target] = cols.rows[source]
