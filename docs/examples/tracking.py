"""Link detections between two video frames, while objects come and go.

It prints:

    links [(0, 1), (1, 0)], lost [2], new [2]
    the next best explanation links [(0, 0), (1, 1)] and is 3.0 worse
"""

from itertools import islice

import numpy as np

import matchgraph as mg

before = np.array([[10, 10], [14, 11], [80, 40]])
after = np.array([[15, 13], [12, 12], [45, 90]])
pixels = np.linalg.norm(before[:, None] - after, axis=2)

# Losing one object and finding another costs 20 in all, so no link is longer than that.
best, second = islice(mg.ranked(pixels, unmatched_cost=10), 2)
print(f"links {best.pairs}, lost {best.unmatched_top}, new {best.unmatched_bottom}")
gap = second.objective - best.objective
print(f"the next best explanation links {second.pairs} and is {gap:.1f} worse")
