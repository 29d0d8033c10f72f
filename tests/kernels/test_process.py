"""Imports, the compile cache, interruption and progress."""

import re
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from support import FAMILIES, run_python

import matchgraph as mg


def test_small_problems_load_nothing_heavy():
    script = """
        import sys, networkx as nx, matchgraph as mg
        mg.solve(nx.complete_bipartite_graph(20, 20)).verify()
        mg.cost_curve([[0.5, 1], [2, 3]])
        print(sorted({"numba", "scipy", "matplotlib", "pandas", "tqdm"} & set(sys.modules)))
    """
    assert run_python(script) == "[]"


def test_a_large_problem_is_compiled_and_needs_neither_rival():
    script = """
        import sys, numpy as np, matchgraph as mg
        mg.solve(np.random.default_rng(0).random((600, 600)))
        print([name in sys.modules for name in ("numba", "scipy.linalg", "networkx")])
    """
    assert run_python(script) == "[True, False, False]"


def test_bounds_checks_reach_the_helpers():
    script = """
        import numpy as np
        from matchgraph.kernels import push_relabel
        from matchgraph.kernels import runner
        from matchgraph.model.matrix_edges import DenseEdges
        run = runner.compiled(push_relabel.push)
        rows, one_col = np.arange(2), np.ones(1, int)
        try:
            run(DenseEdges(np.ones((2, 2))).flat(), rows, one_col, one_col, rows, 9)
        except IndexError:
            print("caught")
    """
    assert run_python(script, NUMBA_BOUNDSCHECK="1") == "caught"


def test_ctrl_c_stops_a_solve_before_it_ends():
    script = """
        import _thread, threading, numpy as np, matchgraph as mg
        from matchgraph.kernels import progress
        sizes = []
        def report(stage, done, total):
            sizes.append(done)
            if len(sizes) == 1:
                threading.Timer(0.05, _thread.interrupt_main).start()
        progress.report = report
        try:
            mg.cost_curve(np.outer(np.arange(3000.0), np.arange(3000.0)))
        except KeyboardInterrupt:
            print(sizes[-1] < 1500, mg.solve([[2]]).cost)
    """
    assert run_python(script) == "True 2"


def test_progress_goes_to_standard_error_on_request(capsys):
    matrix = np.arange(12).reshape(3, 4)
    quiet = mg.solve(matrix)
    assert capsys.readouterr() == ("", "")
    assert mg.solve(matrix, progress=True) == quiet
    out, err = capsys.readouterr()
    assert not out
    assert "3/3" in err


def test_after_precompile_nothing_is_left_to_compile():
    script = """
        import networkx as nx, numpy as np, matchgraph as mg
        from matchgraph.cli import main
        from matchgraph.kernels import runner
        from matchgraph.kernels.compiling import dispatchers
        del dispatchers.MAKERS[1:]  # every kernel must compile in the quick way
        main(["precompile"])
        count = lambda: sum(len(kernel.signatures) for kernel in runner._compiled.values())
        before = count()
        rng = np.random.default_rng(0)
        points = np.linalg.norm(rng.random((700, 1, 2)) - rng.random((650, 2)) + 0.5, axis=2)
        for matrix in (points, points.astype("f4"), (points * 999).astype(int)):
            mg.solve(matrix), mg.solve(matrix, unmatched_cost=1), mg.solve(matrix, exact=True)
            mg.solve(np.where(matrix > matrix.mean(), 10**18, matrix).astype(matrix.dtype))
            mg.solve(matrix, size=50), mg.solve_many([matrix[:20, :30]] * 50)
        mg.solve(nx.bipartite.random_graph(900, 900, 0.02, seed=1), size="maximum")
        mg.general.solve(nx.to_scipy_sparse_array(nx.cycle_graph(9000)) * 1.5).verify()
        cloud = mg.BipartiteGraph.from_points(*rng.random((2, 1500, 3)), "cityblock")
        mg.solve(cloud, maximize=True).verify(), mg.b_matching(cloud, (1, 2), limit=0.3, size=999)
        print(count() - before)
        print(*(kernel.__name__ for kernel in runner._compiled))
    """
    message, later_count, names = run_python(script).splitlines()
    assert (message, later_count) == ("the kernels are compiled", "0")
    source = "".join(path.read_text("utf-8") for path in Path(mg.__file__).parent.rglob("*.py"))
    chosen = re.findall(r"runner\.(?:choose|choose_for|compiled)\(\s*(?:\w+\.)*(\w+)", source)
    assert set(chosen) - set(names.split()) == {"kernel"}  # which is an argument's name


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("maximize", [False, True])
def test_a_large_matrix_is_not_copied(compiled, dtype, maximize):
    matrix = FAMILIES["shifted"](np.random.default_rng(0), 1500, 1500).astype(dtype)
    mg.solve(matrix, maximize=maximize)
    tracemalloc.start()
    mg.solve(matrix, maximize=maximize)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < matrix.nbytes / 4


def test_a_thread_can_solve_after_the_main_one_has_ended():
    script = """
        import threading, numpy as np, matchgraph as mg
        mg.solve(np.eye(900))
        def later():
            threading.main_thread().join()
            print(mg.solve(np.eye(900)).cost)
        threading.Thread(target=later).start()
    """
    assert run_python(script) == "0.0"
