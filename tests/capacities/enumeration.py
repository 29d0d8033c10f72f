"""Small allocations with rules, and their answers by trying every set of pairs."""

from collections import Counter
from fractions import Fraction
from itertools import chain, combinations

from hypothesis import strategies as st
from support import matrices, total

import matchgraph as mg
from matchgraph.testing import capacities


def keeps(rule, pairs, shape):
    """Read a rule straight from its fields."""
    partners = [{j for i, j in pairs if i == top} for top in range(shape[0])]
    if isinstance(rule, mg.Together):
        return all(partners[a] == partners[b] for a, b in combinations(rule.tops, 2))
    if isinstance(rule, mg.Apart):
        return not any(partners[a] & partners[b] for a, b in combinations(rule.tops, 2))
    if isinstance(rule, mg.Quorum):
        least = rule.minimum.get if isinstance(rule.minimum, dict) else lambda *_: rule.minimum
        return all(load >= least(j, 0) for j, load in Counter(j for _, j in pairs).items())
    tops, bottoms = (
        range(n) if side is None else side
        for side, n in zip((rule.top, rule.bottom), shape, strict=True)
    )
    blocks = {
        None: [(tops, bottoms)],
        "top": [([i], bottoms) for i in tops],
        "bottom": [(tops, [j]) for j in bottoms],
    }[rule.each]
    counts = (sum(i in rows and j in cols for i, j in pairs) for rows, cols in blocks)
    return all(rule.minimum <= n <= (n if rule.capacity is None else rule.capacity) for n in counts)


@st.composite
def quotas(draw, shape):
    top, bottom = (draw(st.none() | st.lists(st.integers(0, n - 1), max_size=n)) for n in shape)
    minimum = draw(st.sampled_from([0, 0, 0, 1, 1, 2]))
    capacity = draw(st.none() | st.integers(minimum, minimum + 2))
    each = draw(st.sampled_from([None, None, "top", "bottom"]))
    return mg.Quota(top, bottom, minimum=minimum, capacity=capacity, each=each)


def rules(shape):
    kinds = [quotas(shape)] * 2
    kinds.append(
        st.builds(
            mg.Quorum,
            st.integers(0, 3) | st.dictionaries(st.integers(0, shape[1] - 1), st.integers(0, 3)),
        )
    )
    if shape[0] > 1:
        tops = st.lists(st.integers(0, shape[0] - 1), min_size=2, unique=True)
        kinds += [tops.map(lambda each: mg.Apart(*each)), tops.map(lambda each: mg.Together(*each))]
    return st.lists(st.sampled_from(kinds).flatmap(lambda kind: kind), max_size=3)


@st.composite
def allocations(draw, *kinds):
    """Return the cells, and the arguments of `b_matching`."""
    cells = draw(matrices(*kinds, most=4))
    cells = [row[:3] for row in cells] if len(cells) > 2 else cells
    shape = len(cells), len(cells[0])
    roomy = st.sampled_from([(1, 2), (2, 2), (1, 3), (2, 3)]).map(
        lambda most: {
            "capacity": tuple([each] * n for each, n in zip(most, shape, strict=True)),
            "minimum": tuple([0] * n for n in shape),
        }
    )
    return cells, draw(roomy | capacities(shape)) | {
        "rules": draw(rules(shape)),
        "size": draw(st.sampled_from(["full", "maximum", "maximum", "any", 2, 3])),
        "maximize": draw(st.booleans()),
        "unmatched_cost": draw(st.sampled_from([None, None, (2, 0), (list(range(shape[0])), 1)])),
        "criterion": draw(st.sampled_from(["sum", "sum", "worst-first", "best-first"])),
        "balance": draw(st.sampled_from([False, False, True, "first"])),
    }


class Judge:
    def __init__(self, cells, options):
        self.cells, self.options, self.shape = cells, options, (len(cells), len(cells[0]))
        self.sign = -1 if options["maximize"] else 1
        edges = [(i, j) for i, row in enumerate(cells) for j, w in enumerate(row) if w is not None]
        self.levels = sorted({self.sign * Fraction(cells[i][j]) for i, j in edges})
        subsets = chain.from_iterable(combinations(edges, k) for k in range(len(edges) + 1))
        self.within_limits = list(filter(self._is_within_limits, subsets))

    def allowed(self, rules=None, size=None):
        rules = self.options["rules"] if rules is None else rules
        kept = [
            each for each in self.within_limits if all(keeps(r, each, self.shape) for r in rules)
        ]
        size = self.options["size"] if size is None else size
        full, most = min(map(sum, self.options["capacity"])), max(map(len, kept), default=0)
        wanted = {"full": full, "maximum": most}.get(size, size)
        return [each for each in kept if wanted in ("any", len(each))]

    def cost(self, pairs):
        """Return the objective as a cost, less a constant."""
        prices = self.options["unmatched_cost"] or (0, 0)
        saved = sum(
            (p[v] if isinstance(p, list) else p)
            for pair in pairs
            for p, v in zip(prices, pair, strict=True)
        )
        return self.sign * total(self.cells, pairs) - saved

    def key(self, pairs, minds_ties=True):
        counts = Counter(self.sign * Fraction(self.cells[i][j]) for i, j in pairs)
        weights = {
            "sum": self.cost(pairs),
            "worst-first": [counts[level] for level in self.levels[::-1]],
            "best-first": [-counts[level] for level in self.levels],
        }[self.options["criterion"]]
        squares = sum(load**2 for load in self._loads(pairs).values())
        balance = self.options["balance"]
        return squares * (balance == "first"), weights, squares * (balance is True and minds_ties)

    def is_by_cost(self):
        return self.options["criterion"] == "sum" and self.options["balance"] != "first"

    def _loads(self, pairs):
        return Counter((side, pair[side]) for pair in pairs for side in (0, 1))

    def _is_within_limits(self, pairs):
        loads, least, most = self._loads(pairs), self.options["minimum"], self.options["capacity"]
        return all(
            least[s][v] <= loads[s, v] <= most[s][v] for s in (0, 1) for v in range(self.shape[s])
        )
