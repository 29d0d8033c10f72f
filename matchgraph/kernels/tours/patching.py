"""Karp's patching: joining the cycles of a cover into one tour, two at a time."""

from matchgraph.kernels.arrays import INFINITY, NONE, Array, as_index
from matchgraph.kernels.reroute import Slices


def label_cycles(successor: Array, cycle_of: Array, sizes: Array) -> int:
    """Number the cycles in order of their least nodes, and return how many there are."""
    for node in range(len(successor)):
        cycle_of[node] = NONE
    count = 0
    for first in range(len(successor)):
        if cycle_of[first] != NONE:
            continue
        node, sizes[count] = first, 0
        while cycle_of[node] == NONE:
            cycle_of[node] = count
            sizes[count] += 1
            node = successor[node]
        count += 1
    return count


def patch_smallest(
    outgoing: Slices,
    incoming: Slices,
    successor: Array,
    cost: Array,
    integers: Array,
    cost_into: Array,
) -> int:
    """Join the smallest cycle to another, by the cheapest swap of two nodes' successors.

    `cost` is that of each node's arc, `integers` is three rows of working space, and `cost_into`
    is infinite before and after. Return the number of cycles left, or NONE if no swap exists.
    """
    cycle_of, sizes, predecessor = integers[0], integers[1], integers[2]
    count = label_cycles(successor, cycle_of, sizes)
    if count == 1:
        return count
    smallest = 0
    for cycle in range(count):
        smallest = cycle if sizes[cycle] < sizes[smallest] else smallest
    for node in range(len(successor)):
        predecessor[successor[node]] = node

    least, inside, outside, inside_cost, outside_cost = INFINITY, NONE, NONE, cost[0], cost[0]
    for node in range(len(successor)):
        if cycle_of[node] != smallest:
            continue
        _spread(incoming, successor[node], cost_into, True)
        first = outgoing.start[node]
        for arc in range(first, outgoing.stop[node]):
            other = predecessor[arc - first if outgoing.dense else as_index(outgoing.ends[arc])]
            out, back = outgoing.costs[arc], cost_into[other]
            if cycle_of[other] != smallest and out < INFINITY and back < INFINITY:
                change = out + back - cost[node] - cost[other]
                if change < least:
                    least, inside, outside, inside_cost, outside_cost = (
                        change,
                        node,
                        other,
                        out,
                        back,
                    )
        _spread(incoming, successor[node], cost_into, False)
    if inside == NONE:
        return NONE
    successor[inside], successor[outside] = successor[outside], successor[inside]
    cost[inside], cost[outside] = inside_cost, outside_cost
    return count - 1


def _spread(edges: Slices, node: int, by_end: Array, with_costs: bool) -> None:
    """Write the cost of each of a node's edges at its other end, or write infinity back."""
    first = edges.start[node]
    for edge in range(first, edges.stop[node]):
        end = edge - first if edges.dense else as_index(edges.ends[edge])
        by_end[end] = edges.costs[edge] if with_costs else INFINITY
