"""`solve_many`, and the short route that it shares with single small arrays."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from math import inf, nan

import numpy as np
import pytest
from distributed import Client, LocalCluster
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays, integer_dtypes, unsigned_integer_dtypes
from support import WORKED_EXAMPLE, as_sparse, run_python, weighted

import matchgraph as mg

STACK = np.random.default_rng(0).random((60, 5, 7))
MIXED = [WORKED_EXAMPLE, weighted(("a", "x", 1)), as_sparse(STACK[0]), STACK[1], np.empty((0, 2))]


def outcome(result):
    if isinstance(result, Exception):
        return type(result)
    assert result.verify()
    return result.pairs, result.cost, type(result.cost), result.potentials


@given(
    arrays(
        st.sampled_from([float, np.float32, bool]) | integer_dtypes() | unsigned_integer_dtypes(),
        array_shapes(min_dims=3, max_dims=3, max_side=4),
    ),
    st.booleans(),
)
def test_the_short_route_gives_what_the_general_one_does(both_modes, stack, maximize):
    def general(matrix):
        try:
            return mg.solve(mg.BipartiteGraph.from_matrix(matrix), maximize=maximize)
        except ValueError as error:
            return error

    results = mg.solve_many(stack, maximize=maximize, return_exceptions=True)
    assert list(map(outcome, results)) == [outcome(general(matrix)) for matrix in stack]


@pytest.mark.parametrize("workers", [None, 1, 3])
@pytest.mark.parametrize("problems", [STACK, list(STACK), STACK.transpose(0, 2, 1), MIXED, []])
@pytest.mark.parametrize("options", [{}, {"unmatched_cost": 0.2}])
def test_results_come_in_order(problems, workers, options):
    expected = [mg.solve(problem, **options) for problem in problems]
    assert mg.solve_many(problems, workers, **options) == expected
    assert mg.solve_many(iter(problems), workers, chunksize=7, **options) == expected


def test_a_failing_problem_is_named_and_the_others_can_be_kept():
    stack = STACK.copy()
    stack[17, 2], stack[41, 0, 3] = inf, nan
    with pytest.raises(mg.InfeasibleError, match=r"^problem 17: ") as caught:
        mg.solve_many(stack)
    assert (caught.value.index, caught.value.vertices) == (17, [2])
    results = mg.solve_many(stack, return_exceptions=True)
    assert str(results.pop(41)).startswith("problem 41: the weight at (0, 3) is NaN")
    assert results.pop(17).index == 17
    assert results == mg.solve_many(np.delete(STACK, [17, 41], axis=0))


def test_a_foreign_error_keeps_its_arguments():
    with pytest.raises(KeyError) as caught:
        mg.solve_many(MIXED, weight=lambda u, v, data: data["km"])
    assert (caught.value.args, caught.value.__notes__) == (("km",), ["in problem 0"])


def test_masks_in_a_stack_count():
    assert len(mg.solve_many(np.ma.masked_less(STACK, 2), size="maximum")[0]) == 0


def test_a_result_outlives_its_input_and_pickles_alone():
    stack = STACK.copy()
    matching = mg.solve_many(stack, chunksize=60)[9]
    stack[:] = 0
    pickled = pickle.dumps(matching)
    assert pickle.loads(pickled) == mg.solve(STACK[9])
    assert matching.verify()
    assert len(pickled) < STACK.nbytes / 5


@pytest.mark.parametrize(
    ("problems", "options", "error"),
    [
        (STACK[0], {}, TypeError),
        (MIXED[1], {}, TypeError),
        (STACK, {"workers": 0}, ValueError),
        (STACK, {"chunksize": 1.5}, ValueError),
    ],
)
def test_bad_batches(problems, options, error):
    with pytest.raises(error, match=r"pass a list|positive integer"):
        mg.solve_many(problems, **options)


def check_executor(executor):
    assert mg.solve_many(STACK, executor=executor, chunksize=25) == mg.solve_many(STACK)
    *good, bad = mg.solve_many([*MIXED, [[inf]]], executor=executor, return_exceptions=True)
    assert all(matching.verify() for matching in good)
    assert (bad.index, bad.max_size) == (len(MIXED), 0)
    with pytest.raises(mg.InfeasibleError, match="problem 1"):
        mg.solve_many([[[1]], [[inf]]], executor=executor)


def test_standard_executors():
    with ThreadPoolExecutor(2) as threads:
        check_executor(threads)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        check_executor(processes)


def test_a_dask_cluster():
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        check_executor(client.get_executor())


def test_progress(capsys):
    mg.solve_many(STACK, progress=True)
    assert "60/60" in capsys.readouterr().err


def test_ctrl_c_stops_the_worker_threads_too():
    script = """
        import signal, threading, numpy as np, matchgraph as mg
        from matchgraph.kernels import progress
        sizes, real_report = [], progress.report
        def report(stage, done, total):
            sizes.append(done)
            if len(sizes) == 1:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            real_report(stage, done, total)
        progress.report = report
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            mg.solve_many([np.outer(*[np.arange(3000.0)] * 2)] * 3, 1, method="recurrent")
        except KeyboardInterrupt:
            print(max(sizes) < 1500)
    """
    assert run_python(script) == "True"
