"""Brute force, and strategies for matrices small enough for it. None is a missing edge."""

from fractions import Fraction

from hypothesis import strategies as st

SMALL = st.integers(-3, 3)
INTEGERS = st.integers(-1000, 1000)
FLOATS = st.floats(-100, 100).map(lambda x: round(x, 3))
EXACT = [
    SMALL,
    INTEGERS,
    SMALL.map(lambda x: 2**53 + x),
    st.sampled_from([2**63 - 1, -(2**63), 0, 1]),
    st.builds(lambda a, b: a * 10**30 + b, SMALL, SMALL),
    st.builds(lambda a, b: a * 10**700 + b, SMALL, SMALL),
    st.fractions(-9, 9, max_denominator=12),
    st.builds(lambda a, b: Fraction(a, 2**500 + b), SMALL, INTEGERS),
    st.decimals(-9, 9, places=2),
]
STAND_INS = st.one_of(st.sampled_from([1e18, -1e18, 1.5e308]), FLOATS)


@st.composite
def matrices(draw, *kinds, most=5):
    weights = draw(st.sampled_from(kinds))
    if draw(st.booleans()):
        weights = st.one_of(weights, st.none())
    n, m = draw(st.integers(1, most)), draw(st.integers(1, most))
    return draw(st.lists(st.lists(weights, min_size=m, max_size=m), min_size=n, max_size=n))


def all_matchings(cells):
    found = [()]
    for i, row in enumerate(cells):
        found += [
            (*pairs, (i, j))
            for pairs in found
            for j, weight in enumerate(row)
            if weight is not None and all(j != col for _, col in pairs)
        ]
    return found


def total(cells, pairs):
    return sum(Fraction(cells[i][j]) for i, j in pairs)


def best_by_size(cells, maximize=False):
    totals = {}
    for pairs in all_matchings(cells):
        totals.setdefault(len(pairs), []).append(total(cells, pairs))
    return [(max if maximize else min)(totals[size]) for size in range(len(totals))]
