"""Stoer and Wagner's minimum cut, which passes other light cuts on its way."""

from matchgraph.kernels.arrays import INFINITY, Array


def merge_by_phases(weights: Array, pull: Array, merges: Array, cuts: Array) -> None:
    """Merge two nodes of a symmetric matrix in each phase, in place, until one is left.

    Phase k merges `merges[k, 1]` into `merges[k, 0]`, and `cuts[k]` is the weight that left the
    former. The least of those is a minimum cut. `pull` is working space, and starts at zero.
    """
    for phase in range(len(cuts)):
        before = last = 0
        for _ in range(len(cuts) - phase):
            before, most, pull[last] = last, -1.0, -INFINITY
            for node in range(len(pull)):
                pull[node] += weights[before, node]
                if pull[node] > most:
                    last, most = node, pull[node]
            cuts[phase] = most
        merges[phase, 0], merges[phase, 1] = before, last
        for node in range(len(pull)):
            weights[before, node] += weights[last, node]
            weights[node, before] = weights[before, node]
            pull[node] = 0.0
        for done in range(phase + 1):
            pull[merges[done, 1]] = -INFINITY
