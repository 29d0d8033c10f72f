"""Finding the cuts that a fractional tour violates. To miss one weakens a bound, and no more."""

import numpy as np

from matchgraph.kernels import runner
from matchgraph.kernels.arrays import NONE, Array
from matchgraph.kernels.tours import combs, min_cuts
from matchgraph.routing.cuts import TOLERANCE, Cut, Flow

_LEAST_VIOLATION, _LEAST_FOR_A_COMB = 1e-3, 0.05
_ORDERS_TRIED = 10  # in which nodes are joined into handles
_COMBS_FOR_A_NODE, _MOST_COMBS = 0.2, 60


def violated_cuts(flow: Flow) -> list[Cut]:
    """Return subtours, and if the flow is connected combs too. A whole tour violates none."""
    flow = flow.undirected()
    count, labels = flow.components(flow.shares > 0)
    if count > 1:
        return [_subtour(labels == label) for label in range(count - (count == 2))]
    return [*map(_subtour, _light_sets(flow)), *_combs(flow)]


def _subtour(inside: Array) -> Cut:
    return Cut((inside if 2 * inside.sum() <= len(inside) else ~inside)[None], 2)


def _light_sets(flow: Flow) -> Array:
    """A path that is used in full has a cut of 2, so shrinking it hides no lighter one."""
    count, paths = flow.components(flow.shares > 1 - TOLERANCE)
    weights, merges = np.zeros((count, count)), np.empty((count - 1, 2), np.int64)
    np.add.at(weights, (paths[flow.tails], paths[flow.heads]), flow.shares)
    merge, cuts = runner.choose(min_cuts.merge_by_phases, count**3 // 2), np.empty(count - 1)
    merge(weights + weights.T, np.zeros(count), merges, cuts)
    sets = np.eye(count, dtype=bool)
    for kept, merged in merges.tolist():
        sets[kept] |= sets[merged]
    return sets[merges[cuts < 2 - _LEAST_VIOLATION, 1]][:, paths]


def _combs(flow: Flow) -> list[Cut]:
    handles, count = _handles(flow), flow.node_count
    starts, ends = np.append(flow.tails, flow.heads), np.append(flow.heads, flow.tails)
    order = starts.argsort(kind="stable")
    start = starts[order].searchsorted(np.arange(count + 1))
    graph = combs.Support(start, ends[order], np.tile(flow.shares, 2)[order])
    teeth, slacks = np.full(handles.shape, NONE, np.int32), np.empty(len(handles))
    fit_teeth = runner.choose(combs.fit_teeth, 2 * handles.size)
    fit_teeth(graph, handles, teeth, slacks, np.zeros(count), np.empty(count, np.int64))
    most = min(int(_COMBS_FOR_A_NODE * count), _MOST_COMBS, (slacks < -_LEAST_FOR_A_COMB).sum())
    cuts = []
    for index in slacks.argsort(kind="stable")[:most]:
        numbers = np.array(sorted(set(teeth[index].tolist()) - {NONE}))
        sets = np.vstack([handles[index], teeth[index] == numbers[:, None]])
        cuts.append(Cut(sets, 3 * len(numbers) + 1))
    return cuts


def _handles(flow: Flow) -> Array:
    """Join nodes along the edges that are least decided, and return each set that arises."""
    doubts, random = np.minimum(flow.shares, 1 - flow.shares), np.random.default_rng(0)
    is_fractional = doubts > TOLERANCE
    edges = np.stack([flow.tails, flow.heads], axis=1)[is_fractional]
    keys = [doubts, flow.shares, *doubts * random.random((_ORDERS_TRIED - 2, len(doubts)))]
    found: dict[frozenset[int], None] = {}
    for key in keys:
        set_of: dict[int, frozenset[int]] = {}
        for tail, head in edges[(-key[is_fractional]).argsort(kind="stable")].tolist():
            if head not in (joined := set_of.get(tail) or frozenset([tail])):
                joined |= set_of.get(head) or {head}
                set_of |= dict.fromkeys(joined, joined)
                found[joined] = None
    handles = np.zeros((len(found), flow.node_count), bool)
    for handle, nodes in zip(handles, found, strict=True):
        handle[list(nodes)] = True
    return handles[handles.sum(axis=1) > 2]
