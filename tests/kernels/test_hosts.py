"""Inside other people's programs: forks, thread limits and memory limits, in real processes."""

import os
import sys

import pytest
from support import run_python

from matchgraph.kernels import threads
from matchgraph.model import memory

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's fork and limits")


@on_linux
def test_a_fork_at_any_moment_leaves_a_child_that_can_solve():
    script = """
        import os, signal, threading, time, warnings, numpy as np, matchgraph as mg
        warnings.simplefilter("ignore", DeprecationWarning)
        matrix = np.random.default_rng(0).random((1200, 1300)) + np.arange(1300) / 50

        def work():
            return mg.solve(matrix).verify()

        other, children = threading.Thread(target=work), []
        other.start()
        while other.is_alive() and len(children) < 8:
            time.sleep(0.03 * (1 + len(children)))
            if not (child := os.fork()):
                signal.alarm(60)
                os._exit(not work())
            children.append(child)
        other.join()
        print(bool(children), {os.waitpid(child, 0)[1] for child in children})
    """
    run_python(script.replace("< 8", "< 0"))  # so that the children need not all compile
    assert run_python(script) == "True {0}"


@on_linux
def test_a_fork_waits_for_a_compilation():
    script = """
        import os, signal, threading, time, numpy as np, matchgraph as mg
        from numba.core.compiler_lock import global_compiler_lock
        started = threading.Event()

        def hold():
            with global_compiler_lock:
                started.set()
                time.sleep(0.5)

        threading.Thread(target=hold).start()
        started.wait()
        if not (child := os.fork()):
            signal.alarm(100)
            os._exit(int(mg.solve(np.eye(200)).cost))
        print(os.waitpid(child, 0)[1])
    """
    assert run_python(script.replace("started = ", "mg.solve; started = ")) == "0"


@pytest.mark.parametrize(
    ("settings", "call", "most"),
    [
        ({"OMP_NUM_THREADS": "1"}, "mg.solve_many([matrix] * 3)", 0),
        ({"NUMBA_NUM_THREADS": "1"}, "mg.solve(matrix).verify()", 0),
        ({"MATCHGRAPH_NUM_THREADS": "3", "OMP_NUM_THREADS": "1"}, "mg.solve(matrix)", 2),
        ({"MATCHGRAPH_NUM_THREADS": "8"}, "mg.solve_many([matrix] * 3, workers=1)", 0),
        ({"MATCHGRAPH_NUM_THREADS": "8"}, "mg.solve_many([matrix] * 6, workers=2)", 2),
    ],
)
def test_no_more_threads_are_started_than_allowed(settings, call, most):
    script = f"""
        import threading, numpy as np, matchgraph as mg
        started, start = [], threading.Thread.start
        threading.Thread.start = lambda thread: (started.append(thread), start(thread))
        matrix = np.random.default_rng(0).random((1500, 1500))
        {call}
        print(len(started))
    """
    assert bool(most) <= int(run_python(script, **settings)) <= most


@on_linux
def test_affinity_is_honoured_as_it_changes(monkeypatch):
    for name in ("MATCHGRAPH_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    script = """
        import os
        from matchgraph.kernels.threads import usable_cores
        usable_cores()
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
        print(usable_cores())
    """
    assert run_python(script) == "1"


def test_a_bad_setting_of_ours_is_an_error_and_of_others_is_passed_over(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "many")
    assert 1 <= threads.usable_cores() <= os.cpu_count()
    monkeypatch.setenv("MATCHGRAPH_NUM_THREADS", "0")
    with pytest.raises(ValueError, match="MATCHGRAPH_NUM_THREADS is '0'"):
        threads.usable_cores()


@on_linux
def test_what_cannot_fit_the_address_space_is_refused_before_it_is_tried():
    script = """
        import resource, tracemalloc, numpy as np, scipy.sparse, matchgraph as mg
        mg.solve, resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)), tracemalloc.start()
        for call in (
            lambda: mg.solve_many(np.broadcast_to(1.0, (10**12, 2, 2))),
            lambda: mg.solve_many(range(10**9)),
            lambda: mg.solve([[1.0] * 30000] * 30000),
            lambda: mg.solve(np.broadcast_to(1.0, (30000, 30000))),
            lambda: mg.solve(scipy.sparse.coo_array(([1], ([0], [0])), (5 * 10**7,) * 2)),
        ):
            try:
                call()
            except MemoryError as error:
                print("address space leaves" in str(error))
        print(tracemalloc.get_traced_memory()[1] < 10**7)
    """
    assert run_python(script, OPENBLAS_NUM_THREADS="1").split() == ["True"] * 6


@pytest.mark.parametrize(
    ("line", "limit_file"),
    [("0::/pod/box", "pod/memory.max"), ("4:memory:/host/path", "memory/memory.limit_in_bytes")],
)
def test_a_containers_limit_is_read(tmp_path, monkeypatch, line, limit_file):
    (tmp_path / "pod" / "box").mkdir(parents=True)
    (tmp_path / "memory").mkdir()
    (tmp_path / "pod" / "box" / "memory.max").write_text("max\n")
    (tmp_path / limit_file).write_text(f"{2**29}\n")
    (tmp_path / "own").write_text(f"2:cpu:/\n{line}\n")
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_ALL_GROUPS", tmp_path)
    memory.require_room(10, 10, 2**28)
    with pytest.raises(MemoryError, match=r"this container allows 0\.5 GiB"):
        memory.require_room(10, 10, 2**30)


def test_dask_survives_failed_batches_and_a_lost_worker(tmp_path):
    (tmp_path / "job.py").write_text("""
import os, sys
import numpy as np
from distributed import Client, LocalCluster
import matchgraph as mg

class Fatal:
    def __array__(self, *arguments, **options):
        if not os.path.exists("died"):
            open("died", "w").close()
            os._exit(1)
        return np.eye(2)

if __name__ == "__main__":
    os.dup2(1, 2)
    cluster = LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        executor, stack = client.get_executor(), np.ones((40, 3, 3))
        for _ in range(15):
            stack[1] = np.inf
            try:
                mg.solve_many(stack, executor=executor, chunksize=2)
            except mg.InfeasibleError as error:
                stack[error.index] = 1
            assert len(mg.solve_many(stack, executor=executor, chunksize=2)) == 40
        costs = [each.cost for each in mg.solve_many([*stack[:3], Fatal()], executor=executor)]
    print(costs, os.path.exists("died"))
""")
    printed = run_python(
        "import subprocess, sys; subprocess.run([sys.executable, 'job.py'])", tmp_path
    )
    assert printed.endswith("[3.0, 3.0, 3.0, 0.0] True")
    assert "Traceback" not in printed
