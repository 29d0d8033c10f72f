"""Every argument of `solve`, on every kind of number, against enumeration."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXACT, as_networkx, at_least, best_by_size, matrices, total

import matchgraph as mg
from matchgraph.testing import brute_force, weights

pytestmark = pytest.mark.usefixtures("both_modes")

METHODS = st.sampled_from(["auto", "recurrent"])


def solve(cells, sparse, **options):
    """Return a verified matching and its pairs as positions."""
    matching = mg.solve(as_networkx(cells) if sparse else cells, **options)
    assert matching.verify()
    return matching, list(zip(matching.rows.tolist(), matching.cols.tolist(), strict=True))


@given(matrices(*EXACT), st.booleans(), st.booleans(), METHODS)
def test_every_size_is_the_best_of_its_size(cells, sparse, maximize, method):
    best = best_by_size(cells, maximize)
    wanted = dict(enumerate(best)) | {"maximum": best[-1], "any": (max if maximize else min)(best)}
    for size, cost in wanted.items():
        matching, pairs = solve(cells, sparse, maximize=maximize, size=size, method=method)
        assert Fraction(matching.cost) == total(cells, pairs) == cost
        assert size == "any" or len(pairs) == (len(best) - 1 if size == "maximum" else size)


@given(
    matrices("floats", "stand-ins", weights("floats") | st.just(1.5e308)),
    st.booleans(),
    st.booleans(),
    METHODS,
)
def test_floats_are_right_to_their_smallest_weights(cells, sparse, maximize, method):
    for size, cost in enumerate(best_by_size(cells, maximize)):
        _, pairs = solve(cells, sparse, maximize=maximize, size=size, method=method)
        assert abs(total(cells, pairs) - cost) < 1e-9


@given(matrices("extreme floats"), st.booleans(), st.booleans())
def test_exact_floats_are_rationals(cells, sparse, maximize):
    matching, pairs = solve(cells, sparse, maximize=maximize, size="maximum", exact=True)
    assert matching.cost == total(cells, pairs) == best_by_size(cells, maximize)[-1]


@at_least(300)
@given(matrices(*EXACT, "floats", most=4), st.booleans(), st.booleans(), METHODS, st.data())
def test_prices_and_limits(cells, sparse, maximize, method, data):
    numbers = data.draw(st.sampled_from([*EXACT, "floats"]).map(weights))
    prices = [[data.draw(numbers) for _ in side] for side in (cells, cells[0])]
    limit = data.draw(st.sampled_from([None, *cells[0]]))
    size = data.draw(st.sampled_from([None, "maximum", 0, 1, 2]))
    options = {"maximize": maximize, "unmatched_cost": prices, "limit": limit, "size": size}
    optimum = brute_force(cells, **options)
    if optimum is None:
        with pytest.raises(mg.InfeasibleError):
            solve(cells, sparse, method=method, exact=True, **options)
        return
    matching, pairs = solve(cells, sparse, method=method, exact=True, **options)
    assert pairs in optimum.matchings
    assert Fraction(matching.objective) == optimum.objective


@given(matrices(*EXACT), st.booleans(), METHODS)
def test_an_impossible_size_comes_with_a_hall_violator(cells, sparse, method):
    largest = len(best_by_size(cells)) - 1
    with pytest.raises(mg.InfeasibleError) as caught:
        solve(cells, sparse, size=largest + 1, method=method)
    error = caught.value
    assert error.max_size == largest
    offset = 0 if sparse else len(cells)
    vertices, neighbors = error.vertices, error.neighbors
    if error.side == "top":
        side_size, neighbors = len(cells), [col + offset for col in neighbors]
    else:
        side_size, vertices = len(cells[0]), [col + offset for col in vertices]
    graph = as_networkx(cells)
    assert {other for vertex in vertices for other in graph[vertex]} == set(neighbors)
    assert len(vertices) - len(neighbors) == side_size - largest
