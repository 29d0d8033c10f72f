"""Walking through the leaves that may hold a value below a cutoff, the most promising first."""

from matchgraph.kernels.arrays import INFINITY, NONE, Array, as_index, lesser
from matchgraph.kernels.points.bounds import SPACE, bound_nodes
from matchgraph.kernels.points.distances import TILE, weigh_run
from matchgraph.kernels.points.tree import FAN, Tree, children

_MOST_LEVELS = 10

# A walk's working space starts with a leaf's costs. Each level of the path from the root then has
# its first node, and the bounds of those that are yet to be visited.
_FIRSTS = TILE
_BOUNDS = _FIRSTS + _MOST_LEVELS
_SPARE = _BOUNDS + _MOST_LEVELS * FAN
WALK_SPACE = _SPARE + SPACE


def start_walk(space: Array) -> int:
    """Begin at the root, and return its level."""
    for index in range(FAN):
        space[_BOUNDS + index] = INFINITY
    space[_FIRSTS], space[_BOUNDS] = NONE, -INFINITY
    return 0


def next_leaf(
    tree: Tree, row: int, space: Array, level: int, cutoff: float
) -> tuple[int, int, int]:
    """Return the next leaf or NONE, the level to go on from, and the work done."""
    work = 0
    while level >= 0:
        bounds, best, least = space[_BOUNDS + level * FAN :], NONE, cutoff
        for index in range(FAN):
            best = index if bounds[index] < least else best
            least = lesser(bounds[index], least)
        if best == NONE:
            level -= 1
            continue
        node, bounds[best] = as_index(space[_FIRSTS + level]) + best, INFINITY
        if node >= tree.first_leaf:
            size = tree.spans[node, 1] - tree.spans[node, 0]
            return node, level, work + size * (len(tree.axes) + 6) // 8
        first, last = children(tree, node)
        level += 1
        space[_FIRSTS + level], bounds = first, bounds[FAN:]
        for index in range(FAN):
            bounds[index] = INFINITY
        bound_nodes(tree, tree.rows[row], first, bounds[: last - first], space[_SPARE:])
        if tree.in_random_order:
            for index in range(last - first):
                turn = ((row + 1) * 40503 % 65521 + 7) * (first + index + 1) ** 2 % 65521
                bounds[index] = turn if bounds[index] < INFINITY else INFINITY
        work += FAN * len(tree.axes) // 2
    return NONE, level, work


def read_leaf(tree: Tree, row: int, leaf: int, space: Array) -> int:
    """Put a leaf's costs at the front of `space`, and count them. A missing edge's is infinite."""
    first = tree.spans[leaf, 0]
    costs = space[: tree.spans[leaf, 1] - first]
    weigh_run(tree.metric, tree.rows[row][: len(tree.axes)], tree.axes, first, costs)
    if tree.sign < 0 or tree.worst < INFINITY:
        for index in range(len(costs)):
            cost = tree.sign * costs[index]
            costs[index] = cost if cost <= tree.worst else INFINITY
    for gate in range(len(tree.widths)):
        at, width = tree.rows[row, len(tree.axes) + gate], tree.widths[gate]
        along = tree.gates[gate][first:]
        for index in range(len(costs)):
            costs[index] = INFINITY if abs(along[index] - at) > width else costs[index]
    return len(costs)


def gather(
    tree: Tree,
    potentials: Array,
    space: Array,
    rows: Array,
    ceilings: Array,
    most: int,
    found: Array,
    budget: int,
) -> tuple[int, int]:
    """Find edges whose values are below their rows' ceilings, and stop at `most` in a row.

    They go to `found` as (row, column). Return how many rows are done, and how many edges.
    """
    count = work = 0
    for done in range(len(rows)):
        if count + most > len(found) or work > budget:
            return done, count
        row, level, full = rows[done], start_walk(space), count + most
        while count < full:
            leaf, level, steps = next_leaf(tree, row, space, level, ceilings[row])
            work += steps + 1
            if leaf == NONE:
                break
            first, costs = tree.spans[leaf, 0], space[: read_leaf(tree, row, leaf, space)]
            offset = row % len(costs)  # lest rows that stop early all take the same columns
            for turn in range(len(costs)):
                index = turn + offset if turn + offset < len(costs) else turn + offset - len(costs)
                if costs[index] - potentials[first + index] < ceilings[row] and count < full:
                    found[count, 0], found[count, 1] = row, first + index
                    count += 1
    return len(rows), count
