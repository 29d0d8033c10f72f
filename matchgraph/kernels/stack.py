"""Surveying and solving a stack of small matrices in one call."""

from matchgraph.kernels.arrays import INFINITY, NONE, Array
from matchgraph.kernels.gaps import LEAST_SHRINKAGE, close, has_gap, largest_rest, narrowest_gap
from matchgraph.kernels.matrix_paths import STUCK, match_rows
from matchgraph.kernels.survey import (
    HAS_FRACTION,
    HAS_MINUS_INFINITY,
    HAS_NAN,
    HAS_PLUS_INFINITY,
    survey,
)

# A record is these fields, then the rows' potentials, the columns', and the matched weights. The
# first three are the survey's. NARROW is the width to which a gap was closed, or 0, and the others
# are what the rule for rounding asks about.
LARGEST, FINEST, FLAGS, NARROW, SCALE, LEAST, STEP, FIELD_COUNT = range(8)
UNSOLVED = INFINITY  # in place of a scale


def solve_stack(
    stack: Array,
    is_transposed: bool,
    sign: float,
    limits: Array,
    col_of_row: Array,
    records: Array,
    floats: Array,
    integers: Array,
) -> None:
    """Cover the rows of each matrix, and fill its row of `col_of_row` and of `records`.

    With `is_transposed`, those results describe the transposes of the matrices given. `limits` are
    the largest weight that `stack` holds unrounded, and the rule's EXACT_SCALE and SAME_VALUE. The
    working space has one row more than `matrix_paths.workspace`, and `floats` a matrix more.
    """
    _, row_count, col_count = stack.shape
    invalid = HAS_NAN | (HAS_MINUS_INFINITY if sign > 0 else HAS_PLUS_INFINITY)
    mates, potentials, closed = integers[4], floats[3], floats[4:]
    for index in range(len(stack)):
        weights, record = stack[index], records[index]
        cells = weights.reshape(row_count * col_count)
        largest, finest, flags = survey(cells)
        record[LARGEST], record[FINEST], record[FLAGS] = largest, finest, flags
        record[NARROW], record[SCALE], record[LEAST], record[STEP] = 0.0, UNSOLVED, 0.0, 0.0
        if flags & invalid or largest >= limits[0]:
            continue
        if flags & HAS_FRACTION or largest * 4 * (row_count + col_count) > limits[1]:
            record[NARROW] = _close_gap(cells, record, row_count + col_count, closed)
        costs = closed if record[NARROW] else weights
        if match_rows(costs, sign, mates, potentials, floats, integers, 0, row_count) != STUCK:
            _write_potentials(costs, is_transposed, sign, mates, potentials, record)
            _write_pairs(weights, is_transposed, mates, col_of_row[index], record)
            _write_resolution(costs, mates, limits[2], record)


def _close_gap(cells: Array, record: Array, vertex_count: int, closed: Array) -> float:
    """Do as `rounding.gaps.close_gap`; return the narrow width, or 0 if there is no gap."""
    wide, stretch = record[LARGEST], narrowest_gap(1, vertex_count)
    most = wide / (stretch * LEAST_SHRINKAGE)
    if not has_gap(cells, wide, most):
        return 0.0
    rest = largest_rest(cells, wide, 0.0 if int(record[FLAGS]) & HAS_FRACTION else 1.0)
    close(cells, wide, stretch * rest, closed.reshape(len(cells)))
    return stretch * rest


def _write_potentials(
    costs: Array, is_transposed: bool, sign: float, mates: Array, potentials: Array, record: Array
) -> None:
    row_count, col_count = costs.shape
    first_row = FIELD_COUNT + (col_count if is_transposed else 0)
    first_col = FIELD_COUNT + (0 if is_transposed else row_count)
    scale = 0.0
    for col in range(col_count):
        record[first_col + col] = potentials[col]
        scale = max(scale, abs(potentials[col]))
    for row in range(row_count):
        record[first_row + row] = sign * costs[row, mates[row]] - potentials[mates[row]]
        scale = max(scale, abs(record[first_row + row]))
    record[SCALE] = scale


def _write_pairs(
    weights: Array, is_transposed: bool, mates: Array, col_of_row: Array, record: Array
) -> None:
    for row in range(len(col_of_row)):
        col_of_row[row] = NONE
    for row in range(len(weights)):
        col = mates[row]
        col_of_row[col if is_transposed else row] = row if is_transposed else col
    slot = FIELD_COUNT + weights.shape[0] + weights.shape[1]
    for row in range(len(col_of_row)):
        col = col_of_row[row]
        if col != NONE:
            record[slot] = weights[col, row] if is_transposed else weights[row, col]
            slot += 1


def _write_resolution(costs: Array, mates: Array, same_value: float, record: Array) -> None:
    """Do as `rounding.rule.resolution`."""
    least = above = INFINITY
    for row in range(len(costs)):
        least = min(least, abs(costs[row, mates[row]]))
    least = least or min(record[FINEST], record[NARROW] or INFINITY)
    for row in range(len(costs)):
        size = abs(costs[row, mates[row]])
        above = min(above, size if size > least * (1 + same_value) else INFINITY)
    record[LEAST], record[STEP] = least, above - least if above < INFINITY else above
