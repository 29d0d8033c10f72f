"""Inside other people's programs: forks, thread limits and memory limits, in real processes."""

import os
import sys
import threading
import time

import psutil
import pytest
from support import run_python

import matchgraph as mg
from matchgraph.kernels import cgroups, threads
from matchgraph.kernels.runner import WORK_PER_CALL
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
@pytest.mark.parametrize("is_stuck", [False, True])
def test_a_fork_waits_for_a_compilation_but_not_for_ever(is_stuck):
    script = f"""
        import os, threading, time, warnings
        from matchgraph import _forks
        from matchgraph.kernels.compiling import undisturbed
        warnings.simplefilter("ignore", DeprecationWarning)
        _forks._MOST_SECONDS = {0.1 if is_stuck else 60}
        started, forked, ended = threading.Event(), threading.Event(), []

        def hold():
            with undisturbed():
                started.set()
                forked.wait({60 if is_stuck else 0.5})
                ended.append(True)

        (other := threading.Thread(target=hold)).start()
        started.wait()
        if not (child := os.fork()):
            os._exit(len(ended))
        forked.set(), other.join()
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), _forks.forks_wait.acquire(False))
    """
    assert run_python(script) == f"{int(not is_stuck)} True"


def test_a_fork_would_wait_for_every_import_that_a_solve_sets_off():
    script = """
        import sys, numpy as np, matchgraph as mg
        from contextlib import suppress
        from matchgraph._forks import forks_wait
        random, unguarded = np.arange(600.0**2).reshape(600, 600) ** 1.5 % 997, []
        is_bare = lambda event: event == "import" and not forks_wait._is_owned()
        sys.addaudithook(lambda event, given: is_bare(event) and unguarded.append(given[0]))
        mg.solve(random, seed=0).verify(), mg.b_matching(random, 2), mg.sensitivity(random[:9])
        mg.general.solve(random + random.T, exact=True), mg.solve_many([random] * 2)
        mg.shortest_tour((random + random.T)[:30, :30])
        with suppress(ValueError):
            mg.solve([[None]])
        print(unguarded)
    """
    assert run_python(script) == "[]"


def test_importing_networkx_runs_nothing_of_ours_but_the_description():
    script = """
        import os, sys
        hooks = []
        os.register_at_fork = lambda **given: hooks.extend(given.values())
        import networkx
        print(sorted(name for name in sys.modules if name.startswith("matchgraph")))
        print([hook for hook in hooks if "matchgraph" in str(getattr(hook, "__module__", ""))])
    """
    assert run_python(script).splitlines() == ["['matchgraph', 'matchgraph.backend']", "[]"]


@on_linux
@pytest.mark.parametrize("work", ["import networkx", "mg.solve(np.eye(1200)); mg.shortest_tour(d)"])
def test_a_gevent_program_can_fork_and_then_import_on_another_thread(work):
    script = f"""
        from gevent import monkey; monkey.patch_all()
        import gevent, os, subprocess, numpy as np, matchgraph as mg
        os.dup2(1, 2)
        d = abs(np.subtract.outer(z := np.random.default_rng(0).random((30, 2)) @ [1, 1j], z))
        {work}
        for greenlet in [gevent.spawn(subprocess.run, ["true"]) for _ in range(3)]:
            greenlet.get()
        print(gevent.get_hub().threadpool.spawn(__import__, "wave").get(timeout=60).__name__)
    """
    assert run_python(script, MATCHGRAPH_NUM_THREADS="2") == "wave"


def test_joblib_works_quietly_after_a_large_solve(tmp_path):
    script = f"""
        import os, joblib, numpy as np, matchgraph as mg
        os.dup2(1, 2)
        mg.solve(matrix := np.random.default_rng(0).random((1200, 1200)))
        parallel = joblib.Parallel(2, temp_folder={str(tmp_path)!r})
        print(parallel(joblib.delayed(len)(matrix) for _ in range(2)))
    """
    assert run_python(script) == "[1200, 1200]"
    assert list(tmp_path.iterdir()) == []


TOUR = """
        import os, signal, time, warnings, numpy as np, matchgraph as mg
        from scipy.optimize import milp
        d = abs(np.subtract.outer(z := np.random.default_rng(0).random((30, 2)) @ [1, 1j], z))

        def host(threads):
            with warnings.catch_warnings(action="ignore"):
                return milp([1], integrality=[1], options={"threads": threads}).status
"""


@on_linux
def test_no_thread_stays_and_the_host_can_choose_its_own_pool_for_highs():
    script = f"""{TOUR}
        warnings.simplefilter("error")
        before = os.listdir("/proc/self/task")
        mg.solve(np.eye(1500)).verify(), mg.solve_many([np.eye(9)] * 99), mg.shortest_tour(d)
        time.sleep(0.2)  # a thread that has been joined may take a moment to go
        print(os.listdir("/proc/self/task") == before, flush=True)
        if not (child := os.fork()):
            signal.alarm(60)
            os._exit(host(threads=3))
        print(os.waitpid(child, 0)[1], host(threads=4))
    """
    assert run_python(script, MATCHGRAPH_NUM_THREADS="4").split() == ["True", "0", "0"]


@pytest.mark.parametrize("first", ["", "from gevent import monkey; monkey.patch_all()"])
def test_a_tour_is_proved_after_the_host_has_started_a_pool_for_highs(first):
    script = f"""
        {first}{TOUR}
        from matchgraph.model.highs import linear_program
        print(host(threads=3), linear_program([1], seconds=60).status, mg.shortest_tour(d).optimal)
    """
    assert run_python(script) == "0 0 True"


def test_an_error_on_any_thread_is_raised_and_stops_the_others(monkeypatch):
    monkeypatch.setenv("MATCHGRAPH_NUM_THREADS", "3")
    begun, before = [], threading.active_count()

    def task(start, stop):
        begun.append(start)
        time.sleep(0.01)
        return 1 / (start - 4)

    with pytest.raises(ZeroDivisionError):
        threads.map_slices(task, 300, 300 * WORK_PER_CALL)
    assert len(begun) < 300
    assert threading.active_count() == before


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
def test_no_more_threads_run_at_once_than_allowed(settings, call, most):
    script = f"""
        import threading, numpy as np, matchgraph as mg
        counts, start = [1], threading.Thread.start
        threading.Thread.start = lambda t: (counts.append(threading.active_count() + 1), start(t))
        matrix = np.random.default_rng(0).random((1500, 1500))
        {call}
        print(max(counts) - 1)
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
    monkeypatch.setattr(cgroups, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(cgroups, "_ALL_GROUPS", tmp_path)
    memory.require_room(10, 10, 2**28)
    with pytest.raises(MemoryError, match=r"this container allows 0\.5 GiB"):
        memory.require_room(10, 10, 2**30)


@pytest.mark.parametrize(
    ("line", "files", "limits"),
    [
        ("0::/pod/box", {"pod/cpu.max": "150000 100000", "pod/box/cpu.max": "max 100000"}, [2]),
        ("0::/pod/box", {"cpu.max": "800 100", "pod/box/cpu.max": "50 100"}, [1, 8]),
        ("3:cpu,cpuacct:/a", {"cpu,cpuacct/cpu.cfs_quota_us": "300"}, [3]),
        ("3:cpu,cpuacct:/a", {"cpu,cpuacct/cpu.cfs_quota_us": "-1"}, []),
        ("3:cpuset:/a", {"cpuset/cpu.max": "1 1"}, []),
    ],
)
def test_nested_quotas_of_processor_time_are_read(tmp_path, monkeypatch, line, files, limits):
    for name, text in (files | {"own": line, "cpu,cpuacct/cpu.cfs_period_us": "100"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(cgroups, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(cgroups, "_ALL_GROUPS", tmp_path)
    assert list(cgroups.core_limits()) == limits


@on_linux
def test_a_limit_that_cannot_be_read_is_skipped(tmp_path, monkeypatch):
    monkeypatch.setattr(psutil, "PROCFS_PATH", str(tmp_path))
    monkeypatch.setattr(cgroups, "_OWN_GROUPS", tmp_path / "absent")
    assert memory.require_room(10, 10, 2**50) is None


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
    # Dask may log a traceback of its own for a heartbeat that the shutdown cut short.
    assert "InfeasibleError" not in printed
    assert os.path.dirname(mg.__file__) not in printed
