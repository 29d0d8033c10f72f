"""Optimising a large network part by part, where only the hubs join its parts.

A study in strata is like that, and most of its controls are on no listed edge at all. The flow on
any subset of the arcs can be improved while the rest stands still, and a small subset stays in the
cache. The parts may disagree about the hubs' potentials, so the whole must still be checked.
"""

from collections.abc import Callable

import numpy as np

from matchgraph import routes, tuning
from matchgraph.kernels import runner
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.flows.arcs import Arcs, find_components
from matchgraph.model.edges import group_by

_PARTS = routes.optional("parts")


def improve_parts(
    arcs: Arcs, potentials: Array, shape: tuple[int, int], improve: Callable[..., bool]
) -> bool:
    """Improve a feasible flow and its potentials in place, and return whether they are optimal.

    `improve` is given a part's arcs, its potentials and its numbers of rows and columns.
    """
    first_hub = sum(shape)
    is_large = first_hub >= tuning.LEAST_SPLIT_NODES
    if arcs.flows.dtype == object or not routes.takes(_PARTS, lambda: is_large):
        return False
    part_of_node, count = _parts(arcs, first_hub, len(potentials))
    sizes = np.bincount(part_of_node, minlength=count + 2)[:count]
    if not routes.takes(_PARTS, lambda: 2 * sizes.max(initial=0) <= first_hub):
        return False
    (node_starts, nodes), (arc_starts, members) = (
        group_by(keys, count + 2)
        for keys in (part_of_node, np.minimum(part_of_node[arcs.tails], part_of_node[arcs.heads]))
    )
    hubs, places = nodes[node_starts[-2] :], np.empty(len(potentials), np.int32)
    # The idle nodes keep their potentials, so the hub that most of them hang from keeps its own.
    anchor = np.bincount(np.maximum(arcs.tails, arcs.heads), None, len(places))[first_hub:].argmax()
    for part in range(count):
        own = np.append(nodes[node_starts[part] : node_starts[part + 1]], hubs)
        chosen = np.append(
            members[arc_starts[part] : arc_starts[part + 1]], members[arc_starts[-2] :]
        )
        places[own], some, levels = np.arange(len(own)), arcs.at(chosen), potentials[own]
        some = some._replace(tails=places[some.tails], heads=places[some.heads])
        row_count = int(own.searchsorted(shape[0]))
        if not improve(some, levels, (row_count, len(own) - len(hubs) - row_count)):
            return False
        arcs.flows[chosen] = some.flows
        potentials[own] = levels + (potentials[hubs[anchor]] - levels[anchor - len(hubs)])
    potentials -= potentials[-1]
    return not arcs.are_violated(arcs.reduced_costs(potentials)).any()


def _parts(arcs: Arcs, first_hub: int, node_count: int) -> tuple[Array, int]:
    """Return each node's part and their count. Then come the nodes with no edge, and the hubs."""
    roots = np.arange(first_hub, dtype=np.int32)
    runner.choose(find_components, len(arcs.tails))(arcs, roots)
    sizes = np.bincount(roots, minlength=first_hub)
    used = np.flatnonzero(sizes > 1)
    batches = sizes[used].cumsum() // tuning.NODES_IN_A_PART  # so small components go together
    numbers = (np.diff(batches, prepend=NONE) > 0).cumsum() - 1
    count = int(numbers.max(initial=NONE)) + 1
    part_of_root = np.full(first_hub, count, np.int32)
    part_of_root[used] = numbers
    return np.append(
        part_of_root[roots], np.full(node_count - first_hub, count + 1, np.int32)
    ), count
