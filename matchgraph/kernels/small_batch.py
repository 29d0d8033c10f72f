"""Surveying and solving a stack of small matrices in one call."""

from matchgraph.kernels.arrays import INFINITY, NONE, Array
from matchgraph.kernels.big_m import LEAST_SHRINKAGE, close, has_big_m, largest_rest, least_big_m
from matchgraph.kernels.dulmage_mendelsohn import match_crowded_part
from matchgraph.kernels.grouping import transpose
from matchgraph.kernels.matrix_paths import STUCK, carve, match_rows, space_size, start
from matchgraph.kernels.survey import (
    HAS_FRACTION,
    HAS_MINUS_INFINITY,
    HAS_NAN,
    HAS_PLUS_INFINITY,
    survey,
)

FULL, MAXIMUM, ANY = range(3)  # the sizes

# The first three fields of a record are the survey's. NARROW is the smaller big M that was
# used, or 0; COUNT is of the pairs; and the others are what the rule for rounding asks about.
LARGEST, FINEST, FLAGS, NARROW, COUNT, WHOLE, SCALE, LEAST, STEP, FIELD_COUNT = range(10)
UNSOLVED = INFINITY  # in place of a scale

_NO_BUDGET = 2**62


def work_size(short: int, long: int) -> int:
    """Return how many floats `solve_batch` needs to work in, for sides of these lengths."""
    return 2 * short * (long + 4) + space_size(long)


def solve_batch(
    stack: Array,
    terms: Array,
    indices: Array,
    records: Array,
    work: Array,
    with_cover: bool | None,
) -> None:
    """Solve each matrix, and fill its row of `indices` and of `records`.

    `terms` are the size, the sign, the limit as a cost, the prices of a top and a bottom, the
    largest weight that `stack` holds unrounded, and the rule's EXACT_SCALE and SAME_VALUE.
    `indices` get each vertex's mate, then the pairs' rows, and their columns. After its fields, a
    record has each vertex's potential, the pairs' weights, and for MAXIMUM each vertex's mark in
    a cover. The shorter side's vertices come first, and of equal sides the top's.
    `with_cover` is None unless the size is MAXIMUM, so that only then is that case compiled.
    """
    size, sign, limit, top_price, bottom_price, unrounded, exact_scale, same_value = terms
    _, top_count, bottom_count = stack.shape
    short, long = min(top_count, bottom_count), max(top_count, bottom_count)
    invalid = HAS_NAN | (HAS_MINUS_INFINITY if sign > 0 else HAS_PLUS_INFINITY)
    is_tall, price = top_count > bottom_count, top_price + bottom_price
    are_whole = price % 1 == 0 and 2 * top_price % 1 == 0 and 2 * bottom_price % 1 == 0  # or halves
    finest_price = min(abs(top_price) or INFINITY, abs(bottom_price) or INFINITY)
    copy, rest = work[: short * long], work[short * long :]
    for index in range(len(stack)):
        weights, record, mates = stack[index], records[index], indices[index]
        cells = weights.reshape(short * long)
        largest, finest, flags = survey(cells)
        record[LARGEST], record[FINEST], record[FLAGS] = largest, finest, flags
        record[NARROW] = record[COUNT] = record[LEAST] = record[STEP] = 0.0
        record[WHOLE], record[SCALE] = are_whole and not flags & HAS_FRACTION, UNSOLVED
        if flags & invalid or largest >= unrounded:
            continue
        if is_tall:
            transpose(weights, copy.reshape(short, long), 0, short)
            cells = copy
        if limit < INFINITY:
            _apply_limit(cells, sign, limit, copy)
            cells = copy
        elif size == FULL and (flags & HAS_FRACTION or largest * 4 * (short + long) > exact_scale):
            record[NARROW] = _shrink_big_m(cells, record, short + long, copy)
            cells = copy if record[NARROW] else cells
        costs = cells.reshape(short, long)
        if _match(costs, size, sign, price, mates, record, rest, with_cover):
            _shift_potentials(record, short, long, top_price if is_tall else bottom_price)
            _write_pairs(weights, is_tall, mates, record)
            other_own = _other_own(record, size, top_count, bottom_count, top_price, bottom_price)
            finest = min(finest, finest_price, record[NARROW] or INFINITY)
            _write_resolution(costs, mates, other_own, finest, same_value, record)


def _apply_limit(cells: Array, sign: float, limit: float, kept: Array) -> None:
    for index in range(len(cells)):  # a sum, since a choice would be compiled to a masked store
        kept[index] = cells[index] + (0.0 if sign * cells[index] <= limit else sign * INFINITY)


def _shrink_big_m(cells: Array, record: Array, vertex_count: int, closed: Array) -> float:
    """Copy the cells with a smaller big M, and return that; or 0 if they have none."""
    wide, stretch = record[LARGEST], least_big_m(1, vertex_count)
    most = wide / (stretch * LEAST_SHRINKAGE)
    if not has_big_m(cells, wide, most):
        return 0.0
    rest = largest_rest(cells, wide, 0.0 if int(record[FLAGS]) & HAS_FRACTION else 1.0)
    if rest:
        close(cells, wide, stretch * rest, closed)
    return stretch * rest


def _match(
    costs: Array,
    size: int,
    sign: float,
    price: float,
    mates: Array,
    record: Array,
    work: Array,
    with_cover: bool | None,
) -> bool:
    """Write the rows' mates and all potentials, unless there is no such matching."""
    short, long = costs.shape
    prices, floats = work[:short], work[short : short + space_size(long)]
    for row in range(short):
        prices[row] = price if size == ANY else INFINITY
    space = carve(floats, long)
    start(costs, sign, space, size == FULL and short == long)
    first = stuck_count = 0
    while first < short:
        first, scans = match_rows(costs, sign, prices, mates, space, first, short, _NO_BUDGET)
        if scans == STUCK and size == FULL:
            return False
        first, stuck_count = first + 1, stuck_count + (scans == STUCK)

    rows, cols = record[FIELD_COUNT : FIELD_COUNT + short], record[FIELD_COUNT + short :]
    for col in range(long):
        cols[col] = space.potentials[col]
    for row in range(short):
        col = mates[row]
        rows[row] = price if col == NONE else sign * costs[row, col] - cols[col]
    if with_cover is not None and stuck_count:
        cover, part = cols[long + short :], work[short + len(floats) :]
        match_crowded_part(costs, sign, mates, rows, cols, cover, floats, part)
    return True


def _shift_potentials(record: Array, short: int, long: int, col_price: float) -> None:
    """The rows bore both prices; give the columns theirs back, and note the scale."""
    potentials, scale = record[FIELD_COUNT:], 0.0
    for vertex in range(short + long):
        before = potentials[vertex]
        potentials[vertex] += -col_price if vertex < short else col_price
        scale = max(scale, abs(before), abs(potentials[vertex]))
    record[SCALE] = scale


def _write_pairs(weights: Array, is_tall: bool, mates: Array, record: Array) -> None:
    top_count, bottom_count = weights.shape
    short, vertex_count = min(top_count, bottom_count), top_count + bottom_count
    for vertex in range(short, vertex_count):
        mates[vertex] = NONE
    for row in range(short):
        if mates[row] != NONE:
            mates[short + mates[row]] = row
    count = 0
    for top in range(len(weights)):
        bottom = mates[short + top if is_tall else top]
        if bottom != NONE:
            mates[vertex_count + count], mates[vertex_count + short + count] = top, bottom
            record[FIELD_COUNT + vertex_count + count] = weights[top, bottom]
            count += 1
    record[COUNT] = count


def _other_own(
    record: Array, size: int, top_count: int, bottom_count: int, top: float, bottom: float
) -> tuple[float, float]:
    """Return the magnitudes of the prices paid, as `rounding.working.own_weights`, or infinity."""
    pays_top, pays_bottom = record[COUNT] < top_count, record[COUNT] < bottom_count
    first = abs(top) if pays_top and top else INFINITY
    second = abs(bottom) if pays_bottom and bottom else INFINITY
    if size == ANY and min(first, second) == INFINITY and pays_top and pays_bottom:
        first = 0.0
    return first, second


def _write_resolution(
    costs: Array,
    mates: Array,
    others: tuple[float, float],
    finest: float,
    same_value: float,
    record: Array,
) -> None:
    """Record the least magnitude among the answer's own weights, and the step to the next."""
    least, above = min(others[0], others[1]), INFINITY
    for row in range(len(costs)):
        least = min(least, INFINITY if mates[row] == NONE else abs(costs[row, mates[row]]))
    least = least or finest
    for size in others:
        above = min(above, size if size > least * (1 + same_value) else INFINITY)
    for row in range(len(costs)):
        size = 0.0 if mates[row] == NONE else abs(costs[row, mates[row]])
        above = min(above, size if size > least * (1 + same_value) else INFINITY)
    record[LEAST], record[STEP] = least, above - least if above < INFINITY else above
