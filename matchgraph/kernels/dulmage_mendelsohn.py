"""The best of a small matrix's largest matchings, in two parts, as `engine.sizes` does it."""

from matchgraph.kernels.arrays import INFINITY, NONE, Array
from matchgraph.kernels.matrix_paths import carve, match_rows, start


def match_crowded_part(
    weights: Array,
    sign: float,
    mates: Array,
    rows: Array,
    cols: Array,
    cover: Array,
    floats: Array,
    part: Array,
) -> None:
    """Go on from `match_rows` that was stuck at some rows; `rows` and `cols` are its potentials.

    The columns that those rows reach are scarce, and their mates are crowded like them. Each scarce
    column now takes its best crowded row. `cover` marks the other rows, then the scarce columns.
    """
    row_count, col_count = weights.shape
    lists = part[: 3 * row_count].view(mates.dtype).reshape(3, row_count)
    crowded, scarce, row_of_scarce = lists[0], lists[1], lists[2]
    height = width = 0
    for row in range(row_count):
        cover[row] = mates[row] != NONE and cols[mates[row]] > -INFINITY
        if not cover[row]:
            crowded[width], mates[row] = row, NONE
            width += 1
    for col in range(col_count):
        cover[row_count + col] = cols[col] == -INFINITY
        if cover[row_count + col]:
            scarce[height] = col
            height += 1

    never, space = part[3 * row_count : 4 * row_count], carve(floats, width)
    turned = part[4 * row_count : 4 * row_count + height * width].reshape(height, width)
    for down in range(height):
        never[down] = INFINITY
        for across in range(width):
            turned[down, across] = weights[crowded[across], scarce[down]]
    start(turned, sign, space, False)
    match_rows(turned, sign, never, row_of_scarce, space, 0, height, weights.size * row_count)
    for across in range(width):
        rows[crowded[across]] = space.potentials[across]
    for down in range(height):
        across = row_of_scarce[down]
        mates[crowded[across]] = scarce[down]
        cols[scarce[down]] = sign * turned[down, across] - space.potentials[across]
    _lift(weights, sign, rows, cols, cover, scarce[:height])


def _lift(
    weights: Array, sign: float, rows: Array, cols: Array, cover: Array, scarce: Array
) -> None:
    """Raise the crowded part until free vertices are highest, and the edges between parts fit."""
    lift = 0.0
    for col in scarce:
        lift = max(lift, cols[col])
    for row in range(len(rows)):
        if cover[row]:
            lift = max(lift, rows[row])
            for col in scarce:
                lift = max(lift, rows[row] + cols[col] - sign * weights[row, col])
    for row in range(len(rows)):
        rows[row] += 0.0 if cover[row] else lift
    for col in scarce:
        cols[col] -= lift
