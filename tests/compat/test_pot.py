import numpy as np
import ot
import pytest
from support import as_sparse, distances

from matchgraph import compat


@pytest.fixture
def problem():
    rng = np.random.default_rng(0)
    a, b = rng.dirichlet(np.ones(30)), rng.dirichlet(np.ones(40))
    a[3], a[4] = 0, a[3] + a[4]
    return a, b, distances(rng, 30, 40)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_emd_gives_what_pot_gives(problem, dtype):
    a, b, costs = (each.astype(dtype) for each in problem)
    (ours, log), (theirs, their_log) = (f(a, b, costs, log=True) for f in (compat.emd, ot.emd))
    assert (ours.dtype, log.keys()) == (theirs.dtype, their_log.keys())
    assert ours == pytest.approx(theirs, abs=1e-6)
    assert log["cost"] == pytest.approx(their_log["cost"])
    assert a @ log["u"] == pytest.approx(b @ log["v"], rel=1e-4) == log["cost"] / 2
    assert (log["u"][:, None] + log["v"] <= costs + 1e-6).all()


def test_emd2_gives_what_pot_gives(problem):
    a, b, costs = problem
    for first, second in ((a, b), ([], []), (a, np.stack([b, b[::-1]], axis=1))):
        assert compat.emd2(first, second, costs) == pytest.approx(ot.emd2(first, second, costs))
    cost, log = compat.emd2(a, b, costs, return_matrix=True)
    assert (log["G"] * costs).sum() == pytest.approx(cost)
    assert compat.emd(a, b, as_sparse(costs)).toarray() == pytest.approx(log["G"])


def test_whole_histograms_give_a_whole_plan():
    assert compat.emd([2, 1], [1, 2], [[0, 1], [1, 0]]).tolist() == [[1, 1], [0, 1]]


@pytest.mark.parametrize("solve", [compat.emd, compat.emd2, ot.emd])
def test_the_same_refusals(problem, solve):
    a, b, costs = problem
    with pytest.raises(AssertionError, match="same sum"):
        solve(a, 2 * b, costs)
    with pytest.raises(AssertionError, match="Dimension mismatch"):
        solve(b, a, costs)
    assert np.sum(solve(a, 2 * b, costs, check_marginals=False)) > 0
