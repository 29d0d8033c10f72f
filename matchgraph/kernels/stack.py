"""Surveying and solving a stack of small matrices in one call."""

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.matrix_paths import STUCK, match_rows
from matchgraph.kernels.survey import HAS_MINUS_INFINITY, HAS_NAN, HAS_PLUS_INFINITY, survey

# A record is these fields, then the rows' potentials, the columns', and the matched weights.
LARGEST, FINEST, FLAGS, SCALE, FIELD_COUNT = range(5)
UNSOLVED = -1.0  # in place of a scale


def solve_stack(
    stack: Array,
    is_transposed: bool,
    sign: float,
    col_of_row: Array,
    records: Array,
    floats: Array,
    integers: Array,
) -> None:
    """Cover the rows of each matrix, and fill its row of `col_of_row` and of `records`.

    With `is_transposed`, those results describe the transposes of the matrices given. The working
    space has one row more than `matrix_paths.workspace` of each type.
    """
    _, row_count, col_count = stack.shape
    invalid = HAS_NAN | (HAS_MINUS_INFINITY if sign > 0 else HAS_PLUS_INFINITY)
    mates, potentials = integers[-1], floats[-1]
    for index in range(len(stack)):
        weights, record = stack[index], records[index]
        largest, finest, flags = survey(weights.reshape(row_count * col_count))
        record[LARGEST], record[FINEST], record[FLAGS] = largest, finest, flags
        record[SCALE] = UNSOLVED
        if flags & invalid:
            continue
        if match_rows(weights, sign, mates, potentials, floats, integers, 0, row_count) != STUCK:
            record[SCALE] = _write_answer(
                weights, is_transposed, sign, mates, potentials, col_of_row[index], record
            )


def _write_answer(
    weights: Array,
    is_transposed: bool,
    sign: float,
    mates: Array,
    potentials: Array,
    col_of_row: Array,
    record: Array,
) -> float:
    """Write one matrix's answer in the orientation asked for, and return its scale."""
    row_count, col_count = weights.shape
    first_row = FIELD_COUNT + (col_count if is_transposed else 0)
    first_col = FIELD_COUNT + (0 if is_transposed else row_count)
    scale = 0.0
    for col in range(col_count):
        record[first_col + col] = potentials[col]
        scale = max(scale, abs(potentials[col]))
    for row in range(len(col_of_row)):
        col_of_row[row] = NONE
    for row in range(row_count):
        col = mates[row]
        record[first_row + row] = sign * weights[row, col] - potentials[col]
        scale = max(scale, abs(record[first_row + row]), abs(weights[row, col]))
        col_of_row[col if is_transposed else row] = row if is_transposed else col
    slot = FIELD_COUNT + row_count + col_count
    for row in range(len(col_of_row)):
        col = col_of_row[row]
        if col != NONE:
            record[slot] = weights[col, row] if is_transposed else weights[row, col]
            slot += 1
    return scale
