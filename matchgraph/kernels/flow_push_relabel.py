"""Sending excess along tight arcs by pushing and relabelling, for networks that are all ties.

No potential changes, so whatever is left over can go on by shortest paths. A node's *height* is at
most the number of tight arcs from it to one that wants flow.
"""

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.flow import Network, send
from matchgraph.kernels.push_relabel import UNREACHED


def push(network: Network, heights: Array, units: Array, budget: int) -> int:
    """Move `units` of excess, listed by node, in rounds; return how many are left at its front."""
    count, work = len(units), 0
    while count > 0 and work < budget:
        waiting = 0
        for node in units[:count]:
            arc = _lowest_arc(network, heights, node)
            work += network.stop[node] - network.start[node] + 1
            if arc == NONE:
                heights[node] = UNREACHED
                continue
            head = network.head[arc]
            heights[node] = heights[head] + 1
            send(network, arc)
            network.excess[node] -= 1
            network.excess[head] += 1
            units[waiting] = head
            waiting += network.excess[head] > 0 and head != network.outlet
        count = waiting
    return count


def find_heights(network: Network, heights: Array, queue: Array) -> None:
    """Make the heights exact, by a search backwards from the nodes that want flow."""
    count = scanned = 0
    for node in range(len(heights)):
        is_sink = network.excess[node] < 0 or node == network.outlet
        heights[node], queue[count] = 0 if is_sink else UNREACHED, node
        count += is_sink
    while scanned < count:
        node = queue[scanned]
        scanned += 1
        for arc in network.by_tail[network.start[node] : network.start[node + 1]]:
            tail = network.head[arc]
            if (
                heights[tail] == UNREACHED
                and network.room[arc ^ 1]
                and _is_tight(network, node, arc)
            ):
                heights[tail], queue[count] = heights[node] + 1, tail
                count += 1


def _lowest_arc(network: Network, heights: Array, node: int) -> int:
    lowest, least = NONE, UNREACHED
    for arc in network.by_tail[network.start[node] : network.stop[node]]:
        height = heights[network.head[arc]]
        if height < least and _is_tight(network, node, arc):
            lowest, least = arc, height
            if height < heights[node]:
                break
    return lowest


def _is_tight(network: Network, tail: int, arc: int) -> bool:
    return network.cost[arc] + network.potential[tail] == network.potential[network.head[arc]]
