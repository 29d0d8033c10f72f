"""Cross-validate two solvers of one's own: a greedy one, and one that tries every permutation.

It prints:

    greedy fails on a 2 x 2 matrix
    exhaustive passes
"""

from itertools import permutations
from typing import Any

from matchgraph.testing import CounterExample, check_solver


def greedy(costs: Any) -> list[tuple[int, int]]:
    free, pairs = list(range(len(costs))), []
    for row, weights in enumerate(costs):
        free.sort(key=weights.__getitem__)
        pairs.append((row, free.pop(0)))
    return pairs


def exhaustive(costs: Any) -> list[tuple[int, int]]:
    candidates = (list(enumerate(cols)) for cols in permutations(range(len(costs))))
    return min(candidates, key=lambda pairs: sum(costs[pair] for pair in pairs))


for solver in (greedy, exhaustive):
    try:
        check_solver(solver, ["tied", "negative"], square=True, complete=True, max_examples=100)
        print(solver.__name__, "passes")
    except CounterExample as error:
        size = len(error.problem)
        print(f"{solver.__name__} fails on a {size} x {size} matrix")
