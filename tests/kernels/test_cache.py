"""The compile cache is only ever an optimisation. Each case is a real process."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ROOT, run_python

SURVEY = """
    import numpy as np
    from matchgraph.kernels import runner, survey
    kernel = runner.compiled(survey.survey)
    print(kernel(np.array([-3.0], "{}"))[0], sum(kernel.stats.cache_hits.values()))
"""
COMPILED, LOADED = "3.0 0", "3.0 1"


@pytest.fixture
def package(tmp_path):
    skip = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "matchgraph", tmp_path / "matchgraph", ignore=skip)


@pytest.fixture
def run(package):
    """Run a kernel from a copy of the package, with a home of its own."""
    home = str(package.parent / "home")
    settings = {"HOME": home, "XDG_CACHE_HOME": home, "NUMBA_CACHE_DIR": ""}
    return lambda before="", dtype="f8", cwd=package.parent, **more: run_python(
        f"\n    {before}" + SURVEY.format(dtype), cwd, **settings | more
    )


def files(package):
    return sorted(package.parent.rglob("*.kernel"))


def test_it_is_used_until_any_kernel_file_changes(package, run):
    assert [run(), run()] == [COMPILED, LOADED]
    with (package / "kernels" / "heap.py").open("a") as helper:
        helper.write("# edited\n")
    assert run() == COMPILED
    assert len(files(package)) == 1


def test_there_may_be_nowhere_to_write(package, run):
    for blocked in (package / "kernels" / "__pycache__", package.parent / "home"):
        blocked.touch()  # a file in the folder's place stops even root
    assert run() == COMPILED
    assert files(package) == []


def test_a_precompiled_install_that_cannot_be_written_is_read(package, run):
    run()
    refuse = "lambda event, a: event == 'open' and a[2] & 3 and open('/no/such/folder')"
    assert run(f"import sys; sys.addaudithook({refuse})") == LOADED
    assert run(NUMBA_CACHE_DIR=str(package.parent / "empty")) == LOADED


def test_a_full_disk_leaves_nothing_behind(package, run):
    resource = pytest.importorskip("resource")
    assert (
        run(
            f"import resource; resource.setrlimit({resource.RLIMIT_FSIZE}, (99, 99))",
            PYTHONDONTWRITEBYTECODE="1",
        )
        == COMPILED
    )
    assert files(package) == list(package.parent.rglob("*.draft")) == []


def test_a_damaged_file_is_replaced(package, run):
    run()
    (path,) = files(package)
    whole = path.read_bytes()
    for damaged in (b"", whole[:-999] + bytes(999)):
        path.write_bytes(damaged)
        assert run() == COMPILED
    assert run() == LOADED


def test_two_writers_keep_each_others_work(run):
    with ThreadPoolExecutor(3) as pool:
        assert {out[:3] for out in pool.map(lambda t: run(dtype=t), ["f8", "f4", "f8"])} == {"3.0"}
    assert [run(dtype="f8"), run(dtype="f4")] == [LOADED] * 2


def test_it_may_be_beyond_saving(package, run):
    assert run("import numba; del numba.core.compiler.CompileResult._reduce") == COMPILED
    assert files(package) == []


def test_a_program_without_source_files_compiles_once(package, run):
    archive = shutil.make_archive(
        str(package.parent / "program"), "zip", package.parent, "matchgraph"
    )
    frozen, outputs = "import sys; sys.frozen = True", []
    for name in ("here", "there"):
        (folder := package.parent / name).mkdir()
        outputs.append(run(frozen, cwd=folder, PYTHONPATH=archive))
    assert outputs == [COMPILED, LOADED]


def test_code_for_another_processor_is_kept_apart(run):
    generic = {"NUMBA_CPU_NAME": "generic"}
    assert [run(**generic), run(), run(**generic)] == [COMPILED, COMPILED, LOADED]
